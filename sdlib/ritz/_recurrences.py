"""Three recurrences that grow a basis from the static response to the loads.

A stands for the factorised matrix. It is K, or K + shift·M if the structure is free.
"""

from collections import deque
from collections.abc import Iterator

import numpy as np

from .._core.validation import Array, Sparse
from .._linalg.cholesky import Solve
from ..dynamics import Problem
from ._gram_schmidt import KrylovSpace, extend_basis


def wilson_recurrence(space: KrylovSpace, M: Sparse, loads: Array) -> Iterator[None]:
    """Fill `space` with Wilson's load-dependent Ritz vectors, by Algorithm 2 of lesson 2.

    It pauses after each solve, so that the caller decides when there are enough vectors (step 6).
    The lesson orthogonalises in M. Here that is done in A, which also works if M is singular, and
    the finished basis is made M-orthonormal afterwards. The span is the same.
    """
    queue = deque((load, 0) for load in loads.T)  # step 1
    while queue:
        load, first_overlap = queue.popleft()
        index = space.size
        # Steps 2 to 4. Orthogonalising in A is done on the force, and so comes before the solve.
        space.add_response(load, first_overlap)
        if space.size > index:
            # Step 5. As in Lanczos's method, the response to this inertia load overlaps only the
            # latest vectors, one for each load pattern, and those that come after them.
            queue.append((M @ space.vectors[index], max(index - loads.shape[1], 0)))
        yield


def damped_recurrence(space: KrylovSpace, C: Sparse, M: Sparse, loads: Array) -> Iterator[None]:
    """Run Wilson's recurrence on the state-space equation, and keep its displacements in `space`.

    A state (u, v) leads to the next, (−A⁻¹(C u + M v), u). Both halves lie in `space`, so a state
    is stored as two rows of coordinates. The states are orthonormal in the energy uᵀA u + vᵀM v,
    in which only the diagonal of the projected M is used.
    """
    states, masses = np.zeros((0, 2, 0)), np.zeros(0)
    queue = deque((load, np.zeros(0)) for load in loads.T)
    while queue:
        load, velocity = queue.popleft()
        displacement = space.add_response(load)
        state = np.zeros((2, len(displacement)))
        state[0], state[1, : len(velocity)] = displacement, velocity
        if space.size > len(masses):  # the earlier states gain a coordinate of zero
            masses = np.append(masses, space.vectors[-1] @ (M @ space.vectors[-1]))
            states = np.pad(states, [(0, 0), (0, 0), (0, 1)])

        weights = np.array([np.ones_like(masses), masses])
        energy_before = (weights * state**2).sum()
        for _ in range(2):  # a second pass removes the round-off of the first
            state = state - np.tensordot(np.tensordot(states, weights * state), states, 1)
        energy = (weights * state**2).sum()
        if energy > space.drop_tolerance**2 * energy_before:
            state /= np.sqrt(energy)
            states = np.concatenate([states, [state]])
            u, v = state @ space.vectors
            queue.append((-(C @ u + M @ v), state[0]))
        yield


def static_residual_recurrence(problem: Problem, solve: Solve, count: int) -> Array:
    """Return the vectors of Table 1 in Joo's paper, corrected so that it gets past the first.

    The static residual u is the part of the static response that the vectors so far do not span.
    Each new vector is the response to the inertia of u. Unlike in the table, that holds for the
    first vector too, and u itself comes last.
    """
    residuals = solve(problem.loads)
    X = residuals[:, :0]
    while True:
        with_residuals = extend_basis(problem, X, residuals.T)
        residuals, room = with_residuals[:, X.shape[1] :], count - with_residuals.shape[1]
        longer = extend_basis(problem, X, (solve(problem.M @ u) for u in residuals.T[:room]))
        if longer.shape == X.shape:
            return with_residuals
        X = longer
