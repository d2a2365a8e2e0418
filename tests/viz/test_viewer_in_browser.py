"""`view_modes` in the system's Chromium, judged by the pixels on the screen."""

from io import BytesIO

import nbformat
import numpy as np
import pytest
from PIL import Image
from servers import serving, wait_for

import sdlib as sd
from sdlib.viz import view_modes

pytestmark = pytest.mark.browser
BEAM = sd.structures.square_beam(elements=4)
COUNT_FRAMES = """{
    const prototype = WebGL2RenderingContext.prototype, clear = prototype.clear;
    window.framesDrawn = 0;
    prototype.clear = function (mask) { framesDrawn++; clear.call(this, mask); };
}"""
LET_FRAMES_PASS = (
    "async () => { for (let k = 0; k < 5; k++) await new Promise(requestAnimationFrame) }"
)


def pushed(*directions):
    """Return a shape of the beam for each direction, in which every free node moves that way."""
    return np.array([[name == each for each in directions] for _, name in BEAM.dofs], float)


@pytest.fixture(scope="module")
def beam():
    return view_modes(BEAM, pushed("uz", "uy"))


@pytest.fixture
def show(page, tmp_path):
    """Open a saved viewer, standing still unless asked otherwise, and return its frame."""
    errors = []
    page.on("pageerror", lambda error: errors.append(error))
    page.add_init_script(COUNT_FRAMES)

    def open_viewer(viewer, motion="reduce"):
        page.emulate_media(reduced_motion=motion)
        viewer.save(tmp_path / "viewer.html")
        page.goto((tmp_path / "viewer.html").as_uri())
        return page.frames[1]

    yield open_viewer
    assert errors == []


def pixels(element):
    return np.asarray(Image.open(BytesIO(element.screenshot())).convert("RGB"), int)


def picture(frame):
    frame.wait_for_selector("main.drawn")
    frame.evaluate(LET_FRAMES_PASS)
    return pixels(frame.locator("canvas"))[4:-4, 90:-4]  # without the focus ring and the axes


def member(frame):
    """Return the places of the blue pixels, to the right and upward from the middle."""
    image = picture(frame)
    rows, columns = np.nonzero(image[..., 2] - image[..., 0] > 100)
    return columns - (image.shape[1] - 86) / 2, image.shape[0] / 2 - rows


def drag(page, frame, right, down):
    box = frame.locator("canvas").bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + right, y + down, steps=2)
    page.mouse.up()


def shows_the_still(page):
    """Say whether the screen looks the same with the frame as without it."""
    before = pixels(page.locator("img"))
    page.locator("iframe").evaluate("frame => frame.style.opacity = 0")
    after = pixels(page.locator("img"))
    page.locator("iframe").evaluate("frame => frame.style.opacity = 1")
    return np.ptp(after) > 100 and abs(before - after).max() < 8


@pytest.mark.parametrize("name", ["cantilever_plate", "cone", "shaft", "table_frame"])
def test_each_kind_of_structure_is_drawn_whole_and_in_colour(show, name):
    model = getattr(sd.structures, name)()
    image = picture(show(view_modes(model, model.modes(1))))
    assert (np.ptp(image, axis=2) > 60).sum() > 2000
    assert image[[0, -1]].min() == image[:, [0, -1]].min() == 255


def test_a_drag_and_the_keys_turn_it_and_the_list_changes_the_shape(page, show, beam):
    frame = show(beam)
    first = picture(frame)
    drag(page, frame, 60, -60)  # from the first view, this leads to the view along y
    wait_for(lambda: not np.array_equal(picture(frame), first), "the turn")
    right, up = member(frame)
    assert up[right > 0].mean() == pytest.approx(0.12 * np.ptp(right), abs=3)
    frame.select_option("select", index=1)  # which moves along the line of sight
    assert abs(member(frame)[1]).max() < 4

    frame.locator("#stage").focus()
    for _ in range(9):  # to the view from above, where y points up the screen
        page.keyboard.press("ArrowDown")
    page.keyboard.press("-")
    wait_for(lambda: abs(np.ptp(member(frame)[0]) / np.ptp(right)) < 0.85, "the keys")
    right, up = member(frame)
    assert up[right > 0].mean() == pytest.approx(0.12 * np.ptp(right), abs=3)

    frame.select_option("select", index=0)
    frame.click("text=Reset view")
    wait_for(lambda: (picture(frame) != first).mean() < 1e-4, "the first view")


