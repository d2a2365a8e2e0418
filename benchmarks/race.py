"""Time some ways to one answer, check that they agree, and print their rows."""

from collections.abc import Callable
from functools import partial
from typing import Any

from sdlib.course import timings


def race(
    work: str,
    calls: dict[str, Callable[[], Any]],
    repeats: int,
    tolerance: float = 1e-5,
    jobs: int = 1,
) -> None:
    """Print a row for each call. The first is the baseline for both speed and answer.

    If a call does several `jobs`, the time is that of one.
    """
    answers: dict[str, Any] = {}

    def keep(name: str) -> None:
        answers[name] = calls[name]()

    seconds = timings({name: partial(keep, name) for name in calls}, repeats=repeats)
    baseline = next(iter(calls))
    for name in calls:
        gap, reference = "", answers[baseline]
        if name != baseline and reference is not None:
            difference = abs(answers[name] - reference).max() / abs(reference).max()
            assert difference < tolerance, (
                f"{work}: {name} differs from {baseline} by {difference:.1g}"
            )
            gap = f"{difference:.0e}"
        ratio = seconds[baseline] / seconds[name]
        speed = f"{ratio:.{2 if ratio < 100 else 0}f}" if name != baseline else "baseline"
        print(f"| {work} | {name} | {seconds[name] / jobs:.3g} | {speed} | {gap} |", flush=True)
        work = ""
