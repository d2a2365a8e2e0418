"""The steady response to a harmonic load."""

from typing import Any

import numpy as np

from .._core.errors import InputError, takes_matrices, warn, within_range
from .._core.validation import Array, Matrix, real_array
from .._linalg.factorization import factor_pair
from ._basis import checked_basis
from ._damping import ModalDamping, damping_matrix
from ._direct_solution import direct_response
from ._modal_coordinates import reduced
from ._problem import checked_dofs, checked_problem
from ._transfer_function import resonance, transfer


@takes_matrices
@within_range
def frequency_response(
    K: Matrix,
    M: Matrix,
    load: Any,
    omega: Any,
    *,
    damping: Any = None,
    basis: Any = None,
    dofs: Any = None,
) -> Array:
    """Return the complex amplitudes û of u = û·e^(iωt) under load·e^(iωt): len(omega) × len(dofs).

    load: a vector. With a column for each of several loads, the result gains a last axis.
    omega: in rad/s.
    damping: `Rayleigh`, `ModalDamping` or a matrix.
    basis: modes, Ritz vectors or any other columns. Without one the full model is solved.
    dofs: the rows to return; by default, all.

    >>> abs(frequency_response([[4]], [[1]], [1], [0, 2], damping=ModalDamping(0.05))).round(9)
    array([[0.25],
           [2.5 ]])
    """
    problem = checked_problem(K, M, load, damping)
    K, M, damping, loads, _ = problem
    omega = np.atleast_1d(real_array("omega", omega))
    if omega.ndim != 1 or not omega.size:
        raise InputError(f"omega must be a list of frequencies, but its shape is {omega.shape}.")
    _, high = getattr(basis, "omega_range", (0.0, np.inf))
    if abs(omega).max() > high * (1 + 1e-9):
        warn(
            f"The basis was made for omega up to {high:g} rad/s, but this reaches "
            f"{abs(omega).max():g}. Make one for the whole range."
        )
    named, validity = dofs is not None, getattr(basis, "_validity", None)
    basis = checked_basis(basis, K, M, loads)
    dofs = checked_dofs(dofs, len(loads), 2 * len(omega) * loads.shape[1])
    if validity:
        validity.review(problem, dofs if named else None)
    if basis is None and not isinstance(damping, ModalDamping):
        if factor_pair(K, M).shift and not omega.all():
            raise resonance(0.0)
        parts = direct_response(K, damping_matrix(damping, K, M), M, loads, omega, dofs)
        return parts if np.ndim(load) == 2 else parts[..., 0]
    system = reduced(problem, basis)
    response = transfer(system, system.shapes[dofs], omega)
    each = [response(1j * omega, np.tile(row, (len(omega), 1))) for row in np.eye(loads.shape[1])]
    return np.stack(each, axis=-1) if np.ndim(load) == 2 else each[0]
