"""Monte Carlo and quasi-random sampling, and perturbation judged by them."""

import numpy as np
import pytest
from random_cases import DAMPINGS, DT, HISTORY, Bent, Polynomial, by_quadrature, close

import sdlib as sd
from sdlib.stochastic import (
    MonteCarlo,
    QuasiRandom,
    RandomField,
    RandomStructure,
    design_sensitivity,
    response_moments,
    static_design_sensitivity,
    static_moments,
)
from sdlib.stochastic._sampling import Samples

PULSE = np.interp(np.arange(1024), [0, 50, 100], [0, 1, 0])
STRUCTURES = {
    "cantilever": (sd.structures.slender_cantilever, [(32, "uy")], [(32, "uy")]),
    "portal": (sd.structures.portal_frame, [(50, "ux"), (50, "uy")], [(25, "ux"), (50, "uy")]),
    "table": (sd.structures.table_frame, [(20, "ux")], [(20, "ux"), (30, "ux")]),
}


def papers_case(name, variation):
    build, loaded, watched = STRUCTURES[name]
    model = build()
    field = RandomField("section", variation, correlation_length=np.ptp(model.nodes) / 2)
    load = sum(sd.fem.point_load(model, *place) for place in loaded)
    options = {"dofs": [model.dof(*at) for at in watched], "basis": sd.modes(model.K, model.M, 8)}
    return (RandomStructure.from_model(model, field), load, PULSE, 0.001), options


def samples_of(structure, method):
    return (Samples(structure, method)[:] - structure._b0.parts)[:, :-2]


@pytest.mark.parametrize("damping", DAMPINGS.values(), ids=DAMPINGS)
def test_the_moments_are_those_of_solving_each_sample(damping):
    case, method = Polynomial(size=0.1), MonteCarlo(30, seed=4)
    structure = case.structure()
    each = np.array(
        [
            sd.time_response(*case.at(b), HISTORY, DT, damping=damping)
            for b in samples_of(structure, method)
        ]
    )
    found = response_moments(structure, case.load, HISTORY, DT, damping=damping, method=method)
    close(found.mean, each.mean(axis=0), 1e-11)
    close(found.variance, each.var(axis=0, ddof=1), 1e-10)
    close(found.mean_error, each.std(axis=0, ddof=1) / 30**0.5, 1e-10)
    close(found.covariance[-1], np.cov(each[:, -1].T), 1e-10)


@pytest.mark.parametrize(("members", "mass"), [(3, "consistent"), (3, "lumped"), (45, "lumped")])
def test_samples_of_a_model_are_exact_for_large_changes(members, mass):
    case, method = Bent(mass=mass, members=members), MonteCarlo(3, distribution="lognormal")
    structure, dt = case.structure(0.4), 0.01 * (members / 3) ** 2
    models = [case.at(b) for b in samples_of(structure, method)]
    moving = [sd.time_response(m.K, m.M, case.load, HISTORY, dt) for m in models]
    found = response_moments(structure, case.load, HISTORY, dt, method=method)
    close(found.mean, np.mean(moving, axis=0), 1e-6)
    still = [sd.factorize(m.K).solve(case.load) for m in models]
    close(static_moments(structure, case.load, method=method).std, np.std(still, 0, ddof=1), 1e-6)


@pytest.mark.parametrize("method", [MonteCarlo(200), QuasiRandom(64)], ids=["random", "quasi"])
def test_standard_errors_tell_the_distance_from_quadrature(method):
    case = Polynomial(size=0.1)
    mean, variance = by_quadrature(lambda b: np.linalg.solve(*case.at(b)[::2]), case.covariance)
    runs = [
        static_moments(case.structure(), case.load, method=type(method)(method.samples, seed=seed))
        for seed in range(60)
    ]
    for name, truth in ("mean", mean), ("std", np.sqrt(variance)):
        actual = np.mean([(getattr(run, name) - truth) ** 2 for run in runs], axis=0)
        stated = np.mean([getattr(run, name + "_error") ** 2 for run in runs], axis=0)
        ratios = np.sqrt(actual / stated)
        assert ratios.max() < 1.3
        assert ratios.min() > (0.3 if isinstance(method, QuasiRandom) else 0.7)


