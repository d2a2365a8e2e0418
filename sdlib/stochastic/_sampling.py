"""Draw structures at random, or spread evenly, and show the progress of solving them."""

import sys
from dataclasses import KW_ONLY, dataclass
from time import monotonic

import numpy as np

from ..dynamics._checks import Array, one_of, whole_number
from ..dynamics._errors import InputError
from ._structure import RandomStructure

_SETS = 4  # parts of a quasi-random set, each even by itself; their differences give the errors
_PATIENCE = 1.0  # seconds before a progress bar shows


@dataclass(frozen=True)
class MonteCarlo:
    """Solve `samples` structures drawn at random. The same `seed` gives the same ones.

    distribution: "normal" refuses to go on if it draws a property of zero or less. "lognormal"
    can't draw one. It keeps each mean and variance, and the correlations nearly.
    progress: show a bar if the work takes more than a second.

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

    def _normals(self, structure: RandomStructure, leading: Array | None) -> Array:
        """Return the samples' deviations, from unit normal variables."""
        # Through the symmetric root, so that the samples don't depend on how LAPACK happens to
        # turn terms of equal variance.
        root, rng = structure._root, np.random.default_rng(self.seed)
        sizes = np.linalg.norm(root, axis=1, keepdims=True)
        left, _, right = np.linalg.svd(root / np.where(sizes, sizes, 1), full_matrices=False)
        return rng.standard_normal((self.samples, len(root))) @ (left @ right @ root.T)

    def _variables(self, structure: RandomStructure, leading: Array | None) -> Array:
        deviations = self._normals(structure, leading)
        means = np.concatenate([group.means for group in structure._groups])
        positive = means > 0
        ratios = deviations[:, positive] / means[positive]
        if self.distribution == "lognormal":
            if not structure._groups[0].means.all():
                raise InputError("A lognormal variable needs a mean. Give mean to RandomStructure.")
            variation = np.linalg.norm(structure._root[positive], axis=1) / means[positive]
            spread = np.log1p(variation**2)
            ratios *= np.sqrt(spread) / np.where(variation, variation, 1)
            deviations[:, positive] = means[positive] * np.expm1(ratios - spread / 2)
        elif (lost := ratios <= -1).any():
            names = np.concatenate([[group.name] * len(group.means) for group in structure._groups])
            name = str(names[positive][lost.any(axis=0)][0])
            raise InputError(
                f"{lost.any(axis=1).sum()} of {self.samples} samples have a value of zero or less "
                f'in {name!r}. Lessen the variation, or sample with distribution="lognormal".'
            )
        return structure._centre + deviations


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

    def _normals(self, structure: RandomStructure, leading: Array | None) -> Array:
        from scipy.stats import norm, qmc  # slow to load

        root, rng = structure._root, np.random.default_rng(self.seed)
        if not root.size:
            return np.zeros((self.samples, len(root)))
        if leading is not None:
            turn, triangle = np.linalg.qr(np.hstack([leading, np.eye(len(leading))]))
            root = root @ (turn * np.copysign(1.0, triangle.diagonal()))
        points = qmc.Sobol(root.shape[1], seed=rng).random(self.samples)
        return norm.ppf(points + 2.0**-31) @ root.T  # mid-cell, so that none is at 0


class Progress:
    """A bar of text, which works in a terminal and in a notebook alike."""

    def __init__(self, total: int, wanted: bool) -> None:
        self._total, self._shown = total, False
        self._next = monotonic() + _PATIENCE if wanted else np.inf

    def show(self, done: int) -> None:
        if monotonic() >= self._next or (self._shown and done == self._total):
            self._next, self._shown = monotonic() + _PATIENCE / 5, True
            bar, end = "#" * (30 * done // self._total), "\n" * (done == self._total)
            print(
                f"\r[{bar:30}] {done} of {self._total} samples",
                end=end,
                file=sys.stderr,
                flush=True,
            )
