"""Each element against rigid motion, a patch test, closed forms and published values."""

import numpy as np
import pytest
from cases import error
from numpy.testing import assert_allclose
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation

import sdlib as sd
from sdlib.fem import (
    Model,
    PlaneFrame,
    PlaneStress,
    Plate,
    Shell,
    Solid,
    SpaceFrame,
    line_mesh,
    rectangle_mesh,
)

CANTILEVER = np.array([1.875104068711961, 4.694091132974175]) ** 4  # λ for EI = ρA = L = 1
MASSES = pytest.mark.parametrize("mass", ["consistent", "lumped"])
KINDS = pytest.mark.parametrize("kind", ["plane", "space", "plate", "quad", "shell", "solid"])


def sampled(model, field):
    """The free DOFs' values in a nodes × 6 field."""
    labels = ["ux", "uy", "uz", "rx", "ry", "rz"]
    return np.array([field[node, labels.index(label)] for node, label in model.dofs])


def irregular(kind, mass="consistent"):
    """A free, crooked model with different properties in each element, and its total mass."""
    random = np.random.default_rng(3)
    if kind == "shell":
        nodes, t = random.normal(size=(5, 3)), np.array([0.1, 0.2, 0.15])
        cells = np.array([(0, 1, 2), (2, 1, 3), (2, 3, 4)])
        areas = np.linalg.norm(np.cross(*np.diff(nodes[cells.T], axis=0)), axis=1) / 2
        group = Shell(cells, E=7.0, poisson=0.3, density=2.0, thickness=t)
        return Model(nodes, group, mass=mass), 2 * t @ areas
    if kind == "solid":
        nodes, cells = random.normal(size=(6, 3)), np.arange(3)[:, None] + np.arange(4)
        group = Solid(cells, E=7.0, poisson=0.3, density=[1.0, 2.0, 3.0])
        return Model(nodes, group, mass=mass), [ConvexHull(c).volume for c in nodes[cells]] @ np.r_[
            1:4
        ]
    if kind in ("plate", "quad"):
        nodes, cells = rectangle_mesh(3, 2, (3, 3), quads=kind == "quad")
        nodes[[5, 6, 9, 10]] += random.uniform(-0.2, 0.2, (4, 2))
        cells[::3] = cells[::3, ::-1]  # clockwise elements must work too
        t = random.uniform(0.1, 0.2, len(cells))
        element = Plate if kind == "plate" else PlaneStress
        group = element(cells, E=7.0, poisson=0.3, density=0.5 / t, thickness=t)
        return Model(nodes, group, mass=mass), 3.0
    nodes, members = random.normal(size=(4, 2 + (kind == "space"))), [(0, 1), (2, 1), (2, 3)]
    b, h = np.array([0.2, 0.3, 0.1]), np.array([0.2, 0.1, 0.4])
    common = {"E": 7.0, "density": 2.0, "width": b, "depth": h, "rotary_inertia": True}
    if kind == "plane":
        group = PlaneFrame(members, **common)
    else:
        group = SpaceFrame(members, poisson=0.3, up=random.normal(size=(3, 3)), **common)
    lengths = np.linalg.norm(np.diff(nodes, axis=0), axis=1)
    return Model(nodes, group, mass=mass), 2 * (b * h) @ lengths


@KINDS
@MASSES
def test_rigid_motion_costs_nothing_and_carries_the_whole_mass(kind, mass):
    model, total = irregular(kind, mass)
    shift, turn = np.array([0.3, -0.7, 0.5]), np.array([0.2, 0.9, -0.4])
    flat = kind in ("plane", "quad")
    if flat:
        turn[:2] = 0
    moved = shift + np.cross(turn, model.nodes)
    u = sampled(model, np.hstack([moved, np.tile(turn, (len(moved), 1))]))
    assert abs(model.K @ u).max() < 1e-13 * abs(model.K).max()
    u = sampled(model, np.tile([0, 1, 0, 0, 0, 0] if flat else np.eye(6)[2], (16, 1)))
    assert u @ model.M @ u == pytest.approx(total)
    found = sd.modes(model.K, model.M, 8)
    assert (found.eigenvalues < 1e-10).sum() == (3 if flat or kind == "plate" else 6)


