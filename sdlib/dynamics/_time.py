"""The response in time, from rest."""

from typing import Any

import numpy as np
from scipy import sparse

from ._checks import Array, Matrix, diagonal_matrix, one_of
from ._damping import ModalDamping, damping_matrix
from ._errors import warn
from ._exact import exact
from ._factor import factor_pair
from ._fourier import fourier
from ._newmark import newmark
from ._problem import Problem, checked_basis, checked_dofs, checked_history, checked_problem
from ._reduced import Reduced, reduced

_SMALL = 1000  # DOFs whose modes are all found in about a second
_DOUBTFUL = 0.01  # of the largest response


def time_response(
    K: Matrix,
    M: Matrix,
    load: Any,
    history: Any,
    dt: float,
    *,
    damping: Any = None,
    basis: Any = None,
    dofs: Any = None,
    method: str = "auto",
) -> Array:
    """Return the displacements at t = 0, dt, 2·dt …, from rest: len(history) × len(dofs).

    The force is load × history, and straight between the samples. For several patterns that act
    together, give both a column for each. For ground motion, `load` is −M·r, where r is 1 on
    the DOFs along the motion; `history` is the acceleration, and the result is relative.
    `damping`, `basis` and `dofs` are as in `frequency_response`.

    method: "exact" has no error from the time step. "fft" goes through the frequency domain.
    "newmark" is the average acceleration, which lengthens periods by (ω·dt)²/12.
    "auto" is "exact", except on more than 1,000 DOFs with no basis. There it is Newmark at
    half the step, with a warning if a run at the whole step shows that this is too coarse.

    >>> time_response([[1]], [[1]], [1], [1, 1, 1], np.pi / 2).round(9).T
    array([[0., 1., 2.]])
    """
    one_of("method", method, ("auto", "exact", "fft", "newmark"))
    problem = checked_problem(K, M, load, damping)
    n, patterns = problem.loads.shape
    history, dt = checked_history(history, dt, patterns)
    basis, dofs = checked_basis(basis, n), checked_dofs(dofs, n, len(history))
    stepwise = method == "newmark" or (method == "auto" and n > _SMALL)
    if stepwise and basis is None and not isinstance(problem.damping, ModalDamping):
        return _on_full_model(problem, history, dt, dofs, checked=method == "auto")
    system = reduced(problem, basis)
    return _on_modes(system, system.shapes[dofs], history, dt, method)


def _on_modes(system: Reduced, outputs: Array, history: Array, dt: float, method: str) -> Array:
    shapes, k, m, c, loads, rounding = system
    # What has neither mass nor damping just follows the load.
    j = (m > 0) | ((c.diagonal() if c.ndim == 2 else c) > 0)
    following = outputs[:, ~j] @ (loads[~j] / k[~j, None])
    if not j.any():
        return history @ following.T
    rest = Reduced(shapes[:, j], k[j], m[j], c[np.ix_(*[j] * c.ndim)], loads[j], rounding[j])
    if method == "newmark":
        K, C, M = (
            sparse.csr_array(A) if A.ndim == 2 else diagonal_matrix(A)
            for A in (rest.stiffness, rest.damping, rest.mass)
        )
        result = newmark((K, C, M), rest.loads, history, dt, outputs[:, j].dot)
    else:
        result = (fourier if method == "fft" else exact)(rest, outputs[:, j], history, dt)
    if following.any():
        result += history @ following.T
    return result


def _on_full_model(
    problem: Problem, history: Array, dt: float, dofs: Array, checked: bool
) -> Array:
    K, M, damping, loads, _ = problem
    factor_pair(K, M)  # names an unstable structure, which the step's large M/dt² would hide
    matrices = K, damping_matrix(damping, K, M), M
    coarse = newmark(matrices, loads, history, dt, lambda u: u[dofs])
    if not checked:
        return coarse
    twice = np.repeat(history, 2, axis=0)
    fine = newmark(matrices, loads, (twice[1:] + twice[:-1]) / 2, dt / 2, lambda u: u[dofs], 2)
    # Halving the step leaves a quarter of the error, which is a third of the change.
    coarse -= fine
    error, peak = max(coarse.max(), -coarse.min()) / 3, max(fine.max(), -fine.min())
    if error > _DOUBTFUL * peak:
        warn(
            f"Newmark's method is off by {error / peak:.0%} of the peak or more at this dt. Use a "
            "shorter step, or pass a basis such as sdlib.ritz.ritz_vectors(K, M, load, 50), "
            "which is integrated exactly."
        )
    return fine
