"""What can be seen of shells and solids: their skin, its light and shade, and what it hides."""

import numpy as np
from matplotlib import colormaps

from .._core.validation import Array
from ..fem import Elements, Model, Shell, Solid, normals

_FACES = np.array([[1, 2, 3], [0, 2, 3], [0, 1, 3], [0, 1, 2]])
_LIGHT = np.array([-0.48, 0.36, 0.8])  # to the right, upward and towards the eye
_CREASE = np.cos(np.radians(40))
_AT_ONCE = 64  # nodes to hold against all the faces


def faces(group: Elements) -> tuple[Array, Array]:
    """Return the nodes of all that is drawn, and the element of each. Of a solid, the skin."""
    if not isinstance(group, Solid):
        return group.connectivity, np.arange(len(group))
    triangles = np.sort(group.connectivity[:, _FACES].reshape(-1, 3))
    order = np.lexsort(triangles.T)
    twin = np.pad((np.diff(triangles[order], axis=0) == 0).all(axis=1), 1)
    outside = order[~(twin[1:] | twin[:-1])]
    return triangles[outside], outside // 4


def sides(corners: Array) -> Array:
    """Return the node pairs round each face, with the lower number first."""
    return np.sort(np.stack([corners, np.roll(corners, 1, axis=1)], -1).reshape(-1, 2))


def edges(model: Model, group: Elements) -> Array:
    """Return the node pairs of a frame's members, a surface's free edges or a solid's creases."""
    corners = faces(group)[0]
    if corners.shape[1] <= 2:
        return corners
    pairs = sides(corners)
    keys = pairs @ [len(model.nodes), 1]
    _, first, which, counts = np.unique(keys, True, True, True)
    if not isinstance(group, Solid):
        return pairs[first[counts == 1]]
    normal = np.repeat(_unit_normals(model.nodes[corners]), 3, axis=0)
    return pairs[abs((normal * normal[first[which]]).sum(axis=1)) < _CREASE]


def motion_colors(amounts: Array, *, signed: bool) -> Array:
    """Return the colours of deflections from −1 to 1, or of distances moved from 0 to 1."""
    if signed:
        return colormaps["PuOr_r"](0.5 + 0.36 * amounts)
    return colormaps["Oranges"](0.75 * amounts)


def face_colors(group: Elements, points: Array, move: Array) -> Array:
    """Colour faces by `move`, where 1 is the largest. `points` are their corners as seen."""
    if not isinstance(group, Shell | Solid):
        return motion_colors(move[..., 2].mean(axis=1), signed=True)
    colors = motion_colors(np.linalg.norm(move.mean(axis=1), axis=1), signed=False)
    colors[:, :3] *= 0.68 + 0.32 * abs(_unit_normals(points) @ _LIGHT)[:, None]
    return colors


def hidden(model: Model, seen: Array, nodes: Array) -> Array:
    """Say which of `nodes` lie behind a shell or a solid. `seen` is all the nodes as seen."""
    behind = np.zeros(len(nodes), bool)
    for group in (group for group in model.groups if isinstance(group, Shell | Solid)):
        corners = seen[faces(group)[0]]
        low, high = corners.min(axis=1), corners.max(axis=1)
        for start in range(0, len(nodes), _AT_ONCE):
            points = seen[nodes[start : start + _AT_ONCE]]
            across, up = points[:, :1], points[:, 1:2]
            near = (low[:, 0] < across) & (across < high[:, 0])
            k, face = np.nonzero(near & (low[:, 1] <= up) & (up <= high[:, 1]))
            x, y, z = (corners[face] - points[k, None]).T
            areas = x[[1, 2, 0]] * y[[2, 0, 1]] - x[[2, 0, 1]] * y[[1, 2, 0]]
            areas *= np.sign(areas.sum(axis=0))
            nearer = (areas * z).sum(axis=0) > 1e-6 * areas.sum(axis=0) * abs(z).sum(axis=0)
            behind[start + k[(areas >= 0).all(axis=0) & nearer]] = True
    return behind


def _unit_normals(corners: Array) -> Array:
    vectors = normals(corners)
    return vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-300)
