"""Random fields over many elements, and moments of many outputs, in bounded memory."""

import tracemalloc

import numpy as np
import pytest
from parallel_cases import PULSE, frame
from random_cases import close
from scipy import sparse

import sdlib as sd
from sdlib.stochastic import (
    MonteCarlo,
    QuasiRandom,
    RandomField,
    RandomStructure,
    design_sensitivity,
    exponential_covariance,
    response_moments,
    static_moments,
)


def plate(cells, variation=0.05, **options):
    model = sd.structures.cantilever_plate(cells=(2 * cells, cells))
    field = RandomField("E", variation, **{"correlation_length": 3} | options)
    load = sd.fem.point_load(model, len(model.nodes) - 1, "uz")
    return model, RandomStructure.from_model(model, field), load


def test_the_leading_terms_are_nearly_those_of_the_whole_covariance():
    variation = np.linspace(0, 0.1, 4 * 23**2)
    model, structure, _ = plate(23, variation, terms=12)
    centres = model.nodes[model.groups[0].connectivity].mean(axis=1)
    values, vectors = np.linalg.eigh(exponential_covariance(centres, variation, 3))
    exact, root = vectors[:, -12:] * np.sqrt(values[-12:]), structure._root[:-2]
    found = (root**2).sum(axis=0)
    assert (found <= values[:-13:-1]).all()
    assert (found > 0.98 * values[:-13:-1]).all()
    close(root @ root.T, exact @ exact.T, 0.01)
    assert structure.share == pytest.approx(found.sum() / values.sum())
    assert structure.truncated(3).share == pytest.approx(values[-3:].sum() / values.sum(), 0.002)
    with pytest.raises(sd.InputError, match="never formed"):
        _ = structure.covariance


def test_the_terms_of_a_small_field_are_those_of_truncation():
    _, whole, load = plate(4)
    found = static_moments(plate(4, terms=5)[1], load)
    close(found.variance, static_moments(whole.truncated(5), load).variance, 1e-12)


def test_a_large_field_needs_no_dense_square():
    tracemalloc.start()
    try:
        model, structure, load = plate(48, terms=10)
        n, tip = len(load), [load.argmax()]
        series = static_moments(structure, load, gauges=sparse.eye_array(n))
        sampled = static_moments(structure, load, method=QuasiRandom(16))
        response_moments(structure, load, PULSE[:9], 1.0, dofs=tip, count=4, method=MonteCarlo(2))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 8 * min(n, len(model.groups[0])) ** 2 / 2
    close(sampled.std, series.std, 0.15)


def test_a_large_field_that_varies_as_one_or_not_at_all_needs_no_terms():
    model, structure, load = plate(36, correlation_length=np.inf)
    close(static_moments(structure, load).std, 0.05 * abs(sd.factorize(model.K).solve(load)), 1e-6)
    assert plate(36, 0)[1].terms == 0


def test_what_would_be_too_large_is_refused_with_an_alternative():
    own = {"variation": None, "correlation_length": None, "covariance": sparse.eye_array(5184)}
    for options in {}, {"correlation_length": 0, "terms": 5}, own:
        with pytest.raises(sd.InputError, match=r"5,184 variables.*above 5,000.*terms="):
            plate(36, **options)
    with pytest.raises(sd.InputError, match="at most 500"):
        plate(36, terms=501)
    with pytest.raises(sd.InputError, match="terms must be a whole number"):
        plate(2, terms=0.9)
    model, structure, load = plate(36, 0)
    with pytest.raises(sd.InputError, match=r"20,000,000 values.*dofs="):
        response_moments(structure, load, np.ones(4000), 0.01)
    with pytest.raises(sd.InputError, match=r"20,000,000 values.*which="):
        design_sensitivity(structure, load, np.ones(4000), 0.01, 0, 1)
    with pytest.raises(sd.InputError, match=r"at most 500 may change.*parameter_sweep"):
        sd.reanalysis.Reanalysis(model.K, model.M, np.arange(len(load)), 3)


@pytest.mark.parametrize("quantity", ["displacement", "velocity", "acceleration"])
@pytest.mark.parametrize("method", ["perturbation", MonteCarlo(300), QuasiRandom(32)], ids=str)
def test_many_dofs_on_a_basis_have_the_moments_that_each_has_alone(method, quantity):
    model, structure, load = frame()
    options = {"basis": sd.modes(model.K, model.M, 6), "method": method, "quantity": quantity}
    run, some = (structure, load, PULSE[:40], 0.001), [72, 148, 200]
    many, few = response_moments(*run, **options), response_moments(*run, dofs=some, **options)
    for name in "mean", "variance", "nominal", "mean_error", "std_error":
        if getattr(few, name) is not None:
            close(getattr(many, name)[:, some], getattr(few, name), 1e-7)
    close(many.covariance[:, some][:, :, some], few.covariance, 1e-9)
