"""What can be checked in a notebook's files, without running it. See also after_run.py."""

import json
import re

import jupytext
import pytest
from conftest import LESSONS, NOTEBOOKS, ROOT
from test_exercises import WRONG_ANSWERS

MEND = "Run: python tools/refresh_notebooks.py"
MARKS = "tags", "nbgrader", "jupyter"


@pytest.fixture(scope="module", params=NOTEBOOKS)
def source(request):
    return ROOT / "notebooks" / f"{request.param}.py"


def cells(source, kind):
    return [cell.source for cell in jupytext.read(source).cells if cell.cell_type == kind]


def test_the_pair_is_in_step(source):
    def content(file):
        return [
            (cell.cell_type, cell.source, *map(cell.metadata.get, MARKS))
            for cell in jupytext.read(file).cells
        ]

    assert content(source) == content(source.with_suffix(".ipynb")), MEND


def test_the_notebook_reads_without_a_kernel(source):
    raw = source.with_suffix(".ipynb").read_bytes()
    assert len(raw) < 2e6
    assert b"vnd.jupyter.widget" not in raw, MEND
    code = [cell for cell in json.loads(raw)["cells"] if cell["cell_type"] == "code"]
    assert [cell["execution_count"] for cell in code] == list(range(1, len(code) + 1)), MEND
    for output in (output for cell in code for output in cell["outputs"]):
        assert output["output_type"] != "error"
        assert output.get("name") != "stderr"
        text = "".join(output.get("text") or output["data"]["text/plain"])
        assert not re.search(r"(^|\s)(/\w+/|[A-Z]:\\)| at 0x", text)
        assert not text.startswith("Explorer") or "image/png" in output["data"]


@pytest.mark.parametrize("source", LESSONS, indirect=True)
def test_every_lesson_has_an_explorer_and_every_explorer_a_variable(source):
    code = "\n".join(cells(source, "code"))
    assert len(re.findall(r"^\w+ = Explorer\(", code, re.MULTILINE)) == code.count("Explorer(") > 0


def test_every_exercise_has_a_hint_a_marked_solution_and_a_wrong_answer(source):
    every = jupytext.read(source).cells
    rejected = {exercise for exercise, *_ in WRONG_ANSWERS}
    places = [k for k, cell in enumerate(every) if cell.source.startswith("check(")]
    assert len(places) == "".join(cells(source, "markdown")).count("**Exercise ")
    for k in places:
        task, _, checking, solution = every[k - 2 : k + 2]
        exercise = checking.source.split('"')[1]
        assert exercise in rejected
        assert re.search(
            rf"Exercise {exercise}.*<summary>Hint</summary>\s+[^\s<]", task.source, re.S
        )
        assert checking.metadata.nbgrader["grade"]
        assert solution.metadata.nbgrader["solution"]
        assert solution.source.startswith("<!-- ### BEGIN SOLUTION -->\n<details>")
        assert solution.source.endswith("</details>\n<!-- ### END SOLUTION -->")
