"""Rudisill and Chu's method, which gives D = K − λM an unsymmetric border."""

from .._core.validation import Array, Sparse
from ._sparse_solution import solve_bordered


def rudisill_chu(D: Sparse, b: Array, phi: Array, M_phi: Array, d_mass: Array) -> Array:
    """Return the derivative of the mode shape φ of a distinct eigenvalue. `d_mass` is φᵀM′φ.

    The extra equation φᵀv = 0 keeps the length of φ constant (eq. 11 of Jung, Kim, Lee and Lee).
    A multiple of φ is then added, as in Nelson's method, to keep its modal mass constant instead.
    """
    v = solve_bordered(D, b, columns=-M_phi, rows=phi.T)
    c = -M_phi.T @ v - 0.5 * d_mass
    return v + phi @ c
