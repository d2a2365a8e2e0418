"""Pin-jointed bars, in a plane or in space."""

from typing import Any

import numpy as np

from ..._core.validation import Array
from .base import Place, Properties, Terms
from .member import Line, Member, length_and_axis


class Truss(Member):
    """A bar that resists stretch alone. Its mass moves with it in every direction."""

    def __init__(self, connectivity: Any, *, E: Any, density: Any, area: Any) -> None:
        super().__init__(connectivity, 2, E=E, density=density, area=area)

    def _stretch(self, corners: Array) -> Line:
        length, axis = length_and_axis(corners)
        return Line(length, axis[:, : len(self.node_dofs)])

    def _stiffness(self, corners: Array, p: Properties) -> Terms:
        return [(p["E"] * p["area"], self._stretch(corners).stiffness())]

    def _mass(self, corners: Array, p: Properties, lumped: bool) -> Terms:
        length = length_and_axis(corners)[0]
        moves = (
            Line(length, np.tile(axis, (len(self), 1))) for axis in np.eye(len(self.node_dofs))
        )
        return [(p["density"] * p["area"], np.sum([move.mass(lumped) for move in moves], axis=0))]

    def _strains(self, corners: Array, p: Properties, place: Place) -> dict[str, Terms]:
        return self._fibre(p, place, self._stretch(corners))


class PlaneTruss(Truss):
    """Pin-jointed bars in the x–y plane, with DOFs ux and uy.

    >>> PlaneTruss([(0, 2), (1, 2)], E=210e9, density=7850, area=4e-4)
    PlaneTruss(2 elements: E, density, area)
    """

    node_dofs = ("ux", "uy")

    def _check_geometry(self, corners: Array) -> None:
        super()._check_geometry(corners)
        self._require_xy_plane(corners, "Use SpaceTruss for bars that leave it")


class SpaceTruss(Truss):
    """Pin-jointed bars with DOFs ux, uy and uz.

    >>> SpaceTruss([(0, 3), (1, 3), (2, 3)], E=210e9, density=7850, area=4e-4)
    SpaceTruss(3 elements: E, density, area)
    """

    node_dofs = ("ux", "uy", "uz")
