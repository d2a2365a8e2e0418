"""The largest eigenvalues of H = [[head, armsᵀ], [arms, diag(poles)]], by counting.

The head is m × m and the poles descend. Eigenvalue k, counted from 0, lies between poles k and
k − m, whatever the head is. To look at a trial value ν, all but the few nearest poles are
eliminated from H − νI. That leaves a small matrix T with no huge entry, even beside a pole, and

    eigenvalues of H above ν  =  eliminated poles above ν  +  positive eigenvalues of T.

So one particular eigenvalue of T passes through zero at root k, and at no other. Its sign is the
count that narrows the bracket. With T scaled so that dT/dν = −I, its size is Newton's step.
"""

import numpy as np

from .._core.validation import EPS, Array

_CROWDED = 1e-5  # poles this close are never parted by the elimination
_TOLERANCE = 1e-11  # of each residual, relative to its eigenvalue
_MOST_STEPS = 200


def dense(head: Array, arms: Array, poles: Array) -> Array:
    """Return H."""
    H = np.diag(np.concatenate([np.zeros(len(head)), poles]))
    m = len(head)
    H[:m, :m], H[m:, :m], H[:m, m:] = head, arms, arms.T
    return H


def crowd(poles: Array, count: int) -> int:
    """Return how many poles must be kept, so that those eliminated are all well away."""
    ends = np.searchsorted(-poles, -(1 - _CROWDED) * poles[: count + 1], side="right")
    return int(min(len(poles), (ends - np.arange(len(ends))).max(initial=2)))


def clusters(nu: Array, gap: float) -> list[slice]:
    """Return the runs of descending `nu` that lie within a relative `gap` of their neighbours."""
    close = nu[1:] >= (1 - gap) * nu[:-1]
    if not close.any():
        return []
    edges = np.flatnonzero(np.diff(close, prepend=False, append=False))
    return [slice(start, stop + 1) for start, stop in edges.reshape(-1, 2)]


class RootCounter:
    """Works on many trial values at once. `above` is the number of eliminated poles above each."""

    def __init__(self, head: Array, arms: Array, poles: Array, kept: int) -> None:
        self._head, self._arms, self._poles, self._kept = head, arms, poles, kept
        self._outer = (arms[:, :, None] * arms[:, None, :]).reshape(len(poles), head.size)
        self._switches = -(poles[kept:] + poles[: len(poles) - kept]) / 2
        self._padded = np.concatenate([[np.inf], poles, [-np.inf]])

    def count_above(self, nu: Array) -> Array:
        """Return the number of eigenvalues above each ν."""
        above = self._switches.searchsorted(-nu)
        return above + (np.linalg.eigvalsh(self._scaled(nu, above)[0]) > 0).sum(axis=1)

    def largest(self, start: Array) -> tuple[Array, Array, int]:
        """Return an eigenvalue for each guess in `start`, a row of vectors, and the trials made."""
        m, count, evaluations = len(self._head), len(start), 0
        top = self._poles[:1].sum() + self._head.trace()
        fence = np.concatenate([np.full(m, top), self._poles, np.zeros(m)])
        low, high = fence[m : m + count], fence[:count]
        roots, nu = np.arange(count), np.minimum(np.maximum(start, low), high)
        found, above, x = np.empty(count), np.empty(count, int), np.empty((count, m + self._kept))
        for turn in range(_MOST_STEPS):
            step, busy, above[roots], x[roots] = self._steps(nu, roots)
            found[roots], evaluations = nu + step, evaluations + len(roots)
            if not busy.any():
                break
            low, high = np.where(step > 0, nu, low)[busy], np.where(step > 0, high, nu)[busy]
            roots = roots[busy]
            # A step too far stops at the bracket's end, since roots often lie right beside a pole.
            nu = np.minimum(np.maximum(found[roots], low), high)
            if turn >= 6 and turn % 3 == 0:  # halving ends any to and fro
                nu = (low + high) / 2
        else:
            raise np.linalg.LinAlgError("The search for the eigenvalues did not converge.")
        for group in clusters(found, 100 * _TOLERANCE):  # one T for all, or two may share a vector
            centre, roots = found[group].mean(keepdims=True), np.arange(count)[group]
            step, _, above[group], x[group] = self._steps(centre, roots)
            found[group] = centre + step
        near, inverse = self._parted(found, above)
        tail = inverse * (x[:, :m] @ self._arms.T)
        tail[np.arange(count)[:, None], near] = x[:, m:]
        return found, np.concatenate([x[:, :m], tail], axis=1), evaluations

    def _steps(self, nu: Array, roots: Array) -> tuple[Array, Array, Array, Array]:
        """Return the step to each root, whether more are needed, `above`, and T's vector.

        There is a ν for each root, or one for all.
        """
        above = self._switches.searchsorted(-nu)
        T, R = self._scaled(nu, above)
        values, vectors = np.linalg.eigh(T)
        rows, last = np.arange(len(nu)), T.shape[1] - 1
        branch = np.minimum(np.maximum(last - roots + above, 0), last)
        step, x = values[rows, branch], vectors[rows, :, branch]
        x[:, : len(self._head)] = (R @ x[:, : len(self._head), None])[..., 0]
        # T bends only through the eliminated poles, so a step leaves about step² / their distance.
        distance = np.minimum(self._padded[above] - nu, nu - self._padded[above + self._kept + 1])
        allowed = _TOLERANCE * abs(nu) + 20 * EPS * (values[:, -1] - values[:, 0])
        return step, step**2 / np.maximum(distance, allowed) > allowed, above, x

    def _scaled(self, nu: Array, above: Array) -> tuple[Array, Array]:
        """Return the lower half of the scaled T, and the R that scales its head."""
        m, size = len(self._head), len(self._head) + self._kept
        near, inverse = self._parted(nu, above)
        shape, one = (len(nu), m, m), np.eye(m)
        head = self._head + (inverse @ self._outer).reshape(shape) - nu[:, None, None] * one
        slope = ((inverse * inverse) @ self._outer).reshape(shape) + one
        # The lifted diagonal keeps the slope definite when it is rounded.
        left = np.linalg.inv(np.linalg.cholesky(slope * (1 + 10 * EPS * one)))
        R, T = left.swapaxes(1, 2).copy(), np.zeros((len(nu), size, size))
        T[:, :m, :m], T[:, m:, :m] = left @ head @ R, self._arms[near] @ R
        T.reshape(len(nu), -1)[:, m * (size + 1) :: size + 1] = self._poles[near] - nu[:, None]
        return T, R

    def _parted(self, nu: Array, above: Array) -> tuple[Array, Array]:
        """Return the poles that are kept, and 1/(ν − pole) for the others."""
        near, gaps = above[:, None] + np.arange(self._kept), nu[:, None] - self._poles
        gaps[np.arange(len(nu))[:, None], near] = np.inf
        return near, np.reciprocal(gaps, out=gaps)
