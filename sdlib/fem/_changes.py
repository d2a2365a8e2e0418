"""Local changes to a model, as the DOFs and blocks that `sdlib.reanalysis` takes."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from .._core.errors import InputError
from .._core.validation import Array, Sparse, real_array
from ._assembly import assemble, in_parts
from ._elements.base import Elements, read_only
from ._loads import damper
from ._model import Labels, Model, label_columns


@dataclass(frozen=True, eq=False)
class Origin:
    """The model that a change was made from, and the `dofs` whose properties it relies on."""

    model: Model
    dofs: Array

    def fits(self, K: Sparse, M: Sparse) -> bool:
        """Say if these are the model's matrices, or those of a variant that the change still fits.

        Other supports or another numbering part some DOF from a neighbour, or make some DOFs
        stiffer and others softer. Adding springs, or weakening members, does neither.
        """
        own_K, own_M = self.model._assembled
        if K.shape != own_K.shape:
            return False
        before, after, links = own_K.diagonal(), K.diagonal(), own_K.tocoo()
        if (after < (1 - 1e-6) * before).any() and (after > (1 + 1e-6) * before).any():
            return False
        strong = links.data**2 > 0.01 * before[links.row] * before[links.col]
        if (K[links.row[strong], links.col[strong]] == 0).any():
            return False
        return self._same_elements(own_K, K) and self._same_elements(own_M, M)

    def _same_elements(self, before: Sparse, after: Sparse) -> bool:
        """Compare the blocks of `dofs`, if possible without the diagonal, where springs add."""
        old, new = (A[self.dofs][:, self.dofs].toarray() for A in (before, after))
        coupled = np.triu(old, 1) != 0
        if coupled.any():
            allowed = 1e-6 * np.sqrt(np.outer(old.diagonal(), old.diagonal()))
            return bool((abs(new - old) <= allowed)[coupled].all())
        return bool(np.allclose(new.diagonal(), old.diagonal(), rtol=1e-6, atol=0))


class Blocks(tuple[Array, Array]):
    """The pair (dK, dM), which remembers its `dofs` and its `origin` until it is unpacked."""

    dofs: Array
    origin: Origin | None


@dataclass(frozen=True, eq=False, repr=False)
class Change:
    """A change of any size. Call it with a size for (dK, dM), whose rows belong to `dofs`.

    Pass that pair whole, as in `solve(change(0.5))`, and it is put on the right DOFs or refused.
    `limits` are the sizes that `Reanalysis.size_for` searches, unless it is given others.
    """

    dofs: Array
    limits: tuple[float, float]
    _what: str
    _blocks: Callable[[float], Array]
    _origin: Origin | None = field(default=None, kw_only=True)

    def __call__(self, size: float) -> Blocks:
        if real_array("size", size).ndim:
            raise InputError("size must be one number. For several, use Reanalysis.sweep.")
        blocks = Blocks(self._blocks(float(size)))
        blocks.dofs, blocks.origin = self.dofs, self._origin
        return blocks

    def __repr__(self) -> str:
        return f"Change({self._what}, on {len(self.dofs)} DOF{'s' * (len(self.dofs) > 1)})"


def property_change(model: Model, name: str, *, elements: Any) -> Change:
    """Return the change that multiplies a property of `elements` by 1 + size.

    So 0 changes nothing, and for a width, depth or thickness −1 removes the elements.

    >>> from sdlib.structures import storey_frame
    >>> property_change(storey_frame(), "depth", elements=[2])
    Change(depth × (1 + size), on 3 DOFs)
    """
    chosen = model._elements_with(name, elements)
    parts = [(part, model._rows(part)) for part in in_parts(model.groups, chosen)]
    dofs = np.setdiff1d(np.concatenate([rows.ravel() for _, rows in parts]), -1)
    if not dofs.size:
        raise InputError("Every DOF of these elements is supported, so they can change nothing.")
    places = [(part, np.where(rows < 0, -1, dofs.searchsorted(rows))) for part, rows in parts]
    total = partial(_total, model.nodes, model._lumped, places, len(dofs), name)
    blocks = partial(_difference, total, total(1.0))
    most = 10.0
    if name == "poisson":
        most = 0.499 / max(0.0499, *(abs(part.properties[name]).max() for part, _ in parts))
    limits, origin = (-1.0, float(most) - 1), Origin(model, dofs)
    return Change(read_only(dofs), limits, f"{name} × (1 + size)", blocks, _origin=origin)


def added_spring(model: Model, nodes: Any, dof: str, *, to: Any = None) -> Change:
    """Return the change that adds a spring on `dof` from each node to the ground, or `to` a node.

    The size is the stiffness of each.

    >>> from sdlib.structures import storey_frame
    >>> added_spring(storey_frame(), 5, "ux", to=11)(3)[0]
    array([[ 3., -3.],
           [-3.,  3.]])
    """
    unit = damper(model, nodes, dof, 1.0, to=to)  # a spring has a damper's pattern
    dofs = np.flatnonzero(unit.diagonal())
    stiffness = model.K.diagonal()
    rigid = 1e6 * float(stiffness[dofs].max() or stiffness.max())
    blocks = partial(np.multiply, np.multiply.outer([1, 0], unit[dofs][:, dofs].toarray()))
    origin = Origin(model, dofs[:0])
    return Change(read_only(dofs), (0.0, rigid), f"a spring on {dof}", blocks, _origin=origin)


def added_mass(model: Model, nodes: Any, *, dofs: Labels | None = None) -> Change:
    """Return the change that adds a mass to each of `nodes`: on their translations, or on `dofs`.

    The size is the mass of each.

    >>> from sdlib.structures import storey_frame
    >>> added_mass(storey_frame(), 50)(7)[1]
    array([[7., 0.],
           [0., 7.]])
    """
    point = model.with_mass(nodes, 1.0, dofs=dofs).groups[-1]
    places = [(node, label) for node in point.connectivity[:, 0] for label in point.node_dofs]
    free = [
        (node, label) for node, label in places if not model._fixed[node, label_columns(label)[0]]
    ]
    rows, masses = np.unique([model.dof(*place) for place in free or places], return_counts=True)
    K, M = model.K.diagonal(), model.M.diagonal()
    # For a DOF without mass, the measure is what would make it as slow as the slowest.
    own = M[rows].max() or K[rows].max() * (M[K > 0] / K[K > 0]).max(initial=0)
    blocks = partial(np.multiply, np.multiply.outer([0.0, 1.0], np.diag(masses)))
    origin = Origin(model, rows[:0])
    return Change(read_only(rows), (0.0, 1e8 * float(own)), "a mass", blocks, _origin=origin)


def _total(
    nodes: Array,
    lumped: bool,
    places: list[tuple[Elements, Array]],
    m: int,
    name: str,
    factor: float,
) -> Array:
    """Return the elements' K and M on the m DOFs, with the property multiplied by `factor`."""
    total = np.zeros((2, m, m))
    if factor != 0 or name not in ("width", "depth", "thickness"):
        for part, rows in places:
            changed = part._with_property(name, factor * part.properties[name])
            for A, matrices in zip(total, changed._matrices(nodes, lumped), strict=True):
                A += assemble(matrices, rows, m).toarray()
    return total


def _difference(total: Callable[[float], Array], before: Array, size: float) -> Array:
    if size < -1:
        raise InputError(f"size is {size:g}, which makes the property negative. The least is −1.")
    return total(1 + size) - before
