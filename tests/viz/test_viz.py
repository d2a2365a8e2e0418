"""Pictures: that they show the right geometry, and that redrawing in place leaves no trace."""

from io import BytesIO

import numpy as np
import pytest
from numpy.testing import assert_allclose
from PIL import Image

import sdlib as sd
from sdlib.viz import Panel, Slider, animate, draw, draw_modes, figure
from sdlib.viz._canvas import Canvas
from sdlib.viz._png import quick_png


def cantilever(end=(2, 0)):
    bar = sd.fem.PlaneFrame([(0, 1)], E=1.0, density=1.0, area=1.0, inertia=1.0)
    return sd.fem.Model([(0, 0), end], bar).with_support(0)


def thickest_line(panel):
    points = max(figure(panel).axes[0].lines, key=lambda line: line.get_linewidth()).get_xydata()
    return points[~np.isnan(points[:, 0])]


@pytest.mark.parametrize("angle", [0, 0.7, np.pi / 2, 4])
def test_a_member_is_drawn_as_its_exact_deflection_curve(angle):
    along, across = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    model = cantilever(2 * along)
    shape = np.linalg.solve(model.K.toarray(), [*across, 0])
    points = thickest_line(draw(model, shape=shape, scale=0.1))
    x = points @ along
    assert len(x) > 5
    assert_allclose(points @ across, 0.1 * x**2 * (6 - x) / 6, atol=1e-12)


def test_a_picture_does_not_depend_on_the_size_of_the_shape():
    small, large = (thickest_line(draw(cantilever(), shape=[0, s, s])) for s in (1e-20, 1e20))
    assert_allclose(small, large)
    assert abs(small[:, 1]).max() > 0.1


def test_a_trace_of_bending_in_a_twist_is_not_blown_up():
    bar = sd.fem.SpaceFrame([(0, 1)], E=1, poisson=0.3, density=1, width=0.1, depth=0.1)
    model = sd.fem.Model([(0, 0, 0), (2, 0, 0)], bar).with_support(0)
    twisted = draw(model, shape=[0, 0, 1e-4, 1, 0, 0])
    assert "twist" in repr(twisted)
    assert_allclose(
        thickest_line(twisted), thickest_line(draw(model, shape=np.zeros(6))), atol=1e-3
    )


def test_each_element_gets_the_colour_of_its_own_value():
    plate = sd.structures.cantilever_plate(cells=(4, 2))
    x = plate.nodes[plate.groups[0].connectivity, 0].mean(axis=1)
    faces = figure(draw(plate, values=x - 3)).axes[0].collections[0]
    for path, (red, _, blue, _) in zip(faces.get_paths(), faces.get_facecolor(), strict=True):
        assert (red > blue) == (path.vertices[:3, 0].mean() > 3)


def test_a_solid_shows_its_skin_in_the_colours_of_the_elements_behind_it():
    shaft = sd.structures.shaft(steps=[(4, 1)])
    x = shaft.nodes[shaft.groups[0].connectivity, 0].mean(axis=1)
    skin = figure(draw(shaft, values=np.sign(x - 0.02))).axes[0].collections[0]
    assert len(skin.get_paths()) == 2 * 6 + 4 * 6 * 2
    red = skin.get_facecolor()[:, 0] > skin.get_facecolor()[:, 2]
    right = np.array([path.vertices[:3, 0].mean() for path in skin.get_paths()])
    assert red.sum() == 30
    assert right[red].mean() > right[~red].mean()
    assert animate(shaft, sd.modes(shaft.K, shaft.M, 1)).png


def test_marked_dofs_are_hollow_behind_a_shell_and_rotations_have_their_own_colour():
    cone = sd.structures.cone()
    front, back = 3 * 19 + 16, 3 * 19 + 6
    dofs = [cone.dof(front, "ux"), cone.dof(back, "ux"), cone.dof(front + 1, "rz")]
    lines = figure(draw(cone, dofs=dofs)).axes[0].lines
    dots = [line for line in lines if line.get_marker() == "o" and len(line.get_xdata())]
    assert [dot.get_mfc() == "none" for dot in dots] == [True, False, True]
    assert dots[0].get_ydata() > dots[1].get_ydata()
    assert dots[1].get_color() != dots[2].get_color()
    with pytest.raises(sd.InputError, match="run from 0"):
        draw(cone, dofs=[1824])


