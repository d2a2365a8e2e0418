"""Sweeps and sampling on the standard library's threads and processes."""

import multiprocessing
import os
import sys
import threading
import warnings
from concurrent.futures import (
    BrokenExecutor,
    Executor,
    Future,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
)
from functools import partial

import numpy as np
import pytest
from parallel_cases import WORK, Watched, identical, static, sweep

import sdlib as sd
from sdlib.reanalysis import Reanalysis, UnphysicalError
from sdlib.stochastic import MonteCarlo, RandomStructure, static_moments

STARTS = [name for name in ("spawn", "fork") if name in multiprocessing.get_all_start_methods()]


def processes(count=2, start="spawn", **options):
    return ProcessPoolExecutor(count, multiprocessing.get_context(start), **options)


@pytest.fixture(scope="module", params=["threads", *STARTS])
def pool(request):
    with ThreadPoolExecutor(3) if request.param == "threads" else processes(2, request.param) as it:
        yield it


@pytest.mark.parametrize("work", WORK)
def test_workers_change_no_digit(work, pool):
    watched = Watched(pool)
    identical(work(watched), work(None))
    assert len(watched.futures) >= 4


class CountsPicklings:
    picklings = 0

    def __call__(self, value):
        return -value

    def __reduce__(self):
        CountsPicklings.picklings += 1
        return CountsPicklings, ()


def test_a_long_sweep_goes_out_in_chunks_and_its_function_is_pickled_once():
    with processes() as pool:
        watched = Watched(pool)
        found = sd.parameter_sweep(CountsPicklings(), range(3001), executor=watched)
        with pytest.raises(ZeroDivisionError, match=r"At values\[1234\], which is 0"):
            sd.parameter_sweep(partial(divmod, 1), range(-1234, 2000), executor=pool)
    assert found == [-value for value in range(3001)]
    assert 100 < len(watched.futures) < 600
    assert CountsPicklings.picklings == 1


def test_workers_that_are_replaced_after_each_task_still_finish():
    with processes(1, max_tasks_per_child=1) as pool:
        assert sd.parameter_sweep(abs, [-1], executor=pool) == [1]


def doubtful(value):
    if value == 2:
        sd.modes([[1, 1.0000001], [1.0000001, 1]], np.eye(2), 1)
    if value == 3:
        warnings.warn("my own doubt", FutureWarning, stacklevel=1)
    return value


def test_warnings_reach_the_caller(pool):
    with pytest.warns((sd.AccuracyWarning, FutureWarning)) as heard:
        assert sd.parameter_sweep(doubtful, range(6), executor=pool) == [*range(6)]
    assert sorted(w.category.__name__ for w in heard) == ["AccuracyWarning", "FutureWarning"]
    with pytest.raises(sd.AccuracyWarning, match="negative"):  # as the tests make them errors
        sd.parameter_sweep(doubtful, [2], executor=pool)


def test_errors_reach_the_caller_and_leave_the_pool_usable(pool):
    wide = RandomStructure([[1]], None, [[0.3]], dK=[[[1]]])
    with pytest.raises(sd.InputError, match="negative stiffness"):
        static_moments(wide, [1], method=MonteCarlo(), executor=pool)
    study = Reanalysis(np.diag([1.0, 2.0]), np.eye(2), [0], 2)
    with pytest.raises(UnphysicalError, match=r"At size -1\.1: "):
        study.sweep(lambda k: (k, 0), [0] * 40 + [-1.1] + [-1.2] * 40, executor=pool)
    with pytest.raises(ZeroDivisionError, match=r"At values\[2\], which is 0"):
        sd.parameter_sweep(partial(divmod, 1), [2, 1, 0, 0], executor=pool)
    assert sd.parameter_sweep(abs, [-1, 2], executor=pool) == [1, 2]
    assert sd.parameter_sweep(abs, [], executor=pool) == []


def test_a_function_that_cannot_travel_is_named(monkeypatch):
    with processes(1) as pool:
        with monkeypatch.context() as patch:  # as in a notebook, which no worker can import
            patch.setattr("sdlib._core.worker.find_spec", lambda name: None)
            with pytest.raises(sd.InputError, match=r"can't be sent.*lambda"):
                sd.parameter_sweep(lambda x: x, [1], executor=pool)
            patch.setattr(sys.modules[__name__], "later", lambda x: x, raising=False)
            later = sys.modules[__name__].later
            later.__qualname__ = "later"
            with pytest.raises(sd.InputError, match=r"can't be sent.*later"):
                sd.parameter_sweep(later, [1], executor=pool)
        assert sd.parameter_sweep(abs, [-1], executor=pool) == [1]
    with ThreadPoolExecutor(2) as threads:
        lock = threading.Lock()
        assert sd.parameter_sweep(lambda x: lock.locked(), [1], executor=threads) == [False]


