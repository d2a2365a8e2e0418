"""The structure in coordinates in which a change alters only a small block, and its new modes.

A motion is (constraint modes, one for each changed DOF) x + (fixed-interface modes) q. In these
Craig–Bampton coordinates, with A = K + shift·M,

    A = [[boundary_A, 0], [0, I]],        M = [[boundary_M, couplingᵀ], [coupling, diag(poles)]],

and a change alters only the two boundary blocks. We solve M y = ν A y for the largest
ν = 1/(λ + shift). The shift allows a free structure, and motions without mass fall to ν = 0.
Throughout this file, Y has a row of coordinates (x, q) for each mode.
"""

import copy
from typing import NamedTuple, Self

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtri

from .._core.errors import InputError
from .._core.validation import EPS, Array, Sparse, dof_weights
from .._linalg.factorization import CLEAR
from .._linalg.fixed_interface import FixedInterface
from .._linalg.mass_matrix import mass_rank
from ..dynamics import LOOK_AHEAD, Modes, review_near_zero
from ._modification import Modification, UnphysicalError, unstable_error
from ._reduced_basis import Basis, Interior, exact_basis, krylov_basis
from ._sturm_count import ArrowMatrix, clusters, largest_eigenpairs, poles_to_keep

_LARGEST_TRIAL = 40  # beyond this size of T, one dense solve is cheaper than a trial for each root


class Solution(NamedTuple):
    """Eigenvalues with their round-off and relative error, and a row of coordinates for each."""

    values: Array
    round_off: Array
    error: Array
    coordinates: Array
    evaluations: int

    def first(self, count: int) -> "Solution":
        values, round_off, error, Y = (part[:count] for part in self[:4])
        return Solution(values, round_off, error, Y, self.evaluations)


