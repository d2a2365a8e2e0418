"""What nbval can't see: the pairing, the sliders, the folded solutions, and cells run again."""

import json
import re

import jupytext
import pytest
from conftest import LESSONS, ROOT
from test_exercises import WRONG_ANSWERS

from sdlib.course import check
from sdlib.viz import Explorer

MEND = "Run: python tools/refresh_notebooks.py"


@pytest.fixture(scope="module", params=LESSONS)
def source(request):
    return ROOT / "notebooks" / f"{request.param}.py"


@pytest.fixture(scope="module")
def after_run(source):
    """The lesson's variables once all its cells have run."""
    variables = {}
    for code in cells(source, "code"):
        exec(code, variables)
    return variables


def cells(source, kind):
    return [cell.source for cell in jupytext.read(source).cells if cell.cell_type == kind]


def test_the_pair_is_in_step(source):
    def content(file):
        return [
            (cell.cell_type, cell.source, *map(cell.metadata.get, ("tags", "nbgrader")))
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


def test_every_explorer_moves_and_survives_its_ends(after_run):
    explorers = [value for value in after_run.values() if isinstance(value, Explorer)]
    assert explorers
    for explorer in explorers:
        explorer.check()
        *controls, message, image = explorer.widget.children
        for control in controls:
            start, pictures = control.index, set()
            for index in 0, len(control.options) - 1, start:
                control.index = index
                pictures.add(bytes(image.value))
            assert len(pictures) > 1
            assert message.value == ""
        for name in explorer.settings:
            assert len(explorer.sweep(name)[name]) > 1


def test_every_exercise_has_a_solution_that_passes(source, after_run):
    asked = re.findall(r'check\("([\d.]+)"', "\n".join(cells(source, "code")))
    solutions = re.findall(r"```python\n(.*?)```", "\n".join(cells(source, "markdown")), re.DOTALL)
    results = {}

    def record(exercise, answer):
        results[exercise] = check(exercise, answer)

    for solution in solutions:
        exec(solution, after_run | {"check": record})
    assert len(asked) >= 4
    assert list(results) == asked
    assert all(results.values()), results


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


def test_any_cell_can_be_run_again_after_the_rest(source, after_run, capsys):
    """A student runs everything, and then goes back to try one cell."""
    outputs = [
        c.outputs for c in jupytext.read(source.with_suffix(".ipynb")).cells if "outputs" in c
    ]
    capsys.readouterr()
    for code, saved in zip(cells(source, "code"), outputs, strict=True):
        exec(code, dict(after_run))
        assert capsys.readouterr().out == "".join(output.get("text", "") for output in saved)
