"""A property that varies at random from element to element."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from ..dynamics._checks import Array, real_array
from ..dynamics._errors import InputError, warn
from ..dynamics._problem import dense
from ._covariance import exponential_covariance, not_negative


@dataclass(frozen=True, eq=False)
class RandomField:
    """The property `name` scatters about the model's value, with one variable to an element.

    name: such as "E", "density", "area" or "thickness". For members there are two more:
    "section" is the area of a section that keeps its shape, so the second moments go with its
    square. "length" changes a member's own length, and leaves its direction.
    variation: the standard deviation ÷ the value; one number, or one for each element.
    correlation_length: of exp(−distance ÷ length) between the elements' centres. With 0 they are
    independent, and with `np.inf` they vary together.
    covariance: your own, in the property's units squared, in place of those two.
    elements: by default, all that have the property.

    >>> RandomField("E", 0.05, correlation_length=2.0).variation
    0.05
    """

    name: str
    variation: Any = None
    _: KW_ONLY
    correlation_length: float | None = None
    covariance: Any = None
    elements: Any = None

    def __post_init__(self) -> None:
        own = self.covariance is not None
        if self.variation is None:
            complete = own and self.correlation_length is None
        else:
            varies = not_negative("variation", self.variation).any()
            complete = not own and (self.correlation_length is not None or not varies)
        if not complete:
            raise InputError(
                f"Give the field {self.name!r} a variation and a correlation_length (0 for "
                "independent elements, np.inf for one common value), or else only a covariance."
            )

    def _relative_covariance(self, centres: Array, values: Array) -> Array:
        if not values.all():
            raise InputError(
                f"{self.name} is 0 in some element, so it can't scatter there without turning "
                "negative. Leave that one out of the field's elements."
            )
        if self.covariance is None:
            if np.shape(self.variation) not in ((), values.shape):
                raise InputError(f"variation must be one number or {len(values)}, one per element.")
            length = 0.0 if self.correlation_length is None else self.correlation_length
            return exponential_covariance(centres, self.variation, length)
        covariance = np.atleast_2d(real_array("covariance", dense(self.covariance)))
        if covariance.shape != 2 * values.shape:
            raise InputError(
                f"The field {self.name!r} has {len(values)} elements, so its covariance needs as "
                f"many rows and columns. Its shape is {covariance.shape}."
            )
        relative = covariance / np.outer(values, values)
        if 0 < abs(relative).max() < 1e-12:
            warn(
                f"This covariance lets {self.name} vary by less than a millionth. It must be in "
                "the property's units squared: multiply a relative one by the values."
            )
        return relative
