"""Covariance matrices: the exponential one, the check of any, and their uncorrelated terms."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from .._core.errors import InputError
from .._core.progress import Progress
from .._core.tables import ShownAsTable, Table
from .._core.validation import EPS, Array, real_array, symmetric_matrix, whole_number
from .._linalg.factorization import ROUNDED
from ..dynamics import dense

MOST_ROWS = 12  # of a table that a result shows
MOST_VARIABLES = 5000  # of a dense covariance, whose terms then take half a minute
MOST_TERMS = 500  # that are found without one


def exponential_covariance(points: Any, deviation: Any, correlation_length: float) -> Array:
    """Return σᵣσₛ·exp(−distance ÷ correlation_length) between `points`: numbers, or rows (x, y …).

    `deviation` is the standard deviation: one number, or one for each point. A length of 0 makes
    the points independent, and `np.inf` makes them vary together.

    >>> exponential_covariance([0, 1], 2, 1 / np.log(2)).round(12)
    array([[4., 2.],
           [2., 4.]])
    """
    places, sizes = real_array("points", points), not_negative("deviation", deviation)
    if places.ndim not in (1, 2) or not places.size or sizes.shape not in ((), places.shape[:1]):
        raise InputError(
            "Give a number or a row of coordinates for each point, and one deviation for all or "
            f"one for each. The shapes are {places.shape} and {sizes.shape}."
        )
    check_length(correlation_length)
    require_few(len(places))
    sizes, places = np.broadcast_to(sizes, len(places)), places.reshape(len(places), -1)
    if correlation_length == 0:
        return np.diag(sizes**2)
    return np.outer(sizes, sizes) * _correlation(places, places, correlation_length)


def leading_root(points: Array, deviations: Array, length: float, terms: int) -> Array:
    """Return a root of the exponential covariance's largest `terms`, without forming that.

    This is Nyström's method: the field is taken to be its best guess from its values at some of
    the points. That leaves a little variance out, and never adds any.
    """
    live = np.flatnonzero(deviations)
    count = min(max(1000, 8 * terms), len(live))
    known = points[np.random.default_rng(0).choice(live, count, replace=False)]
    variances, shapes, _ = _eigenpairs(_correlation(known, known, length))
    whiten = shapes / np.sqrt(variances)
    blocks = [slice(start, start + 1000) for start in range(0, len(points), 1000)]

    def rows(block: slice) -> Array:
        return deviations[block, None] * _correlation(points[block], known, length)

    with Progress(2 * len(blocks), "parts of the field") as bar:
        gram, root = np.zeros((count, count)), []
        for part in map(rows, bar.each(blocks)):
            gram += part.T @ part
        weights = whiten @ _eigenpairs(whiten.T @ gram @ whiten)[1][:, :terms]
        for block in blocks:
            root.append(rows(block) @ weights)
            bar.show(len(blocks) + len(root))
    return _signed(np.vstack(root))


def _correlation(points: Array, others: Array, length: float) -> Array:
    squares = sum((x[:, None] - y) ** 2 for x, y in zip(points.T, others.T, strict=True))
    return np.exp(-np.sqrt(squares) / length)


def check_length(length: Any) -> None:
    """Refuse what is no correlation length."""
    if not isinstance(length, int | float | np.number) or not length >= 0:
        raise InputError(f"correlation_length is a distance from 0 up, not {length!r}.")


def require_few(count: int) -> None:
    """Refuse a dense covariance of too many variables."""
    if count > MOST_VARIABLES:
        raise InputError(
            f"The covariance of {count:,} variables is a dense matrix, which is refused above "
            f"{MOST_VARIABLES:,}. A RandomField with a correlation_length above 0 and terms=50, "
            "say, keeps its largest terms without one. Or let fewer elements vary."
        )


def dense_covariance(covariance: Any) -> Array:
    """Return a copy as an array, unless it is too large."""
    if sparse.issparse(covariance) or isinstance(covariance, np.ndarray):
        require_few(max(covariance.shape, default=1))
    values = np.atleast_2d(real_array("covariance", dense(covariance)))
    require_few(len(values))
    return values


@dataclass(frozen=True, eq=False, repr=False)
class Decorrelation(ShownAsTable):
    """Uncorrelated terms (eq. 37). The variables deviate by Σ shapes[:, v]·cᵛ.

    variances: of each cᵛ, largest first. shapes: variables × terms, orthonormal.
    share: how much of the summed variance of all variables these terms keep.
    """

    variances: Array
    shapes: Array
    share: float

    def _table(self) -> Table:
        running = np.cumsum(self.variances)[:MOST_ROWS] * self.share / (self.variances.sum() or 1)
        columns = {
            "term": range(1, len(running) + 1),
            "variance": self.variances[:MOST_ROWS],
            "share so far": running,
        }
        note = f"{len(self.variances)} terms keep {self.share:.1%} of the variance."
        return Table(f"Terms of {len(self.shapes)} variables", columns, note=note, digits=4)


def decorrelate(
    covariance: Any, *, terms: int | None = None, share: float | None = None
) -> Decorrelation:
    """Return the largest `terms`, or the fewest that keep a `share` of the variance; else all.

    It compares the variances as they are given, so the variables should be in one unit.

    >>> decorrelate([[2, 1], [1, 2]], terms=1).share
    0.75
    """
    values, root = checked_covariance(covariance)
    return largest_terms(values.trace(), root, terms, share)


def largest_terms(
    total: float, root: Array, terms: int | None, share: float | None
) -> Decorrelation:
    """Choose among the terms that `root` still has. Shares are of the `total` variance."""
    if terms is not None and share is not None:
        raise InputError("Give terms or share, and not both.")
    if share is not None and (real_array("share", share).ndim or not 0 < share <= 1):
        raise InputError(f"share is a part of the variance, above 0 and at most 1, not {share!r}.")
    variances, turn, _ = _eigenpairs(root.T @ root)
    running = np.cumsum(variances) / total
    count = len(variances) if terms is None else min(whole_number("terms", terms), len(variances))
    if share is not None and count:
        count = min(int(running.searchsorted(share - 1e-12)) + 1, count)
    kept = round(float(running[count - 1]), 13) if count else 1.0
    shapes = root @ turn[:, :count] / np.sqrt(variances[:count])
    return Decorrelation(variances[:count], _signed(shapes), kept)


def checked_covariance(covariance: Any) -> tuple[Array, Array]:
    """Return a copy, and a root R with covariance = R Rᵀ that no choice of units can spoil."""
    values = symmetric_matrix("covariance", dense_covariance(covariance)).toarray()
    sizes = np.sqrt(abs(values.diagonal()))
    live = sizes > 0
    correlation = values[np.ix_(live, live)] / np.outer(sizes[live], sizes[live])
    variances, shapes, least = _eigenpairs(correlation)
    if values[~live].any() or least < -ROUNDED * len(values) ** 0.5:
        raise InputError(
            "covariance is not positive semi-definite: some sum of the variables would have a "
            "negative variance. Look for a negative diagonal, a correlation beyond ±1, or "
            "correlations that contradict one another."
        )
    root = np.zeros((len(values), len(variances)))
    root[live] = sizes[live, None] * _signed(shapes) * np.sqrt(variances)
    return values, root


def not_negative(name: str, value: Any) -> Array:
    """Return `value`, which is a measure of scatter."""
    values = real_array(name, value)
    if (values < 0).any():
        raise InputError(f"{name} is negative. It measures scatter, so use 0 or more.")
    return values


def _eigenpairs(matrix: Array) -> tuple[Array, Array, float]:
    """Return those above rounding, largest first, and the least eigenvalue if it is negative."""
    values, vectors = np.linalg.eigh(matrix)
    kept = np.flatnonzero(values > 4 * len(values) * EPS * values.max(initial=0.0))[::-1]
    return values[kept], vectors[:, kept], values.min(initial=0.0)


def _signed(vectors: Array) -> Array:
    """Give the columns signs that every machine agrees on."""
    return vectors * np.copysign(1.0, np.sqrt(1.0 + np.arange(len(vectors))) @ vectors)