@KINDS
@MASSES
def test_derivatives_by_every_property_match_finite_differences(kind, mass):
    model = irregular(kind, mass)[0].with_mass(1, 0.3)
    model = model.with_spring(2, model.dofs[0][1], 0.01, to=3)
    for name, values in model.groups[0].properties.items():
        for elements in [0], [2, 1], list(range(len(values))):
            step = 1e-3 * values.min()
            near = [
                model.with_properties(elements=elements, **{name: values[elements] + k * step})
                for k in (-2, -1, 0, 1, 2)
            ]
            for order, stencil in (1, [1, -8, 0, 8, -1]), (2, [-1, 16, -30, 16, -1]):
                exact = model.derivatives(name, elements=elements, order=order)
                for ours, matrix in zip(exact, "KM", strict=True):
                    series = sum(w * getattr(m, matrix) for w, m in zip(stencil, near, strict=True))
                    scale = abs(getattr(model, matrix)).max() / values.min() ** order
                    assert abs(ours - series / (12 * step**order)).max() < 1e-7 * scale


def test_plate_patch_test():
    model = irregular("plate")[0].with_properties(thickness=0.1, density=5.0)
    x, y = model.nodes[:, :2].T
    a, b, c = 0.7, -0.4, 1.1  # w = (a x² + b y²)/2 + c x y
    w = (a * x**2 + b * y**2) / 2 + c * x * y
    u = sampled(model, np.column_stack([0 * x, 0 * x, w, b * y + c * x, -a * x - c * y, 0 * x]))
    inside = [row for row, (node, _) in enumerate(model.dofs) if node in (5, 6, 9, 10)]
    assert abs((model.K @ u)[inside]).max() < 1e-12 * abs(model.K @ u).max()
    D = 7 * 0.1**3 / (12 * (1 - 0.3**2))
    assert u @ model.K @ u == pytest.approx(6 * D * (a**2 + b**2 + 0.6 * a * b + 1.4 * c**2))
    points, weights = np.polynomial.legendre.leggauss(3)
    x, y = 1.5 * (points[:, None] + 1), points + 1
    kinetic = 0.5 * 1.5 * weights @ ((a * x**2 + b * y**2) / 2 + c * x * y) ** 2 @ weights
    assert u @ model.M @ u == pytest.approx(kinetic)


def test_quad_patch_test():
    model = irregular("quad")[0].with_properties(thickness=0.1, density=5.0)
    gradient = np.array([[0.7, 0.2], [0.9, -0.4]])
    u = (model.nodes[:, :2] @ gradient.T).ravel()
    assert abs((model.K @ u).reshape(-1, 2)[[5, 6, 9, 10]]).max() < 1e-13
    density = 7 / (1 - 0.3**2) * (0.7**2 + 0.4**2 - 0.6 * 0.7 * 0.4 + 0.35 * 1.1**2)
    assert u @ model.K @ u == pytest.approx(0.1 * 6 * density)
    moments = np.array([[18, 9], [9, 8]])  # ∫x², ∫xy and ∫y² over the 3 × 2 sheet
    assert u @ model.M @ u == pytest.approx(0.5 * np.trace(gradient @ moments @ gradient.T))
    lumped = Model(model.nodes, *model.groups, mass="lumped")
    assert error(lumped.M, np.diag(model.M.sum(axis=1))) < 1e-14


@MASSES
def test_quads_converge_to_nafems_fv32_at_second_order(mass):
    def hertz(n):
        nodes, quads = rectangle_mesh(10, 1, (2 * n, n), quads=True)
        nodes[:, 1] = (nodes[:, 1] - 0.5) * (5 - 0.4 * nodes[:, 0])
        sheet = PlaneStress(quads, E=200e9, poisson=0.3, density=8000, thickness=0.05)
        model = Model(nodes, sheet, mass=mass)
        model = model.with_support(model.nodes_at(x=0))
        return sd.modes(model.K, model.M, 6).hertz

    coarse, middle, fine = map(hertz, (12, 24, 48))
    assert_allclose(fine, [44.623, 130.03, 162.70, 246.05, 379.90, 391.44], rtol=1.5e-3)
    assert_allclose(((coarse - middle) / (middle - fine))[:2], 4, rtol=0.15)