def test_sampled_sensitivities_agree_with_quadrature():
    case, method = Polynomial(size=0.08), QuasiRandom(4096)

    def sensitivity(b):
        def q(x):
            K, M, load = case.at(b + np.array([0, x, 0]))
            u = sd.time_response(K, M, load, HISTORY, DT, damping=DAMPINGS["modal"])
            return np.append(u[:, 0], np.linalg.solve(K, load)[0])

        return (q(1e-5) ** 2 - q(-1e-5) ** 2) / 2e-5

    mean, variance = by_quadrature(sensitivity, case.covariance, 4)
    run, options = (case.structure(), case.load), {"which": 1, "method": method}
    found = design_sensitivity(*run, HISTORY, DT, 0, 1, damping=DAMPINGS["modal"], **options)
    close(found.instant.mean[:, 0], mean[:-1], 0.005)
    close(found.instant.variance[:, 0], variance[:-1], 0.02)
    close(static_design_sensitivity(*run, 0, 1, **options).variance, variance[-1:], 0.02)


@pytest.mark.parametrize("name", STRUCTURES)
def test_perturbation_meets_monte_carlo_at_a_small_variation(name):
    run, options = papers_case(name, 0.005)
    options["damping"] = sd.ModalDamping(0.05)
    ours = response_moments(*run, **options)
    drawn = response_moments(*run, method="monte-carlo", **options)
    assert (abs(ours.mean - drawn.mean) < 4 * drawn.mean_error.max(axis=0)).all()
    assert (abs(ours.std - drawn.std) < 4 * drawn.std_error.max(axis=0)).all()
    close(ours.covariance, drawn.covariance, 0.1)


@pytest.mark.parametrize("name", STRUCTURES)
def test_quasi_random_stays_within_a_tenth_over_the_whole_undamped_record(name):
    run, options = papers_case(name, 0.05)
    reference = response_moments(*run, method=MonteCarlo(3000, progress=False), **options)
    for seed in range(3):
        found = response_moments(*run, method=QuasiRandom(seed=seed), **options)
        assert (abs(found.std - reference.std) < 0.1 * reference.std.max(axis=0)).all()
    with pytest.warns(sd.AccuracyWarning, match="Secular growth"):
        response_moments(*run, **options)


@pytest.mark.parametrize("kind", [MonteCarlo, QuasiRandom])
def test_the_seed_alone_decides(kind, monkeypatch):
    case = Bent()

    def mean(seed):
        return static_moments(case.structure(), case.load, method=kind(32, seed=seed)).mean

    first = mean(1)
    monkeypatch.setattr(sd.stochastic._sampling, "_SOLVED_TOGETHER", 3000)
    close(mean(1), first, 1e-12)
    assert abs(mean(2) - first).max() > 1e-6 * abs(first).max()


def test_no_negative_area_is_drawn_silently():
    case = Bent()
    wide = RandomStructure.from_model(case.model, RandomField("area", 0.4, correlation_length=0))
    with pytest.raises(sd.InputError, match=r"zero or less in 'area'.*lognormal"):
        static_moments(wide, case.load, method="monte-carlo")
    factors = 1 + samples_of(wide, MonteCarlo(200_000, distribution="lognormal"))
    assert factors.min() > 0
    close(factors.mean(axis=0), np.ones(3), 0.005)
    close(np.cov(factors.T), wide.covariance, 0.02)


@pytest.mark.parametrize("size", [1, 70])
def test_plain_matrices_refuse_an_unstable_sample(size):
    unit = np.eye(size)
    with pytest.raises(sd.InputError, match="negative stiffness"):
        static_moments(RandomStructure(unit, None, 0.3, dK=[unit]), unit[0], method="monte-carlo")
    for name, what in ("dK", "stiffness"), ("dM", "mass"):
        structure = RandomStructure(unit, unit, 4, **{name: [unit]})
        with pytest.raises(sd.InputError, match=f"negative {what}"):
            response_moments(structure, unit[0], [1, 1], 0.1, method=MonteCarlo(20))


def test_the_progress_bar_shows_only_for_slow_work_that_wants_it(capsys, monkeypatch):
    run = Bent().structure(), Bent().load
    monkeypatch.delenv("SDLIB_PROGRESS")
    monkeypatch.setattr(sd._core.progress, "_PATIENCE", 1e3)
    static_moments(*run, method=MonteCarlo(10))
    monkeypatch.setattr(sd._core.progress, "_PATIENCE", 0)
    static_moments(*run, method=MonteCarlo(10, progress=False))
    assert capsys.readouterr().err == ""
    static_moments(*run, method=MonteCarlo(10))
    assert "#] 10 of 10 samples" in capsys.readouterr().err
