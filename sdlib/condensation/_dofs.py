"""Checks on the lists of DOFs that condensation is given."""

from typing import Any

import numpy as np

from .._core.errors import InputError
from .._core.validation import Array, indices

ADD_A_MASTER = "Make it a master too, or support it."


def checked_masters(masters: Any, size: int) -> Array:
    """Return the rows of the masters, in the order given."""
    if np.isscalar(masters):
        raise InputError("masters is a list of DOFs, not a count. select_masters chooses them.")
    return distinct_dofs("masters", masters, size)


def distinct_dofs(name: str, dofs: Any, size: int) -> Array:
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


def dof_mask(name: str, dofs: Any, size: int) -> Array:
    """Return a mask of `dofs`, which may be None or choose nothing."""
    mask = np.zeros(size, bool)
    if not (dofs is None or np.array_equal(dofs, []) or np.array_equal(dofs, mask)):
        mask[distinct_dofs(name, dofs, size)] = True
    return mask
