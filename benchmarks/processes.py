"""Sampling and sweeps on two processes, beside the same call without an executor."""

from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import numpy as np
from race import race

import sdlib as sd
from sdlib.reanalysis import Reanalysis
from sdlib.stochastic import MonteCarlo, RandomField, RandomStructure, response_moments


def _on_two(work: str, call: Callable[..., Any], target: float | None = None) -> None:
    def in_a_new_pool() -> Any:
        with ProcessPoolExecutor(2) as pool:
            return call(executor=pool)

    calls = {"serial": call, "two processes": in_a_new_pool}
    race(work, calls, 5, 1e-15, targets={"two processes": target} if target else {})


def _ten_frequencies(plate: sd.fem.Model, thickness: float) -> Any:
    return plate.with_properties(thickness=thickness).modes(10).hertz


def processes() -> None:
    """The same call with and without a pool of two processes, whose start is included.

    BLAS has its default number of threads. The peak is that of the calling process alone.
    """
    frame = sd.structures.portal_frame()
    uncertain = RandomStructure.from_model(
        frame, RandomField("section", 0.05, correlation_length=60)
    )
    load, pulse = (
        sd.fem.point_load(frame, 50, "ux"),
        np.interp(range(1024), [0, 50, 100], [0, 1, 0]),
    )
    options: dict[str, Any] = {"damping": sd.ModalDamping(0.05), "dofs": frame.dof(25, "ux")}
    options |= {"basis": frame.modes(8), "method": MonteCarlo(40_000)}

    def sampled(**pool: Any) -> Any:
        return response_moments(uncertain, load, pulse, 0.001, **options, **pool).std

    def swept(**pool: Any) -> Any:
        function = partial(_ten_frequencies, sd.structures.cantilever_plate())
        return np.array(sd.parameter_sweep(function, np.linspace(0.005, 0.02, 100), **pool))

    tower = sd.structures.storey_frame(30)
    columns = sd.fem.property_change(tower, "depth", elements=[2, 3])
    study = Reanalysis(tower.K, tower.M, columns.dofs, 50)

    def reanalysed(**pool: Any) -> Any:
        return study.sweep(columns, np.linspace(-0.9, 1, 400), **pool).hertz

    _on_two("`MonteCarlo(40_000)` of the plane frame, 1,024 steps", sampled, 1.6)
    _on_two("`parameter_sweep`: 10 modes of the plate, 100 thicknesses", swept, 1.6)
    _on_two("`Reanalysis.sweep`: 50 modes of a frame, 400 sizes", reanalysed)
