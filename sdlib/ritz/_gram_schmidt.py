"""Gram–Schmidt orthogonalisation, in the stiffness or in a mass matrix that may be singular."""

from collections.abc import Iterable
from contextlib import suppress

import numpy as np
from scipy.linalg.lapack import dtrtri

from .._core.validation import Array
from .._linalg.cholesky import Solve
from ..dynamics import Problem

DROP_TOLERANCE = 1e-10  # a vector that orthogonalisation shrinks to this fraction is round-off


class KrylovSpace:
    """Vectors that are orthonormal in A, each stored with the force that produces it.

    Gram–Schmidt works on the force, and the solve comes last. Every vector is therefore a true
    static response, and round-off can't build up on massless DOFs, where M would not see it.
    """

    def __init__(self, solve: Solve, dofs: int, drop_tolerance: float) -> None:
        self.size, self.drop_tolerance = 0, drop_tolerance
        self._solve, self._storage = solve, np.empty((2, 32, dofs))

    @property
    def vectors(self) -> Array:
        """A row for each vector."""
        return self._storage[0, : self.size]

    def add_response(self, force: Array, first_overlap: int = 0) -> Array:
        """Add the response to `force`, unless it is spanned already, and return its coordinates.

        The vectors before `first_overlap` are known to be orthogonal to it, but for round-off.
        """
        vectors, forces = self._storage[:, : self.size]
        coordinates = np.zeros(self.size)
        for first in first_overlap, 0:  # a second pass removes the round-off of the first
            overlaps = vectors[first:] @ force
            force = force - overlaps @ forces[first:]
            coordinates[first:] += overlaps
        x = self._solve(force)
        energy = force @ x
        is_new = energy > self.drop_tolerance**2 * (coordinates @ coordinates)
        if not is_new or self.size == len(x):
            return coordinates

        if self.size == self._storage.shape[1]:
            self._storage = np.concatenate([self._storage, np.empty_like(self._storage)], axis=1)
        length = np.sqrt(energy)
        self._storage[0, self.size], self._storage[1, self.size] = x / length, force / length
        self.size += 1
        return np.append(coordinates, length)


def extend_basis(problem: Problem, X: Array, vectors: Iterable[Array]) -> Array:
    """Append to the M-orthonormal columns X whatever is new in each of the `vectors`."""
    M, massless = problem.M, problem.massless
    for x in vectors:
        mass_before = x @ (M @ x)
        for _ in range(2):  # equation (4) of lesson 2, applied twice
            x = massless.removed_from(x - X @ (X.T @ (M @ x)))
        mass = x @ (M @ x)
        if mass > DROP_TOLERANCE**2 * mass_before > 0 and X.shape[1] < massless.rank:
            X = np.column_stack([X, x / np.sqrt(mass)])
    return X


def mass_orthonormal(problem: Problem, V: Array) -> Array:
    """Return the columns of V made M-orthonormal, in their order.

    Cholesky's factor of VᵀM V gives what Gram–Schmidt does, and much faster, but it fails if the
    columns are nearly dependent.
    """
    X = V
    with suppress(np.linalg.LinAlgError):
        for _ in range(3):
            overlaps = X.T @ (problem.M @ X)
            if abs(overlaps - np.eye(len(overlaps))).max() < 1e-13:
                return X
            X = X @ dtrtri(np.linalg.cholesky(overlaps).T)[0]
    return extend_basis(problem, V[:, :0], V.T)
