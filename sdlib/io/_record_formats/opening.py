"""A count or a time step that opens a record as a bare number, and so looks like a value."""

import re

from ..._core.errors import InputError
from .._numbers import decimals, running_words
from .._source import Source
from .header import number

_UNSIGNED = re.compile(r"\+?(\d{1,18}(\.\d*)?|\.\d+)([ed][-+]?\d\d?)?", re.I)
_SKIP = "Pass skip=, the number of lines above the first value."


def with_named_opening(lines: list[str], dt: float | None, source: Source) -> list[str]:
    """Spell out as NPTS and DT the bare numbers that open a file, or ask what they are."""
    k = next((k for k, line in enumerate(lines[:200]) if not re.search(r"[^\W\d]{2}", line)), 0)
    named, end = _count_and_step(lines, k)
    first = running_words(lines[k : k + 1])
    if not named and 0 < len(first) <= 2 and _UNSIGNED.fullmatch(first[0]):
        _check_count(first[0], lines[k + 1 :])
        if len(first) == 1 and _is_step(first[0], lines[k + 1 :], dt, source.repairs):
            named, end = f"DT={first[0]}", k + 1
    if not named:
        return lines
    source.notes.append(f"read its opening numbers as {named!r}")
    return [*lines[:k], named, *lines[end:]]


def _count_and_step(lines: list[str], start: int) -> tuple[str, int]:
    """Name a true count in the first line or two, and any step beside it. Also return their end."""
    opening: list[str] = []
    for end in start + 1, start + 2:
        opening += running_words(lines[end - 1 : end])
        if not 0 < len(opening) <= 2 or not all(map(_UNSIGNED.fullmatch, opening)):
            break
        *step, count = sorted(map(number, opening))
        if count < 2 or count % 1 or not all(0 < each < 1 for each in step):
            continue
        if _is_count(count, lines[end:], len(opening) if end == start + 1 else 1):
            return f"NPTS={count:.0f}" + "".join(f", DT={each}" for each in step), end
    return "", start


def _check_count(word: str, lines: list[str]) -> None:
    """Refuse a whole number that stands out from the values, but is not their count."""
    row = running_words(lines[:1])
    if row and re.fullmatch(r"\d{2,18}", word) and _stands_out(int(word), row[:1]):
        found = len(running_words(lines))
        if int(word) >= found / 2:
            raise InputError(
                f"it opens with {word}. If that is a count, it promises {word} values but "
                f"{found} numbers follow. {_SKIP}"
            )


def _is_step(word: str, lines: list[str], dt: float | None, repairs: list[str]) -> bool:
    """Say whether a lone number is the step: it equals `dt`, and is spelt unlike all the values."""
    if not 0 < number(word) < 1:
        return False
    values = running_words(lines[:200])
    spellings = {_spelling(value) for value in values}
    apart = len(set(values)) >= 20 and len(spellings) == 1 and _spelling(word) not in spellings
    if apart and number(word) != dt:
        raise InputError(f"it opens with {word}, which may be its time step or a value. {_SKIP}")
    if not apart and number(word) == dt:
        repairs.append(f"took {word} for its first value, though it may be the step. {_SKIP}")
    return apart


def _spelling(word: str) -> tuple[int, bool]:
    """Return a number's count of decimals, and whether it has an exponent."""
    return sum(decimals(word)), bool(re.search("[edED]", word))


def _is_count(count: float, lines: list[str], cells: int) -> bool:
    """Say whether `count`, on a line of so many `cells`, counts the values or rows that follow."""
    words, row = running_words(lines), running_words(lines[:1])
    if not words or (cells == len(row) == 2 and not _stands_out(count, row)):
        return False  # it is a row of the table
    surplus = words[int(min(count, len(words))) :]
    padded = 0 < len(surplus) < len(row) and not re.search("[1-9]", "".join(surplus))
    return padded or count in (len(words), len(words) / max(len(row), 1))


def _stands_out(count: float, words: list[str]) -> bool:
    values = (word.lstrip("+-") for word in words)
    return all(_UNSIGNED.fullmatch(value) and count > 10 * number(value) for value in values)
