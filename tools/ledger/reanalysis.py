"""Kashiwagi, Hirai and Katayama: locally modified systems."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import linalg

import sdlib as sd
from sdlib.course import timings

from .entries import LOST, TIMED, Entry, Erratum, Lesson, counts, judged, matches, varying

TITLE = "Reanalysis after a local change (Kashiwagi, Hirai and Katayama)"
NOTE = (
    "The paper has no tables, and our copy no figures. Its frames are given but for their mass. "
    "Its claims of cost get their verdict from counted work, within a fifth, and the clock's "
    "figure stands beside that. Most of them fail by the clock. And the count flatters them: it "
    "supplies 3.5 of the 3.6 and 3.9 by itself, it doesn't charge the fit for its slopes, and the "
    "fit's cost rises with the change about as bisection's does."
)


def entries(lesson: Lesson) -> Iterator[Entry]:
    case, brackets = lesson.doubled, lesson.brackets
    printed = "The roots of the small determinant are exact"
    roots = lesson.roots / lesson.exact[:50]
    yield matches("Eq. 21", printed, roots, np.ones(50), "a full solve", 1e-9)
    yield Entry("Figs. 1, 2", "f for a small and a large change", "drawn for α = 0.1 and 1", LOST)
    small, large = (_steepness(lesson, alpha) for alpha in (0.1, 1))
    found = f"for α = 1 the median slope there is {large / small:.2f} times that for 0.1"
    yield judged("Section 3", "A large change makes f steeper at its roots", found, large > small)
    yield lesson.claim("Section 3", "Newton's method")

    def by_chord(left: Any, right: Any) -> Any:
        return (left[0] * right[1] - right[0] * left[1]) / (right[1] - left[1])

    ends = [lesson.narrowed(*bracket, case, by_chord, 30)[-1][0] for bracket in brackets]
    lost = sum(abs(lesson.exact / end - 1).min() > 1e-6 for end in ends)
    found = f"it misses 1e-6 in {varying(str(lost))} of {len(brackets)} brackets"
    yield judged("Section 1", "Linear interpolation is unreliable too", found, lost > 0)
    yield lesson.claim("Section 3", "One or two fits")
    fits = np.median([len(lesson.narrowed(*ends, case, lesson.by_fit, 30)) for ends in brackets])
    yield judged("Section 3", "A few fits converge", f"the median is {fits:.0f}", fits <= 5)
    printed = "Graded parts overlook no root (though it warns that close roots need more parts)"
    entry = lesson.claim("Section 3", "Six graded parts", printed)
    yield entry._replace(ours=f"with six, on a change of our own, {entry.ours}")

    sizes = [len(sd.structures.storey_frame(storeys).dofs) for storeys in lesson.STOREYS]
    yield counts("Section 4", "frames of {}, {} and {} DOFs", [150, 300, 450], sizes)
    ratios = np.array([row["rational"].eigenvalues / row["full"] for row in lesson.everything])
    printed = "Six parts find 50 eigenvalues in each of its 120 cases"
    yield matches("Section 4", printed, ratios, np.ones((120, 50)), "full solves", 1e-6)
    yield Entry("Figs. 3 to 10", "times on an ACOS 830", "drawn from our own times", LOST)
    by_clock = lesson.claims("", "The claims, by the clock")
    for entry, timed in zip(
        lesson.claims("Section 4", "The claims, by counted"), by_clock, strict=True
    ):
        yield entry._replace(ours=f"{varying(entry.ours)}; by the clock, {varying(timed.ours)}")
    found = f"{varying(f'{_subspace_over_full():.1f}')} times, at 450 DOFs"
    yield Entry("Section 5", "Subspace iteration takes several times a full solve", found, TIMED)


def _steepness(lesson: Lesson, alpha: float) -> float:
    change = lesson.column(alpha)
    slopes = lesson.lobby.determinant(lesson.lobby.solve(change).eigenvalues, change)[1]
    return float(np.median(abs(slopes)))


def _subspace_over_full() -> float:
    """Time the textbook iteration on 58 vectors, to the paper's 1e-9 in 50 eigenvalues."""
    frame = sd.structures.storey_frame(30)
    K, M = frame.K, frame.M

    def subspace() -> None:
        solve, before = sd.factorize(K).solve, np.zeros(50)
        X = np.random.default_rng(0).standard_normal((450, 58))
        for _ in range(1000):
            X = solve(M @ X)
            values, vectors = linalg.eigh(X.T @ (K @ X), X.T @ (M @ X))
            if abs(before / values[:50] - 1).max() < 1e-9:
                return
            X, before = X @ vectors, values[:50]
        raise RuntimeError("Subspace iteration did not settle.")

    seconds = timings({"subspace": subspace, "full": lambda: linalg.eigh(K.toarray(), M.toarray())})
    return seconds["subspace"] / seconds["full"]


def errata(lesson: Lesson) -> Iterator[Erratum]:
    found = "The matrices beside them are m × m."
    yield Erratum("Eqs. 20, 22", "ΔK and ΔM, without bars", "their m × m blocks", found)
    result = lesson.shown("The root that eqs. 27 to 30 give")
    found = (
        f"On a function with the root {result.ours[0]:g}, they give {result.printed[0]:.4f} as "
        f"printed, and {result.corrected[0]:.4f} mended."
    )
    yield Erratum("Eqs. 29, 30", "2λ²f", "2λf", found)
    found = "Its own text asks for the slopes at both ends."
    yield Erratum("Eq. 37", "the slope at the inner point", "at the right end", found)
