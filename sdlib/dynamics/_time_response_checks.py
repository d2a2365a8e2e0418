"""What `time_response` refuses, or warns of, beyond the checks that all solvers share."""

import numpy as np
from numpy.typing import ArrayLike

from .._core.errors import DOUBTFUL, InputError, warn
from .._core.validation import Array, real_array
from ._damping import ModalDamping, damping_matrix
from ._motion import Motion
from ._output_scales import column_peaks, output_scales
from ._problem import Problem, dof_vector


def checked_influence(influence: ArrayLike | None, quantity: str, problem: Problem) -> Array | None:
    """Return the influence vectors as columns, if the absolute acceleration is wanted."""
    if (influence is None) == (quantity == "absolute acceleration"):
        raise InputError(
            'quantity="absolute acceleration" and influence go together. influence is 1 on each '
            'DOF along the motion of the ground, as model.along("ux") gives it.'
        )
    if influence is None:
        return None
    n, patterns = problem.loads.shape
    given = real_array("influence", influence)
    if patterns > 1 and given.shape[1:] != (patterns,):
        raise InputError(f"influence needs a column for each of the {patterns} load patterns.")
    columns = given.T if patterns > 1 else [given]
    r = np.column_stack([dof_vector("Each influence vector", column, n) for column in columns])
    _review_ground_loads(problem, r)
    return r


def _review_ground_loads(problem: Problem, r: Array) -> None:
    """Each load should be −M r, plus any consistent mass that couples it to the supports."""
    K, M, loads, inertia = problem.K, problem.M, problem.loads, problem.M @ r
    masses, forces = np.sum(r * inertia, axis=0), -np.sum(r * loads, axis=0)
    if ((masses > 0) & ((forces < 0.9 * masses) | (forces > 3 * masses))).any() or not masses.any():
        raise InputError(
            "For the absolute acceleration, load must be -M @ influence, and history must be the "
            "acceleration of the ground. Put any factor, such as g, into history."
        )
    # The coupling mass reaches only the DOFs next to a support, where r strains the elements.
    is_lumped = M.nnz == np.count_nonzero(M.diagonal())
    is_unstrained = abs(K @ r) <= 1e-6 * (abs(K) @ abs(r))
    is_uncoupled = (is_lumped | is_unstrained) & (r * inertia != 0)
    agrees = is_uncoupled & np.isclose(-loads, inertia, rtol=1e-3, atol=0)
    if (is_scaled := is_uncoupled.any(axis=0) & ~agrees.any(axis=0)).any():
        j = is_scaled.argmax()
        warn(
            f"load is {forces[j] / masses[j]:.3g} times -M @ influence. Unless that comes from "
            "consistent mass next to the supports, the absolute acceleration is wrong. Put any "
            "factor into history."
        )


def review_massless(problem: Problem, motion: Motion, dofs: Array) -> None:
    """Warn of initial conditions that move no mass, and of rates that can only be estimated."""
    # A displaced damper relaxes gradually, so u0 counts on a damped DOF even if that has no mass.
    K, M, damping = problem.K, problem.M, problem.damping
    C = M if isinstance(damping, ModalDamping) else damping_matrix(damping, K, M)
    for name, given, felt_by in ("u0", motion.u0, M + motion.dt * C), ("v0", motion.v0, M):
        if given.any() and not (felt_by @ given).any():
            warn(
                f"{name} moves no mass, so it starts no vibration: a DOF without mass follows its "
                "neighbours. To release the structure from a deflection, give the displacement "
                "of every DOF, as sdlib.factorize(K).solve(load) returns it."
            )
    if not motion.order or not problem.massless.feels(problem.loads):
        return
    if problem.massless.skew or not problem.M.diagonal()[dofs].all():
        warn(
            "The load acts on a motion without mass, which follows every corner of the history. "
            "The velocity and acceleration of massless DOFs are therefore only estimated, by "
            "differences. Give those DOFs some mass, or leave them out of dofs."
        )


def review_truncation(
    result: Array, with_fewer: Array, reach: Array, dofs: Array, named: bool, highest: float
) -> None:
    """Warn if the last Ritz vectors, made for frequencies up to `highest`, still matter."""
    peaks = column_peaks(result)
    if not named and reach.any():  # only a change that shows in the motion as a whole counts
        peaks = reach * np.max(peaks / np.where(reach > 0, reach, np.inf))
    changes = column_peaks(result - with_fewer) / output_scales(peaks, reach, named)
    if changes.max() > 2 * DOUBTFUL:
        warn(
            f"The basis was made for omega up to {highest:g} rad/s, but the history reaches "
            f"higher. Its last vectors still change DOF {dofs[changes.argmax()]} by "
            f"{changes.max():.0%}. Make a basis for a wider omega_range."
        )
