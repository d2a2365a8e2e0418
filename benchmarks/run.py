"""Time sdlib beside a baseline in one run, check that they agree, and print a Markdown table.

python benchmarks/run.py [part ...], where a part is modes, derivatives, sweep, memory, reanalysis,
moments, condensation, reading or explorer. By default, all.
"""

import os

# Before NumPy loads: threaded BLAS makes small products erratic on a busy machine.
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1")

import platform
import sys
import tracemalloc
from collections.abc import Callable
from functools import partial
from io import BytesIO
from itertools import cycle
from typing import Any

import numpy as np
import scipy
from changes import reanalysis
from masters import condensation
from race import race
from reading import reading
from scatter import moments
from scipy import sparse
from scipy.sparse.linalg import eigsh, spsolve

import sdlib as sd
from sdlib.sensitivity import eigen_derivatives, eigenvalue_gradient
from sdlib.viz import Explorer, Panel, Slider, figure


def grid(*sizes: int, coupled: int = 1) -> tuple[Any, Any]:
    """Return K and M of a bar, membrane or block of linear elements, `coupled` DOFs to a node."""
    K, M = sparse.csr_array((1, 1)), sparse.identity(1)
    for n in sizes:
        k, m = (sparse.diags(d, [-1, 0, 1], (n, n)) for d in ([-1.0, 2, -1], [1.0, 4, 1]))
        K, M = sparse.kron(K, m) + sparse.kron(M, k), sparse.kron(M, m)
    node = np.diag(1 + np.arange(coupled) / 3) + 0.1
    return sparse.kron(K, node, "csc"), sparse.kron(M, sparse.identity(coupled), "csc")


def modes() -> None:
    def plain(K: Any, M: Any) -> Any:
        return np.sort(eigsh(K, 20, M, sigma=0)[0])

    def ours(K: Any, M: Any, method: str) -> Any:
        return sd.modes(K, M, 20, factor=sd.factorize(K, M=M, method=method)).eigenvalues

    plate = sd.structures.cantilever_plate(cells=(180, 90))
    cases = {
        "membrane": grid(230, 210),
        "plate": (plate.K.tocsc(), plate.M.tocsc()),
        "solid": grid(24, 23, 21, coupled=3),
    }
    for name, (K, M) in cases.items():
        chosen = sd.factorize(K, M=M).method
        calls: dict[str, Any] = {"`eigsh(sigma=0)`": partial(plain, K, M)}
        for method in "banded", "sparse":
            calls[method + " (chosen)" * (method == chosen)] = partial(ours, K, M, method)
        race(f"20 modes of a {name}, {K.shape[0]:,} DOFs", calls, repeats=1)


def derivatives() -> None:
    plate = sd.structures.cantilever_plate()
    K, M = plate.K, plate.M
    found, (dK, dM) = sd.modes(K, M, 10), plate.derivatives("thickness", elements=range(100))

    def shapes(method: str) -> Any:
        return eigen_derivatives(K, M, dK, dM, found, method=method).d_shapes

    def differences() -> Any:
        def values(element: int, step: float) -> Any:
            model = plate.with_properties(elements=element, thickness=0.01 + step)
            return sd.modes(model.K, model.M, 10).eigenvalues

        return np.transpose([values(e, 1e-7) - found.eigenvalues for e in range(576)]) / 1e-7

    def gradient() -> Any:
        return eigenvalue_gradient(K, M, *plate.element_derivatives("thickness"), found)

    methods = "nelson", "rudisill-chu", "exact"
    race("10 eigenpair derivatives of the plate", {m: partial(shapes, m) for m in methods}, 15)
    calls = {"forward differences": differences, "`eigenvalue_gradient`": gradient}
    race("10 eigenvalues by 576 thicknesses", calls, repeats=1)


def tall_frame() -> tuple[Any, Any, Any, sd.Rayleigh, int]:
    """Return K, M, a force at the roof, 2 % damping in modes 1 and 10, and the force's row."""
    frame = sd.structures.storey_frame(100)
    damping = sd.Rayleigh.from_ratio(0.02, sd.modes(frame.K, frame.M, 10).omega[[0, -1]])
    return frame.K, frame.M, sd.fem.point_load(frame, 500, "ux"), damping, frame.dof(500, "ux")


