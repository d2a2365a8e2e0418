"""sdlib with the default number of BLAS threads, on an idle machine and on a busy one."""

import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any
from unittest.mock import patch

import numpy as np
from eigenproblems import on_cholmod
from lessons import LESSONS, run_all
from models import block
from race import of_each, race, result_row
from threadpoolctl import ThreadpoolController

import sdlib as sd
from sdlib.condensation import condense, select_masters

CORES = str(os.cpu_count())


@contextmanager
def busy_process() -> Iterator[None]:
    """Keep one core busy, as another user of a shared machine would."""
    with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as process:
        try:
            yield
        finally:
            process.kill()


def _three_settings(work: str, call: Callable[[], Any], repeats: int) -> None:
    """Race the default by itself, since the spinning threads of the third way would slow it."""
    on_one = ThreadpoolController().wrap(limits=1)(call)
    on_all = patch.dict(os.environ, SDLIB_THREADS=CORES)(call)
    for name, way in ("the default", call), (f"`SDLIB_THREADS={CORES}`", on_all):
        race(work, {"one thread": on_one, name: way}, repeats, 1e-8, measure=of_each)


def threads() -> None:
    """The default setting of BLAS, and `SDLIB_THREADS`, against BLAS on one thread.

    By default sdlib lowers the number of threads to one while it works, so those two should be
    equal but for noise. "Busy" means beside one process that keeps a core busy. CHOLMOD has the
    default number of threads here.
    """
    cone, solid = sd.structures.cone(), block(24, 22, 20)

    def small() -> Any:
        return condense(cone.K, cone.M, select_masters(cone.K, cone.M, 50)).omega[:10]

    def large() -> Any:
        return sd.modes(solid.K, solid.M, 20).eigenvalues

    def both(state: str) -> None:
        _three_settings(f"{state}: condense the cone, 1,824 DOFs", small, 9)
        _three_settings(f"{state}: 20 modes of a solid, 34,776 DOFs", large, 3)

    both("idle")
    peer = partial(on_cholmod, solid.K.tocsc(), solid.M.tocsc(), "default")
    calls: dict[str, Any] = {"`eigsh` on CHOLMOD": peer, "the default": large}
    race("idle: 20 modes of a solid, 34,776 DOFs", calls, 3, 1e-6, measure=of_each)
    with busy_process():
        both("busy")
        for number in 3, 5:
            runs = [run_all(LESSONS[number], count) for count in (None, 1, 1, None)]
            default, one = np.mean(runs[::3], axis=0), np.mean(runs[1:3], axis=0)
            names = f"busy: Run All of lesson {number}", "the default", "one thread"
            result_row(names, (default[0], one[0]), (default[1], one[1]), None)
