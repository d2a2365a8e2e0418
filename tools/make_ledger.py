"""Run lessons 1 to 5, and write docs/ledger.md from their results.

python tools/make_ledger.py            write the page
python tools/make_ledger.py --check    only show how it differs, and fail if it does
"""

import re
import sys
from collections import Counter
from collections.abc import Iterable, Sequence
from difflib import unified_diff
from pathlib import Path
from typing import Any

from ledger import condensation, derivatives, reanalysis, ritz, stochastic
from ledger.entries import CONSISTENT, LOST, TIMED, VERDICTS, Lesson

ROOT = Path(__file__).resolve().parents[1]
PAGE = ROOT / "docs" / "ledger.md"
PAPERS: list[Any] = [derivatives, ritz, reanalysis, stochastic, condensation]
OPENING = """\
# The ledger

Every table, figure and numerical claim of the five papers, beside what we get. The page is written
by `python tools/make_ledger.py`, which runs the lessons, and a test fails when it is stale.

| verdict | meaning |
| --- | --- |
| reproduced | we get it, within the stated tolerance |
| corrected | it is a misprint, and we get what the paper's own evidence says it should be |
| holds on a stand-in | its inputs are lost, but it is true of a similar case that we chose |
| does not hold | our test fails; on a stand-in, the paper's own case may still have passed |
| consistent | it follows from the paper's other numbers, and we can say no more |
| lost | no verdict, since our copy lacks the figure, or the inputs behind the numbers |
| timed | no verdict, since it rests on the clock |

*Printed* means as in our copies, which are scans, so a slip may not be the authors'. The wording is
ours. Figures in <i>italics</i> come from one run, and will differ on another machine.
"""


def table(rows: Iterable[Sequence[Any]]) -> str:
    head, *body = ([re.sub(r"([|*])", r"\\\1", str(cell)) for cell in row] for row in rows)
    return "\n".join(f"| {' | '.join(row)} |" for row in [head, ["---"] * len(head), *body])


def section(number: int, paper: Any) -> tuple[str, Counter[str]]:
    """Return one paper's part of the page, and how often it gives each verdict."""
    (source,) = (ROOT / "notebooks").glob(f"{number:02}_*.py")
    lesson = Lesson(source)
    entries, errata = list(paper.entries(lesson)), list(paper.errata(lesson))
    if missing := lesson.left_out():
        sys.exit(f"The ledger lacks these verdicts of lesson {number}: {missing}")
    parts = [
        f"## {number}. {paper.TITLE}",
        f"From [lesson {number}](../notebooks/{source.stem}.ipynb). {paper.NOTE}",
        table([("where", "printed", "ours", "verdict"), *entries]),
    ]
    for each in lesson.in_full:
        summary = f"<details><summary>{each.title}</summary>"
        parts += [summary, table(each._rows()), "</details>"]
    parts += [f"### Errata of paper {number}"]
    parts += [table([("where", "printed", "should read", "evidence"), *errata])]
    return "\n\n".join(parts), Counter(entry.verdict.partition(",")[0] for entry in entries)


def page() -> str:
    texts, tallies = zip(*(section(*each) for each in enumerate(PAPERS, 1)), strict=True)
    kinds = *VERDICTS, CONSISTENT, LOST, TIMED
    rows = [(f"paper {k}", *(tally[kind] for kind in kinds)) for k, tally in enumerate(tallies, 1)]
    return "\n\n".join([OPENING.strip(), table([("entries", *kinds), *rows]), *texts]) + "\n"


def differences(saved: str, fresh: str) -> list[str]:
    """Return the lines that differ, the figures in italics apart."""
    old, new = (re.sub("<i>.*?</i>", "…", text).splitlines() for text in (saved, fresh))
    return list(unified_diff(old, new, "saved", "fresh", n=0, lineterm=""))


if __name__ == "__main__":
    if not sys.argv[1:]:
        PAGE.write_text(page(), encoding="utf-8", newline="\n")
    elif sys.argv[1:] != ["--check"]:
        sys.exit(__doc__)
    elif lines := differences(PAGE.read_text(encoding="utf-8"), page()):
        sys.exit("\n".join([*lines, "The ledger is stale. Run: python tools/make_ledger.py"]))
