"""The flat shell triangle: a membrane of constant strain and a DKT plate, in the facet's plane."""

import numpy as np

from ..._core.validation import Array
from .automatic_differentiation import Jet
from .base import Place, Properties, Surface, Terms, surface_stiffness, surface_strains
from .plate import (
    area_gradients,
    bending_mass,
    bending_stiffness,
    bending_strains,
    normals,
    require_area,
)

# The drilling spring, in flexural rigidities. Anything from 1e-4 to 0.1 gives nearly the same
# frequencies. More than that stiffens a curved surface in bending.
_DRILLING = 0.01


class Shell(Surface):
    """Thin triangles anywhere in space, with all six DOFs. A curved surface becomes flat facets.

    A facet has no stiffness of its own against turning about its normal. So a weak spring ties
    that rotation of each corner to the membrane's, which costs nothing in a rigid motion. That
    rotation has no mass. Mass is otherwise as in `Plate`, on all three translations.
    The membrane is too stiff in bending within its plane, unless the mesh is fine.

    >>> Shell([(0, 1, 2), (0, 2, 3)], E=70e9, poisson=0.33, density=2700, thickness=0.002)
    Shell(2 elements: E, poisson, density, thickness)
    """

    node_dofs = ("ux", "uy", "uz", "rx", "ry", "rz")
    _corners = 3

    def _check_geometry(self, corners: Array) -> None:
        require_area(self, corners)

    def _stiffness(self, corners: Array, p: Properties) -> Terms:
        flat, u, v, bent, drill = _local(corners)
        B, turn = _membrane(flat, u, v)
        rigidity = p["E"] * p["thickness"] / (1 - p["poisson"] ** 2)
        terms = surface_stiffness(rigidity, p["poisson"], B[:, None], normals(flat)[:, 2:])
        bending = bending_stiffness(flat, p)
        terms += [(factor, _through(bent, K)) for factor, K in bending]
        return [*terms, (bending[0][0], _through(drill - turn, _DRILLING * np.eye(3)))]

    def _mass(self, corners: Array, p: Properties, lumped: bool) -> Terms:
        thirds = np.linalg.norm(normals(corners), axis=1)[:, None, None] / 3
        if lumped:  # written directly, since turning there and back would leave rounding
            M = thirds * np.diag([1, 1, 1, 0, 0, 0] * 3)
        else:
            flat, u, v, bent, _ = _local(corners)
            shares = thirds * (1 + np.eye(3)) / 4
            M = _through(u, shares) + _through(v, shares)
            M += _through(bent, bending_mass(flat, lumped))
        return [(p["density"] * p["thickness"], M)]

    def _strains(self, corners: Array, p: Properties, place: Place) -> dict[str, Terms]:
        flat, u, v, bent, _ = _local(corners)
        height, rows = bending_strains(flat, p, place.offsets(self, 1))
        stretch = surface_strains(Jet(np.ones(len(self))), _membrane(flat, u, v)[0])
        return {k: stretch[k] + terms for k, terms in surface_strains(height, rows @ bent).items()}


def _local(corners: Array) -> tuple[Array, Array, Array, Array, Array]:
    """Return the corners in the facet's axes, then rows that read its DOFs off the global ones.

    These are u, v, the plate's nine DOFs, and the rotations about the normal.
    """
    x, z = corners[:, 1] - corners[:, 0], normals(corners)
    axes = np.stack([x, np.cross(z, x), z], axis=1)
    axes /= np.linalg.norm(axes, axis=2, keepdims=True)
    rows = np.kron(np.eye(6), axes).reshape(-1, 3, 6, 18)
    flat = (corners - corners[:, :1]) @ axes.swapaxes(1, 2)
    return flat, rows[:, :, 0], rows[:, :, 1], rows[:, :, 2:5].reshape(-1, 9, 18), rows[:, :, 5]


def _membrane(flat: Array, u: Array, v: Array) -> tuple[Array, Array]:
    """Return the rows of (εx, εy, γxy), and the row of the membrane's rotation."""
    dx, dy = area_gradients(flat).T[:, :, None, :]
    return np.hstack([dx @ u, dy @ v, dy @ u + dx @ v]), (dx @ v - dy @ u) / 2


def _through(rows: Array, A: Array) -> Array:
    return rows.swapaxes(1, 2) @ A @ rows
