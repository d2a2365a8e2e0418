"""Sums over samples of the powers of each output, from which all its moments follow."""

import numpy as np

from .._core.validation import Array

_IN_CACHE = 1e5  # numbers


class Powers:
    """Σ y, Σ y² … up to the `highest` power, 2 or 4. Sums from several lots of samples add up."""

    def __init__(self, highest: int) -> None:
        self.highest = highest

    def summed(self, y: Array) -> Array:
        """Sum over the first axis."""
        squares = y * y
        sums = [y.sum(axis=0), squares.sum(axis=0)]
        if self.highest == 4:
            sums += [np.einsum("i...,i...->...", squares, other) for other in (y, squares)]
        return np.array(sums)

    def read(self, sums: Array) -> Array:
        """Return a sum for each power."""
        return sums


class PowersOfMany(Powers):
    """The same for many outputs y = rows·z of a few coordinates z, without forming any y.

    Both y and y² are linear in f = (1, z, the products of two z). So Σ f fᵀ holds every power.
    """

    def __init__(self, highest: int, rows: Array) -> None:
        self.highest, self._rows = highest, rows

    @staticmethod
    def pay(steps: int, outputs: int, coordinates: int) -> bool:
        """Say whether Σ f fᵀ is cheaper than the outputs, and fits."""
        entries = ((coordinates + 1) * (coordinates + 2) // 2) ** 2
        return outputs > coordinates and entries < 40 * outputs and steps * entries < 2e7

    def summed(self, y: Array) -> Array:
        """From samples × steps × coordinates, return steps × f × f."""
        samples, steps, count = y.shape
        size = 1 + count + (count * (count + 1) // 2 if self.highest == 4 else 0)
        sums, step = np.empty((steps, size, size)), max(int(_IN_CACHE // (size * samples + 1)), 1)
        z, room = y.transpose(1, 2, 0), np.ones((step, size, samples))
        for start in range(0, steps, step):
            f, end = room[: steps - start], 1 + count
            f[:, 1:end] = z[start : start + step]
            for i in range(1, count + 1) if self.highest == 4 else ():
                np.multiply(f[:, i, None], f[:, 1 : i + 1], out=f[:, end : end + i])
                end += i
            np.matmul(f, f.swapaxes(1, 2), out=sums[start : start + step])
        return sums

    def read(self, sums: Array) -> Array:
        rows, count = self._rows, self._rows.shape[1]
        (i, j), z, zz = np.tril_indices(count), slice(1, count + 1), slice(count + 1, None)
        squares = (rows[:, i] * rows[:, j] * np.where(i == j, 1, 2)).T
        powers = [sums[:, 0, z] @ rows.T, sums[:, z, z][:, i, j] @ squares]
        if self.highest == 4:
            for part, left in (z, rows.T), (zz, squares):
                each = [np.einsum("ij,ij->j", left, step[part, zz] @ squares) for step in sums]
                powers.append(np.array(each))
        return np.array(powers)
