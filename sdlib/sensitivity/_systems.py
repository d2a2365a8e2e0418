"""Three ways round the singular matrix in (K − λM) V = F, all sparse.

Each returns one solution V. It lacks only a part along the modes Z, which the caller adds.
Equation and table numbers are those of Jung, Kim, Lee and Lee.
"""

from collections.abc import Callable

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import splu

from .._core.progress import Progress
from .._core.validation import Array, Sparse, diagonal_matrix, dof_weights, scaled
from .._linalg.cholesky import for_superlu, symmetric_lu

# The matrix arrives with a diagonal of order 1. A much smaller border is picked as a pivot only
# where that matrix is singular; any earlier, its dense row would fill the factors.
_BORDER = 1e-6


def in_turn(
    system: Callable[[Sparse, Array, Array, Array], Array],
    K: Sparse,
    M: Sparse,
    groups: list[slice],
    values: Array,
    Z: Array,
    F: Array,
) -> Array:
    """Return V for all the modes Z, by one of the systems below for each group."""
    order, V = _sparse_order(K, M), np.empty_like(F)
    K, M, Z, F = K[order][:, order], M[order][:, order], Z[order], F[order]
    with Progress(len(groups), "eigenvalues") as bar:
        for group in bar.each(groups):
            # With a diagonal of order 1, so that units and penalties don't steer the pivots.
            value = values[group.start]
            w, own = dof_weights(K, M, value)[:, None], Z[:, group]
            G = scaled(K - value * M, w[:, 0])
            V[order, group] = system(G, own * w, M @ own / w, F[:, group] / w) / w
    return V


def pinned(G: Sparse, Z: Array, MZ: Array, F: Array) -> Array:
    """Nelson and Dailey (Tables 1 and 3): hold one DOF at zero for each mode.

    Pivoted QR picks the DOFs. The largest entry of each column, as printed, can pick two on
    which the modes move alike, and then the matrix stays singular.
    """
    held = linalg.qr(Z.T, mode="r", pivoting=True)[1][: Z.shape[1]]
    free = np.setdiff1d(np.arange(len(Z)), held)
    V = np.zeros_like(F)
    if free.size:
        V[free] = _solve(G[free][:, free], F[free])
    return V


def unsymmetric_border(G: Sparse, Z: Array, MZ: Array, F: Array) -> Array:
    """Rudisill and Chu (eq. 11): add λ′ as an unknown, and φᵀφ′ = 0 as an equation."""
    return _bordered(G, -MZ, Z, F)


def symmetric_border(G: Sparse, Z: Array, MZ: Array, F: Array) -> Array:
    """Eqs. 28 and 33: add Λ′ as unknowns, and ZᵀMV = 0 as equations."""
    return _bordered(G, -MZ, -MZ, F)


def _sparse_order(K: Sparse, M: Sparse) -> Array:
    """Return an order of the DOFs that keeps the factors of K − λM sparse, for every λ."""
    pattern = abs(K) + abs(M)
    pattern.data[:] = -1.0
    dominant = pattern + diagonal_matrix(np.diff(pattern.indptr) + 2.0)
    return np.argsort(symmetric_lu(dominant).perm_c)


def _bordered(G: Sparse, columns: Array, rows: Array, F: Array) -> Array:
    right, below = (sparse.csr_array(_BORDER * B / abs(B).max(axis=0)) for B in (columns, rows))
    A = sparse.bmat([[G, right], [below.T, None]])
    return _solve(A, np.vstack([F, np.zeros((F.shape[1], F.shape[1]))]))[: len(F)]


def _solve(A: Sparse, F: Array) -> Array:
    lu = splu(for_superlu(A), "NATURAL", diag_pivot_thresh=0.01, options={"SymmetricMode": True})
    V = lu.solve(F)
    return V + lu.solve(F - A @ V)  # wins back the digits that the lax pivoting may have lost
