"""Reasons to doubt moments: secular growth, too few modes, a fixed basis, and round-off."""

from itertools import accumulate

import numpy as np

from .._core.errors import warn
from .._core.validation import Array, dof_weights
from .._linalg.factorization import STIFF_LINKS
from .._linalg.mass_matrix import mass_rank
from ._modal_equations import ModalEquations
from ._moments import Moments
from ._outputs import AnyGauges, Outputs
from ._random_structure import RandomStructure

_MOST_PHASE = 0.7  # the phase's standard deviation in radians, at which the std is 25 % too large
_MOST_TRUNCATION = 0.05  # as a fraction of an output's peak


def review_secular_growth(result: Moments, static_shift: float, floor: Array) -> None:
    """Warn if secular terms have spoilt a history that was found by perturbation.

    If the phase has the standard deviation θ, then the std is about θ times the amplitude, and the
    mean shifts by θ²/2 times it. A fraction `static_shift` of the amplitude may be a true shift of
    the mean. Outputs smaller than `floor` are not judged.
    """
    if result.mean_error is not None:
        return
    std = np.sqrt(result.variance)
    peak, amplitude = std.max(axis=0), np.maximum(abs(result.nominal), std).max(axis=0)
    shift = np.maximum.accumulate(abs(result.mean - result.nominal))
    shift_at_peak = shift[std.argmax(axis=0), np.arange(len(peak))]
    matters = (shift[-1] > (0.02 + static_shift) * amplitude) & (amplitude > floor)
    spoilt = matters & ((2 * shift_at_peak > _MOST_PHASE * peak) | (shift[-1] > peak))
    if spoilt.any():
        name, labels = result._labels
        others = f" and {spoilt.sum() - 1} more" if spoilt.sum() > 1 else ""
        warn(
            f"Secular growth has made the moments of {name} {labels[spoilt][0]}{others} useless: "
            "over this record the samples drift out of phase, which no series can follow. "
            'Use method="quasi-random", or a shorter record.'
        )


def review_modal_truncation(
    equations: ModalEquations, outputs: Outputs, order: int, nominal: Array, floor: Array
) -> None:
    """Warn if the nominal modes that are left out would not follow the load statically.

    The estimate puts all their static response into one mode at the next frequency.
    """
    if not equations.has_correction or np.isinf(equations.next_omega):
        return
    b, omega, g, dt = equations.b0, equations.next_omega, equations.history, equations.dt
    correction = equations.project(b).correction
    assert correction is not None
    ratio = equations.ratio + float(equations.rayleigh.ratio(omega))
    pole = -omega / (ratio + np.sqrt(ratio**2 - 1 + 0j))  # the one that decays more slowly
    # That mode's error is the free vibration from each jump in the load and in its slope.
    slopes = np.diff(g, axis=0, prepend=g[:1], append=g[-1:]) / dt
    jumps, decay = np.diff(slopes, axis=0) / pole, np.exp(pole * dt)
    jumps[0] += g[0]
    vibration = abs(np.array(list(accumulate(jumps, lambda x, jump: x * decay + jump)))).max(axis=0)
    error = vibration * abs(decay) * abs(pole) ** order
    # The static correction adds nothing to a velocity or an acceleration, which is an error too.
    error += (0, abs(slopes).max(axis=0), abs(g[0]) * omega**2)[order]
    peak = abs(nominal).max(axis=0)
    peak = np.maximum(peak, floor if outputs.are_chosen else np.maximum(1e-3 * peak.max(), floor))
    # The dampers' deflections move, but they only stand in for the modes that are left out.
    stand_in = equations.omega >= omega * (1 - 1e-9)
    static = equations.modal_loads[stand_in] / equations.omega[stand_in, None] ** 2
    left_out = outputs.read(correction + b.constant(equations.Phi[:, stand_in] @ static), b)
    share = abs(left_out.parts[0]) @ error / np.where(peak, peak, np.inf)
    if share.max() > _MOST_TRUNCATION:
        amount = f"{share.max():.0%}" if share.max() < 10 else "many times its peak"
        name, labels = outputs.labels
        warn(
            f"The modes above the lowest {np.count_nonzero(~stand_in)} may add {amount} to "
            f"{name} {labels[share.argmax()]}, as the load is too sudden for them "
            "to follow. Raise count."
        )


def review_gauges_on_basis(
    structure: RandomStructure, modes: int, gauges: AnyGauges | None
) -> None:
    """Warn if strains or stresses are read from fixed shapes, which can't follow a rough field."""
    listed = gauges if isinstance(gauges, list | tuple) else [gauges]
    if not any(hasattr(each, "_laws") for each in listed):
        return
    rough = any(group.root.shape[1] > 1 for group in structure._groups if group.name != "density")
    if rough and modes < mass_rank(structure._M0):
        warn(
            "A fixed basis can't strain a soft element more than its neighbours, so the scatter of "
            "these gauges is wrong. Pass count in place of basis."
        )


def review_static_round_off(result: Moments, variation: float, round_off: float) -> None:
    """Warn if the relative round-off of static samples could pass for their variation."""
    if result.mean_error is not None and 0 < variation < 10 * round_off:
        warn(
            f"Rounding K can change each sample by {round_off:.1g} of its size, which adds to a "
            f"variation of only {variation:.1g}. Use method='perturbation'. {STIFF_LINKS}"
        )


def round_off_floor(equations: ModalEquations, outputs: Outputs, order: int) -> Array:
    """Return, for each output, a size that is mere round-off beside the structure's motion."""
    lowest_omega = 1 / (equations.dt * len(equations.history))
    forces = abs(equations.modal_loads) @ abs(equations.history).max(axis=0)
    root_energy = np.linalg.norm(forces / (equations.omega + lowest_omega))
    flexibility = 1 / dof_weights(equations.K0)
    if outputs.gauges is None:
        largest = flexibility[outputs.dofs]
    else:
        largest = abs(outputs.gauges.sparse_parts(equations.b0)[0]) @ flexibility
    return 1e-9 * root_energy * largest / equations.dt**order
