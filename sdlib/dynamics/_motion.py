"""What a run in time starts from, what drives it, and which derivative it reports."""

from typing import NamedTuple, Self

import numpy as np

from .._core.validation import Array


class Motion(NamedTuple):
    """A load history at steps `dt`, and the displacement `u0` and velocity `v0` at t = 0.

    `order` is the time derivative to report: 0, 1 or 2 for displacement, velocity or acceleration.
    """

    history: Array
    dt: float
    u0: Array
    v0: Array
    order: int

    @property
    def duration(self) -> float:
        return self.dt * len(self.history)

    @property
    def starts_at_rest(self) -> bool:
        return not (self.u0.any() or self.v0.any())

    def from_rest(self) -> Self:
        """Return the same motion without its initial conditions."""
        return self._replace(u0=0 * self.u0, v0=0 * self.v0)

    def at_half_steps(self) -> Self:
        """Return the same motion with a further sample in the middle of each step."""
        twice = np.repeat(self.history, 2, axis=0)
        return self._replace(history=(twice[1:] + twice[:-1]) / 2, dt=self.dt / 2)


def rate_of(samples: Array, dt: float, order: int) -> Array:
    """Return a time derivative of each column by central differences; of order 0, the column."""
    if order == 0:
        return samples
    if len(samples) <= order:
        return np.zeros_like(samples)
    differences = np.diff(samples, order, axis=0) / dt**order
    extended = np.pad(differences, [(1, 1), (0, 0)], mode="reflect", reflect_type="odd")
    return extended if order == 2 else (extended[1:] + extended[:-1]) / 2
