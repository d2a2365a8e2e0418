"""Time histories in the Universal File Format: data sets 58 and 58b, through pyuff."""

import re

import numpy as np

from ..._core.errors import InputError
from .._source import Source, by_library, decoded, on_disk, optional, plain_text
from .channel import Channel, Request, counted, pick, sampled
from .units import seconds

_GENERAL, _TIME_RESPONSE = 0, 1  # types of function
_UNKNOWN, _TIME = 0, 17  # types of abscissa


def recognises(data: bytes) -> bool:
    """Say whether a data set opens the file. A column of integers has no letters after it."""
    start = decoded(data[:2000])
    return bool(re.match(r"\s*-1\s*[\r\n] {2,4}\d{2,4}(b|\s)(?s:.*)[A-Za-z]", start))


def read(source: Source, request: Request) -> Channel:
    """Return one of the file's time histories."""
    pyuff, data = optional("pyuff"), source.data
    if not re.search(rb"(?m)^ {4}58b", data):
        lines = [line.rstrip() for line in plain_text(decoded(data)).split("\n")]
        data = "".join(f"{line}\n" for line in lines).encode()
    if not data.rstrip().endswith(b"    -1"):
        raise InputError("this universal file is truncated: its last data set has no closing -1.")
    with by_library("universal file"), on_disk(data, "record.uff") as path:
        file = pyuff.UFF(path)
        places = np.flatnonzero(file.get_set_types() == 58).tolist()
        headers = [file.read_sets(place, header_only=True) for place in places]
        histories = [
            (place, f"{header['id1']}: node {header['rsp_node']} direction {header['rsp_dir']}")
            for place, header in zip(places, headers, strict=True)
            if header["func_type"] == _TIME_RESPONSE
            or (
                header["func_type"] == _GENERAL
                and header["abscissa_spec_data_type"] in (_UNKNOWN, _TIME)
            )
        ]
        if not histories:
            raise InputError(
                "it is a universal file (UFF) without a time history. Export the time response "
                "as data set 58, in place of spectra, mode shapes or geometry."
            )
        names = {k: name for k, (_, name) in enumerate(histories)}
        found = file.read_sets(histories[pick(request.column, names, source.notes, "channel")][0])
        values, count = found["data"], int(found["num_pts"])
    if np.iscomplexobj(values) or not np.isfinite([found["x"], values]).all():
        raise InputError("its time history must hold real, finite numbers.")
    values, unit = counted(values, count, source.notes), found["ordinate_axis_units_lab"]
    unit = "" if unit.upper() == "NONE" else unit
    scale = seconds(found["abscissa_axis_units_lab"]) or 1.0
    if found["abscissa_spacing"]:
        return sampled(values, scale * found["abscissa_inc"], unit)
    return Channel(values, scale * found["x"][:count], unit)
