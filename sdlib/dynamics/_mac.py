"""The modal assurance criterion."""

from typing import Any

import numpy as np

from ._checks import Array, Matrix, real_array, symmetric_matrix
from ._errors import InputError


def mac(first: Any, second: Any, *, M: Matrix | None = None) -> Array:
    """Return the squared cosine between each column of `first` and each of `second`.

    1 means the same shape, whatever its sign and size. Weight by M whenever the DOFs mix
    translations and rotations: without it the result depends on the unit of length.

    >>> mac([1, 0], [[-2, 1], [0, 1]])
    array([[1. , 0.5]])
    """
    A, B = _columns("first", first), _columns("second", second)
    M = None if M is None else symmetric_matrix("M", M)
    sizes = [len(A), len(B)] + ([] if M is None else [M.shape[0]])
    if len(set(sizes)) > 1:
        raise InputError(f"The shapes and M must have one row per DOF, but their rows are {sizes}.")
    MA, MB = (A, B) if M is None else (M @ A, M @ B)
    lengths = np.outer((A * MA).sum(axis=0), (B * MB).sum(axis=0))
    if not (lengths > 0).all():
        raise InputError("A shape is zero or moves no mass, so it has no direction. Leave it out.")
    return (A.T @ MB) ** 2 / lengths


def _columns(name: str, shapes: Any) -> Array:
    array = real_array(name, shapes)
    if array.ndim not in (1, 2) or array.size == 0:
        raise InputError(f"{name} must be one shape, or a matrix with a shape in each column.")
    return array.reshape(len(array), -1)