def test_redrawing_in_place_equals_drawing_afresh():
    def panels(height, ylim):
        return [
            Panel("x", "y", title=f"{height}", ylim=ylim).line([0, 1], [0, height], "a").rule(0.5)
        ]

    for ylim in (0, 9), None:
        used = Canvas((4, 3))
        first = used.render(panels(1, ylim))
        second = used.render(panels(7, ylim))
        assert second.tobytes() == Canvas((4, 3)).render(panels(7, ylim)).tobytes()
        assert second.tobytes() != first.tobytes()
        assert not used.figure.axes[0].lines


def pixels(png):
    return np.asarray(Image.open(BytesIO(png)).convert("RGB"), int)


def test_nothing_that_was_kept_goes_stale():
    """Change one thing at a time, each after it has stood still and so has been kept."""
    cone = sd.structures.cone()

    def panels(y=1, color=0, dashed=False, rule=0.5, top=2, dots=1, title="a", dofs=(0,), swell=0):
        panel = Panel(title=title, xlim=(0, 1), ylim=(0, 3)).rule(rule)
        panel.band([0, 1], [0, 0], [1, top], color=2).line(
            [0, 1], [0, y], color=color, dashed=dashed
        )
        for k in range(dots):
            panel.points(0.2 * k + 0.1, 2, color=1)
        values = np.arange(len(cone.groups[0])) * swell
        return [panel, draw(cone, dofs=list(dofs), values=values, limits=(0, 600))]

    changes = {"dots": 3, "dofs": (1800, 1801), "title": "e", "y": 2, "color": 3, "dashed": True}
    changes |= {"top": 1, "rule": 0.7, "swell": 1}
    used, now = Canvas((5, 2.5)), {}
    last = used.render(panels())
    for name, value in [*changes.items(), ("dots", 0), ("title", "$a$"), ("title", "c")]:
        now[name] = value
        picture = used.render(panels(**now))
        assert picture.tobytes() == Canvas((5, 2.5)).render(panels(**now)).tobytes(), name
        assert picture.tobytes() != last.tobytes(), name
        last = picture


def test_a_canvas_recovers_from_a_mark_that_cannot_be_drawn():
    def panels(color):
        return [Panel(xlim=(0, 1), ylim=(0, 1)).line([0, 1], [0, 1]).points(0.5, 0.2, color=color)]

    used = Canvas((3, 2))
    first = used.render(panels("k"))
    with pytest.raises(ValueError, match="no colour"):
        used.render(panels("no colour"))
    assert used.render(panels("k")).tobytes() == first.tobytes()


@pytest.mark.parametrize("title", ["", "$x^2$", "two\nlines"])
def test_a_canvas_draws_what_matplotlib_does(title):
    curves = Panel(title=title, ylim=(0.1, 10), log="y").line([0, 1, 2], [1, 1e3, 0]).rule(1.3)
    curves.band([0, 1], [0.01, 0.2], [1, 2]).points(2, 10, "on the edge")
    panels = [curves, draw(sd.structures.storey_frame(2), values=np.arange(18), numbers=True)]
    ours = np.asarray(Canvas((6, 3)).render(panels))
    gap = abs(ours - pixels(figure(panels, size=(6, 3))._repr_png_()[0]))
    # The canvas paints marks over the grid and the spines, so it may cover one row of a spine.
    assert np.sort(gap.sum(axis=(1, 2)))[:-1].sum() / gap.size < 0.02


