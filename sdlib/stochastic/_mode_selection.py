"""Choose the shapes of the nominal structure in which every realisation moves."""

from typing import NamedTuple, Protocol, TypeAlias

import numpy as np

from .._core.errors import InputError
from .._core.validation import Array, Matrix, Sparse, whole_number
from .._linalg.cholesky import Solve
from .._linalg.factorization import UNSTABLE, Factorization, factor_pair
from .._linalg.mass_matrix import mass_rank
from .._linalg.uncoupling import uncoupled
from ..dynamics import Modes, checked_basis, cuts_group, modes

MOST_RADIANS = 1e10  # of one mode in one record; beside a faster one, round-off spoils slow modes


class RitzBasis(Protocol):
    """What this package needs of a `sdlib.ritz.RitzBasis`."""

    @property
    def vectors(self) -> Array: ...


Basis: TypeAlias = Modes | RitzBasis | Matrix


class Shapes(NamedTuple):
    """Mass-normalised, uncoupled shapes Φ and their frequencies."""

    Phi: Array
    omega: Array
    solve: Solve | None = None  # applies (K + shift·M)⁻¹, if there is a static correction
    shift: float = 0.0  # is needed only by a free structure
    next_omega: float = np.inf  # the lowest frequency that is left to the static correction


def lowest_modes(
    K: Sparse,
    M: Sparse,
    dampers: Sparse | None,
    count: int | None,
    default: tuple[int, int],
    duration: float,
) -> Shapes:
    """Return `count` modes; by default all if they are at most `default[0]`, else `default[1]`."""
    rank, factor = mass_rank(M), factor_pair(K, M)
    if count is None:
        count = rank if rank <= default[0] else default[1]
    found = modes(K, M, min(whole_number("count", count), rank), factor=factor)
    while cuts_group(found) and found.omega[-1] * duration <= MOST_RADIANS:
        found = modes(K, M, len(found.eigenvalues) + 1, factor=factor)  # a repeated frequency
    kept = max(int((found.omega * duration <= MOST_RADIANS).sum()), 1)
    Phi, omega = found.shapes[:, :kept], found.omega[:kept]
    if kept == len(Phi):
        return Shapes(Phi, omega)
    shift, next_eigenvalue = 0.0, np.append(found.eigenvalues, found.next_eigenvalue)[kept]
    if factor.shift:
        if not omega.any():
            raise InputError("All these modes are rigid, as the structure is free. Raise count.")
        shift = omega[omega > 0][0] ** 2
        factor = factor_pair(K + shift * M, M)
    if dampers is not None and kept < rank:
        deflections = _damper_deflections(factor, M, dampers, Phi)[:, : rank - kept]
        if deflections.size:
            extra = _rayleigh_ritz(K, M, deflections)
            slow = extra.omega * duration <= MOST_RADIANS
            Phi, omega = np.hstack([Phi, extra.Phi[:, slow]]), np.append(omega, extra.omega[slow])
    return Shapes(Phi, omega, factor._solve, shift, next_eigenvalue**0.5)


def modes_within(K: Sparse, M: Sparse, basis: Basis, loads: Array) -> Shapes:
    """Return the modes of the structure when it may move only within `basis`."""
    X = checked_basis(basis, K, M, loads)
    assert X is not None
    if isinstance(basis, Modes):  # then there is nothing to do, unless they are another model's
        unit, values = np.eye(X.shape[1]), basis.eigenvalues
        errors = X.T @ (M @ X) - unit, (X.T @ (K @ X) - unit * values) / (abs(values).max() or 1)
        if abs(np.array(errors)).max() < 1e-9:
            return Shapes(X, basis.omega)
    return _rayleigh_ritz(K, M, X)


def _rayleigh_ritz(K: Sparse, M: Sparse, X: Array) -> Shapes:
    shapes, stiffness, mass = uncoupled(K, M, X, min(X.shape[1], mass_rank(M)))
    if not mass.all():
        raise InputError("Some motion within basis has no mass. Use modes or Ritz vectors.")
    if (stiffness < -1e-6).any():
        raise InputError(UNSTABLE)
    return Shapes(shapes / np.sqrt(mass), np.sqrt(np.where(stiffness > 1e-10, stiffness, 0) / mass))


def _damper_deflections(factor: Factorization, M: Sparse, C: Sparse, Phi: Array) -> Array:
    """Return the static deflections under the dampers' forces that Φ lacks, largest first."""
    X = factor._solve(C @ Phi)
    X /= np.sqrt(np.einsum("ij,ij->j", X, C @ Phi).clip(1e-300))
    for _ in range(2):  # Gram–Schmidt, repeated against round-off
        X -= Phi @ (Phi.T @ (M @ X))
    energies, combinations = np.linalg.eigh(X.T @ (factor._matrix @ X))
    return X @ combinations[:, energies > 1e-10][:, ::-1]
