"""MATLAB's files: through SciPy, and for version 7.3 and other HDF5 files through h5py."""

import math
import re
import struct
import zlib
from collections import defaultdict
from collections.abc import Iterator
from io import BytesIO
from typing import Any

import numpy as np
from scipy import sparse

from ..._core.errors import InputError
from .._source import by_library, check_bytes, optional
from .stored import Stored

_MATRIX, _COMPRESSED = 14, 15
_NUMERIC = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}  # the other types of data elements


def recognises(data: bytes) -> bool:
    """Say whether this is a MAT-file of any version."""
    if data[124:128] in (b"\0\1IM", b"\1\0MI") or (data.startswith(b"MATLAB") and is_hdf5(data)):
        return True
    # Version 4 has no signature, so the header of its first variable must be plausible.
    headers = (struct.unpack(f"{order}5I", data[:20].ljust(20, b"\xff")) for order in "<>")
    return any(
        kind < 1053 and kind % 1000 < 53 and kind % 10 < 3 and imaginary < 2 and 1 < name < 65
        for kind, _, _, imaginary, name in headers
    )


def is_hdf5(data: bytes) -> bool:
    """Say whether this is an HDF5 file. MATLAB puts 512 bytes of its own before the signature."""
    return b"\x89HDF" in (data[:4], data[512:516])


def read(data: bytes) -> dict[str, Stored]:
    """Return the file's arrays, with those in structs named like model.K."""
    from scipy.io import loadmat

    if is_hdf5(data):
        return _read_hdf5(data)
    with by_library("MAT-file"):
        if 0 not in data[:4]:  # version 4 has no header, and nothing packed or nested
            _check_elements(memoryview(data)[128:], "<" if data[126:128] == b"IM" else ">", [0])
        variables = loadmat(BytesIO(data))
        found = dict(item for name, value in variables.items() for item in _within(name, value))
    found.pop("Problem.Zeros", None)  # in the SuiteSparse collection, only a pattern
    return {name: Stored(value) for name, value in found.items() if not name.startswith("__")}


def _within(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(value, np.ndarray) and value.dtype.names:
        for k, record in enumerate(value.ravel(order="F")):
            for key in value.dtype.names:
                yield from _within(f"{name}{f'({k + 1})' * (value.size > 1)}.{key}", record[key])
    elif isinstance(value, np.ndarray) and value.dtype == object:
        for k, cell in enumerate(value.ravel(order="F")):
            yield from _within(f"{name}{{{k + 1}}}", cell)
    else:
        yield name, value


def _check_elements(data: memoryview, order: str, unpacked: list[int]) -> list[memoryview]:
    """Walk the nested elements first: SciPy trusts their types and sizes, and can crash on them."""
    parts, at = [], 0
    while at < len(data):
        kind, size = struct.unpack_from(order + "II", data, at)
        small = kind >> 16  # up to four bytes are kept within the tag
        kind, size, start = (kind & 0xFFFF, small, at + 4) if small else (kind, size, at + 8)
        check_bytes(size)
        part = data[start : start + size]
        if len(part) < size or small > 4 or kind not in _NUMERIC | {_MATRIX, _COMPRESSED}:
            raise InputError("this MAT-file is damaged or truncated. Save it again.")
        if kind == _COMPRESSED:
            _check_elements(_inflated(part, order, unpacked), order, unpacked)
        elif kind == _MATRIX and size:
            _check_array(_check_elements(part, order, unpacked), size, order)
        parts.append(part)
        at = start + size
        at += -at % 8 * (kind != _COMPRESSED)
    return parts


def _check_array(parts: list[memoryview], size: int, order: str) -> None:
    flags = struct.unpack_from(order + "I", parts[0])[0]
    kind, imaginary = flags & 0xFF, bool(flags & 0x800)
    if kind > 15:  # a function or an object, which SciPy leaves packed
        return
    count = math.prod(np.frombuffer(parts[1], order + "u4").tolist()) if kind != 5 else 0
    check_bytes(8 * count)
    least = {4: 4, 5: 6 + imaginary}.get(kind, 3 if kind < 4 else 4 + imaginary)
    if count > size or len(parts) < least:
        raise InputError("this MAT-file is damaged: an array is smaller than its header says.")


def _inflated(part: memoryview, order: str, unpacked: list[int]) -> memoryview:
    size = 8 + struct.unpack(order + "II", zlib.decompressobj().decompress(part[: 2**16], 8))[1]
    unpacked[0] += size
    check_bytes(unpacked[0])
    stream = zlib.decompressobj()
    data = stream.decompress(part, size + 8)
    if not stream.eof:
        raise InputError("this MAT-file is damaged: a variable doesn't end where it should.")
    return memoryview(data)


def _read_hdf5(data: bytes) -> dict[str, Stored]:
    """Return the arrays of an HDF5 file. Links to other files are not followed."""
    h5py = optional("h5py")
    with by_library("HDF5 file"), h5py.File(BytesIO(data)) as file:
        everything: dict[str, Any] = {}
        file.visititems(everything.__setitem__)
        items = _with_cells(everything)
        sets = {
            name: item
            for name, item in items.items()
            if isinstance(item, h5py.Dataset)
            and not (item.external or item.is_virtual)
            and (item.dtype.kind in "iuf" or item.dtype.names == ("real", "imag"))
        }
        check_bytes(
            sum(math.prod(item.shape or ()) * item.dtype.itemsize for item in sets.values())
        )
        found = {}
        for name, item in items.items():
            if "MATLAB_sparse" in item.attrs:
                rows, starts = int(item.attrs["MATLAB_sparse"]), sets.pop(f"{name}/jc")[()]
                values, places = (_values(sets.pop(f"{name}/{k}", None)) for k in ("data", "ir"))
                found[name] = sparse.csc_array((values, places, starts), (rows, len(starts) - 1))
        for name, item in sets.items():
            kind = item.attrs.get("MATLAB_class")
            if kind not in (b"char", "char") and "MATLAB_empty" not in item.attrs:
                found[name] = _values(item).T if kind else _values(item)  # MATLAB goes by columns
    found.pop("Problem/Zeros", None)
    return {name.replace("/", "."): Stored(A, by_name="{" in name) for name, A in found.items()}


def _with_cells(everything: dict[str, Any]) -> dict[str, Any]:
    """Name what lies in cells like parts{2}. MATLAB keeps it apart, in the group #refs#."""
    hidden: dict[str, dict[str, Any]] = defaultdict(dict)
    for name, item in everything.items():
        if inner := re.fullmatch(r"(#refs#/[^/]+)(.*)", name):
            hidden[f"/{inner[1]}"][inner[2]] = item
    items = [(name, item) for name, item in everything.items() if not name.startswith("#")]
    for name, item in items:  # which grows, so that cells within cells are reached
        if item.attrs.get("MATLAB_class") not in (b"cell", "cell") or "MATLAB_empty" in item.attrs:
            continue
        if item.size <= len(everything) and not (item.external or item.is_virtual):
            for k, reference in enumerate(item[()].ravel(), 1):
                within = hidden.pop(item.file[reference].name, {}) if reference else {}
                items += [(f"{name}{{{k}}}{rest}", part) for rest, part in within.items()]
    return dict(items)


def _values(item: Any) -> Any:
    values = np.empty(0, int) if item is None else np.asarray(item[()])
    return values["real"] + 1j * values["imag"] if values.dtype.names else values
