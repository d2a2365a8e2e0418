"""Three ways to factor a positive definite matrix, and the choice between them."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from scipy import linalg, sparse
from scipy.linalg.lapack import dpbtrs
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import SuperLU, splu

from ._checks import Array, Sparse

Solve: TypeAlias = Callable[..., Array]

METHODS = ("auto", "dense", "banded", "sparse")
_LARGEST_BAND = 5e8  # entries: 4 GB


def cholesky(A: Sparse, method: str = "auto") -> tuple[str, Solve] | None:
    """Return the method used and a solver for A, or None if A is not positive definite."""
    n = A.shape[0]
    if not (A.diagonal() > 0).all():
        return None
    try:
        if method == "dense" or (method == "auto" and (n <= 100 or A.nnz > n * n / 4)):
            return "dense", _dense(A)
        if method != "sparse":
            order, widths = narrow_order(A)
            if method == "banded" or band_pays(widths, A.nnz):
                return "banded", _banded(A, order, widths.max())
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
    """Guess whether LAPACK's band beats SuperLU; benchmarks/run.py holds the evidence."""
    n, width = len(widths), float(widths.max())
    per_row = entries / n
    slender = width <= 8 * per_row
    # A surface mesh keeps width² below about n × (entries a row) / 3. A solid passes that,
    # and then fills a sparse factor nearly as much as the band, which is far faster per entry.
    solid = width**2 > n * per_row / 3 and widths.mean() > width / 3 and per_row > 15
    return (slender or solid) and n * width < _LARGEST_BAND


def _dense(A: Sparse) -> Solve:
    factor = linalg.cho_factor(A.toarray(), check_finite=False)
    return lambda b: linalg.cho_solve(factor, b, check_finite=False)


def _banded(A: Sparse, order: Array, width: int) -> Solve:
    place, entries = np.argsort(order), A.tocoo()
    rows, columns = place[entries.row], place[entries.col]
    lower = rows >= columns
    band = np.zeros((width + 1, len(order)), order="F")
    band[(rows - columns)[lower], columns[lower]] = entries.data[lower]
    L = linalg.cholesky_banded(band, lower=True, overwrite_ab=True, check_finite=False)
    return lambda b: dpbtrs(L, b[order], lower=True, overwrite_b=True)[0][place]
