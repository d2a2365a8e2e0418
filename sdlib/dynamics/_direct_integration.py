"""The full model's response in time, step by step, with a check on the length of the step."""

import numpy as np

from .._core.errors import DOUBTFUL, warn
from .._core.validation import Array, dof_weights
from .._linalg.factorization import factor_pair
from ._damping import damping_matrix
from ._modes import review_conditioning
from ._motion import Motion
from ._newmark import newmark
from ._output_scales import column_peaks, output_scales
from ._problem import Problem


def direct_integration(
    problem: Problem, motion: Motion, dofs: Array, named: bool, check_step: bool
) -> Array:
    """Return the motion of `dofs` by Newmark's method.

    With `check_step` it is found at half the step, and a run at the whole step estimates its error.
    """
    K, M, damping, loads, _ = problem
    # The step's large M/dt² would hide an unstable or ill-conditioned K.
    review_conditioning(K, M, factor_pair(K, M))
    matrices = K, damping_matrix(damping, K, M), M
    if not check_step:
        return newmark(matrices, loads, motion, lambda u: u[dofs])

    all_peaks = np.zeros(len(loads))
    coarse = newmark(matrices, loads, motion, lambda u: u[dofs], peaks=all_peaks)
    fine = newmark(matrices, loads, motion.at_half_steps(), lambda u: u[dofs], every=2)
    weights = dof_weights(K, M, 1 / motion.duration**2)
    reach = np.max(weights * all_peaks) / weights[dofs]
    # Halving the step leaves a quarter of the error, which is a third of the change.
    coarse -= fine
    errors = column_peaks(coarse) / 3 / output_scales(column_peaks(fine), reach, named)
    if errors.max() > DOUBTFUL:
        warn(
            f"Newmark's method is off by {errors.max():.0%} of the peak or more at DOF "
            f"{dofs[errors.argmax()]}, at this dt. Use a shorter step, or pass a basis such as "
            "sdlib.ritz.ritz_vectors(K, M, load, 50), which is integrated exactly."
        )
    return fine
