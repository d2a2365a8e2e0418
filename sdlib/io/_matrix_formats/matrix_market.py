"""The Matrix Market format.

SciPy's `mmread` is not used because it can be silently wrong on files as people save them:
it may read 1.5D+03 or 1,5 as far as it understands them, and it doubles the off-diagonal
terms of a "symmetric" file that holds both triangles.
"""

import re

import numpy as np

from ..._core.errors import InputError
from ..._core.validation import Array, Sparse
from .._numbers import bad_line, numbers
from .._source import Source, check_bytes, check_shape
from .stored import VOUCH, Options, Stored, from_entries

BANNER = re.compile(r"\W*matrixmarket\s+matrix\s+(\w+)\s+(\w+)\s+([\w-]+)", re.I)


def read(source: Source, lines: list[str], options: Options) -> Stored:
    """Return the matrix in `lines`, which start with the banner."""
    banner = BANNER.match(lines[0])
    assert banner
    layout, field, symmetry = map(str.lower, banner.groups())
    if (
        layout not in ("coordinate", "array")
        or field not in ("real", "double", "integer", "complex")
        or symmetry not in ("general", "symmetric")
    ):
        raise InputError(
            f"it holds a '{layout} {field} {symmetry}' matrix. Export real values, "
            "as 'coordinate' or 'array', and 'general' or 'symmetric'."
        )
    lines = [data for line in lines[1:] if (data := line.partition("%")[0]).strip()]
    if not lines:
        raise InputError("it ends before the line with the matrix's size. Export it again.")
    size, body, symmetric = _size(lines[0], layout), lines[1:], symmetry == "symmetric"
    if options.decimal != "." and not any("." in line for line in body):
        body = [line.replace(",", ".") for line in body]
    first = 2 * (layout == "coordinate")
    table = numbers(body, first + 1 + (field == "complex"))
    values = table[:, first] + 1j * table[:, -1] if field == "complex" else table[:, first]
    if first:
        return Stored(counted(source, size, table[:, :2], values, symmetric, options))

    rows, columns = size
    if len(values) != (count := rows * (rows + 1) // 2 if symmetric else rows * columns):
        raise InputError(_miscount(count, len(values)))
    places = np.triu_indices(rows) if symmetric else np.indices((columns, rows)).reshape(2, -1)
    return Stored(
        from_entries(source, np.transpose(places[::-1]), values, (rows, columns), symmetric)
    )


def counted(
    source: Source,
    size: list[int],
    places: Array,
    values: Array,
    symmetric: bool | None,
    options: Options,
) -> Sparse:
    """Return the matrix of entries that follow a line of rows, columns and entries."""
    rows, columns, count = size
    if (bad := ((places < 1) | (places > [rows, columns]) | (places % 1 != 0)).any(axis=1)).any():
        row, column = places[bad.argmax()]
        raise InputError(
            f"it has an entry at ({row:.10g}, {column:.10g}), but rows run from 1 to {rows} "
            f"and columns to {columns}."
        )
    A = from_entries(source, places - 1, values, (rows, columns), symmetric)
    if count != len(values):
        # Some writers count both triangles. A surplus is no cut, unless it is a second matrix.
        surplus = count < len(values) == len(np.unique(places @ [columns, 1]))
        if not (options.complete or surplus or (count == A.nnz and A.diagonal().all())):
            raise InputError(f"{_miscount(count, len(values))} {VOUCH}")
        source.repairs.append(f"its header promises {count} entries; read all {len(values)}")
    return A


def _size(line: str, layout: str) -> list[int]:
    words = line.split()
    wanted = ["rows", "columns"] + ["entries"] * (layout == "coordinate")
    if len(words) != len(wanted) or not all(re.fullmatch(r"[0-9]{1,18}", w) for w in words):
        raise bad_line(line, f"the numbers of {', '.join(wanted)}")
    size = list(map(int, words))
    check_shape(*size[:2])
    check_bytes(8 * (size[2] if layout == "coordinate" else size[0] * size[1]))
    return size


def _miscount(promised: int, found: int) -> str:
    return f"its header promises {promised} entries but it holds {found}: truncated, or edited."
