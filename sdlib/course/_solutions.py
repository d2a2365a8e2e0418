"""Take the solutions out of a notebook that is marked as nbgrader marks them."""

import re
from typing import Any

from ..dynamics._errors import InputError

# As in nbgrader, a mark may stand anywhere in its line, and so also within an HTML comment.
_MARK = re.compile(r"(BEGIN|END) (SOLUTION|HIDDEN TESTS)")
_STUBS = {"code": "# YOUR CODE HERE", "markdown": "*Your reasoning here.*"}


def remove_solutions(notebook: dict[str, Any], name: str) -> None:
    """Change the notebook in place. `name` is for the error if its marks don't pair up."""
    for number, cell in enumerate(notebook["cells"], 1):
        source, stub = "".join(cell["source"]), _STUBS.get(cell["cell_type"], "")
        if _MARK.search(source):
            kept = _without_regions(source, stub, f"{name}, cell {number}")
        elif cell["metadata"].get("nbgrader", {}).get("solution"):
            kept = stub
        else:
            continue
        cell["source"] = kept.splitlines(keepends=True)
        cell.pop("attachments", None)
        if cell["cell_type"] == "code":
            cell.update(outputs=[], execution_count=None)


def _without_regions(source: str, stub: str, where: str) -> str:
    kept, inside = [], ""
    for line in source.splitlines():
        if mark := _MARK.search(line):
            if inside != ("" if mark[1] == "BEGIN" else mark[2]):
                raise InputError(f"{where}: {mark[0]} is out of turn. Each BEGIN needs its END.")
            inside = mark[2] if mark[1] == "BEGIN" else ""
            if inside == "SOLUTION":
                kept.append(line.removesuffix(line.lstrip()) + stub)
        elif not inside:
            kept.append(line)
    if inside:
        raise InputError(f"{where}: BEGIN {inside} has no END {inside}.")
    return "\n".join(kept)
