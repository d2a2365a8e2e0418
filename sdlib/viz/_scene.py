"""A model and its shapes as ``_viewer.js`` draws them: points, and layers that join the points."""

from base64 import b64encode
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.colors import to_rgb

from .._core.validation import Array
from ..fem import Elements, Model, Plate, PointMass, Spring
from ._geometry import OBLIQUE, PLAN, REACH, outline, size_of, supports, visible_scale
from ._panel import PALETTE
from ._surfaces import edges, faces, motion_colors, sides

_FINE_MESH = 6000  # with more faces than this, the lines between them would hide their colours

Layer = dict[str, Any]


def scene(model: Model, shapes: Sequence[Array]) -> dict[str, Any]:
    """Return the scene, ready for JSON. Its unit of length is the model's largest extent."""
    size = size_of(model)
    still = np.zeros((len(model.nodes), 6))
    rest, layers = [model.nodes], list(_supports(model))
    for group in model.groups:
        if _is_line(group):  # a bent member needs points between its nodes
            curves = outline(model, group, still)[0]
            numbers = sum(map(len, rest)) + np.arange(curves[..., 0].size).reshape(len(group), -1)
            rest.append(curves.reshape(-1, 3))
            pairs = np.stack([numbers[:, :-1], numbers[:, 1:]], axis=-1)
            layers += [_at_rest(model, group), _layer("lines", pairs, PALETTE[0], width=3)]
        elif isinstance(group, Spring | PointMass):
            layers += _attachments(group)
        else:
            layers += _surface(model, group)

    # The inside of a solid is never seen, so its nodes are left out.
    used = np.unique(np.concatenate([layer["points"] for layer in layers]))
    for layer in layers:
        layer["points"] = _packed(used.searchsorted(np.asarray(layer["points"])), "<u4")
    points = np.concatenate(rest)[used]
    points = (points - (points.min(axis=0) + points.max(axis=0)) / 2) / size
    stays_flat = np.ptp(points[:, 2]) <= 1e-9 and all(name != "uz" for _, name in model.dofs)
    return {
        "rest": _fractions(points),
        "moves": [_fractions(_moves(model, shape)[used] / (REACH * size)) for shape in shapes],
        "reach": REACH,
        "view": (PLAN if stays_flat else OBLIQUE).round(6).tolist(),
        "vertical": [0, 1, 0] if stays_flat else [0, 0, 1],
        "layers": layers,
    }


def _is_line(group: Elements) -> bool:
    return group.connectivity.shape[1] == 2 and not isinstance(group, Spring)


def _moves(model: Model, shape: Array) -> Array:
    """Return the magnified displacements of the nodes, and then of the points on the members."""
    motion = visible_scale(model, shape)[0] * model.nodal_values(shape)
    bent = (outline(model, group, motion)[1] for group in model.groups if _is_line(group))
    return np.concatenate([motion[:, :3], *(move.reshape(-1, 3) for move in bent)])


def _layer(kind: str, points: Array, color: str, **style: Any) -> Layer:
    colors = [round(part, 3) for part in to_rgb(color)]
    return {"kind": kind, "points": points.ravel(), "colors": colors, **style}


def _at_rest(model: Model, group: Elements) -> Layer:
    return _layer("lines", edges(model, group), "0.7", width=1, still=True)


def _surface(model: Model, group: Elements) -> Iterator[Layer]:
    corners, signed = faces(group)[0], isinstance(group, Plate)
    fan = [(0, k, k + 1) for k in range(1, corners.shape[1] - 1)]
    colors = motion_colors(np.linspace(-1 if signed else 0, 1, 5), signed=signed)
    ramp = colors[:, :3].round(3).ravel().tolist()
    yield {"kind": "triangles", "points": corners[:, fan].ravel(), "colors": ramp, "signed": signed}
    coarse = len(corners) <= _FINE_MESH
    mesh = np.unique(sides(corners), axis=0) if coarse else edges(model, group)
    yield _layer("lines", mesh, "0.45", width=1)
    yield _at_rest(model, group)


def _attachments(group: Spring | PointMass) -> Iterator[Layer]:
    nodes = group.connectivity
    yield _layer("diamonds" if isinstance(group, Spring) else "discs", nodes, PALETTE[2], width=11)
    if nodes.shape[1] == 2:
        yield _layer("lines", nodes, PALETTE[2], width=1)


def _supports(model: Model) -> Iterator[Layer]:
    clamped, others = supports(model)
    width = 10 if len(clamped) + len(others) <= 8 else 5
    yield _layer("squares", clamped, "0.15", width=width)
    yield _layer("wedges", others, "0.15", width=width + 2)


def _fractions(values: Array) -> str:
    """Pack numbers from −1 to 1 in two bytes each, which is far finer than a screen's pixels."""
    return _packed(np.rint(32767 * values), "<i2")


def _packed(values: Array, dtype: str) -> str:
    return b64encode(values.astype(dtype).tobytes()).decode()
