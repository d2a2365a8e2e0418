"""Changes made from a model, sweeps over their size, and the size for a target."""

import pickle

import numpy as np
import pytest
from cases import chain, error

import sdlib as sd
from sdlib.fem import added_mass, added_spring, property_change
from sdlib.reanalysis import Reanalysis

FRAME = sd.structures.storey_frame(4)


def space_frame():
    nodes = [(0, 0, 0), (0, 0, 3), (2, 1, 3), (2, 3, 4)]
    section = {"E": 2e11, "poisson": 0.3, "density": 7800, "width": 0.1, "depth": [0.2, 0.3, 0.1]}
    members = sd.fem.SpaceFrame(
        [(0, 1), (1, 2), (2, 3)], up=[(1, 1, 0), (0, 1, 1), (1, 0, 0)], **section
    )
    return sd.fem.Model(nodes, members).with_support(0).with_spring(3, "uz", 1e5)


def cases():
    plate, space = sd.structures.cantilever_plate(cells=(4, 2)), space_frame()
    lumped = sd.structures.storey_frame(2, mass="lumped")
    for model, name, elements, value in [
        (FRAME, "depth", [21, 2], 0.8),
        (lumped, "density", [7], 2400),
        (plate, "thickness", [0, 9], 0.01),
        (space, "depth", [1], 0.3),
        (space, "stiffness", [3], 1e5),
    ]:
        changed = model.with_properties(elements=elements, **{name: 1.7 * value})
        yield model, property_change(model, name, elements=elements), 0.7, changed
    yield FRAME, added_spring(FRAME, [9, 6], "ux"), 3e8, FRAME.with_spring([9, 6], "ux", 3e8)
    yield FRAME, added_spring(FRAME, 9, "rz", to=13), 3e8, FRAME.with_spring(9, "rz", 3e8, to=13)
    yield FRAME, added_spring(FRAME, 9, "ux", to=3), 3e8, FRAME.with_spring(9, "ux", 3e8, to=3)
    yield FRAME, added_mass(FRAME, [20, 7, 7]), 5e3, FRAME.with_mass([20, 7, 7], 5e3)
    yield lumped, added_mass(lumped, 7, dofs="rz"), 5e3, lumped.with_mass(7, 5e3, dofs="rz")


@pytest.mark.parametrize(("model", "change", "size", "changed"), list(cases()))
def test_a_change_gives_the_matrices_of_the_changed_model(model, change, size, changed):
    change = pickle.loads(pickle.dumps(change))
    K, M = Reanalysis(model.K, model.M, change.dofs, 2).matrices(*change(size))
    assert error(K, changed.K) < 1e-14
    assert error(M, changed.M) < 1e-14
    assert not np.any(change(0))
    assert change.limits[0] < size < change.limits[1]


def test_minus_one_removes_a_member():
    members = FRAME.groups[0]
    kept = {name: np.delete(values, 2) for name, values in members.properties.items()}
    fewer = sd.fem.PlaneFrame(np.delete(members.connectivity, 2, axis=0), **kept)
    without = sd.fem.Model(FRAME.nodes, fewer).with_support(range(5))
    change = property_change(FRAME, "depth", elements=2)
    K, M = Reanalysis(FRAME.K, FRAME.M, change.dofs, 2).matrices(*change(-1))
    assert error(K, without.K) < 1e-14
    assert error(M, without.M) < 1e-14


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: property_change(FRAME, "area", elements=[0]), "one of"),
        (lambda: property_change(FRAME, "depth", elements=[99]), "from 0 to 35"),
        (lambda: property_change(FRAME.with_support(5), "E", elements=[0]), "supported"),
        (lambda: property_change(FRAME, "depth", elements=[0])(-1.5), "least is −1"),
        (lambda: added_mass(FRAME, 7)([1, 2]), "sweep"),
        (lambda: added_mass(FRAME, 0), "is supported"),
        (lambda: added_spring(FRAME, 7, "uz"), "in no element"),
        (lambda: added_spring(FRAME, 7, "ux", to=7), "other node"),
    ],
)
def test_a_bad_change_is_named(call, message):
    with pytest.raises(sd.InputError, match=message):
        call()


