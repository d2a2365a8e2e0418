"""The largest eigenvalues of an arrow matrix, by the Sturm sequence count and Newton's method.

The matrix is the mass in Craig–Bampton form, whose eigenvalues are ν = 1/(λ + shift):

    H = [[boundary, couplingᵀ], [coupling, diag(poles)]].

The boundary block is m × m and the poles descend. Whatever that block is, eigenvalue k, counted
from 0, lies between poles k and k − m. To count at a trial value ν, all but the few nearest poles
are eliminated from H − νI. The Schur complement T is small, and has no huge entry even beside a
pole. By Sylvester's law of inertia,

    eigenvalues of H above ν  =  eliminated poles above ν  +  positive eigenvalues of T.

So one particular eigenvalue of T passes through zero at root k, and at no other. Its sign is the
count that narrows the bracket. With T scaled so that dT/dν = −I, its value is Newton's step.
"""

import numpy as np

from .._core.validation import EPS, Array

_CLUSTER_WIDTH = 1e-5  # poles within this relative distance are kept or eliminated together
_TOLERANCE = 1e-11  # of each residual, relative to its eigenvalue
_MOST_STEPS = 200


def largest_eigenpairs(H: "ArrowMatrix", guesses: Array) -> tuple[Array, Array, int]:
    """Return an eigenvalue for each guess, a row for each eigenvector, and the number of trials.

    This is Algorithm 5 of lesson 3, for all the roots at once. The lesson cuts each bracket in the
    middle. Here it is cut where Newton's step lands, so that a few counts are enough.
    """
    count, trials = len(guesses), 0
    low, high = H.interlacing_bounds(count)  # step 1
    active, nu = np.arange(count), guesses.clip(low, high)
    roots, above, x = np.empty(count), np.empty(count, int), np.empty((count, H.m + H.kept))
    for turn in range(_MOST_STEPS):
        step, unsettled, above[active], x[active] = H.newton_steps(nu, active)  # step 2
        roots[active], trials = nu + step, trials + len(active)
        if not unsettled.any():  # step 4
            break
        # Step 3: the sign of the step says on which side of ν the root lies.
        low, high = np.where(step > 0, nu, low)[unsettled], np.where(step > 0, high, nu)[unsettled]
        active = active[unsettled]
        # A step too far stops at the bracket's end, since roots often lie right beside a pole.
        nu = np.minimum(np.maximum(roots[active], low), high)
        if turn >= 6 and turn % 3 == 0:  # bisection breaks any cycle of Newton's steps
            nu = (low + high) / 2
    else:
        raise np.linalg.LinAlgError("The search for the eigenvalues did not converge.")

    # Repeated roots take their vectors from one T. Otherwise two might get the same vector.
    for group in clusters(roots, 100 * _TOLERANCE):
        centre = roots[group].mean(keepdims=True)
        step, _, above[group], x[group] = H.newton_steps(centre, np.arange(count)[group])
        roots[group] = centre + step
    return roots, H.eigenvectors(roots, above, x), trials


