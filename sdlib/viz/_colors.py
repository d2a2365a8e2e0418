"""Colours that can be seen on the background of any matplotlib style, light or dark."""

from typing import Any, NamedTuple

from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb, to_rgba
from matplotlib.typing import ColorType


class Tint(NamedTuple):
    """A colour that fades into the background, for an area that lies behind lines."""

    color: ColorType


def background() -> ColorType:
    """Return the style's background, but never a clear one, since the page may have any colour."""
    color = to_rgba(rcParams["figure.facecolor"])
    return color if color[3] == 1 else "white" if _is_dark(rcParams["text.color"]) else "black"


def has_dark_background(ax: Axes) -> bool:
    """Say whether what is drawn in the axes lies on a dark colour."""
    layers = [ax.get_facecolor()] * ax.axison + [ax.figure.get_facecolor(), background()]
    return _is_dark(next(color for color in layers if to_rgba(color)[3] > 0))


def legible(style: dict[str, Any], dark: bool) -> dict[str, Any]:
    """Return a mark's style for its background. On a dark one, black and dark greys turn light."""
    color = style.get("color")
    if isinstance(color, Tint):
        parts = to_rgb(color.color)
        color = tuple(0.4 * part + 0.1 if dark else 0.3 * part + 0.7 for part in parts)
    elif dark and color is not None:
        red, green, blue, opacity = to_rgba(color)
        if red == green == blue < 0.5:
            color = 1 - red, 1 - green, 1 - blue, opacity
    return style if color is None else style | {"color": color}


def _is_dark(color: ColorType) -> bool:
    return sum(to_rgb(color)) < 1.5
