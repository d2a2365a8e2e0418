"""From one or two files to a stiffness and a mass matrix on the same DOFs."""

import os
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from .._core.errors import InputError
from .._core.validation import Array, Sparse, indices, matrix_pair
from ..dynamics import ModelCheck, along, check_model
from . import _labels, _repairs
from ._labels import Label
from ._matrices import checked_options, chosen, contents
from ._source import File, as_path, opened


@dataclass(frozen=True, eq=False, repr=False)
class MatrixPair:
    """Sparse symmetric K and M, with `notes` on what was found or repaired.

    dofs: the (node, direction) of each row, if the files tell.
    rows: where each row stood, counted from 0, before any DOFs were dropped.
    """

    K: Sparse
    M: Sparse
    notes: tuple[str, ...]
    dofs: tuple[Label, ...] | None = None
    rows: Array | None = None

    def __repr__(self) -> str:
        return "\n- ".join([f"K and M with {self.K.shape[0]} DOFs", *self.notes])

    def check(self, count: int = 10) -> ModelCheck:
        """Return `sdlib.check_model` of these matrices."""
        return check_model(self.K, self.M, count=count, dofs=self.dofs)

    def dof(self, node: int | str, direction: str = "") -> int:
        """Return the row that belongs to a node and a direction, such as "ux"."""
        if np.ndim(node):
            raise InputError("dof takes one node and one direction. Call it once for each.")
        wanted = np.asarray(node).item(), _labels.direction(direction)
        if wanted not in self._row_of:
            raise InputError(f"There is no DOF {wanted}; it may be supported. See .dofs.")
        return self._row_of[wanted]

    def along(self, direction: str) -> Array:
        """Return r, a unit motion along "ux", "uy" or "uz". A ground motion's load is −M r."""
        r = along(self._known_dofs(), _labels.direction(direction))
        if not r.any():
            raise InputError(f"No DOF moves along {direction}. See .dofs.")
        return r

    def without(self, rows: Any) -> "MatrixPair":
        """Return the pair with the DOFs in `rows` held, and so removed."""
        held = np.isin(np.arange(self.K.shape[0]), indices("rows", rows, self.K.shape[0]))
        return self._dropped(held, "that you hold")

    def _dropped(self, mask: Array, why: str) -> "MatrixPair":
        if not mask.any():
            return self
        if mask.all():
            raise InputError(f"No DOF is left after dropping those {why}.")
        kept, count = np.flatnonzero(~mask), np.count_nonzero(mask)
        return MatrixPair(
            self.K[kept][:, kept],
            self.M[kept][:, kept],
            (*self.notes, f"dropped {count} DOF{'s' * int(count > 1)} {why}"),
            self.dofs and tuple(self.dofs[k] for k in kept),
            kept if self.rows is None else self.rows[kept],
        )

    @cached_property
    def _row_of(self) -> dict[Label, int]:
        return {label: row for row, label in enumerate(self._known_dofs())}

    def _known_dofs(self) -> tuple[Label, ...]:
        if self.dofs is None:
            raise InputError("These files don't label their DOFs. Pass labels= to read_pair.")
        return self.dofs


def read_pair(
    stiffness_file: File,
    mass_file: File | None = None,
    *,
    stiffness: str | None = None,
    mass: str | None = None,
    labels: Any = None,
    complete: bool = False,
    layout: str | None = None,
    decimal: str | None = None,
) -> MatrixPair:
    """Read K and M from two files, or from one that holds both. The content tells the format.

    The keywords are needed only where an error asks for them, or to supply labels.
    stiffness, mass: the matrices' names, in a file of several.
    labels: a file of labels, or a (node, direction) for each row. By default they come from the
    matrices' files, or from a .dof or .mapping file of the same name.
    complete: vouches for a file that looks truncated.
    layout: "dense" or "entries". decimal: "." or ",".

    >>> from sdlib.course import data_file
    >>> read_pair(data_file("portal_K.mtx"), data_file("portal_M.mtx")).K.shape
    (33, 33)
    """
    options = checked_options(complete, layout, decimal)
    same = mass_file is None or as_path(mass_file) == as_path(stiffness_file)
    with opened(stiffness_file) as source:
        found = contents(source, options)
        if mass_file is None and len(found) == 1:
            raise InputError("it holds one matrix. Pass the mass as mass_file.")
        alone = not same or len(found) == 1
        first = chosen(source, found, stiffness, "stiffness", alone)
        if same:
            second = chosen(source, found, mass, "mass", alone)
    notes = source.report()
    if mass_file is not None and not same:
        with opened(mass_file) as other:
            second = chosen(other, contents(other, options), mass, "mass")
        notes += other.report()

    if labels is None and first.labels is None:
        labels = _labels.beside(source.unpacked_path)
    if isinstance(labels, str | os.PathLike):
        notes.append(f"took the labels from {as_path(labels).name}")
        labels = _labels.read_labels(labels)
    given = None if labels is None else _labels.labelled(labels)
    K, M, dofs = _repairs.aligned(first, second, given, complete, notes)
    K, M = matrix_pair(_repairs.symmetric("K", K, notes), _repairs.symmetric("M", M, notes))
    if not (K != M).nnz:
        notes.append("K and M are equal; is one file given twice?")
    elif K.nnz == (K.diagonal() != 0).sum() < M.nnz:
        notes.append("K is diagonal but M is not; are the two files swapped?")

    pair = MatrixPair(K, M, tuple(notes), dofs, np.arange(K.shape[0]))
    pair = pair._dropped(_repairs.penalised(K), "fixed by a penalty of 1e30 or more")
    empty = np.diff(pair.K.indptr) + np.diff(pair.M.indptr) == 0
    pair = pair._dropped(empty, "with neither stiffness nor mass")
    if massless := np.count_nonzero(pair.M.diagonal() == 0):
        note = f"{massless} DOF{'s have' if massless > 1 else ' has'} no mass"
        return replace(pair, notes=(*pair.notes, note))
    return pair
