"""Grow a basis until it is good enough over a range of frequencies."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import linalg

from .._core.tables import ShownAsTable, Table
from .._core.validation import Array
from .._linalg.uncoupling import uncoupled
from ..dynamics import (
    ModalDamping,
    Problem,
    Reduced,
    modal_damping,
    output_scales,
    reduced,
    transfer,
)
from ._growth import Growth
from ._validity import Validity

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
    _validity: Validity | None = field(default=None, kw_only=True)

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
) -> tuple[int, float, Array]:
    """Return how many vectors meet `tolerance`, or else `most`, their error, and each DOF's.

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
            return size, 0.0, np.zeros(len(problem.loads))
        larger = reduced(problem, growth.span(larger_size))
        smaller = _within(problem, larger, growth.span(size), band[1])
        ours, better, energy = _responses(smaller, larger, band)
        sizes = np.linalg.norm(energy * better, axis=-1)
        error = _SAFETY * float(np.max(np.linalg.norm(energy * (ours - better), axis=-1) / sizes))
        if error <= tolerance or size == most:
            return size, error, _SAFETY * _dof_errors(larger.shapes, ours, better, energy)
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


def _responses(
    smaller: Reduced, larger: Reduced, band: tuple[float, float]
) -> tuple[Array, Array, Array]:
    """Return both, as loads × frequencies × the larger's modes, and each mode's energy scale."""
    peaks = larger.omega[(larger.omega > band[0]) & (larger.omega < band[1])]
    omega = np.r_[np.linspace(*band, 60), peaks]
    omega = np.maximum(omega, 1e-3 * band[1] * (not larger.stiffness.all()))
    s, k, m = (1j + _LEAST_DAMPING) * omega, larger.stiffness, larger.mass
    ours = transfer(smaller, smaller.shapes, omega)
    better = transfer(larger._replace(rounding=0 * k), np.eye(len(k)), omega)
    factors = [np.tile(row, (len(s), 1)) for row in np.eye(larger.loads.shape[1])]
    energy = np.sqrt(k + np.outer(omega**2, m))
    return (
        np.array([ours(s, each) for each in factors]),
        np.array([better(s, each) for each in factors]),
        energy,
    )


def _dof_errors(shapes: Array, ours: Array, better: Array, energy: Array) -> Array:
    """Return each DOF's error over its own amplitude, as a root mean square over the range.

    Every frequency is first scaled to unit energy, so that no sharp resonance decides alone.
    """
    errors, reach = np.zeros(len(shapes)), np.linalg.norm(shapes / energy[-1], axis=1)
    for mine, reference in zip(ours, better, strict=True):
        sizes = np.linalg.norm(energy * reference, axis=1, keepdims=True) * np.sqrt(len(energy))
        gap, amplitude = (_mean_size(shapes, y / sizes) for y in (mine - reference, reference))
        errors = np.maximum(errors, gap / output_scales(amplitude, reach, named=True))
    return errors


def _mean_size(shapes: Array, responses: Array) -> Array:
    """Return the length of each DOF's row of responses. QR first makes them fewer, and real."""
    triangle = np.linalg.qr(np.vstack([responses.real, responses.imag]))[1]
    return np.linalg.norm(shapes @ triangle.T, axis=1)
