"""The adjoint, judged by differences of whole solves."""

import numpy as np
import pytest
from random_cases import DAMPINGS, DT, HISTORY, Bent, Polynomial, by_differences, close, matches

import sdlib as sd
from sdlib.stochastic import (
    Filtered,
    MonteCarlo,
    RandomField,
    RandomStructure,
    design_sensitivity,
    static_design_sensitivity,
)
from sdlib.stochastic._secular_filter import secular_filter


def slopes(displacement, steps, allowed):
    """Return the function that differences the constraint along each row of `steps`."""

    def result(b):
        a, c, d, e = (
            np.stack([displacement(b + k * step) ** 2 for step in steps], axis=-1)
            for k in (-2, -1, 1, 2)
        )
        return (a - 8 * c + 8 * d - e) / (12 * np.linalg.norm(steps, axis=1) * allowed**2)

    return result


def with_integral(instants, dt):
    return np.vstack([instants, dt * (instants[1:] + instants[:-1]).sum(axis=0) / 2])


def both_match(found, reference, tolerance):
    matches(found.instant, [part[:-1] for part in reference], tolerance)
    matches(found.integral, [part[-1] for part in reference], tolerance)


@pytest.mark.parametrize("name", DAMPINGS)
def test_moments_of_the_sensitivity_are_third_derivatives_of_whole_solves(name):
    case = Polynomial(size=0.01)
    dC = [0.2 * DAMPINGS["matrix"], None, None] if name == "matrix" else None

    def q(b):
        damping = DAMPINGS[name] + b[0] * dC[0] if dC else DAMPINGS[name]
        return sd.time_response(*case.at(b), HISTORY, DT, damping=damping, dofs=1)[:, 0]

    by_each = slopes(q, 1e-3 * np.eye(3), 0.3)
    reference = by_differences(lambda b: with_integral(by_each(b), DT), case.covariance, 0.2)
    run = case.structure(dC=dC), case.load, HISTORY, DT
    both_match(design_sensitivity(*run, 1, 0.3, damping=DAMPINGS[name]), reference, 1e-6)


def test_the_static_sensitivity_likewise():
    case = Polynomial()

    def q(b):
        K, _, load = case.at(b)
        return np.linalg.solve(K, load)[2]

    reference = by_differences(slopes(q, 1e-3 * np.eye(3), 0.3), case.covariance, 0.2)
    matches(static_design_sensitivity(case.structure(), case.load, 2, 0.3), reference)


@pytest.mark.parametrize("by", Bent.NAMES)
@pytest.mark.parametrize("mass", ["consistent", "lumped"])
def test_by_each_property_of_a_model_in_its_own_units(by, mass):
    case = Bent(mass=mass, members=2)
    structure = case.structure(0.004).truncated(1)
    units = {"section": 0.02, "E": 4e5, "density": 9, "length": np.linalg.norm(case.spans, axis=1)}
    steps = 1e-3 * np.eye(8)[2 * Bent.NAMES.index(by) :][:2]
    run = case.load, HISTORY[:20], 0.01
    damping = DAMPINGS["rayleigh"]

    def q(b):
        model = case.at(b)
        moving = sd.time_response(model.K, model.M, *run, damping=damping, dofs=4)[:, 0]
        return np.append(moving, sd.factorize(model.K).solve(case.load)[4])

    by_each = slopes(q, steps, 0.1)
    root = structure._root[:8]
    reference = by_differences(lambda c: by_each(root @ c) / units[by], np.eye(4), 0.3)
    found = design_sensitivity(structure, *run, 4, 0.1, by=by, damping=damping)
    matches(found.instant, [part[:-1] for part in reference], 1e-5)
    if by != "density":
        still = static_design_sensitivity(structure, case.load, 4, 0.1, by=by)
        matches(still, [part[-1] for part in reference], 1e-5)


def frame_case():
    frame = sd.structures.portal_frame(8)
    area = RandomStructure.from_model(frame, RandomField("section", 0.05, correlation_length=60))
    load = sd.fem.point_load(frame, 16, "ux") + sd.fem.point_load(frame, 16, "uy")
    pulse = np.interp(np.arange(150), [0, 50, 100], [0, 1, 0])
    return frame, (area.truncated(2), load, pulse, 0.001, frame.dof(16, "uy"), 1e-4)


