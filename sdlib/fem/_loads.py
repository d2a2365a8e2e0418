"""Load vectors and dampers for a model, in the rows of its K and M."""

from typing import Any

import numpy as np

from .._core.errors import InputError
from .._core.validation import Array, Sparse, one_of
from ._assembly import assemble
from ._elements.base import LABELS, one_each
from ._model import Model
from ._modelling_checks import review_moments


def point_load(model: Model, nodes: Any, dof: str, *, size: Any = 1.0) -> Array:
    """Return a force or moment of `size` on `dof` of each of `nodes`.

    >>> from sdlib.structures import square_beam
    >>> point_load(square_beam(elements=1), 1, "uz", size=-5)
    array([ 0., -5.,  0.,  0.])
    """
    rows = [model.dof(node, dof) for node in model._node_list(nodes)]
    review_moments(model.nodes, model.groups, model._node_list(nodes), dof)
    return np.bincount(rows, one_each("size", size, len(rows)), model._size)


def ground_load(model: Model, direction: str) -> Array:
    """Return the load of a unit acceleration of all the supports along "ux", "uy" or "uz".

    With the acceleration as its history, it gives displacements relative to the ground. It is
    −M·r, including the consistent mass that couples the free DOFs to the supports.

    >>> from sdlib.structures import square_beam
    >>> ground_load(square_beam(elements=1, mass="lumped"), "uz").round().tolist()[1]
    -9812.0
    """
    one_of("direction", direction, LABELS[:3])
    loose = Model(model.nodes, *model.groups, mass=model._mass)
    along = np.array([label == direction for _, label in loose.dofs], float)
    forces = loose._assemble_all()[1] @ -along
    rows = model._numbers[loose._numbers >= 0]
    forces = np.bincount(rows[rows >= 0], forces[rows >= 0], model._size)  # tied DOFs add up
    if not forces.any():
        raise InputError(f"No mass of this model can move along {direction}. See model.dofs.")
    return forces


def damper(model: Model, nodes: Any, dof: str, coefficient: Any, *, to: Any = None) -> Sparse:
    """Return the matrix C of viscous dampers on `dof`, from each node to the ground or `to` a node.

    >>> from sdlib.structures import square_beam
    >>> damper(square_beam(elements=1), 1, "uz", 30).diagonal()
    array([ 0., 30.,  0.,  0.])
    """
    one_of("dof", dof, LABELS)
    ends = [model._node_list(nodes)] + ([] if to is None else [model._node_list(to)])
    if len(ends[-1]) != len(ends[0]) or (len(ends) == 2 and (ends[0] == ends[1]).any()):
        raise InputError("to must name one other node for each of nodes.")
    sizes = one_each("coefficient", coefficient, len(ends[0]))
    if (sizes < 0).any():
        raise InputError("coefficient is negative, so the damper would add energy. Use 0 or more.")
    pairs, column = np.column_stack(ends), LABELS.index(dof)
    rows = model._numbers[pairs, column]
    # One end may be supported, and is then the ground. Any other end without a row is an error.
    grounded = model._fixed[pairs, column] & (rows >= 0).any(axis=1, keepdims=True)
    for node in pairs[(rows < 0) & ~grounded]:
        model.dof(node, dof)
    if len(ends) == 2 and (tied := rows[:, 0] == rows[:, 1]).any():
        first, second = pairs[tied.argmax()]
        raise InputError(
            f"Nodes {first} and {second} are tied in {dof}, so nothing acts between them."
        )
    stretch = np.array([1.0, -1.0])[: len(ends)]
    return assemble(sizes[:, None, None] * np.outer(stretch, stretch), rows, model._size)