@pytest.mark.parametrize("method", ["counting", "basis"])
@pytest.mark.parametrize("start", [-0.2, 0])
def test_a_sweep_follows_modes_through_a_crossing(method, start):
    """The beam's two planes never couple, and trade places as its root passes the square."""
    beam = sd.structures.square_beam(elements=10)
    change, sizes = property_change(beam, "depth", elements=[0]), np.linspace(start, 0.2, 5)
    sweep = Reanalysis(beam.K, beam.M, change.dofs, 3, method=method).sweep(change, sizes)
    upright = np.array([label in ("uz", "ry") for _, label in beam.dofs])
    planes = []
    for size, hertz in zip(sizes, sweep.hertz, strict=True):
        model = beam.with_properties(
            elements=0, depth=beam.groups[0].properties["depth"][0] * (1 + size)
        )
        each = [sd.modes(model.K[p][:, p], model.M[p][:, p], 2).hertz for p in (upright, ~upright)]
        planes.append(abs(np.ravel(each)[:, None] / hertz - 1) < 1e-7)
    assert (np.all(planes, axis=0).sum(axis=0) == 1).all()
    assert sweep.mac.min() > 0.98
    assert sweep.order[0].tolist() == ([1, 0, 3] if start else [0, 1, 2])
    assert sweep.modes[0].shapes.shape == (40, 4 if start else 3)
    assert "least MAC" in repr(sweep)


def test_a_sweep_puts_a_change_into_its_own_rows():
    change = added_spring(FRAME, 9, "ux", to=13)
    wider = Reanalysis(FRAME.K, FRAME.M, [*change.dofs[::-1], 0], 2).sweep(change, [1e7])
    braced = FRAME.with_spring(9, "ux", 1e7, to=13)
    assert error(wider.omega[0], sd.modes(braced.K, braced.M, 2).omega) < 1e-12
    with pytest.raises(sd.InputError, match="not set up for"):
        Reanalysis(FRAME.K, FRAME.M, [0, 1], 2).sweep(change, [1e7])


def test_a_pair_passed_whole_knows_its_dofs():
    here, there = (property_change(FRAME, "depth", elements=[k]) for k in (7, 12))
    study, expected = (
        Reanalysis(FRAME.K, FRAME.M, here.dofs[::-1], 2),
        FRAME.with_properties(elements=7, depth=1.2),
    )
    pair = pickle.loads(pickle.dumps(here(0.5)))
    assert error(study.solve(pair).omega, sd.modes(expected.K, expected.M, 2).omega) < 1e-12
    assert error(study.matrices(pair)[0], expected.K) < 1e-14
    with pytest.raises(sd.InputError, match="not set up for"):
        study.solve(there(0.5))
    with pytest.raises(sd.InputError, match=r"solve\(change\(0.5\)\)"):
        study.solve(here, 0.5)


def test_sizes_may_come_in_any_order():
    change = property_change(FRAME, "depth", elements=[2])
    study, sizes = Reanalysis(FRAME.K, FRAME.M, change.dofs, 4), np.linspace(-1, 1, 21)
    order = np.random.default_rng(0).permutation(21)
    assert np.array_equal(
        study.sweep(change, sizes[order]).hertz, study.sweep(change, sizes).hertz[order]
    )


def test_sizes_near_removal_and_beside_its_jump():
    beam = sd.structures.square_beam(elements=20)
    plate = sd.structures.cantilever_plate(cells=(8, 4), mass="consistent")
    for model, change, mode, hertz, answers in [
        (beam, property_change(beam, "depth", elements=range(16, 20)), 3, 20, 2),
        (plate, property_change(plate, "thickness", elements=56), 5, 14, 1),
        (plate, property_change(plate, "poisson", elements=1), 1, 0.9, 0),
    ]:
        study = Reanalysis(model.K, model.M, change.dofs, mode)
        sizes = study.size_for(change, mode, hertz=hertz).sizes
        reached = [sd.modes(*study.matrices(change(size)), mode).hertz[-1] for size in sizes]
        assert reached == pytest.approx([hertz] * answers, rel=1e-7)


def test_a_sweep_names_its_troubles():
    study = Reanalysis(*chain(9)[:2], [2], 9)
    with pytest.raises(sd.InputError, match=r"At size -3: .* unstable"):
        study.sweep(lambda k: (k, None), [1, -3])
    with pytest.raises(sd.reanalysis.UnphysicalError, match=r"At size -0\.5: .* unstable"):
        study.sweep(lambda k: (k, None), [-0.5])
    with pytest.raises(sd.InputError, match="the tuple"):
        study.sweep(lambda k: k, [1])
    with pytest.raises(sd.InputError, match="a function"):
        study.sweep((1, 0), [1])
    with pytest.raises(sd.InputError, match="list of numbers"):
        study.sweep(lambda k: (k, None), [])
    with pytest.warns(sd.AccuracyWarning, match="more sizes"):
        study.sweep(lambda k: (k, None), [0, 100])
    with pytest.raises(sd.InputError, match="needs every root"):
        Reanalysis(*chain(9)[:2], [2], 3, method="rational").sweep(lambda k: (k, None), [1])


