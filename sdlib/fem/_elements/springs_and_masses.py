"""Springs and point masses. They are elements too, so they have derivatives like the rest."""

import numpy as np
from numpy.typing import ArrayLike

from ..._core.validation import Array
from .base import Elements, Properties, Terms


class Spring(Elements):
    """Springs on one DOF, from a node to the ground or to a second node."""

    def __init__(self, connectivity: Array, dof: str, stiffness: ArrayLike) -> None:
        super().__init__(connectivity, connectivity.shape[1], stiffness=stiffness)
        self.node_dofs = (dof,)
        if connectivity.shape[1] == 2:
            self._require(connectivity[:, 0] != connectivity[:, 1], "it joins a node to itself")

    def _stiffness(self, corners: Array, p: Properties) -> Terms:
        stretch = np.array([1.0, -1.0])[: corners.shape[1]]
        return [(p["stiffness"], np.outer(stretch, stretch))]


class PointMass(Elements):
    """Masses, or moments of inertia, on some DOFs of a node."""

    def __init__(
        self, nodes: Array, dofs: tuple[str, ...], mass: ArrayLike, on_all_translations: bool
    ) -> None:
        super().__init__(nodes[:, None], 1, mass=mass)
        self.node_dofs = dofs
        self._on_all_translations = on_all_translations

    def _mass(self, corners: Array, p: Properties, lumped: bool) -> Terms:
        return [(p["mass"], np.eye(len(self.node_dofs)))]
