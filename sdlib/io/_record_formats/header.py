"""What the text above a record states: its time step, its count of values and its headings."""

import re

from .._numbers import filled_lines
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
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:[, ']\d{3})+(?!\d)")
_WHOLE = r"([1-9]\d{0,2}(?:,\d{3}){1,2}(?![\d.])|\d{1,18})"
_COUNT = re.compile(
    rf"(?<![\w.,]){_WHOLE} (?:data )?(?:points|values|samples)\b(?! ?/| per| a )"
    r"|\b(?:npts|ndata|nsamples|(?:number|no\.?) of (?:data )?(?:data|points|values|samples))"
    rf"[ \t=:,;]+{_WHOLE}(?![\d.]\d)",
    re.I,
)
_EMPTY_CELL = re.compile(r"(?m)\d\n([-+.,\deE]+)\n\n+[-+.,\deE]+$")  # within a single column
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}


def record_lines(text: str, skip: int | None, notes: list[str]) -> list[str]:
    """Return the filled lines after the first `skip`, with full-width characters in ASCII."""
    text = text if text.isascii() else text.translate(_FULL_WIDTH)
    text = "\n".join(text.split("\n")[skip:]) if skip else text
    if "\n\n" in text and (gap := _EMPTY_CELL.search(text)):
        notes.append(f"skipped an empty line after {gap[1]}; if a value is missing, fill it in")
    return filled_lines(text)


def number(text: str) -> float:
    """Return a header's number, such as .0200, 5.E-3, 0,02 or 1/50."""
    above, _, below = text.lower().replace(",", ".").replace("d", "e").partition("/")
    return float(above) / (float(below or 1) or float("inf"))


def stated_steps(header: list[str]) -> dict[float, str]:
    """Return each different time step that is stated as a step or a rate, with its words.

    A number such as 1,000 is passed over, since it may be one or a thousand.
    """
    text, found = "\n".join(header), []
    for match in _STEP.finditer(text):
        unit = match[2] or ("" if match[5] else match[4])
        # An interval or a spacing may be of anything, unless it is in a unit of time.
        is_step = seconds(unit) or (match[1] and not unit)
        if is_step and not _THOUSANDS.match(text, match.start(3)):
            found.append((number(match[3]) * (seconds(unit) or 1.0), match[0]))
    for match in _RATE.finditer(text):
        unit, rate = (match[3] or "").lower(), number(match[2] or match[4])
        unclear = _THOUSANDS.match(text, match.start(2 if match[2] else 4))
        if unit in ("", "hz", "khz") and rate >= (1e-9 if unit else 1) and not unclear:
            found.append((1 / rate / (1000 if match[1] or unit == "khz" else 1), match[0]))
    steps: dict[float, str] = {}
    for step, words in found:
        if 1e-15 < step < 1e15 and all(abs(step / other - 1) > 0.01 for other in steps):
            steps[step] = " ".join(words.split()).strip(",;")
    return steps


def stated_count(header: list[str], width: int) -> int:
    """Return the least number of values that the header promises; 0 if it promises none."""
    matches = _COUNT.finditer("\n".join(header))
    counts = (int((match[1] or match[2]).replace(",", "")) for match in matches)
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
