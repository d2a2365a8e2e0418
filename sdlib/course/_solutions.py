"""Take the solutions out of a notebook that is marked as nbgrader marks them."""

import re
from typing import Any

from .._core.errors import InputError

# nbgrader's marks, in any kind of comment. One that is typed loosely must not let a solution pass.
_MARK = re.compile(
    r"(?:^|[#=%/-]) *(BEGIN|END)[ _]+(SOLUTION|HIDDEN[ _]+TESTS|MARK[ _]+SCHEME)\b", re.I | re.M
)
_GIVEAWAY = re.compile(r"<summary>\s*Solution|Exercise [\d.]+: correct", re.I)
_STUBS = {"code": "# YOUR CODE HERE", "markdown": "*Your reasoning here.*"}


def remove_solutions(notebook: dict[str, Any], name: str) -> None:
    """Change the notebook in place. `name` is for the error if a solution can't be cut out."""
    for number, cell in enumerate(notebook["cells"], 1):
        source, stub = "".join(cell["source"]), _STUBS.get(cell["cell_type"], "")
        where = f"{name}, cell {number}"
        if _MARK.search(source):
            _replace(cell, _without_regions(source, stub, where))
        elif cell["metadata"].get("nbgrader", {}).get("solution"):
            _replace(cell, stub)
        if _GIVEAWAY.search(str(cell)):
            raise InputError(
                f"{where} would give an answer away. Put a solution between ### BEGIN SOLUTION and "
                "### END SOLUTION. If you tried the exercise, put None back and run its check."
            )


def _replace(cell: dict[str, Any], source: str) -> None:
    cell["source"] = source.splitlines(keepends=True)
    cell.pop("attachments", None)
    if cell["cell_type"] == "code":
        cell.update(outputs=[], execution_count=None)


def _without_regions(source: str, stub: str, where: str) -> str:
    kept, inside = [], ""
    for line in source.splitlines():
        if mark := _MARK.search(line):
            begins, kind = mark[1].upper() == "BEGIN", re.sub("[ _]+", " ", mark[2].upper())
            if inside != ("" if begins else kind):
                raise InputError(
                    f"{where}: {mark[1]} {kind} is out of turn. Each BEGIN needs its END."
                )
            inside = kind if begins else ""
            if inside == "SOLUTION":
                kept.append(line.removesuffix(line.lstrip()) + stub)
        elif not inside:
            kept.append(line)
    if inside:
        raise InputError(f"{where}: BEGIN {inside} has no END {inside}.")
    return "\n".join(kept)
