"""Check a change, and say what it does to the structure's mass and stability."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from scipy import sparse

from .._core.errors import InputError, warn
from .._core.validation import (
    EPS,
    Array,
    Matrix,
    Sparse,
    diagonal_matrix,
    real_array,
    scaled,
    symmetric_matrix,
)
from .._linalg.cholesky import cholesky
from .._linalg.mass_matrix import MASSLESS, NEGATIVE

_REMOVED = 1e-12  # the fraction that round-off may leave of a member that was removed
_TINY = 1e-100  # the scale of a DOF that has no stiffness, or no mass

ChangeFunction: TypeAlias = Callable[[float], tuple[Matrix | None, Matrix | None]]


class UnphysicalError(InputError):
    """The change has the right form, but leaves no stable structure with the modes asked for."""


class Modification(NamedTuple):
    """The checked m × m blocks of a change.

    `rank` is the number of modes that the changed DOFs add to those of the held structure.
    `inverse_root` is a matrix R with Rᵀ(boundary_A + ΔK + shift·ΔM) R = I. It has a column for each
    changed DOF that still has stiffness or mass.
    """

    dK: Array
    dM: Array
    rank: int
    inverse_root: Array


class ModificationChecker:
    """Turns the user's dK and dM into a `Modification`, or refuses them.

    `boundary_A` is K + shift·M, condensed to the `dofs`.
    """

    def __init__(self, K: Sparse, M: Sparse, dofs: Array, boundary_A: Array, shift: float) -> None:
        self._K, self._M, self._dofs, self._boundary_A, self._shift = K, M, dofs, boundary_A, shift
        self._stiffness, self._mass = K.diagonal()[dofs], M.diagonal()[dofs]
        self._least_mass = _least_mass(M, dofs)
        self._matching_origin: object = None

    def check(self, dK: Matrix | None, dM: Matrix | None) -> Modification:
        """Refuse a change of the wrong form, or one that leaves no stable structure."""
        if hasattr(dK, "dofs"):  # a pair from sdlib.fem, which knows its DOFs and its model
            origin = getattr(dK, "origin", None)
            dK, dM = _placed_on_dofs(dK, dM, self._dofs)
            self._warn_of_another_model(origin)
        k, m = self._stiffness, self._mass
        dK, dM = _checked_block("dK", dK, k), _checked_block("dM", dM, m)
        dk, dm = dK.diagonal(), dM.diagonal()
        rank = _boundary_mass_rank(self._least_mass + dM, m + abs(dm))
        remains = (abs(k + dk) > _REMOVED * k) | (abs(m + dm) > _REMOVED * m)
        scales = k + abs(dk) + self._shift * (m + abs(dm))
        R = _inverse_root(self._boundary_A + dK + self._shift * dM, scales, remains, self._dofs)
        return Modification(dK, dM, min(rank, R.shape[1]), R)

    def at_size(self, change: ChangeFunction, size: float) -> Modification:
        """Return the checked change of one size."""
        if not callable(change):
            raise InputError(
                "change must be a function from a size to (dK, dM). See sdlib.fem.Change."
            )
        with naming_the_size(size):
            blocks = change(float(size))
            if not isinstance(blocks, tuple) or len(blocks) != 2:
                raise InputError("change(size) must return the tuple (dK, dM). Either may be None.")
            return self.check(blocks, None) if hasattr(blocks, "dofs") else self.check(*blocks)

    def _warn_of_another_model(self, origin: Any) -> None:
        if origin is None or origin is self._matching_origin:
            return
        if origin.fits(self._K, self._M):
            self._matching_origin = origin  # so that a sweep compares the matrices only once
            return
        warn(
            "The change was made from another model than the one that gave K and M. If their "
            "supports or numbering differ, it lands on the wrong DOFs, and if their properties "
            "differ, it has the wrong size. Make the change from this model. If you know that its "
            "blocks fit, unpack them: solve(*change(size))."
        )


@contextmanager
def naming_the_size(size: float) -> Iterator[None]:
    """Add to any refusal the size of the change that was refused."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"At size {size:g}: {error}") from None


