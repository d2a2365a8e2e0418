"""Marks on a model's nodes: its supports, and chosen DOFs. `seen` is all the nodes as seen."""

import numpy as np
from numpy.typing import ArrayLike

from .._core.validation import Array, indices
from ..fem import Model
from ._geometry import supports
from ._panel import PALETTE, Panel, joined
from ._surfaces import hidden

_RING = {"mfc": "none", "ms": 12, "mew": 1.5}


def add_supports(panel: Panel, model: Model, seen: Array) -> None:
    clamped, others = (nodes[~hidden(model, seen, nodes)] for nodes in supports(model))
    size = 8 if len(clamped) + len(others) <= 8 else 3.5
    style = {"linestyle": "", "ms": size, "color": "0.15", "zorder": 3}
    panel._add_line(seen[clamped, :2], marker="s", **style)
    panel._add_line(seen[others, :2], marker="^", **style)


def add_dofs(panel: Panel, model: Model, dofs: ArrayLike, seen: Array, axes: Array) -> None:
    rows = indices("dofs", dofs, len(model.dofs)).ravel()
    nodes, columns = model._numbering.places[rows].T
    behind, places = hidden(model, seen, nodes), seen[nodes, :2]
    strokes = np.stack([places, places + axes[columns % 3, :2]], axis=1)
    kinds = (columns < 3, PALETTE[1], {"mec": "w", "ms": 6}), (columns >= 3, PALETTE[2], _RING)
    for kind, color, front in kinds:
        panel._add_line(joined(strokes[kind & ~behind]), color=color, lw=1.8, zorder=5)
        dots = {"color": color, "linestyle": "", "marker": "o", "mew": 0.7, "zorder": 5}
        panel._add_line(places[kind & behind], mfc="none", ms=3.5, **dots)
        panel._add_line(places[kind & ~behind], **dots | front)
