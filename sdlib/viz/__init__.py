"""Plots, animations and slider explorers. Each shows itself as the last line of a cell."""

from ._animation import Animation, animate
from ._canvas import figure
from ._explorer import Explorer
from ._panel import Panel
from ._slider import Slider
from ._structure import draw, draw_modes

__all__ = ["Animation", "Explorer", "Panel", "Slider", "animate", "draw", "draw_modes", "figure"]