class CraigBamptonForm:
    """The form is exact if `tolerance` is None, and otherwise uses a reduced basis.

    `old` holds modes of the original structure, and must reach well beyond `count`.
    """

    def __init__(
        self, K: Sparse, M: Sparse, dofs: Array, old: Modes, count: int, tolerance: float | None
    ) -> None:
        n, m = K.shape[0], len(dofs)
        self.dofs, self.shift, self._old_eigenvalues = dofs, _shift(old, count), old.eigenvalues
        A = K + self.shift * M
        held = FixedInterface(A, dofs, "Support it, or give it mass.", "changed DOFs")
        others, interior_M = held.interior, held.interior_block(M)
        self._interior_rank = mass_rank(interior_M) if interior_M.diagonal().any() else 0

        static = held.constraint_modes()
        inertia = M @ static
        self.boundary_A = _symmetric(static.T @ (A @ static))
        self._boundary_M = _symmetric(static.T @ inertia)
        if self._interior_rank:
            start = (old.shapes - static @ old.shapes[dofs])[others]
            rigid = start[:, old.eigenvalues < 1e-6 * self.shift]
            solve, loads = held.factor._solve, inertia[others]
            interior = Interior(held.stiffness, interior_M, solve, loads, self.boundary_A, rigid)
            if tolerance is None:
                fixed = exact_basis(interior, self._interior_rank, count + m + 1)
            else:
                next_pole = 1 / (old.next_eigenvalue + self.shift)
                fixed = krylov_basis(interior, start, next_pole, count, tolerance)
        else:
            fixed = Basis(np.empty(0), np.empty((len(others), 0)))
        self._poles, _, self._residual_form, self._next_pole = fixed
        self._coupling = fixed.shapes.T @ inertia[others]
        self._boundary_rows = np.hstack([self._boundary_M, self._coupling.T])
        self._kept_poles = poles_to_keep(self._poles, count + m + 1 + LOOK_AHEAD)

        self.basis = np.zeros((m + len(self._poles), n))  # a row for each coordinate
        self.basis[:m], self.basis[m:, others] = static.T, fixed.shapes.T
        # This quadratic form bounds |φ|ᵀ|A||φ|, which sets the round-off in a strain energy.
        weights = dof_weights(A)
        self._absolute_A = (self.basis * weights * (abs(A) @ (1 / weights))) @ self.basis.T

    def solve(self, change: Modification, count: int, spare: int) -> Solution:
        """Return the lowest `count` modes after the change, and up to `spare` more."""
        most = self._interior_rank + change.rank
        if count > most:
            raise UnphysicalError(
                f"count is {count}, but after this change the mass allows only {most} modes. "
                "Ask for fewer."
            )
        wanted = min(count + spare, len(self._poles) + change.rank)
        if wanted < count:
            raise _lost_mode_error(wanted + 1)

        nu, Y, evaluations = self._eigenpairs(change, wanted)
        Y = self._mass_orthonormal(change, Y, count)
        for group in clusters(nu[: len(Y)], 1e-7):  # Rayleigh–Ritz separates close modes
            close = Y[group]
            Y[group] = np.linalg.eigh(self._times_stiffness(change, close) @ close.T)[1].T @ close
        values = _row_products(self._times_stiffness(change, Y), Y)  # the Rayleigh quotients
        order = values.argsort(kind="stable")
        return self._with_errors(change, values[order], Y[order], count, evaluations)

    def solve_and_review(self, change: Modification, count: int, spare: int) -> Solution:
        """Solve, and decide whether eigenvalues near zero are rigid-body modes or are lost."""
        found = self.solve(change, count, spare)
        if found.values[0] > CLEAR * found.round_off[0]:
            return found
        if (found.values <= CLEAR * found.round_off).all():  # only the modes above can tell
            found = self.solve(change, count, spare + LOOK_AHEAD)
        has_every_mode = len(found.values) < count + spare
        round_off = review_near_zero(found.values, found.round_off, has_every_mode)
        return found._replace(round_off=round_off).first(count + spare)

    def count_below(self, change: Modification, values: Array) -> Array:
        """Return the Sturm sequence count: the number of new eigenvalues below each of `values`."""
        H = ArrowMatrix(*self._arrow_blocks(change), self._poles, self._kept_poles)
        return H.count_above(1 / (values + self.shift))

    def held_eigenvalues(self) -> Array:
        """Return the eigenvalues with the changed DOFs held. Only the lowest are accurate."""
        return 1 / self._poles[self._poles > 0] - self.shift

    def times_mass(self, change: Modification, Y: Array) -> Array:
        """Return Y times the new mass matrix."""
        m, product = len(self.dofs), self._times_old_mass(Y)
        product[:, :m] += Y[:, :m] @ change.dM
        return product

    def without_basis(self) -> Self:
        """Return a copy that can still solve, and is small enough to send to a worker."""
        small = copy.copy(self)
        del small.basis
        return small

    def _arrow_blocks(self, change: Modification) -> tuple[Array, Array]:
        """Return the boundary and coupling blocks of the new M, where the new A is the identity."""
        R = change.inverse_root
        return R.T @ (self._boundary_M + change.dM) @ R, self._coupling @ R

    def _eigenpairs(self, change: Modification, wanted: int) -> tuple[Array, Array, int]:
        """Return the largest ν, their Y, and the number of trial values that it took."""
        boundary, coupling = self._arrow_blocks(change)
        m = len(boundary)
        if self._residual_form is not None or len(self.dofs) + self._kept_poles > _LARGEST_TRIAL:
            lower = np.diag(np.append(np.zeros(m), self._poles))  # eigh reads only this triangle
            lower[:m, :m], lower[m:, :m] = boundary, coupling
            nu, columns = np.linalg.eigh(lower)
            nu, Z, trials = nu[::-1][:wanted], columns.T[::-1][:wanted], 0
        else:
            guesses, old = np.zeros(wanted), self._old_eigenvalues[:wanted]
            guesses[: len(old)] = 1 / (old + self.shift)
            H = ArrowMatrix(boundary, coupling, self._poles, self._kept_poles)
            nu, Z, trials = largest_eigenpairs(H, guesses)
        return nu, np.concatenate([Z[:, :m] @ change.inverse_root.T, Z[:, m:]], axis=1), trials

    def _mass_orthonormal(self, change: Modification, Y: Array, count: int) -> Array:
        """Apply Gram–Schmidt in the new mass, from the lowest mode up, by Cholesky's factor."""
        L, failed_mode = dpotrf(self.times_mass(change, Y) @ Y.T, lower=True)
        if 0 < failed_mode <= count:
            raise _lost_mode_error(failed_mode)
        if failed_mode:  # it was only a spare one
            return self._mass_orthonormal(change, Y[: failed_mode - 1], count)
        return dtrtri(L, lower=True)[0] @ Y

    def _with_errors(
        self, change: Modification, values: Array, Y: Array, count: int, evaluations: int
    ) -> Solution:
        """Estimate the errors of these modes, and refuse an unstable structure."""
        round_off = self._round_off(change, values, Y)
        if values[0] < -CLEAR * round_off[0] + 10 * min(self._old_eigenvalues[0], 0):
            raise unstable_error()
        excess = self._truncation_error(values, Y)
        rigid = (values <= round_off + 2 * excess) & (excess <= 1e-6 * self.shift)
        error = np.minimum(excess / np.where(rigid, np.inf, abs(values)), 1)
        found = Solution(values, round_off + 2 * excess * rigid, error, Y, evaluations)
        # A spare mode may belong to a penalty spring, and then be lost in round-off.
        lost = (values[count:] > self.shift) & (round_off[count:] > 1e-3 * values[count:])
        return found.first(count + int(lost.argmax())) if lost.any() else found

    def _round_off(self, change: Modification, values: Array, Y: Array) -> Array:
        """Return how far round-off can move each eigenvalue."""
        x, q, shifted = abs(Y[:, : len(self.dofs)]), Y[:, len(self.dofs) :], values + self.shift
        in_structure = _row_products(Y @ self._absolute_A, Y) + 4 * shifted
        in_change = _row_products(x @ abs(change.dK) + shifted[:, None] * (x @ abs(change.dM)), x)
        in_poles = self._poles[:1].sum() * shifted * _row_products(q, q)
        return EPS * (in_structure + in_change + in_poles)

    def _truncation_error(self, values: Array, Y: Array) -> Array:
        """Estimate how much a reduced basis raises each λ: residual² / gap to the next pole."""
        if self._residual_form is None:
            return np.zeros(len(values))
        shifted, residuals = values + self.shift, abs(_row_products(Y @ self._residual_form, Y))
        return shifted * residuals / np.maximum(1 / shifted - self._next_pole, EPS / shifted)

    def _times_old_mass(self, Y: Array) -> Array:
        m = len(self.dofs)
        product = Y[:, :m] @ self._boundary_rows
        product[:, :m] += Y[:, m:] @ self._coupling
        product[:, m:] += Y[:, m:] * self._poles
        return product

    def _times_stiffness(self, change: Modification, Y: Array) -> Array:
        """Return Y times the new stiffness matrix, which is A + ΔK − shift·M."""
        m, product = len(self.dofs), Y.copy()
        product[:, :m] = Y[:, :m] @ (self.boundary_A + change.dK)
        return product - self.shift * self._times_old_mass(Y)


def _shift(old: Modes, count: int) -> float:
    """Return a shift amid the wanted eigenvalues, so that neither end loses many digits."""
    elastic = old.eigenvalues[old.eigenvalues > CLEAR * old.uncertainty]
    if not elastic.size:
        return float(old.uncertainty.max() / np.sqrt(EPS)) or 1.0
    top = min(max(elastic[0], old.eigenvalues[:count][-1]), 1e12 * elastic[0])
    return float(np.sqrt(elastic[0] * top))


def _lost_mode_error(mode: int) -> InputError:
    return InputError(
        f"Mode {mode} lies so far above the first that rounding hides it. Ask for fewer."
    )


def _row_products(A: Array, B: Array) -> Array:
    return np.einsum("ij,ij->i", A, B)


def _symmetric(A: Array) -> Array:
    return (A + A.T) / 2