class TwoPartError(Exception):
    def __init__(self, where, why):
        super().__init__(f"{why} at {where}")


class TwoPartWarning(TwoPartError, UserWarning):
    pass


def awkward(kind):
    if kind == "error":
        raise TwoPartError(1, "diverged")
    if kind == "warning":
        warnings.warn(TwoPartWarning(2, "slow"), stacklevel=1)
    return threading.Lock() if kind == "lock" else kind


def test_what_does_not_pickle_is_named_and_leaves_the_pool_usable():
    with processes(1) as pool:
        with pytest.raises(RuntimeError, match="TwoPartError: diverged at 1"):
            sd.parameter_sweep(awkward, ["error"], executor=pool)
        with pytest.warns(UserWarning, match="TwoPartWarning: slow at 2"):
            sd.parameter_sweep(awkward, ["warning"], executor=pool)
        with pytest.raises(sd.InputError, match="A result can't be sent"):
            sd.parameter_sweep(awkward, ["lock"], executor=pool)
        with pytest.raises(sd.InputError, match="A value can't be sent"):
            sd.parameter_sweep(awkward, [threading.Lock()], executor=pool)
        (factor,) = sd.parameter_sweep(sd.factorize, [[[4.0]]], executor=pool)
        assert sd.parameter_sweep(factor.solve, [[2.0]], executor=pool) == [0.5]


def test_a_sweep_inside_a_sweep_does_not_wait_for_its_own_workers():
    with ThreadPoolExecutor(1) as threads:
        inner = partial(sd.parameter_sweep, abs, executor=threads)
        assert sd.parameter_sweep(inner, [[-1, 2], [-3]], executor=threads) == [[1, 2], [3]]


def test_a_broken_pool_gives_no_answer():
    with processes() as pool, pytest.raises(BrokenExecutor, match="there is no result"):
        sd.parameter_sweep(os._exit, [1, 1, 1], executor=pool)
    with pytest.raises(BrokenExecutor, match="there is no result"):
        sweep(pool)


class Stalled(Executor):
    """Does the `first` calls at once. The others wait for ever, or are cancelled."""

    def __init__(self, first, cancel=False):
        self.first, self.cancel, self.futures = first, cancel, []

    def submit(self, call, *arguments):
        self.futures.append(future := Future())
        if len(self.futures) <= self.first:
            future.set_result(call(*arguments))
        elif self.cancel:
            future.cancel()
        return future


def test_cancelled_work_gives_no_answer():
    with pytest.raises(BrokenExecutor, match="Cancelled"):
        sweep(Stalled(2, cancel=True))


def test_an_interrupt_cancels_what_waits_and_little_was_waiting(monkeypatch):
    def interrupt(bar, done):
        raise KeyboardInterrupt

    monkeypatch.setattr("sdlib._core.progress.Progress.show", interrupt)
    monkeypatch.setattr(os, "cpu_count", lambda: 2)
    stalled = Stalled(1)
    with pytest.raises(KeyboardInterrupt):
        static(stalled, 20_000)
    assert 2 < len(stalled.futures) < 10
    assert all(future.cancelled() for future in stalled.futures[1:])


@pytest.mark.parametrize("work", WORK)
@pytest.mark.parametrize("wrong", [4, ThreadPoolExecutor])
def test_what_is_no_executor_is_refused(work, wrong):
    with pytest.raises(sd.InputError, match=r"must be a concurrent\.futures executor"):
        work(wrong)


def test_other_mistakes_are_refused():
    spring = RandomStructure([[1]], None, [[0.01]], dK=[[[1]]])
    with pytest.raises(sd.InputError, match="perturbation has none"):
        static_moments(spring, [1], executor=Stalled(0))
    with pytest.raises(sd.InputError, match="function must"):
        sd.parameter_sweep([1, 2], abs)
    with pytest.raises(sd.InputError, match="values must"):
        sd.parameter_sweep(abs, 3)
