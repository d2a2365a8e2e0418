"""The method of Kashiwagi, Hirai and Katayama as printed, piece by piece and whole."""

import numpy as np
import pytest
from cases import chain, error, frame_case

import sdlib as sd
from sdlib.fem import property_change
from sdlib.reanalysis import Reanalysis
from sdlib.reanalysis._characteristic_equation import Points
from sdlib.reanalysis._kashiwagi import fitted_root, fitted_turning_point, graded_cuts

FRAME = sd.structures.storey_frame(10)


def point(numerator, denominator, x):
    top, bottom = np.poly1d(numerator), np.poly1d(denominator)
    slope = (top.deriv() * bottom - top * bottom.deriv())(x) / bottom(x) ** 2
    return Points(*np.array([[x], [top(x) / bottom(x)], [slope]]))


def test_the_subdivision_is_the_printed_one():
    assert (8 * np.diff(graded_cuts(6))).tolist() == [1, 1, 2, 2, 1, 1]
    assert (16 * np.diff(graded_cuts(8))).tolist() == [1, 1, 2, 4, 4, 2, 1, 1]


def test_each_fit_is_exact_for_its_own_kind_of_function():
    poles = np.poly([0.99, 5])
    assert fitted_root(*(point([3, -3.6], poles, x) for x in (1, 2))) == pytest.approx(
        1.2, rel=1e-12
    )
    two = np.poly([1.2, 1.3])
    level = fitted_turning_point(*(point(two, poles, x) for x in (1, 1.5, 2)))[0]
    assert 1.2 < level < 1.3
    assert abs(point(two, poles, level)[2]) < 1e-10


def test_f_is_the_ratio_of_the_two_determinants_and_has_its_slope():
    change = property_change(FRAME, "depth", elements=[2, 3])
    study, trials = Reanalysis(FRAME.K, FRAME.M, change.dofs, 5), np.array([-9, 0, 300, 7e3, 9e4])
    f, slope = study.determinant(trials, *change(0.7))
    (sign, new), (old_sign, old) = (
        np.linalg.slogdet(K.toarray() - trials[:, None, None] * M.toarray())
        for K, M in (study.matrices(*change(0.7)), (FRAME.K, FRAME.M))
    )
    np.testing.assert_allclose(f, sign * old_sign * np.exp(new - old), rtol=1e-9)
    above, below = (study.determinant(trials + step, *change(0.7))[0] for step in (1e-3, -1e-3))
    np.testing.assert_allclose(slope, (above - below) / 2e-3, rtol=1e-6)


def test_f_on_a_pole_and_on_a_root():
    f, slope = Reanalysis([[1]], [[1]], [0], 1).determinant([1, 3], 2)  # f = 1 + 2/(1 − λ)
    assert np.isnan([f[0], slope[0]]).all()
    assert (f[1], slope[1]) == pytest.approx((0, 0.5))
    assert Reanalysis([[1]], [[1]], [0], 1).determinant(2, 2)[0] == pytest.approx(-1)


@pytest.mark.parametrize("columns", [[2], [2, 3]])
@pytest.mark.parametrize("alpha", [-1, -0.6, 0.1, 1])
def test_both_searches_solve_the_papers_cases(columns, alpha):
    change, work = property_change(FRAME, "depth", elements=columns), {}
    for method in "rational", "bisection":
        study = Reanalysis(FRAME.K, FRAME.M, change.dofs, 50, method=method)
        found, full = study.solve(*change(alpha)), sd.modes(*study.matrices(*change(alpha)), 50)
        # The paper also stops at |f| < 1e-10, which is early where f is small throughout.
        np.testing.assert_allclose(found.eigenvalues, full.eigenvalues, rtol=1e-6)
        assert error(found.shapes, full.shapes) < 1e-4
        assert (found.missed, found.method) == (0, method)
        work[method] = found.evaluations
    assert 7 * 50 < work["rational"] < work["bisection"] / 2


@pytest.mark.parametrize("method", ["rational", "bisection"])
def test_a_missed_root_is_reported(method):
    change = property_change(FRAME, "depth", elements=[7])
    with pytest.warns(sd.AccuracyWarning, match="missed 2 roots"):
        found = Reanalysis(FRAME.K, FRAME.M, change.dofs, 50, method=method).solve(*change(-0.4))
    assert found.missed == 2
    assert "2 missed" in repr(found)
    finer = Reanalysis(FRAME.K, FRAME.M, change.dofs, 50, method=method, divisions=12)
    assert finer.solve(*change(-0.4)).missed == 0


@pytest.mark.parametrize("method", ["rational", "bisection"])
@pytest.mark.parametrize("size", [9, -0.9])
def test_a_false_or_unfinished_root_is_reported(method, size):
    beam = sd.structures.square_beam(elements=20)
    change = property_change(beam, "depth", elements=range(8, 12))
    study = Reanalysis(beam.K, beam.M, change.dofs, 4, method=method)
    with pytest.warns(sd.AccuracyWarning, match="missed"):
        assert study.solve(change(size)).missed


def test_untouched_and_rigid_modes_are_no_roots_of_f():
    for K, M, dK, dM in (
        (*chain(9)[:2], 1, 0),
        (*chain(8, free=True)[:2], 0, 1),
        (*chain(9)[:2], 0, 0),
    ):
        with pytest.warns(sd.AccuracyWarning, match="missed"):
            found = Reanalysis(K, M, [4], 4, method="rational").solve(dK, dM)
        assert found.shapes.shape == (K.shape[0], len(found.eigenvalues))


def test_the_scan_keeps_clear_of_a_pole_at_exactly_zero():
    study = Reanalysis(np.diag([0.0, 4]), np.eye(2), [0, 1], 2, method="rational")
    spring = np.array([[1, -1], [-1, 1]])
    exact = np.linalg.eigvalsh(np.diag([0, 4]) + spring)
    assert error(study.solve(spring).eigenvalues, exact) < 1e-9


def test_the_last_root_lies_above_every_pole():
    study = Reanalysis([[2, -1], [-1, 1]], np.eye(2), [1], 2, method="rational")
    exact = np.linalg.eigvalsh([[2, -1], [-1, 101]])
    assert error(study.solve(100).eigenvalues, exact) < 1e-10


def test_a_singular_mass_is_refused():
    with pytest.raises(sd.InputError, match="M is singular"):
        Reanalysis(*frame_case("lumped", "none")[:2], [0], 2, method="rational")
    with pytest.raises(sd.InputError, match="needs mass on every DOF"):
        Reanalysis(*chain(5)[:2], [0], 2, method="rational").solve(0, -1)
