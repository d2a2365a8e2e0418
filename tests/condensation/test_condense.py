"""Condensation against its textbook formulas, full solves, and awkward models."""

import pickle

import numpy as np
import pytest
from cases import KINDS, chain, error, frame_case, with_spectrum
from numpy.testing import assert_allclose
from scipy import linalg

import sdlib as sd
from sdlib.condensation import condense, select_masters

METHODS = pytest.mark.parametrize("method", ["guyan", "irs", "iterated"])


def textbook(K, M, masters, steps):
    """T by dense inverses: Guyan's, O'Callahan's IRS after one step, and its iteration."""
    slaves = np.setdiff1d(range(len(K)), masters)
    S = np.zeros_like(K)
    S[np.ix_(slaves, slaves)] = np.linalg.inv(K[np.ix_(slaves, slaves)])
    T = static = (np.eye(len(K)) - S @ K)[:, masters]
    for _ in range(steps):
        T = static + S @ M @ T @ np.linalg.solve(static.T @ M @ T, static.T @ K @ static)
    return T


@pytest.mark.parametrize(
    ("options", "steps"), [({"method": "guyan"}, 0), ({"method": "irs"}, 1), ({"iterations": 4}, 4)]
)
def test_the_textbook_formulas(options, steps):
    K, M, *_ = frame_case("plain", "none")
    masters = [15, 0, 13, 4, 9]
    ours, T = condense(K, M, masters, **options), textbook(K, M, masters, steps)
    assert error(ours.T, T) < 1e-9
    assert error(ours.K, T.T @ K @ T) < 1e-9
    assert error(ours.M, T.T @ M @ T) < 1e-9
    assert (ours.iterations, ours.masters.tolist()) == (steps, masters)
    assert_allclose(ours.eigenvalues, linalg.eigvalsh(ours.K, ours.M), 1e-9)
    assert error(ours.recover(ours.shapes[masters]), ours.shapes) < 1e-10
    assert error(ours.shapes.T @ M @ ours.shapes, np.eye(5)) < 1e-10


def test_guyan_is_exact_for_static_loads_on_masters():
    K, M, load, *_ = frame_case("lumped", "none")
    masters = np.append(np.flatnonzero(load), 0)
    small = condense(K, M, masters, method="guyan")
    assert (
        error(small.recover(np.linalg.solve(small.K, load[masters])), linalg.solve(K, load)) < 1e-9
    )


@pytest.mark.parametrize(
    ("name", "count", "modes", "target"), [("cone", 50, 10, 2e-5), ("shaft", 60, 15, 4e-4)]
)
def test_the_defaults_beat_the_paper_tenfold(name, count, modes, target):
    model = getattr(sd.structures, name)()
    K, M = model.K, model.M
    small = condense(K, M, select_masters(K, M, count))
    ours = np.sqrt(linalg.eigvalsh(small.K, small.M)[:modes])
    assert_allclose(ours, sd.modes(K, M, modes).omega, target)


@METHODS
@pytest.mark.parametrize("name", ["cone", "supported_plate"])
def test_the_estimate_is_a_close_lower_bound_of_the_error(name, method):
    model = getattr(sd.structures, name)()
    K, M = model.K, model.M
    small = condense(K, M, select_masters(K, M, 40), method=method)
    true = small.omega / sd.modes(K, M, 40).omega - 1
    assert (small.error <= true + 1e-10).all()
    assert (small.error >= 0.7 * true - 1e-10).all()


@METHODS
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("choice", ["qr", "elimination"])
def test_awkward_models(kind, choice, method):
    K, M, *_ = frame_case(kind, "none", storeys=4)
    small = condense(K, M, select_masters(K, M, 12, method=choice), method=method)
    exact, rigid = sd.modes(K, M, 12).omega, 3 * (kind == "free")
    true = small.omega[rigid:] / exact[rigid:] - 1
    assert not small.omega[:rigid].any()
    assert true[:2].max() < {"guyan": 0.1, "irs": 1e-3, "iterated": 1e-6}[method]
    assert (small.error[rigid:] <= true + 1e-9).all()
    assert (small.error[rigid:] >= 0.3 * true - 1e-9)[:6].all()
    assert_allclose(sd.modes(small.K, small.M, 12).omega, small.omega, 1e-8)


