"""What an analysis reports: some DOFs, or the readings of gauges."""

from typing import Any

import numpy as np
from scipy import sparse

from .._core.errors import InputError
from .._core.validation import Array, real_array
from ..dynamics import checked_dofs
from ._matrix import RandomMatrix
from ._stack import Stack
from ._structure import RandomStructure

_MOST_VALUES = 2e7  # of a history, several dozen of which are in memory at once


class Outputs:
    """What is reported: some DOFs, or the rows of gauges or of any matrix."""

    def __init__(self, structure: RandomStructure, dofs: Any, gauges: Any) -> None:
        n = structure._K.shape[0]
        if dofs is not None and gauges is not None:
            raise InputError("Give dofs or gauges, and not both.")
        self._dofs = checked_dofs(dofs, n)
        self._rows = None if gauges is None else _rows(structure, gauges, n)
        self.count = len(self._dofs) if self._rows is None else self._rows.shape[0]
        self.size = 0 if self._rows is None else self._rows.size  # of one part of a stack
        self.named = dofs is not None or gauges is not None
        self.name = "DOF" if gauges is None else "gauge"
        self.labels = self._dofs if gauges is None else np.arange(self.count)

    def read(self, shapes: Stack | Array, b: Stack) -> Stack:
        if self._rows is not None:
            return self._rows.at(b).times(shapes)
        return (
            shapes[self._dofs, :] if isinstance(shapes, Stack) else b.constant(shapes[self._dofs])
        )

    def fixed(self, shapes: Array) -> Array | None:
        """Return the outputs of each of `shapes`, unless the reading is itself random."""
        return shapes[self._dofs] if self._rows is None else None

    def bound(self, sizes: Array, b: Stack) -> Array:
        """Return the most that displacements of these `sizes` could read."""
        return sizes[self._dofs] if self._rows is None else abs(self._rows.at(b).part(0)) @ sizes


def require_room(history: Any, columns: int, cure: str) -> None:
    """Refuse moments in time that are too large to work with."""
    steps = len(np.atleast_1d(real_array("history", history)))
    if steps * columns > _MOST_VALUES:
        raise InputError(
            f"{steps:,} steps of {columns:,} outputs are refused, as they make over "
            f"{_MOST_VALUES:,.0f} values. Choose fewer with {cure}."
        )


def _rows(structure: RandomStructure, gauges: Any, n: int) -> RandomMatrix:
    if isinstance(gauges, list | tuple) and gauges and all(hasattr(g, "_laws") for g in gauges):
        parts = [_rows(structure, each, n) for each in gauges]
        starts = np.cumsum([0] + [A.shape[0] for A in parts]).tolist()
        placed = [(A, start, 0) for A, start in zip(parts, starts, strict=False)]
        return RandomMatrix.gathered((starts[-1], n), placed)
    if hasattr(gauges, "_laws"):
        if structure._scaling is None or gauges._model is not structure._scaling.model:
            raise InputError(
                "These gauges are not on the model that from_model was given, so it isn't known "
                "how they vary. Make them on that model, or pass gauges.matrix if they don't vary."
            )
        laws = gauges._laws(structure._scaling.names)
        return RandomMatrix.of_fields((len(gauges._elements), n), laws, structure._numbers)
    if sparse.issparse(gauges):
        rows = sparse.csr_array(gauges.reshape(1, -1) if gauges.ndim == 1 else gauges, copy=True)
        rows.data = real_array("gauges", rows.data)
    else:
        rows = np.atleast_2d(real_array("gauges", gauges))
    if rows.shape[1:] != (n,) or not rows.shape[0]:
        raise InputError(f"gauges must be Gauges or rows of {n} numbers, not shape {rows.shape}.")
    return RandomMatrix.polynomial([(rows, ())])
