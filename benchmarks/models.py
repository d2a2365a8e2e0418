"""Structures of any size, for the benchmarks."""

from itertools import permutations
from typing import Any

import numpy as np
from scipy import sparse

import sdlib as sd
from sdlib.fem import Model

STEEL = {"E": 210e9, "poisson": 0.3, "density": 7850.0}


def membrane(*nodes: int) -> tuple[Any, Any]:
    """Return K and M of a taut rectangle of bilinear elements, with one DOF to a node."""
    (kx, ky), (mx, my) = (
        [sparse.diags(terms, [-1, 0, 1], (n, n)) for n in nodes]
        for terms in ([-1.0, 2, -1], [1.0, 4, 1])
    )
    return sparse.kron(kx, my) + sparse.kron(mx, ky), sparse.kron(mx, my)


def block_mesh(*cells: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the nodes of a block of centimetre cubes, and six tetrahedra for each cube."""
    node = np.arange(np.prod(np.add(cells, 1))).reshape(np.add(cells, 1))
    steps = node[1, 0, 0], node[0, 1, 0], 1
    paths = [np.cumsum([0, *order]) for order in permutations(steps)]
    tetrahedra = node[:-1, :-1, :-1].reshape(-1, 1, 1) + paths
    return np.indices(node.shape).reshape(3, -1).T / 100, tetrahedra.reshape(-1, 4)


def block(*cells: int) -> Model:
    """Return a steel block of tetrahedra, clamped on one face."""
    nodes, tetrahedra = block_mesh(*cells)
    return Model(nodes, sd.fem.Solid(tetrahedra, **STEEL)).with_support(nodes[:, 0] == 0)


def building(bays: int, storeys: int) -> Model:
    """Return a concrete space frame. Its first elements are the columns, from the ground up."""
    node = np.arange((storeys + 1) * (bays + 1) ** 2).reshape(storeys + 1, bays + 1, bays + 1)
    z, y, x = np.indices(node.shape).reshape(3, -1)
    up = node[1:]
    ends = (node[:-1], up), (up[:, :-1], up[:, 1:]), (up[..., :-1], up[..., 1:])
    pairs = np.vstack([np.stack(pair, axis=-1).reshape(-1, 2) for pair in ends])
    members = sd.fem.SpaceFrame(pairs, E=2e10, poisson=0.2, density=2400, width=0.6, depth=0.8)
    return Model(np.column_stack([8 * x, 7 * y, 4 * z]), members).with_support(node[0])
