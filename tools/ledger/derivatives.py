"""Jung, Kim, Lee and Lee: eigenpair derivatives."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
from scipy import sparse

import sdlib as sd

from .entries import (
    CONSISTENT,
    TIMED,
    Entry,
    Erratum,
    Lesson,
    consistent,
    counts,
    gap,
    judged,
    matches,
    varying,
)

TITLE = "Eigenpair derivatives (Jung, Kim, Lee and Lee)"
NOTE = (
    "The sizes of the plate and the beam are lost, and inferred. One number, the plate's density, "
    "is fitted."
)
_JUDGE = "finite differences"


def _size(model: Any) -> list[int]:
    return [len(model.nodes), sum(map(len, model.groups)), len(model.dofs)]


def _half_bandwidth(A: Any) -> int:
    return int(np.max(abs(np.subtract(*sparse.coo_array(A).nonzero())), initial=0))


@cache
def _turning_beam(lesson: Lesson) -> tuple[Any, Any, Any]:
    """Return Dailey's Z′ for the propped beam with eq. 24 as printed and mended, and the truth."""
    K, M = lesson.deeper_and_propped(0)
    dK, dM, d2K, d2M = (
        A.toarray() for order in (1, 2) for A in lesson.short.derivatives("depth", order=order)
    )
    dK = dK + 1000 * lesson.prop
    adjacent = sd.sensitivity.eigen_derivatives(K, M, dK, dM, lesson.pair, d2K=d2K, d2M=d2M)
    lam, Z, rates = adjacent.eigenvalues[0], adjacent.shapes, adjacent.d_eigenvalues
    H = dK - lam * dM
    V = lesson.solve_held(K - lam * M, M @ Z * rates - H @ Z, lesson.independent_rows(Z))
    printed, mended = (
        lesson.completed(V, Z, rates, first, M, dM, d2K - lam * d2M) for first in (dK - lam * M, H)
    )
    return printed, mended, lesson.finite_differences(lesson.deeper_and_propped, Z, step=1e-3)[1]


def entries(lesson: Lesson) -> Iterator[Entry]:
    truth = lesson.judged_shapes[:, 0]
    yield matches("Table 1", "Nelson's method", lesson.by_nelson, truth, _JUDGE, 1e-6)
    yield matches("Table 2", "Rudisill and Chu's", lesson.by_rudisill_chu, truth, _JUDGE, 1e-6)
    yield lesson.claim("Table 3", "Dailey's choice")
    printed = "Dailey's method, with the primes restored"
    yield matches("Table 4", printed, *_turning_beam(lesson)[1:], _JUDGE, 1e-4)
    *parts, phi = lesson.frame_case
    ours = lesson.bordered(*parts, phi[:, None])[0][:, 0]
    yield matches("Eq. 28", "The border, for distinct eigenvalues", ours, truth, _JUDGE, 1e-6)
    yield lesson.claim("Table 5", "Eq. 33 is exact")
    yield lesson.claim("Eq. 41", "K* is not singular")
    pivot = np.linalg.det([[1, -1], [-1, 1]])  # the lesson's two masses, whose first pivot is 1
    found = f"on two masses the second pivot is {pivot:g}, so the solver must exchange rows"
    yield judged("Section 4.1", "Plain LDLᵀ solves it", found, pivot != 0)
    conditions = lesson.shown("Condition number").columns["as printed"]
    found = f"its condition number is {', '.join(conditions)} in three systems of units"
    unmoved = np.ptp(np.log10(np.array(conditions, float))) < 1
    yield judged("Section 4.3", "That proves the method stable", found, unmoved)

    sizes = "{} nodes, {} elements, {} DOFs"
    yield counts("Fig. 1", sizes, [325, 576, 936], _size(lesson.plate))
    yield lesson.comparison("Table 6: λ by", "eigenvalues")
    yield lesson.comparison("Table 6: λ′", "derivatives")
    yield lesson.comparison("Table 7: φ′", "entries")
    yield counts("Fig. 3", sizes, [201, 200, 800], _size(lesson.beam))
    yield lesson.comparison("Table 9: λ by", "eigenvalues")
    yield lesson.comparison("Table 9: λ′ by mode", "derivatives")
    yield lesson.comparison("Table 9: λ′ by mode, with", "derivatives")
    yield lesson.comparison("Table 10: φ′ of mode 4", "entries")
    yield lesson.comparison("Table 10: φ′, with", "entries that are not zero")
    yield from _storage(lesson)
    yield from _times(lesson)


def _storage(lesson: Lesson) -> Iterator[Entry]:
    beam, Z = lesson.beam, lesson.on_beam.shapes[:, :2]
    width = _half_bandwidth(beam.K)
    yield counts("Section 5.2", "a half bandwidth of {}", [7], [width])
    G = (beam.K - lesson.on_beam.eigenvalues[0] * beam.M).toarray()
    star = lesson.with_border(G, beam.M @ Z)
    widened = _half_bandwidth(star)
    found = f"a half bandwidth of {round(widened, -2)} or so, as the border is full"
    yield judged("Abstract", "K* keeps the band", found, widened == width)
    skyline = [(np.arange(len(A)) - (A != 0).argmax(axis=0) + 1).sum() for A in (G, star)]
    added = (skyline[1] - skyline[0]) / len(G)
    found = f"the skyline grows by {added:.0f} columns"
    yield judged("Section 4.1", "K* suits skyline storage", found, added < 2.1)
    used = beam.K, beam.M, lesson.beam_dK, lesson.beam_dM, lesson.beam_d2K, lesson.beam_d2M
    widths = [_half_bandwidth(A) + 1 for A in used]
    alike, own = len(used[4:]) / len(used), sum(widths[4:]) / sum(widths)
    found = f"{alike:.0%} if all share the band of K, {own:.0%} if each gets its own"
    printed = "About 33 % less memory without K″ and M″"
    yield judged("Section 5.2", printed, found, abs(alike / 0.33 - 1) < 0.1)