def test_it_draws_only_while_it_plays_in_view(page, show, beam):
    def is_idle():
        before = frame.evaluate("framesDrawn")
        page.evaluate(LET_FRAMES_PASS)
        return frame.evaluate("framesDrawn") == before

    def plays():
        return frame.wait_for_function(
            "old => framesDrawn > old + 5", arg=frame.evaluate("framesDrawn")
        )

    frame = show(beam, motion="no-preference")
    first = picture(frame)
    wait_for(lambda: not np.array_equal(picture(frame), first), "the motion")
    page.evaluate("document.body.style.height = '9000px'; scrollTo(0, 5000)")
    wait_for(lambda: not frame.evaluate("inView") and is_idle(), "a rest out of view")
    page.evaluate("scrollTo(0, 0)")
    plays()
    page.emulate_media(reduced_motion="reduce")
    frame.wait_for_selector("button:text('Play')")
    assert np.array_equal(picture(frame), picture(frame))
    assert is_idle()
    frame.click("button:text('Play')")
    plays()


def test_the_still_shows_on_paper_and_until_a_lost_context_is_replaced(page, show, beam):
    frame = show(beam)
    first = picture(frame)
    assert not shows_the_still(page)
    page.emulate_media(media="print")
    wait_for(lambda: shows_the_still(page), "the still on paper")
    page.emulate_media(media="screen")
    frame.evaluate("gl.getExtension('WEBGL_lose_context').loseContext()")
    wait_for(lambda: shows_the_still(page), "the still without a context")
    page.evaluate("document.body.style.height = '9000px'; scrollTo(0, 5000)")
    wait_for(lambda: not frame.evaluate("inView"), "it to leave the screen")
    page.evaluate("scrollTo(0, 0)")
    wait_for(lambda: not shows_the_still(page), "the new context")
    assert np.array_equal(picture(frame), first)


def test_the_still_shows_without_webgl_even_on_a_dark_page(page, show, beam):
    page.add_init_script("HTMLCanvasElement.prototype.getContext = () => null")
    frame = show(beam)
    page.evaluate("document.documentElement.style.colorScheme = 'dark'")
    frame.wait_for_function("() => inView")
    assert shows_the_still(page)


def test_the_still_shows_without_scripts(page, beam):
    page.set_content(beam.html.replace('sandbox="allow-scripts"', 'sandbox=""'))
    assert shows_the_still(page)


def test_titles_and_labels_stay_text(page, show):
    title = "\"></iframe><b>Tom & Jerry's</b> $\\x$ {page} $script"
    labels = ["</script><b>1</b><!--<script>", "$5 or $\\6 &amp; ±λ"]
    frame = show(view_modes(BEAM, pushed("uz", "uy"), title=title, labels=labels))
    frame.wait_for_selector("main.drawn")
    assert frame.text_content("#title") == title
    assert frame.locator("option").all_text_contents() == labels
    assert all(text in page.get_attribute("img", "alt") for text in [title, *labels])
    assert page.locator("b").count() == frame.locator("b").count() == 0
    assert frame.evaluate("origin") == "null"  # so it cannot reach the notebook


def test_jupyterlab_shows_the_still_until_the_cell_has_run_and_then_needs_no_kernel(
    page, tmp_path, beam
):
    code = "import sdlib as sd\nbeam = sd.structures.square_beam()\n"
    cell = nbformat.v4.new_code_cell(code + "sd.viz.view_modes(beam, beam.modes(3))")
    cell.outputs = [nbformat.v4.new_output("display_data", {"text/html": beam.html})]
    notebook = nbformat.v4.new_notebook(cells=[cell])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    settings = tmp_path / "lab/user-settings/@jupyterlab/apputils-extension"
    settings.mkdir(parents=True)
    (settings / "notification.jupyterlab-settings").write_text('{"fetchNews": "false"}')
    extra = ["--expose-app-in-browser", "--LabApp.extension_manager=readonly"]
    session = "window.jupyterapp?.shell.currentWidget?.sessionContext"
    page.emulate_media(reduced_motion="reduce")
    with serving(tmp_path, "lab", "--no-browser", extra=extra) as address:
        nbformat.write(notebook, tmp_path / "sdlib-lessons" / "untrusted.ipynb")
        page.goto("http://{}:{}/lab/tree/untrusted.ipynb?token={}".format(*address))
        page.wait_for_function(f"{session}?.session?.kernel?.status === 'idle'")
        page.wait_for_selector("#jupyterlab-splash", state="detached")
        assert np.ptp(pixels(page.get_by_alt_text("The deformed structure"))) > 100
        assert page.locator(".jp-OutputArea iframe").count() == 0

        page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
        frame = page.wait_for_selector(".jp-OutputArea iframe").content_frame()
        first = picture(frame)
        page.evaluate(f"{session}.shutdown()")
        drag(page, frame, 80, 20)
        wait_for(lambda: not np.array_equal(picture(frame), first), "the turn")
        turned = picture(frame)
        frame.select_option("select", index=2)
        assert not np.array_equal(picture(frame), turned)
