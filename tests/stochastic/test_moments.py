"""Moments by perturbation, judged by differences, quadrature and the direct equations."""

import numpy as np
import pytest
from random_cases import (
    DAMPINGS,
    DT,
    HISTORY,
    Bent,
    Polynomial,
    by_differences,
    by_quadrature,
    close,
    direct_equations,
    matches,
)
from scipy import sparse

import sdlib as sd
from sdlib.stochastic import (
    Filtered,
    RandomField,
    RandomStructure,
    response_moments,
    static_moments,
)

WINDOWS = "triangular", "cosine", "cosine-squared"
OMEGA = 24 * np.pi
PULSE = np.interp(np.arange(1024), [0, 30, 60], [0, 1, 0])


def spring(variation):
    return RandomStructure([[OMEGA**2]], [[1]], [[variation**2]], dK=[[[OMEGA**2]]])


@pytest.mark.parametrize("damping", DAMPINGS.values(), ids=DAMPINGS)
def test_moments_are_the_derivatives_of_time_response(damping):
    case = Polynomial()
    reference = by_differences(
        lambda b: sd.time_response(*case.at(b), HISTORY, DT, damping=damping), case.covariance
    )
    matches(response_moments(case.structure(), case.load, HISTORY, DT, damping=damping), reference)


@pytest.mark.parametrize("dt", [0.01, 0.9])
@pytest.mark.parametrize("order", range(3))
def test_the_two_fold_superposition_solves_the_direct_equations(order, dt):
    case, C = Polynomial(1, size=0.002), DAMPINGS["matrix"]
    dC = [0.5 * C, 0 * C, 0.1 * np.ones((3, 3))]
    q = direct_equations(case, C, dC, HISTORY, dt)[:, order]
    covariance = np.einsum("tri,rs,tsj->tij", q[:, 1:-1], case.covariance, q[:, 1:-1])
    quantity = ("displacement", "velocity", "acceleration")[order]
    found = response_moments(
        case.structure(dC=dC), case.load, HISTORY, dt, damping=C, quantity=quantity
    )
    matches(found, (q[:, 0], q[:, -1], covariance), 1e-10)


@pytest.mark.parametrize("masses", [1, 2])
def test_the_error_against_quadrature_falls_with_the_fourth_power(masses):
    springs = [np.diag([30.0, 0]), 20 * np.array([[1.0, -1], [-1, 1]])]
    dK = np.array(springs)[:masses, :masses, :masses]
    K, M, errors = dK.sum(axis=0), np.eye(masses), []
    run = {"load": np.ones(masses), "history": HISTORY, "dt": DT, "damping": DAMPINGS["modal"]}
    for variation in 0.02, 0.01:
        covariance = variation**2 * (np.eye(masses) + 1) / 2
        mean, variance = by_quadrature(
            lambda b: sd.time_response(K + np.tensordot(b, dK, 1), M, **run), covariance, 5
        )
        found = response_moments(RandomStructure(K, M, covariance, dK=dK), **run)
        errors.append([abs(found.mean - mean).max(), abs(found.variance - variance).max()])
    assert np.log2(np.divide(*errors)) == pytest.approx(4, abs=0.05)


@pytest.mark.parametrize("name", ["rayleigh", "modal", "matrix"])
def test_random_factors_on_the_damping_and_the_load(name):
    case = Polynomial()

    def response(b):
        factor = 1 + b[3]
        damping = {
            "rayleigh": sd.Rayleigh(0.3 * factor, 0.004 * factor),
            "modal": sd.ModalDamping(0.04 * factor),
            "matrix": DAMPINGS["matrix"] * factor,
        }
        return (1 + b[4]) * sd.time_response(*case.at(b[:3]), HISTORY, DT, damping=damping[name])

    covariance = np.diag([0, 0, 0, 0.2**2, 0.3**2])
    covariance[:3, :3] = case.covariance
    structure = case.structure(damping_variation=0.2, load_variation=0.3)
    found = response_moments(structure, case.load, HISTORY, DT, damping=DAMPINGS[name])
    matches(found, by_differences(response, covariance))


