"""The USGS's SMC: 11 lines of text, 48 integers, 50 real numbers, comments, and the values."""

import re

from ..._core.errors import InputError
from .._numbers import numbers, running_words
from .channel import Channel, Request, counted, pick, sampled

_KIND = re.compile(
    r"\s*([0-9]) +(UNKNOWN|(UN)?CORRECTED ACC|VELOCITY|DISPLACEMENT|RESP|FOUR)", re.I
)
_INTEGERS = re.compile(r"(\s*-?\d+\b){8}\s*")
_UNITS = {"0": "", "1": "cm/s2", "2": "cm/s2", "3": "cm/s", "4": "cm"}
_UNDEFINED = 1e38  # the format writes 1.7e38 for a real number that is not known


def recognises(lines: list[str]) -> bool:
    """Say whether the first line names a kind of SMC file, and the integers follow."""
    return any(map(_KIND.match, lines[:1])) and any(map(_INTEGERS.fullmatch, lines[:12]))


def read(lines: list[str], request: Request, notes: list[str]) -> Channel:
    """Return the file's one channel."""
    kind = lines[0].split()[0]
    if kind not in _UNITS:
        raise InputError("it is a spectrum in the USGS's SMC format. Take its accelerogram.")
    start = next(k for k, line in enumerate(lines) if _INTEGERS.fullmatch(line))
    if len(lines) < start + 16:
        raise InputError("this SMC file is truncated within its header.")
    count = int(numbers(lines[start : start + 6], 8).flat[16])
    rate = numbers(lines[start + 6 : start + 16], 5).flat[1]
    if not 0 < rate < _UNDEFINED or count < 0:
        raise InputError(
            "it is an SMC file without a sampling rate, as are unevenly digitised records. "
            "Take the corrected accelerogram, whose first line starts with 2."
        )
    component = re.search(r"(?i)component *= *(\S+)", "\n".join(lines[:start]))
    pick(request.column, {0: component[1] if component else ""}, notes, "channel")
    body = [line for line in lines[start + 16 :] if not line.lstrip().startswith("|")]
    values = numbers(running_words(body, field=10), 1)[:, 0]
    return sampled(counted(values, count, notes), 1 / rate, _UNITS[kind])