@METHODS
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("left_out", [0, 1, 4])
def test_nearly_all_dofs_as_masters_massless_and_held_ones_too(kind, left_out, method):
    K, M, *_ = frame_case(kind, "none")
    small = condense(K, M, np.arange(len(K) - left_out), method=method)
    exact = sd.modes(K, M, 4).omega
    tolerance = 0.3 if left_out and method != "iterated" else 1e-6
    assert_allclose(sd.modes(small.K, small.M, 4).omega, exact, tolerance)
    assert_allclose(small.omega[:4], exact, tolerance)
    assert error(small.M, small.T.T @ M @ small.T) < 1e-12


@METHODS
def test_condensing_out_what_is_massless_changes_nothing(method):
    K, M, *_ = frame_case("lumped", "none")
    small = condense(K, M, M.diagonal() > 0, method=method)
    assert_allclose(small.eigenvalues, sd.modes(K, M, 12).eigenvalues, 1e-10)
    assert small.error.max() < 1e-10


@METHODS
def test_masters_that_only_just_hold_a_free_structure_give_its_rigid_mass(method):
    K, M, _ = chain(30, free=True)
    small = condense(K, M, [7], method=method)
    assert (small.K.item(), small.error.item()) == (0, 0)
    assert small.M.item() == pytest.approx(30)


def test_modes_that_no_master_sees_show_in_the_estimate_and_warn():
    beam = sd.structures.square_beam(elements=20, depth=0.4)
    masters = [beam.dof(node, "uy") for node in range(2, 21, 2)]
    true = (
        condense(beam.K, beam.M, masters, method="irs").omega / sd.modes(beam.K, beam.M, 10).omega
    )
    assert_allclose(condense(beam.K, beam.M, masters, method="irs").error[:4], true[:4] - 1, 1e-3)
    with pytest.warns(sd.AccuracyWarning, match="mode 1 is still off"):
        condense(beam.K, beam.M, masters)


@pytest.mark.filterwarnings("ignore::sdlib.AccuracyWarning")
@pytest.mark.parametrize("seed", range(12))
def test_any_masters_give_a_true_projection_and_an_honest_estimate(seed):
    random = np.random.default_rng(seed)
    K, M, *_ = frame_case(["plain", "lumped", "skew"][seed % 3], "none", storeys=6)
    masters = np.arange(16) if seed < 3 else random.choice(len(K), 4 * (seed - 2), replace=False)
    small, count = condense(K, M, masters), len(masters) // 4
    assert error(small.K, small.T.T @ K @ small.T) < 1e-8
    true = sd.modes(small.K, small.M, count).omega / sd.modes(K, M, count).omega - 1
    assert (abs(true) <= 3 * small.error[:count] + 1e-9).all()


def test_the_full_models_own_rounding_is_not_blamed_on_the_masters():
    frame = sd.structures.storey_frame(10).with_spring([20, 31], "ux", 1e18, to=[21, 32])
    small = condense(frame.K, frame.M, select_masters(frame.K, frame.M, 24))
    assert small.iterations < 5
    assert_allclose(small.omega[:6], sd.modes(frame.K, frame.M, 6).omega, 1e-3)


def beam(elements):
    nodes, members = sd.fem.line_mesh((0, 0), (4, 0), elements)
    steel = sd.fem.PlaneFrame(members, E=210e9, density=7850, width=0.1, depth=0.2)
    return sd.fem.Model(nodes, steel)


def test_an_ill_conditioned_beam_is_still_iterated_and_its_error_still_seen():
    fine = beam(1000).with_support(0)
    masters = [fine.dof(node, "uy") for node in (500, 1000)]
    exact = 1.875104068711961**2 / 16 * np.sqrt(210e9 * 0.2**2 / 12 / 7850)
    assert condense(fine.K, fine.M, masters).omega[0] == pytest.approx(exact, rel=3e-5)
    guyan = condense(fine.K, fine.M, masters, method="guyan")
    assert guyan.error[0] == pytest.approx(guyan.omega[0] / exact - 1, rel=0.1)