def test_a_plain_title_stands_where_matplotlib_puts_it():
    def ink(render):
        titled, blank = (render([Panel(title=text)]) for text in ("∂λ/∂tₑ is 2.5 %", "|"))
        rows, columns = np.nonzero((abs(titled - blank)[:64] > 100).any(axis=2))
        return rows.min(), rows.max(), columns.min(), columns.max()

    ours = ink(lambda panels: np.asarray(Canvas((4, 3)).render(panels), int))
    theirs = ink(lambda panels: pixels(figure(panels, size=(4, 3))._repr_png_()[0]))
    assert_allclose(ours, theirs, atol=6)


def test_the_quick_png_loses_nothing():
    noise = np.random.default_rng(0).integers(0, 256, (7, 5, 3), np.uint8)
    png = quick_png(Image.fromarray(noise))
    Image.open(BytesIO(png)).verify()
    assert (pixels(png) == noise).all()


def test_limits_hold_the_data_on_linear_and_log_axes():
    ax = figure(Panel(log="y").line([1, 2, 3, 4], [1e-3, np.nan, 0, 10])).axes[0]
    assert ax.get_xlim()[0] < 1 < 4 < ax.get_xlim()[1]
    assert 1e-4 < ax.get_ylim()[0] < 1e-3 < 10 < ax.get_ylim()[1]


def test_a_band_shades_between_its_curves_and_behind_a_line():
    panel = (
        Panel(xlim=(0, 1)).line([0, 1], [2, 2], color="k").band([0, 1], [1, 1], [3, 5], color="b")
    )
    picture = figure(panel)
    pixels, ax = np.asarray(Image.open(BytesIO(picture._repr_png_()[0])))[::-1], picture.axes[0]
    places = ax.transData.transform([(0.1, y) for y in (1.7, 2, 4.3)]).astype(int)
    inside, line, outside = (pixels[y, x, :3].tolist() for x, y in places)
    assert inside == pytest.approx([178, 178, 255], abs=1)
    assert (line, outside) == ([0, 0, 0], [255, 255, 255])


def test_rigid_body_modes_are_titled_zero():
    nodes, members = sd.fem.line_mesh((0, 0), (1, 0), 3)
    free = sd.fem.Model(nodes, sd.fem.PlaneFrame(members, E=1, density=1, area=1, inertia=1e-3))
    titles = [ax.get_title() for ax in draw_modes(free, sd.modes(free.K, free.M, 4)).axes]
    assert [title.endswith(": 0 Hz") for title in titles] == [True, True, True, False]


def test_an_animation_moves_loops_and_overwrites_nothing(tmp_path):
    animation = animate(cantilever(), [0, 1, 0])
    picture, frames = Image.open(BytesIO(animation.png)), []
    for k in range(picture.n_frames):
        picture.seek(k)
        frames.append(picture.convert("RGB").tobytes())
    assert picture.info["loop"] == 0
    assert len(set(frames)) > 5
    assert frames[1] == frames[-1]

    file = tmp_path / "mode.png"
    animation.save(file)
    with pytest.raises(sd.InputError, match="exists"):
        animate(cantilever(), [1, 0, 0]).save(file)
    assert file.read_bytes() == animation.png


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: draw(cantilever().K), "Model"),
        (lambda: draw(cantilever(), shape=np.eye(3)), "one column"),
        (lambda: draw(cantilever(), values=[1, 2]), "each of 1 elements"),
        (lambda: draw(cantilever(), overlay=[0, 1, 0]), "shape too"),
        (lambda: Panel().line([1, 2], [1, 2, 3]), "row for each x"),
        (lambda: Panel().line([1, 2], [1j, 2]), "real values"),
        (lambda: Panel(xlim=(1, 1)), "two different"),
        (lambda: Panel().line([1], [[1, 2]], ["a", "b"]), "one string"),
        (lambda: Slider("a", (0, 10, 2)), "range or its values"),
        (lambda: draw_modes(cantilever(), sd.modes(np.eye(3), np.eye(3), 1)), "this K and M"),
        (lambda: draw(cantilever(), shape=sd.modes(np.eye(3), np.eye(3), 1)), r"its \.shapes"),
        (lambda: figure([]), "Panel"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(sd.InputError, match=cause):
        call()
