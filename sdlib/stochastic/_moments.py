"""The mean and the covariance of any result, by perturbation or by sampling."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..dynamics._checks import Array, one_of
from ..dynamics._errors import InputError, warn
from ..dynamics._table import ShownAsTable, Table
from ._covariance import MOST_ROWS
from ._sampling import MonteCarlo, Progress, QuasiRandom
from ._secular import Filtered
from ._stack import FIRST, Draws, Stack
from ._structure import RandomStructure

Method: TypeAlias = Filtered | MonteCarlo | None

_WIDE = 0.2  # the paper's own limit on the coefficient of variation
_AT_ONCE = 2e6  # numbers that the parts of one stack may need
_KEPT = 3e7  # numbers that may be held for a covariance


@dataclass(frozen=True, eq=False, repr=False)
class Moments(ShownAsTable):
    """Arrays of steps × outputs, or of outputs alone where there is no time.

    nominal: the result with every variable at its mean, which is not the mean result.
    mean_error, std_error: the standard errors of sampling; None for perturbation.
    """

    mean: Array
    variance: Array
    nominal: Array
    mean_error: Array | None
    std_error: Array | None
    _spread: Array | None = field(default=None)  # the covariance is Σ of its rows' outer products
    _title: str = ""
    _labels: tuple[str, Any] = ("", ())

    @property
    def std(self) -> Array:
        """The standard deviation."""
        return np.sqrt(self.variance)

    @cached_property
    def covariance(self) -> Array:
        """Between the outputs at each step: steps × outputs × outputs."""
        if self._spread is None or self.mean.size * self.mean.shape[-1] > _KEPT:
            raise InputError(
                f"The covariance of {self.mean.shape[-1]} outputs is too large to hold. Ask for "
                "only those that you want to compare, or for fewer samples."
            )
        rows = np.moveaxis(self._spread, 0, -2)
        return rows.swapaxes(-1, -2) @ rows

    def _rows(self, key: Any, title: str) -> "Moments":
        arrays = {name: getattr(self, name) for name in ("mean_error", "std_error")}
        cut: dict[str, Any] = {name: None if a is None else a[key] for name, a in arrays.items()}
        cut |= {name: getattr(self, name)[key] for name in ("mean", "variance", "nominal")}
        spread = None if self._spread is None else self._spread[:, key]
        return replace(self, **cut, _spread=spread, _title=title)

    def _table(self) -> Table:
        name, labels = self._labels
        values = {"nominal": self.nominal, "mean": self.mean, "std": self.std}
        if self.mean_error is not None and self.std_error is not None:
            values |= {"error of mean": self.mean_error, "error of std": self.std_error}
        note = ""
        if self.mean.ndim == 2:
            values = {key: abs(value).max(axis=0) for key, value in values.items()}
            note = f"Each is the largest size over {len(self.mean)} steps. "
        shown = np.sort(np.argsort(-values["std"], kind="stable")[:MOST_ROWS])
        if len(shown) < len(labels):
            note += f"These {len(shown)} of {len(labels)} scatter most."
        columns = {name: labels[shown]} | {key: value[shown] for key, value in values.items()}
        return Table(self._title, columns, note=note.strip(), digits=4)


class Task(NamedTuple):
    """A result as a function of the variables, and how many numbers each part of a stack needs."""

    evaluate: Callable[[Stack], Stack]
    footprint: int
    labels: tuple[str, Array]
    title: str
    leading: Callable[[], Array] | None = None  # directions among the terms that matter most


def checked_method(method: Any, in_time: bool) -> Method:
    """Return the method as an object. None is plain perturbation."""
    if isinstance(method, Filtered) and not in_time:
        raise InputError("A static answer has no secular terms to filter. Leave method out.")
    if isinstance(method, Filtered | MonteCarlo):
        return method
    named = {"perturbation": None, "monte-carlo": MonteCarlo(), "quasi-random": QuasiRandom()}
    one_of("method, if not a MonteCarlo, QuasiRandom or Filtered,", method, named)
    return named[method]


def moments(structure: RandomStructure, task: Task, method: Method) -> Moments:
    """Return the moments of a task's result."""
    at_once = int(_AT_ONCE // task.footprint)
    if isinstance(method, MonteCarlo):
        return _sampled(structure, task, method, max(at_once, 1))
    if structure._variation > _WIDE * (1 + 1e-9):
        warn(
            f"The variation reaches {structure._variation:.0%}, and perturbation is not to be "
            f'trusted above {_WIDE:.0%}. Check it with method="quasi-random".'
        )
    return _perturbed(structure, task, max(at_once, 8))


def _perturbed(structure: RandomStructure, task: Task, at_once: int) -> Moments:
    """Each term adds its own part to the mean and to the covariance (eqs. 42 to 44)."""
    shift: Any = 0.0
    variance: Any = 0.0
    kept = []
    for start in range(0, max(structure.terms, 1), at_once):
        parts = task.evaluate(structure._series(structure._root[:, start : start + at_once])).parts
        shift, variance = shift + parts[1], variance + (parts[FIRST] ** 2).sum(axis=0)
        if structure.terms * shift.size <= _KEPT:
            kept.append(parts[FIRST])
    nominal, spread = parts[0].copy(), np.concatenate(kept) if kept else None
    title = f"{task.title}, by perturbation"
    return Moments(nominal + shift, variance, nominal, None, None, spread, title, task.labels)


def _sampled(structure: RandomStructure, task: Task, method: MonteCarlo, at_once: int) -> Moments:
    leading = task.leading() if task.leading and isinstance(method, QuasiRandom) else None
    variables, count = method._variables(structure, leading), method.samples
    nominal = task.evaluate(structure._mean()).parts[0]
    spread = np.empty((count, *nominal.shape)) if count * nominal.size <= _KEPT else None
    # Sums over independent sets, of a set's mean deviation a and mean squared deviation b.
    a, b, aa, ab, bb = sums = np.zeros((5, *nominal.shape))
    together, progress = method._together, Progress(count, method.progress)
    step = at_once if together == 1 else together
    for start in range(0, count, step):
        chunk = variables[start : start + step]
        pieces = np.array_split(chunk, -(-len(chunk) // at_once))
        first = np.concatenate([task.evaluate(Draws(piece)).parts for piece in pieces]) - nominal
        if spread is not None:
            spread[start : start + step] = first
        second = first**2
        if together > 1:
            first, second = first.mean(axis=0)[None], second.mean(axis=0)[None]
        a += first.sum(axis=0)
        b += second.sum(axis=0)
        for total, x, y in (aa, first, first), (ab, first, second), (bb, second, second):
            total += np.einsum("i...,i...->...", x, y)
        progress.show(start + len(chunk))
    sets = count // together
    sums /= sets
    mean_error, raw = np.sqrt((aa - a**2).clip(0) / (sets - 1)), (b - a**2).clip(0)
    variance = raw + mean_error**2  # which is Bessel's correction, if the sets are single samples
    scatter = (bb - 4 * a * ab + 4 * a**2 * aa - (b - 2 * a**2) ** 2).clip(0) / (sets - 1)
    std_error = np.sqrt(scatter / np.where(variance, 4 * variance, np.inf))
    if spread is not None:
        spread -= a
        spread *= np.sqrt(variance / np.where(raw, count * raw, np.inf))
    title = f"{task.title}, from {count} {'quasi-random ' * (together > 1)}samples"
    return Moments(
        nominal + a, variance, nominal, mean_error, std_error, spread, title, task.labels
    )
