"""Formats of records. Each is recognised by its signature, and read by its specification."""

from ..._core.errors import InputError
from .._source import Source
from .._unread import refuse_binary_format, refuse_text_format
from . import csmip, knet, matlab, peer, smc, uff, workbook
from .channel import Channel, Request
from .header import record_lines
from .opening import with_named_opening
from .plain import from_lines


def read(source: Source, request: Request) -> Channel:
    """Return the channel that the user asks for. A file of no known format is a plain table."""
    if request.sheet is not None and not workbook.recognises(source.data):
        raise InputError("it is no Excel workbook, so it has no sheets. Leave out sheet=.")
    for binary in workbook, matlab, uff:
        if binary.recognises(source.data):
            return binary.read(source, request)
    refuse_binary_format(source, "record")

    notes = source.notes
    lines = record_lines(source.text(), request.skip, notes)
    if request.skip is not None:
        return from_lines(lines, request, notes)
    for agency in knet, smc, csmip:
        if agency.recognises(lines):
            return agency.read(lines, request, notes)
    refuse_text_format("".join(lines[:1])[:200], "record")
    lines = with_named_opening(peer.with_new_header(lines), request.dt, source)
    return (peer.read if peer.recognises(lines) else from_lines)(lines, request, notes)
