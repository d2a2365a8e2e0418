"""The Craig–Bampton reduction against dense formulas, closed forms and full solutions."""

import numpy as np
import pytest
from cases import KINDS, chain, error, frame_case, lattice, with_spectrum
from numpy.testing import assert_allclose
from scipy import linalg

import sdlib as sd
from sdlib.condensation import condense, craig_bampton


def free_beam(elements=20, length=10.0):
    nodes, members = sd.fem.line_mesh((0, 0), (length, 0), elements)
    section = {"E": 210e9, "density": 7850, "width": 0.1, "depth": 0.2}
    return sd.fem.Model(nodes, sd.fem.PlaneFrame(members, **section))


def test_the_matrices_follow_the_textbook_with_the_masters_first():
    K, M, *_ = frame_case("plain", "none")
    masters = [15, 0, 13]
    slaves = np.setdiff1d(range(len(K)), masters)
    inner = np.ix_(slaves, slaves)
    held_eigenvalues, held_shapes = linalg.eigh(K[inner], M[inner])
    small = craig_bampton(K, M, masters, 4)

    assert (small.T[masters] == np.eye(3, 7)).all()
    assert error(small.T[slaves, :3], -linalg.solve(K[inner], K[np.ix_(slaves, masters)])) < 1e-10
    assert error(abs(small.T[slaves, 3:]), abs(held_shapes[:, :4])) < 1e-8
    assert_allclose(small.K.diagonal()[3:], held_eigenvalues[:4], 1e-10)
    assert error(small.K, small.T.T @ K @ small.T) < 1e-10
    assert error(small.M, small.T.T @ M @ small.T) < 1e-10
    values, vectors = linalg.eigh(small.K, small.M)
    assert_allclose(small.eigenvalues, values, 1e-9)
    assert error(abs(small.recover(vectors)), abs(small.shapes)) < 1e-7
    assert small.masters.tolist() == masters


@pytest.mark.parametrize("count", [0, 1, 7])
@pytest.mark.parametrize("kind", ["plain", "lumped", "skew"])
def test_a_static_load_on_the_masters_is_exact(kind, count):
    K, M, *_ = frame_case(kind, "none")
    masters = [3, 16, 11]
    small = craig_bampton(K, M, masters, count)
    flexibility = small.T @ linalg.solve(small.K, small.T[masters].T)
    assert error(flexibility, linalg.inv(K)[:, masters]) < 1e-9


def test_without_modes_it_is_guyans_method():
    K, M, *_ = frame_case("lumped", "none")
    ours, guyan = craig_bampton(K, M, [0, 9], 0), condense(K, M, [0, 9], method="guyan")
    for name in "K", "M", "T", "eigenvalues", "error":
        assert error(getattr(ours, name), getattr(guyan, name)) < 1e-9


@pytest.mark.parametrize("free", [False, True])
def test_with_every_mode_a_chain_has_its_closed_form(free):
    K, M, exact = chain(12, free)
    assert_allclose(craig_bampton(K, M, [11, 0], 10).eigenvalues, exact, 1e-10, 1e-13)


@pytest.mark.parametrize("kind", KINDS)
def test_frequencies_fall_towards_the_truth_and_the_estimate_is_close(kind):
    K, M, *_ = frame_case(kind, "none", storeys=4)
    masters, rigid = np.arange(len(K) - 3, len(K)), 3 * (kind == "free")
    exact, before = sd.modes(K, M, 6).omega[rigid:], np.inf
    for count in 4, 8, 16:
        small = craig_bampton(K, M, masters, count)
        true = small.omega[rigid:6] / exact - 1
        assert not small.omega[:rigid].any()
        assert (true >= -1e-9).all()
        assert (true <= before + 1e-9).all()
        assert (small.error[rigid:6] <= true + 1e-9).all()
        assert (small.error[rigid:6] >= 0.3 * true - 1e-9).all()
        assert_allclose(sd.modes(small.K, small.M, 6).omega, small.omega[:6], 1e-7)
        before = true
    assert true.max() < 0.01


@pytest.mark.parametrize("masters", [[0, 1, 2], [0, 1, 2, 60, 61, 62]])
def test_a_free_beam_keeps_its_rigid_modes_its_mass_and_its_first_frequency(masters):
    beam = free_beam()
    small = craig_bampton(beam.K, beam.M, masters, 12)
    found = sd.modes(small.K, small.M, 4)
    assert not found.omega[:3].any()
    assert not small.omega[:3].any()
    bending = 4.730041**2 / 10**2 * np.sqrt(210e9 * 0.2**2 / 12 / 7850)
    assert_allclose([found.omega[3], small.omega[3]], bending, 1e-3)
    slide = np.append(np.array(masters) % 3 == 0, np.zeros(12))
    assert_allclose(slide @ small.M @ slide, 7850 * 0.02 * 10, 1e-9)


