"""The mean, the variance and their standard errors, from sums of powers over the samples."""

from typing import NamedTuple

import numpy as np

from .._core.validation import Array
from ._moments import MOST_KEPT, Analysis, Moments


class SolvedBatch(NamedTuple):
    """What a batch of realisations adds to the statistics."""

    samples: int
    sums: Array
    deviations: Array | None


class SampleStatistics:
    """Gathers the batches in their order. Sets of `set_size` samples are independent."""

    def __init__(self, analysis: Analysis, nominal: Array, count: int, set_size: int) -> None:
        self._analysis, self._nominal = analysis, analysis.outputs(nominal)
        self._count, self._set_size, self.done = count, set_size, 0
        highest, shapes = (4 if set_size == 1 else 2), analysis.shapes
        self.powers = PowerSums(highest) if shapes is None else ModalPowerSums(highest, shapes)
        fits = count * self._nominal.size <= MOST_KEPT
        self.deviations = np.empty((count, *self._nominal.shape)) if fits else None
        self._sums: list[Array] = []  # for each quasi-random set, or one for all random samples

    def add(self, batch: SolvedBatch) -> None:
        if self.deviations is not None and batch.deviations is not None:
            outputs = self._analysis.outputs(batch.deviations)
            self.deviations[self.done : self.done + batch.samples] = outputs
        if not self.done or (self._set_size > 1 and self.done % self._set_size == 0):
            self._sums.append(batch.sums)
        else:
            self._sums[-1] += batch.sums
        self.done += batch.samples

    def moments(self) -> Moments:
        count, size, nominal = self._count, self._set_size, self._nominal
        # Each set has a mean deviation and a mean squared deviation. Over all the sets, a and b are
        # the means of these two, and aa, ab and bb are the means of their products.
        if size == 1:
            a, b, ab, bb = self.powers.of_outputs(self._sums[0]) / count
            aa = b
        else:
            x, y = np.stack([self.powers.of_outputs(sums) / size for sums in self._sums], axis=1)
            a, b, aa, ab, bb = (each.mean(axis=0) for each in (x, y, x * x, x * y, y * y))
        freedom = count // size - 1
        mean_error, biased = np.sqrt((aa - a**2).clip(0) / freedom), (b - a**2).clip(0)
        variance = biased + mean_error**2  # Bessel's correction, if the sets are single samples
        # The delta method gives the squared error of the variance, and then the error of its root.
        squared_error = (bb - 4 * a * ab + 4 * a**2 * aa - (b - 2 * a**2) ** 2).clip(0) / freedom
        std_error = np.sqrt(squared_error / np.where(variance, 4 * variance, np.inf))
        if self.deviations is not None:
            self.deviations -= a
            self.deviations *= np.sqrt(variance / np.where(biased, count * biased, np.inf))
        kind = "samples" if size == 1 else "quasi-random samples"
        title, labels = f"{self._analysis.title}, from {count} {kind}", self._analysis.labels
        return Moments(
            nominal + a, variance, nominal, mean_error, std_error, self.deviations, title, labels
        )


class PowerSums:
    """Σ y, Σ y² … up to the `highest` power, 2 or 4. The sums of several batches add up."""

    def __init__(self, highest: int) -> None:
        self.highest = highest

    def summed(self, y: Array) -> Array:
        """Sum over the samples, which lie along the first axis."""
        squares = y * y
        sums = [y.sum(axis=0), squares.sum(axis=0)]
        if self.highest == 4:
            sums += [np.einsum("i...,i...->...", squares, other) for other in (y, squares)]
        return np.array(sums)

    def of_outputs(self, sums: Array) -> Array:
        """Return the sum of each power of each output."""
        return sums


class ModalPowerSums(PowerSums):
    """The same for many outputs y = shapes·z of a few modal coordinates z, without forming y.

    Both y and y² are linear in f = (1, z, the products of two z), so Σ f fᵀ holds every power.
    For a few hundred DOFs on eight modes, this makes sampling about ten times as fast.
    """

    def __init__(self, highest: int, shapes: Array) -> None:
        self.highest, self._shapes = highest, shapes

    def summed(self, y: Array) -> Array:
        """From samples × steps × modes, return Σ f fᵀ at each step."""
        i, j = np.tril_indices(y.shape[-1] if self.highest == 4 else 0)
        ones, sums = np.ones((1, len(y))), []
        for z in np.ascontiguousarray(y.transpose(1, 2, 0)):
            f = np.concatenate([ones, z, z[i] * z[j]])
            sums.append(f @ f.T)
        return np.array(sums)

    def of_outputs(self, sums: Array) -> Array:
        shapes, m = self._shapes, self._shapes.shape[1]
        (i, j), z, zz = np.tril_indices(m), slice(1, m + 1), slice(m + 1, None)
        squares = (shapes[:, i] * shapes[:, j] * np.where(i == j, 1, 2)).T
        powers = [sums[:, 0, z] @ shapes.T, sums[:, z, z][:, i, j] @ squares]
        if self.highest == 4:
            for part, left in (z, shapes.T), (zz, squares):
                each = [np.einsum("ij,ij->j", left, step[part, zz] @ squares) for step in sums]
                powers.append(np.array(each))
        return np.array(powers)
