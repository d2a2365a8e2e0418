"""Trusses, strains and stresses against closed forms."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import sdlib as sd
from sdlib.fem import Gauges, Model, PlaneTruss, SpaceFrame, SpaceTruss, point_load


def solved(model, load):
    return sd.factorize(model.K).solve(load)


def test_a_two_bar_truss_carries_its_load_as_statics_says():
    bars = PlaneTruss([(0, 2), (1, 2)], E=200, density=1, area=[2, 4])
    truss = Model([(-4, 0), (4, 0), (0, 3)], bars).with_support([0, 1])
    u = solved(truss, point_load(truss, 2, "uy", size=-12))
    assert Gauges(truss, "stress").matrix @ u == pytest.approx([-5, -2.5])
    assert Gauges(truss, "strain", elements=[1, 1]).matrix @ u == pytest.approx([-0.0125] * 2)
    assert u[1] == pytest.approx(-100 * 5 / 200 * (1 / 2 + 1 / 4) / 12)
    assert sd.viz.draw(truss, shape=u)._repr_png_()


@pytest.mark.parametrize("mass", ["consistent", "lumped"])
def test_a_bar_has_its_axial_frequency_and_its_whole_mass_in_every_direction(mass):
    nodes, bars = sd.fem.line_mesh((0, 0, 0), (2, 0, 0), 100)
    free = Model(nodes, SpaceTruss(bars, E=9, density=4, area=0.5), mass=mass)
    for move in np.eye(3):
        assert np.tile(move, 101) @ free.M @ np.tile(move, 101) == pytest.approx(4)
    bar = free.with_support(0).with_support(range(101), dofs="uy uz")
    assert sd.modes(bar.K, bar.M, 1).omega == pytest.approx(np.pi / 4 * 1.5, rel=2e-5)


def test_a_free_tetrahedron_has_six_rigid_modes_however_it_is_turned():
    nodes, found = np.random.default_rng(0).normal(size=(4, 3)), []
    bars = SpaceTruss(np.transpose(np.triu_indices(4, 1)), E=9, density=4, area=0.5)
    for points in nodes, Rotation.from_rotvec([1, 2, 3]).apply(nodes):
        model = Model(points, bars)
        found.append(sd.modes(model.K, model.M, 12).omega)
    assert found[0] == pytest.approx(found[1])
    assert np.count_nonzero(found[0]) == 6


def test_a_cantilevers_fibre_stress_is_that_of_beam_theory():
    nodes, members = sd.fem.line_mesh((0, 0, 0), (4, 0, 0), 4)
    beam = SpaceFrame(members, E=70, poisson=0.3, density=1, width=0.2, depth=0.5)
    beam = Model(nodes, beam).with_support(0)
    load = sum(point_load(beam, 4, d, size=f) for d, f in [("ux", 5), ("uy", 2), ("uz", -3)])
    arm = 4 - (np.arange(4) + 0.25)
    exact = 5 / 0.1 - 2 * arm * 0.1 / (0.5 * 0.2**3 / 12) + 3 * arm * 0.25 / (0.2 * 0.5**3 / 12)
    gauges = Gauges(beam, "stress", at=0.25, offset=(0.1, 0.25))
    assert gauges.matrix @ solved(beam, load) == pytest.approx(exact)
    plane = sd.structures.slender_cantilever(2)
    root = Gauges(plane, "stress", elements=0, at=0, offset=1).matrix
    assert root @ solved(plane, point_load(plane, 2, "uy")) == pytest.approx(-80 / (100 / 12))


@pytest.mark.parametrize("kind", ["sheet", "plate"])
def test_a_surface_reads_a_uniform_strain_exactly(kind):
    nodes, cells = sd.fem.rectangle_mesh(2, 1, (2, 2), quads=kind == "sheet")
    nodes[4] += 0.13, -0.08
    group = sd.fem.PlaneStress if kind == "sheet" else sd.fem.Plate
    model = Model(nodes, group(cells, E=10, poisson=0.25, density=1, thickness=0.4))
    x, y = nodes.T
    if kind == "sheet":
        u, offset = np.column_stack([2 * x + 3 * y, 5 * y]), 0
    else:  # w = −(2x² + 5y² + 3xy) has the same strains at a height of ½
        w = -(2 * x**2 + 5 * y**2 + 3 * x * y)
        u, offset = np.column_stack([w, -10 * y - 3 * x, 4 * x + 3 * y]), 0.5
    stresses = 10 / (1 - 0.25**2) * np.array([2 + 5 / 4, 5 + 2 / 4, 3 * 0.375])
    for quantity, values in ("strain", (2, 5, 3)), ("stress", stresses):
        for component, value in zip(("xx", "yy", "xy"), values, strict=True):
            gauges = Gauges(model, quantity, offset=offset, component=component)
            assert gauges.matrix @ u.ravel() == pytest.approx(np.full(len(cells), value))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"at": 2}, "from 0 to 1"),
        ({"offset": (1, 1)}, "offset must be one number"),
        ({"component": "xy"}, "for a PlaneFrame"),
        ({"elements": 2}, "Spring has no strain"),
        ({"elements": 3}, "elements holds 3"),
    ],
)
def test_bad_gauges_are_named(options, message):
    beam = sd.structures.slender_cantilever(2).with_spring(2, "uy", 1)
    assert Gauges(beam, "strain").matrix.shape == (2, 6)
    with pytest.raises(sd.InputError, match=message):
        Gauges(beam, "strain", **options)


def test_the_frames_of_lesson_4_have_the_stated_shapes():
    portal, table = sd.structures.portal_frame(), sd.structures.table_frame()
    assert portal.nodes[[25, 50, 100], :2].tolist() == [[0, 60], [60, 60], [120, 0]]
    assert table.nodes[[10, 20, 30, 40]].tolist() == [
        [0, 0, 70],
        [80, 0, 70],
        [80, 60, 70],
        [0, 60, 70],
    ]
    ends = table.nodes[table.groups[0].connectivity]
    assert np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1).sum() == pytest.approx(4 * 70 + 280)
