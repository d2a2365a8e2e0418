"""Turn what users pass into checked copies. No tolerance here depends on units."""

from collections.abc import Collection
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from .errors import InputError

Array: TypeAlias = NDArray[Any]
Matrix: TypeAlias = ArrayLike | sparse.sparray | sparse.spmatrix
Sparse: TypeAlias = sparse.csr_array

EPS = float(np.finfo(float).eps)
MOST_NUMBERS = 100_000_000  # in one dense array, 0.8 GB; a method that needs more refuses
_EXTREME = 1e290  # beyond this or its inverse, a solve overflows or loses its digits
_ASYMMETRY = 1e-8  # forgives an exported file's last digits, and nothing physical


def real_array(name: str, values: Any) -> Array:
    """Return a float copy of `values`, which must be real and finite."""
    try:
        array = np.asarray(values)
        imaginary = np.iscomplexobj(array) and bool(array.imag.any())
        array = (array.real if np.iscomplexobj(array) else array).astype(float)
    except (TypeError, ValueError):
        cure = " Pass its .shapes, or one column of them." if hasattr(values, "shapes") else ""
        if hasattr(values, "K") and hasattr(values, "M"):
            cure = " Pass its matrices, as in model.K, model.M."
        if hasattr(values, "values") and hasattr(values, "dt"):
            cure = " Pass record.values and record.dt, converted to the units of the model."
        if isinstance(values, tuple) and any(map(sparse.issparse, values)):
            cure = " It holds several matrices: unpack them, as in dK, dM = ..."
        kind = type(values).__name__
        raise InputError(
            f"{name} must be numbers in rows of equal length, and this {kind} is not.{cure}"
        ) from None
    if imaginary:
        raise InputError(f"{name} is complex. Pass its real part if that is what you mean.")
    if not np.isfinite(array).all():
        raise InputError(f"{name} holds NaN, infinity or None. Every value must be a number.")
    return array


def check_size(name: str, values: Array) -> None:
    """Refuse values whose largest lies at an end of the range of double precision."""
    largest = abs(values).max(initial=0)
    if largest and not 1 / _EXTREME < largest < _EXTREME:
        raise InputError(
            f"{name} reaches {largest:.1g}, too extreme to work with. Use other units."
        )


def complex_array(name: str, values: Any) -> Array:
    """Return a copy of `values`, which must be finite. It is real unless they are complex."""
    try:
        is_complex = np.iscomplexobj(values)
    except ValueError:  # rows of unequal length, which `real_array` reports
        is_complex = False
    if not is_complex:
        return real_array(name, values)
    return real_array(name, np.real(values)) + 1j * real_array(name, np.imag(values))


def whole_number(name: str, value: Any) -> int:
    """Return `value`, which must be an integer of 1 or more."""
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or value < 1:
        raise InputError(f"{name} must be a whole number, 1 or more, not {value!r}.")
    return int(value)


def relative_tolerance(tolerance: Any) -> float:
    """Return a relative error that double precision can reach."""
    value = real_array("tolerance", tolerance)
    if value.ndim or not 1e-12 <= value < 1:
        raise InputError(f"tolerance is a relative error from 1e-12 to 1, not {tolerance!r}.")
    return float(value)


def indices(name: str, values: Any, size: int) -> Array:
    """Return `values` as integers in 0 … size − 1. A mask of that size is converted."""
    try:
        array = np.atleast_1d(np.array(values))
    except ValueError:
        raise InputError(f"{name} mixes lists and numbers. Join them with np.hstack.") from None
    if array.dtype == bool and array.shape == (size,):
        array = np.flatnonzero(array)
    if array.size == 0:
        raise InputError(f"{name} is empty. Choose at least one.")
    if array.dtype.kind not in "iu":
        raise InputError(f"{name} must be whole numbers or a mask of length {size}.")
    outside = array[(array < 0) | (array >= size)]
    if outside.size:
        raise InputError(f"{name} holds {outside[0]}, but the numbers run from 0 to {size - 1}.")
    return array.astype(np.intp)


def one_of(name: str, value: Any, options: Collection[str]) -> None:
    """Refuse a `value` that is not among `options`."""
    if not isinstance(value, str) or value not in options:
        raise InputError(f"{name} must be one of {', '.join(map(repr, options))}, not {value!r}.")


