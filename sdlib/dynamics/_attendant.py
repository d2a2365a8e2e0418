"""What a worker does with one item: find its job, run it, and report its warnings and errors."""

import os
import pickle
import threading
import traceback
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any, NamedTuple, TypeAlias
from uuid import uuid4

from ._errors import AccuracyWarning, InputError, warn
from ._progress import Progress

Job: TypeAlias = Callable[[Any], Any]

_KEPT = 2  # jobs that a worker remembers

_session, _lock = uuid4().hex, threading.Lock()
own_jobs: dict[str, Job] = {}  # the jobs that this process has under way
_received: dict[str, Job] = {}
_listeners: dict[int, list[tuple[str, type[Warning]]]] = {}  # for each thread
_listening = ExitStack()


class Reply(NamedTuple):
    process: str
    thread: int
    lacks_job: bool = False
    result: Any = None
    error: Exception | None = None
    heard: Iterable[tuple[str, type[Warning]]] = ()

    def opened(self) -> Any:
        for message, category in self.heard:
            if category is AccuracyWarning:
                warn(message)
            else:
                warnings.warn(message, category, stacklevel=2)
        if self.error is not None:
            raise self.error
        return self.result


def unsendable(error: Exception) -> InputError:
    return InputError(
        f"The function can't be sent to another process ({error}). Define it in a file that the "
        "workers can import, and bind only what pickles. Or use a ThreadPoolExecutor."
    )


def process_name() -> str:
    return f"{_session} {os.getpid()}"  # a fork inherits the first, and machines share the second


def attend(caller: str, name: str, parcel: bytes | None, item: Any, ticket: int) -> Reply:
    """The worker's side. Without the `ticket`, Dask would answer a repeated call from memory."""
    reply = partial(Reply, process_name(), threading.get_ident())
    with Progress(0, "", wanted=False):  # the caller shows the only bar
        if caller == process_name():  # a thread, whose warnings need no help
            try:
                return reply(result=own_jobs[name](item))
            except Exception as error:
                return reply(error=error)
        with _recorded_warnings() as heard:
            try:
                job = _remembered(name, parcel)
                return (
                    reply(lacks_job=True) if job is None else reply(result=job(item), heard=heard)
                )
            except Exception as error:
                if not isinstance(error, InputError):
                    error.add_note("On the worker:\n" + traceback.format_exc())
                return reply(error=error, heard=heard)


def _remembered(name: str, parcel: bytes | None) -> Job | None:
    with _lock:
        if name not in _received and parcel is not None:
            for old in list(_received)[: 1 - _KEPT]:
                del _received[old]
            try:
                _received[name] = pickle.loads(parcel)
            except (AttributeError, ImportError) as error:
                raise unsendable(error) from None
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
        heard.append((str(message), category))
