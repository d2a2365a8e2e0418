"""Time some ways to one answer, check that they agree, and print their rows."""

import os
from collections.abc import Callable, Iterable, Mapping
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
        times, target = (seconds[name] / jobs, seconds[rival] / jobs), (targets or {}).get(name)
        result_row(
            (work, name, rival), times, (peaks[name], peaks[rival]), target, errors.get(name)
        )


def result_row(
    names: tuple[str, str, str],
    seconds: tuple[float, float],
    peaks: tuple[float, float],
    target: float | None,
    error: float | None = None,
) -> None:
    """Print a row of `COLUMNS`. Each pair has the figure of our way, and then the rival's."""
    ratio = seconds[1] / seconds[0]
    row(
        *names,
        " : ".join(map(figure, seconds)),
        " : ".join(f"{peak:.0f}" for peak in peaks),
        figure(ratio),
        "" if target is None else f"{target:g}, {'met' if ratio >= target else '**missed**'}",
        "" if error is None else f"{error:.0e}",
    )


def row(*cells: str) -> None:
    print(table_line(cells), flush=True)


def table_line(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def with_threads(count: int | None) -> dict[str, str]:
    """Return the environment for a process with so many BLAS threads, or for None the default."""
    variables = {key: value for key, value in os.environ.items() if not key.endswith("_THREADS")}
    if count:
        variables |= {f"{blas}_NUM_THREADS": str(count) for blas in ("OPENBLAS", "OMP", "MKL")}
    return variables | {"SDLIB_PROGRESS": "0", "PYTHONIOENCODING": "utf-8"}


def figure(value: float) -> str:
    """Return three digits, with no exponent."""
    return np.format_float_positional(value, 3, unique=False, fractional=False, trim="-")
