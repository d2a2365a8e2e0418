"""The ways to choose masters, against plain loops, LAPACK's pivoted QR and full solves."""

import numpy as np
import pytest
from cases import KINDS, chain, error, frame_case, with_spectrum
from numpy.testing import assert_allclose, assert_array_equal
from scipy import linalg, sparse

import sdlib as sd
from sdlib.condensation import condense, count_masters, element_scores, load_masters, select_masters

CHOICES = pytest.mark.parametrize("method", ["qr", "elimination", "two-level"])
FRAME = sd.structures.storey_frame(6).with_properties(depth=np.linspace(0.9, 0.4, 54))


def choose(model, count, method, **options):
    if method == "two-level":
        options["elements"] = model.element_matrices()
    return select_masters(model.K, model.M, count, method=method, **options)


def plain_elimination(K, M, count, keep=(), first=()):
    rows = list(range(len(K)))
    while len(rows) > count:
        ratios = [
            np.inf if r in first else -1 if r in keep else K[i, i] / M[i, i]
            for i, r in enumerate(rows)
        ]
        p = int(np.argmax(ratios))
        T = np.eye(len(K))
        T[p] = -K[p] / K[p, p]
        T = np.delete(T, p, axis=1)
        K, M = T.T @ K @ T, T.T @ M @ T
        del rows[p]
    return rows


@pytest.mark.parametrize("keep", [[], [3, 100]])
def test_elimination_in_panels_is_the_plain_loop(keep):
    K, M = with_spectrum(np.arange(1, 221) ** 2, np.random.default_rng(0))
    ours = select_masters(K, M, 9, method="elimination", keep=keep)
    assert_array_equal(ours, plain_elimination(K, M, 9, keep))


def test_the_two_levels_are_the_scores_and_then_the_plain_loop():
    K, M, (Ke, Me, rows) = FRAME.K.toarray(), FRAME.M.toarray(), FRAME.element_matrices()
    Z = sd.ritz.ritz_vectors(K, M, M.diagonal(), 3)
    quotients, psi = np.zeros((2, len(rows)))
    for e, dofs in enumerate(rows):
        free = np.ix_(dofs >= 0, dofs >= 0)
        dofs = dofs[dofs >= 0]
        quotients[e] = sum(z @ Ke[e][free] @ z / (z @ Me[e][free] @ z) for z in Z[dofs].T)
        psi[e] = sum((K[i, i] / M[i, i]) ** 2 for i in dofs)
    scores = (psi / psi.max()) ** 2 * quotients
    assert_allclose(element_scores(K, M, (Ke, Me, rows), vectors=3), scores, 1e-3)
    others = np.setdiff1d(range(len(K)), rows[np.argsort(scores)[:27]])
    ours = choose(FRAME, 8, "two-level", share=0.5, vectors=3)
    assert_array_equal(ours, plain_elimination(K, M, 8, first=others))
    assert_array_equal(choose(FRAME, 8, "two-level", share=1), choose(FRAME, 8, "elimination"))


def test_qr_is_lapacks_choice_on_the_modes_where_a_gap_makes_their_span_certain():
    K, M = with_spectrum(np.r_[1:7, 1e3:1030], np.random.default_rng(0))
    weighted = linalg.orth(np.sqrt(M.diagonal())[:, None] * linalg.eigh(K, M)[1][:, :6])
    assert_array_equal(
        select_masters(K, M, 6), np.sort(linalg.qr(weighted.T, pivoting=True)[2][:6])
    )


@pytest.mark.parametrize("method", ["qr", "elimination"])
def test_chosen_masters_beat_random_ones(method):
    K, M, random = FRAME.K, FRAME.M, np.random.default_rng(0)
    lots = [random.choice(90, 12, replace=False) for _ in range(20)]
    ours, *others = (
        condense(K, M, masters, method="guyan").omega[5]
        for masters in [choose(FRAME, 12, method), *lots]
    )
    assert ours < min(others)


@CHOICES
def test_keep_and_candidates_are_obeyed(method):
    sways = np.arange(0, 90, 3)
    masters = choose(FRAME, 6, method, keep=[2, 4], candidates=sways)
    assert len(set(masters)) == 6
    assert np.setdiff1d(masters, sways).tolist() == [2, 4]
    assert_array_equal(choose(FRAME, 4, method, keep=np.zeros(90, bool)), choose(FRAME, 4, method))
    assert choose(FRAME, 2, method, keep=[4, 2]).tolist() == [2, 4]


@CHOICES
def test_the_choice_is_the_same_in_other_units(method):
    mass = "lumped" if method == "two-level" else "consistent"  # diag(M) must not mix units
    metres = sd.structures.cone(cells=(9, 6), mass=mass)
    same = {"radii": (100, 50), "height": 100, "thickness": 1, "E": 1e5, "density": 2.8e-9}
    millimetres = sd.structures.cone(cells=(9, 6), mass=mass, **same)
    assert_array_equal(choose(metres, 12, method), choose(millimetres, 12, method))


def test_elimination_follows_the_order_of_the_dofs():
    order = np.random.default_rng(0).permutation(90)
    ours = select_masters(
        FRAME.K[order][:, order], FRAME.M[order][:, order], 9, method="elimination"
    )
    assert_array_equal(np.sort(order[ours]), choose(FRAME, 9, "elimination"))


