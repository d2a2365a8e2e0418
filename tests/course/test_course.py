"""Verdicts, tables and the bundled data."""

import numpy as np
import pytest

import sdlib as sd
from sdlib.course import (
    Ledger,
    Table,
    agree,
    claim,
    compare,
    data_file,
    printed_table,
    sketch,
    timings,
)


def test_each_row_gets_the_verdict_that_its_numbers_earn():
    printed, ours, corrected = [100, 120, 100, 1e-9], [100.9, 102, 101.1, 0], [50, 102, 100, 1]
    result = compare("T", printed, ours, corrected=corrected, tolerance=0.01, zero=1e-6)
    assert result.verdicts == ("reproduced", "corrected", "does not hold", "reproduced")
    assert result.verdict == "does not hold"
    assert compare("T", [1], [1], tolerance=0.1, stand_in=True).verdict == "holds on a stand-in"
    assert compare("T", [0], [1e-30], tolerance=0.1).verdict == "does not hold"
    assert compare("T", [1], [-1], tolerance=0.1).verdict == "does not hold"


def test_a_claim_takes_only_the_outcome_of_a_test():
    assert claim("c", np.float64(1) > 2, "e", stand_in=True).verdict == "does not hold"
    with pytest.raises(sd.InputError, match="True or False"):
        claim("c", "does not hold", "e")


@pytest.mark.parametrize(
    ("ours", "error"),
    [
        ([1, 2.1], AssertionError),
        ([1, np.nan], sd.InputError),
        ([[1, 2]], sd.InputError),
        (np.array([1, 2 + 1j]), AssertionError),
    ],
)
def test_agree_lets_no_mismatch_through(ours, error, capsys):
    with pytest.raises(error):
        agree("a and b", ours, [1, 2], tolerance=0.01)
    assert capsys.readouterr().out == ""


def test_users_text_stays_text():
    text = "<script>alert(1)</script>"
    shown = [Table(text, {text: [text]}, note=text), claim(text, True, text)]
    shown.append(compare(text, [1], [1], rows=[text], tolerance=0.1))
    for result in shown:
        assert "<script>" not in result._repr_html_()
        assert "&lt;script&gt;" in result._repr_html_()


def test_a_ledger_gives_each_test_its_verdict_and_shows_each_row_once():
    ledger = Ledger()
    for stand_in in False, True:
        for holds in True, False:
            ledger.claim("Eq. 1", f"{stand_in}, {holds}", "ours", holds=holds, stand_in=stand_in)
    verdicts = [
        "reproduced",
        "does not hold",
        "holds on a stand-in",
        "not reproduced on a stand-in",
    ]
    assert ledger.latest().columns["verdict"] == verdicts
    assert ledger.latest().columns["verdict"] == []
    with pytest.raises(sd.InputError, match="label"):
        ledger.remark("Eq. 1", "printed", "ours", label="reproduced")  # that needs a test


def test_an_erratum_that_is_recorded_again_replaces_itself():
    ledger = Ledger()
    for evidence in "first run", "second run":
        ledger.erratum("Eq. 2", "+", "−", evidence)
    assert ledger.errata().columns["evidence"] == ["second run"]


def test_an_unknown_sketch_lists_the_known_ones():
    with pytest.raises(sd.InputError, match="two_masses"):
        sketch("../portal_K")


def test_timings_take_turns_after_a_warm_up():
    calls = []
    seconds = timings({"a": lambda: calls.append("a"), "b": lambda: calls.append("b")}, repeats=2)
    assert "".join(calls) == "ababab"
    assert list(seconds) == ["a", "b"]


def test_an_unknown_data_file_lists_the_known_ones():
    with pytest.raises(sd.InputError, match=r"portal_K\.mtx"):
        data_file("../pyproject.toml")
    with pytest.raises(sd.InputError, match="derivatives_table_6"):
        printed_table("derivatives", 60)
