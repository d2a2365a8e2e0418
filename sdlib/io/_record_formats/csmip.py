"""CSMIP's Volume 2: for each channel a header, then acceleration, velocity and displacement."""

import re

from .._numbers import numbers, running_words
from .channel import Channel, Request, counted, pick, sampled
from .header import NUMBER, number
from .units import header_unit

_ACCELERATION = re.compile(
    rf"\s*(\d{{1,18}}) +points of accel data equally spaced at +{NUMBER} +sec(.*)", re.I
)
_CHANNEL = re.compile(r"\bchan +(\d+): *(\w+(?: deg)?)", re.I)


def recognises(lines: list[str]) -> bool:
    """Say whether a corrected accelerogram's header leads to a block of accelerations."""
    titled = re.search(r"(?im)^\s*corrected accelerogram", "\n".join(lines[:10]))
    return bool(titled) and any(map(_ACCELERATION.match, lines[:100]))


def read(lines: list[str], request: Request, notes: list[str]) -> Channel:
    """Return the acceleration of one channel."""
    blocks, names, name = [], [], ""
    for k, line in enumerate(lines):
        if channel := _CHANNEL.search(line):
            name = f"chan {channel[1]}: {channel[2].lower()}"
        elif header := _ACCELERATION.match(line):
            blocks.append((k, header))
            names.append(name)
    if not any("/&" in line for line in lines[-3:]):
        notes.append("it lacks the line that ends a channel, so further channels may be cut off")
    k, header = blocks[pick(request.column, dict(enumerate(names)), notes, "channel")]
    layout = re.search(r"(?i)\(\d+[fe]([1-9]\d?)\.\d+\)", header[3])
    words = running_words(lines[k + 1 :], field=int(layout[1]) if layout else 10)
    values = counted(numbers(words, 1)[:, 0], int(header[1]), notes)
    unit = header_unit([re.sub(r"(?i)\bin ", "units: ", header[3])])
    return sampled(values, number(header[2]), re.sub(r"/sec(2|/sec)$", "/s2", unit))
