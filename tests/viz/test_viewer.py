"""What `view_modes` hands to the browser, and what it refuses."""

import json
import re
from base64 import b64decode
from html import unescape

import numpy as np
import pytest

import sdlib as sd
from sdlib.viz import view_modes

BEAM = sd.structures.square_beam(elements=2)


def scene_of(viewer):
    page = unescape(re.search(r'srcdoc="(.*?)"', viewer.html, re.DOTALL)[1])
    return json.loads(re.search(r'type="application/json">(.*?)</script>', page)[1])


def vectors(text):
    return np.frombuffer(b64decode(text), "<i2").reshape(-1, 3) / 32767


def points_of(scene, kind):
    chosen = [layer for layer in scene["layers"] if layer["kind"] == kind and "still" not in layer]
    return np.concatenate([np.frombuffer(b64decode(each["points"]), "<u4") for each in chosen])


def area(scene):
    a, b, c = vectors(scene["rest"])[points_of(scene, "triangles").reshape(-1, 3).T]
    return np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2


@pytest.mark.parametrize("seed", range(3))
def test_each_node_is_in_its_place_and_moves_as_its_shape_says_in_any_units(seed):
    dice = np.random.default_rng(seed)
    length = 10.0 ** dice.uniform(-3, 3)
    plate = sd.structures.cantilever_plate(length=length, width=length / 2, thickness=length / 99)
    shapes = dice.normal(size=(len(plate.dofs), 2)) * [1e-9, 1e9]
    scene = scene_of(view_modes(plate, shapes))
    assert vectors(scene["rest"]) == pytest.approx(plate.nodes / length - [0.5, 0.25, 0], abs=2e-5)
    for shape, moves in zip(shapes.T, scene["moves"], strict=True):
        deflection = plate.nodal_values(shape)[:, 2]
        assert vectors(moves)[:, 2] == pytest.approx(deflection / abs(deflection).max(), abs=2e-5)
    assert area(scene) == pytest.approx(0.5, rel=1e-4)
    assert vectors(scene["rest"])[points_of(scene, "squares"), 0] == pytest.approx(-0.5, abs=2e-5)


def test_quadrilaterals_are_covered_and_a_plane_structure_is_seen_from_the_front():
    sheet = sd.structures.cantilever_sheet(length=30, depth=20)
    scene = scene_of(view_modes(sheet, sheet.modes(1)))
    assert area(scene) == pytest.approx(20 / 30, rel=1e-4)
    assert scene["view"] == np.eye(3).tolist()


def test_only_the_skin_of_a_solid_is_sent():
    nodes = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1), (0.2, 0.2, 0.2)]
    around_the_last = [(4, 1, 2, 3), (0, 4, 2, 3), (0, 1, 4, 3), (0, 1, 2, 4)]
    solid = sd.fem.Solid(around_the_last, E=1, poisson=0.3, density=1)
    model = sd.fem.Model(nodes, solid).with_support([0, 1, 2])
    scene = scene_of(view_modes(model, np.ones(6)))
    assert len(vectors(scene["rest"])) == 4
    assert area(scene) == pytest.approx(1.5 + np.sqrt(3) / 2, rel=1e-4)


def test_a_member_bends_between_its_nodes_as_a_cantilever_under_a_tip_load():
    load = sd.fem.point_load(BEAM, 2, "uy")
    scene = scene_of(view_modes(BEAM, np.linalg.solve(BEAM.K.toarray(), load)))
    on_members = points_of(scene, "lines")
    x = vectors(scene["rest"])[on_members, 0] + 0.5
    assert len(set(x)) > 10
    deflection = vectors(scene["moves"][0])[on_members, 1]
    assert deflection == pytest.approx(x**2 * (3 - x) / 2, abs=1e-4)


def test_the_list_names_each_mode_and_the_still_picture_says_what_it_shows():
    found = BEAM.modes(4)
    viewer = view_modes(BEAM, found, title="A beam")
    names = [f"Mode {k + 1}: {hertz:.4g} Hz" for k, hertz in enumerate(found.hertz)]
    assert scene_of(viewer)["labels"] == names
    png, details = viewer._repr_png_()
    assert png == b64decode(re.search('base64,(.*?)"', viewer.html)[1])
    assert details["alt"].startswith("A beam. ")
    assert [name in details["alt"] for name in names] == [True, True, True, False]
    assert view_modes(BEAM, BEAM.modes(4), title="A beam").html == viewer._repr_html_()


def test_pure_twist_is_named_since_no_line_moves():
    frame = sd.structures.table_frame(2)
    twist = np.array([dof == (1, "rz") for dof in frame.dofs], float)
    assert scene_of(view_modes(frame, twist))["labels"] == ["Shape 1 (twist)"]


@pytest.mark.parametrize(
    ("shapes", "options", "message"),
    [
        (np.ones(3), {}, "free DOFs"),
        (np.ones((len(BEAM.dofs), 0)), {}, "nothing to show|empty"),
        (np.full(len(BEAM.dofs), np.nan), {}, "shapes"),
        (BEAM.modes(2), {"labels": ["one"]}, "each of 2 shapes"),
        (BEAM.modes(2), {"labels": "ab"}, "each of 2 shapes"),
        (BEAM.modes(2), {"labels": 2}, "each of 2 shapes"),
        (BEAM.modes(2), {"title": None}, "title must be text"),
    ],
)
def test_bad_input_is_refused_with_its_cause(shapes, options, message):
    with pytest.raises(sd.InputError, match=message):
        view_modes(BEAM, shapes, **options)


def test_saving_overwrites_nothing(saved):
    viewer, mine = view_modes(BEAM, BEAM.modes(1)), saved("mine", "modes.html")
    with pytest.raises(sd.InputError, match="exists already"):
        viewer.save(mine)
    with pytest.raises(sd.InputError, match=r"name it \.html"):
        viewer.save(mine.with_suffix(".png"))
    assert [file.read_text() for file in mine.parent.iterdir()] == ["mine"]
