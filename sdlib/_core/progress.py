"""A tqdm progress bar that appears only once the work has proved to be long."""

import os
import sys
import threading
from collections.abc import Iterable, Iterator
from contextvars import ContextVar
from time import monotonic
from typing import Self, TypeVar

from tqdm import tqdm

T = TypeVar("T")

_PATIENCE = 2.0  # seconds before a bar appears
_WITH_TOTAL = "{remaining:>5} left [{bar:30}] {n} of {total} {desc}"
_is_nested = ContextVar("is_nested", default=False)


class _Bar(tqdm):
    """tqdm without its monitor thread and its process lock, which would disturb a process pool."""

    monitor_interval = 0


_Bar.set_lock(threading.RLock())


class Progress:
    """Use as `with Progress(total, "steps") as bar`, and call `bar.show(done)` along the way.

    With a total of None it only counts. There is no bar for a single step, nor for work inside
    other work, and SDLIB_PROGRESS=0 in the environment hides all bars.
    """

    def __init__(self, total: int | None, what: str, wanted: bool = True) -> None:
        self._total, self._what = total, what
        self._bar: _Bar | None = None
        is_hidden = total == 1 or _is_nested.get() or os.environ.get("SDLIB_PROGRESS") == "0"
        self._due = monotonic() + _PATIENCE if wanted and not is_hidden else float("inf")

    def __enter__(self) -> Self:
        self._was_nested = _is_nested.get()
        _is_nested.set(True)
        return self

    def __exit__(self, error: object, *_: object) -> None:
        _is_nested.set(self._was_nested)
        if self._bar is not None:
            if self._total and error is None:
                self.show(self._total)
            self._bar.close()

    def show(self, done: int) -> None:
        """Report that `done` steps are finished. The bar never moves backwards."""
        if monotonic() < self._due:
            return
        done = min(done, self._total or done)
        if self._bar is None:
            self._bar = self._new_bar(done)
        self._bar.update(max(done - self._bar.n, 0))

    def each(self, items: Iterable[T]) -> Iterator[T]:
        """Yield the items, and count each as done when the next is asked for."""
        for done, item in enumerate(items, 1):
            yield item
            self.show(done)

    def _new_bar(self, done: int) -> _Bar:
        # A notebook shows stderr on a red background, and would save a widget bar in its file.
        in_notebook = type(sys.stderr).__module__.startswith(("ipykernel", "pyodide_kernel"))
        return _Bar(
            desc=self._what,
            total=self._total,
            initial=done,
            file=sys.stdout if in_notebook else sys.stderr,
            bar_format=_WITH_TOTAL if self._total else "{n} {desc}",
            ascii=" #",
            miniters=1,
        )
