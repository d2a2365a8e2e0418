"""Find the times and the one series of values that a table of numbers holds."""

import re
from typing import Any

import numpy as np

from .._core.errors import InputError
from .._core.validation import Array
from ._columns import Columns
from ._headings import time_unit, unit

_WRAPPED = "If one series runs on from line to line, pass wrapped=True."
_TIME = re.compile(r"\b(time|t\b|t_|sec|milli|zeit|temps|tiempo)", re.I)


def series(
    table: Columns, column: Any, wrapped: bool | None, notes: list[str]
) -> tuple[Array | None, Array, str]:
    """Return the times if there are any, the values, and their heading."""
    A, width = table.values, table.values.shape[1]
    if width > 1 and len(A) > 2 and table.first == list(map(str, range(width))) and not A[1, 0]:
        notes.append("took its first line for the columns' numbers")
        A = A[1:]
    names, flat = table.names or [""] * width, np.append(A, table.rest)
    if len(A) == 2 < width and _rises(A[0]) and not _rises(A[1]) and not table.rest.size:
        notes.append("took its first row for the times")
        return A[0], A[1], ""
    if width % 2 == len(flat) % 2 == 0 and width > 2 and _rises(flat[::2]) and not _rises(flat):
        notes.append("read pairs of time and value along each line")
        return flat[::2], flat[1::2], ""
    if width == 1 and table.above and not table.names:  # the other columns may be empty
        names = [re.split(r"[,;\t]", table.above[-1])[0]]
    time, free = _roles(A, names)
    if wrapped or (wrapped is column is None and len(free) == width > 1 and _runs_on(table)):
        notes.append(f"read {width} values a line as one series")
        return None, flat, ""
    if table.rest.size:
        raise InputError(f"it is truncated: its last row is shorter than the others. {_WRAPPED}")

    k = _column(column, free, names, width)
    if len(free) > 1:
        notes.append(f"took column {k} {names[k]}".strip())
    if time is None or time == k:
        return None, A[:, k], names[k]
    heading = names[time] or "".join(re.findall(r"(?i)time in \w+", " ".join(table.above))[:1])
    if (scale := time_unit(heading)) != 1:
        notes.append(f"turned its times into seconds, going by {heading!r}")
    elif not (A[:, time] % 1).any():
        notes.append("its times are whole numbers; took them for seconds")
    return scale * A[:, time], A[:, k], names[k]


def _roles(A: Array, names: list[str]) -> tuple[int | None, list[int]]:
    """Return the column of times, and those that hold neither times nor the rows' numbers."""
    free = list(range(len(names)))
    named = [k for k in free if _TIME.search(names[k]) and not unit(names[k], [])]
    named = [k for k in named if _rises(A[:, k], 0.7)]
    counts = len(A) > 1 and A[0, 0] % 1 == 0 and (np.diff(A[:, 0]) == 1).all()
    if counts and 0 not in named and len(free) > 1:
        free.pop(0)
    time = named[0] if named else free[0] if len(free) > 1 and _rises(A[:, free[0]]) else None
    return time, [k for k in free if k != time]


def _rises(values: Array, share: float = 0.9) -> bool:
    return len(values) > 1 and bool(np.mean(np.diff(values) > 0) >= share)


def _runs_on(table: Columns) -> bool:
    """Say whether each line evidently continues the one before: it starts where that one ended."""
    A = table.values
    if len(A) == 1:
        return True
    across, down = abs(A[1:, 0] - A[:-1, -1]).mean(), abs(np.diff(A, axis=0)).mean(axis=0)
    if table.rest.size and not table.names:  # which says so too, unless the columns are smooth
        return bool(np.median(down) > 0.5 * across)
    return bool(len(A) >= 20 and across < 0.7 * down.min())


def _column(column: Any, free: list[int], names: list[str], width: int) -> int:
    if column is None and len(free) == 1:
        return free[0]
    if isinstance(column, int | np.integer) and 0 <= column < width:
        return int(column)
    if not free:
        raise InputError("it holds only times. If those are the values, pass column=0.")
    wanted = str(column).replace(" ", "").lower()
    spelt = {k: (re.split(r"[(\[]", names[k])[0], names[k].split(" ")[0], names[k]) for k in free}
    found = [k for k in free if wanted in (way.replace(" ", "").lower() for way in spelt[k])]
    if column is not None and len(found) == 1:
        return found[0]
    cause = f"it has {width} columns" if column is None else f"it has no one column {column!r}"
    listed = ", ".join(f"{k} {names[k]}".strip() for k in free[:12])
    raise InputError(f"{cause}. Choose with column= among {listed}. {_WRAPPED}")
