"""Do one job for many items, here or on any `concurrent.futures` executor.

An executor can't send something to each of its workers. So an item goes out with only the job's
name. A process that lacks the job says so, and is sent the item again with the job, which it keeps.
"""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import contextmanager
from functools import cached_property, partial
from itertools import count, islice
from math import inf
from typing import Any
from uuid import uuid4

from .errors import InputError
from .progress import Progress
from .serialisation import Item, packed
from .worker import Job, Reply, attend, attending, own_jobs, process_name

_AHEAD = 3  # items under way for each worker, which bounds the results that wait in memory
_PAUSE = 0.2  # seconds before an item that was turned away goes out again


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
    if executor is None or attending.get():  # a worker that waited for workers could wait for ever
        for item in items:
            take(job(item))
        return
    dispatch = _Dispatch(job, executor)
    try:
        own_jobs[dispatch.name] = job
        dispatch.run(enumerate(items), take)
    finally:
        own_jobs.pop(dispatch.name, None)
        for future in dispatch.running:
            future.cancel()


class _Dispatch:
    """The caller's side. Each submission has a ticket, and tickets count up."""

    def __init__(self, job: Job, executor: Executor) -> None:
        self.name, self._job, self._executor, self._tickets = uuid4().hex, job, executor, count()
        self.running: dict[Future[Reply], tuple[int, Any, int, str | None]] = {}
        self._replies: dict[int, Reply] = {}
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
                take(self._replies.pop(taken).delivered())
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
        call = partial(attend, process_name(), self.name, parcel, Item(item))
        with _or_broken():
            self.running[self._executor.submit(call, ticket)] = number, item, ticket, meant_for

    @cached_property
    def _parcel(self) -> bytes:
        return packed(self._job, "The function")


@contextmanager
def _or_broken() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise BrokenExecutor(
            f"The executor failed, so there is no result ({error!r}). It may be shut down, or a "
            "worker may have run out of memory. A script must start processes under "
            '`if __name__ == "__main__":`.'
        ) from error
