"""Which way the sections of space frames face, where the user gives no `up`.

Global z can't orient a vertical member. One that carries on from an inclined member, as at the
foot of an arch, therefore follows that member. Any other faces global x.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from ..._core.errors import warn
from ..._core.validation import Array
from .base import Elements
from .member import length_and_axis
from .space_frame import SpaceFrame, default_up, is_vertical

_SMOOTH = np.cos(np.radians(30))  # a member carries on from another if it turns by less
_PLUMB = np.sin(np.radians(1))  # a smaller lean or skew is an imperfection


class _Members:
    """All the members of a model's space frames, in the order of their groups."""

    def __init__(self, nodes: Array, groups: Sequence[Elements]) -> None:
        self.frames = [group for group in groups if isinstance(group, SpaceFrame)]
        self.ends = np.vstack([frame.connectivity for frame in self.frames])
        self.axes = length_and_axis(nodes[self.ends])[1]
        self.by_default = np.concatenate(
            [[frame._up is None] * len(frame) for frame in self.frames]
        )
        self.up = default_up(self.axes)
        self.facing_x = self.by_default & is_vertical(self.axes)
        if self.facing_x.any():
            self._follow_curves()

    def _follow_curves(self) -> None:
        """Hand a section on wherever a vertical member has just one other in line with it."""
        steep = np.flatnonzero(abs(self.axes[:, 2]) > np.cos(np.radians(35)))
        if is_vertical(self.axes[steep]).all():
            return
        joints, members = self.ends[steep].ravel(), steep.repeat(2)
        outwards = self.axes[members] * np.tile([[1], [-1]], (len(steep), 1))
        at_joint = sparse.csr_array((np.ones(len(joints)), (np.arange(len(joints)), joints)))
        one, other = (at_joint @ at_joint.T).nonzero()
        in_line = np.sum(outwards[one] * outwards[other], axis=1) < -_SMOOTH
        alone = np.bincount(other[in_line], minlength=len(joints))[other] == 1
        pairs = members[np.column_stack([one, other])[in_line & alone]]
        pairs = pairs[self.by_default[pairs].all(axis=1)]
        while (ready := ~self.facing_x[pairs[:, 0]] & self.facing_x[pairs[:, 1]]).any():
            known, following = pairs[ready].T
            axes = self.axes[known]
            self.up[following] = np.cross(axes, np.cross(self.up[known], axes))
            self.facing_x[following] = False


def oriented(nodes: Array, groups: tuple[Elements, ...]) -> tuple[Elements, ...]:
    """Return the groups, with a copy of each frame whose sections follow a curve."""
    if not any(isinstance(group, SpaceFrame) and group._up is None for group in groups):
        return groups
    members = _Members(nodes, groups)
    sizes = np.cumsum([len(frame) for frame in members.frames])[:-1]
    parts = iter(zip(np.split(members.up, sizes), np.split(members.axes, sizes), strict=True))
    result = []
    for group in groups:
        if isinstance(group, SpaceFrame):
            up, axes = next(parts)
            group = group._with_default_up(None if np.array_equal(up, default_up(axes)) else up)
        result.append(group)
    return tuple(result)


def review_orientation(nodes: Array, groups: Sequence[Elements]) -> None:
    """Warn of a section that faces global x although nothing in the structure suggests that."""
    if not any(isinstance(group, SpaceFrame) and group._up is None for group in groups):
        return
    members = _Members(nodes, groups)
    oblong = np.concatenate([frame._bends_unequally() for frame in members.frames])
    in_plan = np.hypot(*members.axes[:, :2].T)
    off_x = abs(members.axes[:, 1]) > _PLUMB * in_plan
    others = ~is_vertical(members.axes)
    # The global axes must be the structure's own: some beam runs along x, if there are any.
    skew = others.any() and off_x[others].all()
    if (doubtful := members.facing_x & oblong & (skew | ((in_plan > _PLUMB) & off_x))).any():
        first, second = members.ends[doubtful.argmax()]
        warn(
            f"The member from node {first} to node {second} is vertical, or nearly so, and has no "
            "up, so its depth was taken along global x. Its neighbours or its lean suggest another "
            "direction, and the frequencies depend on it. Pass up, with a row for each element: "
            "the present default is (1, 0, 0) for such members, and (0, 0, 1) for the others."
        )
