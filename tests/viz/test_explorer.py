"""The explorer, driven as a browser drives it: through its widgets."""

import warnings
from io import BytesIO

import numpy as np
import pytest
from PIL import Image

import sdlib as sd
from sdlib.viz import Explorer, Panel, Slider


def explorer_of(compute):
    def draw(data):
        return Panel("x", "y", xlim=(0, 1), ylim=(0, 9)).line([0, 1], [0, data["y"]])

    sliders = {"a": Slider("a", [1, 2, 3], start=2), "b": Slider("b", np.arange(0, 0.5, 0.1))}
    return Explorer(compute, draw, sliders, size=(3, 2))


def test_a_slider_updates_the_one_image_and_the_data():
    explorer = explorer_of(lambda a, b: {"y": a + b})
    a, _, _, image = children = explorer.widget.children
    before = bytes(image.value)
    a.index = 2
    assert explorer.widget.children == children
    assert bytes(image.value) != before
    assert Image.open(BytesIO(image.value)).size == Image.open(BytesIO(before)).size
    assert explorer.data == {"a": 3, "b": 0, "y": 3}


def test_set_computes_once_and_forgives_rounding():
    calls = []
    explorer = explorer_of(lambda a, b: calls.append((a, b)) or {"y": a})
    explorer.set(a=1, b=0.3)
    assert calls[1:] == [(1, 0.1 * 3)]
    for settings, cause in ({"b": 0.31}, "not a value"), ({"a": 3, "c": 1}, "'a', 'b'"):
        with pytest.raises(sd.InputError, match=cause):
            explorer.set(**settings)
    assert explorer.settings == {"a": 1, "b": 0.1 * 3}


def test_sweep_stacks_the_results_and_moves_nothing():
    explorer = explorer_of(lambda a, b: {"y": a, "pair": [a, -a], "ragged": np.arange(a)})
    swept = explorer.sweep("a")
    assert swept["pair"].tolist() == [[1, -1], [2, -2], [3, -3]]
    assert [len(row) for row in swept["ragged"]] == [1, 2, 3]
    assert explorer.data["a"] == 2


def test_an_error_is_raised_shown_as_text_and_cleared():
    def compute(a, b):
        if a == 3 and b > 0.35:
            raise ValueError("<b>too far</b>")
        return {"y": a}

    explorer = explorer_of(compute)
    a, _, message, image = explorer.widget.children
    with pytest.raises(ValueError, match="too far"):
        explorer.check()
    assert "ValueError: &lt;b&gt;too far" in message.value
    assert (explorer.data, image.layout.visibility) == ({}, "hidden")
    a.index = 0
    assert (message.value, image.layout.visibility, explorer.data["y"]) == ("", "visible", 1)
    with pytest.raises(ValueError, match="too far"):
        a.index = 2


def test_a_warning_is_shown_and_passed_on():
    def compute(a, b):
        if a == 3:
            warnings.warn("doubtful", sd.AccuracyWarning, stacklevel=1)
        return {"y": a}

    explorer = explorer_of(compute)
    with pytest.warns(sd.AccuracyWarning, match="doubtful"):
        explorer.set(a=3)
    assert "doubtful" in explorer.widget.children[-2].value


def test_the_display_is_both_a_widget_and_a_still():
    bundle, _ = explorer_of(lambda a, b: {"y": a})._repr_mimebundle_()
    assert "application/vnd.jupyter.widget-view+json" in bundle
    assert Image.open(BytesIO(bundle["image/png"])).width == 2 * 3 * 96
    assert bundle["text/plain"] == "Explorer at a = 2, b = 0"


@pytest.mark.parametrize(
    ("values", "texts"),
    [
        ([1.00001, 1.00002], ["1.00001", "1.00002"]),
        (np.arange(-0.3, 0.05, 0.1), ["-0.3", "-0.2", "-0.1", "0"]),
        ([0, 1e-12, 1], ["0", "1e-12", "1"]),
        (["lumped", "consistent"], ["lumped", "consistent"]),
    ],
)
def test_a_slider_reads_out_values_that_can_be_told_apart(values, texts):
    assert Slider("s", values)._texts() == texts


def test_an_interrupted_move_shows_no_picture_of_other_settings():
    def compute(a, b):
        if a == 3:
            raise KeyboardInterrupt
        return {"y": a}

    explorer = explorer_of(compute)
    with pytest.raises(KeyboardInterrupt):
        explorer.set(a=3)
    assert (explorer.data, explorer.widget.children[-1].layout.visibility) == ({}, "hidden")
    assert "image/png" not in explorer._repr_mimebundle_()[0]
