"""Newmark's method of average acceleration."""

from collections.abc import Callable, Iterator

import numpy as np

from .._core.errors import InputError
from .._core.progress import Progress
from .._core.validation import Array, Sparse
from .._linalg.cholesky import cholesky
from .._linalg.factorization import typical_ratio
from .._linalg.massless import Massless
from ._motion import Motion, rate_of


def newmark_steps(
    K: Sparse, C: Sparse, M: Sparse, loads: Array, motion: Motion
) -> Iterator[tuple[Array, Array, Array]]:
    """Yield the displacement, velocity and acceleration at t = 0, dt, 2·dt …

    The method is written as the trapezoidal rule. The displacement then never depends on an
    acceleration, so M may be singular.
    """
    history, dt = motion.history, motion.dt
    factored = cholesky(K + 2 / dt * C + 4 / dt**2 * M)
    if factored is None:
        raise InputError(f"dt = {dt:g} is too long for this free structure. Use a shorter step.")
    solve, spring, inertia = factored[1], 2 * K, 4 / dt * M
    u, v, a = _initial_state(K, C, M, loads @ history[0], motion)
    yield u, v, a
    with Progress(len(history) - 1, "steps") as bar:
        for both_ends in bar.each(history[:-1] + history[1:]):
            change = solve(loads @ both_ends - spring @ u + inertia @ v)
            new_v = 2 / dt * change - v
            if motion.order == 2:
                a = 2 / dt * (new_v - v) - a
            u, v = u + change, new_v
            yield u, v, a


def newmark(
    matrices: tuple[Sparse, Sparse, Sparse],
    loads: Array,
    motion: Motion,
    read: Callable[[Array], Array],
    *,
    every: int = 1,
    peaks: Array | None = None,
) -> Array:
    """Return `read` of the quantity that `motion` asks for, at `every` step.

    `matrices` are K, C and M. If `peaks` is given, it receives each DOF's largest value.
    """
    K, C, M = matrices
    result = np.empty((len(motion.history[::every]), len(read(motion.u0))))
    # On a DOF without mass, the rule's velocity and acceleration alternate in sign. Such a DOF
    # gets what follows from the masses, plus the differences of its own motion beyond that.
    massless = Massless(K, M) if motion.order and M.nnz else None
    massless = massless if massless and massless.count else None
    own_motion = np.zeros_like(result) if massless else result
    for step, state in enumerate(newmark_steps(K, C, M, loads, motion)):
        if step % every:
            continue
        values = state[motion.order]
        if massless:
            values = massless.removed_from(values)
            own_motion[step // every] = read(state[0] - massless.removed_from(state[0]))
        result[step // every] = read(values)
        if peaks is not None:
            np.maximum(peaks, abs(values), out=peaks)
    if massless:
        result += rate_of(own_motion, every * motion.dt, motion.order)
    return result


def _initial_state(
    K: Sparse, C: Sparse, M: Sparse, force: Array, motion: Motion
) -> tuple[Array, Array, Array]:
    """Return u, v and a at t = 0, such that the equation of motion holds on every DOF."""
    u, v, dt = motion.u0, motion.v0, motion.dt
    if force.any() or u.any():
        # What has neither mass nor damping is in static equilibrium from the start.
        u = u + Massless(K, M + dt * C).response(force - K @ u)
    if motion.order < 2 or not M.nnz:
        return u, v, np.zeros_like(u)
    # What has damping but no mass moves at the velocity that balances the forces on it.
    massless = Massless(C + 1e-8 * dt * K, M)
    v = v + massless.response(force - K @ u - C @ v)
    # A trace of K makes a singular M definite, and hardly changes the acceleration of the masses.
    factored = cholesky(M + 1e-9 / typical_ratio(K, M) * K if massless.count else M)
    if factored is None:
        raise InputError("M is too ill-conditioned for the initial acceleration. Pass a basis.")
    return u, v, factored[1](force - K @ u - C @ v)
