"""Sweeps and sampling on a Dask cluster of two processes, on this machine's loopback address."""

import os
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from unittest import mock

import pytest
from conftest import unavailable
from parallel_cases import WORK, Watched, identical, static, sweep
from test_executors import awkward, doubtful

import sdlib as sd

LOOPBACK = "127.0.0.1"


@pytest.fixture
def client(tmp_path):
    try:
        import dask
        from distributed import Client, LocalCluster
    except ImportError:
        unavailable("Dask is not installed")
    options = {
        "host": LOOPBACK,
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard": False, "dashboard_address": f"{LOOPBACK}:0"},
        "local_directory": str(tmp_path),
    }
    with (
        mock.patch.dict(os.environ),  # which Dask changes
        # Dask would give each worker's BLAS one thread, and this process may have more.
        dask.config.set({"distributed.nanny.pre-spawn-environ": {}}),
        LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        Client(cluster) as it,
    ):
        it.wait_for_workers(2)
        yield it


def test_two_workers_give_the_serial_numbers(client):
    for work in WORK:
        identical(work(client.get_executor()), work(None))
    doubled = sd.parameter_sweep(lambda x: 2 * x, [1, 1, 2], executor=client.get_executor())
    assert doubled == [2, 2, 4]
    with pytest.raises(sd.InputError, match="A result can't be sent"):
        sd.parameter_sweep(awkward, ["lock"], executor=client.get_executor())
    with pytest.warns(sd.AccuracyWarning, match="negative"):
        sd.parameter_sweep(doubtful, [1, 2], executor=client.get_executor())
    with pytest.raises(sd.InputError, match="count must"):
        sd.parameter_sweep(partial(sd.modes, [[1]], [[1]]), [1, 0], executor=client.get_executor())
    with pytest.raises(sd.InputError, match=r"not a Client.*get_executor"):
        sweep(client)


def test_both_workers_take_part_and_a_repeated_call_is_made_again(client):
    watched = Watched(client.get_executor())
    static(watched, 6000)
    assert len({future.result().worker for future in watched.futures}) == 2
    first, second = (sd.parameter_sweep(os.urandom, [16], executor=watched) for _ in range(2))
    assert first != second


def at_the_third_chunk(folder, stop, call, *arguments):
    """Do the call. Whichever worker finishes the third chunk stops before it has handed that in."""
    outcome = call(*arguments)
    for chunk in range(3):
        try:
            (folder / f"chunk {chunk}").touch(exist_ok=False)
        except FileExistsError:
            continue
        if chunk == 2:
            stop()
        break
    return outcome


def workers(client):
    return set(client.nthreads())


@pytest.mark.parametrize("work", [partial(static, samples=3000), sweep], ids=["samples", "sweep"])
def test_a_worker_that_dies_with_work_in_hand_changes_no_digit(client, work, tmp_path):
    before, die = workers(client), partial(os._exit, 1)
    watched = Watched(client.get_executor(), partial(at_the_third_chunk, tmp_path, die))
    identical(work(watched), work(None))
    assert len(before & workers(client)) == 1


def ask_to_be_stopped():
    from distributed import Event, Queue, get_worker

    Queue("holder").put(get_worker().name)
    Event("never").wait()


def test_a_worker_that_is_stopped_for_good_leaves_the_rest_to_the_other(client, tmp_path):
    from distributed import Queue

    holder = Queue("holder")
    watched = Watched(
        client.get_executor(), partial(at_the_third_chunk, tmp_path, ask_to_be_stopped)
    )
    with ThreadPoolExecutor(1) as aside:
        found = aside.submit(static, watched, 3000)
        nanny = client.cluster.workers[holder.get(timeout=120)]
        assert not found.done()
        client.cluster.sync(nanny.close, timeout=1)
        identical(found.result(), static(None, 3000))
    assert len(workers(client)) == 1
