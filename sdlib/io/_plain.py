"""Matrices without a header: dense, or a list of entries as Abaqus and CalculiX write it."""

import re

import numpy as np

from .._core.errors import InputError
from .._core.validation import Array
from ._columns import Columns, read_columns
from ._labels import from_text, labelled
from ._matrix_market import counted
from ._source import Source, check_shape
from ._stored import Options, Stored, check_diagonal, from_entries, lacks_diagonal, numbered


def read(source: Source, lines: list[str], options: Options) -> Stored:
    """Return the matrix in a table of numbers."""
    if sum(line.startswith("# name: ") for line in lines) > 1:
        raise InputError("it is Octave's text of several variables. Save them with save -v7.")
    if any(re.fullmatch(r"\s*(1\.0e[-+]\d+ \*|\(\d+, ?\d+\)\s+\S+)\s*", row) for row in lines[:9]):
        raise InputError("it is a matrix as a screen shows it, rounded. Save the matrix itself.")
    table = read_columns(lines, options.decimal, source.notes)
    if table.rest.size:
        raise InputError("it is truncated: its last row is shorter than the others.")
    dense = _dense(table) if options.layout != "entries" else None
    pairs, places = _places(table) if options.layout != "dense" else (None, None)
    if dense and places is not None:
        if lacks_diagonal(places[_has_size(table, options) :]):
            return dense
        if np.array_equal(dense.matrix, dense.matrix.T):
            raise InputError(
                "its numbers make a symmetric matrix, but also a list of entries. "
                "Say which it is: layout='dense' or layout='entries'."
            )
    if places is not None:
        return _entries(source, table, pairs, places, options)
    if dense:
        return dense
    raise InputError(
        "its table is {} × {}. That is no square matrix, column of masses or list of entries "
        "(row, column, value, counted from 1). Is it truncated?".format(*table.values.shape)
    )


def _counts(values: Array) -> bool:
    """Say whether these are the numbers of rows or columns."""
    return len(values) > 1 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def _dense(table: Columns) -> Stored | None:
    """Return the square matrix or the one column, without any numbers of rows and columns."""
    A, labels = table.values, table.labels
    rows, columns = A.shape
    if rows == columns > 3 and not A[0, 0] and _counts(A[0, 1:]) and _counts(A[1:, 0]):
        return Stored(A[1:, 1:])
    if rows == columns + 1 and _counts(A[0]):
        A, labels = A[1:], labels[1:]
    elif columns in (2, rows + 1) and rows != columns and _counts(A[:, 0]):
        A = A[:, 1:]
    if A.shape[1] not in (1, len(A)):
        return None
    labels = labels or ([] if any(name.isdigit() for name in table.names) else table.names)
    unique = len(set(labels)) == len(labels) == len(A) > 1
    if unique and sorted(labels) == sorted(table.names):  # as after sorting a spreadsheet's rows
        A = A[:, np.argsort(table.names)[np.argsort(np.argsort(labels))]]
    return Stored(A, [from_text(label) for label in labels] if unique else None)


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
