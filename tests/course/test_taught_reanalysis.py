"""The functions of lesson 3, against full solutions of the modified structure."""

import jupytext
import numpy as np
import pytest
from conftest import ROOT
from scipy import linalg
from taught import difference, positive_definite, taught_in

import sdlib as sd

lesson = taught_in(3)

FRAME = sd.structures.storey_frame(10)
K, M = FRAME.K.toarray(), FRAME.M.toarray()
OLD = sd.modes(K, M, 150)


class Case:
    """One modification, with the full solution that judges it."""

    def __init__(self, K, M, old, dofs, delta_K, delta_M):
        self.change = lesson.Modification(old.eigenvalues, old.shapes[dofs], delta_K, delta_M)
        E = np.eye(len(K))[:, dofs]
        self.K, self.M, self.old = K + E @ delta_K @ E.T, M + E @ delta_M @ E.T, old
        self.exact = linalg.eigvalsh(self.K, self.M)

    def top(self, count):
        return self.exact[count - 1 : count + 1].mean()

    def search(self, count):
        """Check that all the search finds are true modes, and return how many it has missed."""
        roots = lesson.rational_search(self.change, self.top(count))
        nearest = abs(self.exact[:, None] / roots - 1).argmin(axis=0)
        assert roots == pytest.approx(self.exact[nearest], rel=1e-9)
        assert np.all(np.diff(nearest) > 0)
        X = np.column_stack([lesson.new_shape(lam, self.change, self.old.shapes) for lam in roots])
        assert difference(self.K @ X, self.M @ X * roots) < 1e-5
        assert difference(X.T @ self.M @ X, np.eye(len(roots))) < 1e-5
        return count - len(roots)

    def check_counting(self, count):
        found = lesson.search_by_counting(self.change, self.top(count))
        assert found == pytest.approx(self.exact[:count], rel=1e-7)


def changed_column(elements, alpha):
    change = sd.fem.property_change(FRAME, "depth", elements=elements)
    return Case(K, M, OLD, change.dofs, *change(alpha))


@pytest.mark.parametrize("elements", [[2], [2, 3]])
@pytest.mark.parametrize("alpha", [k / 10 for k in range(-10, 11) if k])
def test_the_search_misses_nothing_in_the_papers_cases(elements, alpha):
    assert changed_column(elements, alpha).search(50) == 0


@pytest.mark.parametrize("storey", range(1, 11))
@pytest.mark.parametrize("alpha", [-1, -0.7, -0.05, 0.3, 1])
def test_the_middle_column_of_every_storey(storey, alpha):
    case = changed_column([5 * storey - 3], alpha)
    assert case.search(8) == 0
    case.check_counting(8)


def test_counting_finds_the_two_roots_that_the_search_misses():
    case = changed_column([7], -0.4)
    assert case.search(50) == 2
    case.check_counting(50)


def test_counting_finds_the_modes_that_are_no_roots():
    changed_column([2], 0).check_counting(12)
    Case(K, M, OLD, [FRAME.dof(52, "uy")], np.array([[1e9]]), np.zeros((1, 1))).check_counting(12)


def test_counting_finds_repeated_eigenvalues_and_survives_a_nearly_rigid_link():
    chain = 2 * np.eye(4) - np.eye(4, k=1) - np.eye(4, k=-1)
    twins = linalg.block_diag(chain, chain), np.eye(8)
    Case(*twins, sd.modes(*twins, 8), [0, 4], np.eye(2), np.zeros((2, 2))).check_counting(6)
    link = 1e9 * np.array([[1, -1], [-1, 1]])
    case = Case(chain, np.eye(4), sd.modes(chain, np.eye(4), 4), [0, 1], link, 0 * link)
    assert lesson.search_by_counting(case.change, 5) == pytest.approx(case.exact[:3], rel=1e-5)


