"""The shell, the tetrahedron and lesson 5's meshes, against closed forms and published values."""

import numpy as np
import pytest
from cases import error
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

import sdlib as sd
from sdlib.fem import Gauges, Model, Shell, Solid, point_load, rectangle_mesh
from sdlib.stochastic import RandomField, RandomStructure

MASSES = pytest.mark.parametrize("mass", ["consistent", "lumped"])
TURN = Rotation.from_rotvec([1, 2, -0.5]).as_matrix()


def hertz(model, count):
    return sd.modes(model.K, model.M, count).hertz


@MASSES
def test_the_fan_blade_converges_at_second_order(mass):
    def errors(n):
        grid, cells = rectangle_mesh(304.8, 0.5, (n, n))
        nodes = np.column_stack([grid[:, 0], *(609.6 * f(grid[:, 1]) for f in (np.sin, np.cos))])
        shell = Shell(cells, E=206850, poisson=0.3, density=7857.2e-12, thickness=3.048)
        model = Model(nodes, shell, mass=mass).with_support(grid[:, 0] == 0)
        return hertz(model, 6) / [85.9, 138.4, 247.0, 342.4, 386.6, 529.0] - 1

    coarse, fine = errors(24), errors(48)
    assert abs(fine).max() < 0.005
    assert_allclose(coarse[:2] / fine[:2], 4, rtol=0.15)


@pytest.mark.parametrize(("mass", "tolerance"), [("consistent", 0.002), ("lumped", 0.015)])
def test_nafems_fv12_at_a_slant_has_six_rigid_modes_and_no_false_ones(mass, tolerance):
    nodes, cells = rectangle_mesh(10, 10, (32, 32))
    shell = Shell(cells, E=2e11, poisson=0.3, density=8000, thickness=0.05)
    found = hertz(Model(nodes @ TURN[:2], shell, mass=mass), 13)
    assert found[:6].max() < 1e-3
    assert_allclose(found[6:], [1.622, 2.360, 2.922, 4.190, 4.190, 7.356, 7.356], rtol=tolerance)


@pytest.mark.parametrize(
    ("thickness", "direction", "deflection"),
    [(0.32, "uz", 5.424e-3), (0.32, "uy", 1.754e-3), (0.0032, "uz", 5256), (0.0032, "uy", 1294)],
)
def test_macneal_and_harders_twisted_beam_neither_hinges_nor_locks(
    thickness, direction, deflection
):
    grid, cells = rectangle_mesh(12, 1.1, (48, 8))
    angle, side = grid[:, 0] * np.pi / 24, grid[:, 1] - 0.55
    nodes = np.column_stack([grid[:, 0], side * np.cos(angle), side * np.sin(angle)])
    model = Model(nodes, Shell(cells, E=29e6, poisson=0.22, density=1, thickness=thickness))
    model = model.with_support(model.nodes_at(x=0))
    load = point_load(model, model.nodes_at(x=12), direction, size=1 / 9)
    assert load @ sd.factorize(model.K).solve(load) == pytest.approx(deflection, rel=0.03)


@MASSES
def test_a_free_cylinder_ovalises_as_a_ring(mass):
    tube = sd.structures.cone(radii=(1, 1), height=0.2, cells=(96, 2), poisson=0, thickness=0.01)
    found = hertz(Model(tube.nodes, *tube.groups, mass=mass), 8)
    ring = np.sqrt(100e9 * 0.01**2 / (12 * 2800)) * 6 / np.sqrt(5) / (2 * np.pi)
    assert found[:6].max() < 1e-2
    assert_allclose(found[6:], ring, rtol=2e-3)


