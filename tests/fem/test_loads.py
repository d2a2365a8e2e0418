"""Point loads, ground motion and dampers on a model."""

import pytest
from cases import error
from numpy.testing import assert_allclose

import sdlib as sd
from sdlib.fem import damper, ground_load, point_load

FRAME = sd.structures.storey_frame(2, spans=1)


def test_steady_ground_acceleration_bends_a_beam_as_its_weight_would():
    """With one element this is exact only if the mass that couples to the clamp is counted."""
    beam = sd.structures.square_beam(elements=1, rotary_inertia=False)
    tip = sd.factorize(beam.K).solve(ground_load(beam, "uz"))[beam.dof(1, "uz")]
    assert tip == pytest.approx(-7850 * 0.25 * 10**4 / (8 * 2.1e11 * 0.5**4 / 12))


def test_ground_load_counts_point_masses():
    added = ground_load(FRAME.with_mass(5, 70), "ux") - ground_load(FRAME, "ux")
    assert_allclose(added, point_load(FRAME, 5, "ux", size=-70), atol=1e-9)


def test_point_loads_add_up():
    load = FRAME.nodal_values(point_load(FRAME, [2, 5, 2], "uy", size=[1, 2, 4]))
    assert load[:, 1].tolist() == [0, 0, 5, 0, 0, 2]
    assert load.sum() == 7


@pytest.mark.parametrize("to", [None, [4, 1]])
def test_a_damper_has_the_matrix_of_a_spring(to):
    sprung = FRAME.with_spring([2, 3], "ux", [3e7, 5e7], to=to)
    assert error(damper(FRAME, [2, 3], "ux", [3e7, 5e7], to=to), sprung.K - FRAME.K) < 1e-13


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: point_load(FRAME, 0, "ux"), "is supported"),
        (lambda: point_load(FRAME, [2, 3], "ux", size=[1, 2, 3]), "one number or 2"),
        (lambda: ground_load(FRAME, "uz"), "can move along uz"),
        (lambda: ground_load(FRAME, "rz"), "must be one of"),
        (lambda: damper(FRAME, 0, "ux", 1, to=1), "is supported"),
        (lambda: damper(FRAME, 2, "uz", 1), "in no element"),
        (lambda: damper(FRAME, 2, "ux", 1, to=2), "other node"),
        (lambda: damper(FRAME, 2, "ux", -1), "negative"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(sd.InputError, match=cause):
        call()
