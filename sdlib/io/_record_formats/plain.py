"""Records in plain tables, by the rules under that heading in the manual's page on records."""

import re

import numpy as np

from ..._core.errors import InputError
from ..._core.validation import Array
from .._columns import read_columns
from .channel import Channel, Request, pick
from .header import headings, stated_count, stated_steps
from .units import TIME, header_unit, heading_unit, seconds, time_unit

_WRAPPED = "If one series runs on from line to line, pass wrapped=True."
_TIME = re.compile(rf"\b(time|{TIME}(\b|_)|sec|milli)", re.I)
_STEPS = re.compile(r"(?<![a-z])(time)?(steps?|samples?|index|increment|number|no)(?![a-z])", re.I)


def from_lines(lines: list[str], request: Request, notes: list[str]) -> Channel:
    """Return the channel that a table of text holds."""
    top = [re.sub(r"^\s*\d+ (points|values|samples)", r"# \g<0>", line) for line in lines[:50]]
    table = read_columns(top + lines[50:], request.decimal, notes)
    A, width = table.values, table.values.shape[1]
    header = [line[:1000].replace('"', "") for line in table.above]
    count = stated_count(header, width)
    names = table.names or headings(header, width)
    if width > 1 and len(A) > 2 and table.first == list(map(str, range(width))) and not A[1, 0]:
        notes.append("took its first line for the columns' numbers")
        A = A[1:]
    flat, wrapped, short = np.append(A, table.rest), request.wrapped, bool(table.rest.size)

    if len(A) == 2 < width and rises(A[0]) and not (rises(A[1]) or short or wrapped):
        notes.append("took its first row for the times")
        A, names = A.T, table.labels or ["", ""]
    elif wrapped is not False and _holds_pairs(flat, width):
        notes.append("read pairs of time and value along each line")
        A, names = flat.reshape(-1, 2), ["", ""]
    elif wrapped or (
        wrapped is request.column is None
        and len(roles(A, names, header)[1]) == width > 1
        and count != len(A)
        and (0 <= len(flat) - count < width or _runs_on(A, short and not table.names))
    ):
        notes.append(f"read {width} values a line as one series")
        A, names = flat[:, None], [""]
    elif short:
        raise InputError(f"it is truncated: its last row is shorter than the others. {_WRAPPED}")

    channel = from_columns(A, names, header, request.column, notes)
    if len(A) < count:
        raise InputError(
            f"it is truncated: it promises {count} values but holds {len(A)}. If it was shortened "
            "on purpose, pass skip=, the number of lines above the table."
        )
    if 0 < count < len(A):
        notes.append(f"its header promises {count} values; took all {len(A)}")
    if channel.times is None and len(table.labels) == len(A):
        return channel._replace(doubt=f"its rows start with text, {table.labels[0]!r}, not times")
    return channel


def from_columns(
    A: Array, names: list[str], header: list[str], column: int | str | None, notes: list[str]
) -> Channel:
    """Return one column of `A` with its unit, and the times that another or the header gives."""
    time, free = roles(A, names, header)
    if isinstance(column, int) and column not in free and 0 <= column < len(names):
        k = column
    elif free:
        advice = "" if time is not None or any(names) else _WRAPPED
        k = pick(column, {k: names[k] for k in free}, notes, advice=advice)
    else:
        raise InputError("it holds only times. If those are the values, pass column=0.")
    unit = heading_unit(names[k]) or header_unit(header, names[k], alone=len(free) == 1)
    if _whole(A[:, k]) and re.search(r"(?i)scale factor|\bgain\b|\bcounts\b", " ".join(header)):
        unit = "counts"

    steps = stated_steps(header)
    if time is not None and time != k:
        return _timed(Channel(A[:, k], A[:, time], unit), names[time], header, notes)
    if len(steps) > 1:
        doubt = f"it gives several time steps, {list(steps.values())}"
        return Channel(A[:, k], None, unit, doubt=doubt)
    if not steps:
        return Channel(A[:, k], None, unit)
    step, words = steps.popitem()
    notes.append(f"its header gives the time step in {words!r}")
    return Channel(A[:, k], step * np.arange(len(A)), unit, inferred=True)


def roles(A: Array, names: list[str], header: list[str]) -> tuple[int | None, list[int]]:
    """Return the column of times, and those that hold neither times nor step numbers."""
    free = list(range(len(names)))
    rising = [k for k in free if rises(A[:, k]) and not heading_unit(names[k])]
    named = [k for k in rising if _TIME.search(names[k])]
    for k in rising:
        counts = _whole(A[:, k]) and (np.diff(A[:, k]) == 1).all() and len(free) > 1
        if counts and not time_unit(names[k], header, True):
            said = _STEPS.search(names[k]) or (k in named and stated_steps(header))
            if said or (k == 0 and k not in named):
                free.remove(k)
    first = [k for k in free[:1] if k in rising and len(free) > 1]
    time = next((k for k in named + first if k in free), None)
    return time, [k for k in free if k != time]


def _timed(channel: Channel, heading: str, header: list[str], notes: list[str]) -> Channel:
    """Turn a column of times into seconds, and compare it with the step that the header states."""
    assert channel.times is not None
    whole = _whole(channel.times)
    unit = time_unit(heading, header, whole)
    times = channel.times * (seconds(unit) or 1.0)
    own = (times[-1] - times[0]) / (len(times) - 1)
    others = [words for step, words in stated_steps(header).items() if abs(own / step - 1) > 0.01]
    if re.search(r"(?i)freq|\bhz\b|period", heading) and not _TIME.search(heading):
        return channel._replace(times=None, doubt=f"its column {heading!r} is that of a spectrum")
    if whole and re.search(r"[(\[][^)\]=]*\d", heading):
        return channel._replace(times=None, doubt=f"its times are scaled, as {heading!r} says")
    if whole and not unit:
        if others or _STEPS.search(heading):
            return channel._replace(times=None, doubt="its first column may hold times or steps")
        notes.append(
            "its times are whole numbers without a unit, which is seconds unless dt= differs"
        )
    elif others:
        notes.append(f"its times disagree with {others[0]!r} in its header; went by the times")
    if seconds(unit) not in (None, 1.0):
        notes.append(f"turned its times from {unit} into seconds")
    return channel._replace(times=times, inferred=not unit)


def rises(values: Array) -> bool:
    """Say whether values rise as times do. A few may fall, so that faulty times are reported."""
    return len(values) > 1 and bool(np.mean(np.diff(values) > 0) >= 0.9)


def _whole(values: Array) -> bool:
    return not (values % 1).any()


def _holds_pairs(flat: Array, width: int) -> bool:
    return width % 2 == len(flat) % 2 == 0 and width > 2 and rises(flat[::2]) and not rises(flat)


def _runs_on(A: Array, ends_short: bool) -> bool:
    """Say whether each line evidently continues the one before: it starts where that one ended."""
    if len(A) == 1:
        return True
    across, down = abs(A[1:, 0] - A[:-1, -1]).mean(), abs(np.diff(A, axis=0)).mean(axis=0)
    if ends_short:  # which says so too, unless the columns are smooth
        return bool(np.median(down) > 0.5 * across)
    return bool(len(A) >= 20 and across < 0.7 * down.min())
