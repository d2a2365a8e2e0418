"""What a worker does with one item: find its job, run it, and report its warnings and errors."""

import os
import threading
import traceback
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any, NamedTuple, TypeAlias
from uuid import uuid4

from .errors import AccuracyWarning, InputError, warn
from .progress import Progress
from .serialisation import Item, opened, packed, packed_error

Job: TypeAlias = Callable[[Any], Any]

_KEPT = 2  # jobs that a worker remembers

_mark, _lock = uuid4().hex, threading.Lock()
attending = ContextVar("attending", default=False)
own_jobs: dict[str, Job] = {}  # the jobs that this process has under way
_received: dict[str, Job] = {}
_listeners: dict[int, list[tuple[str, type[Warning]]]] = {}  # for each thread
_listening = ExitStack()


class Reply(NamedTuple):
    """From another process, `result` and `error` come packed."""

    process: str
    thread: int
    lacks_job: bool = False
    result: Any = None
    error: Any = None
    heard: Iterable[tuple[str, type[Warning]]] = ()

    def delivered(self) -> Any:
        """Give the warnings, and then raise the error or return the result."""
        for message, category in self.heard:
            if category is AccuracyWarning:
                warn(message)
            else:
                warnings.warn(message, category, stacklevel=2)
        near = self.process == process_name()
        if self.error is not None:
            raise self.error if near else opened(self.error, "An error")
        return self.result if near else opened(self.result, "A result")


def process_name() -> str:
    return f"{_mark} {os.getpid()}"  # a fork inherits the first, and machines share the second


def attend(caller: str, name: str, parcel: bytes | None, item: Item, ticket: int) -> Reply:
    """The worker's side. Without the `ticket`, Dask would answer a repeated call from memory."""
    reply, token = partial(Reply, process_name(), threading.get_ident()), attending.set(True)
    try:
        with Progress(0, "", wanted=False):  # the caller shows the only bar
            if caller != process_name():
                return _from_afar(reply, name, parcel, item)
            return reply(result=own_jobs[name](item.value()))  # a thread's warnings need no help
    except Exception as error:
        return reply(error=error)
    finally:
        attending.reset(token)


def _from_afar(reply: partial[Reply], name: str, parcel: bytes | None, item: Item) -> Reply:
    with _recorded_warnings() as heard:
        try:
            if (job := _remembered(name, parcel)) is None:
                return reply(lacks_job=True)
            return reply(result=packed(job(item.value()), "A result"), heard=heard)
        except Exception as error:
            if not isinstance(error, InputError):
                error.add_note("On the worker:\n" + traceback.format_exc())
            return reply(error=packed_error(error), heard=heard)


def _remembered(name: str, parcel: bytes | None) -> Job | None:
    with _lock:
        if name not in _received and parcel is not None:
            for old in list(_received)[: 1 - _KEPT]:
                del _received[old]
            _received[name] = opened(parcel, "The function")
        return _received.get(name)


@contextmanager
def _recorded_warnings() -> Iterator[list[tuple[str, type[Warning]]]]:
    """Record this thread's warnings. `catch_warnings` is global, so the threads share one."""
    thread = threading.get_ident()
    with _lock:
        if not _listeners:
            _listening.enter_context(warnings.catch_warnings(action="always"))
            warnings.showwarning = partial(_record, warnings.showwarning)
        _listeners[thread] = []
    try:
        yield _listeners[thread]
    finally:
        with _lock:
            del _listeners[thread]
            if not _listeners:
                _listening.close()


def _record(show: Callable[..., None], message: Any, category: type[Warning], *where: Any) -> None:
    if (heard := _listeners.get(threading.get_ident())) is None:
        show(message, category, *where)
    else:
        # The caller must be able to import the class, and to make one from a text.
        known = category.__module__.partition(".")[0] in ("builtins", "sdlib", "numpy", "scipy")
        text = str(message) if known else f"{category.__name__}: {message}"
        heard.append((text, category if known else UserWarning))
