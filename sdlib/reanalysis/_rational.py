"""The paper's search for the roots of f(λ), by rational fits or by bisection.

A "point" is three rows, λ, f and f′, with a column for each interval being worked on. The paper
leaves two things open: we stay `_OFFSET` away from each pole, and halve where a fit lands outside.
"""

import numpy as np

from .._core.validation import Array
from ._determinant import Determinant

_OFFSET = 1e-10
_SMALL, _SETTLED, _MOST_STEPS = 1e-10, 1e-9, 30  # the paper's limits on |f|, eq. 39, and steps


def graded(divisions: int) -> Array:
    """Return the cuts from 0 to 1. Towards each end the parts halve, and the last two are equal."""
    half = np.append(0, 0.5 ** np.arange(divisions // 2, 0, -1))
    return np.append(half, 1 - half[-2::-1])


def one_root(left: Array, right: Array) -> Array:
    """Return d of g = (λ − d)/(aλ² + bλ + c) with f's values and slopes at both ends (eq. 25).

    This solves eqs. 27 to 30, which say that (λ − d)/f has the values and slopes of a parabola.
    """
    width, rise = right[0] - left[0], 1 / left[1] - 1 / right[1]
    at_left, at_right = width * left[2] / left[1] ** 2, width * right[2] / right[1] ** 2
    return left[0] + width * (rise - at_right) / (2 * rise - at_left - at_right)


def turning_point(left: Array, middle: Array, right: Array) -> Array:
    """Return where g = (λ²/2 − dλ + e)/(aλ² + bλ + c) is level (eqs. 31 to 38)."""
    width, one = right[0] - left[0], np.ones_like(left[0])
    values, slopes = [], []
    for point in left, middle, right:  # measured from the left end, in widths
        t, f, df = (point[0] - left[0]) / width, point[1] / middle[1], width * point[2] / middle[1]
        values.append([t**2 * f, t * f, f, t, -one, t**2 / 2])
        slopes.append([2 * t * f + t**2 * df, f + t * df, df, one, 0 * one, t])
    rows = np.array([*values, slopes[0], slopes[2]]).transpose(2, 0, 1)
    rows /= abs(rows).max(axis=2, keepdims=True)
    rows[~(abs(np.linalg.det(rows[..., :5])) > 0)] = np.eye(5, 6)
    a, b, c, d, e = np.linalg.solve(rows[..., :5], rows[..., 5:])[..., 0].T
    p, q, r = a * d + b / 2, c - 2 * a * e, -(b * e + c * d)
    larger = -(q + np.copysign(np.sqrt(q**2 - 4 * p * r), q)) / 2
    return left[0] + width * np.where(abs(r / larger - 0.5) < 0.5, r / larger, larger / p)


def search(f: Determinant, ends: Array, count: int, divisions: int, fit: bool) -> Array:
    """Return the lowest `count` roots that the scan sees between `ends`, or fewer."""
    starts, stops = ends[:-1] * (1 + _OFFSET), ends[1:] * (1 - _OFFSET)
    # A rigid-body mode may put a pole at exactly zero, which no relative offset avoids.
    starts = np.where(np.isin(starts, f.poles), _OFFSET * stops, starts)
    starts, stops = starts[starts < stops], stops[starts < stops]
    cuts = starts[:, None] + (stops - starts)[:, None] * graded(divisions)
    points = f(cuts.ravel()).reshape(3, *cuts.shape)
    left, right = points[..., :-1].reshape(3, -1), points[..., 1:].reshape(3, -1)
    single = (left[1] < 0) != (right[1] < 0)
    # Two roots hide in a part where f keeps its sign, but heads for zero and turns back.
    dips = ~single & (left[1] * left[2] < 0) & (right[1] * right[2] > 0)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        pairs = _parted(f, left[:, dips], right[:, dips], fit)
        brackets = np.concatenate([[left[:, single], right[:, single]], *pairs], axis=2)
        left, right = brackets[..., brackets[0, 0].argsort()[:count]]
        return _refined(f, left, right, fit)


def _parted(f: Determinant, left: Array, right: Array, fit: bool) -> list[list[Array]]:
    """Seek the bottom of each dip, and return two brackets for each that passes through zero."""
    brackets, guess, before = [], (left[0] + right[0]) / 2, left[0]
    for _ in range(_MOST_STEPS):
        if not guess.size:
            break
        middle = f(guess)
        crossed = (middle[1] < 0) != (left[1] < 0)
        brackets += [
            [left[:, crossed], middle[:, crossed]],
            [middle[:, crossed], right[:, crossed]],
        ]
        fitted = turning_point(left, middle, right) if fit else np.nan * guess
        falling = middle[1] * middle[2] < 0
        left, right = np.where(falling, middle, left), np.where(falling, right, middle)
        # Where it is level, a further fit is only rounding.
        level = abs(middle[2]) * guess <= _SETTLED * abs(middle[1])
        busy = ~crossed & ~level & (abs(guess - before) > _SETTLED * guess)
        before, guess = guess[busy], _within(fitted, left[0], right[0])[busy]
        left, right = left[:, busy], right[:, busy]
    return brackets


def _refined(f: Determinant, left: Array, right: Array, fit: bool) -> Array:
    roots, which = np.full(left.shape[1], np.inf), np.arange(left.shape[1])
    for _ in range(_MOST_STEPS):
        if not which.size:
            break
        guess = _within(one_root(left, right), left[0], right[0]) if fit else (left + right)[0] / 2
        new = f(guess, slope=fit)
        busy = (abs(new[1]) > _SMALL) & (abs(guess - roots[which]) > _SETTLED * guess)
        roots[which] = guess
        same = (new[1] < 0) == (left[1] < 0)
        left, right = np.where(same, new, left)[:, busy], np.where(same, right, new)[:, busy]
        which = which[busy]
    return roots


def _within(guess: Array, low: Array, high: Array) -> Array:
    inside = (guess >= low * (1 - 1e-14)) & (guess <= high * (1 + 1e-14))
    return np.where(inside, guess, (low + high) / 2)
