"""Reasons to doubt moments: secular growth, too few moving modes, and round-off."""

from itertools import accumulate
from typing import Any

import numpy as np

from .._core.errors import warn
from .._core.validation import Array, dof_weights
from .._linalg.factorization import STIFF_LINKS
from .._linalg.mass_matrix import mass_rank
from ._modal import Dynamics
from ._moments import Moments
from ._outputs import Outputs

_SPREAD = 0.7  # radians of scatter in phase, at which the peak deviation is a quarter too large
_DOUBTFUL = 0.05  # of an output's peak


def noise(problem: Dynamics, outputs: Outputs, order: int) -> Array:
    """Return, for each output, a size that is mere rounding beside the structure's motion."""
    structure, slowest = problem.structure, 1 / (problem.dt * len(problem.history))
    forces = abs(problem.mean_forces) @ abs(problem.history).max(axis=0)
    energy = np.linalg.norm(forces / (problem.omega + slowest))
    reach = outputs.bound(1 / dof_weights(structure._nominal[0]), structure._mean())
    return 1e-9 * energy * reach / problem.dt**order


def review_samples(result: Moments, variation: float, rounding: float) -> None:
    """Warn if the relative `rounding` of a static solution could pass for the samples' scatter."""
    if result.mean_error is not None and 0 < variation < 10 * rounding:
        warn(
            f"Rounding K can change each sample by {rounding:.1g} of its size, which adds to a "
            f"variation of only {variation:.1g}. Use method='perturbation'. {STIFF_LINKS}"
        )


def review_gauges(problem: Dynamics, gauges: Any) -> None:
    """Warn if strains or stresses are read from fixed shapes, which can't follow a rough field."""
    structure, listed = problem.structure, gauges if isinstance(gauges, list | tuple) else [gauges]
    if not any(hasattr(each, "_laws") for each in listed):
        return
    rough = any(group.root.shape[1] > 1 for group in structure._groups if group.name != "density")
    if rough and len(problem.omega) < mass_rank(structure._nominal[1]):
        warn(
            "A fixed basis can't strain a soft element more than its neighbours, so the scatter of "
            "these gauges is wrong. Pass count in place of basis."
        )


def review_growth(result: Moments, calm: float, floor: Array | float) -> None:
    """Warn if secular terms have spoilt a history that was found by perturbation.

    If the phase scatters by θ, then std ≈ θ × the amplitude, and the mean shifts by θ²/2 × it.
    A share `calm` of the size may be an honest static shift. Outputs below `floor` aren't judged.
    """
    if result.mean_error is not None:
        return
    std = result.std
    peak, size = std.max(axis=0), np.maximum(abs(result.nominal), std).max(axis=0)
    shift = np.maximum.accumulate(abs(result.mean - result.nominal))
    at_peak = shift[std.argmax(axis=0), np.arange(len(peak))]
    matters = (shift[-1] > (0.02 + calm) * size) & (size > floor)
    if (spoilt := matters & ((2 * at_peak > _SPREAD * peak) | (shift[-1] > peak))).any():
        name, labels = result._labels
        others = f" and {spoilt.sum() - 1} more" * bool(spoilt.sum() > 1)
        warn(
            f"Secular growth has made the moments of {name} {labels[spoilt][0]}{others} useless: "
            "over this record the samples drift out of phase, which no series can follow. "
            'Use method="quasi-random", or a shorter record.'
        )


def review_count(
    problem: Dynamics, outputs: Outputs, order: int, nominal: Array, floor: Array
) -> None:
    """Warn if the mean structure's modes that are left out would not follow the load statically.

    The estimate puts all their static response into one mode at the next frequency.
    """
    if not problem.has_rest or np.isinf(problem.next_omega):
        return
    b, omega, g, dt = problem.structure._mean(), problem.next_omega, problem.history, problem.dt
    rest = problem.reduced(b).rest
    assert rest is not None
    ratio = problem.ratio + float(problem.rayleigh.ratio(omega))
    pole = -omega / (ratio + np.sqrt(ratio**2 - 1 + 0j))  # the one that dies more slowly
    # That mode lags by what each jump in the load, and in its slope, has set ringing.
    slopes = np.diff(g, axis=0, prepend=g[:1], append=g[-1:]) / dt
    kicks, carry = np.diff(slopes, axis=0) / pole, np.exp(pole * dt)
    kicks[0] += g[0]
    ringing = abs(np.array(list(accumulate(kicks, lambda x, kick: x * carry + kick)))).max(axis=0)
    lag = ringing * abs(carry) * abs(pole) ** order
    lag += (0, abs(slopes).max(axis=0), abs(g[0]) * omega**2)[order]  # what the rest itself lacks
    peak = abs(nominal).max(axis=0)
    peak = np.maximum(peak, floor if outputs.named else np.maximum(1e-3 * peak.max(), floor))
    # The dampers' shapes move, but they only stand in for the modes that are left out.
    stand_in = problem.omega >= omega * (1 - 1e-9)
    static = problem.mean_forces[stand_in] / problem.omega[stand_in, None] ** 2
    left_out = outputs.read(rest + b.constant(problem.X[:, stand_in] @ static), b).parts[0]
    share = abs(left_out) @ lag / np.where(peak, peak, np.inf)
    if share.max() > _DOUBTFUL:
        amount = f"{share.max():.0%}" if share.max() < 10 else "many times its peak"
        warn(
            f"The modes above the lowest {np.count_nonzero(~stand_in)} may add {amount} to "
            f"{outputs.name} {outputs.labels[share.argmax()]}, as the load is too sudden for them "
            "to follow. Raise count."
        )
