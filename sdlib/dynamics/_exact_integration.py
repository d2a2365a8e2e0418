"""Integrate a reduced model exactly, for a load that is straight between its samples.

The matrix exponential makes no case of light, critical or heavy damping, nor of a rigid mode.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from .._core.progress import Progress
from .._core.validation import Array, Sparse
from .._linalg.matrix_exponential import exponential_change
from ._modal_coordinates import Reduced
from ._motion import Motion, rate_of

_CHUNK = 128  # steps whose states are held at one time


class _StateSpace(NamedTuple):
    """The first-order form ẋ = A x + B g, and its exact step.

    A step takes x to `transition`·x + `drive`·(g at the step's start, g at its end).
    The outputs are `read`·x, and `start` is x at t = 0.
    """

    A: Array | Sparse
    B: Array
    transition: Array | Sparse
    drive: Array
    read: Array
    start: Array


def exact(system: Reduced, outputs: Array, motion: Motion) -> Array:
    """Return outputs·y, or its derivative, at each step. `motion` starts from values of y and ẏ."""
    build = _uncoupled if system.damping.ndim == 1 else _coupled
    A, B, transition, drive, read, state = build(system, outputs, motion)
    history = motion.history
    result = np.zeros((len(history), len(outputs)))
    if motion.order:  # the derivative of read·x is read·A x + read·B g
        result += rate_of(history, motion.dt, motion.order - 1) @ (read @ B).T
        read = read @ A
    if motion.order == 2:
        # Step ẋ in place of x. It obeys the same equation, with the slope of g as its load.
        # Force ÷ mass would lose all its digits on a DOF with a token mass.
        by_slope = sum(np.hsplit(drive, 2)) / motion.dt
        state, drive = A @ state + B @ history[0], np.hstack([-by_slope, by_slope])
    result[0] += read @ state
    ends = np.hstack([history[:-1], history[1:]])
    with Progress(len(ends), "steps") as bar:
        for start in range(0, len(ends), _CHUNK):
            bar.show(start)
            states = ends[start : start + _CHUNK] @ drive.T
            for row in states:
                row += transition @ state
                state = row
            result[start + 1 : start + 1 + _CHUNK] += states @ read.T
    return result


def _uncoupled(system: Reduced, outputs: Array, motion: Motion) -> _StateSpace:
    """Give each mode the state (y, ẏ ÷ a rate of its own), or y alone if it has no mass."""
    k, m, c, size = system.stiffness, system.mass, system.damping, len(system.mass)
    A, b, rate = np.zeros((size, 2, 2)), np.zeros((size, 2, 1)), _rates(system, motion.dt)
    start = np.column_stack([motion.u0, np.zeros(size)])
    j = m > 0
    A[j, 0, 1], A[j, 1, 0], A[j, 1, 1] = rate, -k[j] / (m[j] * rate), -c[j] / m[j]
    b[j, 1, 0], start[j, 1] = 1 / (m[j] * rate), motion.v0[j] / rate
    j = m == 0
    A[j, 0, 0], b[j, 0, 0] = -k[j] / c[j], 1 / c[j]
    blocks, before, after = _one_step(A, b, motion.dt)

    def on_diagonal(blocks: Array) -> Sparse:
        return sparse.bsr_array((blocks, np.arange(size), np.arange(size + 1))).tocsr()

    def by_pattern(factors: Array) -> Array:
        return (factors * system.loads[:, None]).reshape(2 * size, -1)

    drive, read = np.hstack([by_pattern(before), by_pattern(after)]), np.kron(outputs, [1, 0])
    return _StateSpace(
        on_diagonal(A), by_pattern(b), on_diagonal(blocks), drive, read, start.ravel()
    )


def _coupled(system: Reduced, outputs: Array, motion: Motion) -> _StateSpace:
    """Use the state (y, ẏ ÷ rate), with no velocity for the massless y: E ẋ = A x + B g."""
    C, size, rate = system.damping, len(system.mass), _rates(system, motion.dt)
    count = len(rate)
    speed = np.diag(rate)
    E = np.block(
        [
            [
                np.zeros((size, count)),
                C[:, count:],
                np.eye(size, count) * system.mass[:count] * rate,
            ],
            [np.eye(count, size + count)],
        ]
    )
    A = np.block(
        [[-np.diag(system.stiffness), -C[:, :count] @ speed], [np.zeros((count, size)), speed]]
    )
    B = np.pad(system.loads, [(0, count), (0, 0)])
    A, B = np.linalg.solve(E, A), np.linalg.solve(E, B)
    transition, before, after = _one_step(A, B, motion.dt)
    read = np.pad(outputs, [(0, 0), (0, count)])
    start = np.append(motion.u0, motion.v0[:count] / rate)
    return _StateSpace(A, B, transition, np.hstack([before, after]), read, start)


def _rates(system: Reduced, dt: float) -> Array:
    return np.maximum(system.omega, 1 / dt)


def _one_step(A: Array, B: Array, dt: float) -> tuple[Array, Array, Array]:
    """For ẋ = A x + B g, return the factors of x and g at a step's start, and of g at its end.

    The load and its slope join the state, and one exponential then carries all three.
    """
    n, p = B.shape[-2:]
    size = abs(B).max(axis=-2, keepdims=True)
    size[size == 0] = 1.0
    grown = np.zeros((*A.shape[:-2], n + 2 * p, n + 2 * p))
    grown[..., :n, :n], grown[..., :n, n : n + p] = A * dt, B / size
    grown[..., n : n + p, n + p :] = np.eye(p)
    whole = np.eye(n + 2 * p) + exponential_change(grown, abs(grown).sum(axis=-1).max())
    transition, level, slope = np.split(whole[..., :n, :], [n, n + p], axis=-1)
    return transition, (level - slope) * size * dt, slope * size * dt
