"""The paper's first level: a score for each element, from Ritz vectors (eqs. 1 to 6)."""

from typing import Any

import numpy as np

from .._core.errors import InputError
from .._core.validation import Array, Matrix, Sparse, matrix_pair, real_array, whole_number
from ..ritz import ritz_vectors


def element_scores(K: Matrix, M: Matrix, elements: Any, *, vectors: int = 10) -> Array:
    """Return each element's weighted Rayleigh quotient. The lowest make the best candidates.

    elements: the three arrays of `model.element_matrices()`: each element's K and M, and its rows
    in the model, with −1 for a supported DOF.

    The quotients zᵀKₑz / zᵀMₑz of `vectors` Ritz vectors are added up and weighted by (ψ/ψmax)².
    Here ψ = Σ (Kᵢᵢ/Mᵢᵢ)² over the element's DOFs that have mass, so a score is in rad²/s². It is
    infinite if the element has no mass that moves. The vectors start from the load diag(M). If
    that includes rotations, it mixes units, and the scores depend on the unit of length.

    >>> from sdlib.structures import square_beam
    >>> beam = square_beam(elements=4)
    >>> element_scores(beam.K, beam.M, beam.element_matrices(), vectors=1).argsort()
    array([3, 2, 1, 0])
    """
    K, M = matrix_pair(K, M)
    return scores_of(K, M, *checked_elements(elements, K.shape[0]), vectors)


def scores_of(K: Sparse, M: Sparse, Ke: Array, Me: Array, rows: Array, vectors: int) -> Array:
    """Return `element_scores` for input that has been checked."""
    local = np.pad(mass_vectors(K, M, vectors), [(0, 1), (0, 0)])[rows]
    strain, kinetic = ((local * (A @ local)).sum(axis=1) for A in (Ke, Me))
    quotients = np.divide(abs(strain), kinetic, out=np.zeros_like(strain), where=kinetic > 0)
    k, m = (np.append(A.diagonal(), 0) for A in (K, M))
    ratios = np.divide(k, m, out=np.zeros_like(k), where=m > 0)
    psi = ((ratios / (ratios.max() or 1))[rows] ** 2).sum(axis=1)
    scores = (psi / (psi.max() or 1)) ** 2 * quotients.sum(axis=1)
    return np.where((kinetic > 0).any(axis=1), scores, np.inf)


def mass_vectors(K: Sparse, M: Sparse, count: int) -> Array:
    """Return Ritz vectors for the load diag(M), with a seeded scatter of a millionth on it.

    On a symmetric structure, diag(M) itself reaches only some of the modes. Rounding would bring
    the others in, differently on every machine.
    """
    load = M.diagonal() * (1 + 1e-6 * np.random.default_rng(0).standard_normal(M.shape[0]))
    # If M is zero, any other load lets the error name M, and not a load that the user never gave.
    return ritz_vectors(K, M, load if load.any() else load + 1, whole_number("vectors", count))


def checked_elements(elements: Any, size: int) -> tuple[Array, Array, Array]:
    """Return the elements' K, M and rows."""
    if not isinstance(elements, tuple | list) or len(elements) != 3:
        raise InputError("elements must be (Ke, Me, dofs), as model.element_matrices() gives them.")
    Ke, Me, rows = (real_array("elements", part) for part in elements)
    if rows.ndim != 2 or not Ke.shape == Me.shape == (*rows.shape, rows.shape[1]):
        raise InputError(
            "elements needs the shapes (e, s, s), (e, s, s) and (e, s) for e elements of s DOFs, "
            f"not {Ke.shape}, {Me.shape} and {rows.shape}."
        )
    if not np.array_equal(np.setdiff1d(rows, [-1]), np.arange(size)):
        raise InputError(
            f"The elements' dofs must reach every row of K, from 0 to {size - 1}, and otherwise be "
            "−1. Are they all the elements of the same model?"
        )
    return Ke, Me, rows.astype(np.intp)
