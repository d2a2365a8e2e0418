"""Bae and Kim's filter against secular terms, the terms of a series that grow with time."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from .._core.errors import InputError
from .._core.validation import Array, one_of, real_array
from ._taylor_arithmetic import NOMINAL, SHIFT, SLOPES, RandomArray, Series, join
from ._time_stepping import Stepper

# The paper's eqs. 59 to 61. The distance from resonance is 1 at the edge of the window.
_WINDOWS: dict[str, Callable[[Array], Array]] = {
    "triangular": lambda distance: distance,
    "cosine": lambda distance: 1 - np.cos(np.pi / 2 * distance),
    "cosine-squared": lambda distance: (1 - np.cos(np.pi * distance)) / 2,
}


def secular_filter(loads: Array, dt: float, natural: Array, method: "Filtered") -> Array:
    """Return each mode's load history without its resonant part, by Algorithm 7 of lesson 4."""
    steps = loads.shape[-1]
    harmonics, omega = np.fft.rfft(loads), 2 * np.pi * np.fft.rfftfreq(steps, dt)  # step 1
    gap, reach = abs(omega - natural[:, None]), method.width * natural[:, None]
    distance = np.divide(gap, reach, np.ones_like(gap), where=gap < reach)  # step 2
    harmonics *= _WINDOWS[method.window](distance)  # step 3
    return np.fft.irfft(harmonics, steps)  # step 4


@dataclass(frozen=True)
class Filtered:
    """Perturbation with the resonance filtered out of its loads, to pass as ``method``.

    Use it only to study the paper. It keeps the moments bounded, but it also removes a real
    effect, the drift in phase between realisations, and so makes the variance too small.

    Parameters
    ----------
    window : {"triangular", "cosine", "cosine-squared"}
        The shape of the filter around each natural frequency.
    width : float
        The half-width r of the filter as a fraction of that frequency, above 0 and at most 1.

    Notes
    -----
    The first- and second-order loads on mode j are split into harmonics by the FFT. A harmonic of
    frequency ω lies at the distance d = abs(ω − ωⱼ) / (r ωⱼ) from resonance. Where d < 1, the three
    windows multiply it by d, by 1 − cos(πd/2), and by (1 − cos πd)/2.

    References
    ----------
    - Bae, D.-M. and Kim, K.-Y. A study on the stochastic finite element method based on
      variational approach. In Korean; received 31 July 1996.

    Examples
    --------
    >>> Filtered("cosine", 0.3)
    Filtered(window='cosine', width=0.3)
    """

    window: Literal["triangular", "cosine", "cosine-squared"]
    width: float

    def __post_init__(self) -> None:
        one_of("window", self.window, _WINDOWS)
        if real_array("width", self.width).ndim or not 0 < self.width <= 1:
            raise InputError(
                f"width is a share of the natural frequency, above 0 and at most 1, "
                f"not {self.width!r}."
            )


class FilteredStepper(Stepper):
    """Integrates the three orders of a series in turn, and filters the loads of the last two."""

    def __init__(self, omega: Array, history: Array, dt: float, method: Filtered) -> None:
        super().__init__(omega, history, dt)
        self._method = method

    def response(self, read: RandomArray, transition: RandomArray) -> RandomArray:
        return read @ self.states(transition)

    def states(self, transition: RandomArray) -> RandomArray:
        F, loads = transition[:, : self.motion_size], transition[:, self.motion_size :] @ self.load
        motion = self._integrate(F, F[:, :1] * 0, loads)
        return join([motion, transition.constant(self.load)], axis=-2)

    def adjoint(self, read: RandomArray, transition: RandomArray) -> RandomArray:
        no_loads = read.constant(np.zeros((self.motion_size, self.steps)))
        return self._integrate(transition[:, : self.motion_size].T, read.T, no_loads)

    def _integrate(self, F: RandomArray, start: RandomArray, loads: RandomArray) -> Series:
        """Solve x[k + 1] = F x[k] + loads[k] from x[0] = start."""
        motion = Series(np.zeros_like(loads.parts))
        for order in NOMINAL, SLOPES, SHIFT:
            forces = loads.parts[order]
            if order is not NOMINAL:
                # This order's own motion is still zero, so the product holds only the lower ones.
                forces = forces + (F @ motion).parts[order]
                forces = secular_filter(forces, self.dt, np.tile(self.omega, 2), self._method)
            x = np.concatenate([start.parts[order], forces[..., :-1]], axis=-1)
            power, span = F.parts[0], 1
            while span < self.steps:  # each pass doubles the past that a step has taken in
                x[..., span:] += power @ x[..., :-span]
                power, span = power @ power, 2 * span
            motion.parts[order] = x
        return motion
