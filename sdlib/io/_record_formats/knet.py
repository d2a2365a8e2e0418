"""NIED's K-NET and KiK-net text: 17 labelled lines, and then the digitiser's counts."""

import re

from ..._core.errors import InputError
from .._numbers import numbers
from .channel import Channel, Request, counted, pick, sampled

_POSITIVE = r"(?=[\d.]*[1-9])(\d{1,12}(?:\.\d*)?)"


def recognises(lines: list[str]) -> bool:
    """Say whether the lines have the labels of this format."""
    return bool(re.search(r"(?ms)^\s*Origin Time.*^\s*Scale Factor", "\n".join(lines[:30])))


def read(lines: list[str], request: Request, notes: list[str]) -> Channel:
    """Return the acceleration: the counts less their mean, times the scale factor."""
    end = next((k for k, line in enumerate(lines[:30]) if line.lstrip().startswith("Memo")), 0)

    def field(label: str, form: str) -> tuple[str, ...]:
        if match := re.search(rf"{re.escape(label)}\s+{form}", "\n".join(lines[:end])):
            return match.groups()
        raise InputError(f"the header of this K-NET file is damaged: it lacks a valid {label!r}.")

    rate = float(field("Sampling Freq(Hz)", _POSITIVE)[0])
    duration = float(field("Duration Time(s)", _POSITIVE)[0])
    full_scale, unit, full_count = field("Scale Factor", rf"{_POSITIVE}\((\w+)\)/{_POSITIVE}")
    pick(request.column, {0: field("Dir.", r"(\S+)")[0]}, notes, "channel")

    counts = numbers(" ".join(lines[end + 1 :]).split(), 1)[:, 0]
    counts = counted(counts, max(round(rate * duration), 1), notes)
    notes.append(f"took the counts less their mean, times {full_scale} {unit} / {full_count}")
    return sampled((counts - counts.mean()) * float(full_scale) / float(full_count), 1 / rate, unit)
