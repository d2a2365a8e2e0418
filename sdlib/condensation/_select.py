"""The choice of masters."""

from typing import Any

import numpy as np

from .._core.errors import InputError, within_range
from .._core.validation import (
    MOST_NUMBERS,
    Array,
    Matrix,
    Sparse,
    matrix_pair,
    one_of,
    real_array,
    whole_number,
)
from .._linalg.factorization import factor_pair
from .._linalg.fixed_interface import FixedInterface
from .._linalg.mass_matrix import mass_rank
from ._dofs import dof_mask
from ._elimination import eliminate
from ._pivots import low_shapes, pivots
from ._scores import checked_elements, scores_of

_MOST_DENSE = 8000  # DOFs to eliminate from: about 2 GB, and half a minute
_MORE = "Raise count, allow other candidates, or put that DOF in keep."


@within_range
def select_masters(
    K: Matrix,
    M: Matrix,
    count: int,
    *,
    method: str = "qr",
    keep: Any = None,
    candidates: Any = None,
    elements: Any = None,
    share: float | None = None,
    vectors: int | None = None,
) -> Array:
    """Return `count` DOFs, ascending, that make good masters for `condense`.

    keep: DOFs that must be among them. candidates: the only DOFs that the others may come from.

    method: "qr" takes the DOFs at which the low modes are best told apart, and suits any size.
    "elimination" condenses out the DOF with the largest Kᵢᵢ/Mᵢᵢ until `count` are left.
    "two-level" is the paper's. It eliminates among the DOFs of the `share` (by default 0.35) of
    `elements` that have the lowest `element_scores`, from `vectors` (10) Ritz vectors.

    >>> K = [[2, -1, 0], [-1, 2, -1], [0, -1, 1]]
    >>> select_masters(K, np.eye(3), 1), select_masters(K, np.eye(3), 2, keep=[0])
    (array([2]), array([0, 2]))
    """
    one_of("method", method, ("qr", "elimination", "two-level"))
    K, M = matrix_pair(K, M)
    n, count = K.shape[0], whole_number("count", count)
    kept, allowed = dof_mask("keep", keep, n), dof_mask("candidates", candidates, n)
    allowed |= candidates is None
    if method == "two-level":
        allowed &= _first_level(K, M, elements, share, vectors)
    elif any(option is not None for option in (elements, share, vectors)):
        raise InputError("elements, share and vectors belong to method='two-level'.")
    allowed |= kept
    if not kept.sum() <= count <= allowed.sum():
        raise InputError(
            f"count is {count}, but it must lie between the {kept.sum()} DOFs to keep and the "
            f"{allowed.sum()} to choose from." + " Raise share for more." * (method == "two-level")
        )
    choose = _by_qr if method == "qr" else _by_elimination
    masters, certain = choose(K, M, count, kept, allowed)
    if not certain:
        FixedInterface(K, masters, _MORE)  # a free structure needs masters that hold it
    return masters


def _first_level(K: Sparse, M: Sparse, elements: Any, share: Any, vectors: int | None) -> Array:
    """Return a mask of the DOFs of the best elements."""
    part = real_array("share", 0.35 if share is None else share)
    if part.ndim or not 0 < part <= 1:
        raise InputError(f"share is a part of the elements, above 0 and up to 1, not {share!r}.")
    Ke, Me, rows = checked_elements(elements, K.shape[0])
    scores = scores_of(K, M, Ke, Me, rows, 10 if vectors is None else vectors)
    best = np.argsort(scores, kind="stable")[: max(round(float(part) * len(scores)), 1)]
    return np.isin(np.arange(K.shape[0]), rows[best])


def _by_qr(K: Sparse, M: Sparse, count: int, kept: Array, allowed: Array) -> tuple[Array, bool]:
    """Return the masters, and whether they are sure to hold the structure."""
    rank, rest, count = mass_rank(M), np.flatnonzero(~kept), count - kept.sum()
    if not count:
        return np.flatnonzero(kept), False
    if kept.any():  # the others are for the modes that remain once these are held
        K, M = K[rest][:, rest], M[rest][:, rest]
        rank = mass_rank(M) if M.nnz else 0
    factor = factor_pair(K, M)
    shapes = low_shapes(factor._solve, M, min(count, rank)) if rank else np.zeros((len(rest), 1))
    chosen = rest[pivots(shapes, count, allowed[rest])]
    return np.union1d(chosen, np.flatnonzero(kept)), factor.shift == 0


def _by_elimination(
    K: Sparse, M: Sparse, count: int, kept: Array, allowed: Array
) -> tuple[Array, bool]:
    """Return what `_by_qr` does. Guyan's method first removes all that is not allowed."""
    rows = np.flatnonzero(allowed)
    if len(rows) > (most := min(_MOST_DENSE, MOST_NUMBERS // K.shape[0])):
        raise InputError(
            f"Elimination works on dense matrices, and {len(rows)} DOFs are too many (the limit is "
            f"{most}). Use method='qr', or fewer candidates, or for 'two-level' a smaller share."
        )
    mass_rank(M)
    supported = factor_pair(K, M).shift == 0
    if allowed.all():
        pair = K.toarray(), M.toarray()
    else:
        T = FixedInterface(K, rows, _MORE).constraint_modes()
        pair = K[rows] @ T, T.T @ (M @ T)
    masters = rows[eliminate(*pair, count, kept[rows])]
    if len(masters) > count:
        raise InputError(
            f"With fewer than {len(masters)} masters held, the structure is still a mechanism. "
            "Raise count."
        )
    return masters, supported
