"""Fail if a notebook differs from its .py source. The pre-commit hook passes the changed files.

python tools/check_pairs.py notebooks/01_eigenpair_derivatives.py ...

`jupytext --sync` would not do: it copies new code into a notebook and leaves the old outputs.
"""

import sys
from pathlib import Path

import jupytext


def cells(file: Path) -> list[tuple[str, str]]:
    return [(cell.cell_type, cell.source) for cell in jupytext.read(file).cells]


def is_in_step(source: Path) -> bool:
    notebook = source.with_suffix(".ipynb")
    return source.exists() and notebook.exists() and cells(source) == cells(notebook)


if __name__ == "__main__":
    sources = sorted({Path(name).with_suffix(".py") for name in sys.argv[1:]})
    if stale := " ".join(str(source) for source in sources if not is_in_step(source)):
        sys.exit(
            "A notebook differs from its source. Make your change in the .py file, and then run:\n"
            f"python tools/refresh_notebooks.py {stale}"
        )
