"""Sliders that drive one picture."""

import warnings
from collections.abc import Callable, Mapping
from html import escape
from itertools import product
from typing import Any

import ipywidgets as widgets
import numpy as np
from matplotlib import font_manager
from PIL import ImageDraw, ImageFont, ImageOps

from .._core.errors import InputError
from .._core.validation import Array, one_of
from ._canvas import DPI, SCREEN_DPI, Canvas, Panels, Size, default_size, encoded, listed
from ._png import quick_png
from ._slider import Slider

Data = dict[str, Any]


class Explorer:
    """Sliders above one picture, which is updated in place.

    `compute(**settings)` returns a dict of results. `draw(data)` gets the settings and those
    results in one dict, and returns a `Panel` or a list of them. Give the panels fixed limits
    and only the curves are redrawn, which is several times faster.

    An error shows under the sliders and is raised too. Where no kernel runs, the notebook shows
    a still picture.

    >>> from sdlib.viz import Panel
    >>> oscillator = Explorer(
    ...     lambda k: {"omega": (k / 4) ** 0.5},
    ...     lambda data: Panel("k (N/m)", "ω (rad/s)").points(data["k"], data["omega"]),
    ...     {"k": Slider("k (N/m)", [4, 16, 36])},
    ... )
    >>> oscillator.set(k=16)
    >>> oscillator.data
    {'k': 16, 'omega': 2.0}
    >>> oscillator.sweep("k")["omega"]
    array([1., 2., 3.])
    """

    def __init__(
        self,
        compute: Callable[..., Mapping[str, Any]],
        draw: Callable[[Data], Panels],
        sliders: Mapping[str, Slider],
        *,
        columns: int | None = None,
        size: Size | None = None,
    ) -> None:
        named = sliders if isinstance(sliders, Mapping) else {}
        if not named or not all(isinstance(slider, Slider) for slider in named.values()):
            raise InputError("sliders must be a dict from each argument of compute to a Slider.")
        self._compute, self._draw, self._sliders = compute, draw, dict(sliders)
        self._controls = {name: _control(slider) for name, slider in sliders.items()}
        self._data = self._evaluate(self.settings)
        panels = listed(draw(self._data))
        self._canvas = Canvas(size or default_size(panels, columns), columns)
        self._picture = self._canvas.render(panels)
        self._width = round(self._picture.width * SCREEN_DPI / DPI)
        self._image = widgets.Image(
            value=quick_png(self._picture),
            layout={"width": f"{self._width}px", "max_width": "100%"},
        )
        self._message, self._paused = widgets.HTML(), False
        self._widget = widgets.VBox([*self._controls.values(), self._message, self._image])
        for control in self._controls.values():
            control.observe(self._update, "index")

    @property
    def settings(self) -> Data:
        """Where each slider stands."""
        return {name: self._sliders[name].values[c.index] for name, c in self._controls.items()}

    @property
    def data(self) -> Data:
        """The settings and results behind the picture; empty after an error."""
        return dict(self._data)

    @property
    def widget(self) -> Any:
        """The ipywidgets box, to place in a layout of your own."""
        return self._widget

    def set(self, **settings: Any) -> None:
        """Move sliders from code, and draw once."""
        places = {name: self._slider(name)._index(value) for name, value in settings.items()}
        self._paused = True
        try:
            for name, place in places.items():
                self._controls[name].index = place
        finally:
            self._paused = False
        self._update()

    def sweep(self, name: str) -> dict[str, Array]:
        """Return the data along one slider, a row for each value. The others stay as they are."""
        rows = [self._evaluate(self.settings | {name: v}) for v in self._slider(name).values]
        return {key: _stacked([row.get(key) for row in rows]) for row in rows[:1] for key in row}

    def check(self) -> None:
        """Compute and draw at every combination of the sliders' ends; raise the first error."""
        before = self.settings
        ends = [(slider.values[0], slider.values[-1]) for slider in self._sliders.values()]
        for corner in product(*ends):
            self.set(**dict(zip(self._sliders, corner, strict=True)))
        self.set(**before)

    def __repr__(self) -> str:
        pairs = (f"{self._sliders[name].label} = {c.label}" for name, c in self._controls.items())
        return f"Explorer at {', '.join(pairs)}"

    def _repr_mimebundle_(self, **_: Any) -> tuple[Data, Data]:
        if not self._data:  # after an error, the picture is that of other settings
            return self._widget._repr_mimebundle_() | {"text/plain": repr(self)}, {}
        still = ImageOps.expand(self._picture, (0, 0, 0, 26), "white")
        font = ImageFont.truetype(font_manager.findfont("DejaVu Sans"), 13)
        caption = f"{self!r}. Run the notebook for the sliders."
        ImageDraw.Draw(still).text((8, self._picture.height + 5), caption, "#555555", font)
        bundle = {"text/plain": repr(self), "image/png": encoded(still)}
        return self._widget._repr_mimebundle_() | bundle, {"image/png": {"width": self._width}}

    def _slider(self, name: str) -> Slider:
        one_of("A slider's name", name, self._sliders)
        return self._sliders[name]

    def _evaluate(self, settings: Data) -> Data:
        results = self._compute(**settings)
        if not isinstance(results, Mapping):
            raise InputError(
                f"compute must return a dict of results, not {type(results).__name__}."
            )
        if clash := settings.keys() & results.keys():
            raise InputError(f"compute returns {clash.pop()!r}, which names a slider. Rename it.")
        return {**settings, **results}

    def _update(self, _change: Any = None) -> None:
        if self._paused:
            return
        # A browser sends a callback's errors and warnings to a log that nobody has open.
        try:
            with warnings.catch_warnings(record=True) as caught:
                self._data = self._evaluate(self.settings)
                self._picture = self._canvas.render(listed(self._draw(self.data)))
        except BaseException as error:  # an interrupt too leaves the picture behind the sliders
            self._data = {}
            self._show([f"{type(error).__name__}: {error}"], stale=True)
            raise
        self._image.value = quick_png(self._picture)
        self._show([f"{w.category.__name__}: {w.message}" for w in caught], stale=False)
        for w in caught:
            warnings.warn_explicit(w.message, w.category, w.filename, w.lineno)

    def _show(self, messages: list[str], stale: bool) -> None:
        self._image.layout.visibility = "hidden" if stale else "visible"
        style = "white-space: pre-wrap; line-height: 1.3; color: #D55E00"
        lines = (f'<div role="alert" style="{style}">{escape(text)}</div>' for text in messages)
        self._message.value = "".join(lines)


def _control(slider: Slider) -> Any:
    return widgets.SelectionSlider(
        options=[(text, k) for k, text in enumerate(slider._texts())],
        index=slider._index(slider.start),
        description=slider.label,
        style={"description_width": "14em"},
        layout={"width": "44em", "max_width": "95%"},
    )


def _stacked(values: list[Any]) -> Array:
    try:
        return np.array(values)
    except ValueError:  # results whose length changes along the slider
        return np.fromiter(values, object)
