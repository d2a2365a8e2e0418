"""The space frame element."""

import copy
from typing import Any, Self

import numpy as np
from scipy.special import zeta

from ..._core.errors import InputError
from ..._core.validation import Array, real_array
from .automatic_differentiation import Jet
from .base import LABELS, Place, Properties, Terms, shear_modulus
from .member import Line, Member, length_and_axis, section


class SpaceFrame(Member):
    """Euler–Bernoulli members with Saint-Venant torsion, and all six DOFs at a node.

    Local x runs along the member, and local z leans towards `up` (one vector, or one per
    element). By default `up` is global z. A member within 5° of vertical follows the member that
    it carries on from, as in an arch, and otherwise takes global x.
    The section is either `area`, `inertia_y`, `inertia_z` (about the local axes) and `torsion`
    (the constant J), or a rectangle with its `width` along local y and its `depth` along local z.

    >>> SpaceFrame([(0, 1)], E=210e9, poisson=0.3, density=7850, width=0.1, depth=0.3)
    SpaceFrame(1 elements: E, poisson, density, width, depth)
    """

    node_dofs = LABELS

    def __init__(
        self,
        connectivity: Any,
        *,
        E: Any,
        poisson: Any,
        density: Any,
        area: Any = None,
        inertia_y: Any = None,
        inertia_z: Any = None,
        torsion: Any = None,
        width: Any = None,
        depth: Any = None,
        up: Any = None,
        rotary_inertia: bool = False,
    ) -> None:
        shape = section(
            width, depth, area=area, inertia_y=inertia_y, inertia_z=inertia_z, torsion=torsion
        )
        super().__init__(connectivity, 2, E=E, poisson=poisson, density=density, **shape)
        self._up = None if up is None else real_array("up", up)
        if self._up is not None and self._up.shape not in ((3,), (len(self), 3)):
            raise InputError("up must be one vector (x, y, z), or one for each element.")
        self._default_up: Array | None = None  # a model sets it where sections follow a curve
        self._rotary_inertia = rotary_inertia

    def _subset(self, rows: Array) -> Self:
        part = super()._subset(rows)
        if self._up is not None and self._up.ndim == 2:
            part._up = self._up[rows]
        if self._default_up is not None:
            part._default_up = self._default_up[rows]
        return part

    def _with_default_up(self, up: Array | None) -> Self:
        if up is None and self._default_up is None:
            return self
        frame = copy.copy(self)
        frame._default_up = up
        return frame

    def _bends_unequally(self) -> Array:
        """Say for each element if the direction of its section matters."""
        names = ("width", "depth") if "width" in self.properties else ("inertia_y", "inertia_z")
        first, second = (self.properties[name] for name in names)
        return abs(first - second) > 1e-6 * first

    def _local_y(self, x: Array) -> Array:
        up = self._default_up if self._up is None else self._up
        if up is None:
            up = default_up(x)
        y = np.cross(up, x)
        size = np.linalg.norm(y, axis=1)
        across = size > 1e-6 * np.linalg.norm(up, axis=-1)
        self._require(across, "up lies along it. Choose an up that points across the member")
        return y / size[:, None]

    def _check_geometry(self, corners: Array) -> None:
        super()._check_geometry(corners)
        if self._up is not None:
            self._local_y(length_and_axis(corners)[1])

    def _motions(self, corners: Array) -> tuple[Line, Line, Line, Line]:
        """Return the stretch, the twist, and bending about local y and about local z."""
        length, x = length_and_axis(corners)
        y = self._local_y(x)
        z, zero = np.cross(x, y), np.zeros_like(x)
        return (
            Line(length, np.hstack([x, zero])),
            Line(length, np.hstack([zero, x])),
            Line(length, np.hstack([z, zero]), np.hstack([zero, -y])),
            Line(length, np.hstack([y, zero]), np.hstack([zero, z])),
        )

    def _stiffness(self, corners: Array, p: Properties) -> Terms:
        area, inertia_y, inertia_z, torsion = _constants(p)
        E, G = p["E"], shear_modulus(p)
        rigidities = E * area, G * torsion, E * inertia_y, E * inertia_z
        return [(c, m.stiffness()) for c, m in zip(rigidities, self._motions(corners), strict=True)]

    def _mass(self, corners: Array, p: Properties, lumped: bool) -> Terms:
        stretch, twist, about_y, about_z = self._motions(corners)
        (area, inertia_y, inertia_z, _), density = _constants(p), p["density"]
        polar = twist.mass(lumped)  # in two terms, so that each is a power of its own property
        terms = [
            (density * area, stretch.mass(lumped) + about_y.mass(lumped) + about_z.mass(lumped)),
            (density * inertia_y, polar),
            (density * inertia_z, polar),
        ]
        if self._rotary_inertia:
            terms.append((density * inertia_y, about_y.rotary_mass(lumped)))
            terms.append((density * inertia_z, about_z.rotary_mass(lumped)))
        return terms

    def _strains(self, corners: Array, p: Properties, place: Place) -> dict[str, Terms]:
        stretch, _, about_y, about_z = self._motions(corners)
        return self._fibre(p, place, stretch, width=about_z, depth=about_y)


def is_vertical(axes: Array) -> Array:
    """Say which of these unit vectors lie within 5° of global z, which allows for a lean."""
    return np.hypot(axes[:, 0], axes[:, 1]) < np.sin(np.radians(5))


def default_up(axes: Array) -> Array:
    """Return global z for each member, or global x if it is vertical."""
    return np.where(is_vertical(axes)[:, None], [1.0, 0.0, 0.0], [0.0, 0.0, 1.0])


def _constants(p: Properties) -> tuple[Jet, Jet, Jet, Jet]:
    if "area" in p:
        return p["area"], p["inertia_y"], p["inertia_z"], p["torsion"]
    b, h = p["width"], p["depth"]
    return b * h, b * h**3 / 12, h * b**3 / 12, _rectangle_torsion(b, h)


def _rectangle_torsion(b: Jet, h: Jet) -> Jet:
    """Return J by Saint-Venant's series. Handbook fits have a kink at the square; this has none."""
    wide = 1.0 * (b.value >= h.value)
    long, short = wide * b + (1 - wide) * h, wide * h + (1 - wide) * b
    # Σ tanh(nπa/2b)/n⁵ over odd n, as Σ 1/n⁵ less a remainder that dies out in a few terms.
    rest = sum((1 - (n * np.pi / 2 * long / short).tanh()) / n**5 for n in range(1, 13, 2))
    series = 31 / 32 * float(zeta(5)) - rest
    return long * short**3 / 3 * (1 - 192 / np.pi**5 * short / long * series)
