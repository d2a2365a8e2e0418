"""Two ways to carry a random array through a calculation: as samples, or as a Taylor series.

Each formula of this package is written once, for a `Stack`. Given `Draws` it is Monte Carlo.
Given a `Series` it is the perturbation hierarchy, as each product sorts its terms by order.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Self, TypeAlias

import numpy as np

from .._core.validation import Array

Product: TypeAlias = Callable[[Array, Array], Array]

NOMINAL, SECOND, FIRST = slice(0, 1), slice(1, 2), slice(2, None)


@dataclass(eq=False, slots=True)
class Draws:
    """A sample of the array in each of `parts`. Indices and axes count from the last one."""

    parts: Array

    __array_ufunc__ = None  # makes `array @ stack` come here, and not to NumPy

    @property
    def base(self) -> Array:
        """The parts that are values, and not derivatives."""
        return self.parts

    @property
    def T(self) -> Self:
        return type(self)(self.parts.swapaxes(-1, -2))

    def constant(self, values: Array) -> Self:
        """Return a stack like this one, of something that is not random."""
        return type(self)(np.broadcast_to(values, (len(self.parts), *values.shape)))

    def from_base(self, base: Array) -> Self:
        return type(self)(base)

    def map(self, linear: Callable[[Array], Array]) -> Self:
        return type(self)(linear(self.parts))

    def pair(self, other: Self, product: Product) -> Self:
        """Apply any `product` that is linear in each factor, and broadcasts over the first axis."""
        return type(self)(product(self.parts, other.parts))

    def power(self, n: Array) -> Self:
        return type(self)(self.parts**n)

    def inverse(self) -> Self:
        return type(self)(np.linalg.inv(self.parts))

    def refined(self, correction: Callable[[Self], Self]) -> Self:
        """Complete a solution whose base is right. Each `correction` mends one more order."""
        return self

    def __getitem__(self, key: Any) -> Self:
        return type(self)(self.parts[(..., *np.index_exp[key])])

    def __add__(self, other: Self) -> Self:
        return type(self)(self.parts + other.parts)

    def __sub__(self, other: Self) -> Self:
        return type(self)(self.parts - other.parts)

    def __truediv__(self, number: Any) -> Self:
        return type(self)(self.parts / number)

    def __mul__(self, other: Any) -> Self:
        if isinstance(other, type(self)):
            return self.pair(other, np.multiply)
        return type(self)(self.parts * other)

    def __matmul__(self, other: Any) -> Self:
        if isinstance(other, type(self)):
            return self.pair(other, np.matmul)
        return type(self)(self.parts @ other)

    def __rmatmul__(self, other: Array) -> Self:
        return type(self)(other @ self.parts)


class Series(Draws):
    """The `parts` are q⁰, then q⁽²⁾ of eq. 42, then qᵛ·√Var(cᵛ) for each uncorrelated term."""

    __slots__ = ()

    @property
    def base(self) -> Array:
        return self.parts[NOMINAL]

    def constant(self, values: Array) -> Self:
        return self.from_base(values[None])

    def from_base(self, base: Array) -> Self:
        parts = np.zeros((len(self.parts), *base.shape[1:]))
        parts[NOMINAL] = base
        return type(self)(parts)

    def pair(self, other: Self, product: Product) -> Self:
        a, b = self.parts, other.parts
        parts = product(a, b[NOMINAL])
        parts[1:] += product(a[NOMINAL], b[1:])
        parts[1] += product(a[FIRST], b[FIRST]).sum(axis=0)
        return type(self)(parts)

    def power(self, n: Array) -> Self:
        x = self.parts[0]
        slope, bend = n * x ** ((n - 1) * (n != 0)), n * (n - 1) / 2
        parts = slope * self.parts
        parts[0] = x**n
        parts[1] += bend * x ** ((n - 2) * (bend != 0)) * (self.parts[FIRST] ** 2).sum(axis=0)
        return type(self)(parts)

    def inverse(self) -> Self:
        nominal = np.linalg.inv(self.parts[0])
        change = nominal @ self.parts
        change[1] -= (change[FIRST] @ change[FIRST]).sum(axis=0)
        parts = change @ -nominal
        parts[0] = nominal
        return type(self)(parts)

    def refined(self, correction: Callable[[Self], Self]) -> Self:
        first = self + correction(self)
        return first + correction(first)


Stack: TypeAlias = Draws  # either kind


def join(stacks: Sequence[Stack], axis: int = -1) -> Stack:
    """Put stacks side by side, or with `axis=-2` one above the other."""
    return type(stacks[0])(np.concatenate([stack.parts for stack in stacks], axis=axis))