@pytest.mark.parametrize(("spring", "mass"), [(1, 0), (0.4, 0), (2.5, 0), (0, 1)])
@pytest.mark.parametrize("top", [5, 8])  # with 8, the halving hits λ = 1, 2 and 3 exactly
def test_the_chain_by_hand(spring, mass, top):
    chain = np.array([[2.0, -1], [-1, 1]]), np.eye(2)
    case = Case(*chain, sd.modes(*chain, 2), [1], np.array([[spring]]), np.array([[mass]]))
    assert lesson.rational_search(case.change, top) == pytest.approx(case.exact, rel=1e-9)
    assert lesson.search_by_counting(case.change, top) == pytest.approx(case.exact, rel=1e-7)


@pytest.mark.parametrize("seed", range(30))
def test_random_problems(seed):
    random, m = np.random.default_rng(seed), 1 + seed % 3
    K, M = positive_definite(random, 12), positive_definite(random, 12)
    blocks = [positive_definite(random, m) - 1.9 * np.eye(m) for _ in "KM"]  # of either sign
    case = Case(K, M, sd.modes(K, M, 12), random.choice(12, m, replace=False), *blocks)
    assert case.search(8) == 0
    case.check_counting(8)


@pytest.mark.parametrize("alpha", [-0.4, 0, 0.01])
def test_a_shape_from_a_counted_eigenvalue_is_right_or_refused(alpha):
    case, refused = changed_column([2], alpha), 0
    true_shapes = linalg.eigh(case.K, case.M)[1]
    for k, lam in enumerate(lesson.search_by_counting(case.change, case.top(32))):
        try:
            shape = lesson.new_shape(lam, case.change, OLD.shapes)
        except ValueError:
            refused += 1
        else:
            assert abs(shape @ case.M @ true_shapes[:, k]) == pytest.approx(1, abs=1e-3)
    assert refused > 0


def test_the_column_explorer_compares_the_vertical_mode_with_itself():
    cells = jupytext.read(ROOT / "notebooks" / "03_reanalysis.py").cells
    first, *others = (cell.source for cell in cells if cell.cell_type == "code")
    variables = {}
    exec("\n".join([first, *(code for code in others if "columns_explorer" in code)]), variables)
    opening = variables["columns_explorer"].data
    assert opening["hertz"] == pytest.approx(
        np.sqrt(changed_column([2], -1).exact[2]) / (2 * np.pi)
    )
    roof = OLD.shapes[[FRAME.dof(52, "ux"), FRAME.dof(52, "uy")], opening["closest"]]
    assert abs(roof[0]) < 1e-6 * abs(roof[1])


def test_the_function_and_its_slope():
    case = changed_column([2], 1)
    for lam in 300, 1000, 5000:
        point = lesson.evaluate(lam, case.change)
        assert point.f == pytest.approx(
            linalg.det(linalg.solve(K - lam * M, case.K - lam * case.M))
        )
        above, below = (lesson.evaluate(lam + step, case.change).f for step in (0.01, -0.01))
        assert point.slope == pytest.approx((above - below) / 0.02, rel=1e-6)


def test_the_fit_by_hand_on_the_chain():
    chain = sd.modes([[2, -1], [-1, 1]], np.eye(2), 2)
    change = lesson.Modification(chain.eigenvalues, chain.shapes[[1]], np.eye(1), np.zeros((1, 1)))
    left, right = lesson.evaluate(0.5, change), lesson.evaluate(2, change)
    assert [*left, *right] == pytest.approx([0.5, -5, 52, 2, 1, 1])
    assert lesson.fitted_root(left, right) == pytest.approx(0.385, abs=5e-4)


def test_the_fit_is_exact_for_a_function_of_its_own_form():
    def point(lam):
        denominator = (lam - 1) * (lam - 5)
        f = (lam - 2.5) / denominator
        return lesson.Point(lam, f, (1 - (2 * lam - 6) * f) / denominator)

    assert lesson.fitted_root(point(2), point(4)) == pytest.approx(0.25)
