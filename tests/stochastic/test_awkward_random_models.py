"""Random structures with penalties, rigid modes, dampers and outputs that don't move."""

import numpy as np
import pytest
from random_cases import Bent, by_differences, close, matches

import sdlib as sd
from sdlib.fem import Gauges, point_load
from sdlib.stochastic import (
    MonteCarlo,
    RandomField,
    RandomStructure,
    design_sensitivity,
    response_moments,
    static_moments,
)

PULSE, MODAL = np.interp(np.arange(100), [0, 30, 60], [0, 1, 0]), sd.ModalDamping(0.05)


def beam(elements, mass="consistent", density=7850):
    nodes, members = sd.fem.line_mesh((0, 0), (4, 0), elements)
    steel = sd.fem.PlaneFrame(members, E=210e9, density=density, width=0.1, depth=0.2)
    return sd.fem.Model(nodes, steel, mass=mass)


def judge(model, run, tolerance, count=None, **options):
    """Let the first three elements' E vary, and judge perturbation and sampling by whole solves."""
    field = RandomField("E", 0.03, correlation_length=np.inf, elements=range(3))
    structure, E = RandomStructure.from_model(model, field), model.groups[0].properties["E"][0]

    def response(b):
        sample = model.with_properties(elements=range(3), E=E * (1 + b[0]))
        return sd.time_response(sample.K, sample.M, *run, **options)

    found = response_moments(structure, *run, count=count, **options)
    nominal, _, covariance = by_differences(response, [[0.03**2]], 0.3)
    close(found.nominal, nominal, tolerance)
    close(found.covariance, covariance, 10 * tolerance)
    method = MonteCarlo(3)
    each = [response(b - 1) for b in sd.stochastic._sampling.Samples(structure, method)[:]]
    drawn = response_moments(structure, *run, count=count, method=method, **options)
    close(drawn.mean, np.mean(each, axis=0), tolerance)
    return structure, response


@pytest.mark.parametrize("penalty", [1e16, 1e20, 1e24, 1e30])
def test_modal_damping_beside_penalty_springs(penalty):
    model = beam(8)
    for dof in "ux", "uy", "rz":
        model = model.with_spring(0, dof, penalty)
    judge(model, (point_load(model, 8, "uy"), PULSE, 0.001), 1e-6, damping=MODAL, dofs=25)


@pytest.mark.parametrize("density", [1e-3, 1e-9])
def test_modal_damping_on_a_beam_of_token_mass(density):
    model = beam(8, density=density).with_support(0).with_mass(8, 300)
    judge(model, (point_load(model, 8, "uy"), PULSE, 0.002), 1e-6, damping=MODAL, dofs=22)


def test_rigid_modes_get_no_damping_or_stiffness_from_rounding():
    model = beam(20)
    run = point_load(model, 20, "uy"), np.ones(100), 1.0
    structure = RandomStructure.from_model(model, RandomField("E", 0.1, correlation_length=1))
    exact = sd.time_response(model.K, model.M, *run, damping=MODAL, dofs=61)
    for method in "perturbation", MonteCarlo(4):
        found = response_moments(structure, *run, damping=MODAL, dofs=61, method=method)
        close(found.mean, exact, 1e-7)
        assert found.std.max() < 1e-7 * exact.max()


@pytest.mark.parametrize(
    ("mass", "count", "tolerance"), [("lumped", None, 1e-6), ("consistent", 14, 1e-4)]
)
def test_a_free_beam_bent_by_end_moments(mass, count, tolerance):
    model = beam(8, mass)
    run = point_load(model, [0, 8], "rz", size=[1, -1]), PULSE, 0.001
    structure, response = judge(model, run, tolerance, count, damping=MODAL, dofs=2)
    slopes = design_sensitivity(structure, *run, 2, 1.0, damping=MODAL, count=count).instant
    whole = (response([1e-3]) ** 2 - response([-1e-3]) ** 2) / (2e-3 * 210e9)
    close(slopes.nominal.sum(axis=1), whole[:, 0], 30 * tolerance)