@pytest.mark.parametrize("method", ["counting", "basis"])
@pytest.mark.parametrize("mode", [1, 3])
@pytest.mark.parametrize(
    ("change", "size"),
    [
        (property_change(FRAME, "depth", elements=[1]), 0.4),
        (property_change(FRAME, "depth", elements=[1]), -0.3),
        (added_spring(FRAME, 20, "ux"), 2e6),
        (added_mass(FRAME, 20), 700.0),
    ],
)
def test_the_size_for_a_target_is_found_again(change, size, mode, method):
    study = Reanalysis(FRAME.K, FRAME.M, change.dofs, 3, method=method)
    target = sd.modes(*study.matrices(*change(size)), 3).hertz[mode - 1]
    found = study.size_for(change, mode, hertz=target)
    assert found.size == pytest.approx(size, rel=1e-4 if method == "basis" else 1e-7)
    assert found.reason == ""
    assert found.reach[0] < target < found.reach[1]


def test_both_sizes_beside_a_peak_are_found():
    """λ = (1 + 2s)/(1 + s²) peaks at the golden ratio, between two sizes of the scan."""
    study, target = Reanalysis([[1]], [[1]], [0], 1), (1 + 5**0.5) / 2 - 1e-7
    hertz = target**0.5 / (2 * np.pi)
    found = study.size_for(lambda s: (2 * s, s**2), 1, hertz=hertz, within=(-3, 3))
    assert found.sizes == pytest.approx(np.sort(np.roots([target, -2, target - 1])), rel=1e-8)
    near_collapse = study.size_for(lambda s: (2 * s, 0), 1, hertz=1e-3, within=(-3, 2))
    assert near_collapse.size == pytest.approx(((2e-3 * np.pi) ** 2 - 1) / 2, rel=1e-10)


@pytest.mark.parametrize(
    ("change", "mode", "eigenvalue", "reason"),
    [
        (lambda s: (s, 0), 1, 0.5, "even with them held rigidly, mode 1 is at 0.098363 Hz"),
        (lambda s: (0, s), 3, 0.3, "can't fall below mode 2 of the structure with them held"),
        (lambda s: (0, s), 1, 0.2, "never takes mode 1 above 0.049795 Hz, from size 0 to 10"),
        (lambda s: (s, 0), 1, 0.01, "never takes mode 1 below"),
        (lambda s: (0, 0), 1, 0.2, "does not move mode 1"),
        (lambda s: (-s, 0), 1, 0.2, "from size 0 to 0.4. Other sizes leave no valid structure"),
    ],
)
def test_a_target_out_of_reach_gets_its_reason(change, mode, eigenvalue, reason):
    study = Reanalysis(*chain(9)[:2], [4], 3)
    found = study.size_for(change, mode, hertz=eigenvalue**0.5 / (2 * np.pi), within=(0, 10))
    assert (found.size, found.sizes) == (None, ())
    assert reason in found.reason
    assert reason in repr(found)


def test_a_target_that_is_met_already_needs_no_change():
    study = Reanalysis(*chain(9)[:2], [4], 3)
    for mode in 1, 2:
        hertz = study.solve().hertz[mode - 1]
        assert study.size_for(lambda s: (s, 0), mode, hertz=hertz, within=(-0.1, 1)).sizes == (0,)


@pytest.mark.parametrize(
    ("mode", "options", "message"),
    [
        (0, {"hertz": 1, "within": (0, 1)}, "1 or more"),
        (4, {"hertz": 1, "within": (0, 1)}, "count is 3"),
        (1, {"hertz": -1, "within": (0, 1)}, "positive"),
        (1, {"hertz": 1}, "needs within"),
        (1, {"hertz": 1, "within": (1, 0)}, "within must"),
        (1, {"hertz": 1, "within": (-9, -8)}, "No size .* unstable"),
    ],
)
def test_a_bad_question_is_named(mode, options, message):
    with pytest.raises(sd.InputError, match=message):
        Reanalysis(*chain(9)[:2], [4], 3).size_for(lambda s: (s, 0), mode, **options)
