"""Dailey's correction, for modes of a repeated eigenvalue that rotate into each other."""

import numpy as np

from .._core.validation import Array, Sparse
from ._repeated_eigenvalues import AdjacentModes


def dailey_correction(
    M: Sparse, dK: Sparse, dM: Sparse, d2K: Sparse, d2M: Sparse, group: AdjacentModes, V: Array
) -> Array:
    """Return the exact derivatives Z′ of the adjacent modes, by Algorithm 4 of lesson 1.

    V comes from the bordered method or from Nelson's. Where two eigenvalue derivatives are equal,
    the lesson stops. Here `adjacent_modes` has warned, and those two modes are not rotated.
    """
    eigenvalue, d_eigenvalues, Z, equal_derivatives = group  # step 1
    H, second_derivative = dK - eigenvalue * dM, d2K - eigenvalue * d2M
    # Step 2, written as eq. 24 of Jung, Kim, Lee and Lee. It equals the lesson's equation (10),
    # because the normalisation makes ZᵀM V = −½ ZᵀM′Z.
    R = Z.T @ (H @ V) - Z.T @ (dM @ Z + M @ V) * d_eigenvalues + 0.5 * Z.T @ (second_derivative @ Z)
    gaps = d_eigenvalues - d_eigenvalues[:, None]  # step 3
    A = np.divide(R, gaps, out=np.zeros_like(R), where=~equal_derivatives)
    return V + Z @ A
