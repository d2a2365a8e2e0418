"""Plots, animations and slider explorers. Each shows itself as the last line of a notebook cell.

``_panel`` describes one plot, and ``_figure`` sets several side by side. ``_structure`` draws a
model on a panel, with the help of ``_geometry``, ``_surfaces`` and ``_markers``. ``_animation`` and
``_explorer`` turn panels into pixels through ``_canvas``, which redraws only what has moved.
``_viewer`` hands a model to the browser instead: ``_scene`` lists its points, lines and triangles,
and the script ``_viewer.js`` draws them in the page ``_viewer.html``.
"""

from ._animation import Animation, animate
from ._explorer import Explorer
from ._figure import figure
from ._panel import Panel
from ._slider import Slider
from ._structure import draw, draw_modes
from ._viewer import ModeViewer, view_modes

__all__ = [
    "Animation",
    "Explorer",
    "ModeViewer",
    "Panel",
    "Slider",
    "animate",
    "draw",
    "draw_modes",
    "figure",
    "view_modes",
]
