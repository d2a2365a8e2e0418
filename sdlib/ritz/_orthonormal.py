"""Make vectors orthonormal in M, which may be singular."""

from collections.abc import Iterable
from contextlib import suppress

import numpy as np
from scipy.linalg.lapack import dtrtri

from .._core.validation import Array
from ..dynamics import Problem

DEPENDENT = 1e-10  # a vector with no more than this part of it new is rounding


def extended(problem: Problem, X: Array, vectors: Iterable[Array]) -> Array:
    """Return the orthonormal X with the new part of each of `vectors` that has one."""
    M, massless = problem.M, problem.massless
    for x in vectors:
        before = x @ (M @ x)
        for _ in range(2):  # a second pass removes what rounding left
            x = massless.removed_from(x - X @ (X.T @ (M @ x)))
        after = x @ (M @ x)
        if after > DEPENDENT**2 * before > 0 and X.shape[1] < massless.rank:
            X = np.column_stack([X, x / np.sqrt(after)])
    return X


def orthonormal(problem: Problem, V: Array) -> Array:
    """Return what `extended` makes of V, by Cholesky's much faster way where V allows it."""
    X = V
    with suppress(np.linalg.LinAlgError):
        for _ in range(3):
            overlaps = X.T @ (problem.M @ X)
            if abs(overlaps - np.eye(len(overlaps))).max() < 1e-13:
                return X
            X = X @ dtrtri(np.linalg.cholesky(overlaps).T)[0]
    return extended(problem, V[:, :0], V.T)
