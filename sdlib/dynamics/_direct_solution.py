"""The full model's steady response, by one factorisation for each frequency."""

from collections.abc import Callable

import numpy as np
from scipy import linalg
from scipy.linalg.lapack import zgbtrf, zgbtrs
from scipy.sparse.linalg import splu

from .._core.errors import warn
from .._core.progress import Progress
from .._core.validation import EPS, Array, Sparse, dof_weights, scaled
from .._linalg.cholesky import Solve, band_pays, for_superlu, narrow_order
from ._transfer_function import resonance


def direct_response(
    K: Sparse, C: Sparse, M: Sparse, loads: Array, omega: Array, dofs: Array
) -> Array:
    """Return frequencies × dofs × loads."""
    weights = dof_weights(K, M, abs(omega).max() ** 2)  # so that pivoting ignores units
    matrices = [scaled(A, weights) for A in (K, C, M)]
    factor, diagonals = _factorizer(matrices), abs(np.array([A.diagonal() for A in matrices]))
    probe = np.random.default_rng(0).standard_normal(len(weights))
    forces = np.column_stack([loads / weights[:, None], probe]).astype(complex)
    result = np.empty((len(omega), len(dofs), loads.shape[1]), complex)
    doubtful = []
    with Progress(len(omega), "frequencies") as bar:
        for row, frequency in enumerate(bar.each(omega)):
            powers = (1j * frequency) ** np.arange(3)
            try:
                solve = factor(powers)
            except RuntimeError:
                raise resonance(frequency) from None
            sizes = np.sqrt(abs(powers) @ diagonals)
            forces[:, -1] = sizes * probe
            x = solve(forces)
            margin = _clearance(solve, sizes, x[:, -1])
            if not margin > 10:
                raise resonance(frequency)
            if margin < 1000:
                doubtful.append(frequency)
            result[row] = x[dofs, :-1] / weights[dofs, None]
    if doubtful:
        warn(
            f"At omega = {doubtful[0]:.10g} rad/s rounding leaves fewer than three digits. It is "
            "very near an undamped resonance, or K is too ill-conditioned."
        )
    return result


def _clearance(solve: Solve, sizes: Array, x: Array) -> float:
    """Estimate the smallest singular value over round-off, from the response x to noise."""
    motion = linalg.norm(sizes * x, check_finite=False)
    if motion < 1e9:
        return 1 / (EPS * motion)
    return motion / (EPS * linalg.norm(sizes * solve(sizes**2 * x), check_finite=False))


def _factorizer(matrices: list[Sparse]) -> Callable[[Array], Solve]:
    """Return a function that factors a sum of `matrices`, given their coefficients."""
    pattern = sum(map(abs, matrices[1:]), abs(matrices[0]))
    order, widths = narrow_order(pattern)
    width, place = int(widths.max()), np.argsort(order)
    # With pivoting and complex entries, this band takes six times the room of Cholesky's.
    if not band_pays(widths, pattern.nnz) or len(order) * width > 2e7:
        K, C, M = map(for_superlu, matrices)
        options = {"diag_pivot_thresh": 0.01, "options": {"SymmetricMode": True}}
        return lambda c: splu(c[0] * K + c[1] * C + c[2] * M, "MMD_AT_PLUS_A", **options).solve

    rows, columns = pattern.nonzero()
    values = np.array([A[rows, columns] for A in matrices])
    slots = 2 * width + place[rows] - place[columns], place[columns]

    def banded(coefficients: Array) -> Solve:
        band = np.zeros((3 * width + 1, len(order)), complex, order="F")
        band[slots] = coefficients @ values
        lu, pivots, singular = zgbtrf(band, width, width, overwrite_ab=True)
        if singular:
            raise RuntimeError("singular")  # as SuperLU does
        return lambda b: zgbtrs(lu, width, width, b[order], pivots)[0][place]

    return banded
