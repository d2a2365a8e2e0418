"""From a span of shapes to the transformation T and the reduced matrices, in the masters' DOFs."""

import numpy as np
from scipy import linalg

from .._core.validation import EPS, Array
from ._guyan import GuyanModel, Span

_NEGLIGIBLE = 1e-24  # of a diagonal entry's natural size: only squared round-off is so small


def reduced_matrices(model: GuyanModel, span: Span) -> tuple[Array, Array, Array]:
    """Return T, TᵀK T and TᵀM T for a span that has one shape for each master.

    T is the basis of that span whose rows at the masters form the identity matrix.
    """
    K, M, masters = model.K, model.M, model.masters
    at_masters = span.shapes[masters]
    scale = abs(at_masters).max(axis=1)
    inverse = np.linalg.inv(at_masters / scale[:, None]) / scale
    T = span.shapes @ inverse
    T[masters] = np.eye(len(masters))
    # K comes from the modes. In TᵀK T large entries would cancel, and spoil the rigid-body modes.
    stiffness, mass = inverse.T * span.stiffness @ inverse, T.T @ (M @ T)

    # A row of pure round-off is set to zero, or a solver would take it for a soft or a light DOF.
    k, m = abs(stiffness.diagonal()), mass.diagonal()
    is_stiff = k > _NEGLIGIBLE * K.diagonal()[masters]
    largest_ratio = (m[is_stiff] / k[is_stiff]).max(initial=0)
    has_mass = (m > _NEGLIGIBLE * largest_ratio * k) | (M.diagonal()[masters] > 0)
    stiffness, mass = stiffness * np.outer(is_stiff, is_stiff), mass * np.outer(has_mass, has_mass)
    return T, (stiffness + stiffness.T) / 2, (mass + mass.T) / 2


def well_conditioned_reduction(
    model: GuyanModel, span: Span, wanted: int
) -> tuple[Span, Array, Array, Array]:
    """Return as much of `span` as the masters can describe, with its T, K and M.

    A shape that barely moves the masters makes T huge, and the low modes are then lost in the
    round-off of the reduced matrices. Such shapes are given up until the `wanted` modes are safe.
    """
    for threshold in 1e-4, 1e-3, 1e-2, 1e-1:
        observable = model.with_rigid_modes(_observable_span(model, span, threshold))
        T, stiffness, mass = reduced_matrices(model, observable)
        round_off = _reduced_round_off(stiffness, mass, model.masters, observable)
        if (round_off <= 1e-6 + model.round_off(observable))[:wanted].all():
            break
    return observable, T, stiffness, mass


def _observable_span(model: GuyanModel, span: Span, threshold: float) -> Span:
    """Return a span with one shape for each master, which the masters can tell apart.

    It is `span` itself, unless some shapes are missing, or less than `threshold` of one shows at
    the masters. Guyan's static shapes then take the place of those.
    """
    masters, static = model.masters, model.span.shapes
    scale = linalg.norm(static[masters], axis=1, keepdims=True)
    coordinates = np.linalg.solve(static[masters] / scale, span.shapes[masters] / scale)
    # This is Gram–Schmidt, coordinates = QR, which skips any column that would make R⁻¹ too large.
    kept, Q, R_inverse = [], np.zeros((len(masters), 0)), np.zeros((0, 0))
    for j, column in enumerate(coordinates.T):
        overlaps = Q.T @ column
        new, combination = column - Q @ overlaps, np.append(-R_inverse @ overlaps, 1.0)
        new -= Q @ (Q.T @ new)
        if (length := linalg.norm(new)) > threshold * linalg.norm(combination):
            kept.append(j)
            Q = np.column_stack([Q, new / length])
            R_inverse = np.column_stack([np.pad(R_inverse, [(0, 1), (0, 0)]), combination / length])
    if len(kept) == len(masters):
        return span
    complement = np.linalg.qr(Q, mode="complete")[0][:, len(kept) :]
    return model.rayleigh_ritz(np.hstack([span.shapes[:, kept], static @ complement]))


def _reduced_round_off(K: Array, M: Array, masters: Array, span: Span) -> Array:
    """Return the relative change in each frequency that round-off in the reduced pair can cause."""
    values, motion = span.eigenvalues, abs(span.modes[masters])
    strain, kinetic = ((motion * (abs(A) @ motion)).sum(axis=0) for A in (K, M))
    return EPS / 2 * (strain / np.where(values > 0, values, np.inf) + kinetic)
