"""Second-order perturbation, after Hien and Kleiber: Algorithms 3 and 4 of lesson 4.

In statics, `static_series` solves for the three orders in turn. In time, they are all stepped
together, since `_response._motion` computes with series in place of numbers. In both cases,
`perturbation_moments` then takes the last step, from the series to the mean and the variance.
"""

from contextlib import nullcontext

import numpy as np

from .._core.errors import warn
from .._core.progress import Progress
from .._core.validation import Array
from .._linalg.cholesky import Solve
from ._moments import MOST_KEPT, Analysis, Moments
from ._random_matrix import RandomMatrix
from ._random_structure import RandomStructure
from ._taylor_arithmetic import NOMINAL, SHIFT, SLOPES, RandomArray, Series

_MOST_VARIATION = 0.2  # Bae and Kim's own limit on the coefficient of variation
_BATCH_NUMBERS = 2e6  # the memory that one batch of terms should need
_MOST_NUMBERS = 1e8  # what it may need to reach 8 terms, since each repeats the nominal solution


def static_series(K: RandomMatrix, f: RandomArray, b: Series, solve: Solve) -> Series:
    """Return the series of u in K u = f, by steps 1 to 3 of Algorithm 3. `solve` applies K₀⁻¹."""
    data, u = K.data(b).parts, f.parts.copy()
    # Step 1: K₀ u₀ = f₀.
    u[NOMINAL] = _solve_each(solve, u[NOMINAL])
    # Step 2: K₀ uᵥ = fᵥ − Kᵥ u₀.
    u[1:] -= K.multiply(data[1:], u[NOMINAL])  # this also subtracts ΔK u₀, for step 3
    if len(u[SLOPES]):
        u[SLOPES] = _solve_each(solve, u[SLOPES])
        # Step 3: K₀ Δu = Δf − ΔK u₀ − Σ Kᵥ uᵥ.
        u[SHIFT] -= K.multiply(data[SLOPES], u[SLOPES]).sum(axis=0)
        u[SHIFT] = _solve_each(solve, u[SHIFT])
    return Series(u)


def perturbation_moments(structure: RandomStructure, analysis: Analysis) -> Moments:
    """Return the mean u₀ + Δu and the variance Σ uᵥ², which is equation (6) of lesson 4.

    Each term adds its own share to both, so the terms are solved in batches that fit in memory.
    """
    if structure._variation > _MOST_VARIATION * (1 + 1e-9):
        warn(
            f"The variation reaches {structure._variation:.0%}, and perturbation is not to be "
            f'trusted above {_MOST_VARIATION:.0%}. Check it with method="quasi-random".'
        )
    terms, batch_size = structure.terms, terms_per_batch(analysis.footprint)
    shift, variance, kept, done = np.zeros(1), np.zeros(1), [], 0
    bar = Progress(terms, "terms")
    with bar if terms > batch_size else nullcontext():  # a single batch may show a bar of its own
        for b in structure._series(batch_size):
            u = analysis.solve(b).parts
            shift = shift + u[1]
            variance = variance + sum(analysis.outputs(slope) ** 2 for slope in u[SLOPES])
            if terms * shift.size <= MOST_KEPT:
                kept.append(u[SLOPES])
            if (done := done + batch_size) < terms:
                bar.show(done)
    nominal = analysis.outputs(u[0].copy())
    mean, variance = nominal + analysis.outputs(shift), variance + np.zeros_like(nominal)
    slopes, title = np.concatenate(kept) if kept else None, f"{analysis.title}, by perturbation"
    return Moments(
        mean, variance, nominal, None, None, slopes, title, analysis.labels, analysis.shapes
    )


def terms_per_batch(footprint: int) -> int:
    """Return how many terms to solve together, if each needs `footprint` numbers."""
    return int(max(_BATCH_NUMBERS // footprint, min(8, _MOST_NUMBERS // footprint), 1))


def _solve_each(solve: Solve, loads: Array) -> Array:
    """Solve for parts × DOFs × columns of loads in one call."""
    columns = loads.swapaxes(0, 1)
    return solve(columns.reshape(len(columns), -1)).reshape(columns.shape).swapaxes(0, 1)
