"""Showing results anywhere: on an output without Greek letters, and with any ipywidgets."""

import re
import sys
import unicodedata
from typing import Any

_SIGNS = {"−": "-", "≤": "<=", "≥": ">=", "≈": "~", "√": "sqrt ", "∂": "d", "′": "'", "✓": "OK:"}
_SCRIPTS = {"^": "[⁰¹²³⁴-⁹⁺⁻⁽⁾ᵀᴴᵏ]+", "_": "[₀-₉₊₋ₐₑₖₛᵢⱼᵣ]+"}


def printable(text: str) -> str:
    """Return the text, with whatever the standard output cannot encode spelled out."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"

    def fits(part: str) -> bool:
        return part.encode(encoding, "replace").decode(encoding) == part

    if fits(text):
        return text
    for sign, script in _SCRIPTS.items():  # without the sign, 10⁻⁸ would read as 10-8
        for run in sorted(set(re.findall(script, text)), key=len, reverse=True):
            if not fits(run):
                text = text.replace(run, sign + unicodedata.normalize("NFKC", run))
    text = "".join(letter if fits(letter) else _spelled(letter) for letter in text)
    return text.encode(encoding, "backslashreplace").decode(encoding)


def _spelled(letter: str) -> str:
    greek = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(letter, ""))
    if not greek:
        return _SIGNS.get(letter, letter)
    name = greek[2].replace("LAMDA", "LAMBDA")  # which is how Unicode spells it
    return name.lower() if greek[1] == "SMALL" else name.capitalize()


def widget_view(model_id: str) -> dict[str, Any]:
    """Return the output that shows a widget. ipywidgets 7 has no method that returns it."""
    view = {"version_major": 2, "version_minor": 0, "model_id": model_id}
    return {"application/vnd.jupyter.widget-view+json": view}
