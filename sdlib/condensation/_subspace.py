"""IRS, its iteration and its error, all worked on the modes of the reduced model.

An IRS step turns the span of T into that of K⁻¹M T. So the modes in that span are carried from step
to step, and only the last are rewritten in the masters' coordinates. That needs no inverse of a
reduced mass, which massless DOFs make singular.
"""

from typing import NamedTuple

import numpy as np
from scipy import linalg

from .._core.validation import EPS, Array, Sparse, dof_weights
from .._linalg.factorization import CLEAR, ROUNDED
from .._linalg.fixed_interface import FixedInterface
from .._linalg.uncoupling import uncoupled
from ..dynamics import reviewed

_PROBES, _PROBE_STEPS = 4, 8


class Span(NamedTuple):
    """Uncoupled shapes, lowest first. Those of zero mass come last."""

    shapes: Array
    stiffness: Array
    mass: Array

    @property
    def eigenvalues(self) -> Array:
        return self.stiffness[self.mass > 0] / self.mass[self.mass > 0]

    @property
    def modes(self) -> Array:
        """The shapes that have mass, scaled to a unit mass."""
        return self.shapes[:, self.mass > 0] / np.sqrt(self.mass[self.mass > 0])


class Subspace:
    """What the steps share. `rank` is that of M, and `guyan` is where they start."""

    def __init__(self, K: Sparse, M: Sparse, rank: int, held: FixedInterface) -> None:
        self._K, self._M, self._rank, self._held = K, M, rank, held
        shapes, stiffness, mass = first = self._span(held.constraint_modes())
        # Masters that only just hold a free structure give rigid modes alone, which is no fault.
        finite = len(first.eigenvalues) if (self.blur(first) > 0.01).all() else rank
        stiffness = reviewed(K, shapes, stiffness, mass, finite)[0]
        # Round-off has either sign, so any mode that lies below a rigid one is rigid too.
        self.rigid = int(np.flatnonzero(stiffness <= 0).max(initial=-1)) + 1
        stiffness[: self.rigid] = np.minimum(stiffness[: self.rigid], 0)
        self.guyan = Span(shapes, stiffness, mass)
        self._static = shapes[:, self.rigid :] / np.sqrt(stiffness[self.rigid :])

    @property
    def nearly_rigid(self) -> int:
        """The modes below a wide gap near zero. A K of few digits leaves rigid ones positive."""
        values, tiny = self.guyan.eigenvalues, self.blur(self.guyan) > 4 * EPS / ROUNDED
        gaps = np.flatnonzero(tiny[:-1] & (values[1:] > CLEAR * values[:-1]))
        return max(self.rigid, int(gaps.max(initial=-1)) + 1)

    def corrections(self, span: Span) -> tuple[Array, Array]:
        """Return K⁻¹r for each elastic mode's residual r, and rᵀK⁻¹r / 2λ, near the error of ω."""
        X, values = span.modes[:, self.rigid :], span.eigenvalues[self.rigid :]
        residuals = self._K @ X - self._M @ X * values
        steps = self._solve(residuals)
        errors = np.einsum("ij,ij->j", residuals, steps) / (2 * values)
        return steps, errors - (2 * self.blur(span)[self.rigid :]) ** 2

    def improved(self, span: Span, corrections: Array) -> Span:
        """Return the span after an IRS step, x − K⁻¹r = λ K⁻¹M x for each elastic mode."""
        X = span.modes
        X[:, self.rigid :] -= corrections
        return self._span(X) if corrections.size else span

    def widened(self, shapes: Array) -> Span:
        """Return the span of Guyan's shapes together with further `shapes`."""
        span = self._span(np.hstack([self.guyan.shapes, shapes]))
        span.stiffness[: self.rigid] = self.guyan.stiffness[: self.rigid]
        return span

    def seen_by_masters(self, span: Span, least: float) -> Span:
        """Return a span with one shape for each master, which their values can describe.

        It is `span` itself, unless some shapes are missing, or show less than `least` of themselves
        at the masters. Static shapes then stand in for those.
        """
        masters = self._held.interface
        scale = linalg.norm(self.guyan.shapes[masters], axis=1, keepdims=True)
        seen = np.linalg.solve(self.guyan.shapes[masters] / scale, span.shapes[masters] / scale)
        kept, Q, inverse = [], np.zeros((len(masters), 0)), np.zeros((0, 0))
        for j, column in enumerate(seen.T):  # Gram–Schmidt, with the inverse of its triangle
            known = Q.T @ column
            new, growth = column - Q @ known, np.append(-inverse @ known, 1.0)
            new -= Q @ (Q.T @ new)
            if (size := linalg.norm(new)) > least * linalg.norm(growth):
                kept.append(j)
                Q = np.column_stack([Q, new / size])
                inverse = np.column_stack([np.pad(inverse, [(0, 1), (0, 0)]), growth / size])
        if len(kept) < len(masters):
            rest = np.linalg.qr(Q, mode="complete")[0][:, len(kept) :]
            span = self._span(np.hstack([span.shapes[:, kept], self.guyan.shapes @ rest]))
        span.stiffness[: self.rigid] = self.guyan.stiffness[: self.rigid]
        return span

    def errors(self, span: Span, better: Span) -> Array:
        """Return how far each frequency falls in a wider span, which the truth is still below.

        That span adds each mode's correction, and a few probes for modes that the masters miss
        altogether and that therefore leave no residual.
        """
        steps, rough = self.corrections(span)
        parts = [span.shapes, steps, self._probes(span.modes)]
        X = np.hstack(parts + [better.shapes] * (better is not span))
        ours, lower = span.eigenvalues, self._span(X[:, X.any(axis=0)]).eigenvalues
        errors, elastic = np.zeros(len(ours)), slice(self.rigid, min(len(ours), len(lower)))
        errors[elastic] = np.sqrt(abs(ours[elastic] / lower[elastic])) - 1
        # A fall no larger than rounding means nothing, but the residual still does.
        return np.where(errors > self.blur(span), errors, np.pad(rough.clip(0), (self.rigid, 0)))

    def static_errors(self, span: Span) -> Array:
        """Return the share of each master's static flexibility that `span` lacks."""
        masters, rigid = self._held.interface, self.nearly_rigid
        weights = dof_weights(self._K)[masters, None]
        # A force on a free structure needs reactions, and the masters share them by stiffness.
        rigid_motions = np.linalg.qr(weights * self.guyan.shapes[masters, :rigid])[0]
        balance = np.eye(len(masters)) - rigid_motions @ rigid_motions.T
        exact, ours = (
            (balance @ (weights * each.shapes[masters, rigid:])) ** 2 @ (1 / each.stiffness[rigid:])
            for each in (self.guyan, span)
        )
        deflects = balance.diagonal() > 1e-10  # otherwise the reactions take the whole force
        return 1 - np.divide(ours, exact, out=np.ones(len(masters)), where=deflects).clip(max=1)

    def blur(self, span: Span) -> Array:
        """Return how far rounding the full K can move each frequency, relative."""
        terms = (self._K.diagonal() @ span.shapes**2)[span.mass > 0]
        return 4 * EPS * terms / np.maximum(span.stiffness[span.mass > 0], EPS * terms + 1e-300)

    def _probes(self, modes: Array) -> Array:
        """Return a Krylov basis from random shapes, for the lowest modes outside `modes`."""
        M, weights = self._M, dof_weights(self._M)[:, None]
        X = np.random.default_rng(0).standard_normal((len(modes), _PROBES)) / weights
        Q = X[:, :0]
        for _ in range(_PROBE_STEPS):
            X = weights * self._solve(M @ (X - modes @ (modes.T @ (M @ X))))
            X = np.linalg.qr(X - Q @ (Q.T @ X))[0]
            Q, X = np.hstack([Q, X]), X / weights
        return Q / weights

    def _solve(self, forces: Array) -> Array:
        """Return K⁻¹·forces, as the motion with the masters held plus that of Guyan's model."""
        return self._held.solve(forces) + self._static @ (self._static.T @ forces)

    def _span(self, X: Array) -> Span:
        return Span(*uncoupled(self._K, self._M, X, min(self._rank, X.shape[1])))
