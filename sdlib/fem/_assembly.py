"""From element matrices to sparse global ones."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..dynamics._checks import Array, Sparse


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
    """Join groups of elements, padding them to the largest size."""
    size = max(part.dofs.shape[1] for part in parts)

    def join(arrays: list[Array], fill: int) -> Array:
        pads = [[(0, 0)] + [(0, size - a.shape[1])] * (a.ndim - 1) for a in arrays]
        pairs = zip(arrays, pads, strict=True)
        return np.concatenate([np.pad(a, pad, constant_values=fill) for a, pad in pairs])

    K, M = join([part.K for part in parts], 0), join([part.M for part in parts], 0)
    return ElementMatrices(K, M, join([part.dofs for part in parts], -1))


def assemble(matrices: Array, dofs: Array, size: int) -> Sparse:
    """Add up element matrices at their DOFs, leaving out those marked −1."""
    rows, columns = np.broadcast_arrays(dofs[:, :, None], dofs[:, None, :])
    kept = (rows >= 0) & (columns >= 0) & (matrices != 0)
    places = rows[kept].astype(np.intc), columns[kept].astype(np.intc)
    A = sparse.coo_array((matrices[kept], places), shape=(size, size)).tocsr()
    return sparse.csr_array((A + A.T) / 2)  # sums taken in two orders differ in the last bit
