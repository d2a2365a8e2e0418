"""Formats of matrices. Each is recognised by its signature, and read by its specification."""

import re

from .._numbers import filled_lines
from .._source import Source
from .._unread import refuse_binary_format, refuse_text_format
from . import harwell_boeing, matlab, matrix_market, nastran, npy, plain
from .stored import Options, Stored


def read(source: Source, options: Options) -> dict[str, Stored]:
    """Return the file's arrays by name. A file of no known format is a plain table."""
    data = source.data
    if npy.recognises(data):
        return npy.read(source)
    if matlab.is_hdf5(data) or matlab.recognises(data):
        return matlab.read(data)
    if nastran.is_binary_op4(data):
        return nastran.read_op4(data)
    refuse_binary_format(source, "matrix")

    lines = filled_lines(text := source.text())
    for k, line in enumerate(lines[:50]):
        if matrix_market.BANNER.match(line):
            return {"": matrix_market.read(source, lines[k:], options)}
        if k and harwell_boeing.TYPE.match(line) and re.fullmatch(r"[\d\s]+", lines[k - 1]):
            return {"": harwell_boeing.read(source, lines, k)}
        if nastran.OP4_HEADER.match(line):
            return nastran.read_op4("\n".join([*lines[k:], ""]).encode())
    if any(map(nastran.DMIG.match, lines)):
        return nastran.read_dmig(source, lines, options)
    refuse_text_format(text, "matrix")
    return {"": plain.read(source, lines, options)}
