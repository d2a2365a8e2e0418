"""What an analysis reports: the motion of some DOFs, or the readings of gauges."""

from collections.abc import Sequence
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from .._core.errors import InputError
from .._core.validation import Array, Matrix, real_array
from ..dynamics import checked_dofs
from ._random_matrix import RandomMatrix
from ._random_structure import RandomStructure
from ._taylor_arithmetic import RandomArray

_MOST_VALUES = 2e7  # in a history, several dozen of which are in memory at once


class Gauges(Protocol):
    """What this package needs of `sdlib.fem.Gauges`."""

    def _laws(self, names: Sequence[str]) -> Any: ...


AnyGauges: TypeAlias = Gauges | Sequence[Gauges] | Matrix


class Outputs:
    """The checked `dofs`, or the matrix of the `gauges`, which may itself be random."""

    def __init__(
        self, structure: RandomStructure, dofs: ArrayLike | None, gauges: AnyGauges | None
    ) -> None:
        if dofs is not None and gauges is not None:
            raise InputError("Give dofs or gauges, and not both.")
        self.dofs = checked_dofs(dofs, structure._K.shape[0])
        self.gauges = None if gauges is None else _gauge_matrix(structure, gauges)
        self.are_chosen = dofs is not None or gauges is not None
        self.count = len(self.dofs) if self.gauges is None else self.gauges.shape[0]
        self.footprint = 0 if self.gauges is None else self.gauges.footprint
        self.labels = ("DOF", self.dofs) if gauges is None else ("gauge", np.arange(self.count))

    def read(self, u: RandomArray | Array, b: RandomArray) -> RandomArray:
        """Return the outputs for each column of the displacements u."""
        if self.gauges is not None:
            return self.gauges.times(u, b)
        return u[self.dofs, :] if isinstance(u, RandomArray) else b.constant(u[self.dofs])


def check_history_size(history: ArrayLike, outputs: int, cure: str) -> None:
    """Refuse moments in time that are too large to work with."""
    steps = len(np.atleast_1d(real_array("history", history)))
    if steps * outputs > _MOST_VALUES:
        raise InputError(
            f"{steps:,} steps of {outputs:,} outputs are refused, as they make over "
            f"{_MOST_VALUES:,.0f} values. Choose fewer with {cure}."
        )


def _gauge_matrix(structure: RandomStructure, gauges: Any) -> RandomMatrix:
    n = structure._K.shape[0]
    if isinstance(gauges, list | tuple) and gauges and all(hasattr(g, "_laws") for g in gauges):
        matrices = [_gauge_matrix(structure, each) for each in gauges]
        tops = np.cumsum([0] + [A.shape[0] for A in matrices]).tolist()
        blocks = [(A, top, 0) for A, top in zip(matrices, tops, strict=False)]
        return RandomMatrix.from_blocks((tops[-1], n), blocks)
    if hasattr(gauges, "_laws"):
        if structure._scaling is None or gauges._model is not structure._scaling.model:
            raise InputError(
                "These gauges are not on the model that from_model was given, so it isn't known "
                "how they vary. Make them on that model, or pass gauges.matrix if they don't vary."
            )
        shape, laws = (len(gauges._elements), n), gauges._laws(structure._scaling.names)
        return RandomMatrix.from_power_laws(shape, laws, structure._variable_of)
    if sparse.issparse(gauges):
        rows = sparse.csr_array(gauges.reshape(1, -1) if gauges.ndim == 1 else gauges, copy=True)
        rows.data = real_array("gauges", rows.data)
    else:
        rows = np.atleast_2d(real_array("gauges", gauges))
    if rows.shape[1:] != (n,) or not rows.shape[0]:
        raise InputError(f"gauges must be Gauges or rows of {n} numbers, not shape {rows.shape}.")
    return RandomMatrix.polynomial([(rows, ())])
