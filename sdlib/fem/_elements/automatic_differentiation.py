"""Forward-mode automatic differentiation, so that no element has to derive its own derivatives."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._core.validation import Array


@dataclass(frozen=True)
class Taylor:
    """Values with their first two derivatives by one parameter. Arithmetic keeps the chain rule."""

    value: Any
    first: Any = 0.0
    second: Any = 0.0

    __array_ufunc__ = None  # makes NumPy hand `array * taylor` over to this class

    def derivative(self, order: int) -> Array:
        return np.broadcast_to((self.value, self.first, self.second)[order], np.shape(self.value))

    def _chain(self, f: Array, df: Array, d2f: Array) -> "Taylor":
        return Taylor(f, df * self.first, d2f * self.first**2 + df * self.second)

    def tanh(self) -> "Taylor":
        t = np.tanh(self.value)
        return self._chain(t, 1 - t**2, -2 * t * (1 - t**2))

    def __pow__(self, n: int) -> "Taylor":
        x = self.value
        return self._chain(x**n, n * x ** (n - 1), n * (n - 1) * x ** (n - 2))

    def __add__(self, other: "Taylor | Array | float") -> "Taylor":
        b = _as_taylor(other)
        return Taylor(self.value + b.value, self.first + b.first, self.second + b.second)

    def __mul__(self, other: "Taylor | Array | float") -> "Taylor":
        a, b = self, _as_taylor(other)
        first = a.first * b.value + a.value * b.first
        second = a.second * b.value + 2 * a.first * b.first + a.value * b.second
        return Taylor(a.value * b.value, first, second)

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: "Taylor | Array | float") -> "Taylor":
        return self + -1 * other

    def __rsub__(self, other: "Taylor | Array | float") -> "Taylor":
        return -1 * self + other

    def __truediv__(self, other: "Taylor | Array | float") -> "Taylor":
        return self * other**-1


def _as_taylor(x: Taylor | Array | float) -> Taylor:
    return x if isinstance(x, Taylor) else Taylor(x)
