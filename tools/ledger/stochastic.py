"""Bae and Kim: stochastic finite elements."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from .entries import LOST, TIMED, Entry, Erratum, Lesson, counts, gap, judged, matches, varying

TITLE = "Stochastic finite elements (Bae and Kim)"
NOTE = (
    "All its results were figures, and they are lost with the dimensions and the loads. So a "
    "remark that fails on our stand-ins is no evidence against the paper. Each remark is tried "
    "with a long correlation length (half the structure) and a short one (0.5 in), and its two "
    "values stand in that order. Alike means within 5 % of the peak, near zero under 10 %, and "
    "about within a quarter. Nodes have our numbers, the paper's less one, and ζ is 0.05 unless it "
    "says otherwise."
)
_FIGURES = {
    "Figs. 4, 5": "the cantilever's mean displacement and sensitivity",
    "Figs. 6 to 8": "the plane frame's displacement: means, variances and covariance",
    "Figs. 9 to 11": "the same for its sensitivity",
    "Figs. 12 to 14": "the space frame's displacement: means, variances and covariance",
    "Figs. 15 to 17": "the same for its sensitivity",
}


def entries(lesson: Lesson) -> Iterator[Entry]:
    printed = "The two superpositions, with all terms and modes"
    yield matches("Eqs. 39 to 52", printed, lesson.whole[0], lesson.q2[0], "eq. 24", 1e-8)
    ours, judge = lesson.moving[0][:, 0], lesson.differenced
    yield matches("Eq. 73", "The adjoint, with its dots restored", ours, judge, "differences", 1e-5)
    peaks = lesson.shown("The oscillator's largest").columns["ζ = 0"]
    truth, plain, _, wide = map(float, peaks)
    found = f"an oscillator's peak deviation falls from {plain} to {wide}, but is truly {truth}"
    yield judged("Eqs. 53 to 63", "The filter stops the growth", found, wide < plain / 2, True)
    elements = [sum(map(len, model.groups)) for model, *_ in lesson.STUDIES.values()]
    yield counts("Figs. 1 to 3", "{}, {} and {} elements", [32, 100, 80], elements, stand_in=True)
    for where, printed in _FIGURES.items():
        yield Entry(where, printed, "drawn for the stand-in, beside samples", LOST)

    tables = [lesson.shown(f"Remarks on the {what}") for what in ("displacement", "sensitivity")]
    for remarks, result in (_on_motion, lesson.motion_of), (_on_sensitivity, lesson.sensitivity_of):
        tables.append(lesson.verdicts("", partial(remarks, lesson), result))
    rows = [row for table in tables for row in zip(*table.columns.values(), strict=True)]
    for number, printed, *both in sorted(rows, key=lambda row: row[0]):
        (long, first), (short, second) = (text.rsplit(": ", 1) for text in both)
        if first == second:
            verdict = first
        elif second == "does not hold":
            verdict = f"{first}, with the long one"
        else:
            verdict = f"{second}, with the short one"
        yield Entry(f"Remark {number}", printed, f"{long}; {short}", verdict)

    yield lesson.claim("Eq. 37, introduction", "The largest terms")
    yield lesson.claim("Conclusions", "The FFT saves")
    times = lesson.shown("The plane frame, on this machine").columns["ms"]
    for where, printed, ratio, rival in [
        ("Introduction", "Far faster than Monte Carlo", times[2] / times[0], "2,000 samples"),
        ("Conclusions", "The FFT's saving, in time", times[3] / times[4], "a plain sum"),
    ]:
        yield Entry(where, printed, f"{varying(f'{ratio:.0f}')} times as fast as {rival}", TIMED)
    for law, mean, std, verdict in zip(
        *lesson.shown("A variation of").columns.values(), strict=True
    ):
        found = f"the mean is off by {mean}, the deviation by {std}"
        yield Entry("Conclusions", f"The variation may reach 20 % ({law})", found, verdict)
    variations = [_tip_variation(lesson, count) for count in (4, 128)]
    found = "the tip varies by {:.1%} with 4 elements, and {:.1%} with 128".format(*variations)
    differs = variations[0] > 1.25 * variations[1]
    yield judged("Conclusions", "The covariance depends on the mesh", found, differs, True)


def _tip_variation(lesson: Lesson, count: int) -> float:
    model = lesson.sd.structures.slender_cantilever(count)
    run = lesson.random_area(model, length=2), lesson.point_load(model, count, "uy")
    tip = lesson.static_moments(*run, dofs=[model.dof(count, "uy")])
    return float(tip.std[0] / tip.nominal[0])


def _on_motion(lesson: Lesson, of: Any) -> Iterator[tuple[int, str, bool, str]]:
    """The remarks that the lesson leaves out, in the form that its `verdicts` takes."""
    variance = of("space frame", 0.05, 0.01).variance
    rise = (lesson.peak(variance, 0.6) / lesson.peak(variance, 0.45, 0.55)).min()
    yield 3, "space: variance rises again from 0.5 s", bool(rise > 1), f"× {rise:.1f}"


def _on_sensitivity(lesson: Lesson, of: Any) -> Iterator[tuple[int, str, bool, str]]:
    one, plane, space = lesson.STUDIES
    time = lesson.time

    def mean(name: str, zeta: float, r: float, k: int = 0) -> Any:
        return of(name, zeta, r).mean[:, k]

    def first(happens: Any) -> int:
        return int(happens.argmax()) if happens.any() else len(time) - 1

    def parting(name: str, k: int = 0) -> int:
        narrow, wide = (mean(name, 0, r, k) for r in (0.01, 0.3))
        return first(abs(narrow - wide) > 0.05 * abs(wide).max())

    def positive(values: Any) -> int:
        return first(values > 0.1 * abs(values).max())

    flat, tall = (of(name, 0.05, 0.01).variance.argmax(axis=0) for name in (plane, space))
    for number, text, printed, step in [
        (4, "cantilever, ζ = 0: the two r part", 0.08, parting(one)),
        (4, "cantilever, ζ = 0, r = 0.3: highest", 0.22, mean(one, 0, 0.3).argmax()),
        (4, "cantilever, ζ = 0, r = 0.3: lowest", 0.32, mean(one, 0, 0.3).argmin()),
        (4, "cantilever: largest", 0.15, abs(mean(one, 0.05, 0.3)).argmax()),
        (5, "plane, ζ = 0: node 25 is lowest", 0.24, mean(plane, 0, 0.3).argmin()),
        (5, "plane, ζ = 0: node 25 is highest", 0.35, mean(plane, 0, 0.3).argmax()),
        (5, "plane, ζ = 0: node 50 first turns positive", 0.27, positive(mean(plane, 0, 0.3, 1))),
        (5, "plane, ζ = 0: the two r part at node 50", 0.38, parting(plane, 1)),
        (6, "space, ζ = 0: the two r part at node 20", 0.4, parting(space, 1)),
        (6, "space, ζ = 0: node 30 is lowest", 0.185, mean(space, 0, 0.3).argmin()),
        (7, "plane: variance peaks at node 25", 0.3, flat[0]),
        (7, "plane: variance peaks at node 50", 0.17, flat[1]),
        (7, "space: variance peaks at node 30", 0.17, tall[0]),
        (7, "space: variance peaks at node 20", 0.15, tall[1]),
    ]:
        at = time[step]
        found = f"{at:.2f} s" if step < len(time) - 1 else "not within the record"
        yield number, f"{text} at about {printed} s", lesson.about(at, printed), found
    loaded = mean(plane, 0.05, 0.3, 1)
    share = loaded[time <= 0.45].max() / abs(loaded).max()
    yield (
        5,
        "plane: node 50 stays negative until 0.45 s",
        bool(share < 0.1),
        f"{share:+.0%} at most",
    )
    share = lesson.left(of(space, 0.05, 0.3).mean, 0.3)
    yield 6, "space: about 20 % is left after 0.3 s", lesson.about(share, 0.2), f"{share:.0%}"


def errata(lesson: Lesson) -> Iterator[Erratum]:
    found = "With the mean area of 10 it would be about 100, where at most 1 makes sense."
    yield Erratum("Eqs. 19, 70", "R is E[AᵣAₛ]", "the correlation coefficient", found)
    L1, L11, q0, q1, forces = lesson.L1, lesson.L11, lesson.q0, lesson.q1, lesson.forces
    bare = sum(forces(L1[r], q1[s]) for r in range(4) for s in range(4))
    last = sum(lesson.S[r, r] * forces(L11[r], q0) for r in range(4)) / 2
    off = gap(lesson.march(lesson.L0, -bare - last)[0], lesson.q2[0])
    found = f"Its terms then differ in their units, and the mean's shift is off by {off:.0%}."
    yield Erratum("Eq. 24", "the covariance times the last term", "times every term", found)
    yield Erratum("Eq. 27", "Cov(b, b)", "Cov(q, q)", "Its right side holds the motions.")
    step = 2 * np.pi / (len(lesson.time) * lesson.DT)
    found = f"The FFT's frequencies lie {step:.1f} rad/s apart, so r = 0.3 would seldom reach one."
    yield Erratum("Eqs. 59 to 61", "r is a frequency", "a share of the mode's frequency", found)
    found = "Lesson 4 derives them afresh, and checks them by finite differences."
    mended = "eqs. 22 to 24, with the damping's sign reversed for the adjoint"
    yield Erratum("Eqs. 73 to 77", "dots, signs and letters mixed up", mended, found)
    found = "Eq. 72 has the two dots beside M."
    yield Erratum("Eqs. 82 to 84", "Mq̇ + Dq̈, and Mλ", "Mq̈ + Dq̇, and Mλ̈", found)
