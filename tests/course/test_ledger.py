"""The ledger is what the code gives today, and it leaves out no table or figure."""

import re
import subprocess
import sys

import pytest
from conftest import ROOT

PAGE = ROOT / "docs" / "ledger.md"


@pytest.mark.extended
def test_the_ledger_is_not_stale():
    command = [sys.executable, "-X", "utf8", ROOT / "tools" / "make_ledger.py", "--check"]
    result = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert result.returncode == 0, result.stderr


def test_only_figures_in_italics_may_differ(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "tools")
    from make_ledger import differences

    row = "| Table 6 | 33.872 | <i>3</i> times, <i>5</i> | reproduced |"
    assert differences(row, row.replace(">3<", ">44<")) == []
    for old, new in ("33.872", "33.873"), ("times", "ms"), ("reproduced", "corrected"):
        assert differences(row, row.replace(old, new)) != []


@pytest.mark.parametrize(
    ("paper", "tables", "figures"), [(1, 11, 4), (2, 2, 2), (3, 0, 10), (4, 0, 17), (5, 3, 15)]
)
def test_every_table_and_figure_has_an_entry(paper, tables, figures):
    part = PAGE.read_text(encoding="utf-8").split(f"\n## {paper}. ")[1]
    part = part.partition("### Errata")[0]
    for kind, count in ("Table", tables), (r"Figs?\.", figures):
        spans = re.findall(rf"^\| {kind} (\d+)(?:(?:,| to) (\d+))?", part, re.MULTILINE)
        listed = {k for low, high in spans for k in range(int(low), int(high or low) + 1)}
        assert listed == set(range(1, count + 1))


def test_the_ledger_opens_with_a_summary_of_each_paper():
    opening = PAGE.read_text(encoding="utf-8").partition("\n## ")[0]
    assert re.findall(r"\*\*Paper (\d)\. ", opening) == ["1", "2", "3", "4", "5"]
    assert "|" not in opening


@pytest.mark.parametrize("paper", [4, 5])
def test_a_paper_with_lost_inputs_is_never_said_to_fail(paper):
    part = PAGE.read_text(encoding="utf-8").split(f"\n## {paper}. ")[1].partition("### Errata")[0]
    assert "| holds on a stand-in |" in part
    assert "| does not hold |" not in part
