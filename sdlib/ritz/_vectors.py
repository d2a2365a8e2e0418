"""Ritz vectors: a basis made from the load."""

from typing import Any, overload

from .._core.errors import InputError, warn, within_range
from .._core.progress import Progress
from .._core.validation import Array, Matrix, one_of, real_array, relative_tolerance, whole_number
from .._linalg.factorization import Factorization, checked_factor, typical_ratio
from ..dynamics import ModalDamping, Rayleigh, checked_problem, review_conditioning
from ._accuracy import RitzBasis, enough
from ._growth import Growth
from ._orthonormal import DEPENDENT, orthonormal
from ._recurrences import static_residual
from ._validity import Validity

_LARGE_SHIFT = 1e-7  # of a typical Kᵢᵢ/Mᵢᵢ; a sound free structure needs a thousandth of that
_MOST = 500  # vectors for a range, unless `count` says otherwise


@overload
def ritz_vectors(
    K: Matrix,
    M: Matrix,
    load: Any,
    count: int,
    *,
    damping: Any = None,
    method: str = "plain",
    factor: Factorization | None = None,
) -> Array: ...
@overload
def ritz_vectors(
    K: Matrix,
    M: Matrix,
    load: Any,
    count: int | None = None,
    *,
    omega_range: Any,
    tolerance: float | None = None,
    damping: Any = None,
    factor: Factorization | None = None,
) -> RitzBasis: ...
@within_range
def ritz_vectors(
    K: Matrix,
    M: Matrix,
    load: Any,
    count: int | None = None,
    *,
    omega_range: Any = None,
    tolerance: float | None = None,
    damping: Any = None,
    method: str = "plain",
    factor: Factorization | None = None,
) -> Array | RitzBasis:
    """Return `count` M-orthonormal Ritz vectors as columns, or fewer if the load reaches no more.

    load: a vector, or a column for each pattern.
    omega_range: in place of a count, the top frequency in rad/s, or frequencies that span the
    range. The result is then a `RitzBasis` whose estimated error meets `tolerance` (by default
    1e-6), and `count` is only a ceiling.
    damping: as in `frequency_response`. A matrix shapes the vectors; the other kinds matter to
    the estimate alone.
    method: "plain" solves K x = M xᵢ₋₁. "residual" is the paper's Table 1, mended. Both span
    the same space.
    factor: reuses `factorize(K, M=M)`.

    >>> ritz_vectors([[2, -1], [-1, 1]], [[1, 0], [0, 1]], [0, 1], 5).round(3)
    array([[ 0.447,  0.894],
           [ 0.894, -0.447]])
    """
    one_of("method", method, ("plain", "residual"))
    problem = checked_problem(K, M, load, damping)
    K, M, damping, loads, _ = problem
    if omega_range is None and (count is None or tolerance is not None):
        raise InputError("Give a count, or else omega_range (in rad/s) with a tolerance.")
    if method == "residual" and not (
        omega_range is None and isinstance(damping, Rayleigh | ModalDamping)
    ):
        raise InputError("method='residual' takes a count, and no damping matrix. Use 'plain'.")
    count = max(_MOST, loads.shape[1]) if count is None else whole_number("count", count)
    if count < loads.shape[1]:
        raise InputError(f"count is {count}, but each of {loads.shape[1]} loads needs a vector.")
    tolerance = relative_tolerance(1e-6 if tolerance is None else tolerance)
    target = None if omega_range is None else (_band(omega_range), tolerance)
    factor = checked_factor(factor, K, M)
    if factor.shift > _LARGE_SHIFT * typical_ratio(K, M):
        # So large a shift keeps the vectors near the load, where no solver would see the cause.
        review_conditioning(K, M, factor)

    if method == "residual":
        return _not_empty(static_residual(problem, factor._solve, count))
    # For a tolerance, only the estimate may call a halt: a vector of mere rounding does no harm.
    with Progress(count if target is None else None, "vectors") as bar:
        growth = Growth(problem, factor, DEPENDENT if target is None else 1e-14, bar)
        growth.grow(loads.shape[1])
        _not_empty(growth.span(loads.shape[1]))
        if target is None:
            growth.grow(count)
            return orthonormal(problem, growth.span(count))
        size, error, dof_errors = enough(problem, growth, *target, count)
    if error > target[1]:
        warn(
            f"{size} vectors leave an estimated error of {error:.1g}, above the tolerance "
            f"{target[1]:g}. Raise count, narrow the range, or loosen the tolerance."
        )
    validity = Validity(K, M, damping, loads, target[0], error, dof_errors)
    return RitzBasis(orthonormal(problem, growth.span(size)), error, target[0], _validity=validity)


def _band(omega_range: Any) -> tuple[float, float]:
    values = abs(real_array("omega_range", omega_range))
    if not values.any():
        raise InputError("omega_range must reach above 0. Give its top, or both ends, in rad/s.")
    return float(values.min()) if values.ndim else 0.0, float(values.max())


def _not_empty(X: Array) -> Array:
    if not X.size:
        raise InputError("The load moves no mass, so the response is static. Use factorize(K).")
    return X
