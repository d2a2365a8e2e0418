"""Formats that sdlib recognises but does not read, and what to export in their place."""

import re

from .._core.errors import InputError
from ._source import Source

_FROM_ANSYS = (
    "Export K and M with HBMAT in ASCII, or with *EXPORT as MMF, and a mesh as Nastran or VTK"
)
_FROM_ABAQUS = (
    "Export the assembled matrices with *MATRIX GENERATE, STIFFNESS, MASS and "
    "*MATRIX OUTPUT, STIFFNESS, MASS, FORMAT=MATRIX INPUT"
)
_FROM_NASTRAN = "Export K and M as OP4, or as DMIG cards with PARAM,EXTOUT,DMIGPCH"
_FROM_SAP = "Export the assembled K and M as text, and read the .TXK and .TXM files as a pair"
_MESH = "Read it with read_mesh"

# Each row has a signature, what the file is, and what to do.
# Binary files of ANSYS open with a record of 100 words, whose first tells the kind of file.
_BINARY = [
    (rb"d\0\0\0.{4}\x04\0\0\0", "a binary .full file of ANSYS", _FROM_ANSYS),
    (rb"d\0\0\0.{4}[\x02-\x2d]\0\0\0", "a binary file of ANSYS", _FROM_ANSYS),
    (
        rb"(\0\0\0)?\x04\0\0\0[\2\3]\0\0\0\x04\0\0\0[\x08\x0c]",
        "an OP2 file of Nastran",
        f"{_FROM_NASTRAN}. The mesh is in the bulk data file",
    ),
]
# These rows begin with the reader that they concern, if it is only one.
_TEXT = [
    (
        "matrix",
        r"\*(user element\b|matrix *, *type *=)",
        "a substructure or an element matrix of Abaqus or CalculiX",
        _FROM_ABAQUS,
    ),
    (
        "matrix",
        r"\*node *(,|$)",
        "an input file of Abaqus, with a mesh",
        f"{_MESH}. {_FROM_ABAQUS}",
    ),
    (
        "matrix",
        r"begin bulk *$",
        "bulk data of Nastran without DMIG cards",
        f"{_MESH}. {_FROM_NASTRAN}",
    ),
    ("matrix", r"\$meshformat *$", "a mesh of Gmsh", _MESH),
    (
        "matrix",
        r"joint.{0,9}\Wu1\W+u2\W+u3\W+r1\W+r2\W+r3\W*$",
        "SAP2000's table of equation numbers (.TXE)",
        "Give it as the labels of the .TXK and .TXM files",
    ),
    (
        "matrix",
        r"# name: (?s:.*?)^# name: ",
        "Octave's text of several variables",
        "Save them with save -v7",
    ),
    (
        "matrix",
        r"(1\.0e[-+]\d+ \*|\(\d+, ?\d+\)\s+\S+) *$",
        "a matrix as a screen shows it, rounded",
        "Save the matrix itself",
    ),
    ("", r'table: +"program control"', "a model of SAP2000 or ETABS", _FROM_SAP),
    ("", r"nblock *, *\d", "an archive (.cdb) of ANSYS", _FROM_ANSYS),
    ("mesh", r"\*keyword\b", "a keyword file of LS-DYNA", "Export the mesh for Nastran or Abaqus"),
]
_ENDINGS = {
    ".full": ("a binary .full file of ANSYS", _FROM_ANSYS),
    ".sim": ("a binary substructure or matrix file of Abaqus", _FROM_ABAQUS),
    ".odb": ("an output database of Abaqus", f"{_FROM_ABAQUS}. The mesh is in the .inp file"),
    ".sdb": ("a model of SAP2000", _FROM_SAP),
}


def refuse_binary_format(source: Source) -> None:
    """Name the file's format, if it is a binary one of another program."""
    named = [(what, cure) for start, what, cure in _BINARY if re.match(start, source.data, re.S)]
    ending = source.unpacked_path.suffix.lower()
    if ending in _ENDINGS and b"\0\0\0\0" in source.data:
        named.append(_ENDINGS[ending])
    for what, cure in named:
        raise InputError(f"it is {what}, which sdlib doesn't read. {cure}.")


def refuse_text_format(text: str, wanted: str) -> None:
    """Name the text's format, if it is a known one that gives no `wanted`, "matrix" or "mesh"."""
    for reader, line, what, cure in _TEXT:
        if reader in ("", wanted) and re.search(rf"(?im)^[ \t]*{line}", text[:100_000]):
            raise InputError(f"it is {what}, from which sdlib reads no {wanted}. {cure}.")
