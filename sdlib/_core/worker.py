"""What a worker does with one chunk: run the job, and send back its result, warnings or error."""

import os
import pickle
import threading
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from contextvars import ContextVar
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from typing import Any, NamedTuple, TypeAlias
from uuid import uuid4

from .errors import AccuracyWarning, InputError, warn
from .progress import Progress
from .threads import one_thread

_Issued: TypeAlias = list[tuple[str, type[Warning]]]  # the text and the class of each warning

in_worker = ContextVar("in_worker", default=False)
_INTERPRETER = uuid4().hex
_lock, _recording = threading.Lock(), ExitStack()
_warnings_by_thread: dict[int, _Issued] = {}


class Portable:
    """A value that goes to a thread as it is, and to another process as bytes.

    We pickle it ourselves, because an executor that fails to do so breaks or waits for ever.
    """

    def __init__(self, value: Any, what: str, data: bytes | None = None) -> None:
        self._value, self._what, self._data = value, what, data

    def __reduce__(self) -> tuple[Any, ...]:
        return Portable, (None, self._what, self.pickled()._data)

    def pickled(self) -> "Portable":
        """Return a copy that holds only the bytes. A value is pickled once, however often sent."""
        if self._data is None:
            # cloudpickle, which comes with Dask, also knows lambdas and a notebook's classes.
            pickler = import_module("cloudpickle") if find_spec("cloudpickle") else pickle
            with self._failure_explained():
                self._data = pickler.dumps(self._value)
        return Portable(None, self._what, self._data)

    def value(self) -> Any:
        if self._value is not None or self._data is None:
            return self._value
        with self._failure_explained():
            return pickle.loads(self._data)

    @contextmanager
    def _failure_explained(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            raise InputError(
                f"{self._what} can't be sent to another process ({error}). Define it in a file "
                "that the workers can import, and let it hold only what pickles. Or use a "
                "ThreadPoolExecutor."
            ) from error


class Outcome(NamedTuple):
    """What came of one chunk. `worker` names the process and the thread that ran it."""

    worker: tuple[str, int]
    content: Portable
    is_error: bool
    issued: _Issued

    def unpack(self) -> Any:
        """Issue the worker's warnings here, and then raise its error or return its result."""
        for message, category in self.issued:
            if category is AccuracyWarning:
                warn(message)
            else:
                warnings.warn(message, category, stacklevel=2)
        if self.is_error:
            raise self.content.value()
        return self.content.value()


def process_name() -> str:
    """Return a name for this process that is unique among forks and among machines."""
    return f"{_INTERPRETER} {os.getpid()}"


@one_thread
def run_chunk(caller: str, job: Portable, chunk: Portable, unique: str) -> Outcome:
    """Run the job on a chunk. `unique` keeps Dask from answering a repeated call from memory."""
    worker, is_remote = (process_name(), threading.get_ident()), caller != process_name()
    token = in_worker.set(True)
    # The caller shows the only bar. The warnings of its own threads reach it by themselves.
    recorder: AbstractContextManager[_Issued] = (
        _recorded_warnings() if is_remote else nullcontext([])
    )
    with Progress(0, "", wanted=False), recorder as issued:
        try:
            result = Portable(job.value()(chunk.value()), "A result")
            return Outcome(worker, result.pickled() if is_remote else result, False, issued)
        except Exception as error:
            content = _pickled_error(error) if is_remote else Portable(error, "An error")
            return Outcome(worker, content, True, issued)
        finally:
            in_worker.reset(token)


def _pickled_error(error: Exception) -> Portable:
    """Return the error, or a RuntimeError with its text if pickling would change it."""
    if not isinstance(error, InputError):
        error.add_note("On the worker:\n" + traceback.format_exc())
    with suppress(InputError):
        pickled = Portable(error, "An error").pickled()
        if str(pickled.value()) == str(error):
            return pickled
    plain = RuntimeError(f"{type(error).__name__}: {error}")
    plain.__notes__ = getattr(error, "__notes__", [])
    return Portable(plain, "An error")


@contextmanager
def _recorded_warnings() -> Iterator[_Issued]:
    """Record this thread's warnings. `catch_warnings` is global, so the threads share one."""
    thread = threading.get_ident()
    with _lock:
        if not _warnings_by_thread:
            _recording.enter_context(warnings.catch_warnings(action="always"))
            warnings.showwarning = partial(_record, warnings.showwarning)
        _warnings_by_thread[thread] = []
    try:
        yield _warnings_by_thread[thread]
    finally:
        with _lock:
            del _warnings_by_thread[thread]
            if not _warnings_by_thread:
                _recording.close()


def _record(show: Callable[..., None], message: Any, category: type[Warning], *where: Any) -> None:
    if (issued := _warnings_by_thread.get(threading.get_ident())) is None:
        show(message, category, *where)
    elif category.__module__.partition(".")[0] in ("builtins", "sdlib", "numpy", "scipy"):
        issued.append((str(message), category))
    else:  # the caller may be unable to import this class, or to make one from a text
        issued.append((f"{category.__name__}: {message}", UserWarning))
