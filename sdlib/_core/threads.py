"""Keep BLAS to one thread while sdlib computes.

NumPy and SciPy each bring a BLAS with a thread for every core, and these threads keep spinning for
a while after each call. In work that alternates between the two, the idle threads of one take the
cores that the other waits for. Any other busy process does the same, even to a large factorisation.
"""

import os
import threading
from collections.abc import Callable
from contextlib import ExitStack
from functools import cache, wraps
from importlib.util import find_spec
from typing import Any, ParamSpec, TypeVar

from .errors import InputError

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

_lock = threading.RLock()  # nothing may lower a BLAS between our look at it and our limit
if hasattr(os, "register_at_fork"):  # a child process must not inherit a lock that is held
    os.register_at_fork(
        before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release
    )


def one_thread(work: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Make a function run on one BLAS thread, and leave the setting as it was afterwards."""

    @wraps(work)
    def limited(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Result:
        with lower_threads():
            return work(*arguments, **options)

    return limited


def lower_threads() -> ExitStack:
    """Lower each BLAS to one thread or to SDLIB_THREADS, and return a context that undoes that.

    A BLAS that is low enough is left alone. So a call that begins during another one, perhaps on
    another Python thread, can't take the lowered number for the user's own and restore that.
    """
    wanted = os.environ.get("SDLIB_THREADS", "").strip() or "1"
    if not wanted.isdecimal() or int(wanted) < 1:
        raise InputError(
            "The environment variable SDLIB_THREADS must be a whole number, 1 or more, not "
            f"{wanted!r}. It is the largest number of BLAS threads that sdlib may use."
        )
    undo = ExitStack()
    with _lock:
        for blas in _blas_libraries():
            if (blas.lib_controllers[0].num_threads or 1) > int(wanted):
                undo.enter_context(blas.limit(limits=int(wanted)))
    return undo


@cache
def _blas_libraries() -> list[Any]:
    """Return a controller for each BLAS. The search takes milliseconds, so it is done once."""
    if find_spec("threadpoolctl") is None:  # as in a browser, which has no threads
        return []
    from threadpoolctl import ThreadpoolController

    found = ThreadpoolController().select(user_api="blas")
    return [found.select(filepath=blas.filepath) for blas in found.lib_controllers]
