"""Give a student a copy of the lessons, and never touch it again."""

import json
from pathlib import Path

from ..dynamics._errors import InputError
from ..io._write import write_new
from ._files import bundled


def copy_lessons(folder: Path) -> dict[str, str]:
    """Copy each lesson that `folder` lacks. Return "copied", "unchanged" or "kept" for each."""
    lessons = sorted(bundled("notebooks").glob("*.ipynb"))
    if not lessons:
        raise InputError("This installation of sdlib holds no lessons. Install it again.")
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder for the lessons.")
    folder.mkdir(parents=True, exist_ok=True)
    return {lesson.name: _copy(lesson, folder / lesson.name) for lesson in lessons}


def _copy(lesson: Path, target: Path) -> str:
    notebook = json.loads(lesson.read_bytes())
    # Unpaired, so that saving it can't write a .py file over one of the student's own.
    notebook["metadata"].pop("jupytext", None)
    content = json.dumps(notebook, indent=1, ensure_ascii=False).encode() + b"\n"
    try:
        write_new({target: content})
    except FileExistsError:
        return "unchanged" if target.is_file() and target.read_bytes() == content else "kept"
    return "copied"
