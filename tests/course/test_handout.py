"""`sdlib handout`: student copies, made from the lessons themselves."""

import json

import nbformat
import pytest
from conftest import LESSONS, NOTEBOOKS, ROOT
from nbformat import v4

from sdlib.course._cli import main


def test_the_copies_lack_the_solutions_and_nothing_else(tmp_path):
    assert main(["handout", str(tmp_path)]) == 0
    for lesson in NOTEBOOKS:
        ours, theirs = (
            nbformat.read(f / f"{lesson}.ipynb", 4) for f in (ROOT / "notebooks", tmp_path)
        )
        nbformat.validate(theirs)
        for cell, copy in zip(ours.cells, theirs.cells, strict=True):
            if "<summary>Solution" in cell.source:
                assert copy.source == "*Your reasoning here.*"
            else:
                assert copy == cell
    assert main(["handout", str(tmp_path)]) == 0


def test_a_lesson_with_solutions_is_kept_but_not_passed_off_as_a_handout(tmp_path, capsys):
    main(["lab", str(tmp_path), "--copy-only"])
    assert main(["handout", str(tmp_path)]) == 1
    assert "may hold solutions" in capsys.readouterr().err
    assert b"<summary>Solution" in (tmp_path / f"{LESSONS[0]}.ipynb").read_bytes()


def test_lab_adds_no_solutions_to_a_handout_if_told_so(tmp_path):
    assert main(["lab", str(tmp_path), "--copy-only", "--no-solutions"]) == 0
    assert main(["handout", str(tmp_path)]) == 0  # which finds its own copies there
    (tmp_path / "my answers.ipynb").touch()
    assert main(["handout", str(tmp_path)]) == 1


def handout_of(saved, *cells):
    folder = saved(json.dumps(v4.new_notebook(cells=list(cells))), "mine.ipynb").parent
    if main(["handout", str(folder / "out"), "--from", str(folder)]):
        assert not (folder / "out").exists()
        return None
    return nbformat.read(folder / "out" / "mine.ipynb", 4).cells


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_an_instructors_own_marks_are_followed(saved, newline):
    lines = ["def f():", "    ### BEGIN SOLUTION", "    return 42", "    ### END SOLUTION", "f()"]
    lines += ["### BEGIN HIDDEN TESTS", "assert f() == 42", "### END HIDDEN TESTS"]
    printed = v4.new_output("stream", text="42")
    marked = v4.new_code_cell(newline.join(lines), outputs=[printed], execution_count=1)
    whole = v4.new_markdown_cell("It is 42.", metadata={"nbgrader": {"solution": True}})
    code, text = handout_of(saved, marked, whole)
    assert (code.source, code.outputs) == ("def f():\n    # YOUR CODE HERE\nf()", [])
    assert "42" not in text.source


@pytest.mark.parametrize(
    "mark", ["# {} Solution", "##{}_SOLUTION", "{}  SOLUTION", "=== {} MARK SCHEME ==="]
)
def test_a_mark_that_is_typed_loosely_still_counts(saved, mark):
    text = f"Ask.\n{mark.format('Begin')}\n42\n{mark.format('end')}\nWe begin solution by parts."
    (cell,) = handout_of(saved, v4.new_markdown_cell(text))
    assert "42" not in cell.source
    assert cell.source.endswith("by parts.")


def test_an_unmarked_solution_or_a_tried_answer_is_refused(saved, capsys):
    passed = v4.new_output("execute_result", {"text/plain": "Exercise 0.1: correct ✓"})
    folded = v4.new_markdown_cell("<details><summary>Solution 0.6</summary>42</details>")
    for cell in folded, v4.new_code_cell('check("0.1", x)', outputs=[passed]):
        assert handout_of(saved, cell) is None
        assert "cell 1 would give an answer away" in capsys.readouterr().err


@pytest.mark.parametrize(
    "marks",
    [
        ["BEGIN SOLUTION"],
        ["END SOLUTION"],
        ["BEGIN SOLUTION", "BEGIN SOLUTION", "END SOLUTION"],
        ["BEGIN SOLUTION", "END HIDDEN TESTS"],
    ],
)
def test_marks_that_do_not_pair_up_are_refused(saved, marks, capsys):
    assert handout_of(saved, v4.new_code_cell("\n42\n".join(f"### {m}" for m in marks))) is None
    assert "mine.ipynb, cell 1" in capsys.readouterr().err


@pytest.mark.parametrize(
    "content", [b"", b'{"cells": [', b"[]", b'{"nbformat": 4}', b"\xff\xfe\xfd"]
)
def test_a_damaged_notebook_is_named(saved, tmp_path, content, capsys):
    saved(content, "mine.ipynb")
    assert main(["handout", str(tmp_path / "out"), "--from", str(tmp_path)]) == 1
    assert "mine.ipynb is no whole notebook" in capsys.readouterr().err
