"""What the text above a record states: its time step, its count of values and its headings."""

import re

from ..._core.errors import InputError
from .._numbers import filled_lines, running_words
from .units import TIME, seconds

NUMBER = r"((?:\d+[.,]\d*(?=[\ded])|\d*[.,]?\d+)\d*(?:[ed][-+]?\d+)?(?: ?/ ?\d+)?)\.?"
_STEP = re.compile(
    r"(?<![a-z])(?:(dt|delta[ _]?t|time[ _]?(?:step|increment))|spacing|spaced|intervals?"
    r"|sampl\w+[ _](?:period|time|rate))(?![a-z])"
    rf"(?:[\s_(\[]*(m?s|sec)\b[)\]]?)?(?:\s+(?:of|is|at))?[\s=:,;]+"
    rf"{NUMBER}[ \t,;]*([a-zµμ]*)(\s*=)?",
    re.I,
)
_RATE = re.compile(
    r"(?<![a-z])(?:fs|sampl(?:e|ing)[ _]?(?:rate|freq(?:uency)?)|sampled)"
    rf"(?:[ _(\[]*(k?)hz[)\]]?)?(?: (?:of|is|at))?[ \t=:,;]+{NUMBER}[ \t,;]*([a-z]*)"
    rf"|(?<![\w.,]){NUMBER} ?(?:sps\b|(?:samples|points)(?: per | ?/ ?)s(?:ec|econd)?\b)",
    re.I,
)
_COUNT = re.compile(
    r"(?<![\w.,])(\d{1,18}) (?:data )?(?:points|values|samples)\b(?! ?/| per| a )"
    r"|\b(?:npts|ndata|nsamples|(?:number|no\.?) of (?:data )?(?:data|points|values|samples))"
    r"[ \t=:,;]+(\d{1,18})(?![\d.]\d)",
    re.I,
)
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_UNSIGNED = re.compile(r"\+?(\d{1,18}(\.\d*)?|\.\d+)([ed][-+]?\d\d?)?", re.I)


def record_lines(text: str, skip: int | None) -> list[str]:
    """Return the filled lines after the first `skip`, without colour codes or full-width forms."""
    text = re.sub(r"\x1b\[[\d;]*m", "", text if text.isascii() else text.translate(_FULL_WIDTH))
    return filled_lines("\n".join(text.split("\n")[skip:]) if skip else text)


def number(text: str) -> float:
    """Return a header's number, such as .0200, 5.E-3, 0,02 or 1/50."""
    above, _, below = text.lower().replace(",", ".").replace("d", "e").partition("/")
    return float(above) / (float(below or 1) or float("inf"))


def stated_steps(header: list[str]) -> dict[float, str]:
    """Return each different time step that is stated as a step or as a rate, with its words."""
    text, found = "\n".join(header), []
    for match in _STEP.finditer(text):
        unit = match[2] or ("" if match[5] else match[4])
        # An interval or a spacing may be of anything, unless it is in a unit of time.
        if seconds(unit) or (match[1] and not unit):
            found.append((number(match[3]) * (seconds(unit) or 1.0), match[0]))
    for match in _RATE.finditer(text):
        unit, rate = (match[3] or "").lower(), number(match[2] or match[4])
        if unit in ("", "hz", "khz") and rate >= (1e-9 if unit else 1):
            found.append((1 / rate / (1000 if match[1] or unit == "khz" else 1), match[0]))
    steps: dict[float, str] = {}
    for step, words in found:
        if 1e-15 < step < 1e15 and all(abs(step / other - 1) > 0.01 for other in steps):
            steps[step] = " ".join(words.split()).strip(",;")
    return steps


def stated_count(header: list[str], width: int) -> int:
    """Return the least number of values that the header promises; 0 if it promises none."""
    counts = (int(match[1] or match[2]) for match in _COUNT.finditer("\n".join(header)))
    return min((count for count in counts if count > width), default=0)  # not "8 values in a row"


def headings(header: list[str], width: int) -> list[str]:
    """Return the headings in the header's last line, however they are separated, or blanks."""
    line = "".join(header[-1:]).strip("#% ").replace('"', "")
    if width == 1:  # the other columns may be empty
        return [re.split(r"[,;\t]", line)[0].strip()]
    for separator in r"[,;\t]", r"\s{2,}", r"(?<=[)\]])\s+":
        if len(cells := re.split(separator, line)) == width:
            return [cell.strip() for cell in cells]
    time = rf"(?:{TIME}(?![a-z])\S*|\S*ms|millis)(?: steps?)?(?: in \w+| ms)?(?: ?[(\[].*?[)\]])?"
    match = re.fullmatch(rf"({time}) (.+)", line, re.I)
    return list(match.groups()) if match and width == 2 else [""] * width


def with_named_count(lines: list[str], notes: list[str]) -> list[str]:
    """Spell out as NPTS and DT a count, and perhaps a step, that open a file as bare numbers."""
    k = next((k for k, line in enumerate(lines[:200]) if not re.search(r"[^\W\d]{2}", line)), 0)
    opening: list[str] = []
    for end in k + 1, k + 2:
        opening += running_words(lines[end - 1 : end])
        if not 0 < len(opening) <= 2 or not all(map(_UNSIGNED.fullmatch, opening)):
            break
        *step, count = sorted(map(number, opening))
        if count < 2 or count % 1 or not all(0 < each < 1 for each in step):
            continue
        if _is_count(count, lines[end:], len(opening) if end == k + 1 else 1):
            named = f"NPTS={count:.0f}" + "".join(f", DT={each}" for each in step)
            notes.append(f"read its opening numbers as {named!r}")
            return [*lines[:k], named, *lines[end:]]
    first, row = running_words(lines[k : k + 1]), running_words(lines[k + 1 : k + 2])
    if (
        row
        and 0 < len(first) <= 2
        and re.fullmatch(r"\d{2,18}", first[0])
        and _stands_out(int(first[0]), row[:1])
    ):
        found = len(running_words(lines[k + 1 :]))
        if int(first[0]) >= found / 2:
            raise InputError(
                f"it opens with {first[0]}. If that is a count, it promises {first[0]} values but "
                f"{found} numbers follow. Pass skip=, the number of lines above the first value."
            )
    return lines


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
