"""The modes within any basis, where the stiffness, the mass and the basis may all be singular."""

import numpy as np
from scipy import linalg
from scipy.linalg import lapack

from .._core.errors import InputError
from .._core.validation import Array, Sparse, dof_weights

_RANGE = 1e-7  # round-off is relative to the largest mass, so one pass keeps only this much
_PASSES = 3  # what lies beyond is too fast to tell from massless


def uncoupled(
    K: Array | Sparse, M: Array | Sparse, X: Array, most: int
) -> tuple[Array, Array, Array]:
    """Return shapes that span X, lowest first, with their stiffness and mass.

    This is the Rayleigh–Ritz method, and at most `most` of the shapes have mass.
    It solves M y = μ (K + shift·M) y. That pair is definite where K or M alone is not.
    """
    X, Y, mass, shift = _orthonormal(K, M, X)
    mu, rotation = np.linalg.eigh(Y.T @ mass @ Y)
    shapes, mu, done = X @ (Y @ rotation[:, ::-1]), mu[::-1].copy(), 0
    for _ in range(_PASSES - 1):
        done += int(np.count_nonzero(mu[done:most] > _RANGE * abs(mu[done])))
        if done == 0 or done >= min(most, len(mu)):
            break
        low, rest = shapes[:, :done], shapes[:, done:]
        rest = rest - low @ (low.T @ (M @ rest) / mu[:done, None])
        values, rotation = np.linalg.eigh(rest.T @ (M @ rest))
        shapes[:, done:], mu[done:] = rest @ rotation[:, ::-1], values[::-1]
        least = np.maximum(1e-14 * (M.diagonal() @ shapes**2), _RANGE**_PASSES * mu[0])
        most = min(most, int(np.logical_and.accumulate(mu > least).sum()))
    mu[most:] = 0.0
    return shapes, 1 - shift * mu, np.maximum(mu, 0.0)


def _orthonormal(
    K: Array | Sparse, M: Array | Sparse, X: Array
) -> tuple[Array, Array, Array, float]:
    """Return X (perhaps changed), Y, XᵀM X and a shift. X Y is orthonormal in K + shift·M."""
    is_independent = X.shape[0] == X.shape[1] and np.array_equal(X, np.eye(len(X)))
    # A loose mass has no stiffness but its shape's round-off, which must not set the shift.
    k, m = abs(K.diagonal()), M.diagonal()
    own = k[(k > 0) & (m > 0)] / m[(k > 0) & (m > 0)]
    floor = 1e-6 * own.min() if own.size else 0.0
    while True:
        stiffness, mass = X.T @ (K @ X), X.T @ (M @ X)
        # Far above the round-off of a rigid mode, yet too small to hide the softest motion.
        terms = k @ X**2
        both = (terms > 0) & (mass.diagonal() > 0)
        least = max(1e-4 * float(min(terms[both] / mass.diagonal()[both], default=1.0)), floor)
        for shift in least * 1e4 ** np.arange(6 if is_independent else 1):
            Y = _inverse_root(stiffness + shift * mass, 1e-14 if is_independent else 1e-6)
            if Y is not None and not is_independent:
                return X, Y, mass, shift
            if Y is not None:  # Y may be large now, and would magnify the round-off of `mass`
                X = X @ Y
                return X, np.eye(len(Y)), X.T @ (M @ X), shift
        if is_independent:
            raise InputError(
                "Some motion has negative energy, or neither stiffness nor mass. "
                "Call sdlib.modes(K, M, 1), which names the cause."
            )
        X, is_independent = _independent(X, dof_weights(K, M, least)[:, None]), True


def _inverse_root(A: Array, least: float) -> Array | None:
    """Return Y with YᵀA Y = I, unless A is indefinite or its inverse condition is below `least`."""
    scale = 1 / np.sqrt(np.where(A.diagonal() > 0, A.diagonal(), 1.0))
    A = A * scale * scale[:, None]
    R, failed = lapack.dpotrf(A)
    if failed or lapack.dpocon(R, linalg.norm(A, 1))[0] < least:
        return None
    return scale[:, None] * lapack.dtrtri(R)[0]


def _independent(X: Array, weights: Array) -> Array:
    """Return independent columns of the same span, by an SVD, since XᵀK X would lose digits."""
    X = weights * X
    directions, sizes, _ = linalg.svd(X / linalg.norm(X, axis=0), full_matrices=False)
    return directions[:, sizes > 1e-12 * sizes[0]] / weights
