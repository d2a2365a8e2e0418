"""The modes of large models beside SciPy's, and their derivatives beside the usual ways."""

from functools import partial
from typing import Any

import numpy as np
from models import block, membrane
from race import of_each, race
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, eigsh, splu
from sksparse.cholmod import cholesky

import sdlib as sd
from sdlib.sensitivity import eigen_derivatives, eigenvalue_gradient


def _symmetric_lu(A: Any) -> Any:
    return splu(A, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})


def _eigsh(K: Any, M: Any, solve: Any = None) -> Any:
    inverse = solve and LinearOperator(K.shape, solve, dtype=float)
    return np.sort(eigsh(K, 20, M, sigma=0, tol=1e-12, OPinv=inverse)[0])


def on_cholmod(K: Any, M: Any, order: str) -> Any:
    """Return 20 eigenvalues by `eigsh` on CHOLMOD's factor."""
    return _eigsh(K, M, cholesky(sparse.csc_matrix(K), ordering_method=order))


def _twenty(name: str, K: Any, M: Any, targets: list[float | None], repeats: int) -> None:
    """Race three peers. `targets` has one for each: plain, on SuperLU, and on CHOLMOD."""
    K, M = K.tocsc(), M.tocsc()
    # Sturm's count: K − σM has a negative pivot for each eigenvalue below σ.
    values = sd.modes(K, M, 20).eigenvalues
    below = values[-1] * (1 - 1e-6)
    if (_symmetric_lu(K - below * M).U.diagonal() < 0).sum() != (values < below).sum():
        raise SystemExit(f"A mode of the {name} was missed.")
    peers: list[dict[str, Any]] = [
        {"`eigsh(sigma=0)`": partial(_eigsh, K, M)},
        {"`eigsh` on a tuned SuperLU": lambda: _eigsh(K, M, _symmetric_lu(K).solve)},
        {
            f"`eigsh` on CHOLMOD, {o} order": partial(on_cholmod, K, M, o)
            for o in ("default", "metis")
        },
    ]
    work = f"20 modes of a {name}, {K.shape[0]:,} DOFs"
    for peer, target in zip(peers, targets, strict=True):
        calls = peer | {"`modes`": lambda: sd.modes(K, M, 20).eigenvalues}
        aim = {"`modes`": target} if target else {}
        race(work, calls, repeats, 1e-6, rivals=len(peer), targets=aim, measure=of_each)


def modes() -> None:
    """Both sides include their factorisation, and `eigsh` gets sdlib's tolerance of 1e-12.

    The tuned SuperLU is in its symmetric mode, with a minimum-degree order. CHOLMOD runs on
    OpenBLAS. Sturm's count shows that no mode is missed. The solid is a block of tetrahedra.
    """
    cone, solid = sd.structures.cone(cells=(130, 65)), block(24, 22, 20)
    plate = sd.structures.cantilever_plate(cells=(180, 90))
    _twenty("conical shell", cone.K, cone.M, [2, 2, 1], repeats=3)
    _twenty("solid", solid.K, solid.M, [3, 3, 1], repeats=3)
    _twenty("flat plate", plate.K, plate.M, [None, 1.2, None], repeats=7)
    _twenty("membrane", *membrane(230, 210), [None, 1.2, None], repeats=7)


def derivatives() -> None:
    """The gradient's time includes the element derivatives, but not the modes that it needs."""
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

    methods = {"our Nelson": "nelson", "the default": "exact", "Rudisill–Chu": "rudisill-chu"}
    calls: dict[str, Any] = {name: partial(shapes, method) for name, method in methods.items()}
    race("10 eigenpair derivatives of the plate", calls, 15, 1e-9, targets={"the default": 1})
    calls = {"forward differences": differences, "`eigenvalue_gradient`": gradient}
    race("10 eigenvalues by 576 thicknesses", calls, 3, targets={"`eigenvalue_gradient`": 300})
