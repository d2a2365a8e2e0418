"""Responses of models whose eigenvalues lie very far apart: right, or else with a warning."""

import numpy as np
import pytest
from cases import error, solved_densely, worst_row

import sdlib as sd
from sdlib.ritz import ritz_vectors

HISTORY, OMEGA = np.sin(0.09 * np.arange(300)), np.linspace(2, 60, 30)


def roof_load(storeys=4, **options):
    frame = sd.structures.storey_frame(storeys, **options)
    return frame, frame.K.toarray(), frame.M.toarray(), sd.fem.point_load(frame, 5 * storeys, "ux")


def test_dampers_on_every_massless_dof():
    frame, K, M, load = roof_load(3, mass="lumped")
    C = sd.fem.damper(frame, range(5, 20), "rz", 1e6)
    full = sd.time_response(K, M, load, HISTORY, 0.01, damping=C)
    for basis in sd.modes(K, M, 3), ritz_vectors(K, M, load, 4, damping=C):
        assert (
            error(sd.time_response(K, M, load, HISTORY, 0.01, damping=C, basis=basis), full) < 0.1
        )
    basis = ritz_vectors(K, M, load, omega_range=60, damping=C)
    u = sd.frequency_response(K, M, load, OMEGA, damping=C, basis=basis)
    assert worst_row(u, solved_densely(K, C.toarray(), M, load, OMEGA)) < 1e-6


def test_most_dofs_held_by_penalties():
    u = sd.time_response(np.diag([1e36, 1e36, 1e36, 100]), np.eye(4), [0, 0, 0, 1], [1] * 99, 0.05)
    assert error(u[:, 3], (1 - np.cos(0.5 * np.arange(99))) / 100) < 1e-12


@pytest.mark.parametrize("token", [1e-4, 1e-9, 1e-12, 1e-20])
@pytest.mark.parametrize("damping", ["none", "rayleigh", "damper", "both"])
def test_token_masses_on_most_dofs(token, damping):
    frame, K, _, load = roof_load()
    M = np.diag(np.arange(60) % 15 == 0) * 1e5
    rayleigh, C = sd.Rayleigh(0, 1e-3), sd.fem.damper(frame, 9, "ux", 1e7)
    damping = {"rayleigh": rayleigh, "damper": C, "both": C + 1e-3 * K}.get(damping)
    u, reference = (
        sd.time_response(K, m, load, HISTORY, 0.01, damping=damping)
        for m in (M + token * np.eye(60), M)
    )
    assert error(u, reference) < 1e-6


@pytest.mark.parametrize("mass", [1e12, 1e17])
@pytest.mark.parametrize("free", [False, True])
def test_a_support_moved_by_a_large_mass(mass, free):
    frame = sd.structures.storey_frame(4)
    frame = sd.fem.Model(frame.nodes, *frame.groups) if free else frame
    K, M = frame.K.toarray(), frame.M.toarray()
    M[0, 0] += mass
    problem, damping = (K, M, mass * np.eye(len(K))[0]), sd.Rayleigh(0.3, 0)
    reference = solved_densely(K, 0.3 * M, M, problem[2], OMEGA)
    for basis in np.eye(len(K)), ritz_vectors(*problem, omega_range=OMEGA, damping=damping):
        u = sd.frequency_response(*problem, OMEGA, damping=damping, basis=basis)
        assert worst_row(u, reference) < 1e-3


@pytest.mark.parametrize("spring", [1e24, 1e30, 1e36])
def test_a_support_moved_by_a_penalty_warns(spring):
    _, K, M, _ = roof_load()
    K[0, 0] += spring
    load = spring * np.eye(60)[0]
    for basis in None, ritz_vectors(K, M, load, 10):
        with pytest.warns(sd.AccuracyWarning) as caught:
            sd.time_response(K, M, load, HISTORY, 0.01, basis=basis)
        assert any("very stiff spring" in str(warning.message) for warning in caught)


def cantilever(elements):
    nodes, members = sd.fem.line_mesh((0, 0), (4, 0), elements)
    steel = sd.fem.PlaneFrame(members, E=210e9, density=7850, width=0.1, depth=0.2)
    beam = sd.fem.Model(nodes, steel).with_support(0)
    return beam.K, beam.M, sd.fem.point_load(beam, elements, "uy")


def test_a_fine_undamped_beam_meets_its_tolerance_with_few_vectors():
    basis = ritz_vectors(*cantilever(500), omega_range=500)
    assert basis.error < 1e-6
    assert basis.vectors.shape[1] < 12


def test_a_beam_too_fine_for_double_precision_warns():
    problem = cantilever(5000)
    basis = ritz_vectors(*problem, 8)
    with pytest.warns(sd.AccuracyWarning, match="ill-conditioned"):
        sd.time_response(*problem, HISTORY, 0.01, basis=basis, dofs=[0])


def test_a_basis_used_beyond_its_range_warns():
    _, K, M, load = roof_load()
    with pytest.warns(sd.AccuracyWarning, match="up to 30 rad/s"):
        sd.frequency_response(K, M, load, OMEGA, basis=ritz_vectors(K, M, load, omega_range=30))
