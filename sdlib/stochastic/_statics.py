"""Static deflections of a random stiffness."""

from typing import Any

import numpy as np

from .._core.errors import InputError
from .._core.validation import Array, diagonal_matrix, dof_weights
from .._linalg.cholesky import Solve, cholesky
from .._linalg.factorization import STIFF_LINKS, factor_pair, reviewed_factor
from ._matrix import RandomMatrix
from ._stack import FIRST, NOMINAL, SECOND, Draws, Series, Stack
from ._structure import RandomStructure, check_structure

DENSE = 60  # DOFs up to which all samples are solved in one call


class Statics:
    """A checked problem K u = load."""

    def __init__(self, structure: RandomStructure, load: Any) -> None:
        check_structure(structure)
        self.load, self._K, K = structure._load(load), structure._K, structure._nominal[0]
        if self.load.shape[1] != 1:
            raise InputError(
                "A static load is one vector. Add its patterns up, or call once for each."
            )
        factor = factor_pair(K, diagonal_matrix(dof_weights(K) ** 2))
        if factor.shift:
            raise InputError(
                "K is singular, so there is no static answer. Add supports. If it has them, K is "
                f"too ill-conditioned. {STIFF_LINKS}"
            )
        self._solve, self.rounding = reviewed_factor(factor)._solve, 1 / factor._clearance

    def __getstate__(self) -> dict[str, Any]:
        """Leave behind the nominal factorisation, which only a series uses."""
        return vars(self) | {"_solve": None}

    def footprint(self) -> int:
        """Return roughly how many numbers one part of a stack needs."""
        return 4 * self._K.size + 2 * min(self._K.shape[0], DENSE) ** 2

    def deflections(self, b: Stack, forces: Stack) -> Stack:
        return deflections(self._K, b, forces, self._solve)


def deflections(stiffness: RandomMatrix, b: Stack, forces: Stack, nominal: Solve | None) -> Stack:
    """Solve K u = forces. A series needs only the `nominal` factorisation, once for each order."""
    if stiffness.shape[0] <= DENSE and not isinstance(b, Series):
        matrices = stiffness.dense(b).parts
        require_definite(matrices, "stiffness")
        return Draws(np.linalg.solve(matrices, forces.parts))
    K = stiffness.at(b)
    if isinstance(b, Series):
        assert nominal is not None
        dK, u = K.values.parts, forces.parts.copy()
        u[NOMINAL] = _solved(nominal, u[NOMINAL])
        u[1:] -= K.product(dK[1:], u[NOMINAL])
        if len(u[FIRST]):
            u[FIRST] = _solved(nominal, u[FIRST])
            u[SECOND] -= K.product(dK[FIRST], u[FIRST]).sum(axis=0)
            u[SECOND] = _solved(nominal, u[SECOND])
        return Series(u)
    solved = np.empty_like(forces.parts)
    for k, force in enumerate(forces.parts):
        if (factored := cholesky(K.part(k))) is None:
            raise unphysical("stiffness")
        solved[k] = factored[1](force)
    return Draws(solved)


def _solved(solve: Solve, parts: Array) -> Array:
    columns = parts.swapaxes(0, 1)
    return solve(columns.reshape(len(columns), -1)).reshape(columns.shape).swapaxes(0, 1)


def require_definite(matrices: Array, what: str) -> None:
    """Refuse the samples unless every one is positive definite."""
    try:
        np.linalg.cholesky(matrices)
    except np.linalg.LinAlgError:
        raise unphysical(what) from None


def unphysical(what: str) -> InputError:
    return InputError(
        f"A sample has negative {what}: the scatter is too wide for these derivatives. Lessen it, "
        'or give the variables\' mean and sample with distribution="lognormal".'
    )
