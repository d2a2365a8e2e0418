"""Formats of meshes. Each is recognised by its signature, or else by the file's ending."""

import re

from ..._core.errors import InputError
from .._source import Source
from .._unread import refuse_binary_format, refuse_text_format
from . import abaqus, gmsh, nastran, through_meshio
from .stored import SHAPES, Block, StoredMesh

__all__ = ["SHAPES", "Block", "StoredMesh", "read"]


def read(source: Source) -> StoredMesh:
    """Return the nodes, elements and sets as the file numbers them."""
    ending = source.unpacked_path.suffix.lower()
    head = source.data[:100_000].replace(b"\0", b"")  # so that UTF-16 shows its signature too
    if re.match(rb"\W{0,8}vtk\W+DataFile", head, re.I) or b"<VTKFile" in head[:400]:
        return through_meshio.read(source, "vtu" if b"<VTKFile" in head[:400] else "vtk")
    if gmsh.SIGNATURE.search(head):
        return gmsh.read(source)
    if ending in through_meshio.ENDINGS and not abaqus.SIGNATURE.search(head.decode("latin-1")):
        return through_meshio.read(source, None)
    refuse_binary_format(source, "mesh")
    refuse_text_format(text := source.text(), "mesh")
    if abaqus.SIGNATURE.search(text):
        return abaqus.read(text, source.notes)
    if nastran.SIGNATURE.search(text):
        return nastran.read(text, source.notes)
    raise InputError(
        "it is no Gmsh, Abaqus, Nastran or VTK mesh with nodes of its own, and doesn't end in "
        f"{' '.join(through_meshio.ENDINGS)}. For other formats, try: meshio convert FILE new.vtu"
    )
