"""Formats that sdlib recognises but doesn't read, with what to export in their place."""

import re

from ..._core.errors import InputError

_CSV = "Export the time and the acceleration as two columns of CSV"
_OBSPY = f"Correct it for the instrument, with ObsPy for example. {_CSV}"
_EXCEL = "Save it as .xlsx without a password, or as CSV"
_BINARY = (
    (rb"\xd0\xcf\x11\xe0", "an old Excel workbook (.xls) or a protected Office file", _EXCEL),
    (rb"PK\x03\x04.*xl/workbook\.bin", "a binary Excel workbook (.xlsb)", _EXCEL),
    (rb"PK\x03\x04.*opendocument\.spreadsheet", "an OpenDocument spreadsheet", _EXCEL),
    (rb"\x93NUMPY|PK\x03\x04.{26}[^\0]{1,99}\.npy", "a NumPy file", "Load it with numpy.load"),
    (rb"PK\x03\x04", "a zip archive", "Unpack it, and pass the file of one record"),
    (rb"[\d ]{6}[DRQMV][ \0].{0,99}\0|MS\x03", "a SEED or miniSEED record", _OBSPY),
    (rb".{304}(\0\0\0[\6\7]|[\6\7]\0\0\0).{132,320}-12345", "a SAC record", _OBSPY),
    (rb"KMI[\0-\x1f]", "a Kinemetrics event file", _OBSPY),
    (rb"TDSm", "a LabVIEW TDMS file", _CSV),
    (rb"\x89HDF", "an HDF5 file", _CSV),
    (rb"RIFF....WAVE", "a WAV file", _CSV),
)
_TEXT = (
    (r"\(Format v\d+\.\d+ with +\d+ text lines", "a COSMOS record", f"{_CSV}, or take its V2 file"),
    (r"corrected accelerogram.*(GNS Science|Geological and Nuclear)", "a GeoNet record", _CSV),
    (r"^\* ?VOL1DS", "a record of Iran's BHRC network", _CSV),
    (r"^\s*Response and Fourier amplitude spectra", "CSMIP's spectra (V3)", "Take its V2 file"),
    (r"^\s*Uncorrected accelerogram data", "an uncorrected CSMIP record (V1)", "Take its V2 file"),
)


def check_binary(data: bytes) -> None:
    """Refuse a binary format by its name."""
    for signature, name, advice in _BINARY:
        if re.match(signature, data, re.S):
            raise _refusal(name, advice)


def check_text(lines: list[str]) -> None:
    """Refuse an agency's text by its name. Its header's blocks of numbers would pass for values."""
    for signature, name, advice in _TEXT:
        if lines and re.search(signature, lines[0][:200], re.I):
            raise _refusal(name, advice)


def _refusal(name: str, advice: str) -> InputError:
    return InputError(f"it is {name}, which sdlib doesn't read as a record. {advice}.")
