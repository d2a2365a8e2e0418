"""The structure as the changed DOFs see it, and its modes after a change.

A motion is (static shapes, one for each changed DOF) x + (modes with those DOFs held) q. In these
Craig–Bampton coordinates, with A = K + shift·M,

    A = [[own, 0], [0, I]],        M = [[head, armsᵀ], [arms, diag(poles)]],

and a change alters only `own` and `head`. We solve M y = ν A y for the largest ν = 1/(λ + shift).
The shift lets the structure be free, and motions without mass fall away to ν = 0.
"""

import copy
from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtri

from .._core.errors import InputError
from .._core.validation import EPS, Array, Matrix, Sparse, dof_weights
from .._linalg.factorization import CLEAR
from .._linalg.fixed_interface import FixedInterface
from .._linalg.mass_matrix import mass_rank
from ..dynamics import LOOK_AHEAD, Modes, review_near_zero
from . import _change
from ._basis import Basis, Rest, from_all_modes, from_krylov
from ._change import Changed
from ._roots import RootCounter, clusters, crowd, dense

_LARGEST_TRIAL = 40  # beyond this size, one dense solve is cheaper than a trial for each root


class Solution(NamedTuple):
    """Eigenvalues with their rounding and relative error, and a row of coordinates for each."""

    values: Array
    noise: Array
    error: Array
    coordinates: Array
    evaluations: int

    def first(self, count: int) -> "Solution":
        values, noise, error, Y = (part[:count] for part in self[:4])
        return Solution(values, noise, error, Y, self.evaluations)


