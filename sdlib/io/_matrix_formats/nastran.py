"""Nastran's OP4 files and DMIG cards, through pyYeti."""

import re
from collections import defaultdict
from itertools import zip_longest
from typing import Any

import numpy as np

from ..._core.errors import InputError
from ..._core.progress import Progress
from .._cards import read_cards
from .._labels import labelled
from .._source import Source, by_library, on_disk, optional
from .stored import Options, Stored, check_diagonal, from_entries, numbered

OP4_HEADER = re.compile(r"(?:[ \d-]{32}|[ \d-]{48})(?<= {7}[1-4])[A-Za-z]")
DMIG = re.compile(r"DMIG[ *,\t]", re.I)


def is_binary_op4(data: bytes) -> bool:
    """Its first record, of 24 or 48 bytes, stands between two marks of that length."""
    size = min(int.from_bytes(data[:4], "little"), int.from_bytes(data[:4], "big"))
    return size in (24, 48) and data[size + 4 : size + 8] == data[:4]


def read_op4(data: bytes) -> dict[str, Stored]:
    """Return each matrix of a binary or text OP4 file."""
    op4 = optional("pyyeti.nastran.op4")
    with on_disk(data, "matrices.op4") as path, by_library("OP4 file"):
        names, matrices, *_ = op4.load(path, into="list", sparse=True)
    found: dict[str, Stored] = {}
    for name, matrix in zip(map(str.upper, names), matrices, strict=True):
        found[f"{name}_{len(found) + 1}" if name in found else name] = Stored(matrix)
    return found


def read_dmig(source: Source, lines: list[str], options: Options) -> dict[str, Stored]:
    """Return each square DMIG matrix. pyYeti's own `rddmig` would make them dense."""
    cards, _ = read_cards(lines, {"DMIG"})
    headers = {}
    entries: dict[str, list[list[float]]] = defaultdict(list)
    with Progress(len(cards), "cards read") as bar:
        for card in bar.each(cards):
            first, node, way, *fields = card.fields
            name = str(first).upper()
            if node == 0:
                headers[name] = way, fields[4] if len(fields) > 4 else ""
            else:
                entries[name] += _entries(name, [node, way or 0], fields[1:])
    if missing := entries.keys() - headers.keys():
        raise InputError(f"the DMIG matrix {min(missing)} has no header card. It is damaged.")

    found, last = {}, next(line for line in reversed(lines) if line[0] not in "*+, \t$")
    for name, (form, columns) in headers.items():
        if form in (1, 6) and entries[name]:
            table = np.array(entries[name])
            pairs, places = numbered(table[:, :4])
            values = table[:, 4:] @ [1, 1j] if table[:, 5].any() else table[:, 4]
            A = from_entries(source, places, values, (len(pairs),) * 2, form == 6)
            # Nastran states the size but omits empty columns, so only the file's end is in doubt.
            at_end = (
                "DMIG".startswith(last[:4].upper()) and name == str(cards[-1].fields[0]).upper()
            )
            if at_end:
                check_diagonal(places, values, options)
            found[name] = Stored(A, labelled(pairs), at_end and columns not in ("", len(pairs)))
    return found


def _entries(name: str, column: list[Any], fields: list[Any]) -> list[list[float]]:
    rows = zip_longest(*(fields[k::4] for k in range(4)), fillvalue="")
    entries = [[n, way or 0, *column, a, b or 0] for n, way, a, b in rows if (n, a) != ("", "")]
    for entry in entries or [[""]]:
        whole = all(isinstance(key, int) and 0 <= key < 1e15 for key in entry[:4])
        if not whole or max(entry[1], entry[3]) > 6 or str in map(type, entry):
            raise InputError(
                f"the DMIG card of {name} for node {column[0]} is damaged or truncated. "
                "Each entry needs a node, a direction from 0 to 6 and a value."
            )
    return entries