def test_a_link_that_drowns_the_modes_warns():
    linked = beam(20).with_support(0).with_spring(10, "uy", 1e22, to=11)
    with pytest.warns(sd.AccuracyWarning, match="Rounding alone"):
        condense(linked.K, linked.M, [13, 28, 43, 58], method="guyan")


@pytest.mark.filterwarnings("ignore:Rounding alone")
@pytest.mark.parametrize("digits", [9, 13])
def test_rigid_modes_that_a_file_left_positive_do_not_use_up_the_quarter(digits):
    shaft = sd.structures.shaft(steps=[(6, 1)])
    free = sd.fem.Model(shaft.nodes, *shaft.groups)
    K = free.K + 10.0**-digits * np.diag(free.K.diagonal())
    small = condense(K, free.M, select_masters(K, free.M, 14))
    assert_allclose(small.omega[6:8], sd.modes(K, free.M, 8).omega[6:], 1e-6)


def test_a_lower_mode_beside_a_cluster_is_noticed():
    K = np.diag(np.r_[0.8, 1, np.linspace(1.01, 1.3, 300)])
    assert condense(K, np.eye(302), [1], method="irs").error[0] == pytest.approx(0.118, rel=0.05)


@METHODS
def test_rows_of_no_stiffness_or_no_mass_are_exactly_zero_for_the_next_solver(method):
    free, (K, _, _) = beam(20), chain(6)
    for small in (
        condense(free.K, free.M, select_masters(free.K, free.M, 5), method=method),
        condense(K, np.diag([0, 0, 0, 0, 1, 1]), [0, 1, 2], method=method),
    ):
        assert_allclose(sd.modes(small.K, small.M, len(small.omega)).omega, small.omega, 1e-8)


@pytest.mark.filterwarnings("ignore:The frequency of mode")
@pytest.mark.parametrize("method", ["irs", "iterated"])
@pytest.mark.parametrize(("link", "masters"), [(0, range(30, 60)), (1e16, [28, 31, 58])])
def test_the_small_matrices_keep_the_reported_modes(link, masters, method):
    model = beam(20).with_support(0).with_spring(10, "uy", link, to=11)
    small = condense(model.K, model.M, masters, method=method)
    assert sd.modes(small.K, small.M, 1).omega[0] == pytest.approx(small.omega[0], rel=1e-5)
    assert small.omega[0] == pytest.approx(sd.modes(model.K, model.M, 1).omega[0], rel=1e-5)


@METHODS
@pytest.mark.parametrize("seed", range(6))
def test_a_loose_mass_beside_a_free_chain(seed, method):
    random = np.random.default_rng(seed)
    K = linalg.block_diag(chain(4 + seed, free=True)[0].toarray(), 0)
    M = np.diag(10 ** random.uniform(0, 2, len(K)))
    small = condense(K, M, [0, 3, len(K) - 1], method=method)
    true = small.omega[2] / sd.modes(K, M, 3).omega[2] - 1
    assert_allclose(small.error, [0, 0, true], atol=1e-8)


def test_modes_and_tolerance_set_how_far_it_iterates():
    K, M, exact = chain(200)
    masters = np.arange(5, 200, 10)
    runs = [condense(K, M, masters, modes=15, tolerance=tolerance) for tolerance in (1e-3, 1e-9)]
    assert runs[0].iterations < runs[1].iterations
    for run, tolerance in zip(runs, (1e-3, 1e-9), strict=True):
        assert_allclose(run.omega[:15], np.sqrt(exact[:15]), tolerance)


@METHODS
def test_units_and_the_order_of_dofs_change_nothing(method):
    random = np.random.default_rng(1)
    K, M = with_spectrum(np.arange(1, 25) ** 3, random, massless=3)
    masters, order, unit = np.arange(8), random.permutation(27), 10 ** random.uniform(-5, 5, 27)
    other = (
        size * (A * unit * unit[:, None])[order][:, order] for A, size in ((K, 1e9), (M, 1e-7))
    )
    first = condense(K, M, masters, method=method)
    second = condense(*other, np.argsort(order)[masters], method=method)
    assert_allclose(second.eigenvalues, 1e16 * first.eigenvalues, 1e-8)
    assert error(second.T[np.argsort(order)] * unit[:, None] / unit[:8], first.T) < 1e-7