def test_shell_patch_test_with_its_gauges():
    flat, cells = rectangle_mesh(3, 2, (3, 3))
    flat[[5, 6, 9, 10]] += np.random.default_rng(0).uniform(-0.2, 0.2, (4, 2))
    model = Model(flat @ TURN[:2], Shell(cells, E=7, poisson=0.3, density=5, thickness=0.1))
    gradient, curvature = np.array([[0.7, 0.2], [0.9, -0.4]]), np.array([[0.7, 1.1], [1.1, -0.4]])
    slopes = flat @ curvature
    moves = np.column_stack([flat @ gradient.T, (flat * slopes).sum(axis=1) / 2])
    turns = np.column_stack([slopes[:, 1], -slopes[:, 0], np.full(16, 0.35)])
    u = np.hstack([moves @ TURN, turns @ TURN]).ravel()
    assert abs((model.K @ u).reshape(-1, 6)[[5, 6, 9, 10]]).max() < 1e-13

    def stress(strain):
        return 7 / 0.91 * (0.7 * strain + 0.3 * np.trace(strain) * np.eye(2))

    strain = (gradient + gradient.T) / 2
    density = 0.1 * strain * stress(strain) + 0.1**3 / 12 * curvature * stress(curvature)
    assert u @ model.K @ u == pytest.approx(6 * density.sum())
    x = flat[cells[:, 1]] - flat[cells[:, 0]]
    x /= np.linalg.norm(x, axis=1, keepdims=True)
    axes, top = {"x": x, "y": x @ [[0, 1], [-1, 0]]}, stress(strain - 0.05 * curvature)
    for name in "xx", "yy", "xy":
        ours = Gauges(model, "stress", offset=0.05, component=name).matrix @ u
        assert_allclose(ours, (axes[name[0]] @ top * axes[name[1]]).sum(axis=1))


def test_solid_patch_test_with_its_gauges_shows_that_the_shaft_has_no_gaps():
    shaft = sd.structures.shaft(steps=[(2, 1), (3, 3), (2, 2)], size=1, E=7, density=1)
    model = Model(shaft.nodes, *shaft.groups)
    gradient = np.random.default_rng(0).standard_normal((3, 3))
    u = (model.nodes @ gradient.T).ravel()
    strain = (gradient + gradient.T) / 2
    stress = 7 / 1.3 * (strain + 0.75 * np.trace(strain) * np.eye(3))
    volume = sum(n * 3 * r**3 * np.sin(np.pi / (3 * r)) for n, r in [(2, 1), (3, 3), (2, 2)])
    assert u @ model.K @ u == pytest.approx(volume * (stress * strain).sum())
    x, radius = model.nodes[:, 0], np.hypot(*model.nodes[:, 1:].T)
    inside = (x > 2) & (x < 5) & (radius < 2.5) | (x > 0) & (x < 7) & (radius == 0)
    assert abs((model.K @ u).reshape(-1, 3)[inside]).max() < 1e-12
    for name in "xx", "yy", "zz", "xy", "yz", "zx":
        ours = Gauges(model, "stress", component=name).matrix @ u
        assert_allclose(ours, stress[tuple(map("xyz".index, name))])


def test_a_tetrahedrons_consistent_mass_is_exact_for_a_linear_motion():
    model = Model(np.eye(4, 3), Solid([(0, 1, 2, 3)], E=1, poisson=0, density=1))
    u = np.kron(model.nodes[:, 0], [0, 1, 0])
    assert u @ model.M @ u == pytest.approx(1 / 60)  # ∫x² over the unit tetrahedron


def test_abaqus_block_of_tetrahedra(samples):
    mesh = sd.io.read_mesh(samples / "blockC3D4.inp")
    solid = Solid(mesh.tetrahedra, E=2e11, poisson=0.3, density=2900)
    model = Model(mesh.nodes, solid, mass="lumped")
    found = sd.modes(model.K, model.M, 9)
    assert not found.hertz[:6].any()
    assert_allclose(found.eigenvalues[6:], [9451560.9, 9473150.2, 19208890], rtol=1e-6)


def test_a_uniform_shaft_stretches_as_a_bar():
    shaft = sd.structures.shaft(steps=[(40, 1)], poisson=0)
    shaft = shaft.with_support(range(len(shaft.nodes)), dofs="uy uz")
    assert_allclose(hertz(shaft, 2), np.sqrt(210e9 / 7850) / 0.8 * np.array([1, 2]), rtol=2e-3)


