"""Masters by pivoted QR: the DOFs at which the low modes are best told apart."""

import numpy as np
from scipy import linalg

from .._core.progress import Progress
from .._core.validation import Array, Sparse
from .._linalg.cholesky import Solve
from .._linalg.orthonormal import main_directions

_MANY_SHAPES = 40  # from this many shapes on, two passes find their span well enough


def pivot_rows(shapes: Array, count: int, allowed: Array) -> Array:
    """Return `count` rows of `shapes` in the mask `allowed`, by Gram–Schmidt with pivoting.

    Each is the longest row once the directions of those before it are removed. When the chosen
    rows span all the shapes, the first of the remaining rows fill the list.
    """
    lengths = np.where(allowed, np.einsum("ij,ij->i", shapes, shapes), -np.inf)  # squared
    directions, chosen, least = np.zeros((count, shapes.shape[1])), [], 1e-12 * lengths.max()
    for j in range(count):
        # Near ties go to the lower DOF, so that round-off can't change the choice.
        longest = lengths.max()
        chosen.append(np.argmax(lengths >= (longest * (1 - 1e-6) if longest > least else -1)))
        if longest > least:
            row = shapes[chosen[-1]]
            row = row - (directions[:j] @ row) @ directions[:j]
            directions[j] = row / linalg.norm(row)
            lengths -= (shapes @ directions[j]) ** 2
        lengths[chosen[-1]] = -np.inf
    return np.array(chosen)


def approximate_low_modes(solve: Solve, M: Sparse, count: int) -> Array:
    """Return orthonormal columns that roughly span the lowest `count` modes, times √Mᵢᵢ.

    The choice of masters depends on the span alone, and only loosely. So a few passes of inverse
    iteration from a seeded random start serve as well as the modes, at a fraction of their cost.
    """
    weights = np.sqrt(M.diagonal())[:, None]
    inverse = np.divide(1, weights, out=np.zeros_like(weights), where=weights > 0)
    Q = np.random.default_rng(0).uniform(-1, 1, (len(weights), count))
    passes = range(max(2, min(2 * _MANY_SHAPES // count, 10)))
    with Progress(len(passes), "passes") as bar:
        for _ in bar.each(passes):
            X = weights * solve(M @ (inverse * Q))
            Q = main_directions(X / abs(X[:, 0]).max())
            if Q.shape[1] < count:  # the eigenvalues lie too far apart for that quick way
                Q = linalg.qr(X, mode="economic", overwrite_a=True, check_finite=False)[0]
    return Q
