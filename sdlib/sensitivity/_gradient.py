"""The derivative of each eigenvalue by every element's property at once."""

from typing import Any

import numpy as np

from ..dynamics import InputError, Modes
from ..dynamics._checks import Array, real_array
from ..dynamics._errors import warn
from ._found import check_type, groups_of, name_of, warn_if_near


def eigenvalue_gradient(
    dK: Any, dM: Any, dofs: Any, found: Modes, *, tolerance: float = 1e-9
) -> Array:
    """Return ∂λ/∂pₑ = φₑᵀ(Kₑ′ − λMₑ′)φₑ as modes × elements. It needs no linear solve.

    dK and dM (elements × size × size) are each element's derivatives by its own parameter.
    `dofs` (elements × size) places them in the model, with −1 for a supported DOF.
    Repeated eigenvalues have no gradient of their own; they get that of their mean, and a warning.

    >>> import sdlib as sd
    >>> plate = sd.structures.cantilever_plate()
    >>> parts = plate.element_derivatives("thickness")
    >>> eigenvalue_gradient(parts.K, parts.M, parts.dofs, sd.modes(plate.K, plate.M, 3)).shape
    (3, 576)
    """
    check_type(found)
    dK, dM, dofs = real_array("dK", dK), real_array("dM", dM), np.asarray(dofs)
    if dofs.ndim != 2 or not dK.shape == dM.shape == (*dofs.shape, dofs.shape[1]):
        raise InputError(
            "dK and dM must be elements × size × size and dofs elements × size, "
            f"but their shapes are {dK.shape}, {dM.shape} and {dofs.shape}."
        )
    n, count = found.shapes.shape
    if dofs.dtype.kind not in "iu" or (dofs < -1).any() or (dofs >= n).any():
        raise InputError(f"dofs must be whole numbers from −1 to {n - 1}, the rows of the modes.")
    local = np.vstack([found.shapes, np.zeros(count)])[dofs]  # −1 reads the added row of zeros
    gradient = np.einsum("eij,eij->je", local, dK @ local - found.eigenvalues * (dM @ local))

    groups = groups_of(found, tolerance)
    warn_if_near(found, groups)
    for group in groups:
        if group.stop > count:
            warn(
                f"count = {count} cuts a repeated group, so the gradient from mode "
                f"{group.start + 1} on depends on an arbitrary choice of shape. Ask for more modes."
            )
        elif group.stop - group.start > 1:
            gradient[group] = gradient[group].mean(axis=0)
            warn(
                f"An eigenvalue is repeated ({name_of(group)}), so these rows hold the gradient of "
                "the group's mean. eigen_derivatives shows how one parameter splits it."
            )
    return gradient
