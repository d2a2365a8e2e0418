"""The node and the direction of each DOF."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeAlias

from .._core.errors import InputError
from ._numbers import bad_line, filled_lines
from ._source import File, opened

Label: TypeAlias = tuple[int | str, str]

# As Abaqus, CalculiX and Nastran number them. Nastran's scalar points have 0.
DIRECTIONS = {"scalar": 0, "ux": 1, "uy": 2, "uz": 3, "rx": 4, "ry": 5, "rz": 6}
_SPELLINGS = {str(k): name for name, k in DIRECTIONS.items()} | {
    other + axis: ours + axis for other, ours in (("rot", "r"), ("", "u")) for axis in "xyz"
}


def direction(name: Any) -> str:
    """Return our name for a direction, such as "rx" for 4 or ROTX. Others keep their own."""
    name = str(name).lower().removesuffix(".0")
    return _SPELLINGS.get(name, name)


def labelled(pairs: Iterable[Any]) -> list[Label]:
    """Return labels for (node, direction) pairs."""
    try:
        return [(n if isinstance(n, str) else int(n), direction(way)) for n, way in pairs]
    except (TypeError, ValueError):
        raise InputError("labels must be a file, or a (node, direction) for each DOF.") from None


def from_text(text: str) -> Label:
    """Return (12, "ux") for a row's label such as "N12-UX". Any other text stands for a node."""
    match = re.fullmatch(r"(?:node|n)?[\s_]*(\d{1,18})[\s_.:,-]*((?:u|r|rot)?[xyz])", text, re.I)
    return (int(match[1]), direction(match[2])) if match else (text, "")


def beside(path: Path) -> Path | None:
    """Return the file of labels that CalculiX or ANSYS wrote beside a matrix, if there is one."""
    endings = ".dof", ".dof.gz", ".mapping", ".MAPPING"
    return next((file for end in endings if (file := path.with_suffix(end)).is_file()), None)


def read_labels(file: File) -> list[Label]:
    """Read lines that end in a node and a direction: CalculiX's 12.1, or ANSYS's 7 12 UX."""
    with opened(file) as source:
        pairs: list[tuple[int, str]] = []
        for line in filled_lines(source.text()):
            words = re.findall(r'[^\s.,;"]+', line)
            if len(words) in (2, 3) and re.fullmatch(r"-?\d{1,18}", words[-2]):
                pairs.append((int(words[-2]), words[-1]))
            elif pairs:
                raise bad_line(line, "a node and a direction")
        return labelled(pairs)