def test_the_supported_plate_has_naviers_frequencies():
    exact = np.pi / 2 * np.sqrt(100e9 * 1e-6 / (12 * 0.9375 * 2800)) * np.array([2, 5, 5, 8]) / 0.01
    plate = sd.structures.supported_plate()
    assert_allclose(hertz(plate, 4), exact, rtol=0.01)
    assert_allclose(plate.nodes[144], [0.05, 0.05, 0])


@MASSES
@pytest.mark.parametrize("name", ["cone", "shaft"])
def test_turning_renumbering_or_changing_units_keeps_the_frequencies(name, mass):
    size = {"cells": (7, 4)} if name == "cone" else {"steps": [(2, 1), (2, 2)]}
    first = getattr(sd.structures, name)(mass=mass, **size)
    (group,), random = first.groups, np.random.default_rng(0)
    factors = {"E": 1e-6, "density": 1e-12, "thickness": 1e3, "poisson": 1}  # to mm and tonnes
    properties = {key: factors[key] * values for key, values in group.properties.items()}
    other = type(group)(random.permuted(group.connectivity, axis=1), **properties)
    held = np.setdiff1d(range(len(first.nodes)), [node for node, _ in first.dofs])
    second = Model(1000 * first.nodes @ TURN, other, mass=mass).with_support(held)
    assert error(hertz(second, 12) / hertz(first, 12), np.ones(12)) < 1e-8


@pytest.mark.parametrize(("name", "field"), [("cone", "thickness"), ("shaft", "E")])
def test_they_take_local_changes_and_random_fields(name, field):
    size = {"cells": (5, 2)} if name == "cone" else {"steps": [(2, 1)]}
    model = getattr(sd.structures, name)(**size)
    change = sd.fem.property_change(model, field, elements=[11])
    ours = sd.reanalysis.Reanalysis(model.K, model.M, change.dofs, 3).solve(change(0.5))
    value = 1.5 * model.groups[0].properties[field][11]
    assert_allclose(ours.hertz, hertz(model.with_properties(elements=[11], **{field: value}), 3))
    structure = RandomStructure.from_model(model, RandomField(field, 1e-3, correlation_length=1e9))
    load = np.ones(len(model.dofs))
    moments, solve = sd.stochastic.static_moments(structure, load), sd.factorize(model.K).solve
    rate = solve(model.derivatives(field)[0] @ solve(load)) * value / 1.5
    assert error(np.sqrt(moments.variance), 1e-3 * abs(rate)) < 1e-4


def test_a_post_on_one_node_of_a_shell_warns_until_it_is_braced():
    def post(members):
        nodes, cells = rectangle_mesh(1, 1, (4, 4))
        steel = {"E": 2e11, "poisson": 0.3, "density": 7850}
        frame = sd.fem.SpaceFrame(members, width=0.03, depth=0.03, **steel)
        nodes = np.vstack([nodes @ np.eye(2, 3), (0.5, 0.5, 0.5)])
        return Model(nodes, Shell(cells, thickness=0.01, **steel), frame).with_support(range(5))

    with pytest.warns(sd.AccuracyWarning, match="hangs on node 12 alone"):
        hertz(post([(12, 25)]), 1)
    assert hertz(post([(12, 25), (12, 13)]), 1) > 0
    assert hertz(post([(12, 25)]).with_support(25), 1) > 0


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: Solid([(0, 1, 2, 3)], E=1, poisson=0.5, density=1), "below 0.5"),
        (lambda: sd.structures.shaft().with_properties(poisson=0.5), "below 0.5"),
        (lambda: Model(np.eye(4, 2), Solid([range(4)], E=1, poisson=0, density=1)), "no volume"),
        (
            lambda: Model(
                np.outer(range(3), [1, 1, 1]),
                Shell([(0, 1, 2)], E=1, poisson=0, density=1, thickness=1),
            ),
            "no area",
        ),
        (lambda: sd.structures.cone(radii=(0.1, 0)), "positive radii"),
        (lambda: sd.structures.tall_cone(cells=(2, 5)), "at least 3"),
        (lambda: sd.structures.shaft(steps=[(0.09, 0.02)]), "whole cells"),
        (lambda: sd.structures.shaft(size=0), "positive length"),
    ],
)
def test_bad_input_is_named(build, words):
    with pytest.raises(sd.InputError, match=words):
        build()
