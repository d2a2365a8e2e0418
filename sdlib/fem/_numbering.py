"""DOF numbering: which row of K and M belongs to each DOF of each node."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self, TypeAlias

import numpy as np

from .._core.errors import InputError
from .._core.validation import Array, one_of
from ._elements.base import LABELS, Elements
from ._ties import Ties

Labels: TypeAlias = str | Sequence[str]


@dataclass(frozen=True, eq=False)
class DofNumbering:
    """A DOF has a row if some element uses it and no support holds it. Tied DOFs share one row.

    `supported`, like the other tables here, has a row for each node and a column for each label.
    """

    groups: tuple[Elements, ...]
    supported: Array
    ties: Ties

    @cached_property
    def rows(self) -> Array:
        """Each DOF's row of K and M, or −1 if it has none. The rows count node by node."""
        return self.ties.rows(self.used_by(self.groups) & ~self.supported)

    @cached_property
    def size(self) -> int:
        """The number of rows."""
        return int(self.rows.max()) + 1

    @property
    def places(self) -> Array:
        """The node and the label's column for each row. Of tied nodes, it is the lowest."""
        return np.argwhere((self.rows >= 0) & self.ties.leads)

    def element_rows(self, group: Elements) -> Array:
        """Return each element's rows of K and M, with −1 for a supported DOF."""
        rows = self.rows[:, label_columns(group.node_dofs)][group.connectivity]
        return rows.reshape(len(group), -1)

    def with_support(self, nodes: Array, columns: list[int]) -> Self:
        supported = self.supported.copy()
        supported[nodes[:, None], columns] = True
        return replace(self, supported=self.ties.shared(supported))

    def with_ties(self, pairs: Array, columns: list[int]) -> Self:
        ties = self.ties.joined(pairs, columns)
        return replace(self, supported=ties.shared(self.supported), ties=ties)

    def used_by(self, groups: Sequence[Elements]) -> Array:
        """Return a mask of the DOFs that the elements of these groups have."""
        used = np.zeros_like(self.supported)
        for group in groups:
            used[group.connectivity.reshape(-1, 1), label_columns(group.node_dofs)] = True
        return used

    def translations(self, nodes: Array) -> list[str]:
        """Return the directions in which elements or ties move these nodes."""
        moves = (self.used_by(self.groups) | self.ties.shared(~self.ties.leads))[nodes, :3]
        if not moves.any() or (moves != moves[0]).any():
            raise InputError("These nodes have no translations, or differing ones. Give dofs.")
        return [LABELS[column] for column in np.flatnonzero(moves[0])]

    def require_dofs(self, nodes: Array, columns: list[int], groups: Sequence[Elements]) -> None:
        """Refuse a DOF that the groups lack at a node. A node outside them may take any DOF."""
        used = self.used_by(groups)[nodes]
        for k, column in np.argwhere(used.any(axis=1, keepdims=True) & ~used[:, columns]):
            there = ", ".join(np.array(LABELS)[used[k]])
            raise InputError(f"Node {nodes[k]} has no {LABELS[columns[column]]}; it has {there}.")


def label_columns(labels: Labels) -> list[int]:
    """Return the places in `LABELS` of a list of labels, or of a string such as "ux uy"."""
    names = (
        labels.replace(",", " ").split() if isinstance(labels, str) else np.ravel(labels).tolist()
    )
    for name in names or [""]:
        one_of("A DOF's label", name, LABELS)
    return [LABELS.index(name) for name in dict.fromkeys(names)]
