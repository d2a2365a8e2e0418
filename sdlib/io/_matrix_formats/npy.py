"""NumPy's .npy and .npz files, and SciPy's sparse .npz. Nothing is ever unpickled."""

import math
import re
from io import BytesIO
from typing import IO, Any

import numpy as np
from scipy import sparse

from ..._core.errors import InputError
from .._source import Source, by_library, check_bytes, check_shape, zip_archive
from .stored import Stored

_PICKLED = (
    "it holds pickled objects, which sdlib never loads since they can run code. "
    "Save plain arrays with numpy.savez, or a sparse matrix with scipy.sparse.save_npz."
)


def recognises(data: bytes) -> bool:
    """Say whether this is an array, a zip archive that opens with one, or a pickle."""
    name = data[30 : 30 + int.from_bytes(data[26:28], "little")]
    archive = data.startswith(b"PK\3\4") and name.endswith(b".npy")
    return archive or bool(re.match(rb"\x93NUMPY|\x80[\x02-\x05]", data))


def read(source: Source) -> dict[str, Stored]:
    """Return the arrays of the file."""
    if source.data.startswith(b"\x80"):
        raise InputError(_PICKLED)
    with by_library("NumPy file"):
        if not source.data.startswith(b"PK"):
            arrays = {"": _array(BytesIO(source.data), len(source.data))}
        else:
            archive = zip_archive(source.data)
            arrays = {
                part.filename.removesuffix(".npy"): _array(archive.open(part), part.file_size)
                for part in archive.infolist()
            }
        if {"format", "shape", "data"} <= arrays.keys():
            check_shape(*arrays["shape"].tolist())
            return {"": Stored(sparse.load_npz(BytesIO(source.data)))}
    if pickled := [name for name, array in arrays.items() if array is None]:
        if not any(np.ndim(array) == 2 for array in arrays.values()):
            raise InputError(_PICKLED)
        source.notes.append(f"left out {', '.join(pickled)}: sdlib never loads pickled objects")
    return {name: Stored(array) for name, array in arrays.items()}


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
