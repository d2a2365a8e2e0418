"""Bring two matrices, as programs export them, into the form that the methods need."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from .._core.errors import InputError
from .._core.validation import Array, Sparse, asymmetry, diagonal_matrix
from ._labels import DIRECTIONS, Label
from ._matrix_formats.stored import VOUCH, Stored, mirrored

_ROUNDING = 2e-5  # one unit in the last of six digits
_PENALTY = 1e30  # a convention of files and no tolerance: Abaqus writes 1e36 in any units


def aligned(
    K: Stored, M: Stored, given: Sequence[Label] | None, complete: bool, notes: list[str]
) -> tuple[Sparse, Sparse, tuple[Label, ...] | None]:
    """Return K and M on the same DOFs, and the labels of those."""
    if min(M.matrix.shape) == 1 < max(M.matrix.shape):
        notes.append("the mass is a vector; put it on the diagonal")
        M = M._replace(matrix=diagonal_matrix(M.matrix.toarray().ravel()))
    for name, (rows, columns) in ("K", K.matrix.shape), ("M", M.matrix.shape):
        if rows != columns:
            raise InputError(f"{name} must be square, but it is {rows} × {columns}.")

    sizes = K.matrix.shape[0], M.matrix.shape[0]
    if given and M.labels and not K.labels and set(M.labels) == set(given):
        K = K._replace(labels=given if len(given) == len(M.labels) == sizes[0] else None)
    if K.labels and M.labels and not set(K.labels).isdisjoint(M.labels):
        labels: Sequence[Label] | None = _united(K.labels, M.labels)
        number = {label: k for k, label in enumerate(labels or ())}
        places = [np.array([number[label] for label in own]) for own in (K.labels, M.labels)]
        if list(K.labels) != list(M.labels):
            notes.append(
                f"aligned the {sizes[0]} DOFs of K and the {sizes[1]} of M by their labels"
            )
        n = len(number)
    else:
        if K.labels and M.labels and M.labels[0][1]:
            raise InputError("K and M have no DOF in common. They belong to different models.")
        if K.labels and M.labels:
            notes.append("the labels of K and M differ; matched their rows by position")
        elif K.labels or M.labels:
            labelled = "K" if K.labels else "M"
            notes.append(f"only {labelled} has labels; matched the rows of K and M by position")
        labels, places, n = K.labels or M.labels, [np.arange(size) for size in sizes], max(sizes)
        # Only a bare list of entries can leave out the last DOFs, and only from another such.
        if any(A.matrix.shape[0] < n and not (A.open_ended and not labels) for A in (K, M)):
            raise InputError(
                "K has {} DOFs but M has {}. They must come from the same model, with the same "
                "supports, and neither file may be truncated.".format(*sizes)
            )
    if given is not None and not len(given) == len(set(given)) == n:
        raise InputError(
            f"The matrices have {n} DOFs, but there are {len(set(given))} different labels among "
            f"{len(given)}. A file is truncated, or the labels are another model's; see labels=."
        )
    for name, A, own, slack in ("stiffness", K, places[0], 0), ("mass", M, places[1], 6):
        if A.open_ended:
            _check_end(name, own[A.matrix.diagonal() != 0], own.max(), n, slack, complete, notes)
    labels = given or labels
    return (
        _spread(K.matrix, places[0], n),
        _spread(M.matrix, places[1], n),
        tuple(labels) if labels else None,
    )


def _united(first: Sequence[Label], second: Sequence[Label]) -> list[Label]:
    if set(second) <= set(first):
        return list(first)
    if not all(way for _, way in (*first, *second)):
        raise InputError("M has row labels that K lacks. Give both files the same labels.")
    return sorted({*first, *second}, key=lambda dof: (dof[0], DIRECTIONS.get(dof[1], 7), dof[1]))


def _check_end(
    name: str, filled: Array, last: int, n: int, slack: int, complete: bool, notes: list[str]
) -> None:
    """A file may omit DOFs. But to omit more at its end than anywhere else looks like a cut."""
    short, longest = n - 1 - last, np.diff(filled, prepend=-1).max(initial=1) - 1
    if short > max(longest, slack) and not complete:
        raise InputError(
            f"The {name} matrix looks truncated: it has nothing for the last {short} of {n} DOFs. "
            + VOUCH
        )
    if short > longest:
        notes.append(f"the {name} file stops {short} short of the {n} DOFs; is it complete?")
    elif short:
        notes.append(f"the {name} file leaves out DOFs; filled them with zeros")


def _spread(A: Sparse, places: Array, n: int) -> Sparse:
    entries, places = A.tocoo(), places.astype(np.intc)
    return sparse.csr_array((entries.data, (places[entries.row], places[entries.col])), (n, n))


def symmetric(name: str, A: Sparse, notes: list[str]) -> Sparse:
    """Return A with a missing triangle mirrored, or with rounding averaged out."""
    if (whole := mirrored(A)) is not None:
        notes.append(f"{name} holds one triangle; mirrored it")
        return whole
    if 0 < (gap := asymmetry(A)) <= _ROUNDING:
        notes.append(f"{name} is asymmetric by {gap:.0e}; averaged it with its transpose")
        return sparse.csr_array(A / 2 + A.T / 2)
    return A


def penalised(K: Sparse) -> Array:
    """Say which DOFs a huge spring ties to the ground. One between two DOFs is only a link."""
    diagonal = K.diagonal()
    huge = diagonal >= _PENALTY
    if huge.all() or not huge.any():
        return np.zeros_like(huge)
    coupling = abs(K - diagonal_matrix(diagonal)) @ np.ones(len(diagonal))
    return huge & (1e-10 * diagonal > np.maximum(coupling, diagonal[~huge].max()))
