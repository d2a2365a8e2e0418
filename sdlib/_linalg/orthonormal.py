"""Orthonormal columns for a tall matrix, several times as fast as by its QR factorisation."""

import numpy as np

from .._core.validation import Array

_LEAST = 1e-10  # XᵀX holds squares, so round-off spoils any direction that is much weaker


def main_directions(X: Array) -> Array:
    """Return orthonormal columns that span X, without the directions that it barely has.

    They come from the eigenvectors of XᵀX. What is left out is below 1e-5 of the strongest
    direction, when the columns of X are scaled to one length.
    """
    products = X.T @ X
    lengths = np.sqrt(np.where(products.diagonal() > 0, products.diagonal(), 1.0))[:, None]
    squares, rotation = np.linalg.eigh(products / lengths / lengths.T)
    kept = squares > _LEAST * squares.max(initial=0)
    return X @ (rotation[:, kept] / lengths / np.sqrt(squares[kept]))


def all_directions(X: Array) -> Array:
    """Return the `main_directions` of X, and then those of the rest, which reach down to 1e-10."""
    strong = main_directions(X)
    if strong.shape[1] == X.shape[1]:
        return strong
    for _ in range(2):  # the second pass removes the round-off of the first
        X = X - strong @ (strong.T @ X)
    return np.hstack([strong, main_directions(X)])
