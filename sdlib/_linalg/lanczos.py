"""Lanczos's method for the largest μ of M φ = μ A φ, a block of vectors at a time."""

from collections.abc import Callable

import numpy as np
from scipy import linalg

from .._core.errors import InputError
from .._core.validation import Array, Sparse
from .factorization import Factorization

RANGE = 1e-5  # round-off is relative to the largest μ, so a run keeps none below this share of it
TOLERANCE = 1e-12
_FEW_RESTARTS, _MOST_RESTARTS = 30, 2000


def lanczos(
    factor: Factorization,
    M: Sparse,
    forces: Array,
    wanted: int,
    known: tuple[Array, Array],
    report: Callable[[int], None],
) -> tuple[Array, Array, Array] | None:
    """Return up to `wanted` of the largest μ, with their vectors φ and Aφ as rows.

    The `known` rows φ and Aφ are deflated. Each row of `forces` starts one vector of the block, and
    the result is None if the vectors of a block become nearly dependent.
    The basis V is orthonormal in A, which unlike M is definite. Each row is the solution for
    a force, kept in AV, so no product with the ill-conditioned A is ever formed.
    """
    (width, n), (U, AU) = forces.shape, known
    room = 2 * wanted + 24 * width + 16
    V, AV, T = np.empty((room, n)), np.empty((room, n)), np.zeros((room, room))
    j = restarts = linked = 0
    next_check = wanted
    while restarts < _MOST_RESTARTS:
        columns, last = np.zeros((j, width)), slice(max(j - width, 0), j)
        # In exact arithmetic only the last two blocks overlap. A second pass removes round-off.
        for rows in slice(linked if width > 1 else 0, j), slice(j):
            overlaps = V[rows] @ forces.T
            forces -= overlaps.T @ AV[rows]
            columns[rows] += overlaps
            if len(U):
                forces -= (forces @ U.T) @ AU
        # The next block is one static solve away.
        W = factor._solve(forces.T).T
        if len(U):
            W -= (W @ AU.T) @ U
        sizes, rotation = np.linalg.eigh(forces @ W.T)
        lengths, linked = np.sqrt(sizes.clip(0)), last.start
        if j:
            T[:j, last], T[last, :j] = columns, columns.T
        full = j + width > room
        if j and (j >= next_check or full or lengths[0] < 1e-6 * abs(columns).max()):
            # The eigenpairs of the small matrix T approximate those of the whole problem.
            mu, Y = np.linalg.eigh(T[:j, :j])
            mu, Y = mu[::-1], Y[:, ::-1]
            kept = min(wanted, int((mu > RANGE * mu[0]).sum()))
            residuals = linalg.norm(Y[last, :kept].T @ (rotation * lengths), axis=1)
            done = int((residuals <= TOLERANCE * (mu[:kept] + 1e-3 * mu[0])).sum())
            if done == kept:
                return mu[:kept], Y[:, :kept].T @ V[:j], Y[:, :kept].T @ AV[:j]
            report(done)
            if restarts > _FEW_RESTARTS and mu[kept - 1] * factor.shift > 0.999:
                raise InputError(
                    "The lowest modes are lost in the rounding of K, which is too ill-conditioned. "
                    "Use softer rigid links, or fewer beam elements."
                )
            if full:  # restart from the better half of the Ritz vectors
                half, restarts, linked = room // 2, restarts + 1, 0
                V[:half], AV[:half] = Y[:, :half].T @ V[:j], Y[:, :half].T @ AV[:j]
                j, T[:half, :half] = half, np.diag(mu[:half])
            next_check = j + kept - done  # a new vector seldom brings more than one mode
        if width > 1 and not lengths[0] > 1e-3 * lengths[-1]:
            return None
        unit = (rotation / lengths).T
        np.matmul(unit, W, out=V[j : j + width])
        np.matmul(unit, forces, out=AV[j : j + width])
        forces, j = np.ascontiguousarray((M @ V[j : j + width].T).T), j + width
    raise linalg.LinAlgError("The eigenvalues are too crowded to converge. Ask for more modes.")