@pytest.mark.parametrize("damping", [sd.ModalDamping(0.05), sd.Rayleigh(4, 3e-4)])
def test_a_few_modes_and_a_static_rest_give_every_elements_sensitivity(damping):
    frame, run = frame_case()

    def q(b):
        side = np.sqrt(10 + b)
        model = frame.with_properties(width=side, depth=side)
        return sd.time_response(model.K, model.M, *run[1:4], damping=damping, dofs=run[4])[:, 0]

    which = [0, 15, 31]
    reference = slopes(q, 0.01 * np.eye(32)[which], run[5])(np.zeros(32))
    close(design_sensitivity(*run, damping=damping).instant.nominal[:, which], reference, 3e-4)


def test_many_elements_at_once_equal_a_few_and_sampling_agrees():
    frame, run = frame_case()
    options = {"damping": sd.ModalDamping(0.05), "basis": sd.modes(frame.K, frame.M, 4)}
    every = design_sensitivity(*run, **options).instant
    few = design_sensitivity(*run, which=[30, 2], **options).instant
    close(few.mean, every.mean[:, [30, 2]], 1e-12)
    close(few.covariance[:, 0, 1], every.covariance[:, 30, 2], 1e-12)
    drawn = design_sensitivity(*run, which=[30, 2], method=MonteCarlo(600), **options).instant
    close(few.mean, drawn.mean, 0.03)
    close(few.std, drawn.std, 0.15)


@pytest.mark.parametrize("method", ["perturbation", Filtered("cosine", 0.3), MonteCarlo(4)])
def test_several_constraints_stand_side_by_side(method):
    frame, (*run, _, _) = frame_case()
    dofs, allowed = [frame.dof(8, "ux"), frame.dof(16, "uy")], [1e-4, 3e-4]
    options = {"damping": sd.ModalDamping(0.05), "count": 6, "method": method}
    calls = [
        lambda *limit: design_sensitivity(*run, *limit, **options).instant,
        lambda *limit: static_design_sensitivity(*run[:2], *limit),
    ]
    for call in calls:
        both, each = call(dofs, allowed), list(map(call, dofs, allowed))
        close(both.mean, np.concatenate([one.mean for one in each], axis=-1), 1e-11)
        close(both.covariance[..., 32:, 32:], each[1].covariance, 1e-11)
        assert "for DOF" in repr(both)


def test_the_filter_reaches_the_adjoint_only_where_it_has_a_bin():
    case = Polynomial(size=0.01)
    run = case.structure(), case.load, HISTORY, DT, 1, 0.3
    plain = design_sensitivity(*run).instant
    narrow = design_sensitivity(*run, method=Filtered("cosine", 1e-9)).instant
    matches(narrow, (plain.nominal, plain.mean - plain.nominal, plain.covariance), 1e-9)


def test_the_filter_acts_on_the_structure_and_on_its_adjoint():
    k, dt, time, method = 5000, 0.001, np.arange(1024) * 0.001, Filtered("triangular", 0.3)
    weights = np.minimum(abs(2 * np.pi * np.fft.rfftfreq(1024, dt) / k**0.5 - 1) / 0.3, 1)
    pulse, damped = np.interp(time, [0, 0.03, 0.06], [0, 1, 0]), np.sqrt(k - 36)
    impulse = np.exp(-6 * time) * np.sin(damped * time) / damped

    def convolved(a, b):
        return dt * np.convolve(a, b)[:1024]

    q = convolved(impulse, pulse)
    q1, impulse1 = (
        convolved(impulse, np.fft.irfft(weights * np.fft.rfft(-0.02 * k * x))) for x in (q, impulse)
    )
    first = -2 * (
        q1 * convolved(impulse, q) + q * (convolved(impulse1, q) + convolved(impulse, q1))
    )
    spring = RandomStructure([[k]], [[1]], [[(0.02 * k) ** 2]], dK=[[[1]]])
    run = spring, [1], pulse, dt, 0, 1.0
    found = design_sensitivity(*run, damping=sd.Rayleigh(12, 0), method=method)
    close(found.instant.std[:, 0], abs(first), 0.01)


def test_a_design_variable_need_not_be_random():
    case = Bent()
    fields = RandomField("E", 0.1, correlation_length=np.inf), RandomField("section", 0)
    structure = RandomStructure.from_model(case.model, *fields)
    found = static_design_sensitivity(structure, case.load, 7, 0.1, by="section", which=[2, 0])
    close(found.mean, 1.03 * found.nominal, 1e-10)  # it goes with 1/E²
    close(found.std, 0.2 * abs(found.nominal), 1e-10)
    assert "element" in repr(found)


def test_the_triangular_window():
    time = np.arange(64) * 2 * np.pi / 64
    loads = np.sin(np.outer([10, 12, 20], time))
    filtered = secular_filter(loads, time[1], np.full(3, 10.0), Filtered("triangular", 0.5))
    close(filtered, loads * [[0], [0.4], [1]], 1e-12)