def sweep() -> None:
    K, M, load, damping, roof = tall_frame()
    omega = 2 * np.pi * np.linspace(0.005, 5, 1000)
    k, c, m = (A.tocsc() for A in (K, damping.matrix(K, M), M))

    def sparse_solves(order: str) -> Any:
        return np.array([spsolve(k + 1j * w * c - w**2 * m, load, order) for w in omega])

    def ours(dofs: Any, **basis: Any) -> Any:
        X = sd.ritz.ritz_vectors(K, M, load, damping=damping, **basis) if basis else None
        return sd.frequency_response(K, M, load, omega, damping=damping, basis=X, dofs=dofs)

    exact = sparse_solves("NATURAL")
    for basis in {"count": 48}, {"omega_range": omega}:
        gaps = np.linalg.norm(ours(None, **basis) - exact, axis=1) / np.linalg.norm(exact, axis=1)
        assert gaps.max() < 1e-6, "the error must be small at every frequency, over all DOFs"
    calls: dict[str, Callable[[], Any]] = {
        "`spsolve` for each": lambda: sparse_solves("COLAMD")[:, [roof]],
        "the same, in its best order": lambda: sparse_solves("NATURAL")[:, [roof]],
        "no basis": partial(ours, roof),
        "Ritz vectors to 1e-6": partial(ours, roof, omega_range=omega),
        "48 Ritz vectors": partial(ours, roof, count=48),
        "48 Ritz vectors, all DOFs": lambda: ours(None, count=48)[:, [roof]],
    }
    race("1,000 frequencies, 1,500 DOFs", calls, repeats=7)


def memory() -> None:
    K, M, load, damping, roof = tall_frame()
    history, X = np.sin(np.arange(20_000) / 50), sd.ritz.ritz_vectors(K, M, load, 48)
    run = partial(sd.time_response, K, M, load, history, 0.005, damping=damping)
    calls: dict[str, Callable[[], Any]] = {
        "Newmark, all DOFs kept": lambda: run(method="newmark")[:, [roof]],
        "Newmark, one DOF": partial(run, method="newmark", dofs=roof),
        "exact on 48 vectors, one DOF": partial(run, basis=X, dofs=roof),
        "FFT on 48 vectors, one DOF": partial(run, basis=X, dofs=roof, method="fft"),
    }
    named: dict[str, Callable[[], Any]] = {}
    for name, call in calls.items():
        tracemalloc.start()
        call()
        named[f"{name}: {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB"] = call
        tracemalloc.stop()
    race("20,000 steps, 1,500 DOFs", named, repeats=3, tolerance=1e-3)


def explorer() -> None:
    time, stops = np.linspace(0, 10, 400), [1.0, 2.0, 3.0]

    def compute(omega: float) -> dict[str, Any]:
        return {"curves": [np.sin(omega * time), np.cos(omega * time)]}

    def draw(data: dict[str, Any]) -> list[Panel]:
        panel = partial(Panel, "t (s)", "u (m)", title=f"ω = {data['omega']}", ylim=(-1.1, 1.1))
        return [panel().line(time, curve) for curve in data["curves"]]

    def afresh() -> None:
        figure(draw({"omega": 1.0} | compute(1.0))).savefig(BytesIO())

    live, values = Explorer(compute, draw, {"omega": Slider("ω", stops)}), cycle(stops)
    calls = {"a new figure": afresh, "`Explorer`": lambda: live.set(omega=next(values))}
    race("one slider move, two panels, as far as the PNG", calls, repeats=15)


if __name__ == "__main__":
    parts = {
        part.__name__: part
        for part in (
            modes,
            derivatives,
            sweep,
            memory,
            reanalysis,
            moments,
            condensation,
            reading,
            explorer,
        )
    }
    if set(sys.argv[1:]) - parts.keys():
        sys.exit(__doc__)
    print(f"One thread of {os.cpu_count()} on {platform.system()} {platform.machine()};", end=" ")
    print(f"Python {platform.python_version()}, NumPy {np.__version__}, SciPy {scipy.__version__}.")
    print("\n| work | way | seconds | times as fast | difference |\n" + "| --- " * 5 + "|")
    for name in sys.argv[1:] or parts:
        parts[name]()
