"""Units of time and of a record's values. A unit counts only where it is stated as a column's."""

import re

_SECONDS = {
    r"s|secs?|se[ck][ou]nd\w*": 1.0,
    r"ms|msecs?|millis(e[ck]\w*)?": 1e-3,
    r"[uµμ]s|[uµμ]secs?|micros(e[ck]\w*)?": 1e-6,
    r"ns|nsecs?|nanos(e[ck]\w*)?": 1e-9,
    r"mins?|minute[sn]?": 60.0,
    r"h|hrs?|hours?": 3600.0,
    r"days": 86400.0,
}
TIME = r"(?:time(?:stamp)?|t|zeit|temps|tiempo)"

_LENGTH = r"(?:[cmµμ]?m|in|inch|inches|ft)"
_FORCE = r"(?:k?N|MN|lbf?|kips?|[kM]?Pa)"
_FACTOR = r"(?:%|percent|pct|milli|micro|1/\d+|\d*\.\d+(?:e-?\d+)?|1e-?\d+|10(?:\^|\*\*)?-?\d*)"
# A symbol with all that scales it, as in "% g", "cm/sec/sec", "m s-2" and "g x 1000".
_UNIT = (
    rf"(?:(?:[x×] ?)?{_FACTOR}[ _*x×-]*)?(?:[mµμ]?g|m?gal|{_LENGTH}|(?-i:{_FORCE})|counts?|mV)\b"
    rf"(?:(?: ?[/*×^·]+ ?| x ?(?=\d))[-\w.^]*\w|[ .]s(?:\^?-|⁻)[12¹²])*"
)
_QUANTITY = r"(?<![a-z])(acc|vel|dis(?=p)|for(?=ce))"
_SENTENCE = re.compile(
    rf"(?:{_QUANTITY}\w*(?: (?:time|series|history|data|values|is|are))* in(?: units of)?"
    rf"|\bunits?(?: of| are| is| ?[:=]))[ \t,;(\[]*({_UNIT})",
    re.I,
)


def seconds(word: str) -> float | None:
    """Return the seconds in a unit of time, or None if the word is no such unit."""
    return next((s for form, s in _SECONDS.items() if re.fullmatch(form, word, re.I)), None)


def time_unit(heading: str, header: list[str], whole: bool) -> str:
    """Return the unit stated for a column of times, which are `whole` numbers or not, or ""."""
    spaced = re.sub(r"(?i:(?<=time))|(?<=[a-z])(?=[A-Z])|_", " ", heading)
    *timed, after = re.split(rf"(?i)\b{TIME}\b", spaced)
    # Unless they follow the word "time", the capitals in "NS component" or "US data" are no unit.
    words = re.findall(r"\w+", after)
    stated = [
        *re.findall(r"[(\[] *(?:in )?(\w+)\.? *[)\]]", heading),
        *(word for word in words if len(word) > 2 or not word.isupper() or (timed and word[1:])),
        *re.findall(
            r"\b(?i:times?(?: is| are)? in|time units? ?[:=]) +(?!US)(\w+)", " ".join(header)
        ),
    ]
    for word in stated:
        north_south = word.lower() == "ns" and not (whole or re.search(r"[(\[]ns", heading))
        if seconds(word) and not north_south:
            return str(word)
    return ""


def heading_unit(heading: str) -> str:
    """Return the unit in a heading's brackets, or the one that ends it, as in acc_g, or ""."""
    match = re.search(rf"[(\[] *(?:in )?({_UNIT}) *[)\]]", heading, re.I)
    # After a single letter, as in u_g, comes a subscript.
    match = match or re.fullmatch(rf"(?:[^(\[]+? |[^(\[]{{2,}}?_)??({_UNIT})", heading, re.I)
    if not match or (match[1] == heading and len(heading) == 1):
        return ""
    if re.search(r"(?<![a-z])[x×*] ?(10|1e|0\.)", heading.replace(match[1], ""), re.I):
        return ""  # as in "acc x 1000 (g)", where the factor may go either way
    return "" if match[1] == "N" and _named(heading) == "acc" else _spelt(match[1])


def header_unit(header: list[str], heading: str = "", alone: bool = True) -> str:
    """Return the one unit that the header states for this column, which may be the file's only one.

    "Displacement in cm" holds for a column that is headed so, or is `alone` and says nothing else.
    """
    found, own = set(), _named(heading)
    for match in _SENTENCE.finditer("\n".join(header)):
        named, unit = (match[1] or "").lower(), _spelt(match[2])
        if unit == "N" and named not in ("", "for"):  # as in "acceleration in N-S direction"
            continue
        if (named or quantity(unit)[:3] or own) == own or (not own and (alone or not named)):
            found.add(unit)
    return found.pop() if len(found) == 1 else ""


def quantity(unit: str) -> str:
    """Return the kind of motion that a unit measures, or "" if it is none."""
    if re.fullmatch(_LENGTH, unit):
        return "displacement"
    if re.fullmatch(rf"{_LENGTH}/s(ec)?", unit):
        return "velocity"
    return "acceleration" if re.search(r"g(al)?\b|/s", unit) else ""


def _named(heading: str) -> str:
    match = re.search(_QUANTITY, heading, re.I)
    return match[1].lower() if match else ""


def _spelt(unit: str) -> str:
    """Return a unit of motion in lower case, since older formats write everything in capitals."""
    return unit if re.search(rf"\b({_FORCE}|mV)\b", unit) else unit.lower()
