"""Matrices in plain tables: dense, or a list of entries as Abaqus and CalculiX write it.

The rules are those under "Plain tables" in the manual's page on files.
"""

import re

import numpy as np

from ..._core.errors import InputError
from ..._core.validation import Array
from .._columns import Columns, read_columns
from .._labels import Label, from_text, labelled
from .._source import Source, check_shape
from .matrix_market import counted
from .stored import Options, Stored, check_diagonal, from_entries, lacks_diagonal, numbered

_STARTS_WITH_NUMBER = re.compile(r"""[\s"'($=+\u2013-]*\.?\d[\d.eE+]*[-)"]?[,;\s]""")


def read(source: Source, lines: list[str], options: Options) -> Stored:
    """Return the matrix in a table of numbers."""
    table = read_columns(lines, options.decimal, source.notes)
    if table.rest.size:
        raise InputError(
            "its last row is shorter than the others. It is truncated, or has blanks for zeros."
        )
    dense = None if _is_remnant(table, lines) else _dense(table)
    pairs, places = _places(table)
    if dense and places is not None:
        layout = options.layout or _settled(source, table, dense, places, options)
    elif dense or places is not None:
        layout = "dense" if dense else "entries"
    else:
        raise _misfit(table, options.layout)
    if options.layout not in (None, layout):
        if not options.role:
            raise _misfit(table, options.layout)
        # Of a pair, the keyword may be meant for the other file.
        source.notes.append(f"doesn't fit layout={options.layout!r}; read it as {layout}")
    if layout == "entries" and places is not None:
        return _entries(source, table, pairs, places, options)
    assert dense
    return dense


def _misfit(table: Columns, layout: str | None) -> InputError:
    wanted = {
        "dense": "square matrix, or row or column of masses",
        "entries": "list of entries (row, column, value, counted from 1)",
    }
    readings = wanted[layout] if layout else ", and no ".join(wanted.values())
    rows, columns = table.values.shape
    return InputError(f"its table is {rows} × {columns}. That is no {readings}. Is it truncated?")


def _is_remnant(table: Columns, lines: list[str]) -> bool:
    """Say whether the table is one row only because other numbers were taken for text."""
    if not len(table.values) == 1 < table.values.size:
        return False
    starts = sum(bool(_STARTS_WITH_NUMBER.match(line)) for line in lines)
    return starts > (0 if table.labels else 1) or any(map(str.isdigit, "".join(table.labels)))


def _settled(source: Source, table: Columns, dense: Stored, places: Array, options: Options) -> str:
    """Return the layout of a table that fits both, or ask for it."""
    if len(table.values) == 1:
        return _row_or_entry(source, table, places, options)
    if lacks_diagonal(places[_has_size(table, options) :]):
        return "dense"
    if not np.array_equal(dense.matrix, dense.matrix.T):
        return "entries"
    raise _question("a symmetric matrix, but also a list of entries")


def _row_or_entry(source: Source, table: Columns, places: Array, options: Options) -> str:
    """Return the layout of a single line. A row of masses has one value for each DOF."""
    if options.role == "stiffness" or options.size == 1:
        return "entries"
    if lacks_diagonal(places):  # so the entry would be part of a truncated list
        return "entries" if options.complete and len(table.first) != options.size else "dense"
    spelt_as_entry = all(word.lstrip("-").isdigit() for word in table.first[:-1])
    fits_as_row = len(table.first) == options.size
    if not spelt_as_entry and (fits_as_row or not options.role):
        return "dense"
    if spelt_as_entry and not fits_as_row:
        source.repairs.append("took its one line for an entry; for a row, pass layout='dense'")
        return "entries"
    raise _question(f"a row of {len(table.first)} masses, but also one entry of a matrix")


def _question(readings: str) -> InputError:
    return InputError(
        f"its numbers make {readings}. Say which it is: layout='dense' or layout='entries'."
    )


