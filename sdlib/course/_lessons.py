"""Read the lessons, give a student a copy of them, and never touch that again."""

import json
from pathlib import Path
from typing import Any

from .._core.errors import InputError
from ..io import write_new
from ._files import bundled
from ._solutions import remove_solutions

Notebook = dict[str, Any]


def notebook_files(folder: Path) -> dict[str, Path]:
    """Return the notebooks of `folder` and of its reproductions, by their paths within it."""
    files = sorted(folder.glob("[!.]*.ipynb")) + sorted(folder.glob("reproduction/[!.]*.ipynb"))
    return {file.relative_to(folder).as_posix(): file for file in files}


def read_lessons(source: Path | None = None, *, solutions: bool = True) -> dict[str, Notebook]:
    """Return each notebook by its path: the course's own, or those in `source`."""
    files = notebook_files(source or bundled("notebooks"))
    if not files and source:
        raise InputError(f"Found no notebooks in {source}. Name the folder that holds them.")
    if not files:
        raise InputError("This installation of sdlib holds no lessons. Install it again.")
    return {name: _read(file, name, solutions) for name, file in files.items()}


def _read(file: Path, name: str, solutions: bool) -> Notebook:
    import nbformat

    try:
        notebook: Notebook = json.loads(file.read_bytes())
        if not isinstance(notebook, dict) or notebook.get("nbformat") != 4:
            raise ValueError("it is not of version 4 of the format")
        for fault in nbformat.validator.iter_validate(notebook, version=4):
            raise ValueError(f"at {list(fault.absolute_path)}, {fault.message[:100]}")
    except (ValueError, TypeError) as error:
        raise InputError(f"{name} is no whole notebook: {error}.") from None
    # Unpaired, so that saving it can't write a .py file over one of the student's own.
    notebook["metadata"].pop("jupytext", None)
    if not solutions:
        remove_solutions(notebook, name)
    return notebook


def as_bytes(notebook: Notebook) -> bytes:
    return json.dumps(notebook, indent=1, ensure_ascii=False).encode() + b"\n"


def copy_lessons(lessons: dict[str, Notebook], folder: Path) -> dict[str, str]:
    """Copy each lesson that `folder` lacks. Return "copied", "unchanged" or "kept" for each."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder for the lessons.")
    return {name: _copy(as_bytes(notebook), folder / name) for name, notebook in lessons.items()}


def edition(notebook: Notebook) -> int:
    """Return a notebook's edition, which rises whenever a release changes its cells."""
    return int(notebook["metadata"].get("sdlib", {}).get("edition", 1))


def name_for_newer_edition(notebook: Notebook, name: str, folder: Path) -> str | None:
    """Return the name for `notebook` beside an older copy in `folder`, or None if none is older."""
    try:
        theirs = edition(json.loads((folder / name).read_bytes()))
    except (OSError, ValueError, TypeError, KeyError, AttributeError):
        theirs = 1  # a file that we can't read may be of any edition, so we offer ours
    if theirs >= edition(notebook):
        return None
    return f"{name.removesuffix('.ipynb')}_edition_{edition(notebook)}.ipynb"


def _copy(content: bytes, target: Path) -> str:
    if target.parent.is_file():
        raise InputError(f"{target.parent} is a file, where a folder is needed. Rename it.")
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        write_new({target: content})
    except FileExistsError:
        return "unchanged" if target.is_file() and target.read_bytes() == content else "kept"
    return "copied"
