"""Results away from the usual screen: dark styles, screen readers, cp1252 and ipywidgets 7."""

import os
import subprocess
import sys
from io import BytesIO, TextIOWrapper

import numpy as np
import pytest
from conftest import ROOT
from matplotlib import style
from PIL import Image

import sdlib as sd
from sdlib.course import Table, agree, sketch
from sdlib.viz import Explorer, Panel, Slider, animate, figure


def test_every_picture_has_two_pixels_for_each_one_of_the_page_and_a_description():
    panel = Panel("t (s)", "u (m)", title="Decay").line([0, 1], [1, 0], "exact")
    beam = sd.structures.square_beam(elements=2)
    shown = [each._repr_png_() for each in (panel, figure(panel), animate(beam, beam.modes(1)))]
    for png, details in shown:
        assert Image.open(BytesIO(png)).width == 2 * details["width"]
    texts = [details["alt"] for _, details in shown]
    assert texts[:2] == ["Decay. A plot of u (m) against t (s). It shows exact."] * 2
    assert "Hz. A structure of 3 nodes, in a deformed shape." in texts[2]


def test_an_explorers_description_follows_its_sliders_and_stays_text():
    sliders = {"k": Slider("k", ["a", '"><b>'])}
    explorer = Explorer(lambda k: {}, lambda data: Panel(title=data["k"]), sliders, size=(2, 2))
    explorer.set(k='"><b>')
    assert 'aria-label="&quot;&gt;&lt;b&gt;. A plot' in explorer._alternative_text.value


@pytest.mark.parametrize("name", ["default", "dark_background", {"figure.facecolor": "none"}])
def test_a_black_line_stands_out_from_a_band_and_the_background_in_any_style(name):
    panel = Panel(xlim=(0, 1), ylim=(0, 1)).band([0, 1], [0.3, 0.3], [0.7, 0.7])
    with style.context(name):
        picture = figure(panel.line([0, 1], [0.5, 0.5], color="k"))
        image = Image.open(BytesIO(picture._repr_png_()[0]))
    assert image.convert("RGBA").getextrema()[3] == (255, 255)
    grey = np.asarray(image.convert("L"), int)[::-1]
    places = picture.axes[0].transData.transform([(0.3, y) for y in (0.5, 0.35, 0.1)])
    line, band, background = (grey[y, x] for x, y in places.astype(int))
    assert abs(line - background) == 255
    assert 20 < abs(band - background) < 100


def test_results_print_where_the_output_is_cp1252(monkeypatch):
    output = TextIOWrapper(BytesIO(), "cp1252", newline="\n", write_through=True)
    monkeypatch.setattr(sys, "stdout", output)
    print(Table("Δλ ≤ 10⁻⁸", {"ω₁ (m²)": [1.5], "橋": [2]}))
    assert output.buffer.getvalue().decode("cp1252").splitlines() == [
        "Deltalambda <= 10^-8",
        "omega_1 (m²)  \\u6a4b",
        "         1.5       2",
    ]
    beam = sd.structures.square_beam(elements=2)
    print([beam.modes(2), sd.check_model(beam.K, beam.M), Panel("ω"), Slider("ζ", [1, 2])])
    print(sketch("two_masses"))
    agree("λ", [1.0], [1.0], tolerance=1e-9)
    assert b"Slider(zeta: 2 values" in output.buffer.getvalue()


@pytest.mark.extended
def test_explorers_and_uploads_work_with_the_ipywidgets_of_colab(tmp_path):
    packages = "ipywidgets==7.7.1", "ipython_genutils"
    pip = sys.executable, "-m", "pip", "install", "--quiet", "--no-deps"
    subprocess.run([*pip, "--target", tmp_path, *packages], check=True)
    tests = ["tests/viz/test_explorer.py", "tests/course/test_own_files.py", "-k"]
    tests.append("test_explorer or upload")
    code = "import ipywidgets, pytest; assert ipywidgets.__version__ == '7.7.1'; "
    code += f"raise SystemExit(pytest.main({tests}))"
    variables = os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path), str(ROOT)])}
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, env=variables, check=True)