@pytest.mark.parametrize("mass", ["consistent", "lumped"])
@pytest.mark.parametrize("space", [False, True])
def test_four_fields_and_their_stresses_follow_a_rebuilt_model(space, mass):
    case = Bent(space, mass, members=2)
    structure, offset = case.structure(0.002), np.array([0.03, -0.1][: 1 + space])
    run = case.load, HISTORY[:20], 0.01
    rows = np.arange(len(case.load))

    def everything(b):
        model = case.at(b)
        u = sd.time_response(model.K, model.M, *run, damping=DAMPINGS["modal"])
        u = np.vstack([u, sd.factorize(model.K).solve(case.load)])
        readings = [
            sd.fem.Gauges(model, kind, elements=e, at=0.2, offset=offset * (1 + b[e]) ** 0.5)
            for kind in ("strain", "stress")
            for e in (1, 0)
        ]
        return np.hstack([u, *(u @ gauges.matrix.T for gauges in readings)])

    centre, shift, covariance = by_differences(everything, structure.covariance, 0.1)
    for kind, picked in (None, rows), ("strain", len(rows) + rows[:2]), ("stress", rows[:2] - 2):
        gauges = kind and sd.fem.Gauges(case.model, kind, elements=[1, 0], at=0.2, offset=offset)
        reference = centre[:, picked], shift[:, picked], covariance[:, picked][:, :, picked]
        found = response_moments(structure, *run, damping=DAMPINGS["modal"], gauges=gauges)
        matches(found, [part[:-1] for part in reference])
        still = static_moments(structure, case.load, gauges=gauges)
        close(still.mean, centre[-1, picked] + shift[-1, picked], 1e-7)
        close(still.covariance, reference[2][-1], 1e-6)


def test_a_ground_motion_follows_the_random_mass():
    case = Bent(members=2)
    case.model = case.model.with_mass(2, 0.1, dofs="uy")

    def response(b):
        model = case.at(b).with_mass(2, 0.1, dofs="uy")
        return sd.time_response(model.K, model.M, sd.fem.ground_load(model, "uy"), HISTORY, 0.005)

    structure = case.structure(0.002)
    found = response_moments(structure, "uy", HISTORY, 0.005)
    matches(found, by_differences(response, structure.covariance))


def test_a_bar_of_random_area_has_its_closed_form_moments():
    nodes, bars = sd.fem.line_mesh((0, 0), (6, 0), 12)
    bar = sd.fem.Model(nodes, sd.fem.PlaneTruss(bars, E=50, density=1, area=2))
    bar = bar.with_support(0).with_support(range(13), dofs="uy")
    area = RandomStructure.from_model(bar, RandomField("area", 0.1, correlation_length=1.5))
    load, x = sd.fem.point_load(bar, 12, "ux", size=5), np.arange(12) / 2
    tip, correlation = static_moments(area, load, dofs=11), np.exp(-abs(x[:, None] - x) / 1.5)
    assert tip.mean == pytest.approx(0.3 * 1.01)
    assert tip.variance == pytest.approx(0.03**2 * correlation.mean())
    stress = static_moments(area, load, gauges=sd.fem.Gauges(bar, "stress"))
    close(stress.mean, np.full(12, 2.5 * 1.01), 1e-12)
    close(stress.covariance, 0.25**2 * correlation, 1e-12)


def test_the_modes_left_out_follow_statically_so_a_determinate_stress_does_not_scatter():
    beam = sd.structures.slender_cantilever(16)
    structure = RandomStructure.from_model(beam, RandomField("E", 0.05, correlation_length=0))
    load = sd.fem.point_load(beam, 16, "uy")
    run = load, np.minimum(np.arange(400) / 100, 1), 0.01
    options = {
        "damping": sd.ModalDamping(0.3),
        "gauges": sd.fem.Gauges(beam, "stress", elements=[3], offset=1),
    }
    found = response_moments(structure, *run, count=3, **options)
    with pytest.warns(sd.AccuracyWarning, match="Pass count in place of basis"):
        fixed = response_moments(structure, *run, basis=sd.modes(beam.K, beam.M, 3), **options)
    assert abs(found.mean[-1]) == pytest.approx(62.5 / (100 / 12), rel=1e-8)
    assert found.std[-1] < 1e-8
    assert fixed.std[-1] > 0.2


