"""Arithmetic on random arrays, which are held either as realisations or as a Taylor series.

Each formula of this package is written once, for a `RandomArray`. Given realisations, the formula
is the Monte Carlo method. Given a `Series`, the same formula is second-order perturbation, because
every product then follows the product rule, equation (4) of lesson 4.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Self, TypeAlias

import numpy as np

from .._core.validation import Array

Bilinear: TypeAlias = Callable[[Array, Array], Array]

NOMINAL, SHIFT, SLOPES = slice(0, 1), slice(1, 2), slice(2, None)  # the parts of a `Series`


@dataclass(eq=False, slots=True)
class RandomArray:
    """An array with one realisation in each of `parts`. An index applies to every part."""

    parts: Array

    __array_ufunc__ = None  # makes NumPy leave `array @ random_array` to this class

    @property
    def values(self) -> Array:
        """The parts that are values of the array, and not derivatives."""
        return self.parts

    @property
    def T(self) -> Self:
        return type(self)(self.parts.swapaxes(-1, -2))

    def constant(self, array: Array) -> Self:
        """Return an array that is not random, in the same form as this one."""
        return type(self)(np.broadcast_to(array, (len(self.parts), *array.shape)))

    def map(self, linear: Callable[[Array], Array]) -> Self:
        """Apply a linear function to all the parts."""
        return type(self)(linear(self.parts))

    def product(self, other: Self, multiply: Bilinear) -> Self:
        """Apply a function that is linear in each factor, and broadcasts over the parts."""
        return type(self)(multiply(self.parts, other.parts))

    def inverse(self) -> Self:
        return type(self)(np.linalg.inv(self.parts))

    def __pow__(self, n: Array) -> Self:
        return type(self)(self.parts**n)

    def __getitem__(self, key: Any) -> Self:
        return type(self)(self.parts[(..., *np.index_exp[key])])

    def __add__(self, other: Self) -> Self:
        return type(self)(self.parts + other.parts)

    def __sub__(self, other: Self) -> Self:
        return type(self)(self.parts - other.parts)

    def __truediv__(self, divisor: float | Array) -> Self:
        return type(self)(self.parts / divisor)

    def __mul__(self, other: Self | float | Array) -> Self:
        if isinstance(other, RandomArray):
            return self.product(other, np.multiply)
        return type(self)(self.parts * other)

    def __matmul__(self, other: Self | Array) -> Self:
        if isinstance(other, RandomArray):
            return self.product(other, np.matmul)
        return type(self)(self.parts @ other)

    def __rmatmul__(self, other: Array) -> Self:
        return type(self)(other @ self.parts)


class Series(RandomArray):
    """The `parts` are the nominal value X₀, the shift ΔX of the mean, and each term's slope Xᵥ."""

    __slots__ = ()

    @property
    def values(self) -> Array:
        return self.parts[NOMINAL]

    def constant(self, array: Array) -> Self:
        parts = np.zeros((len(self.parts), *array.shape))
        parts[NOMINAL] = array
        return type(self)(parts)

    def product(self, other: Self, multiply: Bilinear) -> Self:
        """For p = XY: p₀ = X₀Y₀, pᵥ = XᵥY₀ + X₀Yᵥ, and Δp = ΔX Y₀ + X₀ ΔY + Σ XᵥYᵥ."""
        X, Y = self.parts, other.parts
        parts = multiply(X, Y[NOMINAL])
        parts[1:] += multiply(X[NOMINAL], Y[1:])
        parts[SHIFT] += multiply(X[SLOPES], Y[SLOPES]).sum(axis=0)
        return type(self)(parts)

    def inverse(self) -> Self:
        """This follows from the product rule, applied to X X⁻¹ = I."""
        nominal = np.linalg.inv(self.parts[0])
        relative = nominal @ self.parts
        relative[SHIFT] -= (relative[SLOPES] @ relative[SLOPES]).sum(axis=0)
        parts = relative @ -nominal
        parts[NOMINAL] = nominal
        return type(self)(parts)

    def __pow__(self, n: Array) -> Self:
        # Where a coefficient is zero, so is the exponent, since x itself may be zero.
        x, half_curvature = self.parts[0], n * (n - 1) / 2
        parts = n * x ** ((n - 1) * (n != 0)) * self.parts
        parts[NOMINAL] = x**n
        variance = (self.parts[SLOPES] ** 2).sum(axis=0)
        parts[SHIFT] += half_curvature * x ** ((n - 2) * (half_curvature != 0)) * variance
        return type(self)(parts)


def join(arrays: Sequence[RandomArray], axis: int = -1) -> RandomArray:
    """Put arrays side by side, or with `axis=-2` one above the other."""
    return type(arrays[0])(np.concatenate([array.parts for array in arrays], axis=axis))
