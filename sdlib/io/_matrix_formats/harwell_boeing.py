"""The Harwell–Boeing and Rutherford–Boeing formats. SciPy's `hb_read` refuses symmetric files."""

import re

import numpy as np

from ..._core.errors import InputError
from ..._core.validation import Array
from .._numbers import bad_line, numbers
from .._source import Source, check_bytes, check_shape
from .stored import Stored, from_entries

TYPE = re.compile(r"\s*([rcpiq][suhzr][ae])\s+(\d{1,18})\s+(\d{1,18})\s+(\d{1,18})\b", re.I)
# A scale factor such as 1P changes nothing where the numbers have exponents.
_FORMAT = re.compile(r"\((?:\dP,?(?!\d*F))?([1-9]\d{0,3})?(?:ES|[IEDFG])([1-9]\d?)[.\dE]*\)", re.I)


def read(source: Source, lines: list[str], start: int) -> Stored:
    """Return the matrix whose third header line, with its type and size, is `lines[start]`."""
    header = TYPE.match(lines[start])
    assert header
    kind, (rows, columns, count) = header[1].upper(), map(int, header.groups()[1:])
    if kind[0] not in "RIC" or kind[1] not in "SUR" or kind[2] != "A":
        raise InputError(f"its type is {kind}. Export an assembled, real matrix: RSA or RUA.")
    check_shape(rows, columns)
    check_bytes(8 * count)
    line = "".join(lines[start + 1 : start + 2])
    formats = _FORMAT.findall(line.replace(" ", ""))
    if len(formats) < 3:
        raise bad_line(line, "three Fortran formats, such as (16I5) (16I5) (4E20.12)")
    body = lines[start + 2 :]
    if body and body[0].lstrip()[0] in "FMfm":  # a fifth line describes the right-hand sides
        body = body[1:]

    parts, used = [], 0
    for (repeat, width), size in zip(
        formats, (columns + 1, count, count * (1 + (kind[0] == "C"))), strict=False
    ):
        length = -(-size // int(repeat or 1))
        parts.append(_section(body[used : used + length], size, int(width)))
        used += length
    cards = re.findall(r"\d{1,18}", lines[start - 1])
    if extra := int(cards[4]) if len(cards) == 5 else 0:
        if len(body) - used < extra:
            raise InputError("it is truncated within its right-hand side. Export it again.")
        source.notes.append("left out its right-hand side")

    pointers, places, values = parts
    lengths = np.diff(pointers)
    if (pointers[0], pointers[-1]) != (1, count + 1) or ((lengths < 0) | (lengths % 1 != 0)).any():
        raise InputError(f"its column pointers should rise from 1 to {count + 1}. It is damaged.")
    if ((places < 1) | (places > rows) | (places % 1 != 0)).any():
        raise InputError(f"its row numbers should run from 1 to {rows}. It is damaged.")
    places = np.column_stack([places - 1, np.repeat(np.arange(columns), lengths.astype(int))])
    values = values.view(complex) if kind[0] == "C" else values
    return Stored(from_entries(source, places, values, (rows, columns), kind[1] == "S"))


def _section(lines: list[str], size: int, width: int) -> Array:
    fields = " ".join(lines).split()
    if len(fields) != size:  # then fields touch, and only their width parts them
        lines = [line.rstrip() for line in lines]
        fields = [line[k : k + width] for line in lines for k in range(0, len(line), width)]
    if len(fields) != size:
        raise InputError(
            f"it is truncated or damaged: where {size} numbers belong, it has {len(fields)}."
        )
    return numbers(fields, 1)[:, 0]
