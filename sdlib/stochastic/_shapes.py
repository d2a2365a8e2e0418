"""Choose the mean structure's shapes that move, and prepare the static response of the rest."""

from typing import Any, NamedTuple

import numpy as np

from .._core.errors import InputError
from .._core.validation import Array, Sparse, whole_number
from .._linalg.cholesky import Solve
from .._linalg.factorization import UNSTABLE, Factorization, factor_pair
from .._linalg.mass_matrix import mass_rank
from .._linalg.uncoupling import uncoupled
from ..dynamics import Modes, checked_basis, cuts_group, modes

FASTEST = 1e10  # radians in one record. Beside a faster mode, rounding blurs the slow ones


class Shapes(NamedTuple):
    """Mass-normalised, uncoupled shapes X and their frequencies.

    solve: for K + shift·M, if what X leaves out follows statically. Only a free K needs a shift.
    next_omega: the lowest frequency that is left to follow so.
    """

    X: Array
    omega: Array
    solve: Solve | None = None
    shift: float = 0.0
    next_omega: float = np.inf


def within(K: Sparse, M: Sparse, basis: Any, loads: Array) -> Shapes:
    """Return the modes that span `basis`."""
    X = checked_basis(basis, K, M, loads)
    assert X is not None
    if isinstance(basis, Modes):  # then there is nothing to do, unless they are another model's
        unit, values = np.eye(X.shape[1]), basis.eigenvalues
        gaps = X.T @ (M @ X) - unit, (X.T @ (K @ X) - unit * values) / (abs(values).max() or 1)
        if abs(np.array(gaps)).max() < 1e-9:
            return Shapes(X, basis.omega)
    return _spanning(K, M, X)


def _spanning(K: Sparse, M: Sparse, X: Array) -> Shapes:
    shapes, stiffness, mass = uncoupled(K, M, X, min(X.shape[1], mass_rank(M)))
    if not mass.all():
        raise InputError("Some motion within basis has no mass. Use modes or Ritz vectors.")
    if (stiffness < -1e-6).any():
        raise InputError(UNSTABLE)
    return Shapes(shapes / np.sqrt(mass), np.sqrt(np.where(stiffness > 1e-10, stiffness, 0) / mass))


def lowest(
    K: Sparse, M: Sparse, count: Any, usual: tuple[int, int], duration: float, C: Sparse | None
) -> Shapes:
    """Return `count` modes; by default all if they are at most `usual[0]`, and else `usual[1]`.

    Dampers C bend the structure where they act, so their static deflections move too.
    """
    rank, factor = mass_rank(M), factor_pair(K, M)
    if count is None:
        count = rank if rank <= usual[0] else usual[1]
    found = _whole_groups(K, M, min(whole_number("count", count), rank), factor, duration)
    kept = max(int((found.omega * duration <= FASTEST).sum()), 1)
    X, omega = found.shapes[:, :kept], found.omega[:kept]
    if kept == len(X):
        return Shapes(X, omega)
    shift, following = 0.0, np.append(found.eigenvalues, found.next_eigenvalue)[kept]
    if factor.shift:
        if not omega.any():
            raise InputError("All these modes are rigid, as the structure is free. Raise count.")
        shift = omega[omega > 0][0] ** 2
        factor = factor_pair(K + shift * M, M)
    if C is not None and kept < rank:
        bent = factor._solve(C @ X)
        bent /= np.sqrt(np.einsum("ij,ij->j", bent, C @ X).clip(1e-300))
        for _ in range(2):
            bent -= X @ (X.T @ (M @ bent))
        energies, turn = np.linalg.eigh(bent.T @ (factor._matrix @ bent))
        if (new := energies > 1e-10).any():
            extra = _spanning(K, M, bent @ turn[:, new][:, ::-1][:, : rank - kept])
            slow = extra.omega * duration <= FASTEST
            X, omega = np.hstack([X, extra.X[:, slow]]), np.append(omega, extra.omega[slow])
    return Shapes(X, omega, factor._solve, shift, following**0.5)


def _whole_groups(
    K: Sparse, M: Sparse, count: int, factor: Factorization, duration: float
) -> Modes:
    """Return `count` modes, and any further ones that share the last one's frequency."""
    found = modes(K, M, count, factor=factor)
    while cuts_group(found) and found.omega[-1] * duration <= FASTEST:
        found = modes(K, M, len(found.eigenvalues) + 1, factor=factor)
    return found
