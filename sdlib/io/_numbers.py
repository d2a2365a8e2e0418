"""Lines of numbers, as Fortran, C and spreadsheets spell them."""

import re
from itertools import takewhile

import numpy as np

from .._core.errors import InputError
from .._core.progress import Progress
from .._core.validation import Array, one_of

_TOUCHING = re.compile(r"(?<=\d)-(?=\d*\.\d)")
_BARE_EXPONENT = re.compile(r"(\.\d+)([-+]\d{3})\b")  # Fortran drops the E of 1.0E-100
_GROUPED = {mark: rf"[-+]?[1-9]\d{{0,2}}(?:[{mark}' ]\d{{3}})+" for mark in ".,"}
_WORDY = re.compile(r"[^\W\d]{3}")
_OTHER = {".": ",", ",": "."}


def filled_lines(text: str) -> list[str]:
    """Return the lines that hold more than separators. A lone "" marks a gap, and stays."""
    return [line for line in text.split("\n") if line.strip(' \t\f,;"') or line == '""']


def parted(line: str) -> str:
    """Part fields of fixed width that touch, as in -1.25-0.75."""
    return _TOUCHING.sub(" -", line)


def running_words(lines: list[str], field: int = 0) -> list[str]:
    """Return the numbers that run on from line to line, as words, up to the first line of text.

    Where a format gives each number a `field` of fixed width, positive numbers may touch too.
    """
    body = list(takewhile(lambda line: not _WORDY.search(line), lines))
    for k, line in enumerate(body if field else []):
        if re.search(r"\.\S*\.", parted(line)):
            body[k] = " ".join(line[at : at + field] for at in range(0, len(line), field))
    comma = " " if "." in "".join(body[:9]) else "."
    return parted(" ".join(body)).replace(",", comma).replace(";", " ").split()


def numbers(lines: list[str], width: int, shown: list[str] | None = None) -> Array:
    """Return `width` finite numbers from each line, or name the first line that lacks them.

    `shown` are the lines as the file has them, if these were rewritten.
    """
    if (table := _parsed(lines, width)) is not None:
        return table
    with Progress(len(lines), "lines read") as bar:
        mended = [
            _BARE_EXPONENT.sub(r"\1e\2", parted(line)).replace("D", "e").replace("d", "e")
            for line in bar.each(lines)
        ]
    if (table := _parsed(mended, width)) is not None:
        return table
    start, stop = 0, len(lines)
    while stop - start > 1:
        middle = (start + stop) // 2
        sound = _parsed(mended[start:middle], width) is not None
        start, stop = (middle, stop) if sound else (start, middle)
    wanted = f"{width} finite number{'s' * (width > 1)}, with the same decimal point as the rest"
    line = (shown or lines)[start]
    if re.search(r"\(\d[\d.,]*\)|\d-(?![\d.])", line):
        wanted = "negative numbers with a minus sign in front"
    raise bad_line(line, wanted)


def bad_line(line: str, wanted: str) -> InputError:
    """Return the error that quotes a line."""
    return InputError(f"the line {line.strip()[:80]!r} should give {wanted}.")


def check_decimal(decimal: str | None) -> None:
    """Refuse a user's decimal mark that is none."""
    if decimal is not None:
        one_of("decimal", decimal, (".", ","))


def decimal_mark(cells: list[str], usual: str, given: str | None) -> str:
    """Return the decimal mark: the `given` one, or else the one that these numbers show.

    A number such as 1,234 shows nothing. It is never read against the given mark, which gives way
    only to a file whose every fraction can be read in one way alone.
    """
    shown: dict[str, list[str]] = {".": [], ",": []}
    unclear = {}
    with Progress(len(cells), "numbers checked") as bar:
        for cell in bar.each(cells):
            mark = max(".,", key=cell.rfind)
            if cell.count(mark) > 1:
                shown[_OTHER[mark]].append(cell)
            elif mark in cell and re.fullmatch(_GROUPED[mark], cell):
                unclear[mark] = cell
            elif mark in cell:
                shown[mark].append(cell)
    if given and (shown[given] or unclear):
        if against := shown[_OTHER[given]]:
            raise InputError(f"its number {against[0]!r} doesn't fit decimal={given!r}.")
        return given
    if any(shown.values()):
        return max(shown, key=lambda mark: len(shown[mark]))
    if unclear.keys() - {usual}:
        raise unclear_mark(unclear[_OTHER[usual]], "thousands")
    return given or usual


def decimals(text: str, marks: str = ".,") -> list[int]:
    """Return the count of digits after the decimal mark, for each number that has one."""
    return [len(digits) for digits in re.findall(rf"[{marks}](\d+)", text)]


def may_be_grouped(lines: list[str]) -> str:
    """Return a number such as 12.500, if no number in these lines shows what its mark means."""
    marked = re.findall(r"(?<![\d.,])[\d.,]*[.,]\d[\w.,]*", " ".join(lines))
    unclear = all(re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", number) for number in marked)
    return marked[0] if marked and unclear else ""


def unclear_mark(sample: str, otherwise: str) -> InputError:
    """Return the error for a mark that can be read in two ways."""
    return InputError(
        f"the mark in {sample.strip()!r} may be decimal, or may separate {otherwise}. "
        "Say which is the decimal mark: decimal='.' or decimal=','."
    )


def plain_number(cell: str, mark: str) -> str:
    """Return a number with a decimal point and without groups of thousands."""
    whole, point, fraction = cell.partition(mark)
    if re.fullmatch(_GROUPED[_OTHER[mark]], whole):
        whole = re.sub(r"[.,' ]", "", whole)
    if not cell or re.search(r"[., ]", whole + fraction):
        return "?"
    return whole + "." * len(point) + fraction


def _parsed(lines: list[str], width: int) -> Array | None:
    if not any(map(str.strip, lines)):
        return None if lines else np.empty((0, width))
    try:
        table = np.loadtxt(lines, comments=None, ndmin=2)
    except ValueError:
        return None
    return table if table.shape == (len(lines), width) and np.isfinite(table).all() else None
