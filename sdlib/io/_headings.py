"""What the text above a record says: its time step, its length and its units."""

import re

from .._core.errors import InputError

STEP = r"((?:\d+[.,]\d*(?=[\ded])|\d*[.,]?\d+)\d*(?:[ed][-+]?\d+)?(?: ?/ ?\d+)?)\.?"
_SECONDS = {
    r"s|sec\w*|sek\w*": 1.0,
    r"ms|msec\w*|milli\w*": 1e-3,
    r"[uµμ]s|[uµμ]sec|micro\w*": 1e-6,
    r"ns|nano\w*": 1e-9,
    r"min|minutes?": 60.0,
    r"h|hours?": 3600.0,
}
_STATED = re.compile(
    r"(?<![a-z])(?:(dt|delta[ _]?t|time[ _]?step)|spacing|spaced|intervals?)(?![a-z])"
    rf"(?:[\s_(\[]*(m?s|sec)\b[)\]]?)?(?:\s+(?:of|is|at))?[\s=:,;]+{STEP}[ ,;]*([a-zµμ]*)(\s*=)?",
    re.I,
)
_COUNT = re.compile(
    r"(?<![\w.,])(\d{1,18}) (?:data )?(?:points|values|samples)\b(?! ?/| per| a )"
    r"|\bnpts\W{1,9}(\d{1,18})",
    re.I,
)
_UNITS = r"(g|gal|(?:[cm]?m|in|ft)/s[\w/^²]*)"


def seconds(word: str) -> float | None:
    """Return the seconds in a unit of time, or None if the word is no such unit."""
    return next((s for form, s in _SECONDS.items() if re.fullmatch(form, word, re.I)), None)


def time_unit(heading: str) -> float:
    """Return the seconds in the unit that a heading such as "time (ms)" or "timeMs" names."""
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?i)^\W*time", "", heading))
    return next(filter(None, map(seconds, words)), 1.0)


def step(text: str, unit: str) -> float:
    """Return in seconds a step such as .0200, 5.E-3 or 1/50."""
    above, _, below = text.lower().replace(",", ".").replace("d", "e").partition("/")
    value = float(above) / (float(below or 1) or float("inf")) * (seconds(unit) or 1.0)
    if not 1e-15 < value < 1e15:
        raise InputError(f"its header gives the time step as {text}. Correct that.")
    return value


def stated_step(above: list[str], notes: list[str]) -> float:
    """Return the one time step that these lines state."""
    found = {}
    for match in _STATED.finditer("\n".join(above)):
        unit = match[2] or ("" if match[5] else match[4])
        # An interval or a spacing may be of anything, unless it is in a unit of time.
        if seconds(unit) or (match[1] and not unit):
            found[step(match[3], unit)] = match[0].strip(" ,;")
    if len(found) != 1:
        cause = f"several time steps, {list(found.values())}" if found else "no time step"
        raise InputError(f"it gives {cause}. Pass dt=, in seconds, and no resample=.")
    value, words = found.popitem()
    notes.append(f"took the time step from {words!r}")
    return value


def stated_count(above: list[str]) -> int:
    """Return the least number of values that these lines promise; 0 if they promise none."""
    matches = _COUNT.finditer("\n".join(above))
    return min((int(match[1] or match[2]) for match in matches), default=0)


def unit(heading: str, above: list[str]) -> str:
    """Return the unit of acceleration or velocity in a column's heading, or in the text above."""
    places = (
        (rf"[(\[ ]\s*{_UNITS}\s*([)\]]|$)", heading),
        (rf"^[^(\[]*_{_UNITS}$", heading),
        (rf"(?:units?(?: of| are|:)|acc\w* in)[ (]*{_UNITS}(?![\w/*])", " ".join(above)),
    )
    match = next(filter(None, (re.search(form, text, re.I) for form, text in places)), None)
    return match[1].lower() if match else ""
