"""Find the table of numbers in a text or CSV file, among its titles, headings and labels."""

import csv
import re
from collections import Counter
from contextlib import suppress
from itertools import filterfalse, product, takewhile
from typing import NamedTuple

import numpy as np

from .._core.errors import InputError
from .._core.progress import Progress
from .._core.validation import Array
from ._numbers import (
    bad_line,
    decimal_mark,
    decimals,
    may_be_grouped,
    numbers,
    parted,
    plain_number,
    unclear_mark,
)

_SEPARATORS = ";", "\t", "|", ",", " "
# A gap counts as a number here, so that its row is refused and not skipped as a title.
_GAP = r"[-+]?(nan|inf(inity)?)|n/?a|#[a-z/0]+[!?]|#n/a|\*{4,}"
_NUMBER = re.compile(
    rf"[-+]?([.,]\d+|\d+([.,']\d+| \d{{3}}(?!\d))*\.?)([ed][-+]?\d+|[-+]\d{{3}})?|{_GAP}", re.I
)
_SPOILT = re.compile(r"(?!\d+[-/.:]\d+[-/.:]\d+$)(?!.*([^\W\d]{2}| ))[-+]?\.?\d.*")  # and no date
_WORDS = re.compile(rf"(?!({_GAP})$)(?![-+]?[\d.]).*[^\W\d].*", re.I)
_COMMENT = re.compile(r"\s*(#(?!N/A|\S+[!?])|%|//|!|\$|\*{1,3}(?!\*))")
_ACCOUNTING = re.compile(r"\(\d[\d.,' ]*\)|-")  # how spreadsheets may show a negative number or 0
# Numbers after an opening bracket, or before a remark, a unit or cells of text.
# But "0.02 s" states a step.
_DRESSED_ROW = re.compile(
    r"(?!.*(\b|\d)(dt|m?s|sec\w*|step|hz)\b)(\w+ *= *\[)?\W*\d[-+\d.,;e\s]*([#%!\]].*|\S{0,4}\s*)"
    r"|[-+]?\d[-+\d.,e]*[,;] *[a-df-z].*",
    re.I,
)


class Columns(NamedTuple):
    """The full rows, a last row if it is shorter, and the text above and beside them."""

    values: Array
    rest: Array
    above: list[str]
    names: list[str]  # one for each column, or none
    labels: list[str]  # one for each row, or none
    first: list[str]  # the first row as it is spelt


class _Layout(NamedTuple):
    """A row has `lead` cells of labels, then `width` numbers, and then perhaps `remarks`."""

    separator: str
    lead: int
    width: int
    remarks: bool

    def cells(self, line: str) -> list[str]:
        cells, end = _cells(line, self.separator), self.lead + self.width
        return (
            cells[:end] if self.remarks and not any(map(_NUMBER.fullmatch, cells[end:])) else cells
        )


def read_columns(lines: list[str], decimal: str | None, notes: list[str]) -> Columns:
    """Return the one table in `lines`. Text may stand above or below it, but not within it."""
    layout = _layout(lines)

    def is_text(line: str) -> bool:
        return bool(_COMMENT.match(line)) or not _is_row(layout.cells(line), *layout[1:3])

    above = list(takewhile(is_text, lines))
    below = list(takewhile(is_text, reversed(lines)))[::-1]
    rows = lines[len(above) : len(lines) - len(below)]
    _check_skipped(above, rows, below, layout)
    if _opens_with_dof_numbers(rows, layout):
        above.append(rows.pop(0))
    for skipped, place in (above, "above"), (below, "below"):
        if skipped:
            count = f"{len(skipped)} line{'s' * (len(skipped) > 1)}"
            notes.append(f"skipped {count} {place} the numbers, from {skipped[0].strip()[:40]!r}")
    if layout.remarks:
        notes.append("skipped the text to the right of the numbers")
    names = _names(above, layout)
    mark = decimal
    if layout == (",", 0, 2, False) and not names and _one_column(rows, decimal):
        layout, mark = _Layout(" ", 0, 1, False), decimal or ","

    plain, labels = _plain(rows, layout, mark, notes)
    if layout.remarks and len(rows) == len(names):  # the labels may stand on the right
        right = [_cells(row, layout.separator)[-1] for row in rows]
        labels = right if sorted(right) == sorted(names) else labels
    if not decimal and layout.separator != "," and (sample := may_be_grouped(rows[:1000])):
        notes.append(f"took the mark in {sample} as decimal; if it marks thousands, pass decimal=")
    last = len(parted(plain[-1]).split())
    full = len(rows) - (0 < last < layout.width)
    values, rest = numbers(plain[:full], layout.width, rows), np.empty(0)
    if full < len(rows):
        rest = numbers(plain[full:], last, rows[full:])[0]
    return Columns(values, rest, above, names, labels if any(labels) else [], plain[0].split())


