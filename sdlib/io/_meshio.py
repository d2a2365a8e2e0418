"""Hand a file to meshio, and keep from it what it would misread."""

import re
from contextlib import redirect_stderr, redirect_stdout
from io import StringIO
from typing import Any

from .._core.errors import InputError
from ._abaqus import flattened
from ._numbers import filled_lines
from ._source import Source, by_library, on_disk, optional

# Some other readers of meshio never return from a truncated file.
_ENDINGS = ".bdf", ".nas", ".fem", ".mesh", ".meshb", ".med", ".vol", ".xdmf", ".stl", ".obj"


def through_meshio(source: Source) -> Any:
    """Return meshio's mesh."""
    meshio = optional("meshio")
    (kind, data), name = _prepared(source), source.unpacked_path.name
    if not kind and not name.lower().endswith(_ENDINGS):
        raise InputError(
            f"it is no Gmsh, Abaqus or VTK mesh, and doesn't end in {' '.join(_ENDINGS)}. "
            "For other formats, try: meshio convert FILE new.vtu"
        )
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
    if any(mesh.point_data.get("nastran:ref", ())):
        raise InputError("meshio ignores the coordinate systems of its nodes. Export them in 0.")
    return mesh


def _prepared(source: Source) -> tuple[str | None, bytes]:
    """Return the format, if the content tells it, and the bytes in the form that meshio needs."""
    data, head = source.data, source.data[:100_000].replace(b"\0", b"").lower()
    if data.startswith(b"# vtk") or b"<VTKFile" in data[:400]:
        return "vtk" if data.startswith(b"#") else "vtu", data
    if b"$meshformat" in head:
        if not re.search(rb"\$meshformat\s+\S+ 1 ", head):  # as text
            data = _numbers_checked(source.text())
            data = data[max(data.find(b"$MeshFormat"), 0) :]
            for count, rows in re.findall(rb"\$(?:Nodes|Elements)\n(\d{1,9})\n([^$]*)", data):
                if int(count) != rows.count(b"\n"):  # meshio would skip any surplus
                    raise InputError("it is damaged or truncated: a section has a wrong count.")
        if not re.search(rb"\$End(Elements|\w*Data|Periodic|Comments)\s*$", data[-99:]):
            raise InputError("it is truncated: a Gmsh file ends with $EndElements.")
        return "gmsh", data
    if re.search(rb"\*node\s*[,\r\n]", head) or ".inp" in source.path.suffixes:
        return "abaqus", _numbers_checked(flattened(source.text(), source.notes))
    ending = source.unpacked_path.suffix.lower()
    if ending in (".bdf", ".nas", ".fem"):
        text = source.text()
        if re.search(r"(?im)^include", text) or not re.search(r"(?m)^ENDDATA", text):
            raise InputError("it has an INCLUDE, or is truncated: it must be whole, up to ENDDATA.")
        text = text if "BEGIN BULK" in text else "BEGIN BULK\n" + text
        return None, text.encode("ascii", errors="replace")
    if ending in (".mesh", ".obj"):
        return None, source.text().encode("ascii", errors="replace")
    return None, data


def _numbers_checked(text: str) -> bytes:
    """meshio makes arrays as long as any count or node number that it meets."""
    lines = [line.strip() for line in filled_lines(text)]
    for line in lines:
        if line[0].isdigit() and re.search(r"(?<![\w.+-])[1-9]\d{8,}(?![\w.])", line):
            raise InputError(f"the line {line[:80]!r} passes the limit of 99,999,999 nodes.")
    return "\n".join([*lines, ""]).encode("ascii", errors="replace")
