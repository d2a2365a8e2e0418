"""Numbers that carry their first two derivatives, so that no element has to derive its own."""

from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Jet:
    """An array of values with their first and second derivatives by one parameter."""

    value: Any
    first: Any = 0.0
    second: Any = 0.0

    __array_ufunc__ = None  # makes `array * jet` come here, and not to NumPy

    def derivative(self, order: int) -> Any:
        return np.broadcast_to((self.value, self.first, self.second)[order], np.shape(self.value))

    def _chain(self, f: Any, df: Any, d2f: Any) -> "Jet":
        return Jet(f, df * self.first, d2f * self.first**2 + df * self.second)

    def tanh(self) -> "Jet":
        t = np.tanh(self.value)
        return self._chain(t, 1 - t**2, -2 * t * (1 - t**2))

    def __pow__(self, n: int) -> "Jet":
        x = self.value
        return self._chain(x**n, n * x ** (n - 1), n * (n - 1) * x ** (n - 2))

    def __add__(self, other: Any) -> "Jet":
        b = _jet(other)
        return Jet(self.value + b.value, self.first + b.first, self.second + b.second)

    def __mul__(self, other: Any) -> "Jet":
        a, b = self, _jet(other)
        first = a.first * b.value + a.value * b.first
        second = a.second * b.value + 2 * a.first * b.first + a.value * b.second
        return Jet(a.value * b.value, first, second)

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: Any) -> "Jet":
        return self + -1 * other

    def __rsub__(self, other: Any) -> "Jet":
        return -1 * self + other

    def __truediv__(self, other: Any) -> "Jet":
        return self * other**-1


def _jet(x: Any) -> Jet:
    return x if isinstance(x, Jet) else Jet(x)
