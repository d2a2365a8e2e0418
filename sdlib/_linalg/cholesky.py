"""Four ways to factor a positive definite matrix, and the choice between them."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from scipy import linalg, sparse
from scipy.linalg.blas import dtrmm, dtrsm
from scipy.linalg.lapack import dpbtrs
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import SuperLU, splu

from .._core.validation import Array, Sparse
from .multifrontal import Factor, Plan

Solve: TypeAlias = Callable[..., Array]

METHODS = ("auto", "dense", "banded", "sparse", "dissection")
_NARROW = 128  # a half bandwidth at which the band wins, however long
_SMALL_BAND = 3e6  # entries that LAPACK has dealt with before a dissection is even planned
_WIDE, _MANY = 48, 12  # the half bandwidth and the loads from which a solve by blocks is faster


def cholesky(A: Sparse, method: str = "auto") -> tuple[str, Solve] | None:
    """Return the method used and a solver for A, or None if A is not positive definite."""
    n = A.shape[0]
    if not (A.diagonal() > 0).all():
        return None
    try:
        if method == "dense" or (method == "auto" and (n <= 100 or A.nnz > n * n / 4)):
            return "dense", _dense(A)
        if method in ("auto", "banded"):
            order, widths = narrow_order(A)
            width = int(widths.max())
            small = n * width < _SMALL_BAND
            if method == "banded" or width <= _NARROW or (small and band_pays(widths, A.nnz)):
                return "banded", _banded(A, order, width)
        if method == "dissection" or (method == "auto" and not small):
            plan = Plan(A)
            # Solids and space frames stay well below this. Beyond it the cuts are poor, as where
            # many springs join far places, and SuperLU's order does better.
            most = min(60 * n, 1.8 * A.nnz) * n ** (1 / 3)
            if method == "dissection" or plan.entries < most:
                return "dissection", Factor(plan).solve
        lu = symmetric_lu(A)
    except linalg.LinAlgError:
        return None
    return ("sparse", lu.solve) if (lu.U.diagonal() > 0).all() else None


def symmetric_lu(A: Sparse) -> SuperLU:
    """Factor A with diagonal pivots only, so that U's diagonal has A's eigenvalue signs."""
    options = {"SymmetricMode": True}
    try:
        lu = splu(for_superlu(A), "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options=options)
    except RuntimeError as error:
        raise linalg.LinAlgError(str(error)) from None
    if not np.array_equal(lu.perm_r, lu.perm_c):
        raise linalg.LinAlgError("zero pivot")
    return lu


def symmetrised(lu_solve: Solve) -> Solve:
    """Average SuperLU's solve with its transpose: L and U round apart, which derails Lanczos."""
    return lambda b: (lu_solve(b) + lu_solve(b, "T")) / 2


def for_superlu(A: Sparse) -> sparse.csc_array:
    """Return A in the only storage that SuperLU takes: by columns, with 32-bit indices."""
    A = sparse.csc_array(A)
    parts = A.data, A.indices.astype(np.intc), A.indptr.astype(np.intc)
    return sparse.csc_array(parts, shape=A.shape)


def narrow_order(A: Sparse) -> tuple[Array, Array]:
    """Return the given or the reverse Cuthill–McKee order, and each row's half bandwidth."""
    candidates = []
    for order in np.arange(A.shape[0]), reverse_cuthill_mckee(A, symmetric_mode=True):
        place = np.argsort(order)
        candidates.append((order, place - np.minimum.reduceat(place[A.indices], A.indptr[:-1])))
    return min(candidates, key=lambda candidate: candidate[1].max())


def band_pays(widths: Array, entries: int) -> bool:
    """Guess whether LAPACK's band beats SuperLU."""
    n, width = len(widths), float(widths.max())
    per_row = entries / n
    slender = width <= 8 * per_row
    # A surface mesh keeps width² below about n × (entries a row) / 3. A solid passes that,
    # and then fills a sparse factor nearly as much as the band, which is far faster per entry.
    solid = width**2 > n * per_row / 3 and widths.mean() > width / 3 and per_row > 15
    return slender or solid


def _dense(A: Sparse) -> Solve:
    factor = linalg.cho_factor(A.toarray(), check_finite=False)
    return lambda b: linalg.cho_solve(factor, b, check_finite=False)


def _banded(A: Sparse, order: Array, width: int) -> Solve:
    place, entries = np.argsort(order), A.tocoo()
    rows, columns = place[entries.row], place[entries.col]
    lower = rows >= columns
    n = len(order)
    blocks = width >= _WIDE
    band = np.zeros((width + 1, n + -n % width if blocks else n), order="F")
    band[0, n:] = 1.0  # idle rows that fill the last block
    band[(rows - columns)[lower], columns[lower]] = entries.data[lower]
    L = linalg.cholesky_banded(band, lower=True, overwrite_ab=True, check_finite=False)

    def solve(b: Array) -> Array:
        if blocks and b.ndim == 2 and b.shape[1] >= _MANY:
            X = np.zeros((L.shape[1], b.shape[1]))
            X[place] = b
            return _by_blocks(L, X)[place]
        return dpbtrs(L[:, :n], b[order], lower=True, overwrite_b=True)[0][place]

    return solve


def _by_blocks(L: Array, X: Array) -> Array:
    """Solve L Lᵀ x = X in place. LAPACK would read the whole band again for every column.

    Cut into squares as large as its width, L has lower triangles on the diagonal and upper ones
    just below. In band storage each such square is one stretch of memory, which BLAS can use.
    """
    width, flat = len(L) - 1, L.ravel("F")
    parts = X.reshape(-1, width, X.shape[1]).swapaxes(1, 2)

    def square(k: int, below: int) -> Array:
        start = (k * (width + 1) + below) * width
        return flat[start : start + width**2].reshape(width, width, order="F")

    for k, part in enumerate(parts):
        if k:
            part -= dtrmm(1.0, square(k - 1, 1), parts[k - 1], side=1, trans_a=1)
        part[:] = dtrsm(1.0, square(k, 0), part, side=1, lower=1, trans_a=1)
    for k, part in reversed(list(enumerate(parts))):
        if k + 1 < len(parts):
            part -= dtrmm(1.0, square(k, 1), parts[k + 1], side=1)
        part[:] = dtrsm(1.0, square(k, 0), part, side=1, lower=1)
    return X
