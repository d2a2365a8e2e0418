"""Records of a ground motion or a load: PEER's AT2, and columns of text or CSV."""

import re
from dataclasses import dataclass
from itertools import takewhile
from typing import Any

import numpy as np

from ..dynamics._checks import Array, one_of, real_array
from ..dynamics._errors import InputError
from ._columns import Columns, read_columns
from ._numbers import filled_lines, numbers, parted
from ._source import MOST_LINES, File, opened

_STEP = r"(\d*[.,]?\d+(?:[ed][-+]?\d+)?)"
_PEER = (
    re.compile(rf"NPTS\s*=\s*(\d{{1,18}})[\s,;]*DT\s*=\s*{_STEP}", re.I),
    re.compile(rf"^\s*(\d{{1,18}})\s+{_STEP}\s+NPTS[\s,]*DT", re.I),
)
_STATED = re.compile(
    rf"\b(?:dt|delta[ _]?t|time[ _]?step|spacing|interval)s?\b(\W{{0,3}}m?s(?:ec)?[)\]])?"
    rf"(?:\s+of|\s+is)?[\s=:,;]+{_STEP}\s*([a-zµ]*)",
    re.I,
)
_UNIT = re.compile(
    r"(?:units? (?:of|are)|[(\[_])\s*(g|gal|(?:[cm]?m|in|ft)/s[\w/^²]*)(?![\w/])", re.I
)
_TIME = re.compile(r"\b(time|t\b|t_|sec|zeit|temps|tiempo)", re.I)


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
    if dt is not None and (
        real_array("dt", dt).ndim or not isinstance(dt, int | float | np.number) or dt <= 0
    ):
        raise InputError(f"dt must be one positive number, not {dt!r}.")
    if decimal is not None:
        one_of("decimal", decimal, (".", ","))
    with opened(file) as source:
        lines, notes = filled_lines(source.text()), source.notes
        times: Array | None
        if peer := _peer(lines, notes):
            times, values, header = peer
        else:
            table = read_columns(lines, decimal, notes)
            times, values, name = _series(table, column, wrapped, notes)
            header = " ".join([name, *table.above] if len(table.names) < 3 else [name])
            if times is None and (dt is None or resample):
                times = _stated_step(table.above, notes) * np.arange(len(values))
        if len(values) < 2:
            raise InputError("it holds fewer than two values.")
        if times is not None:
            values, dt = _evenly(times, values, dt, resample, notes)
    assert dt is not None
    unit = _UNIT.search(header)
    return Record(values.copy(), float(dt), unit[1].lower() if unit else "", tuple(source.report()))


def _peer(lines: list[str], notes: list[str]) -> tuple[Array, Array, str] | None:
    """Return the times, the values and the header, if a line gives NPTS and DT."""
    heads = ((k, form.search(line[:200])) for k, line in enumerate(lines[:200]) for form in _PEER)
    k, head = next(((k, head) for k, head in heads if head), (0, None))
    if head is None:
        return None
    count, dt = int(head[1]), _number(head[2])
    body = list(takewhile(lambda line: not re.search(r"[^\W\d]{3}", line), lines[k + 1 :]))
    words = parted(" ".join(body)).replace(",", " " if "." in "".join(body[:9]) else ".").split()
    if len(words) < count:
        raise InputError(f"it is truncated: it promises {count} values but holds {len(words)}.")
    values = numbers(words, 1)[:, 0]
    if values[count:].any() or any(_PEER[0].search(line) for line in lines[k + 1 + len(body) :]):
        raise InputError(f"it holds more than the {count} values that it promises. Correct NPTS.")
    if len(values) > count:
        notes.append(f"left out {len(values) - count} zeros after the last value")
    return dt * np.arange(count), values[:count], " ".join(lines[:k])


def _number(text: str) -> float:
    return float(numbers([text.replace(",", ".")], 1)[0, 0])


def _stated_step(above: list[str], notes: list[str]) -> float:
    match = _STATED.search(" ".join(above))
    if not match:
        raise InputError("it gives no time step. Pass dt=, in seconds, and no resample=.")
    notes.append(f"took the time step from {match[0].strip()!r}")
    milli = "ms" in (match[1] or "").lower() or match[3].lower().startswith(("ms", "milli"))
    return _number(match[2]) / (1000 if milli else 1)


def _rises(values: Array) -> bool:
    return len(values) > 1 and bool(np.mean(np.diff(values) > 0) >= 0.9)


def _series(
    table: Columns, column: Any, wrapped: bool | None, notes: list[str]
) -> tuple[Array | None, Array, str]:
    """Return the times if there are any, the values, and their heading."""
    A, width = table.values, table.values.shape[1]
    names, flat = table.names or [""] * width, np.append(A, table.rest)
    if width == 1 and column is None:
        return None, flat, names[0]
    if width % 2 == len(flat) % 2 == 0 and width > 2 and _rises(flat[::2]) and not _rises(flat):
        notes.append("read pairs of time and value along each line")
        return flat[::2], flat[1::2], " ".join(table.above)
    named = [bool(_TIME.search(name)) and not _UNIT.search(name) for name in names]
    counter = (
        width > 1
        and _rises(A[:, 0])
        and not named[0]
        and (A[:, 0] == A[0, 0] + np.arange(len(A))).all()
    )
    first = int(counter and A[0, 0] in (0, 1))
    timed = first < width - 1 and (
        _rises(A[:, first]) or (named[first] and not first and A[0, 0] < A[-1, 0])
    )
    if wrapped or (wrapped is column is None and not (timed or first) and _runs_on(table)):
        notes.append(f"read {width} values a line as one series")
        return None, flat, " ".join(table.above)
    if table.rest.size:
        raise InputError("it is truncated: its last row is shorter than the others.")

    free = list(range(first + timed, width))
    k = _column(column, free, names, width)
    if len(free) > 1:
        notes.append(f"took column {k} {names[k]}".strip())
    if not timed or k <= first:
        return None, A[:, k], names[k]
    if milli := re.search(r"(?<![a-z])(ms|msec|millisec\w*)\b", names[first], re.I):
        notes.append("turned its times from milliseconds into seconds")
    return A[:, first] / (1000 if milli else 1), A[:, k], names[k]


def _runs_on(table: Columns) -> bool:
    """Say whether each line evidently continues the one before: it starts where that one ended."""
    A = table.values
    if len(A) == 1 or (table.rest.size and not table.names):
        return True
    across, down = abs(A[1:, 0] - A[:-1, -1]).mean(), abs(np.diff(A, axis=0)).mean(axis=0).min()
    return bool(len(A) >= 20 and across < 0.7 * down)


def _column(column: Any, free: list[int], names: list[str], width: int) -> int:
    if column is None and len(free) == 1:
        return free[0]
    if isinstance(column, int | np.integer) and 0 <= column < width:
        return int(column)
    wanted = str(column).replace(" ", "").lower()
    spelt = {k: (re.split(r"[(\[]", names[k])[0], names[k].split(" ")[0], names[k]) for k in free}
    found = [k for k in free if wanted in (way.replace(" ", "").lower() for way in spelt[k])]
    if column is not None and len(found) == 1:
        return found[0]
    cause = f"it has {width} columns" if column is None else f"it has no one column {column!r}"
    listed = ", ".join(f"{k} {names[k]}".strip() for k in free[:12])
    raise InputError(
        f"{cause}. Choose with column= among {listed}. If one series runs on from line to line, "
        "pass wrapped=True."
    )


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
