"""Every method shows its progress, and survives an interrupt."""

import sys
from io import StringIO

import numpy as np
import pytest
from parallel_cases import PULSE, design, every_dof, frame, identical, static

import sdlib as sd
from sdlib._core.progress import Progress
from sdlib.condensation import condense, select_masters
from sdlib.reanalysis import Reanalysis
from sdlib.sensitivity import eigen_derivatives
from sdlib.stochastic import design_sensitivity, response_moments

MODEL = sd.structures.storey_frame(10)
COLUMN = sd.fem.property_change(MODEL, "depth", elements=[2])
PAIR, PUSH = (MODEL.K, MODEL.M), sd.fem.point_load(MODEL, 50, "ux")
PUSHED, LOWEST = (*PAIR, PUSH), sd.modes(*PAIR, 3)
STUDY = Reanalysis(MODEL.K, MODEL.M, COLUMN.dofs, 4)


def perturbation():
    return [response_moments(*frame()[1:], PULSE[:20], 0.001, dofs=[148]).variance]


def few_terms():
    _, structure, load = frame()
    run = structure.truncated(2), load, PULSE[:20], 0.001
    return [design_sensitivity(*run, 148, 1, count=12).integral.variance]


WORK = {
    "600 of 600 samples": lambda: static(None) + every_dof(None),
    "16 of 16 samples": lambda: design(None),
    "100 of 100 terms": perturbation,
    "4 of 4 groups of design variables\n": few_terms,
    "40 of 40 sizes solved": lambda: [STUDY.sweep(COLUMN, np.linspace(0, 1, 40)).hertz],
    "4 of 4 stages of the set-up": lambda: [Reanalysis(MODEL.K, MODEL.M, [6], 3).solve(1e8).hertz],
    "7 of 7 modes": lambda: [sd.modes(MODEL.K, MODEL.M, 7).shapes],
    "8 of 8 parts factored": lambda: [sd.factorize(MODEL.K, method="dissection").solve(PUSH)],
    "5 of 5 frequencies": lambda: [sd.frequency_response(*PUSHED, range(5))],
    "9 of 9 steps": lambda: [sd.time_response(*PUSHED, range(10), 0.1, method="newmark")],
    "8 of 8 steps": lambda: [sd.time_response(*PUSHED, range(9), 0.1)],
    "11 of 11 vectors": lambda: [sd.ritz.ritz_vectors(*PUSHED, 11)],
    "3 of 3 eigenvalues": lambda: [eigen_derivatives(*PAIR, MODEL.K, 0, LOWEST).d_eigenvalues],
    "10 of 10 passes": lambda: [select_masters(*PAIR, 4)],
    "146 of 146 DOFs eliminated": lambda: [select_masters(*PAIR, 4, method="elimination")],
    "2 of 2 steps": lambda: [condense(*PAIR, [60, 147], iterations=2).T],
    "3 of 3 values": lambda: sd.parameter_sweep(abs, [1, 2, 3]),
}


@pytest.mark.parametrize("text", WORK)
def test_long_work_shows_a_bar_and_survives_an_interrupt(text, monkeypatch, capsys):
    expected, show = WORK[text](), Progress.show

    def interrupt(bar, done):
        if f"{bar._total} {bar._what}" in text:
            raise KeyboardInterrupt

    monkeypatch.setattr(Progress, "show", interrupt)
    with pytest.raises(KeyboardInterrupt):
        WORK[text]()
    monkeypatch.setattr(Progress, "show", show)
    monkeypatch.delenv("SDLIB_PROGRESS")
    monkeypatch.setattr("sdlib._core.progress._PATIENCE", 0)
    identical(WORK[text](), expected)
    assert f"#] {text}" in capsys.readouterr().err


def test_only_the_outermost_slow_work_shows_and_the_environment_hides_all(monkeypatch, capsys):
    def work():
        with Progress(None, "outer") as outer, Progress(2, "inner") as inner:
            inner.show(1)
            outer.show(7)
        return capsys.readouterr().err

    monkeypatch.setattr("sdlib._core.progress._PATIENCE", 0)
    assert work() == ""
    monkeypatch.delenv("SDLIB_PROGRESS")
    assert set(work().split("\r")) == {"", "7 outer", "7 outer\n"}
    monkeypatch.setattr("sdlib._core.progress._PATIENCE", np.inf)
    assert work() == ""


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.delenv("SDLIB_PROGRESS")
    monkeypatch.setattr("sdlib._core.progress._PATIENCE", 0)


def test_a_single_step_shows_no_bar(impatient, capsys):
    assert sd.parameter_sweep(abs, [-1]) == [1]
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize("kernel", ["ipykernel.iostream", "pyodide_kernel.display"])
def test_a_notebook_gets_its_bar_on_stdout_since_stderr_is_red(impatient, monkeypatch, kernel):
    stream = type("OutStream", (StringIO,), {"__module__": kernel})
    out, err = stream(), stream()
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", out)
        patch.setattr(sys, "stderr", err)
        sd.parameter_sweep(abs, [1, 2, 3])
    assert out.getvalue().endswith("3 of 3 values\n")
    assert err.getvalue() == ""


def test_a_bar_stays_where_the_work_failed(impatient, capsys):
    with pytest.raises(TypeError):
        sd.parameter_sweep(abs, [1, 2, "three", 4])
    assert capsys.readouterr().err.endswith("2 of 4 values\n")