def _counts(values: Array) -> bool:
    """Say whether these numbers count up from 0 or 1."""
    return len(values) > 1 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def _dense(table: Columns) -> Stored | None:
    """Return the square matrix, the column or the row, without the numbers that head them."""
    A, labels, names = table.values, table.labels, table.names
    rows, columns = A.shape
    if rows == columns > 3 and not A[0, 0] and _counts(A[0, 1:]) and _counts(A[1:, 0]):
        return Stored(A[1:, 1:])
    if headed := _headed_by_numbers(table):
        return headed
    if rows == columns + 1 and _counts(A[0]):
        A, labels = A[1:], labels[1:]
    elif columns in (2, rows + 1) and rows != columns and _counts(A[:, 0]):
        A = A[:, 1:]
    if len(A) == 1 < columns:
        labels = []
    elif A.shape[1] not in (1, len(A)):
        return None
    labels = labels or ([] if any(name.isdigit() for name in names) else names)
    unique = len(set(labels)) == len(labels) == max(A.shape) > 1
    if unique and len(A) > 1 and sorted(labels) == sorted(names):  # as after sorting the rows
        A = A[:, np.argsort(names)[np.argsort(np.argsort(labels))]]
    return Stored(A, [from_text(label) for label in labels] if unique else None)


def _headed_by_numbers(table: Columns) -> Stored | None:
    """Return the matrix whose rows and columns are headed by the same numbers."""
    numbers, A = table.values[:, 0], table.values[:, 1:]
    cells = re.findall(r'[^\s,;|"]+', "".join(table.above[-1:]))[-len(A) :]
    try:
        heads = [float(cell) for cell in cells]
    except ValueError:
        return None
    distinct = len(set(heads)) == len(heads) > 1
    if table.labels or A.shape[1] < 2 or not distinct or not set(heads) <= set(numbers):
        return None
    if min(heads) < 0 or (numbers % 1).any():
        return None
    if not A.shape[1] == len(heads) == len(A):
        raise InputError(
            f"it numbers {len(A)} rows and {len(heads)} columns, and each row has {A.shape[1]} "
            "values. A matrix must have as many of each."
        )
    # Numbers from 0 or 1 are those of the rows. Others are labels, and the rows keep their order.
    in_sequence = _counts(np.sort(numbers))
    rows = np.argsort(numbers) if in_sequence else np.arange(len(A))
    A = A[rows][:, [heads.index(number) for number in numbers[rows]]]
    labels: list[Label] = [(int(number), "") for number in numbers]
    return Stored(A, None if in_sequence else labels)


def _places(table: Columns) -> tuple[Array | None, Array | None]:
    """Return any (node, direction) pairs, and each entry's row and column if it lists entries."""
    keys = table.values[:, :-1]
    if table.labels or (keys % 1).any() or (abs(keys) > 1e15).any():
        return None, None
    if keys.shape[1] == 2 and keys.min() >= 1:
        return None, keys.astype(np.int64) - 1
    if keys.shape[1] == 4 and ((keys[:, 1::2] >= 0) & (keys[:, 1::2] < 1000)).all():
        return numbered(keys)
    return None, None


def _has_size(table: Columns, options: Options) -> bool:
    """Say whether the first row is Matrix Market's line of rows, columns and entries."""
    size, keys = table.values[0], table.values[:, :2]
    if len(size) != 3 or not all(word.isdigit() for word in table.first):
        return False
    again = bool((keys[1:] == size[0]).all(axis=1).any())  # so it is no entry itself
    return bool(1 < size[0] == size[1] == keys.max()) and (again or options.layout != "entries")


def _entries(
    source: Source, table: Columns, pairs: Array | None, places: Array, options: Options
) -> Stored:
    values = table.values[:, -1]
    if _has_size(table, options):
        source.notes.append("has no banner; read as Matrix Market")
        size = [int(number) for number in table.values[0]]
        check_shape(*size[:2])
        if size[2] != len(values) - 1 and size[0] - 1 not in places[1:].min(axis=1):
            raise InputError(
                "its first line gives a size and a count of entries that it doesn't have, so it "
                "looks truncated. If that line is itself an entry, pass layout='entries'."
            )
        return Stored(counted(source, size, places[1:] + 1, values[1:], None, options))
    n = int(places.max()) + 1
    A = from_entries(source, places, values, (n, n), None)
    check_diagonal(places, values, options)
    return Stored(A, None if pairs is None else labelled(pairs), open_ended=True)