def test_a_response_of_the_small_model_is_that_on_its_basis():
    K, M, load, damping, _ = frame_case("plain", "rayleigh")
    small, omega = condense(K, M, select_masters(K, M, 6)), [0, 20, 90]
    own = sd.frequency_response(small.K, small.M, small.T.T @ load, omega, damping=damping)
    for basis in small, small.T:
        ours = sd.frequency_response(K, M, load, omega, damping=damping, basis=basis)
        assert error(small.recover(own.T).T, ours) < 1e-9
    with pytest.raises(sd.InputError, match="transpose"):
        small.recover(own)


def test_the_result_reads_well_and_can_be_stored():
    small = condense(*chain(60)[:2], range(0, 60, 2), method="irs")
    assert "60 DOFs condensed to 30 by 'irs'" in repr(small)
    assert "10 more" in small._repr_html_()
    assert error(pickle.loads(pickle.dumps(small)).T, small.T) == 0


def test_a_real_model(samples):
    pair = sd.io.read_pair(samples / "bcsstk26.mtx.gz", samples / "bcsstm26.mtx.gz")
    small = condense(pair.K, pair.M, select_masters(pair.K, pair.M, 24))
    known = [4609.6023, 10976.407, 11227.721, 14627.055, 20527.66, 23833.032]
    assert_allclose(sd.modes(small.K, small.M, 6).eigenvalues, known, 2e-6)


@pytest.mark.parametrize(
    ("masters", "options", "words"),
    [
        ([1, 3, 1], {}, "DOF 1 more than once"),
        ([0, 6], {}, "run from 0 to 5"),
        ([-1], {}, "run from 0 to 5"),
        ([], {}, "empty"),
        (3, {}, "not a count"),
        ([(0, 1), (3, 2)], {}, "flat list"),
        ([[0, 1], 3], {}, "mixes lists"),
        ([0.5], {}, "whole numbers"),
        ([0, 1], {}, r"mechanism: DOF [345] moves"),
        ([0, 3], {"method": "serep"}, "one of"),
        ([0, 3], {"modes": 3}, "at most 2"),
        ([0, 3], {"tolerance": 0}, "relative error"),
        ([0, 3], {"iterations": 0}, "whole number"),
        ([0, 3], {"iterations": 2, "tolerance": 1e-3}, "either"),
        ([0, 3], {"method": "guyan", "iterations": 2}, "belong to"),
    ],
)
def test_bad_input_is_named(masters, options, words):
    part = chain(3, free=True)[0].toarray()
    with pytest.raises(sd.InputError, match=words):
        condense(linalg.block_diag(part, part), np.eye(6), masters, **options)


@METHODS
@pytest.mark.parametrize(
    ("K", "M", "words"),
    [
        ([[1, 2], [2, 1]], np.eye(2), "indefinite|negative energy"),
        ([[1, 0], [0, -1]], np.eye(2), "indefinite"),
        (np.eye(2), np.diag([0, 1]), "move no mass"),
        (np.diag([0, 1]), np.diag([0, 1]), "neither stiffness nor mass"),
    ],
)
def test_bad_matrices_are_named(K, M, words, method):
    with pytest.raises(sd.InputError, match=words):
        condense(K, M, [0], method=method)


@pytest.mark.parametrize("extreme", ["link", "mass"])
def test_a_stiff_link_or_a_large_mass_does_not_weaken_the_error_estimate(extreme):
    plate = sd.structures.cantilever_plate()
    stiff = 1e7 * plate.K.diagonal().max()
    linked = plate.with_spring([300, 200], "uz", stiff, to=[301, 201])
    model = linked if extreme == "link" else plate.with_mass([300], 1e7)
    for seed in range(4):
        masters = np.random.default_rng(seed).choice(np.flatnonzero(model.M.diagonal()), 20, False)
        small = condense(model.K, model.M, masters, method="guyan")
        true = small.omega[:12] / model.modes(12).omega - 1
        assert_allclose(small.error[:12][true > 1e-3], true[true > 1e-3], rtol=0.03)
