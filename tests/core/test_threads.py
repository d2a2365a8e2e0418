"""sdlib works on one BLAS thread, and leaves the user's setting as it was."""

import multiprocessing
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import sdlib as sd
from sdlib._core.threads import _blas_libraries
from sdlib._linalg import factorization
from sdlib.condensation import condense, select_masters
from sdlib.reanalysis import Reanalysis
from sdlib.viz import Explorer, Panel, Slider

K, M = np.array([[2.0, -1], [-1, 1]]), np.eye(2)


def counts(_=None):
    """Other packages may load a further BLAS later, which sdlib does not use."""
    files = {blas.info()[0]["filepath"] for blas in _blas_libraries()}
    return {pool["num_threads"] for pool in threadpool_info() if pool["filepath"] in files}


@pytest.fixture(autouse=True)
def three_threads(monkeypatch):
    monkeypatch.delenv("SDLIB_THREADS", raising=False)
    with threadpool_limits(3, "blas"):
        if counts() != {3}:
            pytest.skip("The number of threads of this BLAS can't be set.")
        yield


@pytest.mark.parametrize(
    "work",
    [
        lambda: sd.modes(K, M, 1),
        lambda: sd.factorize(K),
        lambda: sd.ritz.ritz_vectors(K, M, [0, 1], 1),
        lambda: sd.check_model(K, M),
        lambda: condense(K, M, select_masters(K, M, 1)),
        lambda: Reanalysis(K, M, [1], 1).sweep(lambda k: (k, 0), [0, 1]),
    ],
)
def test_a_solver_has_one_thread_and_restores_the_setting(work, monkeypatch):
    seen, cholesky = set(), factorization.cholesky

    def watched(*arguments):
        seen.update(counts())
        return cholesky(*arguments)

    monkeypatch.setattr(factorization, "cholesky", watched)
    work()
    assert (seen, counts()) == ({1}, {3})


@pytest.mark.parametrize("kind", [ZeroDivisionError, KeyboardInterrupt])
def test_the_setting_is_restored_after_an_error(kind):
    def fail(_):
        raise kind

    with pytest.raises(kind):
        sd.parameter_sweep(fail, [0])
    assert counts() == {3}


def test_an_inner_call_does_not_end_the_limit_of_the_outer_one():
    assert sd.parameter_sweep(lambda _: sd.modes(K, M, 1) and counts(), [0]) == [{1}]


OVERLAPPING = """
import threading, sdlib, threadpoolctl
from concurrent.futures import ThreadPoolExecutor

first_began, second_began, first_ended = (threading.Event() for _ in range(3))
def first(_):
    first_began.set()
    assert second_began.wait(60)
def second(_):
    second_began.set()
    assert first_ended.wait(60)

before = threadpoolctl.threadpool_info()
with ThreadPoolExecutor(2) as pool:
    early = pool.submit(sdlib.parameter_sweep, first, [0])
    assert first_began.wait(60)
    late = pool.submit(sdlib.parameter_sweep, second, [0])
    early.result()
    first_ended.set()
    late.result()
    assert threadpoolctl.threadpool_info() == before
    list(pool.map(lambda k: sdlib.modes([[k]], [[1]], 1), range(1, 200)))
    assert threadpoolctl.threadpool_info() == before
    with threadpoolctl.threadpool_limits(5):  # the user is still in control
        print({each["num_threads"] for each in threadpoolctl.threadpool_info()})
"""


def test_calls_that_overlap_on_two_python_threads_leave_the_setting_as_it_was(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "2")
    assert subprocess.check_output([sys.executable, "-c", OVERLAPPING], text=True).strip() == "{5}"


@pytest.mark.parametrize("start", multiprocessing.get_all_start_methods())
def test_workers_have_one_thread(start, monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "2")
    with ProcessPoolExecutor(1, multiprocessing.get_context(start)) as pool:
        assert sd.parameter_sweep(counts, [0, 1], executor=pool) == [{1}, {1}]
    assert counts() == {3}


def test_an_explorer_computes_on_one_thread():
    sliders = {"k": Slider("k", [1, 2])}
    explorer = Explorer(lambda k: {"threads": counts()}, lambda data: Panel(), sliders)
    assert (explorer.data["threads"], counts()) == ({1}, {3})


@pytest.mark.parametrize(("allowed", "used"), [("2", 2), (" 3 ", 3), ("64", 3), ("", 1)])
def test_more_threads_can_be_allowed_but_never_more_than_there_were(allowed, used, monkeypatch):
    monkeypatch.setenv("SDLIB_THREADS", allowed)
    assert (sd.parameter_sweep(counts, [0]), counts()) == ([{used}], {3})


@pytest.mark.parametrize("allowed", ["0", "-1", "1.5", "all"])
def test_a_bad_number_of_threads_is_refused_and_does_no_lasting_harm(allowed, monkeypatch):
    monkeypatch.setenv("SDLIB_THREADS", allowed)
    with pytest.raises(sd.InputError, match="SDLIB_THREADS must be a whole number"):
        sd.modes(K, M, 1)
    monkeypatch.delenv("SDLIB_THREADS")
    assert (sd.parameter_sweep(counts, [0]), counts()) == ([{1}], {3})


def test_a_lesson_stays_on_one_thread_once_it_has_asked_for_that():
    sd.course.use_one_thread()
    sd.modes(K, M, 1)
    assert counts() == {1}


def test_the_blas_of_numpy_and_that_of_scipy_are_both_limited_from_the_first_call(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "2")
    code = """
import sdlib, threadpoolctl
def most(_):
    return max(pool["num_threads"] for pool in threadpoolctl.threadpool_info())
print(sdlib.parameter_sweep(most, [0]))
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[1]"


def test_sdlib_works_without_threadpoolctl():
    code = "import sys; sys.modules['threadpoolctl'] = None; import sdlib\n"
    code += "print(sdlib.modes([[4]], [[1]], 1).omega.round(9))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[2.]"
