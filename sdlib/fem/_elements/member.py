"""What plane and space frames share: a straight member's shape functions and its section."""

import numpy as np
from numpy.typing import ArrayLike

from ..._core.errors import InputError
from ..._core.validation import Array
from .automatic_differentiation import Taylor
from .base import Elements, GaugePoint, Properties, Terms

# Integrals along a member of unit length: linear functions for (u₁, u₂), and
# Hermite cubics for (v₁, v₁′, v₂, v₂′).
_LINEAR = np.array([[2, 1], [1, 2]]) / 6
_LINEAR_SLOPE = np.array([[1, -1], [-1, 1]])
_CUBIC = np.array([[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]])
_CUBIC_SLOPE = np.array([[36, 3, -36, 3], [3, 4, -3, -1], [-36, -3, 36, -3], [3, -1, -3, 4]])
_CUBIC_CURVATURE = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])


class Member(Elements):
    """A two-node element with a length."""

    def _check_geometry(self, corners: Array) -> None:
        length = np.linalg.norm(corners[:, 1] - corners[:, 0], axis=1)
        long_enough = length > 1e-12 * abs(corners).max(axis=(1, 2))
        self._require(long_enough, "it has no length. Join two distinct points")

    def _fibre(
        self, p: Properties, place: GaugePoint, stretch: "ShapeFunctions", **bends: "ShapeFunctions"
    ) -> dict[str, Terms]:
        """Return u′ − y v″ − z w″. Each of `bends` is named for the side that its offset is on."""
        terms = [(Taylor(np.ones(len(self))), stretch.strain(place.at))]
        for (side, bend), offset in zip(
            bends.items(), place.offsets(self, len(bends)), strict=True
        ):
            size = p.get(side, p["size"])
            terms.append((size * (-offset / size.value), bend.strain(place.at)))
        return {"xx": terms}


class ShapeFunctions:
    """The shape functions of one motion of members: a stretch, a twist or bending in one plane.

    `value` and `slope` (elements × DOFs of a node) read that motion off a node's DOFs.
    With no `slope` it varies linearly along the member, and with one as a cubic.
    """

    def __init__(self, length: Array, value: Array, slope: Array | None = None) -> None:
        self._L, self._cubic = length[:, None, None], slope is not None
        rows = [value] if slope is None else [value, slope * length[:, None]]
        end = np.stack(rows, axis=1)
        self._T = np.block([[end, np.zeros_like(end)], [np.zeros_like(end), end]])

    def _to_global(self, integrals: Array) -> Array:
        return self._T.swapaxes(1, 2) @ integrals @ self._T

    def stiffness(self) -> Array:
        """Return the stiffness for a unit EA, GJ or EI."""
        if self._cubic:
            return self._to_global(_CUBIC_CURVATURE) / self._L**3
        return self._to_global(_LINEAR_SLOPE) / self._L

    def strain(self, at: float) -> Array:
        """Return the row for a stretch's slope or a cubic's curvature, at a share of the length."""
        if self._cubic:
            curvatures = np.array([[12 * at - 6, 6 * at - 4, 6 - 12 * at, 6 * at - 2]])
            return curvatures @ self._T / self._L**2
        return np.array([[-1, 1]]) @ self._T / self._L

    def mass(self, lumped: bool) -> Array:
        """Return the mass for a unit inertia per length."""
        if self._cubic:
            return self._to_global(np.diag([0.5, 0, 0.5, 0]) if lumped else _CUBIC / 420) * self._L
        return self._to_global(np.eye(2) / 2 if lumped else _LINEAR) * self._L

    def rotary_mass(self, lumped: bool) -> Array:
        """Return the mass of the sections' rotation in bending, for a unit ρI."""
        return self._to_global(np.diag([0, 0.5, 0, 0.5]) if lumped else _CUBIC_SLOPE / 30) / self._L


def length_and_axis(corners: Array) -> tuple[Array, Array]:
    """Return each member's length and its unit vector from the first node to the second."""
    span = corners[:, 1] - corners[:, 0]
    length = np.linalg.norm(span, axis=1)
    return length, span / length[:, None]


def section(
    width: ArrayLike | None, depth: ArrayLike | None, **general: ArrayLike | None
) -> dict[str, ArrayLike]:
    """Return the one description of a section that was given: a rectangle or its constants."""
    rectangle = {"width": width, "depth": depth}
    given = {name: value for name, value in (rectangle | general).items() if value is not None}
    if given.keys() not in (rectangle.keys(), general.keys()):
        raise InputError(
            f"Give the section either as width and depth, or as {', '.join(general)}. "
            f"You gave {', '.join(given) or 'neither'}."
        )
    return given
