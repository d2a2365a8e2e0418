"""From element matrices to sparse global ones."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from .._core.validation import Array, Sparse
from ._elements.base import Elements

_AT_ONCE = 800_000  # entries of element matrices that are formed together


class ElementMatrices(NamedTuple):
    """Every element's stiffness and mass (or their derivatives), in global directions.

    K, M: elements × size × size.
    dofs: elements × size, each row's place in the model. −1 marks a supported DOF, and pads
    the smaller elements of a mixed model.
    """

    K: Array
    M: Array
    dofs: Array

    def __repr__(self) -> str:
        return f"ElementMatrices({len(self.dofs)} elements of {self.dofs.shape[1]} DOFs)"


def stacked(parts: Sequence[ElementMatrices]) -> ElementMatrices:
    """Join groups of elements, padded to the largest size and exactly symmetric."""
    size = max(part.dofs.shape[1] for part in parts)

    def join(arrays: list[Array], fill: int) -> Array:
        pads = [[(0, 0)] + [(0, size - a.shape[1])] * (a.ndim - 1) for a in arrays]
        pairs = zip(arrays, pads, strict=True)
        return np.concatenate([np.pad(a, pad, constant_values=fill) for a, pad in pairs])

    K, M = join([part.K for part in parts], 0), join([part.M for part in parts], 0)
    K, M = ((A + A.swapaxes(1, 2)) / 2 for A in (K, M))
    return ElementMatrices(K, M, join([part.dofs for part in parts], -1))


def in_parts(groups: Iterable[Elements], chosen: Array) -> Iterator[Elements]:
    """Yield the `chosen` elements, counted through `groups`, in parts that fit in the cache."""
    for group in groups:
        own, chosen = chosen[(chosen >= 0) & (chosen < len(group))], chosen - len(group)
        step = _AT_ONCE // (group.connectivity.shape[1] * len(group.node_dofs)) ** 2
        for start in range(0, len(own), step):
            yield group._subset(own[start : start + step])


def assemble_pair(parts: Iterable[ElementMatrices], size: int) -> tuple[Sparse, Sparse]:
    """Return K and M. Only one of the parts is held at a time."""
    halves = [(_half_sum(K, dofs, size), _half_sum(M, dofs, size)) for K, M, dofs in parts]
    K, M = (_completed(each, size) for each in zip(*halves, strict=True))
    return K, M


def assemble(matrices: Array, dofs: Array, size: int) -> Sparse:
    """Add up symmetric element matrices at their DOFs, leaving out those marked −1."""
    return _completed([_half_sum(matrices, dofs, size)], size)


def _half_sum(matrices: Array, dofs: Array, size: int) -> sparse.coo_array:
    """Return H, such that H + Hᵀ is the sum of the elements. A spare last row takes the −1s.

    The elements' upper triangles stand one below the other, each entry in its global column. One
    sparse product then adds up the rows of each DOF, which is far faster than sorting the entries.
    """
    i, j = np.nonzero(np.triu(matrices.any(axis=0)))
    values = np.multiply(matrices[:, i, j], np.where(i == j, 0.5, 1.0), order="C").ravel()
    rows = np.where(dofs < 0, size, dofs).astype(np.intc)
    starts = np.zeros(rows.size + 1, np.intc)
    np.cumsum(np.tile(np.bincount(i, minlength=rows.shape[1]), len(rows)), out=starts[1:])
    pile = sparse.csr_array((values, rows.take(j, axis=1).ravel(), starts), (rows.size, size + 1))
    ones = np.ones(rows.size), rows.ravel(), np.arange(rows.size + 1, dtype=np.intc)
    return (sparse.csc_array(ones, (size + 1, rows.size)).tocsr() @ pile).tocoo()


def _completed(halves: Sequence[sparse.coo_array], size: int) -> Sparse:
    """Return the exactly symmetric matrix of some results of `_half_sum`."""
    row, column, value = (
        np.concatenate([getattr(half, part) for half in halves]) for part in ("row", "col", "data")
    )
    H = sparse.csr_array((value, (row, column)), (size + 1, size + 1))[:size, :size]
    return sparse.csr_array(H + H.T)
