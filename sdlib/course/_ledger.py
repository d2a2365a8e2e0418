"""The record that a reproduction keeps of one paper: a verdict for each claim, and the errata."""

from typing import NamedTuple

from .._core.tables import Table
from .._core.validation import one_of
from ._verdicts import Comparison, claim

NOT_ON_STAND_IN = "not reproduced on a stand-in"
LABELS = "consistent", "corrected", "fitted", "lost", "timed"  # for rows that we can't judge


class Entry(NamedTuple):
    where: str
    printed: str
    ours: str
    verdict: str


class Erratum(NamedTuple):
    where: str
    printed: str
    should_read: str
    evidence: str


class Ledger:
    """The verdicts on one paper, collected while a notebook checks it.

    Every row says `where` in the paper it stands, what is `printed` there, and what is `ours`.
    Recording the same row again replaces it, so a cell may be run twice.

    Examples
    --------
    >>> ledger = Ledger()
    >>> ledger.claim("Eq. 3", "The sum is 4", f"it is {2 + 2}", holds=2 + 2 == 4)
    >>> ledger.latest().columns["verdict"]
    ['reproduced']
    """

    def __init__(self) -> None:
        self._entries: dict[tuple[str, str], Entry] = {}
        self._errata: dict[tuple[str, str], Erratum] = {}
        self._tables: dict[str, Table] = {}
        self._varying: set[Entry] = set()
        self._unshown: list[Entry] = []

    def claim(
        self,
        where: str,
        printed: str,
        ours: str,
        *,
        holds: bool,
        stand_in: bool = False,
        varies: bool = False,
    ) -> None:
        """Record a claim, with the verdict that follows from the outcome `holds` of its test.

        stand_in: the test ran on inputs that we chose, so a failure is no evidence against it.
        varies: the numbers in `ours` differ from one machine or run to the next.
        """
        verdict = claim(printed, holds, ours, stand_in=stand_in).verdict
        if stand_in and not holds:
            verdict = NOT_ON_STAND_IN
        self._record(Entry(where, printed, ours, verdict), varies)

    def remark(self, where: str, printed: str, ours: str, *, label: str) -> None:
        """Record something that we can't test.

        label: "consistent" or "corrected" by the paper's own arithmetic, "fitted" if we chose an
        input to match it, "lost" or "timed".
        """
        one_of("label", label, LABELS)
        self._record(Entry(where, printed, ours, label), varies=label == "timed")

    def comparison(self, comparison: Comparison) -> Comparison:
        """Record the result of `compare` as one row, and return it to be shown in full."""
        table = self.table(comparison)
        printed = f"{len(comparison.rows)} values, listed below"
        entry = Entry(comparison.title, printed, table.note.rstrip("."), comparison.verdict)
        self._entries[entry.where, printed] = entry
        return comparison

    def table(self, table: Table | Comparison) -> Table:
        """Keep a table that gets no row among the verdicts, and return it to be shown."""
        table = table._table() if isinstance(table, Comparison) else table
        self._tables[table.title] = table
        return table

    def erratum(self, where: str, printed: str, should_read: str, evidence: str) -> None:
        """Record a misprint, with the evidence for the correction."""
        self._errata[where, printed] = Erratum(where, printed, should_read, evidence)

    def latest(self) -> Table:
        """Return the claims and remarks that were recorded since the last call."""
        rows, self._unshown = self._unshown, []
        return _as_table("Verdicts", Entry._fields, rows)

    def errata(self) -> Table:
        """Return all the misprints."""
        return _as_table("Errata", Erratum._fields, list(self._errata.values()))

    def _record(self, entry: Entry, varies: bool) -> None:
        self._entries[entry.where, entry.printed] = entry
        self._unshown.append(entry)
        if varies:
            self._varying.add(entry)


def _as_table(title: str, fields: tuple[str, ...], rows: list[Entry] | list[Erratum]) -> Table:
    columns = {name.replace("_", " "): [getattr(row, name) for row in rows] for name in fields}
    return Table(title, columns)
