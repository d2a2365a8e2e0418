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

    @property
    def joints(self) -> Array:
        """For each node, the lowest node that shares all six DOFs with it."""
        _, lowest, joint = np.unique(self.leaders, axis=0, return_index=True, return_inverse=True)
        return lowest[joint.ravel()]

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
    # How far the second node of each pair moves past the first in a rigid rotation about each axis.
    offsets = nodes[pairs[:, 0]] - nodes[pairs[:, 1]]
    lever_motion = np.cross(np.eye(3), offsets[:, None])[..., [k for k in columns if k < 3]]
    resists = (abs(lever_motion) > 1e-9 * np.ptp(nodes, axis=0).max()).any(axis=(1, 2))
    if len(columns) > 1 and resists.any():
        first, second = pairs[resists.argmax()]
        warn(
            f"Nodes {first} and {second} lie apart, so this tie is not a rigid link or diaphragm: "
            "it keeps the pair from turning as a whole. For a rigid link, join the nodes by a "
            "stiff member. If equal values are what you mean, tie each DOF in a call of its own."
        )


def connected_parts(count: int, pairs: Array) -> Array:
    """Return a label for each of `count` nodes, the same for nodes that `pairs` connect."""
    links = sparse.coo_array((np.ones(len(pairs)), tuple(pairs.T.astype(np.intc))), (count, count))
    return connected_components(links, directed=False)[1]
