"""The Craig–Bampton reduction: constraint modes and fixed-interface modes."""

from typing import Any

import numpy as np
from scipy import linalg

from .._core.errors import InputError, warn, within_range
from .._core.validation import Array, Matrix, Sparse, matrix_pair
from .._linalg.fixed_interface import FixedInterface
from .._linalg.mass_matrix import mass_rank
from .._linalg.repeated_eigenvalues import repeated_groups, standardise
from ..dynamics import cuts_group, modes
from ._condense import Condensed
from ._dofs import ADD_A_MASTER, checked_masters
from ._matrices import reduced_matrices
from ._subspace import Subspace


@within_range
def craig_bampton(K: Matrix, M: Matrix, masters: Any, count: int) -> Condensed:
    """Reduce a model to its masters and the lowest modes that it has while they are held.

    Parameters
    ----------
    K, M : (n, n) array or sparse matrix
        Stiffness and mass matrices. The structure may be free.
    masters : (m,) array_like of int
        The DOFs to keep, such as those that are loaded or joined to another part. When they are
        held, they must prevent every rigid-body motion.
    count : int
        The number of fixed-interface modes. With 0, this is Guyan's method.

    Returns
    -------
    Condensed
        ``K`` and ``M`` have m + count rows: first the masters, in the order given, and then the
        amplitudes of the mass-normalised fixed-interface modes. ``T`` gives all DOFs from these
        coordinates. ``hertz`` and ``shapes`` are the modes of the reduced model, and ``error``
        estimates how much too high each frequency is.

    Warns
    -----
    AccuracyWarning
        If `count` keeps only some of the modes of a repeated frequency.

    Notes
    -----
    The basis is T = [T_G, Φ], where T_G is Guyan's matrix and Φ holds the fixed-interface modes.
    The two parts are orthogonal in K, so the reduced stiffness is Guyan's, followed by the
    eigenvalues of Φ on the diagonal. The response to a static load on the masters is exact.

    References
    ----------
    R. R. Craig and M. C. C. Bampton (1968). Coupling of substructures for dynamic analyses.
    AIAA Journal 6, 1313–1319.

    Examples
    --------
    >>> chain = [[2, -1, 0], [-1, 2, -1], [0, -1, 1]]
    >>> craig_bampton(chain, np.eye(3), [2], 1).K.round(3)
    array([[0.333, 0.   ],
           [0.   , 1.   ]])
    """
    K, M = matrix_pair(K, M)
    masters, rank = checked_masters(masters, K.shape[0]), mass_rank(M)
    held = FixedInterface(K, masters, ADD_A_MASTER)
    held_eigenvalues, held_shapes = _fixed_interface_modes(held, M, count)

    space = Subspace(K, M, rank, held)
    static, static_K, static_M = reduced_matrices(K, M, masters, space.guyan)
    T = np.hstack([static, held_shapes])
    coupling = static.T @ (M @ held_shapes)
    small_K = linalg.block_diag(static_K, np.diag(held_eigenvalues))
    small_M = np.block([[static_M, coupling], [coupling.T, np.eye(count)]])
    if not small_M.any():
        raise InputError("The masters move no mass, so the model has no modes. Raise count.")

    span = space.widened(held_shapes)
    values, shapes = span.eigenvalues, span.modes
    standardise(shapes, repeated_groups(values, 0 * values, 1e-10), np.sqrt(M.diagonal()))
    errors = space.errors(span, span)
    results = small_K, small_M, T, masters, values, shapes, errors
    return Condensed(*results, "craig-bampton", 0, np.zeros(len(masters)))


def _fixed_interface_modes(held: FixedInterface, M: Sparse, count: int) -> tuple[Array, Array]:
    """Return their eigenvalues, and their shapes on all DOFs."""
    if isinstance(count, bool) or not isinstance(count, int | np.integer) or count < 0:
        raise InputError(f"count must be a whole number of modes, 0 or more, not {count!r}.")
    interior_M = held.interior_block(M)
    available = mass_rank(interior_M) if interior_M.diagonal().any() else 0
    if count > available:
        raise InputError(
            f"count is {count}, but with these masters held the structure has only {available} "
            "modes. Ask for fewer."
        )
    shapes = np.zeros((M.shape[0], count))
    if not count:
        return np.empty(0), shapes
    found = modes(held.stiffness, interior_M, count, factor=held.factor)
    if cuts_group(found):
        warn(
            f"Fixed-interface modes {count} and {count + 1} have the same frequency, "
            f"{found.hertz[-1]:.4g} Hz. Keeping only part of such a group makes a symmetric "
            "structure respond unsymmetrically. Raise count to keep the whole group."
        )
    shapes[held.interior] = found.shapes
    return found.eigenvalues, shapes