class Interface:
    """Exact, or with a `tolerance` on a fixed basis. `old` must reach well beyond `count`.

    `halfway` is called once the static shapes are found.
    """

    def __init__(
        self,
        K: Sparse,
        M: Sparse,
        dofs: Array,
        old: Modes,
        count: int,
        tolerance: float | None,
        halfway: Callable[[], None],
    ) -> None:
        n, m = K.shape[0], len(dofs)
        self.dofs, self.shift, self._old = dofs, _shift(old, count), old.eigenvalues
        self._masses, self._pair = M.diagonal(), (K, M)
        self._last_origin: object = None
        self._stiffness, self._mass = K.diagonal()[dofs], self._masses[dofs]
        A = K + self.shift * M
        held = FixedInterface(A, dofs, "Support it, or give it mass.", "changed DOFs")
        others, M_in = held.interior, held.interior_block(M)
        self._free_mass = _change.free_mass(M, dofs, others)
        self._held_modes = mass_rank(M_in) if M_in.diagonal().any() else 0

        static = held.constraint_modes()
        halfway()
        inertia = M @ static
        self._own, self._head = _symmetric(static.T @ (A @ static)), _symmetric(static.T @ inertia)
        if self._held_modes:
            start = (old.shapes - static @ old.shapes[dofs])[others]
            rigid = start[:, old.eigenvalues < 1e-6 * self.shift]
            rest = Rest(held.stiffness, M_in, held.factor._solve, inertia[others], self._own, rigid)
            if tolerance is None:
                found = from_all_modes(rest, self._held_modes, count + m + 1)
            else:
                edge = 1 / (old.next_eigenvalue + self.shift)
                found = from_krylov(rest, start, edge, count, tolerance)
        else:
            found = Basis(np.empty(0), np.empty((len(others), 0)))
        self._poles, self._left_out, self._edge = found.poles, found.left_out, found.edge
        self._arms = found.shapes.T @ inertia[others]
        self._kept = crowd(self._poles, count + m + 1 + LOOK_AHEAD)

        self.basis = np.zeros((m + len(self._poles), n))  # a row for each coordinate
        self.basis[:m], self.basis[m:, others] = static.T, found.shapes.T
        self._M_rows = np.hstack([self._head, self._arms.T])
        weights = dof_weights(A)  # |φ|ᵀ|A||φ| is at most Σ terms·φ²
        self._terms = (self.basis * weights * (abs(A) @ (1 / weights))) @ self.basis.T

    def for_solving(self) -> Self:
        """Return a copy with nothing as long as the model, which is small enough to send."""
        small = copy.copy(self)
        del small.basis, small._masses, small._pair, small._last_origin
        return small

    def checked(self, dK: Matrix | None, dM: Matrix | None) -> Changed:
        """Refuse a change of the wrong form, or one that leaves no structure."""
        if hasattr(dK, "dofs"):
            origin = getattr(dK, "origin", None)
            dK, dM = _change.placed(dK, dM, self.dofs)
            if origin is not None and origin is not self._last_origin:
                if origin.fits(*self._pair):
                    self._last_origin = origin  # so that a sweep compares the matrices only once
                else:
                    _change.warn_of_another_model()
        dK, dM = _change.block("dK", dK, self._stiffness), _change.block("dM", dM, self._mass)
        rank = _change.mass_modes(self._free_mass, self._mass, dM)
        live = _change.remaining(self._stiffness, self._mass, dK, dM)
        sizes = (
            self._stiffness + abs(dK.diagonal()) + self.shift * (self._mass + abs(dM.diagonal()))
        )
        root = _change.stiffness_root(self._own + dK + self.shift * dM, sizes, live, self.dofs)
        return Changed(dK, dM, min(rank, root.shape[1]), root)

    def count_below(self, change: Changed, values: Array) -> Array:
        """Return the number of new eigenvalues below each of `values`."""
        return RootCounter(*self._arrow(change), self._kept).count_above(1 / (values + self.shift))

    def held(self) -> Array:
        """Return the eigenvalues with the changed DOFs held. The lowest are accurate."""
        return 1 / self._poles[self._poles > 0] - self.shift

    def masses(self, change: Changed) -> Array:
        """Return the diagonal of the whole new mass matrix."""
        masses = self._masses.copy()
        masses[self.dofs] += change.dM.diagonal()
        return masses

    def momenta(self, change: Changed, Y: Array) -> Array:
        """Return Y times the new mass matrix."""
        m, P = len(self.dofs), self._old_momenta(Y)
        P[:, :m] += Y[:, :m] @ change.dM
        return P

    def solve(self, change: Changed, count: int, spare: int) -> Solution:
        """Return `count` modes, and up to `spare` more."""
        most = self._held_modes + change.rank
        if count > most:
            raise _change.UnphysicalError(
                f"count is {count}, but after this change the mass allows only {most} modes. "
                "Ask for fewer."
            )
        wanted = min(count + spare, len(self._poles) + change.rank)
        if wanted < count:
            raise _hidden(wanted + 1)
        nu, Z, evaluations = self._eigenvectors(change, wanted)
        live = change.root.shape[1]
        Y = np.concatenate([Z[:, :live] @ change.root.T, Z[:, live:]], axis=1)
        Y = self._orthonormal(change, Y, count)
        for group in clusters(nu[: len(Y)], 1e-7):
            Y[group] = np.linalg.eigh(self._strain(change, Y[group]) @ Y[group].T)[1].T @ Y[group]
        values = np.einsum("ij,ij->i", self._strain(change, Y), Y)
        order = values.argsort(kind="stable")
        values, Y = values[order], Y[order]
        noise = self._noise(change, values, Y)
        if values[0] < -CLEAR * noise[0] + 10 * min(self._old[0], 0):
            raise _change.unstable()
        excess = self._excess(values, Y)
        rigid = (values <= noise + 2 * excess) & (excess <= 1e-6 * self.shift)
        error = np.minimum(excess / np.where(rigid, np.inf, abs(values)), 1)
        found = Solution(values, noise + 2 * excess * rigid, error, Y, evaluations)
        # A spare mode may be a penalty's, of which rounding leaves nothing.
        lost = (values[count:] > self.shift) & (noise[count:] > 1e-3 * values[count:])
        return found.first(count + int(lost.argmax())) if lost.any() else found

    def reviewed(self, change: Changed, count: int, spare: int) -> Solution:
        """Solve, and judge the eigenvalues that are near zero."""
        found = self.solve(change, count, spare)
        if found.values[0] > CLEAR * found.noise[0]:
            return found
        if (found.values <= CLEAR * found.noise).all():  # rigid or lost? The modes above tell.
            found = self.solve(change, count, spare + LOOK_AHEAD)
        noise = review_near_zero(found.values, found.noise, len(found.values) < count + spare)
        return found._replace(noise=noise).first(count + spare)

    def _noise(self, change: Changed, values: Array, Y: Array) -> Array:
        """Return how far rounding can move each eigenvalue: in K and M, the change, and here."""
        x, q, shifted = abs(Y[:, : len(self.dofs)]), Y[:, len(self.dofs) :], values + self.shift
        terms = np.einsum("ij,ij->i", Y @ self._terms, Y) + 4 * shifted
        terms += np.einsum(
            "ij,ij->i", x @ abs(change.dK) + shifted[:, None] * (x @ abs(change.dM)), x
        )
        return EPS * (terms + self._poles[:1].sum() * shifted * np.einsum("ij,ij->i", q, q))

    def _old_momenta(self, Y: Array) -> Array:
        m, P = len(self.dofs), Y[:, : len(self.dofs)] @ self._M_rows
        P[:, :m] += Y[:, m:] @ self._arms
        P[:, m:] += Y[:, m:] * self._poles
        return P

    def _arrow(self, change: Changed) -> tuple[Array, Array, Array]:
        """Return the parts of M in the coordinates that make the new A the identity."""
        head = change.root.T @ (self._head + change.dM) @ change.root
        return head, self._arms @ change.root, self._poles

    def _eigenvectors(self, change: Changed, wanted: int) -> tuple[Array, Array, int]:
        if self._left_out is not None or len(self.dofs) + self._kept > _LARGEST_TRIAL:
            nu, Z = np.linalg.eigh(dense(*self._arrow(change)))
            return nu[::-1][:wanted], Z.T[::-1][:wanted], 0
        start = np.zeros(wanted)
        start[: len(self._old)] = 1 / (self._old[:wanted] + self.shift)
        return RootCounter(*self._arrow(change), self._kept).largest(start)

    def _orthonormal(self, change: Changed, Y: Array, count: int) -> Array:
        """Gram–Schmidt in the new mass, from the lowest mode up."""
        overlaps = self.momenta(change, Y) @ Y.T
        sizes = np.sqrt(np.maximum(overlaps.diagonal(), 1e-300))
        cosines = np.tril(overlaps, -1) / sizes / sizes[:, None]
        if abs(cosines).max() < 1e-8 and sizes.min() > 1e-149:  # first order is then exact
            return ((np.eye(len(Y)) - cosines) / sizes) @ Y
        L, failed = dpotrf(overlaps, lower=True)
        if 0 < failed <= count:
            raise _hidden(failed)
        if failed:
            return self._orthonormal(change, Y[: failed - 1], count)
        return dtrtri(L, lower=True)[0] @ Y

    def _strain(self, change: Changed, Y: Array) -> Array:
        """Return Y times the new stiffness matrix."""
        m, F = len(self.dofs), Y.copy()
        F[:, :m] = Y[:, :m] @ (self._own + change.dK)
        return F - self.shift * self._old_momenta(Y)

    def _excess(self, values: Array, Y: Array) -> Array:
        """Estimate by how much the basis lifts each λ: residual², over the gap to what it lacks."""
        if self._left_out is None:
            return np.zeros(len(values))
        shifted, residuals = values + self.shift, abs(np.einsum("ij,ij->i", Y @ self._left_out, Y))
        return shifted * residuals / np.maximum(1 / shifted - self._edge, EPS / shifted)


def _shift(old: Modes, count: int) -> float:
    """Return a shift in the middle of the wanted eigenvalues, which shares out the rounding."""
    elastic = old.eigenvalues[old.eigenvalues > CLEAR * old.uncertainty]
    if not elastic.size:
        return float(old.uncertainty.max() / np.sqrt(EPS)) or 1.0
    top = min(max(elastic[0], old.eigenvalues[:count][-1]), 1e12 * elastic[0])
    return float(np.sqrt(elastic[0] * top))


def _hidden(mode: int) -> InputError:
    return InputError(
        f"Mode {mode} lies so far above the first that rounding hides it. Ask for fewer."
    )


def _symmetric(A: Array) -> Array:
    return (A + A.T) / 2
