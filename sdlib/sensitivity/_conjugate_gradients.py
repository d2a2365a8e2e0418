"""Solve (K − λM) φ′ = b for all the modes at once, with one factorisation of K."""

import numpy as np

from .._core.progress import Progress
from .._core.validation import Array, Sparse
from .._linalg.factorization import factor_pair

_TOLERANCE = 1e-12
_MOST_STEPS = 100


def deflated_conjugate_gradients(
    K: Sparse, M: Sparse, eigenvalues: Array, shapes: Array, loads: Array, d_mass: Array
) -> Array | None:
    """Return what the bordered method does for the lowest modes, or None without convergence.

    The part of φ′ along the known modes is Fox and Kapoor's modal expansion. Once those modes are
    projected out (deflated), K − λM is positive definite and close to K. Conjugate gradients with
    K as the preconditioner then find the rest in about twenty steps. Each column is one mode.
    """
    factor, M_shapes = factor_pair(K, M), M @ shapes
    gaps, modal_loads = eigenvalues[:, None] - eigenvalues, shapes.T @ loads
    amplitudes = np.divide(modal_loads, gaps, out=np.zeros_like(gaps), where=gaps != 0)
    V, residual = shapes @ amplitudes, loads - M_shapes @ modal_loads

    direction, previous_energy = np.zeros_like(loads), np.ones(len(eigenvalues))
    reference_energy = abs(eigenvalues) @ amplitudes**2
    with Progress(len(eigenvalues), "modes") as bar:
        for _ in range(_MOST_STEPS):
            residual -= M_shapes @ (shapes.T @ residual)
            correction = factor._solve(residual)
            correction -= shapes @ (M_shapes.T @ correction)
            energy = np.einsum("ij,ij->j", residual, correction)
            reference_energy = np.maximum(reference_energy, energy)
            active = energy > _TOLERANCE**2 * reference_energy
            if not active.any():
                # The normalisation sets the part along the modes of the same eigenvalue.
                return V - shapes @ np.where(gaps == 0, M_shapes.T @ V + 0.5 * d_mass, 0)
            bar.show((~active).sum())
            direction = correction + active * energy / previous_energy * direction
            force = K @ direction - M @ direction * eigenvalues
            curvature = np.where(active, np.einsum("ij,ij->j", direction, force), 1.0)
            if not (curvature > 0).all():
                break
            step = active * energy / curvature
            V += step * direction
            residual -= step * force
            previous_energy = np.where(active, energy, np.inf)
    return None
