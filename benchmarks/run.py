"""Time sdlib beside a baseline in one run, check that they agree, and print a Markdown table.

python benchmarks/run.py [modes] [derivatives] [explorer]
"""

import os

# Before NumPy loads: threaded BLAS makes small products erratic on a busy machine.
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1")

import platform
import sys
from collections.abc import Callable
from functools import partial
from io import BytesIO
from itertools import cycle
from typing import Any

import numpy as np
import scipy
from scipy import sparse
from scipy.sparse.linalg import eigsh

import sdlib as sd
from sdlib.course import timings
from sdlib.sensitivity import eigen_derivatives, eigenvalue_gradient
from sdlib.viz import Explorer, Panel, Slider, figure


def race(work: str, calls: dict[str, Callable[[], Any]], repeats: int) -> None:
    """Print a row for each call. The first is the baseline for both speed and answer."""
    answers: dict[str, Any] = {}

    def keep(name: str) -> None:
        answers[name] = calls[name]()

    seconds = timings({name: partial(keep, name) for name in calls}, repeats=repeats)
    baseline = next(iter(calls))
    for name in calls:
        gap, reference = "", answers[baseline]
        if name != baseline and reference is not None:
            difference = abs(answers[name] - reference).max() / abs(reference).max()
            assert difference < 1e-5, f"{work}: {name} differs from {baseline} by {difference:.1g}"
            gap = f"{difference:.0e}"
        ratio = seconds[baseline] / seconds[name]
        speed = f"{ratio:.{2 if ratio < 100 else 0}f}" if name != baseline else "baseline"
        print(f"| {work} | {name} | {seconds[name]:.3g} | {speed} | {gap} |", flush=True)
        work = ""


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
    parts = {part.__name__: part for part in (modes, derivatives, explorer)}
    if set(sys.argv[1:]) - parts.keys():
        sys.exit(__doc__)
    print(f"One thread of {os.cpu_count()} on {platform.system()} {platform.machine()};", end=" ")
    print(f"Python {platform.python_version()}, NumPy {np.__version__}, SciPy {scipy.__version__}.")
    print("\n| work | way | seconds | times as fast | difference |\n" + "| --- " * 5 + "|")
    for name in sys.argv[1:] or parts:
        parts[name]()