def _times(lesson: Lesson) -> Iterator[Entry]:
    for number, figure in (8, 2), (11, 4):
        table = lesson.shown(f"Table {number}, timed").columns
        totals, sums = table["printed total (s)"], table["sum of its steps (s)"]
        for method, total, summed in zip(table["method"], totals, sums, strict=True):
            verdict = CONSISTENT if np.isclose(total, summed) else "corrected"
            found = f"its steps add up to {summed:.1f} s"
            yield Entry(f"Table {number}", f"{method}: {total:.1f} s in all", found, verdict)
        names = " and ".join(table["method"][:-1])
        then, now = (
            " and ".join(f"{ratio:.2f}" for ratio in table[name][:-1])
            for name in ("÷ bordered", "here ÷ bordered")
        )
        printed = f"{names}: {then} times the border's time"
        yield Entry(f"Fig. {figure}", printed, varying(f"{now} times"), TIMED)
    saved = 1 - sums[1] / sums[0]
    found = f"{saved:.0%} by its own Table 11"
    yield consistent(
        "Section 5.2", "About 30 % less time than Dailey", found, abs(saved - 0.3) < 0.03
    )


def errata(lesson: Lesson) -> Iterator[Erratum]:
    _, H, M, dM, phi = lesson.frame_case
    rate = phi @ lesson.frame_dK @ phi / (1 + phi @ dM @ phi)
    found = f"On the portal frame it gives {rate:.0f}; {_JUDGE} give {lesson.judged_rates[0]:.0f}."
    yield Erratum("Eqs. 3, 4", "K′ − λ′M′", "K′ − λM′", found)
    as_printed, _, truth = _turning_beam(lesson)
    off = gap(as_printed, truth)
    found = f"On the propped beam, Z′ is then off by {off:.1%}. Mended, it is within 0.01 %."
    yield Erratum("Eq. 24", "K′ − λM", "K′ − λM′", found)
    found = "The eigenvalues are equal, so it would divide by zero. Table 11 has the primes."
    yield Erratum("Eq. 25, Table 4", "λⱼ − λᵢ", "λⱼ′ − λᵢ′", found)
    found = f"With φ, the equation fails by {gap(lesson.rate * M @ phi, H @ phi):.0%} of its load."
    yield Erratum("Eqs. 26, 28", "φ as the unknown, and in eq. 26 λMφ", "φ′ and λ′Mφ", found)
    found = f"On three DOFs, {lesson.shown('Eq. 33 is').evidence}."
    yield Erratum("Eq. 32", "ZᵀMZ′ = −½ ZᵀM′Z", "that, of its symmetric part only", found)
    heavy = lesson.plate.with_properties(density=7850)
    found = f"With 7850, λ₁ is {sd.modes(heavy.K, heavy.M, 1).eigenvalues[0]:.1e}."
    yield Erratum("Fig. 1", "a density of 7850", "0.002588, at our size", found)
    found = "Only t³ gives λ′ = 2λ/t, which Table 6 obeys."
    yield Erratum("Section 5.1", "K goes with t₀", "t³", found)
    for title, found in [
        ("Table 6: λ by", "Each is t/2 times the derivative printed beside it."),
        ("Table 7: φ′", "As printed, slopes contradict the deflections beside them."),
    ]:
        result = lesson.shown(title)
        wrong = np.array(result.verdicts) == "corrected"
        printed, mended = (
            "; ".join(f"{value:.5g}" for value in values[wrong])
            for values in (result.printed, result.corrected)
        )
        yield Erratum(title.partition(":")[0], printed, mended, found)
    table = lesson.shown("Table 8, timed").columns
    printed, mended = (
        "; ".join(f"{value:.1f}" for value in table[name][1:])
        for name in ("printed total (s)", "sum of its steps (s)")
    )
    yield Erratum("Table 8", printed, mended, "The sums of its steps. The text has 46.8 too.")
    yield Erratum("Table 8", "λM′φ in Nelson's load", "λ′Mφ", "Table 1 has it so.")
    found = "It prints the paper's own symmetric matrix there."
    yield Erratum("Table 8", "Rudisill and Chu's matrix", "that of eq. 11", found)
    found = "Those are the tables with the times and the beam's eigenvalues."
    yield Erratum("Section 5", "Tables 7, 8 and 9 in the text", "8, 9 and 11", found)
    yield Erratum("Fig. 3", "the height t", "h", "The text calls it h.")
    result = lesson.shown("Table 9: λ′ by mode")
    off = (1 - result.ours[1::2] / result.printed[1::2]).max()
    found = f"With M/h both tables come out, but the true λ′ are up to {off:.1%} lower."
    yield Erratum("Tables 9, 10", "values for M′ = M/h", "rotary inertia goes with h³", found)