@pytest.mark.parametrize("nodes", [(0, 2, 1, 3), (0, 1, 4, 3), (0, 1, 2, 2)])
def test_a_crossed_dented_or_collapsed_quad_is_refused(nodes):
    sheet = PlaneStress([nodes], E=1, poisson=0.3, density=1, thickness=1)
    with pytest.raises(sd.InputError, match="not convex"):
        Model([(0, 0), (1, 0), (1, 1), (0, 1), (0.2, 0.2)], sheet)


def test_the_storey_frame_has_its_known_frequencies():
    frame = sd.structures.storey_frame(10)
    assert_allclose(sd.modes(frame.K, frame.M, 3).hertz, [1.15242, 3.59757, 6.44682], rtol=3e-6)


def test_plane_frame_patch_test_end_loads_give_the_exact_deflection():
    s, turn = np.array([0, 0.3, 1.4, 2.0]), Rotation.from_euler("z", 0.6).as_matrix()
    frame = PlaneFrame([(0, 1), (2, 1), (2, 3)], E=5, density=1, area=3, inertia=0.2)
    model = Model(np.outer(s, turn[:, 0]), frame).with_support(0)
    u = sd.factorize(model.K).solve(np.r_[np.zeros(6), turn @ [2, 0, 3]])  # a pull and a moment
    local = np.column_stack([2 * s / 15, 3 * s**2 / 2, 3 * s])[1:]
    assert_allclose(u.reshape(3, 3) @ turn, local)


def test_space_frame_patch_test_end_loads_give_the_exact_deflection():
    s, turn = np.array([0, 0.3, 1.4, 2.0]), Rotation.from_rotvec([0.4, -0.9, 0.5]).as_matrix()
    section = {"area": 3, "inertia_y": 0.2, "inertia_z": 0.4, "torsion": 0.25}
    up = turn @ [0.5, 0, 2]
    frame = SpaceFrame([(0, 1), (1, 2), (2, 3)], E=5, poisson=0.25, density=1, up=up, **section)
    model = Model(np.outer(s, turn[:, 0]), frame).with_support(0)
    u = sd.factorize(model.K).solve(np.r_[np.zeros(12), turn @ [2, 0, 0], turn @ [1, 3, 8]])
    local = np.column_stack([2 * s / 15, 2 * s**2, -1.5 * s**2, 2 * s, 3 * s, 4 * s])[1:]
    assert_allclose((u.reshape(6, 3) @ turn).reshape(3, 6), local)


@pytest.mark.parametrize(("mass", "order"), [("consistent", 4), ("lumped", 2)])
@pytest.mark.parametrize("kind", ["plane", "space"])
def test_frames_converge_at_their_order(kind, mass, order):
    def errors(elements):
        if kind == "plane":
            nodes, members = line_mesh((0, 0), (0.6, 0.8), elements)
            frame = PlaneFrame(members, E=1, density=1e-4, area=1e4, inertia=1)
        else:
            nodes, members = line_mesh((0, 0, 0), (2 / 3, 1 / 3, 2 / 3), elements)
            section = {"area": 1e6, "inertia_y": 1, "inertia_z": 100, "torsion": 1}
            frame = SpaceFrame(members, E=1, poisson=0, density=1e-6, **section)
        model = Model(nodes, frame, mass=mass).with_support(0)
        return abs(sd.modes(model.K, model.M, 2).eigenvalues / CANTILEVER - 1)

    assert_allclose(np.log2(errors(8) / errors(16)), order, atol=0.1)


@MASSES
@pytest.mark.parametrize("kind", ["plane", "space"])
def test_rotary_inertia_gives_rayleighs_beam(kind, mass):
    nodes, members = line_mesh((0, 0), (1, 0), 60)
    common = {"E": 1, "density": 1, "width": 0.1, "depth": 0.3, "rotary_inertia": True}
    if kind == "plane":
        model, held = Model(nodes, PlaneFrame(members, **common), mass=mass), "ux"
    else:
        frame = SpaceFrame(members, poisson=0.3, up=(0, 1, 0), **common)
        model, held = Model(nodes, frame, mass=mass), "ux uz rx ry"
    model = model.with_support(range(61), dofs=held).with_support([0, 60], dofs="uy")
    k, r2 = np.pi * np.array([1, 2]), 0.3**2 / 12
    exact, tolerance = r2 * k**4 / (1 + r2 * k**2), 1e-4 if mass == "lumped" else 1e-6
    assert_allclose(sd.modes(model.K, model.M, 2).eigenvalues, exact, tolerance)


