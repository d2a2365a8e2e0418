import numpy as np
import pytest
from cases import error
from numpy.testing import assert_allclose

import sdlib as sd
from sdlib.fem import Model, PlaneFrame, Plate, SpaceFrame, line_mesh, rectangle_mesh

STEEL = {"E": 2e11, "density": 7850, "width": 0.1, "depth": 0.2}
SHEET = {"E": 1, "poisson": 0.3, "density": 1, "thickness": 1}


@pytest.fixture
def portal():
    frame = PlaneFrame([(0, 1), (1, 2), (2, 3)], **STEEL)
    return Model([(0, 0), (0, 3), (5, 3), (5, 0), (9, 9)], frame).with_support([0, 3])


def test_dofs_are_labelled_and_an_unused_node_has_none(portal):
    assert portal.dofs == tuple((node, d) for node in (1, 2) for d in ("ux", "uy", "rz"))
    assert portal.dof(2, "uy") == 4
    assert portal.nodal_values(np.arange(1, 7))[2].tolist() == [4, 5, 0, 0, 0, 6]
    assert portal.nodes_at(y=3).tolist() == [1, 2]


def test_springs_and_masses_alone():
    model = Model([(0, 0), (1, 0)]).with_spring(0, "ux", 3).with_spring(0, "ux", 2, to=1)
    model = model.with_mass([0, 1], [5, 7])
    assert model.K.toarray().tolist() == [[5, -2], [-2, 2]]
    assert model.M.toarray().tolist() == [[5, 0], [0, 7]]
    assert model.derivatives("stiffness", elements=1)[0].toarray().tolist() == [[1, -1], [-1, 1]]
    assert model.derivatives("mass")[1].toarray().tolist() == [[1, 0], [0, 1]]


def test_a_tip_mass_on_a_massless_cantilever_with_a_spring():
    nodes, members = line_mesh((0, 0), (2, 0), 4)
    model = Model(nodes, PlaneFrame(members, E=8, density=0, area=100, inertia=1)).with_support(0)
    model = model.with_mass(4, 2.0).with_spring(4, "uy", 5.0)
    assert_allclose(sd.modes(model.K, model.M, 2).eigenvalues, [(3 + 5) / 2, 400 / 2])


def test_a_tuned_mass_adds_one_dof_and_a_flywheel_none(portal):
    model = portal.with_spring(2, "ux", 1e4, to=4).with_mass(4, 50).with_mass(1, 9, dofs="rz")
    assert model.dofs == (*portal.dofs, (4, "ux"))
    assert_allclose(model.M.diagonal() - np.r_[portal.M.diagonal(), 0], [0, 0, 9, 0, 0, 0, 50])


def test_a_plate_with_a_stiffener_is_the_sum_of_its_parts():
    nodes, cells = rectangle_mesh(2, 1, (2, 1))
    plate, rib = Plate(cells, **SHEET), SpaceFrame([(0, 2), (2, 4)], poisson=0.3, **STEEL)
    both = Model(nodes, plate, rib).with_properties(elements=[4, 5], E=3.0)
    both = both.with_support([0, 2, 4], dofs="ux uy")
    u = np.random.default_rng(0).normal(size=len(both.dofs))
    energy = 0
    alone = Model(nodes, rib).with_properties(E=3.0).with_support([0, 2, 4], dofs="ux uy")
    for part in Model(nodes, plate), alone:
        v = u[[both.dof(*dof) for dof in part.dofs]]
        energy += v @ part.K @ v
    assert u @ both.K @ u == pytest.approx(energy)
    assert not both.element_derivatives("thickness").K[4:].any()


def test_a_model_never_changes(portal):
    K = portal.K
    portal.K.data[:] = 0
    assert error(portal.with_properties(E=4e11).K, 2 * K) < 1e-15
    portal.with_support(1).with_mass(2, 1.0)
    assert error(portal.K, K) == 0
    with pytest.raises(ValueError, match="read-only"):
        portal.groups[0].properties["E"][0] = 1


