"""What every reader of meshes hands over."""

from collections import Counter
from typing import NamedTuple

from ..._core.validation import Array


class Shape(NamedTuple):
    """The geometry of a kind of element."""

    dimension: int
    corners: int


SHAPES = {
    "vertex": Shape(0, 1),
    "line": Shape(1, 2),
    "triangle": Shape(2, 3),
    "quad": Shape(2, 4),
    "tetra": Shape(3, 4),
    "pyramid": Shape(3, 5),
    "wedge": Shape(3, 6),
    "hexahedron": Shape(3, 8),
}


class Block(NamedTuple):
    """Elements of one type. Each row of `nodes` holds the file's node numbers, corners first."""

    shape: str  # a key of SHAPES
    name: str  # what the format calls this type
    nodes: Array


class StoredMesh(NamedTuple):
    """A mesh in the file's own numbering."""

    numbers: Array  # of the nodes
    points: Array
    blocks: list[Block]
    sets: dict[str, Array]  # of node numbers
    total: int  # of all elements in the file, as its header states it or as its cards are counted
    left_out: Counter[str]  # the elements that are in no block, by type
