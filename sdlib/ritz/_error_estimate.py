"""Estimate the error of a basis over a range of frequencies, and grow it until that is small."""

import numpy as np
from scipy import linalg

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
from ._growing_basis import GrowingBasis

_SAFETY_FACTOR = 2
_ADDED_DAMPING = 1e-4  # since at an undamped resonance a relative error has no meaning


def grow_to_tolerance(
    problem: Problem, basis: GrowingBasis, band: tuple[float, float], tolerance: float, most: int
) -> tuple[int, float, Array]:
    """Return how many vectors meet `tolerance` in the `band`, their error, and that of each DOF.

    The response on a basis is compared with that on a larger one, which has an eighth more vectors,
    and at least four more for each load. No more than `most` vectors are taken.
    """
    if isinstance(problem.damping, ModalDamping):
        problem = problem._replace(damping=ModalDamping(np.min(problem.damping.ratio)))
    size = _predicted_size(problem, basis, band[1], tolerance, most)
    while True:
        larger_size = size + max(size // 8, 4 * problem.loads.shape[1])
        basis.grow_to(larger_size)
        if basis.space.size <= size:  # the loads excite nothing more, so the basis is exact
            return size, 0.0, np.zeros(len(problem.loads))
        larger = reduced(problem, basis.first(larger_size))
        smaller = _reduced_further(problem, larger, basis.first(size), band[1])
        response, reference, weights = _responses(smaller, larger, band)
        differences = np.linalg.norm(weights * (response - reference), axis=-1)
        relative = differences / np.linalg.norm(weights * reference, axis=-1)
        error = _SAFETY_FACTOR * float(relative.max())
        if error <= tolerance or size == most:
            dof_errors = _dof_errors(larger.shapes, response, reference, weights)
            return size, error, _SAFETY_FACTOR * dof_errors
        size = min(larger_size, most)


def _predicted_size(
    problem: Problem, basis: GrowingBasis, top: float, tolerance: float, most: int
) -> int:
    """Return a first guess at the number of vectors, which spares most of the comparisons.

    Once the Rayleigh quotient of each new vector lies well above the frequency `top`, the error
    falls as fast as a Chebyshev polynomial grows.
    """
    patterns = problem.loads.shape[1]
    size, predicted_error = patterns, 1.0
    while predicted_error > tolerance and size < most and basis.grow_to(size + 1):
        latest = basis.space.vectors[size]
        squared_ratio = max(latest @ (problem.M @ latest) * top**2, 1e-30)  # (top / its frequency)²
        predicted_error *= np.exp(-np.arccosh(max(1 / squared_ratio - 1, 1.0)) / patterns)
        size += 1
    return size


def _reduced_further(problem: Problem, larger: Reduced, X: Array, top: float) -> Reduced:
    """Reduce the model `larger` to the vectors X and its massless shapes.

    Both models then share the round-off of projecting K, which cancels from their difference.
    """
    k, m, count = larger.stiffness, larger.mass, len(larger.omega)
    coordinates = larger.shapes[:, :count].T @ (problem.M @ X) / m[:count, None]
    basis = linalg.block_diag(coordinates[:, coordinates.any(axis=0)], np.eye(len(m) - count))
    shapes, _, mass = uncoupled(np.diag(k + top**2 * m), np.diag(m), basis, min(count, X.shape[1]))
    stiffness = k @ shapes**2
    damping = larger.damping if larger.damping.ndim == 2 else problem.damping
    shapes, damping = modal_damping(damping, shapes, stiffness, mass)
    return Reduced(shapes, stiffness, mass, damping, shapes.T @ larger.loads, 0 * mass)


def _responses(
    smaller: Reduced, larger: Reduced, band: tuple[float, float]
) -> tuple[Array, Array, Array]:
    """Return the responses of both models, and the weights that give a response's energy norm.

    A response has the shape loads × frequencies × modes of the larger model.
    """
    resonances = larger.omega[(larger.omega > band[0]) & (larger.omega < band[1])]
    omega = np.r_[np.linspace(*band, 60), resonances]
    if not larger.stiffness.all():  # a free structure has no static response
        omega = np.maximum(omega, 1e-3 * band[1])
    s, k, m = (1j + _ADDED_DAMPING) * omega, larger.stiffness, larger.mass
    response = transfer(smaller, smaller.shapes, omega)
    reference = transfer(larger._replace(rounding=0 * k), np.eye(len(k)), omega)
    unit_loads = [np.tile(row, (len(s), 1)) for row in np.eye(larger.loads.shape[1])]
    return (
        np.array([response(s, each) for each in unit_loads]),
        np.array([reference(s, each) for each in unit_loads]),
        np.sqrt(k + np.outer(omega**2, m)),
    )


def _dof_errors(shapes: Array, responses: Array, references: Array, weights: Array) -> Array:
    """Return each DOF's error over its own amplitude, as a root mean square over the range.

    Every frequency is first scaled to unit energy, so that no sharp resonance decides alone.
    """
    errors, reach = np.zeros(len(shapes)), np.linalg.norm(shapes / weights[-1], axis=1)
    for response, reference in zip(responses, references, strict=True):
        norms = np.linalg.norm(weights * reference, axis=1, keepdims=True) * np.sqrt(len(weights))
        difference = _norm_at_each_dof(shapes, (response - reference) / norms)
        amplitude = _norm_at_each_dof(shapes, reference / norms)
        errors = np.maximum(errors, difference / output_scales(amplitude, reach, named=True))
    return errors


def _norm_at_each_dof(shapes: Array, responses: Array) -> Array:
    """Return the norm over the frequencies. QR first replaces them by fewer, real responses."""
    triangle = np.linalg.qr(np.vstack([responses.real, responses.imag]))[1]
    return np.linalg.norm(shapes @ triangle.T, axis=1)
