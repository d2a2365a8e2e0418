"""Nelson's method, which removes the singularity of D = K − λM by holding one DOF."""

import numpy as np
from scipy import linalg

from .._core.validation import Array, Sparse
from ._sparse_solution import solve_with_pivoting


def nelson(D: Sparse, b: Array, Z: Array, MZ: Array, d_mass: Array) -> Array:
    """Return the derivatives of the mode shapes Z, by steps 2 to 4 of Algorithm 1 in lesson 1.

    The caller has done step 1, which gives the load b. `d_mass` is ZᵀM′Z. Nelson's Z is a single
    column φ. Dailey applies the same steps to a repeated eigenvalue, holding one DOF for each mode.
    """
    # Step 2. For one mode, pivoted QR picks the largest entry. For several, their largest entries
    # could be DOFs at which the modes move alike, and the matrix would then stay singular.
    held = linalg.qr(Z.T, mode="r", pivoting=True)[1][: Z.shape[1]]
    others = np.setdiff1d(np.arange(len(Z)), held)
    v = np.zeros_like(b)  # step 3
    if others.size:
        v[others] = solve_with_pivoting(D[others][:, others], b[others])
    c = -MZ.T @ v - 0.5 * d_mass  # step 4
    return v + Z @ c
