"""VTK, Medit, MED, Netgen, XDMF, STL and OBJ, through meshio."""

import re
from collections import Counter
from contextlib import redirect_stderr, redirect_stdout
from io import StringIO

import numpy as np

from ..._core.errors import InputError
from .._numbers import filled_lines
from .._source import Source, by_library, on_disk, optional
from .stored import SHAPES, Block, StoredMesh

# Some other readers of meshio never return from a truncated file.
ENDINGS = ".mesh", ".meshb", ".med", ".vol", ".xdmf", ".stl", ".obj"
_STATED_COUNT = re.compile(rb"(?:\nCELL_TYPES\s+|NumberOfCells\s*=\s*[\"']\s*)(\d{1,18})")


def read(source: Source, kind: str | None) -> StoredMesh:
    """Return the mesh in meshio's format `kind`, or else in the format that its ending names."""
    meshio, data, name = optional("meshio"), source.data, source.unpacked_path.name
    form = kind or source.unpacked_path.suffix.lower().lstrip(".")
    if _is_text(form, data):
        text = source.text()
        if form == "obj" and re.search(r"(?m)^[ \t]*f[ \t].*-\d", text):
            raise InputError("its faces count their nodes backwards. Export it as STL.")
        text = "\n".join([*filled_lines(text), ""]) if form == "stl" else text
        data = text.encode("ascii", errors="replace")
    said = StringIO()  # meshio prints its complaints, and exits
    try:
        with on_disk(data, name) as copy, redirect_stdout(said), redirect_stderr(said):
            # An XDMF file refers to another beside it.
            path = source.path if source.path.suffix == ".xdmf" else copy
            with by_library("mesh"):
                mesh = meshio.read(path, kind)
    except InputError as error:
        cause = said.getvalue().partition("\n")[0].strip()
        raise (InputError(f"meshio says: {cause}") if cause else error) from None
    if complaint := " ".join(said.getvalue().split()):
        source.notes.append(f"meshio says: {complaint[:200]}")

    blocks, left_out = [], Counter[str]()
    for cells in mesh.cells:
        if (shape := cells.type.rstrip("0123456789")) in SHAPES:
            blocks.append(Block(shape, cells.type, cells.data))
        elif cells.dim < max(other.dim for other in mesh.cells):
            left_out[cells.type] += len(cells.data)
        else:
            raise InputError(
                f"it has {cells.type} cells. Mesh with triangles, quads or tetrahedra."
            )
    stated = _STATED_COUNT.findall(data) if kind else []
    count = sum(map(int, stated)) or sum(len(cells.data) for cells in mesh.cells)
    numbers = np.arange(len(mesh.points))
    return StoredMesh(numbers, mesh.points, blocks, mesh.point_sets, count, left_out)


def _is_text(form: str, data: bytes) -> bool:
    """Say whether the file is text, which meshio reads only in plain ASCII."""
    start, end = (part.replace(b"\0", b"").lower() for part in (data[:2000], data[-2000:]))
    return (
        form in ("mesh", "obj", "vol")
        or (form == "stl" and b"endsolid" in end and b"vertex" in end)
        or (form == "vtk" and bool(re.search(rb"[\r\n]\s*ascii\s+dataset", start)))
        or (form == "vtu" and b"appendeddata" not in end)
    )
