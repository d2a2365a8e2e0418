"""The benchmarks' own judge. No time is asserted."""

import numpy as np
import pytest
from conftest import ROOT


@pytest.fixture
def race(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    from race import race

    return race


def test_a_race_shows_the_fastest_rival_and_whether_the_target_is_met(race, monkeypatch, capsys):
    def timings(calls, repeats):
        for call in calls.values():
            call()
        return {"slow": 8.0, "quick": 3.0, "ours": 1.0, "other": 2.0}

    monkeypatch.setattr("race.timings", timings)
    calls = dict.fromkeys(["slow", "quick", "ours", "other"], lambda: np.ones(2))
    race("work", calls, 1, rivals=2, targets={"ours": 3, "other": 3})
    ours, other = (line.split(" | ") for line in capsys.readouterr().out.splitlines())
    assert ours[1:4] + ours[5:7] == ["ours", "quick", "1 : 3", "3", "3, met"]
    assert other[5:7] == ["1.5", "3, **missed**"]


@pytest.mark.parametrize("wrong", [1.001, np.nan])
def test_a_race_stops_at_a_wrong_answer(race, wrong):
    with pytest.raises(SystemExit, match="ours differs from peer"):
        race("work", {"peer": lambda: np.ones(2), "ours": lambda: np.array([1, wrong])}, 1)
