"""The paper's filter for secular terms, which grow with time."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .._core.errors import InputError
from .._core.validation import Array, one_of, real_array
from ._stack import FIRST, NOMINAL, SECOND, Series, Stack
from ._stepping import Stepper

# Eqs. 59 to 61, for a distance from the natural frequency that is 1 at the window's edge.
_WINDOWS: dict[str, Callable[[Array], Array]] = {
    "triangular": lambda distance: distance,
    "cosine": lambda distance: 1 - np.cos(np.pi / 2 * distance),
    "cosine-squared": lambda distance: (1 - np.cos(np.pi * distance)) / 2,
}


@dataclass(frozen=True)
class Filtered:
    """Perturbation, with the resonance cut out of each mode's first- and second-order forces.

    That bounds the moments, but doesn't make them right: it removes true scatter too.
    window: "triangular", "cosine" or "cosine-squared".
    width: the paper's r, as a share of the mode's frequency on each side of it.

    >>> Filtered("triangular", 0.5).width
    0.5
    """

    window: str
    width: float

    def __post_init__(self) -> None:
        one_of("window", self.window, _WINDOWS)
        if real_array("width", self.width).ndim or not 0 < self.width <= 1:
            raise InputError(
                f"width is a share of the natural frequency, above 0 and at most 1, "
                f"not {self.width!r}."
            )

    def _weights(self, omega: Array, natural: Array) -> Array:
        """Return the share of a force at `omega` that a mode of frequency `natural` keeps."""
        gap, reach = abs(omega - natural), self.width * natural
        return _WINDOWS[self.window](np.divide(gap, reach, np.ones_like(gap), where=gap < reach))

    def _states(self, stepper: Stepper, free: Stack, start: Stack, drive: Stack) -> Stack:
        """Solve x[k + 1] = free·x[k] + drive[k] order by order, filtering all but the nominal."""
        bins = 2 * np.pi * np.fft.rfftfreq(stepper.steps, stepper.dt)
        weights = self._weights(bins, np.tile(stepper.omega, 2)[:, None])
        states = Series(np.zeros_like(drive.parts))
        for order in NOMINAL, FIRST, SECOND:
            # This order's own states are still zero, so what remains is its right-hand side.
            forces = (drive if order is NOMINAL else drive + free @ states).parts[order]
            if order is not NOMINAL:
                forces = np.fft.irfft(np.fft.rfft(forces) * weights, stepper.steps)
            x = np.concatenate([start.parts[order], forces[..., :-1]], axis=-1)
            power, span = free.parts[0], 1
            while span < stepper.steps:  # each pass doubles the past that a state has taken in
                x[..., span:] += power @ x[..., :-span]
                power, span = power @ power, 2 * span
            states.parts[order] = x
        return states
