"""The functions that lesson 0 teaches, on other problems than the lesson's."""

import numpy as np
import pytest
from taught import difference, positive_definite, taught_in

import sdlib as sd

lesson = taught_in(0)


def test_modal_superposition_solves_a_random_structure():
    random = np.random.default_rng(0)
    K, M, f = positive_definite(random, 5), positive_definite(random, 5), random.standard_normal(5)
    modes, damping = sd.modes(K, M, 5), sd.Rayleigh(0.1, 0.02)
    expected = np.linalg.solve(K + 1.3j * (0.1 * M + 0.02 * K) - 1.3**2 * M, f)
    ours = lesson.modal_superposition(modes, damping.ratio(modes.omega), f, 1.3)
    assert difference(ours, expected) < 1e-10


def test_the_lessons_building_is_chopras_and_el_centro_is_underestimated(samples):
    building = sd.structures.shear_building([45.32e3] * 5, 5.523e6)
    record = sd.io.read_record(samples / "elcentro_chopra.csv")
    ground, r = 9.81 * record.values, building.along("ux")
    shear = lesson.spectrum_base_shear(building.M, building.modes(5), r, ground, record.dt, 0.05)
    assert shear / 4448.2 == pytest.approx(65.99, rel=1e-3)  # in kips
    run = building.K, building.M, -building.M @ r, ground, record.dt
    u = sd.time_response(*run, damping=sd.ModalDamping(0.05))
    assert abs(u[:, -1]).max() == pytest.approx(0.174, abs=5e-4)
    assert round(shear / abs(sd.fem.base_shear(building, u)).max(), 2) == 0.9


def test_too_few_modes_are_refused():
    building = sd.structures.shear_building([1] * 5, 100)
    with pytest.raises(ValueError, match="more modes"):
        lesson.spectrum_base_shear(building.M, building.modes(1), np.ones(5), np.ones(9), 0.1, 0.05)
