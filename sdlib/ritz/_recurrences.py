"""Three ways to grow a basis from the static response. A stands for the factored K + shift·M."""

from collections import deque
from collections.abc import Iterator

import numpy as np

from .._core.validation import Array, Sparse
from .._linalg.cholesky import Solve
from ..dynamics import Problem
from ._orthonormal import extended


class Space:
    """Vectors that are orthonormal in A, which unlike M is definite, with the force of each.

    Gram–Schmidt works on the force, and the solve comes last. So every vector is a true static
    response, and rounding can't pile up on massless DOFs, where M would not see it.
    """

    def __init__(self, solve: Solve, dofs: int, dependent: float) -> None:
        self.dependent = dependent  # a vector with no more than this part of it new is left out
        self.size, self._solve, self._rows = 0, solve, np.empty((2, 32, dofs))

    @property
    def vectors(self) -> Array:
        """A row for each vector."""
        return self._rows[0, : self.size]

    @property
    def forces(self) -> Array:
        """A times each vector."""
        return self._rows[1, : self.size]

    def add(self, force: Array, start: int = 0) -> Array:
        """Take in the response to `force`, unless it is there already. Return its coordinates.

        Vectors before `start` are known to overlap it by rounding alone.
        """
        V, F, known = self.vectors, self.forces, np.zeros(self.size)
        for first in start, 0:  # a second pass removes what rounding left
            overlap = V[first:] @ force
            force = force - overlap @ F[first:]
            known[first:] += overlap
        v = self._solve(force)
        energy = force @ v
        if not energy > self.dependent**2 * (known @ known) or self.size == len(v):
            return known
        if self.size == self._rows.shape[1]:
            self._rows = np.concatenate([self._rows, np.empty_like(self._rows)], axis=1)
        length = np.sqrt(energy)
        self._rows[0, self.size], self._rows[1, self.size] = v / length, force / length
        self.size += 1
        return np.append(known, length)


def plain(space: Space, M: Sparse, loads: Array) -> Iterator[None]:
    """Add the static responses, then the response to each vector's inertia, pausing after each."""
    for load in loads.T:
        space.add(load)
        yield
    done = 0
    while done < space.size:
        space.add(M @ space.vectors[done], max(done - loads.shape[1], 0))
        done += 1
        yield


def damped(space: Space, C: Sparse, M: Sparse, loads: Array) -> Iterator[None]:
    """Run the plain recurrence on the first-order equation, and keep its displacements.

    A state (u, v) leads to the next, (−A⁻¹(C u + M v), u). Both halves lie in `space`, so states
    are held as coordinates. They are orthonormal in the energy uᵀA u + vᵀM v, near enough.
    """
    states, waiting, mass = np.zeros((0, 2, 0)), deque[Array](), np.zeros(0)

    def add(force: Array, velocity: Array) -> None:
        nonlocal states, mass
        state = np.zeros((2, len(coordinates := space.add(force))))
        state[0], state[1, : len(velocity)] = coordinates, velocity
        if space.size > len(mass):
            mass = np.append(mass, space.vectors[-1] @ (M @ space.vectors[-1]))
            states = np.pad(states, [(0, 0), (0, 0), (0, 1)])
        weights = np.array([np.ones_like(mass), mass])
        before = (weights * state**2).sum()
        for _ in range(2):
            state = state - np.tensordot(np.tensordot(states, weights * state), states, 1)
        if (energy := (weights * state**2).sum()) > space.dependent**2 * before:
            states = np.concatenate([states, [state / np.sqrt(energy)]])
            waiting.append(states[-1].copy())

    for load in loads.T:
        add(load, np.zeros(0))
        yield
    while waiting:
        state = waiting.popleft()
        u, v = state @ space.vectors[: state.shape[1]]
        add(-(C @ u + M @ v), state[0])
        yield


def static_residual(problem: Problem, solve: Solve, count: int) -> Array:
    """Return the vectors of the paper's Table 1, mended so that it gets past the first.

    Each vector answers the inertia of u, the part of the static response not yet covered. The
    first does too, unlike in the table, and u itself comes last.
    """
    U = solve(problem.loads)
    X = U[:, :0]
    while True:
        whole = extended(problem, X, U.T)
        U = whole[:, X.shape[1] :]
        more = extended(problem, X, (solve(problem.M @ u) for u in U.T[: count - whole.shape[1]]))
        if more.shape == X.shape:
            return whole
        X = more
