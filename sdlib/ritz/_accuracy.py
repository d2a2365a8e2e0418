"""Grow a basis until it is good enough over a range of frequencies."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import linalg

from ..dynamics._checks import Array
from ..dynamics._damping import ModalDamping
from ..dynamics._problem import Problem
from ..dynamics._reduced import Reduced, modal_damping, reduced
from ..dynamics._table import ShownAsTable, Table
from ..dynamics._transfer import transfer
from ..dynamics._uncoupling import uncoupled
from ._growth import Growth

_SAFETY = 2
_LEAST_DAMPING = 1e-4  # at an undamped resonance, a relative error has no meaning


@dataclass(frozen=True, eq=False, repr=False)
class RitzBasis(ShownAsTable):
    """Ritz vectors for a range of frequencies. Pass it whole as a `basis`.

    vectors: n × as many as it took, M-orthonormal.
    error: the estimated error of the response, at the worst frequency and for the worst load,
    relative to the response there and measured by energy over the whole structure.
    omega_range: the ends of the range, in rad/s.
    """

    vectors: Array
    error: float
    omega_range: tuple[float, float]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.vectors, dtype)

    def _table(self) -> Table:
        columns: dict[str, list[Any]] = {
            "vectors": [self.vectors.shape[1]],
            "from ω (rad/s)": [self.omega_range[0]],
            "to ω (rad/s)": [self.omega_range[1]],
            "estimated error": [f"{self.error:.0e}"],
        }
        return Table(f"Ritz vectors of {len(self.vectors)} DOFs", columns)


def enough(
    problem: Problem, growth: Growth, band: tuple[float, float], tolerance: float, most: int
) -> tuple[int, float]:
    """Return how many vectors meet `tolerance`, or else `most`, and their estimated error.

    A basis is judged by the next one, which is an eighth larger, or by four vectors a load.
    """
    if isinstance(problem.damping, ModalDamping):
        problem = problem._replace(damping=ModalDamping(np.min(problem.damping.ratio)))
    patterns = problem.loads.shape[1]
    # A guess spares most comparisons. Once new vectors lie well above the range, the error
    # falls as fast as a Chebyshev polynomial grows.
    size, guess = patterns, 1.0
    while guess > tolerance and size < most and growth.grow(size + 1):
        latest = growth.space.vectors[size]
        nearness = max(latest @ (problem.M @ latest) * band[1] ** 2, 1e-30)
        guess *= np.exp(-np.arccosh(max(1 / nearness - 1, 1.0)) / patterns)
        size += 1
    while True:
        larger_size = size + max(size // 8, 4 * patterns)
        growth.grow(larger_size)
        if growth.space.size <= size:
            return size, 0.0
        larger = reduced(problem, growth.span(larger_size))
        smaller = _within(problem, larger, growth.span(size), band[1])
        error = _SAFETY * _difference(smaller, larger, band)
        if error <= tolerance or size == most:
            return size, error
        size = min(larger_size, most)


def _within(problem: Problem, larger: Reduced, X: Array, top: float) -> Reduced:
    """Reduce `larger` further, to X and what is massless. Both then share the rounding of K."""
    k, m, count = larger.stiffness, larger.mass, len(larger.omega)
    places = larger.shapes[:, :count].T @ (problem.M @ X) / m[:count, None]
    basis = linalg.block_diag(places[:, places.any(axis=0)], np.eye(len(m) - count))
    shapes, _, mass = uncoupled(np.diag(k + top**2 * m), np.diag(m), basis, min(count, X.shape[1]))
    stiffness, damping = (
        k @ shapes**2,
        larger.damping if larger.damping.ndim == 2 else problem.damping,
    )
    shapes, damping = modal_damping(damping, shapes, stiffness, mass)
    return Reduced(shapes, stiffness, mass, damping, shapes.T @ larger.loads, 0 * mass)


def _difference(smaller: Reduced, larger: Reduced, band: tuple[float, float]) -> float:
    """Return the largest relative difference of two responses, in strain plus kinetic energy."""
    peaks = larger.omega[(larger.omega > band[0]) & (larger.omega < band[1])]
    omega = np.r_[np.linspace(*band, 60), peaks]
    omega = np.maximum(omega, 1e-3 * band[1] * (not larger.stiffness.all()))
    s, k, m = (1j + _LEAST_DAMPING) * omega, larger.stiffness, larger.mass
    ours = transfer(smaller, smaller.shapes, omega)
    better = transfer(larger._replace(rounding=0 * k), np.eye(len(k)), omega)
    energy, worst = np.sqrt(k + np.outer(omega**2, m)), 0.0
    for row in np.eye(larger.loads.shape[1]):
        factors = np.tile(row, (len(s), 1))
        reference = better(s, factors)
        gaps = np.linalg.norm(energy * (ours(s, factors) - reference), axis=1)
        worst = max(worst, (gaps / np.linalg.norm(energy * reference, axis=1)).max())
    return float(worst)
