"""Solve (K − λM) V = F for all the modes at once, on one factorisation of K."""

import numpy as np

from .._core.progress import Progress
from .._core.validation import Array, Sparse
from .._linalg.factorization import factor_pair

_TOLERANCE = 1e-12
_MOST_STEPS = 100


def together(K: Sparse, M: Sparse, shapes: Array, values: Array, F: Array) -> Array | None:
    """Return the bordered system's V for the lowest modes, or None if it doesn't converge.

    Along the modes that are known, V is a modal sum. Outside them K − λM is positive definite and
    much like K, so conjugate gradients that solve with K need only some twenty steps.
    """
    factor, momenta = factor_pair(K, M), M @ shapes
    gaps, shares = values[:, None] - values, shapes.T @ F
    residual = F - momenta @ shares
    shares = np.divide(shares, gaps, out=np.zeros_like(shares), where=gaps != 0)
    V, direction = shapes @ shares, np.zeros_like(F)
    energy, before = abs(values) @ shares**2, np.ones(len(values))
    with Progress(len(values), "modes") as bar:
        for _ in range(_MOST_STEPS):
            residual -= momenta @ (shapes.T @ residual)
            motion = factor._solve(residual)
            motion -= shapes @ (momenta.T @ motion)
            size = np.einsum("ij,ij->j", residual, motion)
            energy = np.maximum(energy, size)
            if not (going := size > _TOLERANCE**2 * energy).any():
                return V
            bar.show((~going).sum())
            direction = motion + going * size / before * direction
            force = K @ direction - M @ direction * values
            curvature = np.where(going, np.einsum("ij,ij->j", direction, force), 1.0)
            if not (curvature > 0).all():
                break
            step, before = going * size / curvature, np.where(going, size, np.inf)
            V += step * direction
            residual -= step * force
    return None
