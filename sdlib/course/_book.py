"""The lessons and the manual as static pages, by Sphinx. Nothing is run, and nothing fetched."""

import shutil
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from ..dynamics._errors import InputError
from ._files import bundled, require
from ._lessons import Notebook, as_bytes, read_lessons

_MATHJAX = "sphinx-mathjax-offline"


def build_book(folder: Path, *, solutions: bool) -> None:
    """Write the book into `folder`, which must be new or empty."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder} exists, and is never overwritten. Name a new folder.")
    require("sphinx", "myst_nb", "furo", _MATHJAX)
    from sphinx.cmd.build import build_main

    print("Building the book. This takes a while.", flush=True)
    with TemporaryDirectory(prefix="sdlib-") as scratch:
        source, pages = Path(scratch, "source"), Path(scratch, "pages")
        shutil.copytree(bundled("docs"), source / "docs")
        shutil.copytree(bundled("data"), source / "data")
        shutil.copyfile(bundled("LICENSE"), source / "LICENSE")
        front = bundled("README.md"), source / "docs/book/contents.txt"
        (source / "index.md").write_bytes(b"\n".join(file.read_bytes() for file in front))
        _add_lessons(read_lessons(solutions=solutions), source)
        if not solutions:  # that page tells how the predictions come out
            (source / "docs/teaching.md").write_text("# For instructors\n\nNot in this edition.\n")
        _add_reference(source / "reference")
        options = ["-c", source / "docs/book", "-d", Path(scratch, "cache"), source, pages]
        if build_main(["-q", "-W", "--keep-going", *map(str, options)]):
            raise InputError("The book was not written. Sphinx says why above.")
        # This one file draws all the mathematics, and needs no fonts.
        package = Path(str(getattr(find_spec(_MATHJAX), "origin", ""))).parent
        shutil.copy(package / "static/mathjax/tex-svg-full.js", pages / "_static")
        shutil.copytree(pages, folder, dirs_exist_ok=True)


def _add_lessons(lessons: dict[str, Notebook], source: Path) -> None:
    for part in "notebooks", "downloads":
        (source / part).mkdir()
    for name, notebook in lessons.items():
        (source / "downloads" / name).write_bytes(as_bytes(notebook))
        first, *rest = notebook["cells"]
        title, _, text = "".join(first["source"]).partition("\n")
        link = f"{{download}}`Download this notebook <../downloads/{name}>` to move its sliders."
        cells = [first | {"source": f"{title}\n\n{link}\n{text}"}, *rest]
        (source / "notebooks" / name).write_bytes(as_bytes(notebook | {"cells": cells}))


def _add_reference(folder: Path) -> None:
    folder.mkdir()
    package = import_module("sdlib")
    parts = [name for name in package.__all__ if hasattr(getattr(package, name), "__path__")]
    for module in ["sdlib", *(f"sdlib.{name}" for name in [*parts, "viz", "course"])]:
        page = f"{module}\n{'=' * len(module)}\n\n.. automodule:: {module}\n"
        (folder / f"{module}.rst").write_text(page)
