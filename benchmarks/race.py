"""Time some ways to one answer, check that they agree, and print their rows."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
from memory import extra_megabytes

from sdlib.course import timings

COLUMNS = "work", "way", "against", "seconds", "peak MB", "times as fast", "target", "error"


def of_largest(answer: Any, reference: Any) -> float:
    """Return the largest gap, relative to the largest entry."""
    return float(abs(answer - reference).max() / abs(reference).max())


def of_each(answer: Any, reference: Any) -> float:
    """Return the largest gap, relative to its own entry."""
    return float(abs(answer / reference - 1).max())


def race(
    work: str,
    calls: Mapping[str, Callable[[], Any]],
    repeats: int,
    tolerance: float = 1e-5,
    jobs: int = 1,
    *,
    rivals: int = 1,
    targets: Mapping[str, float] | None = None,
    measure: Callable[[Any, Any], float] = of_largest,
) -> None:
    """Print a row for each call after the first `rivals`, against the fastest of those.

    Every answer but None must be within `tolerance` of that rival's, by some `measure`. If a call
    does several `jobs`, the time is that of one.
    """
    answers: dict[str, Any] = {}
    peaks: dict[str, float] = {}

    def keep(name: str) -> None:
        if name in peaks:
            answers[name] = calls[name]()
        else:  # the round that warms up
            answers[name], peaks[name] = extra_megabytes(calls[name])

    seconds = timings({name: partial(keep, name) for name in calls}, repeats=repeats)
    rival = min(list(calls)[:rivals], key=seconds.__getitem__)
    known = {name: answer for name, answer in answers.items() if answer is not None}
    errors = {name: measure(answer, known[rival]) for name, answer in known.items()}
    for name, error in errors.items():
        if not error < tolerance:
            raise SystemExit(f"{work}: {name} differs from {rival} by {error:.1g}.")
    for name in list(calls)[rivals:]:
        ratio, target = seconds[rival] / seconds[name], (targets or {}).get(name)
        row(
            work,
            name,
            rival,
            " : ".join(figure(seconds[way] / jobs) for way in (name, rival)),
            " : ".join(f"{peaks[way]:.0f}" for way in (name, rival)),
            figure(ratio),
            "" if target is None else f"{target:g}, {'met' if ratio >= target else '**missed**'}",
            f"{errors[name]:.0e}" if name in errors else "",
        )
        work = ""


def row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def figure(value: float) -> str:
    """Return three digits, with no exponent."""
    return np.format_float_positional(value, 3, unique=False, fractional=False, trim="-")
