"""The derivative of each eigenvalue by every element's property at once."""

from typing import Any

import numpy as np
from scipy import sparse

from .._core.errors import warn, within_range
from .._core.validation import Array, Matrix, matrix_pair, real_array
from ..dynamics import InputError, Modes, check_modes
from ._found import groups_of, name_of, warn_if_near


@within_range
def eigenvalue_gradient(
    K: Matrix, M: Matrix, dKe: Any, dMe: Any, dofs: Any, found: Modes, *, tolerance: float = 1e-9
) -> Array:
    """Return ∂λ/∂pₑ = φₑᵀ(Kₑ′ − λMₑ′)φₑ as modes × elements. It needs no linear solve.

    dKe and dMe (elements × size × size, or 0) are each element's derivatives by its own parameter.
    `dofs` (elements × size) are their rows in K and M, with −1 for a supported DOF.
    Repeated eigenvalues have no gradient of their own; they get that of their mean, and a warning.

    >>> import sdlib as sd
    >>> plate = sd.structures.cantilever_plate()
    >>> found = sd.modes(plate.K, plate.M, 3)
    >>> eigenvalue_gradient(plate.K, plate.M, *plate.element_derivatives("thickness"), found).shape
    (3, 576)
    """
    check_modes(*matrix_pair(K, M), found)
    dofs = np.asarray(dofs)
    dK, dM = _stack("dKe", dKe, dofs), _stack("dMe", dMe, dofs)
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


def _stack(name: str, matrices: Any, dofs: Array) -> Array:
    shape = (*dofs.shape, *dofs.shape[1:])
    zero = np.isscalar(matrices) and matrices == 0
    if not sparse.issparse(matrices):
        matrices = np.zeros(shape) if zero else real_array(name, matrices)
    if dofs.ndim != 2 or matrices.shape != shape:
        raise InputError(
            f"{name} must be elements × size × size and dofs elements × size, but their shapes "
            f"are {matrices.shape} and {dofs.shape}. For an assembled matrix use eigen_derivatives."
        )
    return matrices
