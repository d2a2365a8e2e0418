"""Sampling, perturbation and reanalysis show their progress, and survive an interrupt."""

import numpy as np
import pytest
from parallel_cases import PULSE, design, every_dof, frame, identical, static

import sdlib as sd
from sdlib.dynamics._progress import Progress
from sdlib.reanalysis import Reanalysis
from sdlib.stochastic import design_sensitivity, response_moments

MODEL = sd.structures.storey_frame(10)
COLUMN = sd.fem.property_change(MODEL, "depth", elements=[2])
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
    monkeypatch.setattr(sd.dynamics._progress, "_PATIENCE", 0)
    identical(WORK[text](), expected)
    assert f"#] {text}" in capsys.readouterr().err
