"""What a `RitzBasis` was made for, so that the solvers can warn when it is used for more."""

from dataclasses import dataclass

import numpy as np

from .._core.errors import warn
from .._core.validation import Array, Sparse, dof_weights
from ..dynamics import Damping, ModalDamping, Motion, Problem, Rayleigh, damping_matrix

_NOTICEABLE = 0.01  # an error or a part of a load above this fraction deserves a warning


@dataclass(frozen=True, eq=False)
class Validity:
    """The problem behind a basis's error estimate, and that estimate for each DOF by itself."""

    K: Sparse
    M: Sparse
    damping: Damping
    loads: Array
    band: tuple[float, float]
    error: float
    dof_errors: Array

    def review(self, problem: Problem, named_dofs: Array | None) -> bool:
        """Return whether the error estimate holds for `problem`, and warn if it does not.

        It also warns if one of the `named_dofs` is much less accurate than the estimate says.
        """
        if not (_same_matrix(problem.K, self.K) and _same_matrix(problem.M, self.M)):
            other = "another K and M"
        elif not self._covers_loads(problem.loads):
            other = "another load pattern"
        elif not self._covers_damping(problem.damping):
            other = "other damping"
        else:
            self._review_dofs(named_dofs)
            return True
        warn(
            f"The basis was made for {other}, so its error estimate does not hold here. Make one "
            "for this problem. To use it as an approximation on purpose, pass basis.vectors."
        )
        return False

    def exceeded_by(self, motion: Motion) -> bool:
        """Return whether the basis is inexact, and over 1 % of the history lies above its range.

        Initial conditions excite all frequencies, and so always reach above it.
        """
        history, dt = motion.history, motion.dt
        spectrum = np.fft.rfft(history, 2 * len(history), axis=0)
        above = 2 * np.pi * np.fft.rfftfreq(2 * len(history), dt) > self.band[1]
        outside, total = np.linalg.norm(spectrum[above], axis=0), np.linalg.norm(spectrum, axis=0)
        reaches_above = not motion.starts_at_rest or (outside > _NOTICEABLE * total).any()
        return bool(self.error and reaches_above)

    def _review_dofs(self, dofs: Array | None) -> None:
        if dofs is None:
            return
        worst = dofs[self.dof_errors[dofs].argmax()]
        if self.dof_errors[worst] > max(_NOTICEABLE, 100 * self.error):
            warn(
                f"DOF {worst} moves little beside the rest of the structure, and on this basis it "
                f"may be off by {self.dof_errors[worst]:.0%} of its own peak. Make the basis with "
                "a smaller tolerance, and no low count."
            )

    def _covers_loads(self, loads: Array) -> bool:
        """Return whether each load is a combination of those that the basis was made for."""
        if not loads.any():  # a free vibration
            return True
        weights = dof_weights(self.K, self.M, self.band[1] ** 2)[:, None]
        known, given = (A / weights / abs(A / weights).max(axis=0) for A in (self.loads, loads))
        outside = given - known @ np.linalg.lstsq(known, given, rcond=None)[0]
        return bool(abs(outside).max() < 1e-6)

    def _covers_damping(self, damping: Damping) -> bool:
        """More classical damping only makes the error smaller. Dampers must be the same."""
        made_for, classical = self.damping, Rayleigh | ModalDamping
        if isinstance(made_for, classical) and not isinstance(damping, classical):
            damping = self._as_rayleigh(damping)
        if isinstance(damping, classical) and isinstance(made_for, classical):
            omega = np.linspace(*self.band, 4)[1:]
            return bool(
                (_damping_ratios(damping, omega) >= _damping_ratios(made_for, omega) / 2).all()
            )
        if isinstance(damping, ModalDamping) or isinstance(made_for, ModalDamping):
            return False
        return _same_matrix(*(damping_matrix(C, self.K, self.M) for C in (damping, made_for)))

    def _as_rayleigh(self, C: Sparse) -> Damping:
        """Return the Rayleigh damping that this matrix is, or else the matrix."""
        weights = dof_weights(self.K, self.M, self.band[1] ** 2) ** 2
        diagonals = np.column_stack([self.band[1] ** 2 * self.M.diagonal(), self.K.diagonal()])
        fit = np.linalg.lstsq(diagonals / weights[:, None], C.diagonal() / weights, rcond=None)[0]
        rayleigh = Rayleigh(max(fit[0], 0) * self.band[1] ** 2, max(fit[1], 0))
        return rayleigh if _same_matrix(damping_matrix(rayleigh, self.K, self.M), C) else C


def _damping_ratios(damping: Rayleigh | ModalDamping, omega: Array) -> Array:
    return damping.ratio(omega) if isinstance(damping, Rayleigh) else np.min(damping.ratio)


def _same_matrix(A: Sparse, B: Sparse) -> bool:
    """Compare the products of both matrices with one random vector, row by row."""
    probe = np.random.default_rng(0).uniform(1, 2, A.shape[0])
    return bool((abs(A @ probe - B @ probe) <= 1e-9 * (abs(B) @ probe)).all())
