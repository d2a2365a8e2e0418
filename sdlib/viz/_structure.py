"""Pictures of a model: its mesh, a deformed shape, or a value on each element."""

from functools import partial
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.text import Text

from ..dynamics import InputError, Modes
from ..dynamics._checks import Array, real_array
from ..fem import Model
from ..fem._discrete import PointMass, Spring
from ..fem._elements import Elements
from ._canvas import NotebookFigure, figure
from ._panel import PALETTE, Limits, Panel, checked_limits, joined

_REACH = 0.12  # the largest displacement drawn, as a part of the model's size
_PLAN = np.eye(3)


def _looking_from(azimuth: float, elevation: float) -> Array:
    """Return the columns that give a point's place to the right, upward and towards the eye."""
    a, e = np.radians([azimuth, elevation])
    right = np.array([-np.sin(a), np.cos(a), 0.0])
    eye = np.array([np.cos(a) * np.cos(e), np.sin(a) * np.cos(e), np.sin(e)])
    return np.column_stack([right, np.cross(eye, right), eye])


_OBLIQUE = _looking_from(-60, 30)


def draw(
    model: Model,
    *,
    shape: Any = None,
    overlay: Any = None,
    scale: float | None = None,
    values: Any = None,
    label: str = "",
    limits: Limits | None = None,
    title: str = "",
    unit: str = "",
    numbers: bool = False,
) -> Panel:
    """Return a picture of `model`, with its clamps (■), other supports (▲), springs (◇), masses (○).

    shape: a displacement of the free DOFs, magnified by `scale` or else to a visible size.
    overlay: a second displacement to compare with `shape`, dashed and at the same scale.
    values: one for each element, shown as colours between `limits` on a bar named `label`.
    unit: of length, for the axes. numbers: write each node's number.

    >>> import sdlib as sd
    >>> draw(sd.structures.cantilever_plate(), title="Plate")
    Panel(Plate)
    """
    check_model(model)
    names = (f"{axis} ({unit})" if unit else axis for axis in "xy")
    panel, size = (
        Panel(*names, title=title, to_scale=True),
        float(np.ptp(model.nodes, axis=0).max()) or 1.0,
    )
    leaves_plane = shape is not None and any(name == "uz" for _, name in model.dofs)
    view = _OBLIQUE if leaves_plane or np.ptp(model.nodes[:, 2]) > 1e-9 * size else _PLAN
    panel._bare = shape is not None or view is _OBLIQUE
    motion = np.zeros((len(model.nodes), 6)) if shape is None else model.nodal_values(shape)
    factor = visible_scale(model, shape) if scale is None else float(real_array("scale", scale))
    motion *= factor
    colors = _element_colors(panel, model, values, label, limits)
    for group, color in zip(model.groups, colors, strict=True):
        rest, move = _outline(model, group, motion)
        if isinstance(group, Spring | PointMass):
            marker = "D" if isinstance(group, Spring) else "o"
            style = {"marker": marker, "color": PALETTE[2], "zorder": 4, "mfc": "w", "mew": 2}
            panel._add_line(joined(((rest + move) @ view)[..., :2]), linewidth=1, **style)
            continue
        if shape is not None:
            ghost = (model.nodes[_edges(group)] @ view)[..., :2]
            panel._add_line(joined(ghost), color="0.7", linewidth=1, zorder=0)
        if shape is not None and view is _OBLIQUE and group.connectivity.shape[1] == 2:
            # Seen at a slant, only lines back to the rest position show which way a member moves.
            stems = np.stack([rest, rest + move], axis=2).reshape(-1, 2, 3)
            stems = stems[:: max(1, len(stems) // 40)]
            panel._add_line(joined((stems @ view)[..., :2]), color=PALETTE[5], lw=0.6, zorder=0)
        if color is None and group.connectivity.shape[1] > 2:
            height = move[..., 2].mean(axis=1) / (_REACH * size)
            color = colormaps["PuOr_r"](0.5 + 0.36 * height)
        _add_elements(panel, (rest + move) @ view, group.connectivity.shape[1] > 2, color)
    if overlay is not None:
        if shape is None:
            raise InputError("overlay is drawn at the scale of shape. Pass a shape too.")
        _add_overlay(panel, model, factor * model.nodal_values(overlay), view)
    places = ((model.nodes + motion[:, :3]) @ view)[:, :2]
    _add_supports(panel, model, places)
    for node, (x, y) in enumerate(places + 0.015 * size if numbers else []):
        panel._marks.append(partial(Text, x, y, str(node), color=PALETTE[1], size=9, clip_on=False))
    room = 0.06 if shape is None else 0.14 if overlay is None else 0.22
    _set_limits(panel, (model.nodes @ view)[:, :2], room * size)
    if view is _OBLIQUE:
        _add_triad(panel, 0.07 * size)
    return panel


def draw_modes(model: Model, found: Modes, *, columns: int | None = None) -> NotebookFigure:
    """Return a figure of the modes `found`, each with its frequency.

    >>> import sdlib as sd
    >>> beam = sd.structures.square_beam(elements=4)
    >>> draw_modes(beam, sd.modes(beam.K, beam.M, 2)).axes[0].get_title()
    'Mode 1: 4.176 Hz'
    """
    pairs = zip(found.shapes.T, mode_titles(found), strict=True)
    return figure(
        [draw(model, shape=shape, title=title) for shape, title in pairs], columns=columns
    )


def mode_titles(found: Modes) -> list[str]:
    hertz = np.where(found.eigenvalues > found.uncertainty, found.hertz, 0.0)
    return [f"Mode {k + 1}: {f:.4g} Hz" for k, f in enumerate(hertz)]


def check_model(model: Model) -> None:
    if not isinstance(model, Model):
        raise InputError(f"Only an sdlib.fem.Model can be drawn, not a {type(model).__name__}.")


def visible_scale(model: Model, shape: Any) -> float:
    """Return the magnification that makes `shape` easy to see."""
    if shape is None:
        return 0.0
    motion, size = model.nodal_values(shape), np.ptp(model.nodes, axis=0).max() or 1.0
    moves = (_outline(model, group, motion)[1] for group in model.groups)
    largest = max(np.linalg.norm(move, axis=-1).max() for move in moves)
    # A pure twist moves no point of the axis; magnifying its rounding would draw a false shape.
    return _REACH * size / largest if largest > 1e-7 * size * abs(motion[:, 3:]).max() else 0.0


def _outline(model: Model, group: Elements, motion: Array) -> tuple[Array, Array]:
    """Return points on each element and their displacements. Members bend as their cubics do."""
    rest, move = model.nodes[group.connectivity], motion[group.connectivity]
    if rest.shape[1] != 2 or isinstance(group, Spring) or "rz" not in group.node_dofs:
        return rest, move[..., :3]
    s = np.linspace(0, 1, 9)[:, None]
    span, stretch = rest[:, 1:] - rest[:, :1], move[:, 1:, :3] - move[:, :1, :3]
    along = span * (stretch * span).sum(-1, keepdims=True) / (span**2).sum(-1, keepdims=True)
    turns = np.cross(move[..., 3:], span) - (stretch - along)  # end slopes, measured from the chord
    bow = s * (1 - s) * ((1 - s) * turns[:, :1] - s * turns[:, 1:])
    return rest[:, :1] + s * span, move[:, :1, :3] + s * stretch + bow


def _edges(group: Elements) -> Array:
    """Return the node pairs of a frame's members, or of the free edges of a surface."""
    corners = group.connectivity
    if corners.shape[1] > 2:
        pairs = np.sort(np.stack([corners, np.roll(corners, 1, axis=1)], -1).reshape(-1, 2))
        corners, counts = np.unique(pairs, axis=0, return_counts=True)
        corners = corners[counts == 1]
    return corners


def _element_colors(panel: Panel, model: Model, values: Any, label: str, limits: Any) -> list[Any]:
    if values is None:
        return [None] * len(model.groups)
    values, ends = real_array("values", values), np.cumsum([len(group) for group in model.groups])
    if values.shape != (ends[-1],):
        raise InputError(f"values needs one number for each of {ends[-1]} elements.")
    peak = float(abs(values).max()) or 1.0
    signed = values.min() < 0 or values.min() == values.max()
    span = checked_limits("limits", limits) or ((-peak, peak) if signed else (values.min(), peak))
    panel._colorbar = span, "RdBu_r" if span[0] == -span[1] else "viridis", label
    return np.split(panel._colors().to_rgba(values), ends[:-1])


def _add_elements(panel: Panel, points: Array, surface: bool, color: Any) -> None:
    far_first = np.argsort(points[..., 2].mean(axis=1), kind="stable")
    flat: Any = points[far_first, :, :2]
    panel._points.append(flat.reshape(-1, 2))
    if surface:
        edges = {"edgecolors": "0.45", "linewidths": min(0.6, 6 / np.sqrt(len(flat)))}
        panel._marks.append(partial(PolyCollection, flat, facecolors=color[far_first], **edges))
    elif color is None:
        panel._add_line(joined(flat), color=PALETTE[0], linewidth=2.2, solid_capstyle="round")
    else:
        panel._marks.append(partial(LineCollection, flat, colors=color[far_first], linewidths=5))


def _add_overlay(panel: Panel, model: Model, motion: Array, view: Array) -> None:
    for group in model.groups:
        if group.connectivity.shape[1] > 2:
            points = (model.nodes + motion[:, :3])[_edges(group)]
        else:
            points = np.add(*_outline(model, group, motion))
        panel._add_line(joined((points @ view)[..., :2]), color=PALETTE[1], linestyle="--")


def _add_supports(panel: Panel, model: Model, places: Array) -> None:
    # A DOF that is held at every node is a modelling choice, such as "no stretch", not a support.
    held = (model._fixed & ~model._fixed.all(axis=0)).any(axis=1)
    clamped = held & (model._numbers < 0).all(axis=1)
    style = {"linestyle": "", "ms": 8 if held.sum() <= 8 else 3.5, "color": "0.15", "zorder": 3}
    panel._add_line(places[clamped], marker="s", **style)
    panel._add_line(places[held & ~clamped], marker="^", **style)


def _set_limits(panel: Panel, nodes: Array, margin: float) -> None:
    """Leave the same room for any shape of ordinary size, so that a moving picture stays put."""
    drawn = np.concatenate(panel._points)
    low = np.minimum(nodes.min(axis=0) - margin, np.nanmin(drawn, axis=0) - margin / 10)
    high = np.maximum(nodes.max(axis=0) + margin, np.nanmax(drawn, axis=0) + margin / 10)
    panel._limits = (low[0], high[0]), (low[1], high[1])


def _add_triad(panel: Panel, length: float) -> None:
    corner = np.array([panel._range(0)[0], panel._range(1)[0]]) + length * np.array([0.3, 0.9])
    for name, direction in zip("xyz", _OBLIQUE[:, :2] * length, strict=True):
        panel._add_line(np.array([corner, corner + direction]), color="0.4", linewidth=0.8)
        x, y = corner + 1.35 * direction
        panel._marks.append(partial(Text, x, y, name, ha="center", va="center", size=8))
