"""Records of a ground motion or a load: PEER's AT2, and columns of text or CSV."""

import re
from dataclasses import dataclass
from itertools import takewhile

import numpy as np

from .._core.errors import InputError
from .._core.validation import Array
from ._columns import read_columns
from ._headings import STEP, stated_count, stated_step, step, unit
from ._numbers import check_decimal, filled_lines, numbers, parted
from ._series import series
from ._source import MOST_LINES, File, opened

_WORDY = re.compile(r"[^\W\d]{3}")
_PEER = (
    re.compile(rf"NPTS\s*=\s*(\d{{1,18}})[\s,;]*DT\s*=\s*{STEP} *([a-zµ]*)", re.I),
    re.compile(rf"^\s*(\d{{1,18}})\s+{STEP}()\s+NPTS[\s,]*DT", re.I),
)


@dataclass(frozen=True, eq=False, repr=False)
class Record:
    """`values` at equal steps `dt`, as the file has them. `unit` is "" unless the file names it."""

    values: Array
    dt: float
    unit: str
    notes: tuple[str, ...]

    @property
    def times(self) -> Array:
        """The time of each value, from 0."""
        return self.dt * np.arange(len(self.values))

    def __repr__(self) -> str:
        peak = f"{self.values[abs(self.values).argmax()]:.7g} {self.unit or '(no unit stated)'}"
        summary = f"{len(self.values)} values at steps of {self.dt:g} s, with a peak of {peak}"
        return "\n- ".join([summary, *self.notes])


def read_record(
    file: File,
    dt: float | None = None,
    *,
    column: int | str | None = None,
    wrapped: bool | None = None,
    resample: bool = False,
    decimal: str | None = None,
) -> Record:
    """Read a PEER AT2 file, or text or CSV. Values are not converted, so mind `.unit`.

    The keywords are needed only where an error asks for them.
    dt: the time step in seconds, if the file has none.
    column: the heading, or the number from 0, of the column to take.
    wrapped: whether one series runs on from line to line.
    resample: interpolate the file's times, linearly, to the step `dt`.
    decimal: "." or ",".

    >>> from sdlib.course import data_file
    >>> read_record(data_file("ground_motion.csv")).dt
    0.02
    """
    if dt is not None and not (isinstance(dt, int | float | np.number) and 0 < dt < np.inf):
        raise InputError(f"dt must be one positive number, not {dt!r}.")
    check_decimal(decimal)
    with opened(file) as source:
        lines, notes = filled_lines(source.text()), source.notes
        lines = _with_named_count(lines)
        count, stated, above, body = _peer(lines)
        times, name = None, ""
        if count is not None:
            values = _counted(body, count, notes)
        else:
            table = read_columns(lines, decimal, notes)
            (times, values, name), above = series(table, column, wrapped, notes), table.above
            _check_count(stated_count(above), len(values))
            if times is None and not stated and (dt is None or resample):
                stated = stated_step(above, notes)
        if len(values) < 2:
            raise InputError("it holds fewer than two values.")
        if times is None and stated:
            times = stated * np.arange(len(values))
        if times is not None:
            values, dt = _evenly(times, values, dt, resample, notes)
    assert dt is not None
    return Record(values.copy(), float(dt), unit(name, above), tuple(source.report()))


def _with_named_count(lines: list[str]) -> list[str]:
    """Spell out a count, and perhaps a step, that open a file as bare numbers."""
    k = next((k for k, line in enumerate(lines[:50]) if not re.search(r"[^\W\d]{2}", line)), 0)
    head = "\n".join(lines[k : k + 3])
    match = re.match(
        r"\s*([1-9]\d{1,17})(?:[\s,;]+(0?\.\d+))?[ ,;]*\n(?=\s*[-+]?0?\.\d|\s*0\b)", head
    )
    if not match:
        return lines
    count, used = int(match[1]), match[0].count("\n")
    following = len(" ".join(lines[k + 1 :]).split())
    if count < following / 2:  # so it is just a large value
        return lines
    if used == 2 and count == following:  # so the second line is no step
        match, used = None, 1
    named = f"NPTS={count}" + (f", DT={match[2]}" if match and match[2] else "")
    return [*lines[:k], named, *lines[k + used :]]


def _peer(lines: list[str]) -> tuple[int | None, float, list[str], list[str]]:
    """Return NPTS, DT, the lines above and those below. The count is None if a table follows."""
    heads = ((k, form.search(line[:200])) for k, line in enumerate(lines[:200]) for form in _PEER)
    k, head = next(((k, head) for k, head in heads if head), (0, None))
    if head is None:
        return None, 0.0, [], []
    count, body = int(head[1]), lines[k + 1 :]
    table = len(body) >= count > 5 or bool(body and _WORDY.search(body[0]))
    return None if table and not _more(body) else count, step(head[2], head[3]), lines[:k], body


def _more(lines: list[str]) -> bool:
    return any(form.search(line[:200]) for line in lines if "N" in line for form in _PEER)


def _check_count(promised: int, found: int) -> None:
    if found < promised:
        raise InputError(f"it is truncated: it promises {promised} values but holds {found}.")


def _counted(lines: list[str], count: int, notes: list[str]) -> Array:
    """Return the `count` values that run on from line to line."""
    body = list(takewhile(lambda line: not _WORDY.search(line), lines))
    words = parted(" ".join(body)).replace(",", " " if "." in "".join(body[:9]) else ".").split()
    _check_count(count, len(words))
    values = numbers(words, 1)[:, 0]
    if values[count:].any() or _more(lines[len(body) :]):
        raise InputError(f"it holds more than the {count} values that it promises. Correct NPTS.")
    if len(values) > count:
        notes.append(f"left out {len(values) - count} zeros after the last value")
    return values[:count]


def _evenly(
    times: Array, values: Array, dt: float | None, resample: bool, notes: list[str]
) -> tuple[Array, float]:
    steps, elapsed = np.diff(times), times - times[0]
    if (steps <= 0).any():
        k = (steps <= 0).argmax()
        raise InputError(f"its times must rise, but {times[k + 1]:g} follows {times[k]:g}.")
    if times[0]:
        notes.append(f"its times start at {times[0]:g}, which is taken as 0")
    own = float(f"{elapsed[-1] / len(steps):.12g}")
    if resample and dt is not None:
        if elapsed[-1] / dt > MOST_LINES or dt > elapsed[-1]:
            raise InputError(f"dt={dt:g} doesn't suit a record of {elapsed[-1]:g} s.")
        notes.append(f"interpolated {len(values)} values from a mean step of {own:g} s")
        if dt > 1.01 * own:
            notes.append("the longer step loses peaks and folds high frequencies into low ones")
        return np.interp(dt * np.arange(int(elapsed[-1] / dt + 1e-9) + 1), elapsed, values), dt
    # Times such as 1/256 s are rounded to the digits that the file prints.
    digit = next(
        (d for d in 0.1 ** np.arange(9) if abs(times / d - np.round(times / d)).max() < 1e-4), 0
    )
    slack = max(0.01 * own, 0.999 * digit if 3 * digit < own else 0)
    if abs(elapsed - own * np.arange(len(times))).max() > slack:
        raise InputError(
            f"its times are uneven, with steps from {steps.min():.6g} to {steps.max():.6g}. "
            "To interpolate, pass resample=True and a step as dt=."
        )
    if dt is not None and abs(dt - own) * len(steps) > 2 * slack:
        raise InputError(
            f"its time step is {own:g}, not {dt:g}. Leave out dt=, or pass resample=True."
        )
    return values, dt or own
