"""A property that varies at random from element to element."""

from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from .._core.errors import InputError, warn
from .._core.validation import Array, whole_number
from ._covariance import (
    MOST_TERMS,
    check_length,
    checked_covariance,
    dense_covariance,
    exponential_covariance,
    largest_terms,
    leading_root,
    not_negative,
)

_EXACT = 2000  # elements up to which a field's `terms` come from its whole covariance


class Group(NamedTuple):
    """Variables that are independent of all others. They deviate by `root` × unit variables.

    covariance: None if it was too large to form. variances: its diagonal.
    means: where a variable has a positive one, it must stay positive.
    units: how much of the property one unit of the variable is.
    """

    name: str
    covariance: Array | None
    variances: Array
    root: Array
    means: Array
    units: Array
    labels: Array

    @classmethod
    def of(cls, name: str, covariance: Any, means: Any, units: Any = 1, labels: Any = None) -> Self:
        covariance, root = checked_covariance(covariance)
        labels, ones = np.arange(len(root)) if labels is None else labels, np.ones(len(root))
        variances = covariance.diagonal().copy()
        return cls(name, covariance, variances, root, means * ones, units * ones, labels)

    @property
    def share(self) -> float:
        """How much of the variance `root` keeps."""
        total = self.variances.sum()
        return round(float((self.root**2).sum() / total), 12) if total else 1.0

    def truncated(self, terms: int | None, share: float | None) -> Self:
        kept = largest_terms(self.variances.sum(), self.root, terms, share)
        return self._replace(root=kept.shapes * np.sqrt(kept.variances))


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
    terms: keep only this many of the largest uncorrelated terms. Above 5,000 elements it is needed.

    >>> RandomField("E", 0.05, correlation_length=2.0).variation
    0.05
    """

    name: str
    variation: Any = None
    _: KW_ONLY
    correlation_length: float | None = None
    covariance: Any = None
    elements: Any = None
    terms: int | None = None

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
        if self.correlation_length is not None:
            check_length(self.correlation_length)
        if self.terms is not None:
            whole_number("terms", self.terms)

    def _group(self, elements: Array, centres: Array, values: Array) -> Group:
        """Return the variables, which are factors on the `values`."""
        if not values.all():
            raise InputError(
                f"{self.name} is 0 in some element, so it can't scatter there without turning "
                "negative. Leave that one out of the field's elements."
            )
        if self.covariance is not None:
            relative = self._relative_covariance(values)
        else:
            if np.shape(self.variation) not in ((), values.shape):
                raise InputError(f"variation must be one number or {len(values)}, one per element.")
            ones, length = np.ones(len(values)), self.correlation_length or 0.0
            sizes = not_negative("variation", self.variation) * ones
            if len(values) > _EXACT and (root := self._root(centres, sizes, length)) is not None:
                return Group(self.name, None, sizes**2, root, ones, values, elements)
            relative = exponential_covariance(centres, sizes, length)
        group = Group.of(self.name, relative, 1.0, values, elements)
        return group if self.terms is None else group.truncated(self.terms, None)

    def _root(self, centres: Array, sizes: Array, length: float) -> Array | None:
        """Return the terms of a large field, if they can be had without its covariance."""
        if not sizes.any():
            return np.zeros((len(sizes), 0))
        if np.isinf(length):
            return sizes[:, None]
        if self.terms is None or not length:
            return None
        if self.terms > MOST_TERMS:
            raise InputError(f"Above {_EXACT:,} elements, terms may be at most {MOST_TERMS}.")
        return leading_root(centres, sizes, length, self.terms)

    def _relative_covariance(self, values: Array) -> Array:
        covariance = dense_covariance(self.covariance)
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
