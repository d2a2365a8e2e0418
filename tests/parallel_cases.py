"""Every kind of work that takes an executor, and an executor that watches what is sent."""

from concurrent.futures import Executor
from functools import cache, partial

import numpy as np

import sdlib as sd
from sdlib import stochastic
from sdlib.stochastic import MonteCarlo, QuasiRandom, RandomField, RandomStructure

PULSE = np.interp(np.arange(200), [0, 50, 100], [0, 1, 0])


@cache
def frame():
    model = sd.structures.portal_frame()
    field = RandomField("section", 0.05, correlation_length=60)
    return model, RandomStructure.from_model(model, field), sd.fem.point_load(model, 50, "uy")


def numbers(found):
    return [found.mean, found.variance, found.mean_error, found.std_error]


def static(executor, samples=600):
    model, structure, load = frame()
    options = {"method": MonteCarlo(samples, seed=3), "dofs": [model.dof(50, "uy"), 7]}
    found = stochastic.static_moments(structure, load, executor=executor, **options)
    return [*numbers(found), found.covariance]


def stresses(executor):
    model, structure, load = frame()
    gauges = sd.fem.Gauges(model, "stress", at=0, offset=1.5)
    options = {"method": QuasiRandom(32, distribution="lognormal"), "count": 9, "gauges": gauges}
    run = structure, load, PULSE, 0.001
    return numbers(stochastic.response_moments(*run, executor=executor, **options))


def every_dof(executor):
    model, structure, load = frame()
    options = {"basis": sd.modes(model.K, model.M, 5), "damping": sd.ModalDamping(0.05)}
    run, method = (structure, load, PULSE, 0.001), MonteCarlo(600)
    return numbers(stochastic.response_moments(*run, method=method, executor=executor, **options))


def design(executor):
    model, structure, load = frame()
    options = {"which": [3, 50], "method": QuasiRandom(16), "executor": executor}
    at = model.dof(50, "uy")
    moving = stochastic.design_sensitivity(structure, load, PULSE, 0.001, at, 1, count=6, **options)
    still = stochastic.static_design_sensitivity(structure, load, at, 1, **options)
    return [*numbers(moving.instant), *numbers(moving.integral), *numbers(still)]


def sweep(executor):
    model = sd.structures.storey_frame(10)
    column = sd.fem.property_change(model, "depth", elements=[2])
    study = sd.reanalysis.Reanalysis(model.K, model.M, column.dofs, 6)
    found = study.sweep(lambda size: column(size), np.linspace(-0.5, 1, 100), executor=executor)
    return [found.hertz, found.mac, found.order, found.modes[70].shapes]


def hertz(model, depth):
    changed = model.with_properties(depth=depth)
    return sd.modes(changed.K, changed.M, 3).hertz


def depths(executor):
    function = partial(hertz, sd.structures.storey_frame(5))
    return sd.parameter_sweep(function, np.linspace(0.3, 0.6, 20), executor=executor)


WORK = static, stresses, every_dof, design, sweep, depths


def identical(found, expected):
    for a, b in zip(found, expected, strict=True):
        np.testing.assert_array_equal(a, b)


class Watched(Executor):
    """Passes each call on, through `wrapper` if there is one, and keeps its future."""

    def __init__(self, executor, wrapper=None):
        self.executor, self.wrapper, self.futures = executor, wrapper, []

    def submit(self, call, *arguments):
        call = partial(self.wrapper, call) if self.wrapper else call
        self.futures.append(self.executor.submit(call, *arguments))
        return self.futures[-1]