def _placed_on_dofs(pair: Any, dM: Matrix | None, dofs: Array) -> list[Array]:
    """Return a pair that knows its own DOFs, with its rows in the order of `dofs`."""
    if callable(pair) or dM is not None:
        raise InputError("Give a change its size and nothing else, as in solve(change(0.5)).")
    places = dofs[:, None] == pair.dofs
    if not places.any(axis=0).all():
        raise InputError(
            f"The change touches DOF {pair.dofs[~places.any(axis=0)][0]}, which this "
            "Reanalysis was not set up for. Pass change.dofs as its dofs."
        )
    return [places @ B @ places.T for B in pair]


def _checked_block(name: str, given: Any, diagonal: Array) -> Array:
    """Return a dense symmetric block. `diagonal` is the structure's own, at the same DOFs."""
    m = len(diagonal)
    if given is None or (isinstance(given, int | float) and given == 0):
        return np.zeros((m, m))
    shape = given.shape if sparse.issparse(given) else (given := real_array(name, given)).shape
    if shape != (m, m) and not (m == 1 and shape in ((), (1,))):
        raise InputError(
            f"{name} must be {m} × {m}, with a row and a column for each of dofs, but its shape is "
            f"{shape}. From a matrix of the whole structure, take {name}[np.ix_(dofs, dofs)]."
        )
    B = real_array(name, given.toarray()) if sparse.issparse(given) else given.reshape(m, m)
    if (B == B.T).all():
        return B
    return symmetric_matrix(name, B, np.sqrt(diagonal + abs(B.diagonal())) + _TINY).toarray()


def _least_mass(M: Sparse, dofs: Array) -> Array:
    """Return the Schur complement of M: the least mass that `dofs` move, if the rest are free."""
    own, others = M[dofs][:, dofs].toarray(), np.setdiff1d(np.flatnonzero(M.diagonal() > 0), dofs)
    weights = np.sqrt(M.diagonal()[others])
    coupling = M[others][:, dofs].toarray() / weights[:, None]
    if not coupling.any():
        return own
    unit = scaled(M[others][:, others], weights)
    for lift in 1e-14, 1e-12, 2e-7:  # M may be singular, or stored with few digits
        if factored := cholesky(unit + diagonal_matrix(np.full(len(others), lift))):
            return own - coupling.T @ factored[1](coupling)
    raise np.linalg.LinAlgError("M is too close to indefinite.")


def _boundary_mass_rank(mass: Array, scales: Array) -> int:
    """Return the rank of the changed DOFs' mass, and refuse one that is indefinite."""
    weights = np.sqrt(scales) + _TINY
    values = np.linalg.eigvalsh(mass / weights / weights[:, None])
    if values[0] < -NEGATIVE:
        raise UnphysicalError(
            "The change makes the mass matrix indefinite: dM takes away more mass than is there, "
            "so some motion has negative kinetic energy. Use a smaller change."
        )
    return int((values > MASSLESS).sum())


def _inverse_root(A: Array, scales: Array, remains: Array, dofs: Array) -> Array:
    """Return R with RᵀAR = I on the DOFs that remain. `scales` are the terms of A's diagonal."""
    weights = np.sqrt(scales)
    unit = A / weights / weights[:, None]
    if abs(unit[~remains]).max(initial=0) > 1e-6:
        raise unstable_error()
    values, vectors = np.linalg.eigh(unit[remains][:, remains])
    if values.size and values[0] < 20 * EPS:
        if values[0] < -1e-12:
            raise unstable_error()
        loose = dofs[remains][abs(vectors[:, 0]).argmax()]
        raise UnphysicalError(
            f"After the change, a motion of DOF {loose} has neither stiffness nor mass, or too "
            "little beside the terms of dK to survive rounding. Leave some of either, or make "
            "rigid links softer."
        )
    root = np.zeros((len(A), len(values)))
    root[remains] = vectors / np.sqrt(values) / weights[remains, None]
    return root


def unstable_error() -> UnphysicalError:
    return UnphysicalError(
        "The change makes the structure unstable: dK takes away more stiffness than is there, so "
        "some motion has negative strain energy. Use a smaller change."
    )
