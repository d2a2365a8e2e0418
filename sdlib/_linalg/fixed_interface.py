"""A structure with some of its DOFs held, on which condensation and reanalysis both build."""

import numpy as np

from .._core.errors import InputError
from .._core.validation import Array, Sparse
from .factorization import STIFF_LINKS, factor_if_definite, loosest_dof


class FixedInterface:
    """The stiffness matrix, factorised on the `interior` DOFs while the `interface` is held.

    If the structure can then still move freely, the error calls the interface by `name`, and ends
    with the sentence `cure`.
    """

    def __init__(self, K: Sparse, interface: Array, cure: str, name: str = "masters") -> None:
        self._K, self.interface = K, interface
        self.interior = np.setdiff1d(np.arange(K.shape[0]), interface)
        self.stiffness = self.interior_block(K)
        if self.interior.size:
            if (factor := factor_if_definite(self.stiffness, 0.0, "auto")) is None:
                loose = self.interior[loosest_dof(self.stiffness, "auto")]
                raise InputError(
                    f"With the {name} held, the structure is still a mechanism: DOF {loose} moves "
                    f"without strain. {cure} If nothing is loose, K is too ill-conditioned. "
                    f"{STIFF_LINKS}"
                )
            self.factor = factor

    def interior_block(self, matrix: Sparse) -> Sparse:
        """Return the rows and columns of the interior DOFs."""
        return matrix[self.interior][:, self.interior]

    def solve(self, forces: Array) -> Array:
        """Return the static motion of all DOFs under each column of `forces`."""
        motion = np.zeros(forces.shape)
        if self.interior.size:
            motion[self.interior] = self.factor._solve(forces[self.interior])
        return motion

    def constraint_modes(self) -> Array:
        """Return Guyan's T: each interface DOF moves by 1 in turn, with no force on the others."""
        T = self.solve((-self._K[self.interface]).toarray().T)
        T[self.interface, np.arange(len(self.interface))] = 1.0
        return T
