"""Draw structures at random, or spread evenly."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from .._core.errors import InputError
from .._core.validation import Array, one_of, whole_number
from ._structure import RandomStructure

_SETS = 4  # parts of a quasi-random set, each even by itself; their differences give the errors
_AT_ONCE = 1e6  # values of variables that are made together


@dataclass(frozen=True)
class MonteCarlo:
    """Solve `samples` structures drawn at random. The same `seed` gives the same ones.

    distribution: "normal" refuses to go on if it draws a property of zero or less. "lognormal"
    can't draw one. It keeps each mean and variance, and the correlations nearly.
    progress: show a bar if the work is long.

    >>> MonteCarlo(500, seed=1).samples
    500
    """

    samples: int = 2000
    _: KW_ONLY
    seed: int = 0
    distribution: str = "normal"
    progress: bool = True

    def __post_init__(self) -> None:
        one_of("distribution", self.distribution, ("normal", "lognormal"))
        if whole_number("samples", self.samples) < 2:
            raise InputError("samples must be 2 or more, or there is no scatter to measure.")
        if not isinstance(self.seed, int | np.integer) or self.seed < 0:
            raise InputError(f"seed must be a whole number, 0 or more, not {self.seed!r}.")

    @property
    def _together(self) -> int:
        """How many successive samples depend on one another."""
        return 1

    def _normals(self, root: Array, leading: Array | None) -> Array:
        """Return samples × terms of unit normal variables."""
        # Through the symmetric root, so that the samples don't depend on how LAPACK happens to
        # turn terms of equal variance.
        rng, sizes = np.random.default_rng(self.seed), np.linalg.norm(root, axis=1, keepdims=True)
        left, _, right = np.linalg.svd(root / np.where(sizes, sizes, 1), full_matrices=False)
        turn, counts = left @ right, map(len, _blocks(range(self.samples), len(root)))
        return np.vstack([rng.standard_normal((count, len(root))) @ turn for count in counts])


@dataclass(frozen=True)
class QuasiRandom(MonteCarlo):
    """Solve a few structures that fill the range evenly: Sobol's points, scrambled by `seed`.

    The most even coordinates go to the directions that move the frequencies most. `samples` is a
    power of 2, from 16 up. The standard errors compare its quarters, and are only a rough guide.

    >>> QuasiRandom().samples
    256
    """

    samples: int = 256

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.samples < 4 * _SETS or self.samples & (self.samples - 1):
            raise InputError(f"samples must be a power of 2 from 16 up, not {self.samples}.")

    @property
    def _together(self) -> int:
        return self.samples // _SETS

    def _normals(self, root: Array, leading: Array | None) -> Array:
        from scipy.stats import norm, qmc  # slow to load

        if not root.size:
            return np.zeros((self.samples, 0))
        points = qmc.Sobol(root.shape[1], seed=np.random.default_rng(self.seed)).random(
            self.samples
        )
        normals = norm.ppf(points + 2.0**-31)  # mid-cell, so that none is at 0
        if leading is None:
            return normals
        turn, triangle = np.linalg.qr(np.hstack([leading, np.eye(len(leading))]))
        return normals @ (turn * np.copysign(1.0, triangle.diagonal())).T


class Samples:
    """The variables of each sample. They are made a slice at a time, as all may not fit."""

    def __init__(
        self, structure: RandomStructure, method: MonteCarlo, leading: Array | None = None
    ) -> None:
        groups, self._root, self._centre = structure._groups, structure._root, structure._centre
        self._lognormal = method.distribution == "lognormal"
        if self._lognormal and not groups[0].means.all():
            raise InputError("A lognormal variable needs a mean. Give mean to RandomStructure.")
        self._normals = method._normals(self._root, leading)
        means = np.concatenate([group.means for group in groups])
        self._positive, self._means = means > 0, means[means > 0]
        self._variation = np.linalg.norm(self._root, axis=1)[self._positive] / self._means
        if not self._lognormal:
            self._require_positive(np.concatenate([[g.name] * len(g.means) for g in groups]))

    def __getitem__(self, which: slice) -> Array:
        deviations = self._normals[which] @ self._root.T
        if self._lognormal:
            spread, variation = np.log1p(self._variation**2), self._variation
            ratios = deviations[:, self._positive] / self._means
            ratios *= np.sqrt(spread) / np.where(variation, variation, 1)
            deviations[:, self._positive] = self._means * np.expm1(ratios - spread / 2)
        return self._centre + deviations

    def _require_positive(self, names: Array) -> None:
        root, lost, count = self._root[self._positive].T, np.zeros(len(self._means), bool), 0
        for normals in _blocks(self._normals, len(self._root)):
            low = normals @ root <= -self._means
            lost, count = lost | low.any(axis=0), count + low.any(axis=1).sum()
        if count:
            raise InputError(
                f"{count} of {len(self._normals)} samples have a value of zero or less in "
                f"{str(names[self._positive][lost][0])!r}. Lessen the variation, or sample with "
                'distribution="lognormal".'
            )


def _blocks(samples: Any, variables: int) -> list[Any]:
    step = max(int(_AT_ONCE // variables), 1)
    return [samples[start : start + step] for start in range(0, len(samples), step)]
