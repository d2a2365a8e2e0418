"""Time some ways to one answer, check that they agree, and print their rows."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
from memory import extra_megabytes

from sdlib.course import timings

COLUMNS = "work", "way", "against", "seconds", "peak MB", "times as fast", "target", "error"


def race(
    work: str,
    calls: Mapping[str, Callable[[], Any]],
    repeats: int,
    tolerance: float = 1e-5,
    jobs: int = 1,
    *,
    rivals: int = 1,
    targets: Mapping[str, float] | None = None,
    each: bool = False,
) -> None:
    """Print a row for each call after the first `rivals`, against the fastest of those.

    Every answer must be within `tolerance` of that rival's, relative to its largest entry or else
    to `each` entry. If a call does several `jobs`, the time is that of one.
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
    errors = {name: _error(answers[name], answers[rival], each) for name in calls}
    for name, error in errors.items():
        if error is not None and not error < tolerance:
            raise SystemExit(f"{work}: {name} differs from {rival} by {error:.1g}.")
    for name in list(calls)[rivals:]:
        ratio, target, error = (
            seconds[rival] / seconds[name],
            (targets or {}).get(name),
            errors[name],
        )
        row(
            work,
            name,
            rival,
            " : ".join(figure(seconds[way] / jobs) for way in (name, rival)),
            " : ".join(f"{peaks[way]:.0f}" for way in (name, rival)),
            figure(ratio),
            "" if target is None else f"{target:g}, {'met' if ratio >= target else '**missed**'}",
            "" if error is None else f"{error:.0e}",
        )
        work = ""


def row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def figure(value: float) -> str:
    """Return three digits, with no exponent."""
    return np.format_float_positional(value, 3, unique=False, fractional=False, trim="-")


def _error(answer: Any, reference: Any, each: bool) -> float | None:
    if reference is None:
        return None
    gaps = abs(answer - reference)
    return float((gaps / abs(reference)).max() if each else gaps.max() / abs(reference).max())
