"""Static deflections of a random stiffness."""

import numpy as np

from ..dynamics._checks import Array
from ..dynamics._cholesky import Solve, cholesky
from ..dynamics._errors import InputError
from ._matrix import RandomMatrix
from ._stack import FIRST, NOMINAL, SECOND, Draws, Series, Stack

DENSE = 60  # DOFs up to which all samples are solved in one call


def deflections(stiffness: RandomMatrix, b: Stack, forces: Stack, nominal: Solve) -> Stack:
    """Solve K u = forces. A series needs only the `nominal` factorisation, once for each order."""
    if stiffness.shape[0] <= DENSE and not isinstance(b, Series):
        matrices = stiffness.dense(b).parts
        require_definite(matrices, "stiffness")
        return Draws(np.linalg.solve(matrices, forces.parts))
    K = stiffness.at(b)
    if isinstance(b, Series):
        u = Series(np.zeros_like(forces.parts))
        for order in NOMINAL, FIRST, SECOND:
            owed = forces.parts if order is NOMINAL else forces.parts - K.times(u).parts
            if (left := owed[order].swapaxes(0, 1)).size:
                solved = nominal(left.reshape(len(left), -1))
                u.parts[order] = solved.reshape(left.shape).swapaxes(0, 1)
        return u
    solved = np.empty_like(forces.parts)
    for k, force in enumerate(forces.parts):
        if (factored := cholesky(K.part(k))) is None:
            raise unphysical("stiffness")
        solved[k] = factored[1](force)
    return Draws(solved)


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
