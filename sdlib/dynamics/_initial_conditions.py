"""Initial conditions in the modes of a reduced model, and what a basis loses of them."""

import numpy as np

from .._core.errors import DOUBTFUL, warn
from .._core.validation import Array, Sparse, dof_weights
from ._modal_coordinates import Reduced
from ._motion import Motion
from ._output_scales import column_peaks, output_scales
from ._problem import Problem


def in_modes(problem: Problem, system: Reduced, motion: Motion) -> Motion:
    """Return the motion with its initial conditions as modal coordinates.

    The modes are orthogonal in M, and the motions without mass are orthogonal in K.
    """
    shapes, massive = system.shapes, system.mass > 0
    y0, rates = np.zeros((2, len(massive)))
    if not motion.starts_at_rest:
        sizes = np.where(massive, system.mass, system.stiffness)
        by_mass, by_stiffness = (shapes.T @ (A @ motion.u0) for A in (problem.M, problem.K))
        y0 = np.where(massive, by_mass, by_stiffness) / sizes
        rates = massive * (shapes.T @ (problem.M @ motion.v0)) / sizes
    return motion._replace(u0=y0, v0=rates)


def review_projection(problem: Problem, system: Reduced, motion: Motion) -> None:
    """Warn if the basis of `system` lacks some of the initial displacement or velocity."""
    if motion.starts_at_rest:
        return
    modal, massive = in_modes(problem, system, motion), system.mass > 0
    cases = [
        ("u0", motion.u0, modal.u0, motion.order),
        ("v0", motion.v0, modal.v0, motion.order - 1),
    ]
    for name, given, coordinates, derivatives in cases:
        given = problem.massless.removed_from(given)
        lost = given - system.shapes @ (coordinates * massive)
        share = _share(problem.M, lost, given)
        if derivatives > 0:  # each derivative gives the high modes more weight, as K does
            share = max(share, _share(problem.K, lost, given))
        if share > DOUBTFUL:
            warn(
                f"The basis lacks {share:.0%} of {name}, and the response starts without that "
                "part. Take more modes, or leave the basis out."
            )


def review_fast_modes(
    problem: Problem, system: Reduced, motion: Motion, dofs: Array, result: Array
) -> None:
    """Warn if the rates in `result` come from initial conditions on modes that no sample shows.

    Such a mode multiplies even the round-off in u0 by its enormous ω, or by ω².
    """
    if motion.starts_at_rest or not motion.order:
        return
    modal, fast = in_modes(problem, system, motion), np.flatnonzero(system.omega * motion.dt > 1e4)
    omega, y0, v0 = system.omega[fast], abs(modal.u0[fast]), abs(modal.v0[fast])
    amplitudes = omega * y0
    if motion.order == 2:
        amplitudes = omega * (amplitudes + v0) + system.own_damping[fast] / system.mass[fast] * v0
    peaks, weights = column_peaks(result), dof_weights(problem.K)[dofs]
    scales = output_scales(peaks, np.max(weights * peaks) / weights, named=True)
    shares = abs(system.shapes[np.ix_(dofs, fast)]) @ amplitudes / scales
    if shares.max() > DOUBTFUL:
        warn(
            f"At DOF {dofs[shares.argmax()]}, the initial conditions or their round-off excite "
            "modes far too fast for this dt, and these spoil the velocity or acceleration. Set "
            "token masses to zero, and replace penalty springs by supports."
        )


def _share(A: Sparse, part: Array, whole: Array) -> float:
    """Return the size of `part` relative to `whole`, in the norm of A."""
    round_off = 1e-10 * A.diagonal() @ whole**2  # all that a rigid-body motion has in K
    size = abs(whole @ (A @ whole)) + round_off
    return float(np.sqrt(abs(part @ (A @ part)) / size)) if size else 0.0
