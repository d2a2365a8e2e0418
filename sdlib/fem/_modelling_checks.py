"""Slips in modelling that still give valid matrices, but of another structure than was meant."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from scipy.spatial import KDTree

from .._core.errors import warn
from .._core.validation import Array
from ._elements.base import LABELS, Elements
from ._elements.orientation import review_orientation
from ._elements.plate import Plate, normals
from ._elements.shell import Shell
from ._elements.solid import Solid
from ._elements.space_frame import SpaceFrame
from ._elements.springs_and_masses import Spring
from ._groups import continua
from ._numbering import DofNumbering
from ._ties import Ties, connected_parts


def review_model(nodes: Array, numbering: DofNumbering) -> None:
    """Warn of each kind of slip once."""
    groups, rows, ties = numbering.groups, numbering.rows, numbering.ties.pairs
    free, bodies = rows >= 0, continua(groups)
    springs = [group for group in groups if isinstance(group, Spring)]
    _review_shared_dofs(bodies, free)
    _review_coincident_nodes(nodes, bodies, np.vstack([ties, _ends(springs)]))
    _review_spring_ends(groups, springs, rows)
    _review_frames_on_one_node(nodes, bodies, free, numbering.ties)
    _review_locking(bodies)
    review_orientation(nodes, bodies)


def _review_shared_dofs(bodies: list[Elements], free: Array) -> None:
    for plate in (group for group in bodies if isinstance(group, Plate)):
        if (sliding := plate.connectivity[free[plate.connectivity, :2].any(axis=-1)]).size:
            warn(
                f"Node {sliding.min()} of a Plate is free in ux or uy, but a Plate has neither "
                "stiffness nor mass in its own plane, so modes that move that way are wrong. "
                'For bending alone, hold its nodes with dofs="ux uy rz"; or use a Shell.'
            )
            return
    for a, b in combinations(bodies, 2):
        apart = not set(a.node_dofs) & set(b.node_dofs)
        if apart and np.isin(a.connectivity, b.connectivity).any():
            warn(
                f"A {type(a).__name__} and a {type(b).__name__} share nodes but no DOF, so they "
                "are not joined. Stiffen a Plate with a SpaceFrame."
            )
            return


def _review_coincident_nodes(nodes: Array, bodies: list[Elements], links: Array) -> None:
    if not bodies:
        return
    used = np.unique(np.concatenate([group.connectivity.ravel() for group in bodies]))
    reach = 1e-9 * np.ptp(nodes[used], axis=0).max()
    pairs = used[KDTree(nodes[used]).query_pairs(reach, output_type="ndarray")]
    # Nodes at one place that ties or springs join are a hinge or a bearing, made on purpose.
    tied = connected_parts(len(nodes), links)
    if loose := pairs[tied[pairs[:, 0]] != tied[pairs[:, 1]]].tolist():
        warn(
            "Nodes {} and {} lie at one place but are not joined. ".format(*min(loose))
            + "Use one number for both, or join them by with_tie. For a crack, put a spring of "
            "zero stiffness between them."
        )


def _review_spring_ends(groups: Sequence[Elements], springs: list[Spring], rows: Array) -> None:
    users = np.zeros(rows.max() + 2, int)  # for each row, with a spare one for the supports
    for group in groups if springs else []:
        for label in group.node_dofs:
            np.add.at(users, rows[group.connectivity, LABELS.index(label)], 1)
    users[-1] = 0
    for spring in (spring for spring in springs if spring.connectivity.shape[1] == 2):
        ends, column = spring.connectivity.ravel(), LABELS.index(spring.node_dofs[0])
        if (loose := ends[users[rows[ends, column]] == 1]).size:
            warn(
                f"Node {loose[0]} holds only the end of a spring, which therefore does nothing. "
                "Support that node or give it a mass; a spring to the ground needs no `to`."
            )
            return
        first, second = rows[spring.connectivity, column].T
        if (tied := spring.connectivity[(first == second) & (first >= 0)]).size:
            warn(
                f"Nodes {tied[0, 0]} and {tied[0, 1]} are tied in {LABELS[column]}, so the spring "
                "between them does nothing. Leave that DOF out of the tie, or remove the spring."
            )
            return


def _review_frames_on_one_node(
    nodes: Array, bodies: list[Elements], free: Array, ties: Ties
) -> None:
    frames = [group for group in bodies if isinstance(group, SpaceFrame)]
    bases = [group for group in bodies if isinstance(group, Shell | Solid)]
    if not frames or not bases:
        return
    joint = ties.joints  # nodes that are tied in all their DOFs count as one
    part, links = connected_parts(len(nodes), joint[_ends(frames)]), joint[ties.pairs]
    members, under = (
        np.unique(joint[np.hstack([group.connectivity.ravel() for group in kind])])
        for kind in (frames, bases)
    )
    joints = np.intersect1d(members, under)
    held = np.append(members[~free[members].all(axis=1)], links[links[:, 0] != links[:, 1]])
    anchors = np.bincount(part[np.union1d(joints, held)])
    for node in joints[(anchors[part[joints]] == 1) & free[joints, 3:].all(axis=1)]:
        around = [g.connectivity[(joint[g.connectivity] == node).any(axis=1)] for g in bases]
        facets = np.vstack([np.zeros((0, 3), int), *(c for c in around if c.shape[1] == 3)])
        axes = normals(nodes[facets])
        axes /= np.linalg.norm(axes, axis=1, keepdims=True)
        if (abs(axes @ axes.T) > 0.7).all():  # a fold resists every rotation
            warn(
                f"A frame hangs on node {node} alone, where it can turn almost freely: a Shell "
                "hardly resists a twist about its normal, and a Solid resists no rotation. Join "
                "the frame to the neighbouring nodes too."
            )
            return


def _review_locking(bodies: list[Elements]) -> None:
    ratios = [group.properties["poisson"].max() for group in bodies if isinstance(group, Solid)]
    if max(ratios, default=0) > 0.48:
        warn(
            f"With a Poisson's ratio of {max(ratios):g}, the tetrahedra lock: they can hardly bend "
            "without changing their volume, so the model is far too stiff. Use 0.45 or less."
        )


def review_moments(nodes: Array, groups: Sequence[Elements], loaded: Array, dof: str) -> None:
    """Warn of a moment on one node of a smooth shell, mainly about its normal."""
    if len(loaded) > 1 or dof not in LABELS[3:]:
        return
    resisting = [
        group for group in groups if dof in group.node_dofs and loaded[0] in group.connectivity
    ]
    if resisting and all(isinstance(group, Shell) for group in resisting):
        facets = np.vstack([group.connectivity for group in resisting])
        axes = normals(nodes[facets[(facets == loaded[0]).any(axis=1)]])
        if (abs(axes[:, LABELS.index(dof) - 3]) > 0.7 * np.linalg.norm(axes, axis=1)).all():
            warn(
                f"A Shell hardly resists a moment about its normal, so {dof} of node {loaded[0]} "
                "will be far too large. Apply the moment as forces on the neighbouring nodes."
            )


def _ends(groups: Sequence[Elements]) -> Array:
    return np.vstack([np.zeros((0, 2), np.intp), *(g.connectivity[:, [0, -1]] for g in groups)])