class ArrowMatrix:
    """The matrix H. Its methods take many trial values ν at once.

    T keeps the `kept` poles that are nearest to ν. `above` is the number of poles before those.
    """

    def __init__(self, boundary: Array, coupling: Array, poles: Array, kept: int) -> None:
        self.m, self.kept = len(boundary), kept
        self._boundary, self._coupling, self._poles = boundary, coupling, poles
        products = coupling[:, :, None] * coupling[:, None, :]
        self._residues = products.reshape(len(poles), boundary.size)
        # As ν passes one of these, the kept poles move on by one. Negated, they ascend.
        self._switches = -(poles[kept:] + poles[: len(poles) - kept]) / 2
        self._padded_poles = np.concatenate([[np.inf], poles, [-np.inf]])

    def count_above(self, nu: Array) -> Array:
        """Return the number of eigenvalues above each ν."""
        above = self._switches.searchsorted(-nu)
        T, _ = self._schur_complement(nu, above)
        return above + (np.linalg.eigvalsh(T) > 0).sum(axis=1)

    def interlacing_bounds(self, count: int) -> tuple[Array, Array]:
        """Return a lower and an upper bound for each of the `count` largest eigenvalues."""
        top = self._poles[:1].sum() + self._boundary.trace()
        bounds = np.concatenate([np.full(self.m, top), self._poles, np.zeros(self.m)])
        return bounds[self.m : self.m + count], bounds[:count]

    def newton_steps(self, nu: Array, numbers: Array) -> tuple[Array, Array, Array, Array]:
        """Return the step to each numbered root, whether more are needed, `above`, and T's vector.

        There is a ν for each root, or one for all.
        """
        above = self._switches.searchsorted(-nu)
        T, R = self._schur_complement(nu, above)
        values, vectors = np.linalg.eigh(T)
        rows, last = np.arange(len(nu)), T.shape[1] - 1
        # This is the eigenvalue of T that passes through zero at the root.
        branch = np.minimum(np.maximum(last - numbers + above, 0), last)
        step, x = values[rows, branch], vectors[rows, :, branch]
        x[:, : self.m] = (R @ x[:, : self.m, None])[..., 0]
        # Only the eliminated poles make T nonlinear, so a step leaves about step² / their distance.
        poles = self._padded_poles
        distance = np.minimum(poles[above] - nu, nu - poles[above + self.kept + 1])
        allowed = _TOLERANCE * abs(nu) + 20 * EPS * (values[:, -1] - values[:, 0])
        return step, step**2 / np.maximum(distance, allowed) > allowed, above, x

    def eigenvectors(self, roots: Array, above: Array, x: Array) -> Array:
        """Return a row for each root: its vector x of T, with the eliminated entries restored."""
        near, inverse_gaps = self._split_poles(roots, above)
        interior = inverse_gaps * (x[:, : self.m] @ self._coupling.T)
        interior[np.arange(len(roots))[:, None], near] = x[:, self.m :]
        return np.concatenate([x[:, : self.m], interior], axis=1)

    def _schur_complement(self, nu: Array, above: Array) -> tuple[Array, Array]:
        """Return the lower triangle of the scaled T, and the R that scales its boundary block."""
        m, size = self.m, self.m + self.kept
        near, inverse_gaps = self._split_poles(nu, above)
        shape, identity = (len(nu), m, m), np.eye(m)
        eliminated = (inverse_gaps @ self._residues).reshape(shape)
        boundary = self._boundary + eliminated - nu[:, None, None] * identity
        slope = ((inverse_gaps * inverse_gaps) @ self._residues).reshape(shape) + identity
        # A slightly larger diagonal keeps the slope positive definite in spite of round-off.
        R_transposed = np.linalg.inv(np.linalg.cholesky(slope * (1 + 10 * EPS * identity)))
        R, T = R_transposed.swapaxes(1, 2).copy(), np.zeros((len(nu), size, size))
        T[:, :m, :m], T[:, m:, :m] = R_transposed @ boundary @ R, self._coupling[near] @ R
        diagonals = T.reshape(len(nu), -1)[:, :: size + 1]
        diagonals[:, m:] = self._poles[near] - nu[:, None]
        return T, R

    def _split_poles(self, nu: Array, above: Array) -> tuple[Array, Array]:
        """Return the indices of the poles that are kept, and 1/(ν − pole) for the others."""
        near, gaps = above[:, None] + np.arange(self.kept), nu[:, None] - self._poles
        gaps[np.arange(len(nu))[:, None], near] = np.inf
        return near, np.reciprocal(gaps, out=gaps)


def poles_to_keep(poles: Array, count: int) -> int:
    """Return the size of the largest cluster among the first `count` poles, and at least two."""
    ends = np.searchsorted(-poles, -(1 - _CLUSTER_WIDTH) * poles[: count + 1], side="right")
    return int(min(len(poles), (ends - np.arange(len(ends))).max(initial=2)))


def clusters(nu: Array, gap: float) -> list[slice]:
    """Return the runs of descending `nu` that lie within a relative `gap` of their neighbours."""
    close = nu[1:] >= (1 - gap) * nu[:-1]
    if not close.any():
        return []
    edges = np.flatnonzero(np.diff(close, prepend=False, append=False))
    return [slice(start, stop + 1) for start, stop in edges.reshape(-1, 2)]
