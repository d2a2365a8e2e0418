"""Solve D Z′ = b with one sparse factorisation for each eigenvalue, where D = K − λM."""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from .._core.progress import Progress
from .._core.validation import Array, Sparse, diagonal_matrix, dof_weights, scaled
from .._linalg.cholesky import for_superlu, symmetric_lu

# A method takes D, b, Z, MZ and ZᵀM′Z for the modes Z of one eigenvalue, and returns Z′.
Method = Callable[[Sparse, Array, Array, Array, Array], Array]

# D is scaled to a diagonal of order 1. A much smaller border is chosen as a pivot only where D is
# singular. If it were chosen any earlier, its dense row would fill the factors.
_BORDER_SIZE = 1e-6


def solve_each_eigenvalue(
    method: Method,
    K: Sparse,
    M: Sparse,
    groups: list[slice],
    eigenvalues: Array,
    shapes: Array,
    loads: Array,
    d_mass: Array,
) -> Array:
    """Return the derivatives of all the `shapes`, by calling `method` for each group of them."""
    order, d_shapes = _fill_reducing_order(K, M), np.empty_like(loads)
    K, M, shapes, loads = K[order][:, order], M[order][:, order], shapes[order], loads[order]
    with Progress(len(groups), "eigenvalues") as bar:
        for group in bar.each(groups):
            eigenvalue, Z, b = eigenvalues[group.start], shapes[:, group], loads[:, group]
            # The DOFs are scaled by w, so that units and penalties do not steer the pivoting.
            w = dof_weights(K, M, eigenvalue)[:, None]
            D = scaled(K - eigenvalue * M, w[:, 0])
            d_shapes[order, group] = method(D, b / w, Z * w, M @ Z / w, d_mass[group, group]) / w
    return d_shapes


def solve_bordered(D: Sparse, b: Array, columns: Array, rows: Array) -> Array:
    """Solve [[D, columns], [rows, 0]] x = [b, 0], and return the first n rows of x."""
    right = sparse.csr_array(_BORDER_SIZE * columns / abs(columns).max(axis=0))
    below = sparse.csr_array(_BORDER_SIZE * rows / abs(rows).max(axis=1, keepdims=True))
    matrix = sparse.bmat([[D, right], [below, None]])
    return solve_with_pivoting(matrix, np.pad(b, [(0, len(rows)), (0, 0)]))[: len(b)]


def solve_with_pivoting(A: Sparse, b: Array) -> Array:
    """Solve A x = b in the given order of the rows, exchanging them only for a very small pivot."""
    lu = splu(for_superlu(A), "NATURAL", diag_pivot_thresh=0.01, options={"SymmetricMode": True})
    x = lu.solve(b)
    return x + lu.solve(b - A @ x)  # iterative refinement regains the digits lost to small pivots


def _fill_reducing_order(K: Sparse, M: Sparse) -> Array:
    """Return an order of the DOFs that keeps the factors of K − λM sparse, for every λ."""
    pattern = abs(K) + abs(M)
    pattern.data[:] = -1.0
    diagonally_dominant = pattern + diagonal_matrix(np.diff(pattern.indptr) + 2.0)
    return np.argsort(symmetric_lu(diagonally_dominant).perm_c)
