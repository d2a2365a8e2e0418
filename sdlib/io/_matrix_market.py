"""The Matrix Market format, for real square matrices.

SciPy's `mmread` is not used because it can be silently wrong on files as people save them:
it may read 1.5D+03 or 1,5 as far as it understands them, and it doubles the off-diagonal
terms of a "symmetric" file that holds both triangles.
"""

import re

import numpy as np
from scipy import sparse

from ..dynamics._checks import Array, Sparse
from ..dynamics._errors import InputError

_MOST_DOFS = 20_000_000
_SPELLINGS = str.maketrans({"d": "e", "D": "e", "−": "-", "\xa0": " ", "\x1a": " "})


def parse(text: str) -> tuple[Sparse, list[str]]:
    """Return the matrix in `text`, and a note for each repair."""
    banner, _, body = text.lstrip().partition("\n")
    layout, symmetric = _banner(banner)
    lines = [line for line in body.translate(_SPELLINGS).split("\n") if _data(line)]
    if not lines:
        raise InputError("it ends before the line with the matrix's size. Export it again.")
    n, count = _size(lines[0], layout, symmetric)
    if len(lines) - 1 != count:
        raise InputError(
            f"its header promises {count} entries but it holds {len(lines) - 1}. "
            "It is truncated or was edited: export it again, or correct the header."
        )
    if layout == "array":
        columns, rows = np.triu_indices(n) if symmetric else np.indices((n, n)).reshape(2, -1)
        values = _numbers(lines[1:], 1)[:, 0]
    else:
        entries = _numbers(lines[1:], 3)
        places, values = entries[:, :2], entries[:, 2]
        if (bad := ((places < 1) | (places > n) | (places % 1 != 0)).any(axis=1)).any():
            raise _bad_line(lines[1 + bad.argmax()], f"a row and a column from 1 to {n}")
        rows, columns = places.T - 1
    where = rows.astype(np.intc), columns.astype(np.intc)
    A = sparse.coo_array((values, where), shape=(n, n)).tocsr()
    notes = [f"added up {count - A.nnz} repeated entries"] if A.nnz < count else []
    return _completed(A, symmetric, notes), notes


def _data(line: str) -> str:
    return line.partition("%")[0].strip()


def _banner(line: str) -> tuple[str, bool]:
    match = re.fullmatch(r"%+\s*matrixmarket\s+matrix\s+(\S+)\s+(\S+)\s+(\S+)\s*", line.lower())
    if not match:
        raise InputError(
            "it is not in Matrix Market format, whose first line reads like "
            "'%%MatrixMarket matrix coordinate real symmetric'. Export it in that format."
        )
    layout, field, symmetry = match.groups()
    if (
        layout not in ("coordinate", "array")
        or field not in ("real", "double", "integer")
        or symmetry not in ("general", "symmetric")
    ):
        raise InputError(
            f"it holds a '{layout} {field} {symmetry}' matrix. Export real values, "
            "as 'coordinate' or 'array', and 'general' or 'symmetric'."
        )
    return layout, symmetry == "symmetric"


def _size(line: str, layout: str, symmetric: bool) -> tuple[int, int]:
    """Return the order of the matrix and the number of entries that follow."""
    words = _data(line).split()
    wanted = ["rows", "columns"] + ["entries"] * (layout == "coordinate")
    if len(words) != len(wanted) or not all(re.fullmatch(r"[0-9]{1,18}", w) for w in words):
        raise _bad_line(line, f"the numbers of {', '.join(wanted)}")
    n, columns, *entries = map(int, words)
    if n != columns or not 0 < n <= _MOST_DOFS:
        raise InputError(
            f"its matrix is {n} × {columns}. It must be square, with 1 to {_MOST_DOFS:,} rows."
        )
    return n, entries[0] if entries else n * (n + 1) // 2 if symmetric else n * n


def _numbers(lines: list[str], width: int) -> Array:
    """Return `width` finite numbers from each line, or name the first line that lacks them."""
    try:
        table = np.loadtxt(lines, comments="%", ndmin=2) if lines else np.empty((0, width))
        if table.shape[1] == width and np.isfinite(table).all():
            return table
    except ValueError:
        pass
    if len(lines) == 1:
        wanted = "a row, a column and a value" if width == 3 else "one value"
        raise _bad_line(lines[0], f"{wanted}: finite, with a decimal point, between spaces")
    half = len(lines) // 2
    return np.vstack([_numbers(lines[:half], width), _numbers(lines[half:], width)])


def _completed(A: Sparse, symmetric: bool, notes: list[str]) -> Sparse:
    A.eliminate_zeros()
    lower, upper = sparse.tril(A, -1), sparse.triu(A, 1)
    if lower.nnz and upper.nnz:
        if not symmetric:
            return A
        if not abs(lower).multiply(abs(upper.T)).count_nonzero():
            return sparse.csr_array(A + lower.T + upper.T)  # each pair is stored once, either side
        notes.append("marked symmetric but holds both triangles; read as it stands")
        return A
    if not symmetric and (lower.nnz or upper.nnz):
        notes.append("marked general but holds one triangle; mirrored it")
    return sparse.csr_array(A + lower.T + upper.T)


def _bad_line(line: str, wanted: str) -> InputError:
    return InputError(f"the line {line.strip()[:80]!r} should give {wanted}.")
