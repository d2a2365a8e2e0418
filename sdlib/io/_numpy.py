"""NumPy's .npy and .npz files, and SciPy's sparse .npz. Nothing is ever unpickled."""

import math
import zipfile
from io import BytesIO
from typing import IO, Any

import numpy as np
from scipy import sparse

from .._core.errors import InputError
from ._source import Source, by_library, check_bytes, check_shape
from ._stored import Stored

PICKLED = (
    "it holds pickled objects, which sdlib never loads since they can run code. "
    "Save plain arrays with numpy.savez, or a sparse matrix with scipy.sparse.save_npz."
)


def read(source: Source) -> dict[str, Stored]:
    """Return the arrays of the file."""
    with by_library("NumPy file"):
        if not source.data.startswith(b"PK"):
            arrays = {"": _array(BytesIO(source.data), len(source.data))}
        else:
            arrays = _members(zipfile.ZipFile(BytesIO(source.data)))
        if {"format", "shape", "data"} <= arrays.keys():
            check_shape(*arrays["shape"].tolist())
            return {"": Stored(sparse.load_npz(BytesIO(source.data)))}
    if pickled := [name for name, array in arrays.items() if array is None]:
        if not any(np.ndim(array) == 2 for array in arrays.values()):
            raise InputError(PICKLED)
        source.notes.append(f"left out {', '.join(pickled)}: sdlib never loads pickled objects")
    return {name: Stored(array) for name, array in arrays.items()}


def _members(archive: zipfile.ZipFile) -> dict[str, Any]:
    members = archive.infolist()
    check_bytes(sum(member.file_size for member in members))
    if not all(member.filename.endswith(".npy") for member in members):
        raise InputError("it is a zip archive or a workbook. Unpack it, or save the sheet as CSV.")
    return {m.filename[:-4]: _array(archive.open(m), m.file_size) for m in members}


def _array(stream: IO[bytes], size: int) -> Any:
    """Return the array, or None if it is pickled."""
    npy = np.lib.format
    old = npy.read_magic(stream) == (1, 0)
    shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(stream)
    if dtype.hasobject:
        return None
    check_bytes(promised := math.prod(shape) * dtype.itemsize)
    if promised != size - stream.tell():
        raise InputError("this NumPy file is damaged or truncated: its header gives another size.")
    stream.seek(0)
    return npy.read_array(stream, allow_pickle=False)