@pytest.mark.parametrize(
    ("action", "cause"),
    [
        (lambda m: Model([0, 1, 2]), "nodes must be rows"),
        (lambda m: Model([(0, 0), (1, np.nan)]), "NaN"),
        (lambda m: Model(m.nodes, [(0, 1)]), "element groups"),
        (lambda m: Model(m.nodes, mass="diagonal"), "'lumped'"),
        (lambda m: Model(m.nodes).K, "no free DOF"),
        (lambda m: Model(m.nodes, PlaneFrame([(4, 5)], **STEEL)), "holds 5.*0 to 4"),
        (lambda m: Model(m.nodes, PlaneFrame([(1, 1)], **STEEL)), "no length"),
        (lambda m: Model([(0, 0, 0), (1, 0, 1)], PlaneFrame([(0, 1)], **STEEL)), "x–y plane"),
        (lambda m: Model([(0, 0), (1, 1), (2, 2)], Plate([(0, 1, 2)], **SHEET)), "no area"),
        (lambda m: Model(m.nodes, SpaceFrame([(0, 1)], poisson=0, up=(0, 1, 0), **STEEL)), "up"),
        (lambda m: PlaneFrame([(0, 1, 2)], **STEEL), "2 whole node numbers"),
        (lambda m: PlaneFrame([(0, 1)], area=1, **STEEL), "either as width and depth"),
        (lambda m: PlaneFrame([(0, 1)], E=1, density=1, area=1), "You gave area"),
        (lambda m: Plate([(0, 1, 2)], **SHEET | {"poisson": 30}), "at most 0.5"),
        (lambda m: m.with_properties(E=[1, -1, 1]), "element 1.*E must be positive"),
        (lambda m: m.with_properties(E=[1, 2]), "one number or 3"),
        (lambda m: m.with_properties(area=1), "one of 'E'"),
        (lambda m: m.with_support(0, dofs="uz"), "Node 0 has no uz"),
        (lambda m: m.with_support(0, dofs="x"), "'ux'"),
        (lambda m: m.with_support([]), "empty"),
        (lambda m: m.with_support(-1), "0 to 4"),
        (lambda m: m.with_spring(1, "uz", 1), "Node 1 has no uz"),
        (lambda m: m.with_spring(1, "ux", 1, to=1), "itself"),
        (lambda m: m.with_spring(1, "ux", 1, to=[2, 4]), "as many"),
        (lambda m: m.with_mass(4, 1), "Give dofs"),
        (lambda m: m.with_mass(1, -1), "positive"),
        (lambda m: m.dof(0, "ux"), "is supported"),
        (lambda m: m.dof(1, "uz"), "in no element"),
        (lambda m: m.nodes_at(x=1), "No node lies at x = 1"),
        (lambda m: m.nodal_values(np.ones((6, 2))), "one column"),
        (lambda m: m.derivatives("E", order=3), "1 or 2"),
        (lambda m: m.derivatives("E", elements=[0, 0]), "twice"),
        (lambda m: m.with_mass(1, 1).derivatives("E", elements=3), "Element 3 has no E"),
        (lambda m: rectangle_mesh(1, -1, (2, 2)), "positive"),
        (lambda m: line_mesh((0, 0), (1, 0), 0), "whole number"),
    ],
)
def test_bad_input_names_its_cause(portal, action, cause):
    with pytest.raises(sd.InputError, match=cause):
        action(portal)


def halves():
    return Model([(0, 0), (1, 0), (1, 0), (2, 0)], PlaneFrame([(0, 1), (2, 3)], **STEEL))


def stiffened(frame):
    nodes, triangles = rectangle_mesh(1, 1, (1, 1))
    return Model(nodes, Plate(triangles, **SHEET), frame)


@pytest.mark.parametrize(
    ("model", "slip"),
    [
        (halves(), "Nodes 1 and 2 lie at one place"),
        (stiffened(SpaceFrame([(0, 1)], poisson=0.3, **STEEL)), "in its own plane"),
        (stiffened(PlaneFrame([(0, 1)], **STEEL)).with_support([0, 1], dofs="ux uy"), "no DOF"),
        (
            Model([(0, 0), (1, 0)]).with_spring(0, "ux", 1, to=1).with_mass(0, 1),
            "Node 1 holds only",
        ),
    ],
)
def test_a_slip_in_modelling_warns(model, slip):
    with pytest.warns(sd.AccuracyWarning, match=slip):
        assert model.K.nnz


def test_a_hinge_and_a_stiffener_do_not_warn():
    hinged = halves().with_spring(1, "ux", 1e9, to=2).with_spring(1, "uy", 1e9, to=2)
    ribbed = stiffened(SpaceFrame([(0, 1)], poisson=0.3, **STEEL))
    assert hinged.K.shape == ribbed.with_support([0, 1], dofs="ux uy rz").K.shape == (12, 12)


def test_a_spring_can_not_add_a_direction_that_a_mass_missed():
    model = Model([(0, 0)]).with_spring(0, "ux", 4).with_mass(0, 1)
    with pytest.raises(sd.InputError, match="masses after springs"):
        model.with_spring(0, "uy", 1)


def test_one_value_is_not_spread_over_masses_and_moments_of_inertia(portal):
    model = portal.with_mass(1, 100).with_mass(1, 5, dofs="rz")
    with pytest.raises(sd.InputError, match="different units"):
        model.with_properties(mass=200)
    assert model.derivatives("mass", elements=4)[1].nnz == 1


def test_a_column_out_of_plumb_keeps_the_direction_of_its_section():
    column = SpaceFrame([(0, 1)], poisson=0.3, **STEEL)
    plumb, leaning = (Model([(0, 0, 0), (0, y, 3)], column).K[0, 0] for y in (0, 0.03))
    assert leaning == pytest.approx(plumb, rel=1e-3)
