"""From panels to pixels. Nothing here touches pyplot, so no figure piles up or shows twice."""

import pickle
from collections.abc import Sequence
from io import BytesIO
from itertools import takewhile
from typing import Any, Self

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from PIL import Image

from .._core.errors import InputError
from .._core.validation import whole_number
from ._panel import Mark, Panel, placed
from ._titles import is_plain, write

Panels = Panel | Sequence[Panel]
Size = tuple[float, float]

DPI = 120
SCREEN_DPI = 96  # pictures are shown smaller than they are drawn, which keeps them sharp


class NotebookFigure(Figure):
    """A matplotlib figure that a notebook can show without pyplot."""

    @classmethod
    def _of_size(cls, size: Size) -> Self:
        return cls(size, DPI, layout=ConstrainedLayoutEngine(h_pad=0.08, w_pad=0.08))

    def __repr__(self) -> str:
        return "Figure"

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        file = BytesIO()
        self.savefig(file, format="png", dpi=DPI, metadata={"Software": None})
        return file.getvalue(), {"width": round(self.get_figwidth() * SCREEN_DPI)}


def figure(
    panels: Panels, *, columns: int | None = None, size: Size | None = None
) -> NotebookFigure:
    """Return a matplotlib figure of `panels`, up to three in a row. `size` is in inches.

    >>> len(figure([Panel("x (m)", "u (m)").line([0, 1], [0, k]) for k in (1, 2)]).axes)
    2
    """
    panels = listed(panels)
    result = NotebookFigure._of_size(size or default_size(panels, columns))
    for k, panel in enumerate(panels):
        panel.plot(result.add_subplot(*_grid(panels, columns), k + 1))
    return result


class Canvas:
    """One figure of fixed size, which redraws only what moves.

    It keeps two pictures: the backdrop of bare axes, and that with each panel's lowest marks, as
    far up as none of them has changed.
    """

    def __init__(self, size: Size, columns: int | None = None) -> None:
        self.figure, self._columns = NotebookFigure._of_size(size), columns
        self._agg = FigureCanvasAgg(self.figure)
        self._frames: list[Any] = []
        self._steady: list[list[bytes]] = []

    def render(self, panels: Sequence[Panel]) -> Image.Image:
        frames = [panel._frame() for panel in panels]
        stacks = [panel._stack() for panel in panels]
        contents = [list(map(pickle.dumps, stack)) for stack in stacks]  # only to compare them
        before, self._frames = self._frames, []  # should drawing fail, the next call starts afresh
        if frames != before:
            self._draw_backdrop(panels)
            steady = contents
        else:
            steady = list(map(_common_start, self._steady, contents))
        if frames != before or steady != self._steady:
            self._paint(self._backdrop, [s[: len(k)] for s, k in zip(stacks, steady, strict=True)])
            self._steady, self._underlay = steady, self._agg.copy_from_bbox(self.figure.bbox)
        self._paint(self._underlay, [s[len(k) :] for s, k in zip(stacks, steady, strict=True)])
        self._frames = frames
        return self._titled(panels)

    def _paint(self, ground: Any, stacks: list[list[Mark]]) -> None:
        self._agg.restore_region(ground)
        renderer = self._agg.get_renderer()
        for ax, marks in zip(self._axes, stacks, strict=True):
            for mark in marks:
                placed(mark, ax).draw(renderer)

    def _titled(self, panels: Sequence[Panel]) -> Image.Image:
        plain = []
        for ax, panel in zip(self._axes, panels, strict=True):
            ax.title.set_text(panel._title)
            if is_plain(ax.title):
                plain.append(ax.title)
            else:
                ax.draw_artist(ax.title)
        picture = Image.fromarray(np.asarray(self._agg.buffer_rgba())).convert("RGB")
        for title in plain:
            write(title, picture, DPI)
        return picture

    def _draw_backdrop(self, panels: Sequence[Panel]) -> None:
        self.figure.clear()
        grid = _grid(panels, self._columns)
        self._axes = [self.figure.add_subplot(*grid, k + 1) for k in range(len(panels))]
        for ax, panel in zip(self._axes, panels, strict=True):
            panel._draw_frame(ax)
            ax.title.set_animated(True)  # takes its room in the layout, but is not drawn
        self._agg.draw()
        self._backdrop = self._agg.copy_from_bbox(self.figure.bbox)


def listed(panels: Panels) -> list[Panel]:
    """Return one panel, or several, as a list."""
    found = list(panels) if isinstance(panels, list | tuple) else [panels]
    if not found or not all(isinstance(panel, Panel) for panel in found):
        raise InputError(f"Expected a Panel or a list of them, not {panels!r}.")
    return found  # type: ignore[return-value]


def default_size(panels: Sequence[Panel], columns: int | None) -> Size:
    """Return a size in inches that fits a notebook's width and leaves little blank."""
    rows, columns = _grid(panels, columns)
    width = 6.0 if columns == 1 else 9.0

    def height(panel: Panel) -> float:
        if not panel._to_scale:
            return 3.3 + 0.25 * np.ceil(len(panel._legend) / 2)
        (left, right), (bottom, top) = panel._range(0), panel._range(1)
        text = 0.5 if panel._bare else 0.8
        return min((width / columns - text) * (top - bottom) / (right - left), 3.0) + text

    return width, rows * max(map(height, panels))


def encoded(picture: Image.Image, **options: Any) -> bytes:
    """Return the picture as PNG."""
    file = BytesIO()
    picture.save(file, "png", **options)
    return file.getvalue()


def _grid(panels: Sequence[Panel], columns: int | None) -> tuple[int, int]:
    if columns is None:
        columns = 2 if len(panels) == 4 else min(len(panels), 3)
    return -(-len(panels) // whole_number("columns", columns)), columns


def _common_start(old: list[bytes], new: list[bytes]) -> list[bytes]:
    return [a for a, _ in takewhile(lambda pair: pair[0] == pair[1], zip(old, new, strict=False))]
