"""Check a change, and say what it does to the structure's mass and stability."""

from typing import Any, NamedTuple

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

_GONE = 1e-12  # what rounding may leave of a member that was removed
_NOTHING = 1e-100  # the scale of a DOF that has none


class UnphysicalError(InputError):
    """The change has the right form, but leaves no stable structure with the modes asked for."""


class Changed(NamedTuple):
    """Checked blocks, the number of modes that the changed DOFs add, and their stiffness's root.

    `root` is m × (DOFs that remain), with rootᵀ (condensed A + change) root = I.
    """

    dK: Array
    dM: Array
    rank: int
    root: Array


def placed(pair: Any, dM: Matrix | None, dofs: Array) -> list[Array]:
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


def warn_of_another_model() -> None:
    warn(
        "The change was made from another model than the one that gave K and M. If their supports "
        "or numbering differ, it lands on the wrong DOFs, and if their properties differ, it has "
        "the wrong size. Make the change from this model. If you know that its blocks fit, unpack "
        "them: solve(*change(size))."
    )


def block(name: str, given: Any | None, diagonal: Array) -> Array:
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
    return symmetric_matrix(name, B, np.sqrt(diagonal + abs(B.diagonal())) + _NOTHING).toarray()


def free_mass(M: Sparse, dofs: Array, others: Array) -> Array:
    """Return the least mass that `dofs` move, when the `others` may follow as they like."""
    own, others = M[dofs][:, dofs].toarray(), others[M.diagonal()[others] > 0]
    weights = np.sqrt(M.diagonal()[others])
    coupling = M[others][:, dofs].toarray() / weights[:, None]
    if not coupling.any():
        return own
    unit = scaled(M[others][:, others], weights)
    for lift in 1e-14, 1e-12, 2e-7:  # M may be singular, or stored with few digits
        if factored := cholesky(unit + diagonal_matrix(np.full(len(others), lift))):
            return own - coupling.T @ factored[1](coupling)
    raise np.linalg.LinAlgError("M is too close to indefinite.")


def mass_modes(free: Array, diagonal: Array, dM: Array) -> int:
    """Return the rank of the changed DOFs' mass, which must not be indefinite."""
    weights = np.sqrt(diagonal + abs(dM.diagonal())) + _NOTHING
    values = np.linalg.eigvalsh((free + dM) / weights / weights[:, None])
    if values[0] < -NEGATIVE:
        raise UnphysicalError(
            "The change makes the mass matrix indefinite: dM takes away more mass than is there, "
            "so some motion has negative kinetic energy. Use a smaller change."
        )
    return int((values > MASSLESS).sum())


def remaining(stiffness: Array, mass: Array, dK: Array, dM: Array) -> Array:
    """Return which DOFs still belong to something. The arguments before dK are diagonals."""
    stiff = abs(stiffness + dK.diagonal()) > _GONE * stiffness
    return stiff | (abs(mass + dM.diagonal()) > _GONE * mass)


def stiffness_root(A: Array, sizes: Array, live: Array, dofs: Array) -> Array:
    """Return R with RᵀAR = I, zero where not `live`. `sizes` are those of A's diagonal terms."""
    weights = np.sqrt(sizes)
    unit = A / weights / weights[:, None]
    if abs(unit[~live]).max(initial=0) > 1e-6:
        raise unstable()
    values, vectors = np.linalg.eigh(unit[live][:, live])
    if values.size and values[0] < 20 * EPS:
        if values[0] < -1e-12:
            raise unstable()
        raise UnphysicalError(
            f"After the change, a motion of DOF {dofs[live][abs(vectors[:, 0]).argmax()]} has "
            "neither stiffness nor mass, or too little beside the terms of dK to survive rounding. "
            "Leave some of either, or make rigid links softer."
        )
    root = np.zeros((len(A), len(values)))
    root[live] = vectors / np.sqrt(values) / weights[live, None]
    return root


def unstable() -> UnphysicalError:
    return UnphysicalError(
        "The change makes the structure unstable: dK takes away more stiffness than is there, so "
        "some motion has negative strain energy. Use a smaller change."
    )
