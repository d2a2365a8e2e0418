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


def direction(name: object) -> str:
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
        lines = filled_lines(source.text())
        rows = [re.findall(r'[^\s.,;"]+', line) for line in lines]
        for k, words in enumerate(rows[:50]):
            if " ".join(words[-6:]).upper() == "U1 U2 U3 R1 R2 R3":
                return _equation_table(rows[k + 1 :])
        pairs: list[tuple[int, str]] = []
        for line, words in zip(lines, rows, strict=True):
            if len(words) in (2, 3) and re.fullmatch(r"-?\d{1,18}", words[-2]):
                pairs.append((int(words[-2]), words[-1]))
            elif pairs:
                raise bad_line(line, "a node and a direction")
        if not pairs:
            raise InputError("it holds no labels. Give each DOF a line such as: 12 ux")
        return labelled(pairs)


def _equation_table(rows: list[list[str]]) -> list[Label]:
    """SAP2000's .TXE file gives each joint six equation numbers, with 0 for a DOF that is held."""
    dofs = [
        (number, (int(joint) if joint.isdecimal() else joint, way))
        for joint, *equations in rows
        for way, number in enumerate(equations, 1)
        if number != "0"
    ]
    label_of, equations = dict(dofs), [str(k + 1) for k in range(len(dofs))]
    if {len(row) for row in rows} != {7} or label_of.keys() != set(equations):
        raise InputError(
            "it is SAP2000's table of equation numbers, but doesn't give each equation to one DOF, "
            "as happens with constraints. Leave out the labels, or give the node and the "
            "direction of each row."
        )
    return labelled(label_of[number] for number in equations)
