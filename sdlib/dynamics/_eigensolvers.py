"""The lowest mode shapes, densely or by Lanczos.

Both solve the inverted problem M φ = μ A φ, with A = K + shift·M and μ = 1 / (λ + shift).
The wanted modes are then the largest, while massless DOFs and penalties sit harmlessly at μ ≈ 0.
Rounding is relative to the largest μ, so a pass keeps only the modes within `_RANGE` of it.
"""

import numpy as np
from scipy import linalg

from ._checks import Array, Sparse, dof_weights
from ._cholesky import Solve, cholesky
from ._factor import Factorization
from ._mass import mass_root

_RANGE = 1e-4
_TOLERANCE = 1e-12
_MOST_RESTARTS = 2000


def lowest_shapes(
    K: Sparse, M: Sparse, factor: Factorization, count: int, rank: int, method: str
) -> Array:
    """Return the `count` lowest shapes and, where there is one, at least the next."""
    if method == "sparse" or (method == "auto" and rank > 100 + 5 * count):
        mu, shapes = _sparse_shapes(M, factor, count, rank)
        # Only the modes of the penalties themselves lie further than one shift can reach.
        if mu[count - 1] > 1e-20 * mu[0]:
            return shapes
    return _dense_shapes(K, M, factor, min(count + 1, rank), rank)


def _dense_shapes(K: Sparse, M: Sparse, factor: Factorization, count: int, rank: int) -> Array:
    """Return `count` shapes, lowest first, from the flexibility Rᵀ A⁻¹ R, where M = R Rᵀ."""
    R, solve = mass_root(M, rank), factor._solve
    shapes = np.empty((len(R), 0))
    largest = 0.0
    while True:
        X = solve(R)
        flexibility = R.T @ X
        mu, Y = np.linalg.eigh((flexibility + flexibility.T) / 2)
        mu, Y = mu[::-1], Y[:, ::-1]
        largest = largest or mu[0]
        kept = min(int((mu > _RANGE * largest).sum()), count - shapes.shape[1])
        shapes = np.hstack([shapes, X @ Y[:, :kept] / mu[:kept]])
        if shapes.shape[1] == count:
            return shapes
        # Shift up to the modes that remain, and solve again in their subspace alone.
        R, largest = R @ Y[:, kept:], max(mu[kept], _TOLERANCE * largest)
        factored = cholesky(K + (factor.shift + 1 / largest) * M, factor.method)
        if factored is None:
            raise linalg.LinAlgError("M is too close to singular for this many modes.")
        solve = factored[1]


def _sparse_shapes(M: Sparse, factor: Factorization, count: int, rank: int) -> tuple[Array, Array]:
    """Return μ and shapes, lowest mode first, with none missing among the first `count`.

    One Lanczos run sees a single vector of each repeated eigenvalue. So runs follow one another,
    each from a fresh start and blind to what is known, until one finds nothing lower.
    """
    random, weights, solve = np.random.default_rng(0), dof_weights(M), factor._solve
    mu = np.empty(0)
    V = AV = np.empty((0, M.shape[0]))
    while len(mu) < rank:
        start = M @ (random.standard_normal(len(weights)) / weights)
        new, W, AW = _lanczos(solve, M, start, max(count - len(mu), 1), V, AV)
        if factor._clearance < 1e8:
            W, AW = _polished(solve, (M @ W.T).T / new[:, None], V, AV)
        complete = len(mu) >= count and new[0] <= np.sort(mu)[-count] * (1 + _TOLERANCE)
        mu, V, AV = np.append(mu, new), np.vstack([V, W]), np.vstack([AV, AW])
        if complete:
            break
    order = np.argsort(-mu)
    return mu[order], V[order].T / np.sqrt(mu[order])


def _polished(solve: Solve, forces: Array, known: Array, A_known: Array) -> tuple[Array, Array]:
    """Take one more inverse iteration: near a singular A, Lanczos leaves rigid modes impure."""
    for _ in range(2):
        forces = forces - (forces @ known.T) @ A_known
    W = solve(forces.T).T
    W -= (W @ A_known.T) @ known
    return linalg.solve(W @ forces.T, W), forces


def _lanczos(
    solve: Solve, M: Sparse, force: Array, wanted: int, known: Array, A_known: Array
) -> tuple[Array, Array, Array]:
    """Return up to `wanted` of the largest μ outside `known`, with rows φ and Aφ.

    The basis V is orthonormal in A, which unlike M is definite. Each row is the solution for
    a force, kept in AV, so no product with the ill-conditioned A is ever formed.
    """
    room = 2 * wanted + 40
    V, AV, T = np.empty((room, len(force))), np.empty((room, len(force))), np.zeros((room, room))
    j = restarts = 0
    while restarts < _MOST_RESTARTS:
        column = np.zeros(j)
        for _ in range(2):  # a second pass removes what rounding left
            overlap = V[:j] @ force
            force = force - overlap @ AV[:j] - (known @ force) @ A_known
            column += overlap
        v = solve(force)
        v -= (A_known @ v) @ known
        length = np.sqrt(max(float(force @ v), 0.0))
        T[:j, j - 1] = T[j - 1, :j] = column
        if j and (j % (1 + j // 12) == 0 or j == room or length < 1e-6 * abs(column).max()):
            mu, Y = np.linalg.eigh(T[:j, :j])
            mu, Y = mu[::-1], Y[:, ::-1]
            kept = min(wanted, int((mu > _RANGE * mu[0]).sum()))
            residuals = length * abs(Y[-1, :kept])
            if (residuals <= _TOLERANCE * (mu[:kept] + 1e-3 * mu[0])).all():
                return mu[:kept], Y[:, :kept].T @ V[:j], Y[:, :kept].T @ AV[:j]
            if j == room:  # restart from the better half of the Ritz vectors
                j, restarts = room // 2, restarts + 1
                V[:j], AV[:j], T[:j, :j] = Y[:, :j].T @ V, Y[:, :j].T @ AV, np.diag(mu[:j])
        V[j], AV[j] = v / length, force / length
        force, j = M @ V[j], j + 1
    raise linalg.LinAlgError("The eigenvalues are too crowded to converge. Ask for more modes.")
