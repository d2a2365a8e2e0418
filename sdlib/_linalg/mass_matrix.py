"""Check a mass matrix, and find how many modes it allows."""

import numpy as np
from scipy import linalg

from .._core.errors import InputError
from .._core.validation import Array, Sparse, diagonal_matrix, scaled
from .cholesky import cholesky, symmetric_lu

# With M scaled to a unit diagonal, an eigenvalue between −NEGATIVE and MASSLESS counts as 0.
MASSLESS = 1e-11
NEGATIVE = 1e-7
_LARGE = 3000  # DOFs from which some products with M cost much less than factoring it
_MOST_STEPS = 100


def mass_rank(M: Sparse) -> int:
    """Return the rank of M, which is the number of finite eigenvalues."""
    diagonal, row_sums = M.diagonal(), abs(M) @ np.ones(M.shape[0])
    bad = np.flatnonzero((diagonal <= 0) & (row_sums > 0))
    if bad.size:
        i = bad[0]
        raise _indefinite(f"M[{i}, {i}] = {diagonal[i]:.6g} in a row that is not empty")
    if not diagonal.any():
        raise InputError("M is zero, so there are no modes. Give the structure some mass.")
    if np.array_equal(diagonal, row_sums):
        return int(np.count_nonzero(diagonal))
    massive, _, unit = _massive_part(M)
    if len(massive) > _LARGE and _is_clearly_definite(unit):
        return len(massive)
    identity = diagonal_matrix(np.ones(len(massive)))
    if cholesky(unit - MASSLESS * identity):
        return len(massive)
    if not cholesky(unit + NEGATIVE * identity):
        raise _indefinite("its off-diagonal terms outweigh its diagonal")
    return int((symmetric_lu(unit - MASSLESS * identity).U.diagonal() > 0).sum())


def _is_clearly_definite(unit: Sparse) -> bool:
    """Say if conjugate gradients soon solve for a random load, as they do for most mass matrices.

    While each direction has a fair mass, the method cannot reduce the part of the load along
    a motion of zero or negative mass. That part is below 1e-8 only once in 10⁸ random loads.
    """
    residual = np.random.default_rng(0).standard_normal(unit.shape[0])
    direction, square = residual.copy(), residual @ residual
    for _ in range(_MOST_STEPS):
        inertia = unit @ direction
        energy = direction @ inertia
        if energy <= 1e-4 * (direction @ direction):
            return False
        residual -= square / energy * inertia
        before, square = square, residual @ residual
        if square < 1e-16:
            return True
        direction = residual + square / before * direction
    return False


def mass_root(M: Sparse, rank: int) -> Array:
    """Return the dense n × rank matrix R with M = R Rᵀ."""
    massive, weights, unit = _massive_part(M)
    if rank == len(massive):
        root = linalg.cholesky(unit.toarray(), lower=True)
    else:
        values, vectors = linalg.eigh(unit.toarray())
        root = vectors[:, -rank:] * np.sqrt(values[-rank:])
    R = np.zeros((M.shape[0], rank))
    R[massive] = weights[:, None] * root
    return R


def _massive_part(M: Sparse) -> tuple[Array, Array, Sparse]:
    """Return the DOFs with mass, their √Mᵢᵢ, and their block scaled to a unit diagonal."""
    massive = np.flatnonzero(M.diagonal())
    weights = np.sqrt(M.diagonal()[massive])
    block = M if len(massive) == M.shape[0] else M[massive][:, massive]
    return massive, weights, scaled(block, weights)


def _indefinite(reason: str) -> InputError:
    return InputError(
        f"The mass matrix is indefinite: {reason}, so some motion has negative kinetic energy. "
        "Look for a negative mass or a wrong sign."
    )
