"""Joo: Ritz modes in the frequency domain."""

from collections.abc import Iterator

import numpy as np

from .entries import LOST, TIMED, Entry, Erratum, Lesson, counts, judged, matches, varying

TITLE = "Ritz modes in the frequency domain (Joo)"
NOTE = (
    "The example's shape, load and damping were in a lost drawing, so the values of Table 2 can't "
    "be rebuilt. Its conclusions are tested on a stand-in."
)


def entries(lesson: Lesson) -> Iterator[Entry]:
    yield Entry("Fig. 1", "Ritz modes beside eigenmodes", "drawn for our frame", LOST)
    yield lesson.claim("Table 1", "Table 1 gives")
    yield lesson.claim("Section 2", "Eqs. 2.6b")
    printed = "The eight steps, with Table 1 and the signs mended"
    yield matches("Section 2", printed, lesson.by_fft, lesson.stepped, "Newmark's steps", 1e-3)
    sheet = [len(lesson.sheet.groups[0]), len(lesson.sheet.dofs)]
    yield counts("Fig. 2", "{} elements, {} DOFs", [6, 18], sheet, stand_in=True)

    lesson.in_full.append(lesson.shown("Table 2: the first peak"))
    printed = f"{len(lesson.table2['peak'])} peaks and their times, listed below"
    yield Entry("Table 2", printed, "those of the stand-in", LOST)
    yield lesson.claim("Section 3", "Five Ritz vectors")
    theirs = lesson.printed_errors
    ours = {name: lesson.peak_errors(lesson.shake, name) for name in theirs}
    for name, count in ("Ritz vectors", 4), ("modes", 16):
        printed, found = theirs[name][count - 1], ours[name][count - 1]
        yield Entry(
            "Table 2", f"{count} {name} miss the peak by {printed:.1%}", f"{found:.1%}", LOST
        )
    last = max(errors[-1] for errors in ours.values())
    found = "both are within 0.01 % of the full model" if last < 1e-4 else f"{last:.2%} off"
    yield judged("Table 2", "With all 18, both bases agree", found, last < 1e-4, stand_in=True)
    times = (lesson.peaks(lesson.shake, name)[1] for name in theirs)
    ritz, modes = (lesson.enough(abs(each / each[-1] - 1)) for each in times)
    found = f"within 1 % from {ritz} Ritz vectors on, and from {modes} modes"
    yield judged("Section 3", "The peak's time settles sooner too", found, ritz < modes, True)

    yield lesson.claim("Section 4", "More damping")
    yield lesson.claim("Section 4", "A load of fewer")
    _, direct, reduced = lesson.shown("Time (ms)").columns.values()
    found = f"{varying(f'{direct[-1] / reduced[-1]:.0f}')} times as fast, for 1,000 frequencies"
    yield Entry("Section 2", "Faster than a solve for each frequency", found, TIMED)


def errata(lesson: Lesson) -> Iterator[Erratum]:
    found = f"As printed, {lesson.shown('Table 1 gives').evidence}."
    mended = "x₁ from K x = M u₁, and the last residual as the last vector"
    yield Erratum("Table 1", "x₁ is u₁, scaled", mended, found)
    found = "Two transforms of one sign reverse time, and don't undo each other."
    yield Erratum("Eqs. 2.5, 2.28", "exp(+iωt) in both", "exp(−iωt) in eq. 2.5", found)
    found = f"The frame rings too early: {lesson.shown('Eqs. 2.6b').evidence}."
    yield Erratum("Eqs. 2.6b, 2.29b", "+, then −", "−, then +, to suit eq. 2.8", found)
    A, _ = lesson.first_order(np.ones(1), np.array([[0.2]]), np.ones(1))
    overlap = abs(np.dot(*np.linalg.eig(A)[1].T))
    found = f"For one oscillator, two unit eigenvectors have the product {overlap:.2f}, and not 0."
    yield Erratum("Eq. 2.25", "the transposed eigenvector", "the left eigenvector", found)
    found = "The range as printed is empty."
    yield Erratum("Eq. 2.24a", "j from mᵢ + 1 to mᵢ − 1", "all rows of a block but its last", found)
    yield Erratum("Eq. 2.27a", "Φ on the left", "its transpose", "Eqs. 2.18 and 2.26c have it.")
    yield Erratum("Fig. 2", "the caption Fig. 1", "Fig. 2", "The text calls it Fig. 2.")