@pytest.mark.parametrize("method", ["qr", "elimination"])
@pytest.mark.parametrize("kind", KINDS)
def test_any_count_works_on_awkward_models(kind, method):
    K, M, *_ = frame_case(kind, "none")
    for count in 3, 12, 13, len(K):
        masters = select_masters(K, M, count, method=method)
        assert len(set(masters)) == count
        assert count > 12 or (M.diagonal()[masters].all() and K.diagonal()[masters].max() < 1e30)
        assert len(condense(K, M, masters, method="guyan").omega) >= min(count, 12)


@CHOICES
def test_a_free_structure_needs_masters_enough_to_hold_it(method):
    free = sd.fem.Model(FRAME.nodes, *FRAME.groups)
    assert not condense(free.K, free.M, choose(free, 3, method)).omega.any()
    with pytest.raises(sd.InputError, match=r"mechanism.*Raise count"):
        choose(free, 2, method)
    with pytest.raises(sd.InputError, match="mechanism"):
        choose(free, 5, method, candidates=np.arange(0, 105, 3))


def test_springs_score_infinity_and_masses_zero():
    model = FRAME.with_spring(30, "ux", 1e6).with_mass(31, 100)
    scores = element_scores(model.K, model.M, model.element_matrices())
    assert scores[-2:].tolist() == [np.inf, 0]
    assert sd.viz.draw(model, values=scores, dofs=[])._colorbar[0] == (0, scores[:-2].max())


def test_the_count_follows_the_spectrum():
    K, M, exact = chain(300)
    omega = np.sqrt(exact[40:42].mean())
    found = count_masters(K, M, omega)
    assert (found.below, found.count) == (41, 92)
    assert "92 masters" in repr(found)
    printed = count_masters(K, M, omega, method="ritz", vectors=30)
    assert (printed.spectrum >= np.sqrt(exact[:30]) * (1 - 1e-10)).all()
    assert printed.below < printed.count <= printed.below + 10 < 41
    assert count_masters(*chain(5)[:2], 99, method="ritz").count == 5
    assert count_masters(*chain(5)[:2], 99).count == 5


def test_the_default_count_gives_a_fast_loads_response():
    plate = sd.structures.supported_plate(cells=(10, 10))
    K, M, load = plate.K, plate.M, sd.fem.point_load(plate, 60, "uz")
    omega, history = 2 * np.pi * 9500, np.sin(np.arange(201) * np.pi / 10)
    masters = select_masters(K, M, count_masters(K, M, omega).count, keep=np.flatnonzero(load))
    ours, full = (
        sd.time_response(K, M, load, history, np.pi / 10 / omega, basis=X, dofs=load != 0)
        for X in (condense(K, M, masters), None)
    )
    assert error(ours, full) < 0.1


def test_load_masters_are_the_loaded_dofs_and_then_the_largest_motions():
    K, M, load, *_ = frame_case("lumped", "none")
    loaded = np.flatnonzero(load)
    assert_array_equal(load_masters(K, M, load, 2), loaded)
    motion = abs(np.sqrt(M.diagonal()) * linalg.solve(K, load))
    largest = [dof for dof in np.argsort(-motion) if dof not in loaded]
    ours = load_masters(K, M, sparse.csr_array(load[:, None]), 4, besides=largest[:1])
    assert_array_equal(ours, np.union1d(loaded, largest[1:3]))


K4, M4, _ = chain(4)
PARTS = np.ones((1, 2, 2)), np.ones((1, 2, 2))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: select_masters(K4, M4, 5), "the 4 to choose from"),
        (lambda: select_masters(K4, M4, 0), "whole number"),
        (lambda: select_masters(K4, M4, 1, keep=[0, 1]), "2 DOFs to keep"),
        (lambda: select_masters(K4, M4, 3, keep=[1, 1]), "more than once"),
        (lambda: select_masters(K4, M4, 3, keep=[4]), "run from 0 to 3"),
        (lambda: select_masters(K4, M4, 3, candidates=[]), "0 to choose from"),
        (lambda: select_masters(K4, M4, 1, share=0.5), "belong to"),
        (lambda: select_masters(K4, M4, 1, method="two-level"), "element_matrices"),
        (lambda: select_masters(K4, -M4, 1), "indefinite"),
        (lambda: select_masters(-K4, M4, 1, method="elimination"), "indefinite"),
        (lambda: select_masters(*chain(8001)[:2], 1, method="elimination"), "too many"),
        (lambda: choose(FRAME, 5, "two-level", share=35), "up to 1"),
        (lambda: choose(FRAME, 50, "two-level", share=0.01), "Raise share"),
        (lambda: element_scores(K4, M4, (*PARTS, [[0, 4]])), "same model"),
        (lambda: element_scores(K4, M4, (*PARTS, [[0, 1]])), "same model"),
        (lambda: select_masters(K4, M4, 3, keep=[[0, 1], 2]), "mixes lists"),
        (lambda: element_scores(K4, M4, (*PARTS, [[0, 1, 2]])), "shapes"),
        (lambda: count_masters(K4, M4, [1, 2]), "one frequency"),
        (lambda: count_masters(K4, M4, 1, vectors=3), "belongs to"),
        (lambda: count_masters(K4, M4, 9, method="ritz", vectors=2), "Raise vectors"),
        (lambda: load_masters(K4, M4, [0, 0, 0, 0], 1), "zero"),
        (lambda: load_masters(K4, M4, [0, 0, 0, 1], 4, besides=[0]), "only 3"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(sd.InputError, match=words):
        call()
