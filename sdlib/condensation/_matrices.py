"""From a span of shapes to T and the reduced matrices, in the masters' own coordinates."""

import numpy as np

from .._core.validation import EPS, Array, Sparse
from ._subspace import Span, Subspace

_NOTHING = 1e-24  # of a diagonal entry's natural size: only the square of rounding is so small


def written_in_masters(
    K: Sparse, M: Sparse, masters: Array, space: Subspace, span: Span, wanted: int
) -> tuple[Span, Array, Array, Array]:
    """Return the span that could be written, with its T, K and M.

    A shape that barely moves the masters makes T huge, and the low modes then drown in the
    rounding of the small matrices. Such shapes are given up until the `wanted` modes are safe.
    """
    for least in 1e-4, 1e-3, 1e-2, 1e-1:
        seen = space.seen_by_masters(span, least)
        T, stiffness, mass = reduced_matrices(K, M, masters, seen)
        safe = _rounding(stiffness, mass, masters, seen) <= 1e-6 + space.blur(seen)
        if safe[:wanted].all():
            break
    return seen, T, stiffness, mass


def reduced_matrices(
    K: Sparse, M: Sparse, masters: Array, span: Span
) -> tuple[Array, Array, Array]:
    """Return T, TᵀK T and TᵀM T for a span that has one shape for each master."""
    rows = span.shapes[masters]
    scale = abs(rows).max(axis=1)
    inverse = np.linalg.inv(rows / scale[:, None]) / scale
    T = span.shapes @ inverse
    T[masters] = np.eye(len(masters))
    # K comes from the modes: in TᵀK T, large entries would cancel and blur the rigid motions.
    stiffness, mass = inverse.T * span.stiffness @ inverse, T.T @ (M @ T)
    # A row of pure rounding would pass for a very soft or a very light DOF with other solvers.
    k, m = abs(stiffness.diagonal()), mass.diagonal()
    stiff = k > _NOTHING * K.diagonal()[masters]
    slowest = (m[stiff] / k[stiff]).max(initial=0)
    heavy = (m > _NOTHING * slowest * k) | (M.diagonal()[masters] > 0)
    stiffness, mass = stiffness * np.outer(stiff, stiff), mass * np.outer(heavy, heavy)
    return T, (stiffness + stiffness.T) / 2, (mass + mass.T) / 2


def _rounding(K: Array, M: Array, masters: Array, span: Span) -> Array:
    """Return how far rounding the reduced K and M can move each frequency, relative."""
    values, terms = span.eigenvalues, abs(span.modes[masters])
    strain, kinetic = ((terms * (abs(A) @ terms)).sum(axis=0) for A in (K, M))
    return EPS / 2 * (strain / np.where(values > 0, values, np.inf) + kinetic)
