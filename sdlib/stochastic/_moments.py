"""The mean and the covariance of any result, by perturbation or by sampling."""

from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import cached_property, partial, reduce
from operator import iadd
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .._core.errors import InputError, warn
from .._core.parallel import check_executor, for_each
from .._core.progress import Progress
from .._core.tables import ShownAsTable, Table
from .._core.validation import Array, one_of
from ._covariance import MOST_ROWS
from ._powers import Powers, PowersOfMany
from ._sampling import MonteCarlo, QuasiRandom, Samples
from ._secular import Filtered
from ._stack import FIRST, Draws, Stack
from ._structure import RandomStructure

Method: TypeAlias = Filtered | MonteCarlo | None

_WIDE = 0.2  # the paper's own limit on the coefficient of variation
_AT_ONCE = 2e6  # numbers that the parts of one stack may need
_AT_MOST = 1e8  # the same for a series, which repeats its nominal part in every stack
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
    _reading: Array | None = None  # turns `_spread` into outputs, if it holds only coordinates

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
        if self._reading is not None:
            rows = np.linalg.qr(rows, mode="r") @ self._reading.T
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
            note = f"Each entry is the largest absolute value in {len(self.mean)} steps. "
        shown = np.sort(np.argsort(-values["std"], kind="stable")[:MOST_ROWS])
        if len(shown) < len(labels):
            note += f"These {len(shown)} of {len(labels)} scatter most."
        columns = {name: labels[shown]} | {key: value[shown] for key, value in values.items()}
        return Table(self._title, columns, note=note.strip(), digits=4)


class Task(NamedTuple):
    """A result as a function of the variables, and how many numbers each part of a stack needs.

    `evaluate` must pickle, to be sent to workers. It may give only some coordinates,
    which `rows` turn into the result.
    """

    evaluate: Callable[[Stack], Stack]
    footprint: int
    labels: tuple[str, Array]
    title: str
    leading: Callable[[], Array] | None = None  # directions among the terms that matter most
    rows: Array | None = None

    def outputs(self, values: Array) -> Array:
        return values if self.rows is None else values @ self.rows.T

    def powers(self, highest: int) -> Powers:
        return Powers(highest) if self.rows is None else PowersOfMany(highest, self.rows)


def checked_method(method: Any, executor: Any, *, in_time: bool) -> Method:
    """Return the method as an object. None is plain perturbation."""
    check_executor(executor)
    if isinstance(method, Filtered) and not in_time:
        raise InputError("A static answer has no secular terms to filter. Leave method out.")
    if not isinstance(method, Filtered | MonteCarlo):
        named = {"perturbation": None, "monte-carlo": MonteCarlo, "quasi-random": QuasiRandom}
        one_of("method, if not a MonteCarlo, QuasiRandom or Filtered,", method, named)
        method = kind() if (kind := named[method]) else None
    if executor is not None and not isinstance(method, MonteCarlo):
        raise InputError(
            'An executor shares out samples, and perturbation has none. Pass method="monte-carlo" '
            'or "quasi-random", or leave executor out.'
        )
    return method


def moments(
    structure: RandomStructure, task: Task, method: Method, executor: Executor | None
) -> Moments:
    """Return the moments of a task's result."""
    if isinstance(method, MonteCarlo):
        return _sampled(structure, task, method, executor)
    if structure._variation > _WIDE * (1 + 1e-9):
        warn(
            f"The variation reaches {structure._variation:.0%}, and perturbation is not to be "
            f'trusted above {_WIDE:.0%}. Check it with method="quasi-random".'
        )
    return _perturbed(structure, task)


