"""Guyan's static condensation, from which IRS and the Craig–Bampton method both start."""

from typing import NamedTuple

import numpy as np

from .._core.validation import EPS, Array, Sparse
from .._linalg.factorization import CLEAR, ROUNDED
from .._linalg.fixed_interface import FixedInterface
from .._linalg.mass_matrix import mass_rank
from .._linalg.uncoupling import uncoupled
from ..dynamics import reviewed


def guyan(K: Sparse, M: Sparse, masters: Array) -> "GuyanModel":
    """Let the slaves follow the masters statically, by Algorithm 1 of lesson 5."""
    rank = mass_rank(M)
    # Step 1 factorises K_ss, and refuses a structure that can move while the masters are held.
    held = FixedInterface(K, masters, "Make it a master too, or support it.")
    T = held.constraint_modes()  # step 2: I at the masters, and −K_ss⁻¹ K_sm at the slaves
    span = Span(*uncoupled(K, M, T, min(rank, len(masters))))  # step 3: TᵀK T x = λ TᵀM T x
    return GuyanModel(K, M, rank, held, span)


class Span(NamedTuple):
    """The span of a basis T, given by the modes of its reduced model on all DOFs.

    `shapes` has a column for each, lowest first, with its modal `stiffness` and `mass`. Those
    without mass come last.
    """

    shapes: Array
    stiffness: Array
    mass: Array

    @property
    def eigenvalues(self) -> Array:
        """The eigenvalues of the shapes that have mass."""
        return self.stiffness[self.mass > 0] / self.mass[self.mass > 0]

    @property
    def modes(self) -> Array:
        """The shapes that have mass, mass-normalised."""
        count = np.count_nonzero(self.mass > 0)
        return self.shapes[:, :count] / np.sqrt(self.mass[:count])


class GuyanModel:
    """The full K and M, their factorisation with the masters `held`, and Guyan's `span`.

    `rank` is that of M, and the first `rigid` shapes of the span are rigid-body modes.
    """

    def __init__(self, K: Sparse, M: Sparse, rank: int, held: FixedInterface, span: Span) -> None:
        self.K, self.M, self.rank, self.held, self.masters = K, M, rank, held, held.interface
        shapes, stiffness, mass = span
        # Masters that only just hold a free structure give rigid modes alone, which is no fault.
        possible_modes = len(span.eigenvalues) if (self.round_off(span) > 0.01).all() else rank
        stiffness = reviewed(K, shapes, stiffness, mass, possible_modes)[0]
        # Round-off has either sign, so any mode that lies below a rigid one is rigid too.
        self.rigid = int(np.flatnonzero(stiffness <= 0).max(initial=-1)) + 1
        stiffness[: self.rigid] = np.minimum(stiffness[: self.rigid], 0)
        self.span = Span(shapes, stiffness, mass)
        self._flexibility_root = shapes[:, self.rigid :] / np.sqrt(stiffness[self.rigid :])

    @property
    def nearly_rigid(self) -> int:
        """The number of modes below a wide gap near zero.

        If K was stored with few digits, its rigid-body modes have small positive eigenvalues.
        """
        values, tiny = self.span.eigenvalues, self.round_off(self.span) > 4 * EPS / ROUNDED
        gaps = np.flatnonzero(tiny[:-1] & (values[1:] > CLEAR * values[:-1]))
        return max(self.rigid, int(gaps.max(initial=-1)) + 1)

    def static_response(self, forces: Array) -> Array:
        """Return K⁻¹·forces, as the motion with the masters held plus that of Guyan's model."""
        root, motion = self._flexibility_root, self.held.solve(forces)
        motion += root @ (root.T @ forces)
        return motion

    def rayleigh_ritz(self, X: Array) -> Span:
        """Return the modes of the full model within the span of the columns of X."""
        return Span(*uncoupled(self.K, self.M, X, min(self.rank, X.shape[1])))

    def with_rigid_modes(self, span: Span) -> Span:
        """Give the rigid-body modes of another span the eigenvalues that they have in Guyan's."""
        span.stiffness[: self.rigid] = self.span.stiffness[: self.rigid]
        return span

    def round_off(self, span: Span) -> Array:
        """Return the relative change in each frequency that round-off in the full K can cause."""
        terms = (self.K.diagonal() @ span.shapes**2)[span.mass > 0]
        return 4 * EPS * terms / np.maximum(span.stiffness[span.mass > 0], EPS * terms + 1e-300)
