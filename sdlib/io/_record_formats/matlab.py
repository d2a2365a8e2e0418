"""Records in MAT-files: a variable is a column or a table, and scalars may state the step."""

import re

import numpy as np

from ..._core.errors import InputError
from ..._core.validation import Array
from .._matrix_formats import matlab
from .._source import Source
from .channel import Channel, Request, pick
from .plain import from_columns, rises, roles
from .units import TIME

recognises = matlab.recognises

_TIMES = re.compile(rf"{TIME}(_\w+)?|times|tt|tout|tvec", re.I)


def read(source: Source, request: Request) -> Channel:
    """Return the variable, or the column of one, that the user names."""
    stored = matlab.read(source.data)
    variables = {k: s.matrix for k, s in stored.items() if isinstance(s.matrix, np.ndarray)}
    tables = {
        name: (A.T if A.shape[0] < A.shape[1] else A).astype(float)
        for name, A in variables.items()
        if A.dtype.kind in "iuf" and A.ndim == 2 and A.size > 1
    }
    vectors = [name for name, A in tables.items() if A.shape[1] == 1]
    times = [k for k in vectors if _TIMES.fullmatch(_field(k)) and rises(tables[k][:, 0])]
    series = [name for name in tables if name not in times]
    if not series:
        raise InputError("it is a MAT-file without a real vector or matrix of values.")

    name, column = series[0], request.column
    if len(series) > 1 or name in vectors or isinstance(column, str):
        offered = [(name, k) for name in series for k in _value_columns(tables[name])]
        labels = [name if name in vectors else f"{name} {k}" for name, k in offered]
        name, column = offered[pick(column, dict(enumerate(labels)), source.notes, "variable")]
    A = tables[name]
    names = [_field(name)] if name in vectors else [""] * A.shape[1]
    own_times = [k for k in times if _beside(k, name) and len(tables[k]) == len(A)]
    if len(own_times) == 1:
        source.notes.append(f"took {own_times[0]} for the times")
        heading = re.sub(r"^[^_]*", "time", _field(own_times[0]))
        A, names = np.column_stack([A, tables[own_times[0]]]), [*names, heading]
    if not np.isfinite(A).all():
        raise InputError(f"{name} or its times hold NaN or infinity. Fill or cut the gaps.")
    header = [
        f"{_field(key)} = {value.item()}"
        for key, value in variables.items()
        if value.size == 1 and value.dtype.kind in "iufU" and _beside(key, name)
    ]
    return from_columns(A, names, header, column, source.notes)


def _value_columns(A: Array) -> list[int]:
    return roles(A, [""] * A.shape[1], [])[1]


def _field(name: str) -> str:
    return name.rpartition(".")[2]


def _beside(other: str, name: str) -> bool:
    """Say whether a variable stands in the same struct as `name`, or in one that holds it."""
    return name.startswith(other.removesuffix(_field(other)))
