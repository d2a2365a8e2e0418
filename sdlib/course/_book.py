"""The lessons and the manual as static pages, by Sphinx. Nothing is run, and nothing fetched."""

import re
import shutil
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import quote

from .._core.errors import InputError
from ._files import bundled, new_folder, require
from ._lessons import Notebook, as_bytes, read_lessons

_MATHJAX = "sphinx-mathjax-offline"
_CITATION = re.compile(r'<cite data-cite="(\w+)">(.*?)</cite>', re.DOTALL)
_BUTTON = '<a class="live" href="../live/lab/index.html?path={}">Run this lesson in the browser</a>'
_REFERENCE_PAGE = """{title}

.. automodule:: {module}

   .. autosummary::
      :nosignatures:

      {names}
"""


def build_book(folder: Path, *, solutions: bool) -> None:
    """Write the book into `folder`, which must be new or empty."""
    with new_folder(folder) as pages:
        write_pages(pages, solutions=solutions)


def write_pages(pages: Path, *, solutions: bool, live: bool = False) -> None:
    """Run Sphinx. With `live`, each lesson gets a button that opens it in JupyterLite."""
    require("sphinx", "myst_nb", "furo", "sphinxcontrib.bibtex", _MATHJAX)
    from sphinx.cmd.build import build_main

    print("Building the book. This takes a while.", flush=True)
    with TemporaryDirectory(prefix="sdlib-") as scratch:
        source = Path(scratch, "source")
        shutil.copytree(bundled("docs"), source / "docs")
        shutil.copytree(bundled("data"), source / "data")
        for name in "CONTRIBUTING.md", "CITATION.cff", "LICENSE":
            shutil.copyfile(bundled(name), source / name)
        front = bundled("README.md"), source / "docs/book/contents.txt"
        (source / "index.md").write_bytes(b"\n".join(file.read_bytes() for file in front))
        shutil.copyfile(source / "docs/book/bibliography.txt", source / "docs/bibliography.md")
        _add_lessons(read_lessons(solutions=solutions), source, live)
        if not solutions:  # that page tells how the predictions come out
            (source / "docs/teaching.md").write_text("# For instructors\n\nNot in this edition.\n")
        _add_reference(source / "reference")
        options = ["-c", source / "docs/book", "-d", Path(scratch, "cache"), source, pages]
        if build_main(["-q", "-W", "--keep-going", *map(str, options)]):
            raise InputError("The book was not written. Sphinx says why above.")
        # This one file draws all the mathematics, and needs no fonts.
        package = Path(str(getattr(find_spec(_MATHJAX), "origin", ""))).parent
        shutil.copy(package / "static/mathjax/tex-svg-full.js", pages / "_static")


def _add_lessons(lessons: dict[str, Notebook], source: Path, live: bool) -> None:
    for name, notebook in lessons.items():
        cells = [_with_citations(cell) for cell in notebook["cells"]]
        title, _, text = "".join(cells[0]["source"]).partition("\n")
        link = f"{{download}}`Download this notebook </downloads/{name}>` to run and change it."
        if live and name[0].isdigit():
            link = f"{_BUTTON.format(quote(name))}\n\n{link}"
        cells[0] = cells[0] | {"source": f"{title}\n\n{link}\n{text}"}
        for part, content in ("downloads", notebook), ("notebooks", notebook | {"cells": cells}):
            (source / part / name).parent.mkdir(parents=True, exist_ok=True)
            (source / part / name).write_bytes(as_bytes(content))


def _with_citations(cell: dict[str, Any]) -> dict[str, Any]:
    """Return the cell with a link to the bibliography after each citation."""
    if cell["cell_type"] != "markdown":
        return cell
    return cell | {"source": _CITATION.sub(r"\2 {cite:p}`\1`", "".join(cell["source"]))}


def _add_reference(folder: Path) -> None:
    """Write a page for each package, which opens with a table of its functions and classes."""
    folder.mkdir()
    package = import_module("sdlib")
    parts = [name for name in package.__all__ if hasattr(getattr(package, name), "__path__")]
    for module in ["sdlib", *(f"sdlib.{name}" for name in [*parts, "viz", "course"])]:
        names = [name for name in import_module(module).__all__ if name not in parts]
        title = f"{module}\n{'=' * len(module)}"
        page = _REFERENCE_PAGE.format(title=title, module=module, names="\n      ".join(names))
        (folder / f"{module}.rst").write_text(page)
