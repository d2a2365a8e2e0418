"""PEER's AT2, VT2 and DT2: titles, a line with NPTS and DT, and values that run on."""

import re

from ..._core.errors import InputError
from .._numbers import numbers, running_words
from .channel import Channel, Request, counted, sampled
from .header import NUMBER, number
from .units import header_unit, seconds

_HEADER = re.compile(rf"NPTS\s*=\s*(\d{{1,18}})[\s,;]*DT\s*=\s*{NUMBER} *([a-zµ]*)", re.I)
_OLD_HEADER = re.compile(rf"^\s*(\d{{1,18}})\s+{NUMBER}\s+NPTS[\s,]*DT", re.I)


def with_new_header(lines: list[str]) -> list[str]:
    """Rewrite the older database's "4000 0.01 NPTS, DT" as the present one has it."""
    return [_OLD_HEADER.sub(r"NPTS=\1, DT=\2 SEC", line) for line in lines[:200]] + lines[200:]


def recognises(lines: list[str]) -> bool:
    """Say whether values run on below NPTS and DT. With a row for each sample it is a table."""
    headers = _headers(lines)
    if len(headers) != 1:
        return bool(headers)
    k, header = headers[0]
    as_table = len(lines) - k > int(header[1]) > 5
    return not as_table and bool(running_words(lines[k + 1 : k + 2]))


def read(lines: list[str], request: Request, notes: list[str]) -> Channel:
    """Return the file's one channel."""
    (k, header), *others = _headers(lines)
    if others:
        raise InputError(
            f"it holds more than the {header[1]} values that it promises: another record follows "
            "them. Give each record a file of its own."
        )
    if request.column is not None:
        notes.append("it holds one channel, so column= has no effect")
    values = numbers(running_words(lines[k + 1 :]), 1)[:, 0]
    step = number(header[2]) * (seconds(header[3]) or 1.0)
    return sampled(counted(values, int(header[1]), notes), step, header_unit(lines[: k + 1]))


def _headers(lines: list[str]) -> list[tuple[int, re.Match[str]]]:
    named = ((k, line[:200]) for k, line in enumerate(lines) if "N" in line or "n" in line)
    found = ((k, _HEADER.search(line) or _OLD_HEADER.search(line)) for k, line in named)
    return [(k, header) for k, header in found if header]