def terms_at_once(footprint: int) -> int:
    """Return how many terms one series may hold."""
    return int(max(_AT_ONCE // footprint, min(8, _AT_MOST // footprint), 1))


def _perturbed(structure: RandomStructure, task: Task) -> Moments:
    """Each term adds its own part to the mean and to the covariance (eqs. 42 to 44)."""
    shift: Any = 0.0
    sums: Any = 0.0
    kept, at_once, powers = [], terms_at_once(task.footprint), task.powers(2)
    bar = Progress(structure.terms, "terms")
    with bar if structure.terms > at_once else nullcontext():  # one lot may show a bar of its own
        for lot, b in enumerate(structure._lots(at_once), 1):
            parts = task.evaluate(b).parts
            shift, sums = shift + parts[1], sums + powers.summed(parts[FIRST])
            if structure.terms * shift.size <= _KEPT:
                kept.append(parts[FIRST])
            if lot * at_once < structure.terms:
                bar.show(lot * at_once)
    nominal, spread = task.outputs(parts[0].copy()), np.concatenate(kept) if kept else None
    mean, variance = nominal + task.outputs(shift), powers.read(sums)[1].clip(0)
    title = f"{task.title}, by perturbation"
    return Moments(mean, variance, nominal, None, None, spread, title, task.labels, task.rows)


def _sampled(
    structure: RandomStructure, task: Task, method: MonteCarlo, executor: Executor | None
) -> Moments:
    """The lots don't depend on the executor and are added in order, so neither does any digit."""
    count, together = method.samples, method._together
    at_once, powers = max(int(_AT_ONCE // task.footprint), 1), task.powers(2 if together > 1 else 4)
    # A lot should be worth the sums that it sends back.
    lot = max(at_once, min(16, count // 64) if task.rows is None else min(256, count // 8))
    span = count if together == 1 else together
    lots = [
        slice(start, min(start + lot, first + span))
        for first in range(0, count, span)
        for start in range(first, first + span, lot)
    ]
    with Progress(count, "samples", method.progress) as bar:
        leading = task.leading() if task.leading and together > 1 else None
        samples = Samples(structure, method, leading)
        centre = task.evaluate(structure._mean()).parts[0]
        tally = _Tally(task, powers, task.outputs(centre), method)
        job = partial(_solve_lot, task.evaluate, centre, at_once, powers, tally.spread is not None)

        def take(solved: _Lot) -> None:
            tally.add(solved)
            bar.show(tally.done)

        for_each(job, (samples[which] for which in lots), take, executor)
    return tally.moments()


class _Lot(NamedTuple):
    samples: int
    sums: Array
    deviations: Array | None


def _solve_lot(
    evaluate: Callable[[Stack], Stack],
    centre: Array,
    at_once: int,
    powers: Powers,
    keep: bool,
    variables: Array,
) -> _Lot:
    pieces = np.array_split(variables, -(-len(variables) // at_once))
    deviations = (evaluate(Draws(piece)).parts - centre for piece in pieces)
    if keep or isinstance(powers, PowersOfMany):
        whole = np.concatenate(list(deviations)) if len(pieces) > 1 else next(deviations)
        return _Lot(len(variables), powers.summed(whole), whole if keep else None)
    return _Lot(len(variables), reduce(iadd, map(powers.summed, deviations)), None)


class _Tally:
    """Gathers the lots of samples, in their order."""

    def __init__(self, task: Task, powers: Powers, nominal: Array, method: MonteCarlo) -> None:
        self._task, self._powers, self._nominal = task, powers, nominal
        self._count, self._together, self.done = method.samples, method._together, 0
        fits = self._count * nominal.size <= _KEPT
        self.spread = np.empty((self._count, *nominal.shape)) if fits else None
        self._sums: list[Array] = []  # of each quasi-random set, or one for all random samples

    def add(self, lot: _Lot) -> None:
        if self.spread is not None and lot.deviations is not None:
            self.spread[self.done : self.done + lot.samples] = self._task.outputs(lot.deviations)
        if not self.done or (self._together > 1 and self.done % self._together == 0):
            self._sums.append(lot.sums)
        else:
            self._sums[-1] += lot.sums
        self.done += lot.samples

    def moments(self) -> Moments:
        count, together, nominal, spread = self._count, self._together, self._nominal, self.spread
        # Means over independent sets, of a set's mean deviation a and mean squared deviation b.
        if together == 1:
            a, b, ab, bb = self._powers.read(self._sums[0]) / count
            aa = b
        else:
            x, y = np.stack([self._powers.read(sums) / together for sums in self._sums], axis=1)
            a, b, aa, ab, bb = (each.mean(axis=0) for each in (x, y, x * x, x * y, y * y))
        sets = count // together
        mean_error, raw = np.sqrt((aa - a**2).clip(0) / (sets - 1)), (b - a**2).clip(0)
        variance = raw + mean_error**2  # Bessel's correction, if the sets are single samples
        scatter = (bb - 4 * a * ab + 4 * a**2 * aa - (b - 2 * a**2) ** 2).clip(0) / (sets - 1)
        std_error = np.sqrt(scatter / np.where(variance, 4 * variance, np.inf))
        if spread is not None:
            spread -= a
            spread *= np.sqrt(variance / np.where(raw, count * raw, np.inf))
        title = f"{self._task.title}, from {count} {'quasi-random ' * (together > 1)}samples"
        errors = mean_error, std_error
        return Moments(nominal + a, variance, nominal, *errors, spread, title, self._task.labels)
