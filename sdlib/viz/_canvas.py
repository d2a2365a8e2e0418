"""From panels to pixels, quickly enough for a slider: only what has moved is drawn again."""

import pickle
from collections.abc import Sequence
from itertools import takewhile
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from ._colors import background
from ._figure import grid_shape
from ._notebook_figure import DPI, NotebookFigure, Size
from ._panel import Mark, Panel, placed
from ._titles import is_plain, write


class Canvas:
    """One figure of fixed size, which redraws only what moves.

    It keeps two pictures. The backdrop holds the bare axes. The underlay adds each panel's marks
    from the bottom up, as far as the first one that has changed.
    """

    def __init__(self, size: Size, columns: int | None = None) -> None:
        self.figure, self._columns = NotebookFigure._of_size(size), columns
        self._agg = FigureCanvasAgg(self.figure)
        self._frames: list[Any] = []
        self._steady: list[list[bytes]] = []

    def render(self, panels: Sequence[Panel]) -> Image.Image:
        frames = [background(), *(panel._frame() for panel in panels)]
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
        pixels = np.asarray(self._agg.buffer_rgba())
        picture = Image.frombytes("RGB", pixels.shape[1::-1], pixels.data, "raw", "RGBX")
        for title in plain:
            write(title, picture, DPI)
        return picture

    def _draw_backdrop(self, panels: Sequence[Panel]) -> None:
        self.figure.clear()
        self.figure.set_facecolor(background())  # the style may have changed
        grid = grid_shape(panels, self._columns)
        self._axes = [self.figure.add_subplot(*grid, k + 1) for k in range(len(panels))]
        for ax, panel in zip(self._axes, panels, strict=True):
            panel._draw_frame(ax)
            ax.title.set_animated(True)  # takes its room in the layout, but is not drawn
        self._agg.draw()
        self._backdrop = self._agg.copy_from_bbox(self.figure.bbox)


def _common_start(old: list[bytes], new: list[bytes]) -> list[bytes]:
    return [a for a, _ in takewhile(lambda pair: pair[0] == pair[1], zip(old, new, strict=False))]
