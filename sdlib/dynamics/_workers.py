"""Do one job for many items, here or on any `concurrent.futures` executor.

An executor can't send something to each of its workers. So an item goes out with only the job's
name. A process that lacks the job says so, and is sent the item again with the job, which it keeps.
"""

import os
import pickle
import threading
import traceback
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import ExitStack, contextmanager
from functools import cached_property, partial
from importlib import import_module
from importlib.util import find_spec
from itertools import count, islice
from math import inf
from typing import Any, NamedTuple, TypeAlias
from uuid import uuid4

from ._errors import AccuracyWarning, InputError, warn
from ._progress import Progress

Job: TypeAlias = Callable[[Any], Any]

_AHEAD = 3  # items under way for each worker, which bounds the results that wait in memory
_KEPT = 2  # jobs that a worker remembers
_PAUSE = 0.2  # seconds before an item that was turned away goes out again

_session, _lock = uuid4().hex, threading.Lock()
_own: dict[str, Job] = {}  # the jobs that this process has under way
_received: dict[str, Job] = {}
_listeners: dict[int, list[tuple[str, type[Warning]]]] = {}  # for each thread
_listening = ExitStack()


def parameter_sweep(function: Job, values: Any, *, executor: Executor | None = None) -> list[Any]:
    """Return `function(value)` for each of `values`, in their order.

    executor: any from `concurrent.futures`, or Dask's `client.get_executor()`. Bind a model to the
    function with `functools.partial`, and it is sent about once to each worker.

    >>> from sdlib import modes
    >>> parameter_sweep(lambda k: float(modes([[k]], [[1]], 1).omega[0]), [4, 9])
    [2.0, 3.0]
    """
    check_executor(executor)
    if not callable(function):
        raise InputError(f"function must take one value, but this is a {type(function).__name__}.")
    try:
        values = list(values)
    except TypeError:
        raise InputError(f"values must be a list, not {values!r}.") from None
    results: list[Any] = []
    with Progress(len(values), "values") as bar:

        def take(result: Any) -> None:
            results.append(result)
            bar.show(len(results))

        for_each(partial(_at_value, function), enumerate(values), take, executor)
    return results


def _at_value(function: Job, numbered: tuple[int, Any]) -> Any:
    try:
        return function(numbered[1])
    except Exception as error:
        error.add_note(f"At values[{numbered[0]}], which is {numbered[1]!s:.80}.")
        raise


def check_executor(executor: Any) -> None:
    """Refuse anything but an executor or None."""
    if executor is not None and not isinstance(executor, Executor):
        dask = hasattr(executor, "get_executor")
        example = "client.get_executor()" if dask else "ProcessPoolExecutor(4)"
        raise InputError(
            f"executor must be a concurrent.futures executor, not a {type(executor).__name__}. "
            f"Pass {example}, for example."
        )


def for_each(
    job: Job, items: Iterable[Any], take: Callable[[Any], None], executor: Executor | None
) -> None:
    """Call `take(job(item))` in the order of `items`. Warnings and errors keep that order too."""
    if executor is None:
        for item in items:
            take(job(item))
        return
    dispatch = _Dispatch(job, executor)
    try:
        _own[dispatch.name] = job
        dispatch.run(enumerate(items), take)
    finally:
        _own.pop(dispatch.name, None)
        for future in dispatch.running:
            future.cancel()


class _Reply(NamedTuple):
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


class _Dispatch:
    """The caller's side. Each submission has a ticket, and tickets count up."""

    def __init__(self, job: Job, executor: Executor) -> None:
        self.name, self._job, self._executor, self._tickets = uuid4().hex, job, executor, count()
        self.running: dict[Future[_Reply], tuple[int, Any, int, str | None]] = {}
        self._replies: dict[int, _Reply] = {}
        self._turned_away: list[tuple[int, Any]] = []
        self._workers: set[tuple[str, int]] = set()
        self._served: dict[str, float] = {}  # the ticket from which a process should have the job

    def run(self, items: Iterator[tuple[int, Any]], take: Callable[[Any], None]) -> None:
        sent = taken = 0
        while True:
            room = _AHEAD * max(len(self._workers), os.cpu_count() or 1) - (sent - taken)
            for number, item in islice(items, room):
                self._submit(number, item)
                sent += 1
            if taken == sent:
                return
            self._collect()
            while taken in self._replies:
                take(self._replies.pop(taken).opened())
                taken += 1

    def _collect(self) -> None:
        wait(self.running, _PAUSE, FIRST_COMPLETED)
        done, before = [future for future in self.running if future.done()], len(self._replies)
        for future in done:
            number, item, ticket, meant_for = self.running.pop(future)
            with _or_broken():
                reply = future.result()
            self._workers.add((reply.process, reply.thread))
            if meant_for is not None:
                self._served[meant_for] = next(self._tickets)
            if not reply.lacks_job:
                self._replies[number] = reply
            elif ticket > self._served.get(reply.process, -1):
                self._served[reply.process] = inf
                self._submit(number, item, reply.process)
            else:  # the job was already on its way there
                self._turned_away.append((number, item))
        if not done or len(self._replies) > before:
            while self._turned_away:
                self._submit(*self._turned_away.pop(0))

    def _submit(self, number: int, item: Any, meant_for: str | None = None) -> None:
        ticket, parcel = next(self._tickets), None if meant_for is None else self._parcel
        call = partial(_attend, _process(), self.name, parcel, item)
        with _or_broken():
            self.running[self._executor.submit(call, ticket)] = number, item, ticket, meant_for

    @cached_property
    def _parcel(self) -> bytes:
        # cloudpickle comes with Dask, and can send lambdas and the functions of a notebook.
        packer = import_module("cloudpickle") if find_spec("cloudpickle") else pickle
        try:
            return bytes(packer.dumps(self._job))
        except (pickle.PicklingError, AttributeError, TypeError) as error:
            raise _unsendable(error) from error


@contextmanager
def _or_broken() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        raise BrokenExecutor(
            f"The executor failed, so there is no result ({error!r}). It may be shut down, a "
            "worker may have run out of memory, or a value or a result may not pickle. A script "
            'must start processes under `if __name__ == "__main__":`.'
        ) from error


def _unsendable(error: Exception) -> InputError:
    return InputError(
        f"The function can't be sent to another process ({error}). Define it in a file that the "
        "workers can import, and bind only what pickles. Or use a ThreadPoolExecutor."
    )


def _process() -> str:
    return f"{_session} {os.getpid()}"  # a fork inherits the first, and machines share the second


def _attend(caller: str, name: str, parcel: bytes | None, item: Any, ticket: int) -> _Reply:
    """The worker's side. Without the `ticket`, Dask would answer a repeated call from memory."""
    reply = partial(_Reply, _process(), threading.get_ident())
    with Progress(0, "", wanted=False):  # the caller shows the only bar
        if caller == _process():  # a thread, whose warnings need no help
            try:
                return reply(result=_own[name](item))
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
                raise _unsendable(error) from None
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
