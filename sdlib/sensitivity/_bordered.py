"""The method of Jung, Kim, Lee and Lee, which borders D = K − λM with the normalisation."""

from .._core.validation import Array, Sparse
from ._sparse_solution import solve_bordered


def bordered(D: Sparse, b: Array, Z: Array, MZ: Array, d_mass: Array) -> Array:
    """Return the derivatives V of the mode shapes Z, by Algorithms 2 and 3 of lesson 1.

    Z has a column for each mode of one eigenvalue, and `d_mass` is ZᵀM′Z. The system is the
    lesson's equation (6) or (9), and the paper's eq. 28 or 33:

        [  D     −MZ ] [ V ]   [    b    ]
        [ −ZᵀM    0  ] [ μ ] = [ ½ ZᵀM′Z ]

    The lesson has the load −HZ, and finds μ = Λ′. Here Λ′ is known already and is part of the load
    b = MZΛ′ − HZ, so μ is zero and V is the same.
    """
    border = -MZ  # step 1
    V = solve_bordered(D, b, columns=border, rows=border.T)  # steps 2 and 3, for the load b alone
    # The lower right-hand side only adds a combination of the modes Z. Adding that directly is
    # more accurate than solving for it, if stiff links make D ill-conditioned.
    return V + Z @ (-MZ.T @ V - 0.5 * d_mass)
