"""The time and the memory that each lesson takes as a notebook, with all its pictures."""

from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import jupytext
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell

LESSONS = sorted((Path(__file__).parents[1] / "notebooks").glob("[0-9]*.py"))

# Only Linux keeps this figure, in units of 1,024 bytes.
PEAK = """
import pathlib
print(pathlib.Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
"""


def run(lesson: Path) -> tuple[str, float, float]:
    """Return a lesson's name, its seconds from the kernel's start, and its peak in megabytes."""
    notebook = jupytext.read(lesson)
    notebook.cells.append(new_code_cell(PEAK))
    with TemporaryDirectory() as folder:
        start = perf_counter()
        NotebookClient(notebook, resources={"metadata": {"path": folder}}).execute()
        seconds = perf_counter() - start
    return lesson.stem, seconds, int(notebook.cells[-1].outputs[0].text) * 1024 / 1e6


def lessons() -> list[tuple[str, float, float]]:
    """Run each lesson in a fresh kernel, and print and return what it took."""
    rows = []
    for name, seconds, megabytes in map(run, LESSONS):
        print(f"| lesson `{name}` | {megabytes:.0f} MB | {seconds:.3g} | | |", flush=True)
        rows.append((name, seconds, megabytes))
    return rows
