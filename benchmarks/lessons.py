"""The time and the memory that each lesson takes as a notebook, with all its pictures."""

from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import jupytext
import memory
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell
from race import row

LESSONS = sorted((Path(__file__).parents[1] / "notebooks").glob("[0-9]*.py"))

# The kernel reports on itself, in a last cell.
PEAK = f"import runpy; print(runpy.run_path({memory.__file__!r})['peak_megabytes']())"


def lessons() -> None:
    """Run each lesson in a fresh kernel. The time includes starting that."""
    for lesson in LESSONS:
        notebook = jupytext.read(lesson)
        notebook.cells.append(new_code_cell(PEAK))
        with TemporaryDirectory() as folder:
            start = perf_counter()
            NotebookClient(notebook, resources={"metadata": {"path": folder}}).execute()
            seconds = perf_counter() - start
        peak = float(notebook.cells[-1].outputs[0].text)
        row(lesson.stem.replace("_", " ")[1:], f"{seconds:.0f}", f"{peak:,.0f}")
