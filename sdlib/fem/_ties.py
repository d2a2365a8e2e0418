"""Exact ties between DOFs. Tied DOFs get one row number, so that assembly eliminates them."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from .._core.errors import InputError, warn
from .._core.validation import Array
from ._elements.base import LABELS

_COLUMNS = np.arange(len(LABELS))


@dataclass(frozen=True, eq=False)
class Ties:
    """For each node and each of its six DOFs, the lowest node that shares that DOF."""

    leaders: Array

    @classmethod
    def none(cls, nodes: int) -> Self:
        return cls(np.repeat(np.arange(nodes)[:, None], len(LABELS), axis=1))

    @property
    def leads(self) -> Array:
        """Nodes × 6, true where a DOF follows no lower node."""
        return self.leaders == np.arange(len(self.leaders))[:, None]

    @property
    def pairs(self) -> Array:
        """A row (node, leader) for each DOF that follows another."""
        follows = ~self.leads
        return np.column_stack([np.nonzero(follows)[0], self.leaders[follows]])

    def joined(self, pairs: Array, columns: list[int]) -> "Ties":
        """Return the ties with these DOFs of each pair of nodes tied too."""
        leaders, nodes = self.leaders.copy(), np.arange(len(self.leaders))
        for column in columns:
            links = np.vstack([pairs, np.column_stack([nodes, leaders[:, column]])])
            parts = connected_parts(len(nodes), links)
            leaders[:, column] = np.unique(parts, return_index=True)[1][parts]
        return Ties(leaders)

    def shared(self, marked: Array) -> Array:
        """Extend a mask of nodes × 6 to every DOF that is tied to a marked one."""
        nodes, columns = np.nonzero(marked)
        on_leaders = np.zeros_like(marked)
        on_leaders[self.leaders[nodes, columns], columns] = True
        return on_leaders[self.leaders, _COLUMNS]

    def rows(self, free: Array) -> Array:
        """Return each DOF's row of K and M, or −1 if it is not `free`."""
        counted = self.shared(free) & self.leads
        numbers = np.where(counted, counted.cumsum().reshape(counted.shape) - 1, -1)
        return numbers[self.leaders, _COLUMNS]


def review_tie(nodes: Array, pairs: Array, columns: list[int]) -> None:
    """Refuse a tie that does nothing, and warn of one that looks meant as a rigid link."""
    if (pairs[:, 0] == pairs[:, 1]).all():
        raise InputError("A node can't be tied to itself. Name another node as to.")
    offsets = nodes[pairs[:, 0]] - nodes[pairs[:, 1]]
    translations = [column for column in columns if column < 3]
    for rotation in (column - 3 for column in columns if column >= 3):
        lever_motion = np.cross(np.eye(3)[rotation], offsets)[:, translations]
        if (apart := (abs(lever_motion) > 1e-9 * np.ptp(nodes, axis=0).max()).any(axis=1)).any():
            first, second = pairs[apart.argmax()]
            warn(
                f"Nodes {first} and {second} lie apart, so equal displacements and rotations are "
                "not a rigid link: they keep the pair from turning as a whole. For a rigid link, "
                "join the nodes by a stiff member. If equal values are what you mean, tie the "
                "rotations in a call of their own."
            )
            return


def connected_parts(count: int, pairs: Array) -> Array:
    """Return a label for each of `count` nodes, the same for nodes that `pairs` connect."""
    links = sparse.coo_array((np.ones(len(pairs)), tuple(pairs.T.astype(np.intc))), (count, count))
    return connected_components(links, directed=False)[1]
