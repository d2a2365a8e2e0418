"""A bar of text for long work, which shows in a terminal and in a notebook alike."""

import os
import sys
from collections.abc import Collection, Iterator
from contextvars import ContextVar
from time import monotonic
from typing import Self, TypeVar

T = TypeVar("T")

_PATIENCE = 2.0  # seconds before a bar shows
_inside = ContextVar("inside", default=False)


class Progress:
    """Use as `with Progress(total, "steps") as bar`, and call `bar.show(done)` along the way.

    Work inside other work shows no bar of its own, and SDLIB_PROGRESS=0 hides them all.
    """

    def __init__(self, total: int, what: str, wanted: bool = True) -> None:
        self._total, self._what, self._shown = max(total, 1), what, False
        wanted = wanted and not _inside.get() and os.environ.get("SDLIB_PROGRESS") != "0"
        self._next = monotonic() + _PATIENCE if wanted else float("inf")

    def __enter__(self) -> Self:
        self._outer = _inside.get()
        _inside.set(True)
        return self

    def __exit__(self, error: object, *_: object) -> None:
        _inside.set(self._outer)
        if self._shown:
            if error is None:
                self._draw(self._total)
            print(file=sys.stderr, flush=True)

    def show(self, done: int) -> None:
        if monotonic() >= self._next:
            self._next, self._shown = monotonic() + _PATIENCE / 10, True
            self._draw(min(done, self._total))

    def each(self, items: Collection[T]) -> Iterator[T]:
        """Yield the items, and count each as done when the next is asked for."""
        for done, item in enumerate(items, 1):
            yield item
            self.show(done)

    def _draw(self, done: int) -> None:
        bar = "#" * (30 * done // self._total)
        text = f"\r[{bar:30}] {done} of {self._total} {self._what}"
        print(text, end="", file=sys.stderr, flush=True)
