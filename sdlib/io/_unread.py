"""Formats that sdlib recognises but does not read, and what to export in their place."""

import re
from typing import Literal, TypeAlias

from .._core.errors import InputError
from ._source import Source

Wanted: TypeAlias = Literal["matrix", "mesh", "record"]

_ANSYS = "Export K and M with HBMAT in ASCII, or with *EXPORT as MMF, and a mesh as Nastran or VTK"
_ABAQUS = (
    "Export the assembled matrices with *MATRIX GENERATE, STIFFNESS, MASS and "
    "*MATRIX OUTPUT, STIFFNESS, MASS, FORMAT=MATRIX INPUT"
)
_NASTRAN = "Export K and M as OP4, or as DMIG cards with PARAM,EXTOUT,DMIGPCH"
_SAP = "Export the assembled K and M as text, and read the .TXK and .TXM files as a pair"
_MESH = "Read it with read_mesh"
_CSV = "Export the time and the acceleration as two columns of CSV"
_OBSPY = f"Correct it for the instrument, with ObsPy for example. {_CSV}"
_SHEET = "Save the sheet as CSV, or a record as .xlsx without a password"
_V2 = "Take its V2 file"

# Each row has a signature, what the file is, and what to do.
_BINARY = [
    # Binary files of ANSYS open with a record of 100 words, whose first tells the kind of file.
    (rb"d\0\0\0.{4}\x04\0\0\0", "a binary .full file of ANSYS", _ANSYS),
    (rb"d\0\0\0.{4}[\x02-\x2d]\0\0\0", "a binary file of ANSYS", _ANSYS),
    (
        rb"(\0\0\0)?\x04\0\0\0[\x02\x03]\0\0\0\x04\0\0\0[\x08\x0c]",
        "an OP2 file of Nastran",
        _NASTRAN,
    ),
    (rb"\xd0\xcf\x11\xe0", "an old Excel workbook (.xls) or a protected Office file", _SHEET),
    (rb"PK\x03\x04.*xl/workbook\.bin", "a binary Excel workbook (.xlsb)", _SHEET),
    (rb"PK\x03\x04.*xl/workbook\.xml", "an Excel workbook", "Save the sheet as CSV"),
    (rb"PK\x03\x04.*opendocument\.spreadsheet", "an OpenDocument spreadsheet", _SHEET),
    (rb"\x93NUMPY|PK\x03\x04.*\.npyPK\x05\x06", "a NumPy file", "Load it with numpy.load"),
    (rb"PK\x03\x04", "a zip archive", "Unpack it, and pass one of its files"),
    (rb"\x89HDF", "an HDF5 file", "Load it with h5py"),
    (rb"[\d ]{6}[DRQMV][ \0].{0,99}\0|MS\x03", "a SEED or miniSEED record", _OBSPY),
    (rb".{304}(\0\0\0[\x06\x07]|[\x06\x07]\0\0\0).{132,320}-12345", "a SAC record", _OBSPY),
    (rb"TDSm", "a LabVIEW TDMS file", _CSV),
    (rb"RIFF....WAVE", "a WAV file", _CSV),
]
# These formats have no published signature.
_ENDINGS = {
    ".full": ("a binary .full file of ANSYS", _ANSYS),
    ".sim": ("a binary substructure or matrix file of Abaqus", _ABAQUS),
    ".odb": ("an output database of Abaqus", f"{_ABAQUS}. The mesh is in the .inp file"),
    ".sdb": ("a model of SAP2000", _SAP),
}
# The signature of a text is the start of a line.
_MODELS = [
    (r'table: +"program control"', "a model of SAP2000 or ETABS", _SAP),
    (r"nblock *, *\d", "an archive (.cdb) of ANSYS", _ANSYS),
]
_TEXT = {
    "matrix": [
        (
            r"\*(user element\b|matrix *, *type *=)",
            "a substructure or an element matrix of Abaqus or CalculiX",
            _ABAQUS,
        ),
        (r"\*node *(,|$)", "an input file of Abaqus, with a mesh", f"{_MESH}. {_ABAQUS}"),
        (r"begin bulk *$", "bulk data of Nastran without DMIG cards", f"{_MESH}. {_NASTRAN}"),
        (r"\$meshformat *$", "a mesh of Gmsh", _MESH),
        (
            r"joint.{0,9}\Wu1\W+u2\W+u3\W+r1\W+r2\W+r3\W*$",
            "SAP2000's table of equation numbers (.TXE)",
            "Give it as the labels of the .TXK and .TXM files",
        ),
        (r"# name: (?s:.*?)^# name: ", "Octave's text of several variables", "Use save -v7"),
        (
            r"(1\.0e[-+]\d+ \*|\(\d+, ?\d+\)\s+\S+) *$",
            "a matrix as a screen shows it, rounded",
            "Save the matrix itself",
        ),
        *_MODELS,
    ],
    "mesh": [
        (r"\*keyword\b", "a keyword file of LS-DYNA", "Export the mesh for Nastran or Abaqus"),
        *_MODELS,
    ],
    # The blocks of numbers in these agencies' headers would pass for values.
    "record": [
        (r".*\(format v\d+\.\d+ with +\d+ text lines", "a COSMOS record", _CSV),
        (r".*corrected accelerogram.*(GNS Science|Geological and Nuclear)", "a GeoNet file", _CSV),
        (r"response and Fourier amplitude spectra", "a file of CSMIP's spectra (V3)", _V2),
        (r"uncorrected accelerogram data", "an uncorrected CSMIP record (V1)", _V2),
    ],
}


def refuse_binary_format(source: Source, wanted: Wanted) -> None:
    """Name the file's format, if it is a known binary one. Call this after the readers declined."""
    for signature, what, cure in _BINARY:
        if re.match(signature, source.data, re.S):
            raise _refusal(wanted, what, cure)
    ending = source.unpacked_path.suffix.lower()
    if ending in _ENDINGS and b"\0\0\0\0" in source.data:
        raise _refusal(wanted, *_ENDINGS[ending])


def refuse_text_format(text: str, wanted: Wanted) -> None:
    """Name the text's format, if it is a known one that doesn't give what is `wanted`."""
    for signature, what, cure in _TEXT[wanted]:
        if re.search(rf"(?im)^[ \t]*{signature}", text[:100_000]):
            raise _refusal(wanted, what, cure)


def _refusal(wanted: Wanted, what: str, cure: str) -> InputError:
    return InputError(f"it is {what}, from which sdlib reads no {wanted}. {cure}.")
