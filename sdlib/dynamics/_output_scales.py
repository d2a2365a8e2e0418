"""The size against which the error of each output is judged."""

import numpy as np

from .._core.validation import Array
from ._modal_coordinates import Reduced
from ._motion import Motion

_ROUND_OFF, _NEGLIGIBLE = 1e-8, 1e-2


def output_scales(peaks: Array, reach: Array, named: bool) -> Array:
    """Return each output's own peak, so that a large output can't hide the error of a small one.

    `reach` is how far each would move if it took all of the structure's motion. An output that the
    user has `named` is judged down to round-off, where symmetry may leave nothing. When all DOFs
    are returned, those that hardly move are judged against a hundredth of their reach.
    """
    scales = np.maximum(peaks, (_ROUND_OFF if named else _NEGLIGIBLE) * reach)
    return np.where(scales > 0, scales, np.inf)


def modal_reach(system: Reduced, outputs: Array, motion: Motion) -> Array:
    """Return how far each output could move with the energy of the static modal responses."""
    duration = motion.duration
    stiffness = system.stiffness + system.own_damping / duration + system.mass / duration**2
    forces = abs(system.loads) @ abs(motion.history).max(axis=0)
    reach = np.sqrt(outputs**2 @ (1 / stiffness)) * np.linalg.norm(forces / np.sqrt(stiffness))
    slowest = np.clip(min(system.omega, default=0), 1 / duration, 1 / motion.dt)
    return reach * slowest**motion.order


def column_peaks(values: Array) -> Array:
    """Return each column's largest absolute value, without a copy of the whole history."""
    return np.maximum(values.max(axis=0), -values.min(axis=0))
