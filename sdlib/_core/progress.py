"""A bar of text for long work, which shows in a terminal and in a notebook alike."""

import os
import sys
from collections.abc import Iterable, Iterator
from contextvars import ContextVar
from time import monotonic
from typing import Self, TypeVar

T = TypeVar("T")

_PATIENCE = 2.0  # seconds before a bar shows
_inside = ContextVar("inside", default=False)


class Progress:
    """Use as `with Progress(total, "steps") as bar`, and call `bar.show(done)` along the way.

    With a total of None it only counts. Work inside other work shows no bar of its own, and
    SDLIB_PROGRESS=0 hides them all.
    """

    def __init__(self, total: int | None, what: str, wanted: bool = True) -> None:
        self._total, self._what, self._done, self._shown = total, what, 0, False
        wanted = wanted and not _inside.get() and os.environ.get("SDLIB_PROGRESS") != "0"
        self._next = monotonic() + _PATIENCE if wanted else float("inf")

    def __enter__(self) -> Self:
        self._outer = _inside.get()
        _inside.set(True)
        return self

    def __exit__(self, error: object, *_: object) -> None:
        _inside.set(self._outer)
        if self._shown:
            self._draw(self._total if self._total and error is None else self._done, "\n")

    def show(self, done: int) -> None:
        self._done = max(done, self._done)
        if monotonic() >= self._next:
            self._next, self._shown = monotonic() + _PATIENCE / 10, True
            self._draw(self._done, "")

    def each(self, items: Iterable[T]) -> Iterator[T]:
        """Yield the items, and count each as done when the next is asked for."""
        for done, item in enumerate(items, 1):
            yield item
            self.show(done)

    def _draw(self, done: int, end: str) -> None:
        count = str(done)
        if self._total:
            done = min(done, self._total)
            count = f"[{'#' * (30 * done // self._total):30}] {done} of {self._total}"
        print(f"\r{count} {self._what}", end=end, file=sys.stderr, flush=True)
