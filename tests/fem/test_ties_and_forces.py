"""Exact ties between DOFs, and the forces at the ends of members."""

import numpy as np
import pytest
from cases import error

import sdlib as sd
from sdlib.fem import Model, PlaneFrame, PlaneTruss, SpaceFrame, base_shear, end_forces, point_load
from sdlib.stochastic import RandomField, RandomStructure

STEEL = {"E": 2e11, "density": 7850, "width": 0.1, "depth": 0.2}
CORNERS = [(0, 0), (0, 3), (2, 3), (4, 3), (4, 0)]


def portal(tied="ux uy"):
    """A portal frame whose beam starts at a node of its own, number 5, on the left column's top."""
    members = PlaneFrame([(0, 1), (5, 2), (2, 3), (3, 4)], **STEEL)
    return Model([*CORNERS, (0, 3)], members).with_support([0, 4]).with_tie(5, tied, to=1)


def rigid_portal():
    return Model(CORNERS, PlaneFrame([(0, 1), (1, 2), (2, 3), (3, 4)], **STEEL)).with_support(
        [0, 4]
    )


def test_tying_all_dofs_makes_one_node_of_two():
    tied, whole = portal("ux uy rz"), rigid_portal()
    assert tied.dofs == whole.dofs
    assert tied.dof(5, "rz") == tied.dof(1, "rz")
    for part in (
        lambda model: model.K,
        lambda model: model.M,
        lambda model: model.derivatives("depth", elements=[1])[0],
        lambda model: sd.fem.ground_load(model, "ux"),
        lambda model: sd.fem.Gauges(model, "stress", at=0, offset=0.1).matrix,
    ):
        assert error(part(tied), part(whole)) < 1e-13


def test_a_beam_pinned_to_two_clamps_is_simply_supported():
    nodes, members = sd.fem.line_mesh((0, 0), (4, 0), 20)
    beam = Model([*nodes, (0, 0), (4, 0)], PlaneFrame(members, **STEEL))
    expected = (np.pi / 4) ** 2 * np.sqrt(2e11 * 0.2**2 / 12 / 7850)
    tie_first = beam.with_tie([0, 20], "ux uy", to=[21, 22]).with_support([21, 22])
    support_first = beam.with_support([21, 22]).with_tie([0, 20], "ux uy", to=[21, 22])
    for model in tie_first, support_first:
        assert model.modes(1).omega[0] == pytest.approx(expected, rel=1e-6)
    with pytest.raises(sd.InputError, match="is supported"):
        tie_first.dof(0, "uy")


def rigid_floors():
    """Each tie joins both ends of some beams, and the ties are chained."""
    frame = sd.structures.storey_frame(2, spans=2)
    return frame, frame.with_tie([4, 7], "ux", to=[5, 8]).with_tie([3, 6], "ux", to=[4, 7])


def test_rigid_floors_are_a_projection_of_the_frame():
    frame, tied = rigid_floors()
    T = np.eye(len(tied.dofs))[[tied.dof(*place) for place in frame.dofs]]
    assert len(tied.dofs) == 14
    assert error(tied.K, T.T @ frame.K @ T) < 1e-14
    assert error(tied.M, T.T @ frame.M @ T) < 1e-14
    assert error(sd.fem.ground_load(tied, "ux"), T.T @ sd.fem.ground_load(frame, "ux")) < 1e-14
    assert error(tied.nodal_values(np.arange(14)), frame.nodal_values(T @ np.arange(14))) == 0


@pytest.mark.parametrize("model", [portal(), rigid_floors()[1]])
def test_derivatives_changes_and_random_fields_work_with_ties(model):
    depths, found = model.groups[0].properties["depth"], model.modes(2)
    last = len(depths) - 1

    def deeper(factor, element=last):
        return model.with_properties(depth=factor * depths[element], elements=[element])

    slopes = [
        (deeper(1.0001, k).modes(2).eigenvalues - deeper(0.9999, k).modes(2).eigenvalues) / 2e-4
        for k in range(len(depths))
    ]
    parts = model.element_derivatives("depth")
    gradient = sd.sensitivity.eigenvalue_gradient(model.K, model.M, *parts, found)
    assert error(gradient * depths, np.transpose(slopes)) < 1e-6

    change = sd.fem.property_change(model, "depth", elements=[last])
    result = sd.reanalysis.Reanalysis(model.K, model.M, change.dofs, 2).solve(change(0.5))
    assert result.hertz == pytest.approx(deeper(1.5).modes(2).hertz, rel=1e-6)

    field = RandomField("depth", 0.01, correlation_length=0, elements=[last])
    load = np.cos(np.arange(len(model.dofs)))
    moments = sd.stochastic.static_moments(RandomStructure.from_model(model, field), load)
    less, more = (sd.factorize(deeper(factor).K).solve(load) for factor in (0.9999, 1.0001))
    assert error(moments.std, 0.01 * abs(more - less) / 2e-4) < 1e-4


