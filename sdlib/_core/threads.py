"""Keep BLAS to one thread while sdlib computes.

NumPy and SciPy each bring a BLAS with a thread for every core, and these threads keep spinning for
a while after each call. In work that alternates between the two, the idle threads of one take the
cores that the other waits for. Any other busy process does the same, even to a large factorisation.
"""

import os
import threading
from collections.abc import Callable
from functools import cache, wraps
from importlib.util import find_spec
from typing import Any, ParamSpec, TypeVar

from .errors import InputError

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


class _SharedLimit:
    """The setting belongs to the whole process, so only the last call to end restores it."""

    def __init__(self) -> None:
        self.forget()

    def forget(self) -> None:
        self._lock, self._calls = threading.Lock(), 0
        self._lowered: list[tuple[Any, int]] = []

    def __enter__(self) -> None:
        with self._lock:
            if not self._calls:
                self._lowered = lower_thread_counts()
            self._calls += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._calls = max(self._calls - 1, 0)  # a forked process has forgotten its calls
            if not self._calls:
                for library, count in self._lowered:
                    library.set_num_threads(count)


_limit = _SharedLimit()
if hasattr(os, "register_at_fork"):  # the thread that holds the lock would not exist in the child
    os.register_at_fork(after_in_child=_limit.forget)


def one_thread(work: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Make a function run on one BLAS thread, and leave the setting as it was afterwards."""

    @wraps(work)
    def limited(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Result:
        with _limit:
            return work(*arguments, **options)

    return limited


def lower_thread_counts() -> list[tuple[Any, int]]:
    """Lower each BLAS to one thread, or to SDLIB_THREADS. Return those with their former counts."""
    wanted = os.environ.get("SDLIB_THREADS", "").strip() or "1"
    if not wanted.isdecimal() or int(wanted) < 1:
        raise InputError(
            f"The environment variable SDLIB_THREADS must be a whole number, 1 or more, not "
            f"{wanted!r}. It is the largest number of BLAS threads that sdlib may use."
        )
    counts = [(library, library.get_num_threads() or 1) for library in _blas_libraries()]
    lowered = [(library, count) for library, count in counts if count > int(wanted)]
    for library, _ in lowered:
        library.set_num_threads(int(wanted))
    return lowered


@cache
def _blas_libraries() -> list[Any]:
    """Return threadpoolctl's handle on each BLAS. The search takes milliseconds, so do it once."""
    if find_spec("threadpoolctl") is None:  # as in a browser, which has no threads
        return []
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas").lib_controllers
