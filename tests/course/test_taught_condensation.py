"""The functions of lesson 5, against hand results, full solutions and sdlib."""

import numpy as np
import pytest
from scipy import linalg
from taught import difference, positive_definite, taught_in

import sdlib as sd
from sdlib.condensation import select_masters

lesson = taught_in(5)
CHAIN = np.array([[2.0, -1, 0], [-1, 2, -1], [0, -1, 1]]), np.eye(3)
SEEDS = pytest.mark.parametrize("seed", range(8))


def eigenvalues(K, M, T):
    return (2 * np.pi * lesson.reduced_hertz(K, M, T)) ** 2


def random_problem(seed):
    """Return K, M and three masters. For an odd seed, two slaves have no mass."""
    random = np.random.default_rng(seed)
    K, M, rows = (
        positive_definite(random, 10),
        positive_definite(random, 10),
        random.permutation(10),
    )
    if seed % 2:
        M[rows[-2:]] = M[:, rows[-2:]] = 0
    return K, M, rows[:3]


@pytest.mark.parametrize(
    ("master", "steps", "by_hand"), [(2, 0, 3 / 14), (0, 0, 1 / 3), (2, 1, 70 / 353), (0, 1, 0.2)]
)
def test_the_three_masses(master, steps, by_hand):
    assert eigenvalues(*CHAIN, lesson.irs(*CHAIN, [master], steps)) == pytest.approx([by_hand])


@SEEDS
def test_guyans_method_is_statically_exact_and_within_the_lessons_bounds(seed):
    K, M, masters = random_problem(seed)
    T = lesson.guyan(K, masters)
    assert difference(T @ linalg.inv(T.T @ K @ T), linalg.inv(K)[:, masters]) < 1e-10
    slaves = np.ix_(*[np.setdiff1d(range(10), masters)] * 2)
    true, reduced = sd.modes(K, M, 4).eigenvalues, eigenvalues(K, M, T)
    mu = sd.modes(K[slaves], M[slaves], 1).eigenvalues[0]
    assert (reduced >= true[:3]).all()
    assert mu <= true[3]
    assert (1 / true[:3] <= 1 / reduced + 1 / mu).all()


@SEEDS
def test_an_irs_step_is_one_of_subspace_iteration(seed):
    K, M, masters = random_problem(seed)
    X = linalg.inv(K)[:, masters]
    for steps in range(4):
        assert difference(lesson.irs(K, M, masters, steps), X @ linalg.inv(X[masters])) < 1e-7
        X = linalg.solve(K, M @ X)


def test_massless_masters_give_fewer_frequencies_and_irs_refuses_them():
    K, M = CHAIN[0], np.diag([0.0, 0, 1])
    assert eigenvalues(K, M, lesson.guyan(K, [0, 2])) == pytest.approx([1 / 3])
    with pytest.raises(ValueError, match="no mass"):
        lesson.irs(K, M, [0, 2], 1)


@SEEDS
def test_elimination_removes_the_largest_ratio_of_guyans_model_at_each_step(seed):
    K, M, _ = random_problem(seed)
    left = np.arange(10)
    for count in range(9, 0, -1):
        T = linalg.inv(K)[:, left] @ linalg.inv(linalg.inv(K)[np.ix_(left, left)])
        ratios = np.round(np.diag(T.T @ M @ T) / np.diag(T.T @ K @ T), 12)
        left = np.delete(left, ratios.argmin())
        assert lesson.eliminate(K, M, count).tolist() == left.tolist()


@pytest.mark.parametrize("share", [0.1, 0.35, 1])
def test_the_two_levels_choose_what_sdlib_does(share):
    cone = sd.structures.cone(cells=(7, 5))
    elements, K, M = cone.element_matrices(), cone.K.toarray(), cone.M.toarray()
    theirs = select_masters(K, M, 8, method="two-level", elements=elements, share=share)
    assert lesson.two_level(K, M, elements, share, 8).tolist() == theirs.tolist()
    with pytest.raises(ValueError, match="Raise the share"):
        lesson.two_level(K, M, elements, 0.02, 30)


@SEEDS
def test_craig_bampton_keeps_statics_and_becomes_exact(seed):
    K, M, masters = random_problem(seed)
    T = lesson.craig_bampton(K, M, masters, 2)
    assert difference(T @ linalg.solve(T.T @ K @ T, T[masters].T), linalg.inv(K)[:, masters]) < 1e-9
    every = 7 - 2 * (seed % 2)
    ours = eigenvalues(K, M, lesson.craig_bampton(K, M, masters, every))
    assert difference(ours, sd.modes(K, M, 3 + every).eigenvalues) < 1e-9