def test_a_tied_model_can_be_drawn_and_condensed():
    model = portal()
    masters = sd.condensation.select_masters(model.K, model.M, 5)
    assert (
        repr(sd.viz.draw(model, shape=model.modes(1).shapes[:, 0], dofs=[9], title="a"))
        == "Panel(a)"
    )
    small = sd.condensation.condense(model.K, model.M, masters)
    assert small.hertz[0] == pytest.approx(model.modes(1).hertz[0], rel=1e-4)


def test_a_rotational_spring_may_stand_beside_a_tie():
    stiff = portal().with_spring(5, "rz", 1e13, to=1)
    assert stiff.modes(2).hertz == pytest.approx(rigid_portal().modes(2).hertz, rel=1e-5)


def test_a_tie_that_looks_meant_as_a_rigid_link_warns():
    with pytest.warns(sd.AccuracyWarning, match="not a rigid link"):
        rigid_portal().with_tie(3, "ux uy rz", to=1)


def test_a_pin_carries_no_moment_and_the_columns_carry_the_base_shear():
    model = portal()
    u = sd.factorize(model.K).solve(point_load(model, 2, "ux", size=1000))
    forces = end_forces(model, u)
    assert abs(forces.moment_z[[0, 1], [1, 0]]).max() < 1e-6
    assert base_shear(model, u) == pytest.approx(1000)
    # The left column points up and the right one down, so their local y axes are opposed.
    assert forces.shear_y[0, 0] - forces.shear_y[3, 1] == pytest.approx(1000)
    assert "moment_z" in repr(forces)
    assert "torque" not in repr(forces)


def test_a_skew_cantilever_has_the_end_forces_of_statics():
    axes = np.linalg.qr(np.random.default_rng(0).standard_normal((3, 3)))[0]
    axes[2] = np.cross(axes[0], axes[1])
    frame = SpaceFrame([(0, 1), (1, 2)], poisson=0.3, up=axes[2], **STEEL)
    model = Model(np.outer([0, 1, 3], axes[0]), frame).with_support(0)
    force, moment = np.array([1.0, 2.0, 3.0]), np.array([4.0, 5.0, 6.0])
    u = sd.factorize(model.K).solve(np.concatenate([np.zeros(6), force @ axes, moment @ axes]))
    forces = end_forces(model, [u, 2j * u], elements=[1, 0])
    names = "axial", "shear_y", "shear_z", "torque", "moment_y", "moment_z"
    values = np.stack([getattr(forces, name) for name in names], axis=-1)
    assert values[0, 0, 1] == pytest.approx([*force, *moment])
    assert -values[0, 1, 0] == pytest.approx([*force, *moment + np.cross([3, 0, 0], force)])
    assert error(values[1], 2j * values[0]) < 1e-12
    assert repr(forces).startswith("Largest end forces")