def test_two_reduced_halves_join_into_the_whole_beam():
    half, whole = free_beam(10, 5.0), free_beam()
    K, M = np.zeros((2, 23, 23))
    for end, rows in ([30, 31, 32], np.r_[0:13]), ([0, 1, 2], np.r_[0:3, 13:23]):
        part = craig_bampton(half.K, half.M, end, 10)
        K[np.ix_(rows, rows)] += part.K
        M[np.ix_(rows, rows)] += part.M
    assert_allclose(sd.modes(K, M, 7).omega, sd.modes(whole.K, whole.M, 7).omega, 1e-3)


@pytest.mark.parametrize("seed", range(8))
def test_units_and_the_order_of_the_dofs_change_nothing(seed):
    random = np.random.default_rng(seed)
    K, M = with_spectrum(np.arange(1, 13) ** 2, random, massless=seed % 3)
    order, units = random.permutation(len(K)), 10 ** random.uniform(-5, 5, len(K))
    other_K, other_M = ((A * np.outer(units, units))[np.ix_(order, order)] for A in (K, M))
    ours = craig_bampton(K, M, [2, 5, 7], 4)
    other = craig_bampton(1e6 * other_K, other_M, order.argsort()[[2, 5, 7]], 4)
    assert_allclose(other.eigenvalues, 1e6 * ours.eigenvalues, 1e-8)


def test_masters_that_move_no_mass_are_allowed_once_there_are_modes():
    K, M = np.diag([1.0, 4.0, 9.0]), np.diag([0.0, 1.0, 1.0])
    assert_allclose(craig_bampton(K, M, [0], 2).omega, [2, 3])
    with pytest.raises(sd.InputError, match="move no mass"):
        craig_bampton(K, M, [0], 0)


def test_all_dofs_may_be_masters():
    K, M, exact = chain(4)
    assert_allclose(craig_bampton(K, M, range(4), 0).eigenvalues, exact)


def test_a_count_that_cuts_a_repeated_pair_warns():
    K, M, _ = lattice(5, 2)
    with pytest.warns(sd.AccuracyWarning, match="modes 2 and 3 have the same frequency"):
        craig_bampton(K, M, [12], 2)
    assert craig_bampton(K, M, [12], 3).K.shape == (4, 4)


def test_the_display_names_both_kinds_of_coordinate():
    K, M, _ = chain(6)
    text = repr(craig_bampton(K, M, [0], 2))
    top = 2 * np.sin(2 * np.pi / 12) / (2 * np.pi)
    assert "6 DOFs condensed to 3 by 'craig-bampton'" in text
    assert f"Masters: 1. Fixed-interface modes: 2, up to {top:.4g} Hz." in text


@pytest.mark.parametrize(
    ("masters", "count", "message"),
    [
        ([0, 1, 2], -1, "0 or more"),
        ([0, 1, 2], 2.0, "whole number"),
        ([0, 1, 2], True, "whole number"),
        ([0, 1, 2], 61, "only 60 modes"),
        (3, 2, "list of DOFs"),
        ([0, 0, 1], 2, "more than once"),
        ([0, 1], 2, "still a mechanism.*Make it a master"),
    ],
)
def test_bad_input_is_refused_with_its_cause(masters, count, message):
    beam = free_beam()
    with pytest.raises(sd.InputError, match=message):
        craig_bampton(beam.K, beam.M, masters, count)


def test_recover_asks_for_every_coordinate():
    K, M, _ = chain(6)
    with pytest.raises(sd.InputError, match="3 rows, one per master or fixed-interface mode"):
        craig_bampton(K, M, [0], 2).recover([1.0])


@pytest.mark.parametrize("size", [6, 8, 15, 25, 40])
def test_a_free_nastran_model_whose_rigid_eigenvalues_have_both_signs(samples, size):
    pair = sd.io.read_pair(samples / "outboard.op4")
    masters = sd.condensation.select_masters(pair.K, pair.M, size)
    results = [craig_bampton(pair.K, pair.M, masters, 4)]
    if size > 6:
        results.append(condense(pair.K, pair.M, masters))
    for small in results:
        assert small.omega[:6].max() < 1e-3
        assert_allclose(small.eigenvalues[6], 121.96373, 2e-4)
