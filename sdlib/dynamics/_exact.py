"""Integrate a reduced model exactly, for a load that is straight between its samples.

The matrix exponential makes no case of light, critical or heavy damping, nor of a rigid mode.
"""

from typing import Any

import numpy as np
from scipy import sparse

from ._checks import Array
from ._progress import Progress
from ._reduced import Reduced

_CHUNK = 128  # steps whose states are held at one time


def exact(system: Reduced, outputs: Array, history: Array, dt: float) -> Array:
    """Return outputs·y at each step, from rest."""
    build = _uncoupled if system.damping.ndim == 1 else _coupled
    carry, drive, read = build(system, outputs, dt)
    result = np.zeros((len(history), len(outputs)))
    ends, state = np.hstack([history[:-1], history[1:]]), np.zeros(len(drive))
    with Progress(len(ends), "steps") as bar:
        for start in range(0, len(ends), _CHUNK):
            bar.show(start)
            states = ends[start : start + _CHUNK] @ drive.T
            for row in states:
                row += carry @ state
                state = row
            result[start + 1 : start + 1 + _CHUNK] = states @ read.T
    return result


def _uncoupled(system: Reduced, outputs: Array, dt: float) -> tuple[Any, Array, Array]:
    """Give each mode the state (y, ẏ ÷ a rate of its own), or y alone if it has no mass."""
    k, m, c, size = system.stiffness, system.mass, system.damping, len(system.mass)
    A, b, rate = np.zeros((size, 2, 2)), np.zeros((size, 2, 1)), _rates(system, dt)
    j = m > 0
    A[j, 0, 1], A[j, 1, 0], A[j, 1, 1] = rate, -k[j] / (m[j] * rate), -c[j] / m[j]
    b[j, 1, 0] = 1 / (m[j] * rate)
    j = m == 0
    A[j, 0, 0], b[j, 0, 0] = -k[j] / c[j], 1 / c[j]
    blocks, before, after = _one_step(A, b, dt)
    carry = sparse.bsr_array((blocks, np.arange(size), np.arange(size + 1))).tocsr()
    drive = np.hstack(
        [(end * system.loads[:, None]).reshape(2 * size, -1) for end in (before, after)]
    )
    return carry, drive, np.kron(outputs, [1, 0])


def _coupled(system: Reduced, outputs: Array, dt: float) -> tuple[Any, Array, Array]:
    """Use the state (y, ẏ ÷ rate), with no velocity for the massless y: E ẋ = A x + B g."""
    C, size, rate = system.damping, len(system.mass), _rates(system, dt)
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
    carry, before, after = _one_step(np.linalg.solve(E, A), np.linalg.solve(E, B), dt)
    return carry, np.hstack([before, after]), np.pad(outputs, [(0, 0), (0, count)])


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
    carry, level, slope = np.split(whole[..., :n, :], [n, n + p], axis=-1)
    return carry, (level - slope) * size * dt, slope * size * dt


def exponential_change(A: Any, norm: float) -> Any:
    """Return e^A − I by squaring that of a small fraction of A, which is anything with + and @.

    Unlike SciPy's `expm` it never adds I. Beside a very fast mode the fraction is so small that
    this would round the slow modes away.
    """
    halvings = max(int(np.ceil(np.log2(64 * norm))), 0)
    A = A / 2.0**halvings
    change = A / 7
    for order in range(6, 0, -1):  # Taylor's series, nested
        change = (A + A @ change) / order
    for _ in range(halvings):
        change = change + change + change @ change
    return change
