"""What every reader of matrices hands over, and the steps that they share."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ..._core.errors import InputError
from ..._core.validation import Array, Sparse
from .._labels import Label
from .._source import Source, check_shape

VOUCH = "If nothing is missing, pass complete=True."


class Options(NamedTuple):
    """What is known beforehand about a file that can be read in two ways."""

    complete: bool
    layout: str | None
    decimal: str | None
    role: str = ""  # "stiffness" or "mass", if the file is one of a pair
    size: int = 0  # the stiffness's number of rows, when the mass is read


class Stored(NamedTuple):
    """A dense or sparse matrix. If it is `open_ended`, nothing in the file shows where it ends."""

    matrix: Any  # whatever a library returns, until `chosen` makes it a real CSR array
    labels: Sequence[Label] | None = None
    open_ended: bool = False
    by_name: bool = False  # beside other matrices, it is taken only if the user names it


def from_entries(
    source: Source, places: Array, values: Array, shape: tuple[int, int], symmetric: bool | None
) -> Sparse:
    """Return the matrix with `values` at `places`, which count from 0.

    `symmetric` is what the file says of itself, or None where one triangle and both are usual.
    """
    check_shape(*shape)
    A = sparse.coo_array((values, tuple(places.T.astype(np.intc))), shape=shape).tocsr()
    if A.nnz < len(values):
        source.repairs.append(f"added up {len(values) - A.nnz} of its entries, as they repeat")
    A.eliminate_zeros()
    if shape[0] != shape[1]:
        if symmetric:
            raise InputError(f"it is marked symmetric, but {shape[0]} × {shape[1]} is not square.")
        return A
    whole = mirrored(A, scattered=symmetric is not False)
    if whole is None:
        if symmetric and A.nnz > np.count_nonzero(A.diagonal()):
            source.repairs.append("marked symmetric but holds both triangles; read as it stands")
        return A
    if symmetric is None:
        source.notes.append("holds one triangle; mirrored it")
    elif not symmetric:
        source.repairs.append("marked general but holds one triangle; mirrored it")
    return whole


def mirrored(A: Sparse, scattered: bool = False) -> Sparse | None:
    """Return A completed, if it is one triangle. If `scattered`, a pair may be on either side."""
    lower, upper = sparse.tril(A, -1), sparse.triu(A, 1)
    once = scattered and not abs(lower).multiply(abs(upper.T)).count_nonzero()
    if (lower.nnz or upper.nnz) and (once or not (lower.nnz and upper.nnz)):
        return sparse.csr_array(A + lower.T + upper.T)
    return None


def numbered(pairs: Array) -> tuple[Array, Array]:
    """Return the sorted (node, direction) pairs in rows of two such, and each row's places."""
    nodes, directions = pairs.reshape(-1, 2).T.astype(np.int64)
    keys, places = np.unique(nodes * 1000 + directions, return_inverse=True)
    return np.column_stack(np.divmod(keys, 1000)), places.reshape(-1, 2)


def lacks_diagonal(places: Array) -> bool:
    """Say whether some DOF among these entries has no entry on the diagonal."""
    return not np.isin(places, places[places[:, 0] == places[:, 1], 0]).all()


def check_diagonal(places: Array, values: Array, options: Options) -> None:
    """Refuse a list of entries that was cut: a DOF that is coupled has a diagonal term."""
    if not options.complete and lacks_diagonal(places[values != 0]):
        raise InputError(
            "it looks truncated: some DOF has entries, but none on the diagonal. "
            f"(Nor has a Lagrange multiplier, which the solvers refuse.) {VOUCH}"
        )
