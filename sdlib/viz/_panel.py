"""One plot, described before it is drawn, so that a canvas can redraw only what moved."""

from functools import partial
from typing import Any, Self

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import Collection
from matplotlib.colors import Normalize, to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.transforms import ScaledTranslation

from .._core.errors import InputError
from .._core.validation import Array, one_of, real_array

# Okabe and Ito's colours, which colour-blind readers can tell apart.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")

Limits = tuple[float | None, float | None]
Mark = partial[Any]  # an artist that is yet to be made


class _Rule(Line2D):
    """A line whose y runs from 0 at the foot of the axes to 1 at their top."""


class Panel:
    """Curves and points on one pair of axes. Limits that are left out follow the data.

    `log` is "x", "y" or "xy". `to_scale` gives both axes one scale.
    A `color` is a number into the palette, or any matplotlib colour.
    To save a panel, use `figure(panel).savefig(...)`.

    >>> Panel("t (s)", "u (m)").line([0, 1, 2], [0, 1, 4], "exact").points(1, 1, "measured")
    Panel(u (m) against t (s))
    """

    def __init__(
        self,
        xlabel: str = "",
        ylabel: str = "",
        *,
        title: str = "",
        xlim: Limits | None = None,
        ylim: Limits | None = None,
        log: str = "",
        to_scale: bool = False,
    ) -> None:
        one_of("log", log, ("", "x", "y", "xy"))
        self._labels, self._title, self._log = (xlabel, ylabel), title, log
        self._limits = checked_limits("xlim", xlim), checked_limits("ylim", ylim)
        self._marks: list[Mark] = []
        self._rules: list[Mark] = []
        self._points: list[Array] = []
        self._legend: dict[str, dict[str, Any]] = {}
        self._colorbar: tuple[tuple[float, float], str, Any] | None = None  # range, map, options
        self._to_scale, self._bare = to_scale, False

    def line(
        self, x: Any, y: Any, label: str = "", *, color: Any = None, dashed: bool = False
    ) -> Self:
        """Add a curve, or one for each column of `y`, all alike. NaN leaves a gap."""
        return self._curve(x, y, label, color, linestyle="--" if dashed else "-", linewidth=1.8)

    def points(self, x: Any, y: Any, label: str = "", *, color: Any = None) -> Self:
        """Add dots."""
        return self._curve(x, y, label, color, linestyle="", marker="o", markersize=6, zorder=3)

    def band(self, x: Any, low: Any, high: Any, label: str = "", *, color: Any = None) -> Self:
        """Shade the region between two curves, behind any lines."""
        ends = real_array("x, low and high", [x, low, high])
        if ends.ndim != 2:
            raise InputError("x, low and high must be lists of one length.")
        shade = tuple(0.3 * part + 0.7 for part in to_rgb(self._color(color)))
        if label:
            self._legend[label] = {"color": shade, "linewidth": 8}
        edge = np.vstack([ends[[0, 1]].T, ends[[0, 2]].T[::-1]])
        self._points.append(edge)
        self._marks.append(
            partial(Polygon, edge, color=shade, lw=0.8, joinstyle="round", zorder=1.6)
        )
        return self

    def rule(self, x: float) -> Self:
        """Add a vertical line, such as a slider's position."""
        place = [float(real_array("x", x))] * 2
        self._rules.append(partial(_Rule, place, [0, 1], color="0.5", lw=1, zorder=1))
        return self

    def plot(self, ax: Axes) -> None:
        """Draw on matplotlib axes of your own."""
        self._draw_frame(ax)
        for mark in self._stack():
            artist = placed(mark, ax)
            if isinstance(artist, Line2D):
                ax.add_line(artist)
            elif isinstance(artist, Collection):
                ax.add_collection(artist, autolim=False)
            else:
                ax.add_artist(artist)

    def __repr__(self) -> str:
        return f"Panel({self._title or ' against '.join(reversed(self._labels))})"

    def _repr_png_(self) -> Any:
        from ._canvas import figure  # that module is built on this one

        return figure(self)._repr_png_()

    def _curve(self, x: Any, y: Any, label: str, color: Any, **style: Any) -> Self:
        if not isinstance(label, str):
            raise InputError("label is one string. For several labels, add each curve by itself.")
        if np.iscomplexobj(x) or np.iscomplexobj(y):
            raise InputError("A plot needs real values. Pass abs(...) or the real part.")
        x, y = np.array(x, float, ndmin=1), np.array(y, float, ndmin=1)
        if x.ndim != 1 or y.ndim > 2 or len(x) not in (1, len(y)):
            raise InputError(f"y needs a row for each x; their shapes are {x.shape} and {y.shape}.")
        rows = np.stack(np.broadcast_arrays(x[None], np.atleast_2d(y.T)), axis=-1)
        style["color"] = self._color(color)
        if label:
            self._legend[label] = style
        self._add_line(joined(rows), **style)
        return self

    def _color(self, color: Any) -> Any:
        color = len(self._marks) if color is None else color
        return PALETTE[color % len(PALETTE)] if isinstance(color, int) else color

    def _add_line(self, points: Array, **style: Any) -> None:
        self._points.append(points)
        self._marks.append(partial(Line2D, points[:, 0], points[:, 1], **style))

    def _range(self, axis: int) -> tuple[float, float]:
        start, end = self._limits[axis]
        if start is not None and end is not None:
            return start, end
        log = "xy"[axis] in self._log
        values = np.concatenate([[np.nan], *(points[:, axis] for points in self._points)])
        values = values[np.isfinite(values)]
        values = np.log10(values[values > 0]) if log else values
        low, high = (values.min(), values.max()) if values.size else (0.0, 1.0)
        margin = 0.05 * (high - low if high - low > 1e-12 * abs(high) else abs(high) or 1.0)
        low, high = float(low - margin), float(high + margin)
        low, high = (10**low, 10**high) if log else (low, high)
        return low if start is None else start, high if end is None else end

    def _frame(self) -> tuple[Any, ...]:
        """Everything that `_draw_frame` depends on. While it stays equal, so does the backdrop."""
        looks = self._labels, self._log, self._to_scale, self._bare, self._colorbar
        title_lines = len(self._title.splitlines())
        return *looks, self._range(0), self._range(1), repr(self._legend), title_lines

    def _draw_frame(self, ax: Axes) -> None:
        scales = {f"{axis}scale": "log" if axis in self._log else "linear" for axis in "xy"}
        ax.set(**scales)
        ax.set(xlabel=self._labels[0], ylabel=self._labels[1])
        ax.set(xlim=self._range(0), ylim=self._range(1))
        ax.set_title(self._title, loc="center", fontsize=10.5, y=1.0)
        ax.spines[["top", "right"]].set_visible(False)
        if self._to_scale:
            ax.set_aspect("equal")
        else:
            ax.grid(color="0.92")
            if "x" not in self._log:
                ax.locator_params("x", nbins=7, steps=[1, 2, 5, 10])  # no mode number 2.5
        if self._bare:
            ax.set_axis_off()
        if self._legend:
            narrow = ax.get_position().width * ax.figure.bbox.width < 2.5 * ax.figure.dpi
            below = ScaledTranslation(0, -0.45, ax.figure.dpi_scale_trans)
            ax.legend(
                [Line2D([], [], **style) for style in self._legend.values()],
                list(self._legend),
                loc="upper center",
                bbox_to_anchor=(0.5, 0),
                bbox_transform=ax.transAxes + below,
                ncols=1 if narrow else 3 if sum(map(len, self._legend)) < 36 else 2,
                frameon=False,
            )
        if self._colorbar:
            bar = ax.inset_axes((1.03, 0.0, 0.03, 1.0))
            ax.figure.colorbar(self._colors(), cax=bar, **self._colorbar[2])

    def _colors(self) -> ScalarMappable:
        assert self._colorbar is not None
        return ScalarMappable(Normalize(*self._colorbar[0]), self._colorbar[1])

    def _stack(self) -> list[Mark]:
        """Return the marks from the bottom up."""

        def height(mark: Any) -> float:
            return mark.keywords.get("zorder", mark.func.zorder)

        return sorted(self._rules + self._marks, key=height)


def placed(mark: Mark, ax: Axes) -> Artist:
    """Return the mark's artist, ready to be drawn in `ax`. Adding it there would cost far more."""
    artist = mark()
    artist.set_figure(ax.figure)
    artist.set_transform(ax.get_xaxis_transform() if isinstance(artist, _Rule) else ax.transData)
    artist.set_clip_box(ax.bbox)
    return artist


def joined(curves: Array) -> Array:
    """Turn curves × points × 2 into one curve with gaps, which draws far faster than many."""
    return np.pad(curves, [(0, 0), (0, 1), (0, 0)], constant_values=np.nan).reshape(-1, 2)


def checked_limits(name: str, limits: Any) -> Limits:
    """Return two different ends. None, for either or both, leaves the choice to the data."""
    if limits is None:
        return None, None
    if np.shape(limits) != (2,) or limits[0] == limits[1] is not None:
        raise InputError(f"{name} must be two different numbers, not {limits!r}.")
    low, high = (None if end is None else float(real_array(name, end)) for end in limits)
    return low, high
