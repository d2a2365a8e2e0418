"""The static deflections of a structure with a random stiffness."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core.errors import InputError
from .._core.validation import Array, diagonal_matrix, dof_weights
from .._linalg.cholesky import Solve, cholesky
from .._linalg.factorization import STIFF_LINKS, factor_pair, reviewed_factor
from ._perturbation import static_series
from ._random_matrix import RandomMatrix
from ._random_structure import RandomStructure
from ._taylor_arithmetic import RandomArray, Series

_DENSE = 60  # DOFs up to which all realisations are solved in one call


def deflections(
    K: RandomMatrix, f: RandomArray, b: RandomArray, nominal_solve: Solve | None
) -> RandomArray:
    """Solve K(b) u = f. A series needs only the nominal factorisation, and a sample its own."""
    if isinstance(b, Series):
        assert nominal_solve is not None
        return static_series(K, f, b, nominal_solve)
    if K.shape[0] <= _DENSE:
        matrices = K.dense(b).parts
        require_definite(matrices, "stiffness")
        return RandomArray(np.linalg.solve(matrices, f.parts))
    u = np.empty_like(f.parts)
    for k, matrix in enumerate(K.sparse_parts(b)):
        if (factored := cholesky(matrix)) is None:
            raise _negative("stiffness")
        u[k] = factored[1](f.parts[k])
    return RandomArray(u)


class Statics:
    """A checked problem K u = load, with the factorisation of the nominal K."""

    def __init__(self, structure: RandomStructure, load: ArrayLike) -> None:
        self.K, self.load = structure._K, structure._load(load)
        if self.load.shape[1] != 1:
            raise InputError(
                "A static load is one vector. Add its patterns up, or call once for each."
            )
        factor = factor_pair(structure._K0, diagonal_matrix(dof_weights(structure._K0) ** 2))
        if factor.shift:
            raise InputError(
                "K is singular, so there is no static answer. Add supports. If it has them, K is "
                f"too ill-conditioned. {STIFF_LINKS}"
            )
        self.nominal_solve, self.round_off = (
            reviewed_factor(factor)._solve,
            1 / factor._clearance,
        )
        self.footprint = 4 * self.K.footprint + 2 * min(self.K.shape[0], _DENSE) ** 2

    def __getstate__(self) -> dict[str, Any]:
        """Workers solve only realisations, so the nominal factorisation is not sent to them."""
        return vars(self) | {"nominal_solve": None}


def require_definite(matrices: Array, what: str) -> None:
    """Refuse the realisations unless every one is positive definite."""
    try:
        np.linalg.cholesky(matrices)
    except np.linalg.LinAlgError:
        raise _negative(what) from None


def _negative(what: str) -> InputError:
    return InputError(
        f"A sample has negative {what}: the variance is too large for these derivatives. Reduce "
        'it, or give the variables\' mean and sample with distribution="lognormal".'
    )
