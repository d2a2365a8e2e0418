"""The time and the memory that each lesson takes as a notebook, beside the released lesson."""

import subprocess
import tarfile
from io import BytesIO
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory
from time import perf_counter

import jupytext
import memory
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell
from race import result_row, with_threads

ROOT = Path(__file__).resolve().parents[1]
LESSONS = sorted((ROOT / "notebooks").glob("[0-9]*.py"))
RELEASE = "4414473"

# The kernel reports on itself, in a last cell.
PEAK = f"import runpy; print(runpy.run_path({memory.__file__!r})['peak_megabytes']())"


def run_all(lesson: Path, threads: int | None) -> tuple[float, float]:
    """Return the seconds and the megabytes of a lesson, on the sdlib beside its folder."""
    notebook = jupytext.read(lesson)
    notebook.cells.append(new_code_cell(PEAK))
    variables = with_threads(threads) | {"PYTHONPATH": str(lesson.parents[1])}
    with TemporaryDirectory() as folder:
        start = perf_counter()
        NotebookClient(notebook, resources={"metadata": {"path": folder}}).execute(env=variables)
        return perf_counter() - start, float(notebook.cells[-1].outputs[0].text)


def lessons() -> None:
    """Run All in a new kernel, with its start and all the pictures, against the first release.

    The released lesson runs on the released package. Ours runs before it and after it, and the mean
    is shown. The peak is that of the whole kernel.
    """
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
    with TemporaryDirectory() as folder, tarfile.open(fileobj=BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
        for number, lesson in enumerate(LESSONS):
            released = Path(folder, "notebooks", lesson.name)
            for setting, threads in ("default threads", None), ("one thread", 1):
                before, theirs, after = (run_all(f, threads) for f in (lesson, released, lesson))
                seconds, peak = map(mean, zip(before, after, strict=True))
                names = f"Run All of lesson {number}", setting, "the released lesson"
                target = 3 if number in (3, 4, 5) else 1
                result_row(names, (seconds, theirs[0]), (peak, theirs[1]), target)
