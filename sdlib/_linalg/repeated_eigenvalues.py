"""Repeated eigenvalues: which belong together, and a standard basis for their shapes."""

from itertools import pairwise

import numpy as np
from scipy import linalg

from .._core.validation import Array

_TIE = 0.9993


def apart(values: Array, uncertainty: Array, tolerance: float) -> Array:
    """Say which gaps of ascending `values` pass both rounding and a relative `tolerance`."""
    return np.diff(values) > uncertainty[1:] + uncertainty[:-1] + tolerance * abs(values[1:])


def repeated_groups(values: Array, uncertainty: Array, tolerance: float) -> list[slice]:
    """Cut ascending `values` wherever two are `apart`."""
    cuts = [0, *(np.flatnonzero(apart(values, uncertainty, tolerance)) + 1).tolist(), len(values)]
    return [slice(start, stop) for start, stop in pairwise(cuts)]


def standard_basis(shapes: Array, weights: Array) -> Array:
    """Rotate `shapes` to a basis that depends on their span alone; for one shape, fix its sign.

    The first vector takes all the motion of the DOF that can move most, in the positive
    direction, and so on. Near ties go to the lower DOF number, so rounding can't flip them.
    """
    rest = shapes * weights[:, None]
    rotation = []
    for _ in range(shapes.shape[1]):
        reach = linalg.norm(rest, axis=1)
        dof = np.argmax(reach >= _TIE * reach.max())
        rotation.append(rest[dof] / reach[dof])
        rest = rest - np.outer(rest @ rotation[-1], rotation[-1])
    return shapes @ np.array(rotation).T


def standardise(shapes: Array, groups: list[slice], weights: Array) -> None:
    """Turn each group of columns, in place, to its `standard_basis`."""
    standardise_signs(shapes.T, weights)
    for group in groups:
        if group.stop - group.start > 1:
            shapes[:, group] = standard_basis(shapes[:, group], weights)


def standardise_signs(rows: Array, weights: Array) -> None:
    """Give each row, in place, the sign that `standard_basis` gives a shape that stands alone."""
    step = max(1, 15_000 // len(weights))  # pieces that stay in the cache
    for start in range(0, len(rows), step):
        part = rows[start : start + step]
        reach = abs(part)
        reach *= weights
        dofs = (reach >= _TIE * reach.max(axis=1, keepdims=True)).argmax(axis=1)
        part *= np.sign(part[np.arange(len(part)), dofs])[:, None]
