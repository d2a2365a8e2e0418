"""The modes of large models beside SciPy's, and their derivatives beside the usual ways."""

from functools import partial
from typing import Any

import numpy as np
from models import block, membrane
from race import of_each, race
from scipy.sparse.linalg import LinearOperator, eigsh, splu

import sdlib as sd
from sdlib.sensitivity import eigen_derivatives, eigenvalue_gradient


def _symmetric_lu(A: Any) -> Any:
    return splu(A, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})


def _twenty(name: str, K: Any, M: Any, target: float | None = None) -> None:
    K, M = K.tocsc(), M.tocsc()

    def arpack(tuned: bool) -> Any:
        inverse = LinearOperator(K.shape, _symmetric_lu(K).solve, dtype=float) if tuned else None
        return np.sort(eigsh(K, 20, M, sigma=0, tol=1e-12, OPinv=inverse)[0])

    # Sturm's count: K − σM has a negative pivot for each eigenvalue below σ.
    values = sd.modes(K, M, 20).eigenvalues
    below = values[-1] * (1 - 1e-6)
    if (_symmetric_lu(K - below * M).U.diagonal() < 0).sum() != (values < below).sum():
        raise SystemExit(f"A mode of the {name} was missed.")
    work = f"20 modes of a {name}, {K.shape[0]:,} DOFs"
    targets = {"`modes`": target} if target else {}
    for tuned, peer in (False, "`eigsh(sigma=0)`"), (True, "the same, on a tuned SuperLU"):
        calls: dict[str, Any] = {
            peer: partial(arpack, tuned),
            "`modes`": lambda: sd.modes(K, M, 20).eigenvalues,
        }
        race("" if tuned else work, calls, 3, 1e-6, targets=targets, measure=of_each)


def modes() -> None:
    cone, solid = sd.structures.cone(cells=(130, 65)), block(24, 22, 20)
    plate = sd.structures.cantilever_plate(cells=(180, 90))
    _twenty("conical shell", cone.K, cone.M, target=2)
    _twenty("solid", solid.K, solid.M, target=3)
    _twenty("flat plate", plate.K, plate.M)
    _twenty("membrane", *membrane(230, 210))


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

    methods = {"our Nelson": "nelson", "the default": "exact", "Rudisill–Chu": "rudisill-chu"}
    calls: dict[str, Any] = {name: partial(shapes, method) for name, method in methods.items()}
    race("10 eigenpair derivatives of the plate", calls, 15, 1e-9, targets={"the default": 1})
    calls = {"forward differences": differences, "`eigenvalue_gradient`": gradient}
    race("10 eigenvalues by 576 thicknesses", calls, 3, targets={"`eigenvalue_gradient`": 300})
