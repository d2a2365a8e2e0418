"""The modes of a changed structure."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from .._core.tables import Table
from .._core.validation import Array
from .._linalg.repeated_eigenvalues import apart, repeated_groups, standardise, standardise_signs
from ..dynamics import Modes


@dataclass(frozen=True, eq=False, repr=False)
class ModifiedModes(Modes):
    """Modes as from `sdlib.modes`, and how they were found.

    shapes: formed when first read, since for a large model they cost more than all the rest.
    method: the one used.
    error: each eigenvalue's estimated relative error from a fixed basis; 0 without one.
    evaluations: the number of trial eigenvalues that the search tried.
    missed: the roots that the paper's search passed over. Later modes have then moved up.
    """

    shapes: Array = field(init=False)
    method: str
    error: Array
    evaluations: int
    missed: int
    _recover: Callable[[], Array]

    def __getattr__(self, name: str) -> Array:
        if name != "shapes":
            raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
        object.__setattr__(self, "shapes", self._recover())
        return self.shapes

    def _table(self) -> Table:
        columns = self._columns()
        note = f"{self.missed} missed, so these may not be the lowest modes." if self.missed else ""
        if self.method == "basis":
            columns["relative error of λ"] = [f"{error:.0e}" for error in self.error]
            note = "Found on a fixed basis. The errors are estimates."
        return Table(f"Modes after the change, by method {self.method!r}", columns, note=note)


def recovered(
    coordinates: Array, basis: Array, values: Array, noise: Array, masses: Array, count: int
) -> Array:
    """Return `count` shapes as columns, with the signs that `sdlib.modes` gives them."""
    weights = np.sqrt(np.maximum(masses, 0))
    if apart(values, noise, 1e-12).all():
        rows = coordinates[:count] @ basis
        standardise_signs(rows, weights)
        return rows.T
    shapes = (coordinates @ basis).T
    standardise(shapes, repeated_groups(values, noise, 1e-12), weights)
    return shapes[:, :count]