def symmetric_matrix(name: str, matrix: Matrix, weights: Array | None = None) -> Sparse:
    """Return a sparse, exactly symmetric copy of `matrix`.

    `weights` fix its size and the scale of each DOF. By default its diagonal sets the scale.
    """
    if not sparse.issparse(matrix):
        matrix = real_array(name, matrix)
    shape = np.shape(matrix)
    if len(shape) != 2 or shape[0] != shape[1] or shape[0] == 0:
        cures = {0: f" For one DOF, pass [[{name}]].", 1: " For a diagonal one, use np.diag."}
        raise InputError(
            f"{name} must be a square matrix, but its shape is {shape}.{cures.get(len(shape), '')}"
        )
    if weights is not None and shape[0] != len(weights):
        raise _mismatch(name, shape[0], len(weights))
    A = sparse.csr_array(matrix, copy=True)
    A.data = real_array(name, A.data)
    check_size(name, A.data)
    transpose = A.T.tocsr()
    if all(
        np.array_equal(getattr(A, a), getattr(transpose, a)) for a in ("indptr", "indices", "data")
    ):
        A.sum_duplicates()
        A.eliminate_zeros()
        return A
    skew = (A - transpose).tocoo()
    if skew.nnz:
        _check_asymmetry(name, A, skew, dof_weights(A) if weights is None else weights)
    return sparse.csr_array((A + transpose) / 2)


def asymmetry(matrix: Matrix) -> float:
    """Return the largest |Aᵢⱼ − Aⱼᵢ| / √|AᵢᵢAⱼⱼ| of a real square matrix."""
    A = sparse.csr_array(matrix).real.astype(float)
    return float(abs(scaled(sparse.csr_array(A - A.T), dof_weights(A)).data).max(initial=0))


def mass_matrix(M: Matrix) -> Sparse:
    """Return a checked copy of a mass matrix. A vector holds lumped masses, one for each DOF."""
    if not sparse.issparse(M):
        M = real_array("M", M)
        if M.ndim == 1 and M.size:
            M = diagonal_matrix(M)
    return symmetric_matrix("M", M)


def matrix_pair(K: Matrix, M: Matrix) -> tuple[Sparse, Sparse]:
    """Return checked copies of a stiffness and a mass matrix of one size."""
    K, M = symmetric_matrix("K", K), mass_matrix(M)
    if K.shape != M.shape:
        raise _mismatch("M", M.shape[0], K.shape[0])
    return K, M


def dof_weights(K: Sparse, M: Sparse | None = None, eigenvalue: float = 0.0) -> Array:
    """Return √(Kᵢᵢ + |λ|Mᵢᵢ), which makes metres and radians comparable. Never zero."""
    diagonal = abs(K.diagonal())
    if M is not None:
        diagonal = diagonal + abs(eigenvalue * M.diagonal())
    positive = diagonal[diagonal > 0]
    return np.sqrt(np.where(diagonal > 0, diagonal, positive.min() if positive.size else 1.0))


def scaled(A: Sparse, weights: Array) -> Sparse:
    """Return the matrix of Aᵢⱼ / (wᵢwⱼ)."""
    rows = np.repeat(weights, np.diff(A.indptr))
    values = A.data / rows / weights[A.indices]
    return sparse.csr_array((values, A.indices.copy(), A.indptr.copy()), shape=A.shape)


def diagonal_matrix(values: Array) -> Sparse:
    """Return the sparse matrix with `values` on its diagonal."""
    return sparse.diags_array(values, offsets=0, format="csr")


def _check_asymmetry(name: str, A: Sparse, skew: sparse.coo_array, weights: Array) -> None:
    gaps = abs(skew.data) / weights[skew.row] / weights[skew.col]
    worst = gaps.argmax()
    if gaps[worst] > _ASYMMETRY * abs(scaled(A, weights).data).max():
        i, j = skew.row[worst], skew.col[worst]
        raise InputError(
            f"{name} is not symmetric: {name}[{i}, {j}] = {A[i, j]:.10g} but "
            f"{name}[{j}, {i}] = {A[j, i]:.10g}. If it holds one triangle, mirror it; "
            f"if the difference is rounding, pass ({name} + {name}.T) / 2."
        )


def _mismatch(name: str, size: int, expected: int) -> InputError:
    return InputError(
        f"{name} is {size} × {size} but K is {expected} × {expected}. "
        "They must have the same shape: the same DOFs, with the same supports removed."
    )
