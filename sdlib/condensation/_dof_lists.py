"""Checks on the lists of DOFs that condensation is given."""

import numpy as np
from numpy.typing import ArrayLike

from .._core.errors import InputError
from .._core.validation import Array, indices


def checked_masters(masters: ArrayLike, size: int) -> Array:
    """Return the rows of the masters, in the order given."""
    if np.isscalar(masters):
        raise InputError("masters is a list of DOFs, not a count. select_masters chooses them.")
    return _distinct_dofs("masters", masters, size)


def dof_mask(name: str, dofs: ArrayLike | None, size: int) -> Array:
    """Return a mask of `dofs`, which may be None or choose nothing."""
    mask = np.zeros(size, bool)
    if not (dofs is None or np.array_equal(dofs, []) or np.array_equal(dofs, mask)):
        mask[_distinct_dofs(name, dofs, size)] = True
    return mask


def _distinct_dofs(name: str, dofs: ArrayLike, size: int) -> Array:
    """Return checked rows, in the order given."""
    rows = indices(name, dofs, size)
    if rows.ndim > 1:
        raise InputError(f"{name} must be one flat list of rows of K. See model.dof(node, label).")
    if (uses := np.bincount(rows)).max() > 1:
        raise InputError(
            f"{name} holds DOF {uses.argmax()} more than once. List each once; "
            "np.union1d joins two lists that overlap."
        )
    return rows