@pytest.mark.parametrize("strength", [1e6, 1e8])
def test_strong_dampers_get_shapes_of_their_own(strength):
    frame = sd.structures.storey_frame(10)
    C = sd.Rayleigh.from_ratio(0.02, [7, 60]).matrix(frame.K, frame.M)
    C = C + sd.fem.damper(frame, [5, 10, 15], "ux", strength, to=[11, 16, 21])
    run, roof = (sd.fem.ground_load(frame, "ux"), PULSE, 0.02), frame.dof(52, "ux")
    structure, response = judge(frame, run, 1e-4, damping=C, dofs=roof)
    slopes = design_sensitivity(structure, *run, roof, 1.0, damping=C).instant
    whole = (response([1e-3]) ** 2 - response([-1e-3]) ** 2) / 2e-3
    close(slopes.nominal.sum(axis=1) * frame.groups[0].properties["E"][0], whole[:, 0], 1e-3)


def test_two_ground_directions_and_several_gauges_in_one_call():
    case, history = Bent(), np.column_stack([PULSE, PULSE[::-1]])
    structure = case.structure(0.002)
    both = response_moments(structure, "ux uy", history, 0.002)
    each = [
        response_moments(structure, d, g, 0.002)
        for d, g in zip(["ux", "uy"], history.T, strict=True)
    ]
    close(both.mean, each[0].mean + each[1].mean, 1e-11)
    gauges = [
        Gauges(case.model, "stress", offset=y, elements=e) for y, e in [(0.1, [0, 1]), (0, 2)]
    ]
    apart = [static_moments(structure, case.load, gauges=one).std for one in gauges]
    close(static_moments(structure, case.load, gauges=gauges).std, np.concatenate(apart), 1e-12)


def test_one_second_moment_of_a_space_frame_can_be_a_field():
    section = {"area": 1, "inertia_y": 2, "inertia_z": 3, "torsion": 1}
    bar = sd.fem.SpaceFrame([(0, 1)], E=1, poisson=0, density=1, **section)
    model = sd.fem.Model([(0, 0, 0), (1, 0, 0)], bar).with_support(0)
    structure = RandomStructure.from_model(
        model, RandomField("inertia_y", 0.1, correlation_length=0)
    )
    assert static_moments(structure, np.ones(6), dofs=[1, 2]).std == pytest.approx([0, 1 / 120])


def test_no_warning_for_a_static_shift_or_for_outputs_that_do_not_move():
    model = beam(45).with_support(0)
    load, tip = point_load(model, 45, "uy"), model.dof(45, "uy")
    rough = RandomStructure.from_model(model, RandomField("E", 0.15, correlation_length=0))
    options = {"damping": sd.ModalDamping(1.0), "count": 6}
    found = response_moments(rough, load, np.ones(100), 0.01, dofs=tip, **options)
    assert found.mean[-1] == pytest.approx(1.0225 * found.nominal[-1])
    for output in {"dofs": model.dof(45, "ux")}, {"gauges": Gauges(model, "stress")}:
        still = response_moments(rough, load, np.ones(100), 0.01, count=6, **output)
        assert abs(still.mean).max() < 1e-6  # the bending stress is 6,000


def test_damped_accelerations_need_no_more_modes_and_say_nothing():
    model = beam(20, "lumped").with_support(0)
    structure = RandomStructure.from_model(model, RandomField("E", 0.01, correlation_length=1))
    run = structure.truncated(2), point_load(model, 20, "uy"), PULSE, 0.001
    options = {"damping": sd.ModalDamping(0.2), "quantity": "acceleration", "dofs": 58}
    every = response_moments(*run, **options)
    reference = every.nominal, every.mean - every.nominal, every.covariance
    matches(response_moments(*run, count=14, **options), reference, 1e-3)