def test_the_default_count_on_the_plane_frame_matches_every_mode():
    frame = sd.structures.portal_frame()
    field = RandomField("section", 0.05, correlation_length=5)
    structure = RandomStructure.from_model(frame, field).truncated(2)
    dofs = [frame.dof(25, "ux"), frame.dof(50, "uy")]
    run = sd.fem.point_load(frame, [25, 50], "ux") + sd.fem.point_load(frame, 50, "uy"), PULSE[:200]
    options = {"damping": sd.Rayleigh(4, 3e-4), "dofs": dofs}

    def response(c):
        side = np.sqrt(10 * (1 + structure._root[:100] @ c))
        sample = frame.with_properties(width=side, depth=side)
        return sd.time_response(sample.K, sample.M, *run, 0.001, **options)

    found = response_moments(structure, *run, 0.001, **options)
    matches(found, by_differences(response, np.eye(2), 0.2), 2e-5)


@pytest.mark.parametrize("kind", ["modes", "ritz", "mixed"])
def test_a_basis_is_used_as_it_is(kind):
    case = Bent()
    K, M, structure = case.model.K, case.model.M, case.structure(0.002)
    basis = sd.modes(K, M, 3) if kind == "modes" else sd.ritz.ritz_vectors(K, M, case.load, 3)
    if kind == "mixed":
        basis = basis @ np.random.default_rng(0).normal(size=(3, 4))
    run = {"load": case.load, "history": HISTORY, "dt": 0.01, "basis": basis}
    reference = by_differences(
        lambda b: sd.time_response(case.at(b).K, case.at(b).M, **run), structure.covariance
    )
    matches(response_moments(structure, **run), reference)


@pytest.mark.parametrize("damping", [None, sd.ModalDamping(0.03), sd.ModalDamping(1.0)])
@pytest.mark.parametrize("kind", ["repeated", "free"])
def test_repeated_rigid_and_critically_damped_modes(kind, damping):
    links = [np.outer(v, v) * 10.0 for v in ([1, -1, 0], [0, 1, -1], [1, 0, -1])]
    K, dM = sum(links) + 5 * np.eye(3) * (kind == "repeated"), [np.diag(v) for v in np.eye(3)]
    covariance, run = 1e-4 * np.eye(3), ([1, 0, 0.3], HISTORY, DT)

    def response(b):
        sample = K + np.tensordot(b, links, 1), np.diag(1 + b)
        return sd.time_response(*sample, *run, damping=damping)

    structure = RandomStructure(K, np.eye(3), covariance, dK=links, dM=dM)
    matches(
        response_moments(structure, *run, damping=damping), by_differences(response, covariance)
    )


@pytest.mark.parametrize("steps", [1, 2, 3, 17, 64])
def test_several_patterns_on_records_of_any_length(steps):
    case, rng = Polynomial(), np.random.default_rng(steps)
    loads, history = rng.normal(size=(3, 2)), rng.normal(size=(steps, 2))
    dofs = [2, 0, 1, 1, 0, 2, 2][: 1 + 6 * (steps % 2)]  # more outputs than states, or fewer
    reference = by_differences(
        lambda b: sd.time_response(*case.at(b)[:2], loads, history, DT, dofs=dofs), case.covariance
    )
    matches(response_moments(case.structure(dload=None), loads, history, DT, dofs=dofs), reference)


@pytest.mark.parametrize("seed", range(3))
def test_units_and_the_order_of_dofs_and_variables_do_not_matter(seed):
    case, rng = Polynomial(seed), np.random.default_rng(seed)
    T = np.eye(3)[rng.permutation(3)] * 10 ** rng.uniform(-4, 4, 3)
    units, order, clock = 10 ** rng.uniform(-9, 9, 3), rng.permutation(3), 1e3
    other = RandomStructure(
        sparse.csc_matrix(T.T @ case.K @ T),
        T.T @ case.M @ T * clock**2,
        (case.covariance * np.outer(units, units))[np.ix_(order, order)],
        dK=[T.T @ case.dK[r] @ T / units[r] for r in order],
        dM=[sparse.coo_array(T.T @ case.dM[r] @ T * clock**2 / units[r]) for r in order],
    )
    damping = DAMPINGS["modal"]
    own = case.structure(d2K=None, d2M=None, dload=None)
    before = response_moments(own, case.load, HISTORY, DT, damping=damping)
    after = response_moments(other, T.T @ case.load, HISTORY, DT * clock, damping=damping, gauges=T)
    close(after.mean, before.mean, 1e-9)
    close(after.covariance, before.covariance, 1e-9)


