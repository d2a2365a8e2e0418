"""The Monte Carlo method and quasi-random sampling, which solve realisations one by one."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import KW_ONLY, dataclass
from functools import partial, reduce
from math import ceil
from operator import iadd
from typing import Literal

import numpy as np

from .._core.errors import InputError
from .._core.parallel import for_each
from .._core.progress import Progress
from .._core.validation import Array, one_of, whole_number
from ._moments import Analysis, Moments
from ._random_structure import RandomStructure
from ._sample_statistics import ModalPowerSums, PowerSums, SampleStatistics, SolvedBatch
from ._taylor_arithmetic import RandomArray

_SETS = 4  # the quarters of a quasi-random sample, whose differences give its standard errors
_SOLVED_TOGETHER = 2e6  # numbers that the realisations in one call of an analysis should need
_DRAWN_TOGETHER = 1e6  # values of variables that are formed at one time


def sampled_moments(
    structure: RandomStructure, analysis: Analysis, method: "MonteCarlo", executor: Executor | None
) -> Moments:
    """Return the moments of solved realisations, by Algorithm 8 of lesson 4.

    The batches don't depend on the executor and are added in order, so neither does any digit.
    """
    with Progress(method.samples, "samples", method.progress) as bar:
        # Steps 1 and 2: choose the points, and turn them into values of the variables.
        samples = Samples(structure, method, analysis.main_directions)
        # Step 3: solve each realisation, and sum the powers of its deviation from the nominal.
        nominal = analysis.solve(structure._b0).parts[0]
        statistics = SampleStatistics(analysis, nominal, method.samples, method._set_size)
        at_once = max(int(_SOLVED_TOGETHER // analysis.footprint), 1)
        keep = statistics.deviations is not None
        job = partial(_solve_batch, analysis.solve, nominal, statistics.powers, at_once, keep)

        def take(solved: SolvedBatch) -> None:
            statistics.add(solved)
            bar.show(statistics.done)

        batches = _batches(analysis, method, at_once)
        for_each(job, (samples[batch] for batch in batches), take, executor)
    # Step 4: take the mean and the variance.
    return statistics.moments()


@dataclass(frozen=True)
class MonteCarlo:
    """The Monte Carlo method, which solves realisations drawn at random. Pass it as ``method``.

    Use it as a reference, since its standard errors are sound.

    Parameters
    ----------
    samples : int, default 2000
        The number of realisations, at least 2.
    seed : int, default 0
        The same seed gives the same realisations.
    distribution : {"normal", "lognormal"}, default "normal"
        Normal sampling stops with an error if it draws a property, or a damping, of zero or less.
        Lognormal sampling can't draw one. It keeps each mean and variance exactly, and the
        correlations nearly. On matrices of your own, both need the ``mean`` of `RandomStructure`.
    progress : bool, default True
        Whether to show a progress bar if the work is long.

    Notes
    -----
    From N results uₖ, the mean is ū = Σ uₖ / N and the variance is s² = Σ (uₖ − ū)² / (N − 1).
    The standard error of the mean is s / √N, so halving it takes four times as many samples.

    Examples
    --------
    >>> from sdlib.stochastic import RandomStructure, static_moments
    >>> spring = RandomStructure([[1]], None, [[0.05**2]], dK=[[[1]]])
    >>> static_moments(spring, [1], method=MonteCarlo(500, seed=1)).std.round(2)
    array([0.05])
    """

    samples: int = 2000
    _: KW_ONLY
    seed: int = 0
    distribution: Literal["normal", "lognormal"] = "normal"
    progress: bool = True

    def __post_init__(self) -> None:
        one_of("distribution", self.distribution, ("normal", "lognormal"))
        if whole_number("samples", self.samples) < 2:
            raise InputError("samples must be 2 or more, or there is no scatter to measure.")
        if not isinstance(self.seed, int | np.integer) or self.seed < 0:
            raise InputError(f"seed must be a whole number, 0 or more, not {self.seed!r}.")

    @property
    def _set_size(self) -> int:
        """How many successive samples depend on one another."""
        return 1

    def _normals(self, root: Array, main_directions: Callable[[], Array] | None) -> Array:
        """Return the standard normal variables ξ, as samples × terms."""
        # One number is drawn for each variable and rotated onto the terms, so that the samples
        # don't depend on how LAPACK happens to orient terms of equal variance.
        rng, sigma = np.random.default_rng(self.seed), np.linalg.norm(root, axis=1, keepdims=True)
        U, _, Vt = np.linalg.svd(root / np.where(sigma, sigma, 1), full_matrices=False)
        rotation, step = U @ Vt, max(int(_DRAWN_TOGETHER // len(root)), 1)
        counts = [min(step, self.samples - start) for start in range(0, self.samples, step)]
        return np.vstack([rng.standard_normal((count, len(root))) @ rotation for count in counts])


@dataclass(frozen=True)
class QuasiRandom(MonteCarlo):
    """Quasi-random sampling, which solves evenly spread realisations. Pass it as ``method``.

    It needs far fewer samples than `MonteCarlo`. Use it where perturbation fails: for long or
    lightly damped records, and for large coefficients of variation.

    Parameters
    ----------
    samples : int, default 256
        The number of realisations, which is a power of 2 from 16 up.
    seed : int, default 0
        The same seed gives the same realisations.
    distribution : {"normal", "lognormal"}, default "normal"
        As for `MonteCarlo`. A lognormal property can't become zero or negative.
    progress : bool, default True
        Whether to show a progress bar if the work is long.

    Notes
    -----
    Each point p of a scrambled Sobol sequence gives the terms' variables ξ = F⁻¹(p), where F is the
    normal distribution function. In dynamics, the first and most even coordinates go to those
    combinations of terms that change the natural frequencies most.

    The standard errors compare the four quarters of the sample. They are only a rough guide, and
    for a large coefficient of variation they can be several times too small.

    Examples
    --------
    >>> from sdlib.stochastic import RandomStructure, static_moments
    >>> spring = RandomStructure([[1]], None, [[0.1**2]], dK=[[[1]]])
    >>> static_moments(spring, [1], method=QuasiRandom()).mean.round(2)
    array([1.01])
    """

    samples: int = 256

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.samples < 4 * _SETS or self.samples & (self.samples - 1):
            raise InputError(f"samples must be a power of 2 from 16 up, not {self.samples}.")

    @property
    def _set_size(self) -> int:
        return self.samples // _SETS

    def _normals(self, root: Array, main_directions: Callable[[], Array] | None) -> Array:
        from scipy.stats import norm, qmc  # slow to load

        if not root.size:
            return np.zeros((self.samples, 0))
        sobol = qmc.Sobol(root.shape[1], seed=np.random.default_rng(self.seed))
        normals = norm.ppf(sobol.random(self.samples) + 2.0**-31)  # mid-cell, so that none is 0
        if main_directions is None:
            return normals
        Q, R = np.linalg.qr(np.hstack([main_directions(), np.eye(root.shape[1])]))
        return normals @ (Q * np.copysign(1.0, R.diagonal())).T


class Samples:
    """The variables b of each realisation. They are formed by slices, as all may not fit."""

    def __init__(
        self,
        structure: RandomStructure,
        method: MonteCarlo,
        main_directions: Callable[[], Array] | None = None,
    ) -> None:
        groups, self._root, self._nominal = structure._groups, structure._root, structure._b0.parts
        self._lognormal = method.distribution == "lognormal"
        if self._lognormal and not groups[0].means.all():
            raise InputError("A lognormal variable needs a mean. Give mean to RandomStructure.")
        self._normals = method._normals(self._root, main_directions)
        means = np.concatenate([group.means for group in groups])
        self._positive, self._means = means > 0, means[means > 0]
        self._variation = np.linalg.norm(self._root, axis=1)[self._positive] / self._means
        if not self._lognormal:
            self._require_positive(np.concatenate([[g.name] * len(g.means) for g in groups]))

    def __getitem__(self, which: slice) -> Array:
        deviations = self._normals[which] @ self._root.T
        if self._lognormal:
            log_variance, variation = np.log1p(self._variation**2), self._variation
            logs = deviations[:, self._positive] / self._means
            logs *= np.sqrt(log_variance) / np.where(variation, variation, 1)
            deviations[:, self._positive] = self._means * np.expm1(logs - log_variance / 2)
        return self._nominal + deviations

    def _require_positive(self, names: Array) -> None:
        root, failed, count = self._root[self._positive].T, np.zeros(len(self._means), bool), 0
        blocks = ceil(len(self._normals) * len(self._root) / _DRAWN_TOGETHER)
        for normals in np.array_split(self._normals, blocks):
            too_low = normals @ root <= -self._means
            failed, count = failed | too_low.any(axis=0), count + too_low.any(axis=1).sum()
        if count:
            raise InputError(
                f"{count} of {len(self._normals)} samples have a value of zero or less in "
                f"{str(names[self._positive][failed][0])!r}. Lessen the variation, or sample with "
                'distribution="lognormal".'
            )


def _batches(analysis: Analysis, method: MonteCarlo, at_once: int) -> list[slice]:
    """Split the samples into jobs, none of which reaches across two quasi-random sets."""
    # A job should be worth the model that goes with it, and the sums that come back. Those of modal
    # coordinates are large.
    count = method.samples
    if analysis.shapes is None:
        size = max(at_once, min(16 * at_once, count // 64))
    else:
        size = max(at_once, min(256, count // 8))
    span = count if method._set_size == 1 else method._set_size
    return [
        slice(start, min(start + size, first + span))
        for first in range(0, count, span)
        for start in range(first, first + span, size)
    ]


def _solve_batch(
    solve: Callable[[RandomArray], RandomArray],
    nominal: Array,
    powers: PowerSums,
    at_once: int,
    keep: bool,
    variables: Array,
) -> SolvedBatch:
    pieces = np.array_split(variables, ceil(len(variables) / at_once))
    deviations = (solve(RandomArray(b)).parts - nominal for b in pieces)
    if keep or isinstance(powers, ModalPowerSums):
        whole = np.concatenate(list(deviations))
        return SolvedBatch(len(variables), powers.summed(whole), whole if keep else None)
    return SolvedBatch(len(variables), reduce(iadd, map(powers.summed, deviations)), None)
