"""Where a model's points lie: deformed, magnified, and seen from the front or at a slant."""

import numpy as np
from numpy.typing import ArrayLike

from .._core.validation import Array
from ..fem import Elements, Member, Model, Spring, length_and_axis
from ._surfaces import faces

REACH = 0.12  # the largest displacement drawn, as a part of the model's size
PLAN = np.eye(3)


def _looking_from(azimuth: float, elevation: float) -> Array:
    """Return the columns that give a point's place to the right, upward and towards the eye."""
    a, e = np.radians([azimuth, elevation])
    right = np.array([-np.sin(a), np.cos(a), 0.0])
    eye = np.array([np.cos(a) * np.cos(e), np.sin(a) * np.cos(e), np.sin(e)])
    return np.column_stack([right, np.cross(eye, right), eye])


OBLIQUE = _looking_from(-60, 30)


def size_of(model: Model) -> float:
    """Return the model's largest extent."""
    return float(np.ptp(model.nodes, axis=0).max()) or 1.0


def supports(model: Model) -> tuple[Array, Array]:
    """Return the numbers of the clamped nodes, and of the other nodes that are marked as held."""
    # Beside other supports, a DOF held at every node is a modelling choice, such as "no stretch".
    supported = model._numbering.supported
    local = supported & ~supported.all(axis=0)
    held = (local if local.any() else supported).any(axis=1)
    clamped = held & (model._numbering.rows < 0).all(axis=1)
    return np.flatnonzero(clamped), np.flatnonzero(held & ~clamped)


def visible_scale(model: Model, shape: ArrayLike) -> tuple[float, bool]:
    """Return the magnification that makes `shape` easy to see, and whether it is mostly twist."""
    motion, size = model.nodal_values(shape), size_of(model)
    moves = (outline(model, group, motion)[1] for group in model.groups)
    largest = max(np.linalg.norm(move, axis=-1).max() for move in moves)
    # Twist moves no point of a member's axis. Left out, a trace of bending would be blown up.
    twist = 0.02 * size * max(_twist(model, group, motion) for group in model.groups)
    return REACH * size / (max(largest, twist) or np.inf), bool(twist > largest)


def _twist(model: Model, group: Elements, motion: Array) -> float:
    if not isinstance(group, Member):
        return 0.0
    axis = length_and_axis(model.nodes[group.connectivity])[1]
    return float(abs(motion[group.connectivity, 3:] @ axis[:, :, None]).max())


def outline(model: Model, group: Elements, motion: Array) -> tuple[Array, Array]:
    """Return points on each face or member, and their displacements. Members bend as cubics."""
    corners = faces(group)[0]
    rest, move = model.nodes[corners], motion[corners]
    if rest.shape[1] != 2 or isinstance(group, Spring) or "rz" not in group.node_dofs:
        return rest, move[..., :3]
    s = np.linspace(0, 1, 9)[:, None]
    span, stretch = rest[:, 1:] - rest[:, :1], move[:, 1:, :3] - move[:, :1, :3]
    along = span * (stretch * span).sum(-1, keepdims=True) / (span**2).sum(-1, keepdims=True)
    turns = np.cross(move[..., 3:], span) - (stretch - along)  # end slopes, measured from the chord
    bow = s * (1 - s) * ((1 - s) * turns[:, :1] - s * turns[:, 1:])
    return rest[:, :1] + s * span, move[:, :1, :3] + s * stretch + bow