def test_terms_worked_in_several_batches_add_up(monkeypatch):
    case = Bent()
    whole = response_moments(case.structure(), case.load, HISTORY, 0.005)
    monkeypatch.setattr(sd.stochastic._perturbation, "_BATCH_NUMBERS", 1)
    parted = response_moments(case.structure(), case.load, HISTORY, 0.005)
    matches(parted, (whole.nominal, whole.mean - whole.nominal, whole.covariance), 1e-12)


def test_no_scatter_gives_the_plain_response():
    case = Polynomial(size=0)
    for method in "perturbation", "quasi-random", sd.stochastic.MonteCarlo(3):
        found = response_moments(case.structure(), case.load, HISTORY, DT, method=method)
        close(found.mean, sd.time_response(case.K, case.M, case.load, HISTORY, DT), 1e-12)
        assert found.std.max() < 1e-14


@pytest.mark.parametrize("window", WINDOWS)
def test_the_filter_is_the_papers_on_the_first_and_second_order_forces(window):
    w, damping = 2 * np.pi * np.fft.rfftfreq(1024, 0.001), sd.Rayleigh(12, 0)
    near = abs(w - OMEGA) / (0.3 * OMEGA)
    shapes = near, 1 - np.cos(np.pi * near / 2), (1 - np.cos(np.pi * near)) / 2
    weights = np.where(near < 1, shapes[WINDOWS.index(window)], 1)

    def respond(force):
        return sd.time_response([[OMEGA**2]], [[1]], [1], force, 0.001, damping=damping)[:, 0]

    first = respond(np.fft.irfft(weights * np.fft.rfft(-0.05 * OMEGA**2 * respond(PULSE))))
    second = respond(np.fft.irfft(weights * np.fft.rfft(-0.05 * OMEGA**2 * first)))
    method = Filtered(window, 0.3)
    found = response_moments(spring(0.05), [1], PULSE, 0.001, damping=damping, method=method)
    close(found.std[:, 0], abs(first), 5e-3)
    close((found.mean - found.nominal)[:, 0], second, 1e-2)


def test_a_window_between_the_bins_changes_nothing():
    case = Bent()
    run = case.structure(0.002), case.load, HISTORY, 0.01
    plain, narrow = response_moments(*run), response_moments(*run, method=Filtered("cosine", 1e-9))
    matches(narrow, (plain.nominal, plain.mean - plain.nominal, plain.covariance), 1e-9)


@pytest.mark.parametrize(
    ("steps", "ratio", "useless"),
    [(300, 0, False), (550, 0, True), (1024, 0, True), (1024, 0.05, False), (1024, 0.01, True)],
)
def test_the_warning_of_secular_growth_comes_when_the_peak_is_a_quarter_off(steps, ratio, useless):
    run = {"load": [1], "history": PULSE[:steps], "dt": 0.001, "damping": sd.ModalDamping(ratio)}
    if useless:
        with pytest.warns(sd.AccuracyWarning, match="Secular growth .* DOF 0 useless"):
            found = response_moments(spring(0.05), **run)
    else:
        found = response_moments(spring(0.05), **run)
    variance = by_quadrature(
        lambda b: sd.time_response([OMEGA**2 * (1 + b)], [[1]], **run), [[0.05**2]], 21
    )[1]
    assert (found.std.max() > 1.25 * np.sqrt(variance.max())) == useless


def test_a_variation_above_a_fifth_warns():
    static_moments(spring(0.2), [1])
    with pytest.warns(sd.AccuracyWarning, match="variation reaches 25%"):
        static_moments(spring(0.25), [1])
    with pytest.warns(sd.AccuracyWarning, match="variation reaches 30%"):
        static_moments(Bent().structure(0.3), Bent().load)
    known = RandomStructure([[100]], None, [[1]], dK=[[[1]]], mean=4)
    with pytest.warns(sd.AccuracyWarning, match="variation reaches 25%"):
        static_moments(known, [1])


def test_too_few_moving_modes_warn():
    case = Bent()
    run = case.structure(0.001), case.load, np.ones(50), 0.002
    with pytest.warns(sd.AccuracyWarning, match="above the lowest 1 may add .* Raise count"):
        response_moments(*run, count=1)
