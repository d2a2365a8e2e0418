"""Excel workbooks, through openpyxl. A sheet is read by the rules for plain tables."""

import csv
import re
from bisect import bisect
from collections.abc import Iterable
from io import BytesIO, StringIO

from ..._core.errors import InputError
from ..._core.progress import Progress
from .._source import MOST_LINES, Source, by_library, optional, plain_text, zip_archive
from .channel import Channel, Request, pick
from .header import record_lines
from .opening import with_named_opening
from .plain import from_lines

_MOST_ROWS = 2**20  # of a sheet, in Excel


def recognises(data: bytes) -> bool:
    """Say whether this is a zip archive with the parts of a workbook."""
    return data.startswith(b"PK\3\4") and bool(re.search(rb"xl/work(book|sheets/\w+)\.xml", data))


def read(source: Source, request: Request) -> Channel:
    """Return the record on the sheet that the user names, or on the only one with numbers."""
    openpyxl, notes = optional("openpyxl"), source.notes
    with by_library("workbook"):
        zip_archive(source.data).close()
        book = openpyxl.load_workbook(
            BytesIO(source.data), read_only=True, data_only=True, keep_links=False
        )
        names, sheets = dict(enumerate(sheet.title for sheet in book.worksheets)), {}
        for k in names if request.sheet is None else [pick(request.sheet, names, notes, "sheet")]:
            book.worksheets[k].reset_dimensions()  # which some programs state wrongly
            sheets[k] = _text(book.worksheets[k].iter_rows(values_only=True))
    tables = {k: names[k] for k, text in sheets.items() if _holds_numbers(text)}
    if not tables:
        raise InputError(
            "it is a workbook, but no table of numbers was found in it. If its cells are formulas, "
            "open it in a spreadsheet program and save it, which stores their values."
        )
    text = sheets[pick(request.sheet, tables, notes, "sheet")]
    lines = record_lines(text, request.skip, notes)
    if request.skip is None:
        lines = with_named_opening(lines, request.dt, source)
    # Only numbers that are stored as text can have a decimal comma.
    decimal = request.decimal if re.search(r"\d,\d", text) else "."
    return from_lines(lines, request._replace(decimal=decimal), notes)


def _text(rows: Iterable[tuple[object, ...]]) -> str:
    """Return a sheet as lines with tabs between the cells, and without its empty columns."""
    table: list[dict[int, str]] = []
    cells = 0
    with Progress(None, "rows read") as bar:
        for row in bar.each(rows):
            cells += len(row)
            if len(table) == _MOST_ROWS or cells > MOST_LINES:
                raise InputError(
                    f"a sheet spans over {_MOST_ROWS:,} rows or {MOST_LINES:,} cells, which is the "
                    "limit. Copy the record to a new workbook."
                )
            table.append({k: " ".join(str(c).split()) for k, c in enumerate(row) if c is not None})
    used, text = sorted({k for filled in table for k in filled}), StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(
        [filled.get(k, "") for k in used[: bisect(used, max(filled, default=-1))]]
        for filled in table
    )
    return plain_text(text.getvalue())


def _holds_numbers(text: str) -> bool:
    return len(re.findall(r"(?m)(?:^|\t)[-+]?[.,]?\d[-+\d.,eE]*(?=\t|$)", text[:100_000])) > 1
