"""Read the lessons, give a student a copy of them, and never touch that again."""

import json
from pathlib import Path
from typing import Any

from ..dynamics._errors import InputError
from ..io._write import write_new
from ._files import bundled
from ._solutions import remove_solutions

Notebook = dict[str, Any]


def read_lessons(source: Path | None = None, *, solutions: bool = True) -> dict[str, Notebook]:
    """Return each notebook by its file's name: the course's own, or those in `source`."""
    files = sorted((source or bundled("notebooks")).glob("[!.]*.ipynb"))
    if not files and source:
        raise InputError(f"Found no notebooks in {source}. Name the folder that holds them.")
    if not files:
        raise InputError("This installation of sdlib holds no lessons. Install it again.")
    return {file.name: _read(file, solutions) for file in files}


def _read(file: Path, solutions: bool) -> Notebook:
    import nbformat

    try:
        notebook: Notebook = json.loads(file.read_bytes())
        if not isinstance(notebook, dict) or notebook.get("nbformat") != 4:
            raise ValueError("it is not of version 4 of the format")
        for fault in nbformat.validator.iter_validate(notebook, version=4):
            raise ValueError(f"at {list(fault.absolute_path)}, {fault.message[:100]}")
    except (ValueError, TypeError) as error:
        raise InputError(f"{file.name} is no whole notebook: {error}.") from None
    # Unpaired, so that saving it can't write a .py file over one of the student's own.
    notebook["metadata"].pop("jupytext", None)
    if not solutions:
        remove_solutions(notebook, file.name)
    return notebook


def as_bytes(notebook: Notebook) -> bytes:
    return json.dumps(notebook, indent=1, ensure_ascii=False).encode() + b"\n"


def copy_lessons(lessons: dict[str, Notebook], folder: Path) -> dict[str, str]:
    """Copy each lesson that `folder` lacks. Return "copied", "unchanged" or "kept" for each."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder for the lessons.")
    folder.mkdir(parents=True, exist_ok=True)
    return {name: _copy(as_bytes(notebook), folder / name) for name, notebook in lessons.items()}


def _copy(content: bytes, target: Path) -> str:
    try:
        write_new({target: content})
    except FileExistsError:
        return "unchanged" if target.is_file() and target.read_bytes() == content else "kept"
    return "copied"