def _cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        return parted(line).replace('"', " ").split()
    cells = line.split(separator)
    if '"' in line:
        with suppress(csv.Error):
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _layout(lines: list[str]) -> _Layout:
    """Return the layout that explains most numbers in a sample of the lines."""
    sample = [line for line in lines[:: 1 + len(lines) // 50] if not _COMMENT.match(line)]
    found: Counter[_Layout] = Counter()
    for separator, line in product(_SEPARATORS, sample):
        if separator != " " and separator not in line:
            continue
        cells = _cells(line, separator)
        words = len(list(takewhile(_WORDS.fullmatch, reversed(cells)))) * (separator != " ")
        cells = cells[: len(cells) - words]
        width = len(list(takewhile(_NUMBER.fullmatch, reversed(cells))))
        lead = len(cells) - width
        if width and lead <= 3:
            found[_Layout(separator, lead, width, words > 0)] += (
                3 * width - (lead > 0) - (words > 0)
            )
    if not found:
        raise InputError(
            "it is in no format that sdlib knows, and holds no table of numbers. "
            f"Its last line reads {''.join(lines[-1:]).strip()[:60]!r}."
        )
    best = found.most_common(1)[0][0]
    return best._replace(remarks=best._replace(remarks=True) in found)


def _is_row(cells: list[str], lead: int, width: int) -> bool:
    """Say whether a line is meant as numbers, even if it is damaged."""
    numeric = [bool(_NUMBER.fullmatch(cell) or _SPOILT.fullmatch(cell)) for cell in cells[lead:]]
    if lead:
        return len(numeric) == width and 2 * sum(numeric) > width
    if numeric and numeric[0]:
        return 2 * sum(numeric) > len(numeric) or len(numeric) == width == 2
    spoilt = width > 2 or not re.fullmatch(r"\D+", "".join(cells[:1]))  # unlike "dt, 0.02"
    return spoilt and len(numeric) == width == sum(numeric) + 1 and "." in "".join(cells[1:])


def _opens_with_dof_numbers(rows: list[str], layout: _Layout) -> bool:
    """Say whether a first row such as ",4.0,5.0" repeats the numbers that head the other rows."""
    if layout.lead or len(rows) != layout.width or len(rows) < 3:
        return False
    corner, *across = layout.cells(rows[0])
    if _NUMBER.fullmatch(corner):
        return False
    down = [layout.cells(row)[0] for row in rows[1:]]
    heads, starts = ({re.sub(r"\.0*$", "", cell) for cell in cells} for cells in (across, down))
    return heads == starts and len(heads) == len(down) and all(map(str.isdigit, heads))


def _check_skipped(above: list[str], rows: list[str], below: list[str], layout: _Layout) -> None:
    """Refuse rows of the table that would be skipped as text, because of how they are written."""
    for line in filterfalse(_COMMENT.match, above + below):
        if _in_accounting_style(line, layout.separator):
            raise bad_line(line, "negative numbers with a minus sign, and zeros as 0")

    # Beside the table, numbers that are spelt like those of the next row are a row too.
    marks = "." if layout.separator == "," else ".,"
    for line, row in ("".join(above[-1:]), rows[:1]), ("".join(below[:1]), rows[-1:]):
        usual = [] if layout.lead else decimals("".join(row), marks)
        spelt_alike = usual and decimals(line, marks)[: len(usual)] == usual
        is_row = (spelt_alike and _DRESSED_ROW.fullmatch(line)) or _has_stray_signs(line, layout)
        if is_row and not _COMMENT.match(line):
            raise bad_line(line, "numbers alone, or start with # if it is no row of the table")

    # The rows of an upper triangle start with blanks, and a footer would have words.
    bare = [
        line for line in filterfalse(_COMMENT.match, below) if not re.search(r"[^\W\deE]", line)
    ]
    if sum(bool(_NUMBER.fullmatch(cell)) for line in bare for cell in layout.cells(line)) > 1:
        raise bad_line(bare[0], f"{layout.width} numbers, with no blanks for zeros")


def _has_stray_signs(line: str, layout: _Layout) -> bool:
    """Say whether a line is a whole row but for signs on some of its numbers, as in 1, 1, $2000."""
    cells = layout.cells(line)
    are_numbers = all(_NUMBER.fullmatch(cell.strip("$€£¥*~≈?!<>=%'")) for cell in cells)
    return len(cells) == layout.width and are_numbers and any(map(_NUMBER.fullmatch, cells))


def _in_accounting_style(line: str, separator: str) -> bool:
    """Say whether a line is a row with negative numbers in brackets, or with dashes for zeros."""
    cells = _cells(line, separator)
    if separator != " " and cells and _WORDS.fullmatch(cells[0]):
        cells = cells[1:]  # its label
    others = [cell for cell in cells if not _NUMBER.fullmatch(cell)]
    numbers_columns = len(cells) > 1 and cells == [f"({k + 1})" for k in range(len(cells))]
    styled = bool(others) and all(map(_ACCOUNTING.fullmatch, others))
    return styled and set(cells) != {"-"} and not numbers_columns


def _names(above: list[str], layout: _Layout) -> list[str]:
    """Return the columns' headings, joined with any rows of units below them."""
    texts = (re.sub(r" (?=[(\[])", "", line.lstrip("#% ")) for line in reversed(above[-2:]))
    rows, (_, lead, width, _) = map(layout.cells, texts), layout
    headings = list(takewhile(lambda cells: width <= len(cells) <= lead + width, rows))
    if len(headings) == 2 and max(map(len, headings[0])) > 8:  # no units, so a title is above
        headings.pop()
    columns = zip(*(cells[-width:] for cells in reversed(headings)), strict=True)
    return [" ".join(parts) for parts in columns]


def _one_column(rows: list[str], decimal: str | None) -> bool:
    """Say whether rows such as 0,5 or 1,000 are single numbers, and no pairs."""
    thousands = r"(\.\d{3})*" if decimal == "," else ""
    number = re.compile(rf"\s*[-+]?\d+{thousands}(,\d+)?([eE]\S+)?\s*")
    if len(rows) < 3 or not all(map(number.fullmatch, rows)):
        return False
    evident = any(re.search(r",0\d|-0,|^[^,]+$", row) for row in rows)
    if decimal == ".":
        return evident and bool(may_be_grouped(rows))
    if decimal or evident:
        return True
    raise unclear_mark(rows[0], "two columns")


def _plain(
    rows: list[str], layout: _Layout, decimal: str | None, notes: list[str]
) -> tuple[list[str], list[str]]:
    """Return the rows as numbers between spaces, and their labels."""
    separator, lead, _, remarks = layout
    if separator in ", \t" and not (lead or remarks) and (decimal != "," or separator == ","):
        # Without quotes, gaps or marks of thousands, the rows need not be split into cells.
        odd = r'"|[,\n][ \t]*,' if separator == "," else r"[\",']|\t\t"
        if not re.search(odd, "\n".join(["", *rows])):
            return [row.replace(",", " ") for row in rows], []
    with Progress(len(rows), "lines split") as bar:
        table = list(map(layout.cells, bar.each(rows)))
    usual = "," if separator == ";" else "."
    mark = decimal_mark([cell for cells in table for cell in cells[lead:]], usual, decimal)
    if decimal not in (None, mark):
        notes.append(f"decimal={decimal!r} fits none of its fractions; read them with {mark!r}")
    with Progress(len(rows), "lines read") as bar:
        plain = [" ".join(plain_number(c, mark) for c in cells[lead:]) for cells in bar.each(table)]
    return plain, [" ".join(cells[:lead]).strip() for cells in table]
