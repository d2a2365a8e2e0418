"""Meshes of triangles, quadrilaterals and tetrahedra, with their named sets."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._core.errors import InputError
from .._core.validation import Array, indices, one_of, real_array
from ._meshio import through_meshio
from ._source import File, by_library, opened

_CORNERS = {"triangle": 3, "quad": 4, "tetra": 4}


@dataclass(frozen=True, eq=False, repr=False)
class Mesh:
    """`nodes` × (x, y, z), elements as rows of node numbers from 0, and named `sets` of nodes."""

    nodes: Array
    triangles: Array
    quads: Array
    tetrahedra: Array
    sets: Mapping[str, Array]
    notes: tuple[str, ...]

    @property
    def facets(self) -> Array:
        """The triangles, and each quad cut in two: the connectivity for a plate or a shell."""
        return np.vstack([self.triangles, self.quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)])

    def nodes_in(self, name: str | int) -> Array:
        """Return the nodes of a named set. Gmsh's groups without a name go by their number."""
        if not self.sets:
            raise InputError("This mesh has no sets. Choose nodes by their coordinates.")
        one_of("The set", str(name), self.sets)
        return self.sets[str(name)].copy()

    def __repr__(self) -> str:
        kinds = {kind: len(getattr(self, kind)) for kind in ("triangles", "quads", "tetrahedra")}
        counts = ", ".join(f"{count} {kind}" for kind, count in kinds.items() if count)
        sets = [f"sets: {', '.join(self.sets)}"] if self.sets else []
        return "\n- ".join([f"A mesh of {len(self.nodes)} nodes and {counts}", *sets, *self.notes])


def read_mesh(file: File) -> Mesh:
    """Read the solid elements of a mesh or, if it has none, its surface elements.

    Gmsh, Abaqus and VTK files are told by their content; Nastran, Medit, MED, Netgen, XDMF, STL
    and OBJ by their ending. Materials, supports and constraints are not read.
    """
    with opened(file) as source:
        raw = through_meshio(source)
        points = real_array("its list of nodes", raw.points)
        cells = _cells(raw.cells, len(points), source.notes)
        used = np.unique(np.concatenate([block.ravel() for block in cells]))
        if len(used) < len(points):
            source.notes.append(f"dropped {len(points) - len(used)} nodes that no element uses")
        number = np.full(len(points), -1)
        number[used] = np.arange(len(used))
        with by_library("mesh"):
            sets = {name: np.unique(number[nodes]) for name, nodes in _sets(raw).items()}
            nodes = np.pad(points[used], [(0, 0), (0, 3 - points.shape[1])])
        sets = {name: nodes[nodes >= 0] for name, nodes in sets.items()}
        if empty := [name for name, nodes in sets.items() if not nodes.size]:
            source.notes.append(f"left out sets without such nodes: {', '.join(empty)}")
    sets = {name: nodes for name, nodes in sets.items() if nodes.size}
    triangles, quads, tetrahedra = (number[block] for block in cells)
    return Mesh(nodes, triangles, quads, tetrahedra, sets, tuple(source.report()))


def _cells(blocks: list[Any], nodes: int, notes: list[str]) -> list[Array]:
    """Return the triangles, quads and tetrahedra among the cells of the highest dimension."""
    blocks = [block for block in blocks if len(block.data)]
    top = max((block.dim for block in blocks), default=0)
    if top < 2:
        raise InputError("it holds no triangles, quads or tetrahedra.")
    found = {kind: [np.empty((0, corners), np.intp)] for kind, corners in _CORNERS.items()}
    left: Counter[str] = Counter()
    for block in blocks:
        kind = block.type.rstrip("0123456789")
        if block.dim < top:
            left[block.type] += len(block.data)
        elif kind not in _CORNERS:
            raise InputError(
                f"it has {block.type} cells. Mesh with triangles, quads or tetrahedra."
            )
        else:
            found[kind].append(indices("An element", block.data, nodes)[:, : _CORNERS[kind]])
            if kind != block.type:
                notes.append(f"kept only the corners of {block.type} cells, which is much stiffer")
    if left:
        counts = ", ".join(f"{kind} {count}" for kind, count in left.items())
        notes.append(f"left out cells of lower dimension ({counts})")
    return [_once(np.vstack(parts), notes) for parts in found.values()]


def _once(cells: Array, notes: list[str]) -> Array:
    """Gmsh 2.2 lists an element once for each group that it is in, which would double its mass."""
    first = np.sort(np.unique(np.sort(cells), axis=0, return_index=True)[1])
    if len(first) < len(cells):
        notes.append(f"dropped {len(cells) - len(first)} elements that repeat others")
    return cells[first]


def _sets(raw: Any) -> dict[str, Array]:
    parts = defaultdict(list, {name: [nodes] for name, nodes in raw.point_sets.items()})
    if "gmsh:physical" in raw.cell_data:
        names = {(dim, tag): name for name, (tag, dim) in raw.field_data.items()}
        for k, (block, tags) in enumerate(
            zip(raw.cells, raw.cell_data["gmsh:physical"], strict=True)
        ):
            for tag in np.unique(tags[tags > 0]):
                parts[names.get((block.dim, tag), str(tag))].append(block.data[tags == tag].ravel())
            for name in raw.field_data.keys() & raw.cell_sets.keys():  # cells in several groups
                parts[name].append(block.data[raw.cell_sets[name][k].astype(np.intp)].ravel())
    return {name: np.concatenate(nodes).astype(np.intp) for name, nodes in sorted(parts.items())}