def test_bars_and_grounded_springs_are_positive_in_tension():
    bar = PlaneTruss([(0, 1)], E=10, density=1, area=1)
    model = Model([(0, 0), (3, 4)], bar).with_support(0).with_spring(1, "ux", 7).with_mass(1, 1)
    forces = end_forces(model, [0.6, 0.8])
    assert forces.elements.tolist() == [0, 1]
    assert forces.axial == pytest.approx(np.array([[-2, 2], [4.2, -4.2]]))
    assert base_shear(model, [0.6, 0.8]) == pytest.approx(2 * 0.6 + 4.2)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: portal().with_tie(1, "ux", to=1), "tied to itself"),
        (lambda: portal().with_tie([1, 2, 3], "ux", to=[1, 2]), "as many as nodes"),
        (lambda: portal().with_tie(1, "uz", to=2), "has no uz"),
        (lambda: sd.fem.added_spring(portal(), 1, "ux", to=5), "are tied in ux"),
        (lambda: end_forces(portal(), np.ones((10, 2))), "found.shapes.T"),
        (lambda: end_forces(portal().with_mass(2, 1), np.ones(10), elements=4), "has no ends"),
        (lambda: base_shear(portal().K, np.ones(10)), "must be a Model"),
        (lambda: point_load(portal().K, 1, "ux"), "must be a Model"),
        (lambda: sd.fem.added_mass(portal().K, 1), "must be a Model"),
        (lambda: sd.structures.shear_building([1], [3, 2]), "one for each storey"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(sd.InputError, match=words):
        call()


def test_a_mass_moves_in_the_directions_in_which_its_node_is_tied():
    members = PlaneFrame([(0, 1), (1, 2), (2, 3), (3, 4)], **STEEL)
    frame = Model([*CORNERS, (2, 3.5)], members).with_support([0, 4])
    damped = frame.with_tie(5, "uy", to=2).with_spring(5, "ux", 1e5, to=2).with_mass(5, 1000)
    for direction in "ux", "uy":
        before, after = (sd.fem.ground_load(model, direction).sum() for model in (frame, damped))
        assert before - after == pytest.approx(1000)


def test_a_tie_that_looks_meant_as_a_rigid_diaphragm_warns():
    table = sd.structures.table_frame(2)
    floor = table.nodes_at(z=70)
    with pytest.warns(sd.AccuracyWarning, match="not a rigid link or diaphragm"):
        at_once = table.with_tie(floor, "ux uy", to=floor[0])
    in_turn = table.with_tie(floor, "ux", to=floor[0]).with_tie(floor, "uy", to=floor[0])
    assert in_turn.dofs == at_once.dofs


def test_a_spring_between_tied_dofs_warns():
    spring_first = portal().with_spring(5, "rz", 1e6, to=1).with_tie(5, "rz", to=1)
    for model in spring_first, portal("ux uy rz").with_spring(5, "rz", 1e6, to=1):
        with pytest.warns(sd.AccuracyWarning, match="Nodes 5 and 1 are tied in rz"):
            model.modes(1)


def test_a_frame_that_is_tied_to_one_node_of_a_shell_warns():
    flat, triangles = sd.fem.rectangle_mesh(1, 1, (4, 4))
    nodes = [*np.pad(flat, [(0, 0), (0, 1)]), (0.5, 0.5, 0), (0.5, 0.5, 1), (0.75, 0.5, 0)]
    slab = sd.fem.Shell(triangles, E=2e11, poisson=0.3, density=7850, thickness=0.01)

    def mast(members, feet, to):
        model = Model(nodes, slab, SpaceFrame(members, poisson=0.3, **STEEL))
        return model.with_support(range(5)).with_tie(feet, "ux uy uz rx ry rz", to=to)

    with pytest.warns(sd.AccuracyWarning, match="hangs on node 12 alone"):
        mast([(25, 26)], 25, 12).modes(1)
    assert mast([(25, 26), (25, 27)], [25, 27], [12, 17]).modes(1).hertz[0] > 0


def test_round_off_in_the_coordinates_does_not_turn_a_spring():
    columns = PlaneFrame([(0, 1), (2, 3)], **STEEL)
    model = Model([(0, 0), (0, 0.3), (0, 0.1 + 0.2), (0, 1)], columns).with_support(0)
    model = model.with_tie(2, "uy rz", to=1).with_spring(1, "ux", 1e5, to=2)
    forces = end_forces(model, sd.factorize(model.K).solve(point_load(model, 3, "ux")))
    assert forces.axial[2] == pytest.approx([-1, 1])


@pytest.mark.parametrize("function", [end_forces, base_shear])
@pytest.mark.parametrize("masses", [[1, 2, 3], 1])
def test_a_square_matrix_with_a_mode_in_each_column_warns(function, masses):
    building = sd.structures.shear_building(masses, [3, 2, 5])
    shapes = building.modes(3).shapes * [0.1, 2, -3]
    with pytest.warns(sd.AccuracyWarning, match="Pass its transpose"):
        function(building, shapes)
    assert base_shear(building, shapes.T) == pytest.approx(3 * shapes[0])
    assert base_shear(building, np.diag([1, 0, 0])) == pytest.approx([3, 0, 0])


@pytest.mark.parametrize("seed", range(5))
def test_the_end_forces_of_a_tied_space_frame_balance_the_load(seed):
    """By virtual work, they do the same work as the load in any motion that the ties allow."""
    random, model = np.random.default_rng(seed), sd.structures.table_frame(1)
    for label in "ux", "uz", "ry":
        first, second = random.choice(len(model.nodes), 2, replace=False)
        model = model.with_tie(first, label, to=second)
    load, virtual = random.standard_normal((2, len(model.dofs)))
    forces = end_forces(model, sd.factorize(model.K).solve(load))
    names = "axial", "shear_y", "shear_z", "torque", "moment_y", "moment_z"
    local = np.stack([getattr(forces, name) for name in names], axis=-1)
    work = 0
    for ends, values in zip(model.groups[0].connectivity, local, strict=True):
        x = np.diff(model.nodes[ends], axis=0)[0]
        x, z = x / np.linalg.norm(x), [1, 0, 0] if x[2] else [0, 0, 1]
        to_global = np.kron(np.eye(2), [x, np.cross(z, x), z])
        work += np.sum(values @ to_global * model.nodal_values(virtual)[ends])
    assert work == pytest.approx(load @ virtual)
