"""The plane frame element."""

from typing import Any

import numpy as np

from ..._core.validation import Array
from .automatic_differentiation import Jet
from .base import Place, Properties, Terms
from .member import Line, Member, length_and_axis, section


class PlaneFrame(Member):
    """Euler–Bernoulli members in the x–y plane, with DOFs ux, uy and rz.

    The section is either `area` and `inertia`, or a rectangle whose `depth` lies in the plane.

    >>> PlaneFrame([(0, 1), (1, 2)], E=210e9, density=7850, width=0.1, depth=[0.3, 0.2])
    PlaneFrame(2 elements: E, density, width, depth)
    """

    node_dofs = ("ux", "uy", "rz")

    def __init__(
        self,
        connectivity: Any,
        *,
        E: Any,
        density: Any,
        area: Any = None,
        inertia: Any = None,
        width: Any = None,
        depth: Any = None,
        rotary_inertia: bool = False,
    ) -> None:
        shape = section(width, depth, area=area, inertia=inertia)
        super().__init__(connectivity, 2, E=E, density=density, **shape)
        self._rotary_inertia = rotary_inertia

    def _check_geometry(self, corners: Array) -> None:
        super()._check_geometry(corners)
        self._require_xy_plane(corners, "Use SpaceFrame for members that leave it")

    def _stiffness(self, corners: Array, p: Properties) -> Terms:
        (stretch, bend), (area, inertia) = _motions(corners), _constants(p)
        return [(p["E"] * area, stretch.stiffness()), (p["E"] * inertia, bend.stiffness())]

    def _mass(self, corners: Array, p: Properties, lumped: bool) -> Terms:
        (stretch, bend), (area, inertia) = _motions(corners), _constants(p)
        terms = [(p["density"] * area, stretch.mass(lumped) + bend.mass(lumped))]
        if self._rotary_inertia:
            terms.append((p["density"] * inertia, bend.rotary_mass(lumped)))
        return terms

    def _strains(self, corners: Array, p: Properties, place: Place) -> dict[str, Terms]:
        stretch, bend = _motions(corners)
        return self._fibre(p, place, stretch, depth=bend)


def _motions(corners: Array) -> tuple[Line, Line]:
    length, axis = length_and_axis(corners)
    cos, sin, zero = axis[:, 0], axis[:, 1], np.zeros_like(length)
    along, across = np.column_stack([cos, sin, zero]), np.column_stack([-sin, cos, zero])
    return Line(length, along), Line(length, across, np.column_stack([zero, zero, zero + 1]))


def _constants(p: Properties) -> tuple[Jet, Jet]:
    if "area" in p:
        return p["area"], p["inertia"]
    return p["width"] * p["depth"], p["width"] * p["depth"] ** 3 / 12
