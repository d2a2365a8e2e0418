"""The conference paper on two-level condensation."""

import re
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import sdlib as sd
from sdlib.course import Table, printed_table, timings

from .entries import (
    LOST,
    TIMED,
    Entry,
    Erratum,
    Lesson,
    consistent,
    counts,
    judged,
    matches,
    varying,
)

TITLE = "Two-level condensation (KSME, autumn 2004)"
NOTE = (
    "None of its models can be rebuilt exactly, and it doesn't say how it condensed them. So each "
    "claim is tried on a stand-in, with up to three methods. A response matches if it is within "
    "10 % of the peak. The shares of elements, the five masters for the load, and the long and the "
    "milder form of its fast load are our choices, where it is silent."
)
_DRAWN = "drawn for the stand-in"


def entries(lesson: Lesson) -> Iterator[Entry]:
    cone, shaft = lesson.cone, lesson.shaft
    yield Entry("Figs. 1, 2", "the two levels, as a scheme", "built step by step", LOST)
    ours, judge = lesson.history[-1][2], lesson.at_once.M
    yield matches("Fig. 3", "Sequential elimination", ours, judge, "Guyan's in one step", 1e-9)
    sizes = [len(cone.nodes), 6 * len(cone.nodes)]
    yield counts("Fig. 4", "{} nodes, {} DOFs before supports", [323, 1938], sizes, stand_in=True)
    share = 100 * 50 / sizes[1]
    yield consistent(
        "Section 3.1", "50 masters are 2.5 %", f"{share:.2f} %", abs(share - 2.5) < 0.1
    )
    yield Entry("Fig. 5", "the cone's candidates and masters", _DRAWN, LOST)
    _list_table_1(lesson)
    yield Entry("Table 1", "ten values without a unit, listed below", "ours come in pairs", LOST)
    yield lesson.claim("Table 1", "Table 1's errors")
    ours = [len(shaft.nodes), len(shaft.groups[0])]
    found = "{} nodes, {} tetrahedra".format(*ours)
    yield Entry("Fig. 6", "a shaft of 1193 nodes, 3705 tetrahedra", found, LOST)
    yield Entry("Fig. 7", "its candidates and masters", _DRAWN, LOST)
    for entry in lesson.claims("", "The printed errors"):
        yield entry._replace(where="Table 1" if entry.printed.startswith("Cone") else "Fig. 8")
    for entry in lesson.claims("Section 2.3", "Cheaper than elimination"):
        speed, _, errors = entry.ours.partition("; ")
        reliable = min(map(float, re.findall(r"[\d.]+", errors))) <= 2
        printed = f"As reliable as elimination, within twice an error. {entry.printed}"
        yield judged(entry.where, printed, errors, reliable, stand_in=True)
        yield Entry(entry.where, "and much cheaper", varying(speed), TIMED)

    centre = int(np.linalg.norm(lesson.plate.nodes - lesson.plate.nodes.mean(0), axis=1).argmin())
    yield counts("Fig. 9", "the plate's centre is node {}", [145], [centre + 1], stand_in=True)
    yield Entry("Fig. 10", "the plate's candidates and masters", _DRAWN, LOST)
    yield lesson.comparison("The load in Hz", "frequencies")
    for entry in lesson.claims("", "The plate's claims"):
        yield entry._replace(where="Fig. 11" if "slow" in entry.printed else "Fig. 12")
    _list_spectra(lesson)
    yield Entry("Table 2", "20 Ritz values, listed below", "our load is placed to match", LOST)
    below = lesson.second["mode"][lesson.second["frequency"] < 157.1].max()
    yield consistent("Table 2", "The load meets value 87", f"{below} lie below it", below == 87)
    yield Entry("Figs. 13, 14", "the second cone and its masters", _DRAWN, LOST)
    yield Entry("Table 3", "20 Ritz values, listed below", "in pairs too, spaced otherwise", LOST)
    early = min(lesson.misses[0, way][lesson.during].max() for way in lesson.THREE)
    found = f"{early:.0f} % at best"
    yield judged("Fig. 15", "With ten masters the early error is slight", found, early <= 10, True)
    yield from lesson.claims("Fig. 15", "The second cone's claims")
    found = f"{varying(f'{_integration_lead(lesson):.0f}')} times, with the plate's 40 masters"
    yield Entry("Abstract", "Time integration is much faster once reduced", found, TIMED)


def _list_table_1(lesson: Lesson) -> None:
    table = lesson.first
    columns = {"mode": range(1, 11), **{f"printed: {k}": table[k] for k in ("full", "reduced")}}
    columns |= {"printed error (%)": table["error"], "ours (Hz)": lesson.exact.hertz[:10]}
    for way in lesson.THREE:
        errors = lesson.errors_of(lesson.cone, 50, "two levels, 50 %", way, 10)
        columns[f"our error (%): {way}"] = list(map(lesson.percent, errors))
    lesson.in_full.append(Table("Table 1, beside two levels at a share of 50 %", columns))


def _list_spectra(lesson: Lesson) -> None:
    """High Ritz values depend on rounding, so they are marked as varying."""
    second, third = (printed_table("condensation", number) for number in (2, 3))
    on_plate = lesson.spectrum[second["mode"] - 1] / lesson.fast
    on_cone = lesson.tall_modes.omega[:20] / lesson.beat
    for number, table, load, ours in [
        (2, second, 157.1, [varying(f"{value:.2f}") for value in on_plate]),
        (3, third, 62.8, [f"{value:.2f}" for value in on_cone]),
    ]:
        columns: dict[str, Any] = {"number": table["mode"], "printed": table["frequency"]}
        columns |= {"÷ its load": (table["frequency"] / load).round(2), "ours ÷ our load": ours}
        lesson.in_full.append(Table(f"Table {number}: Ritz values", columns))


def _integration_lead(lesson: Lesson) -> float:
    plate, history = lesson.plate, np.sin(2 * np.pi * lesson.RECORDS["slow"])
    run = partial(sd.time_response, plate.K, plate.M, lesson.push, history, 1e-6, method="newmark")
    T = lesson.plate_model(40, "IRS", False).T
    seconds = timings({"full": run, "reduced": partial(run, basis=T)}, repeats=3)
    return seconds["full"] / seconds["reduced"]


def errata(lesson: Lesson) -> Iterator[Erratum]:
    found = "They are damaged in our copy. Lesson 5 states its reading, and tries four others."
    yield Erratum("Eqs. 4 to 6", "fragments", "an element's weighted Rayleigh quotient", found)
    own = lesson.shown("Table 1's errors").evidence
    found = f"A reduced value can't lie below the full one, and {own}."
    yield Erratum(
        "Table 1", "54.854 and 54.886 in row 10", "at least one of them differently", found
    )
    found = "They are 2π over the periods that it states, of 1 and 0.1 s."
    yield Erratum("Section 4", "6.28, 62.8 and 157.1 Hz", "rad/s", found)
    yield Erratum("Fig. 11", "one number for two figures", "two numbers", "Both captions have it.")
    yield Erratum("Fig. 12", "node 149", "145", "Figs. 9 and 11 watch the nodes 145 and 179.")
    found = "The values rise in equal pairs, and here the second is the lower."
    yield Erratum("Table 3", "131.69, then 131.68", "one value twice", found)