@MASSES
@pytest.mark.parametrize(("ratio", "constant"), [(1, 0.1406), (2, 0.2287), (0.1, 0.3123)])
def test_a_rectangle_twists_as_saint_venant_found(ratio, constant, mass):
    nodes, members = line_mesh((0, 0, 0), (0, 0, 1), 100)
    frame = SpaceFrame(members, E=2.6, poisson=0.3, density=1, width=ratio, depth=1)
    model = Model(nodes, frame, mass=mass).with_support(0)
    model = model.with_support(range(101), dofs="ux uy uz rx ry")
    J, polar = constant * max(ratio, 1) * min(ratio, 1) ** 3, ratio * (1 + ratio**2) / 12
    assert_allclose(sd.modes(model.K, model.M, 1).eigenvalues, J / polar * np.pi**2 / 4, 3e-4)


def test_the_bathe_wilson_frame():
    grid = np.arange(110).reshape(10, 11)
    nodes = [(20 * bay, 10 * storey) for storey in range(10) for bay in range(11)]
    columns = np.column_stack([grid[:-1].ravel(), grid[1:].ravel()])
    beams = np.column_stack([grid[1:, :-1].ravel(), grid[1:, 1:].ravel()])
    members, common = np.vstack([columns, beams]), {"E": 432000, "density": 1, "area": 3}
    plane = Model(nodes, PlaneFrame(members, inertia=1, **common), mass="lumped")
    frame = SpaceFrame(members, poisson=0.3, inertia_y=9, inertia_z=1, torsion=1, **common)
    space = Model(nodes, frame, mass="lumped").with_support(grid, dofs="uz rx ry")
    for model in plane.with_support(grid[0]), space.with_support(grid[0]):
        found = sd.modes(model.K, model.M, 3)
        assert_allclose(found.eigenvalues, [0.589541, 5.52696, 16.5879], rtol=3e-6)


@pytest.mark.parametrize(("mass", "tolerance"), [("consistent", 0.001), ("lumped", 0.007)])
def test_nafems_fv12_free_plate(mass, tolerance):
    nodes, cells = rectangle_mesh(10, 10, (48, 48))
    model = Model(nodes, Plate(cells, E=2e11, poisson=0.3, density=8000, thickness=0.05), mass=mass)
    hertz = sd.modes(model.K, model.M, 10).hertz
    assert hertz[:3].max() < 1e-3  # three of the six rigid motions are out of plane
    assert_allclose(hertz[3:10], [1.622, 2.360, 2.922, 4.190, 4.190, 7.356, 7.356], rtol=tolerance)


@MASSES
def test_a_simply_supported_plate_converges_at_second_order(mass):
    def errors(n):
        nodes, cells = rectangle_mesh(1.5, 1, (n, n))
        plate = Plate(cells, E=12 * 0.91, poisson=0.3, density=1, thickness=1)
        model = Model(nodes, plate, mass=mass)
        for edge in {"x": 0}, {"x": 1.5}, {"y": 0}, {"y": 1}:
            model = model.with_support(model.nodes_at(**edge), dofs="uz")
        exact = np.pi**4 * (np.array([1, 4]) / 1.5**2 + 1) ** 2
        return abs(sd.modes(model.K, model.M, 2).eigenvalues / exact - 1)

    assert errors(32).max() < 0.005
    assert_allclose(np.log2(errors(16) / errors(32)), 2, atol=0.15)


@MASSES
def test_turning_a_space_frame_or_changing_units_keeps_its_frequencies(mass):
    random = np.random.default_rng(5)
    nodes, turn = random.normal(size=(5, 3)), Rotation.from_rotvec([1, 2, -0.5]).as_matrix()

    def eigenvalues(axes, unit):  # metres and kilograms, or millimetres and tonnes
        frame = SpaceFrame(
            [(0, 1), (1, 2), (2, 3), (3, 4), (4, 1)],
            E=2e11 / unit**2, poisson=0.3, density=7850 / unit**4,
            width=0.1 * unit, depth=0.2 * unit, up=axes[:, 2],
        )  # fmt: skip
        model = Model(unit * nodes @ axes.T, frame, mass=mass).with_support(0)
        return sd.modes(model.K, model.M, 12).eigenvalues

    assert error(eigenvalues(turn, 1000) / eigenvalues(np.eye(3), 1), np.ones(12)) < 1e-9
