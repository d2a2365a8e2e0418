"""A structure: nodes, elements and supports, and the matrices that follow from them."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._core.errors import InputError
from .._core.validation import Array, Sparse, indices, one_of, real_array
from ..dynamics import Modes, modes
from ._assembly import ElementMatrices, assemble_pair, in_parts, stacked
from ._elements.base import LABELS, Elements, one_each, read_only
from ._elements.orientation import oriented
from ._elements.springs_and_masses import PointMass, Spring
from ._modelling_checks import review
from ._power_laws import Scaling, chosen_elements
from ._stiff_springs import review_links
from ._ties import Ties, review_tie

Labels: TypeAlias = str | Sequence[str]


class Model:
    """Nodes (x, y) or (x, y, z), and any number of element groups that join them.

    A model never changes: each `with_…` method returns a new one. Nodes and elements count
    from 0, the elements through the groups in order. `mass` is "consistent" or "lumped".

    >>> from sdlib.fem import PlaneFrame
    >>> bar = PlaneFrame([(0, 1)], E=3.0, density=1.0, area=1.0, inertia=1.0)
    >>> Model([(0, 0), (2, 0)], bar).with_support(0).dofs
    ((1, 'ux'), (1, 'uy'), (1, 'rz'))
    """

    def __init__(self, nodes: Any, *groups: Elements, mass: str = "consistent") -> None:
        one_of("mass", mass, ("consistent", "lumped"))
        points = real_array("nodes", nodes)
        if points.ndim != 2 or points.shape[1] not in (2, 3) or not len(points):
            raise InputError(f"nodes must be rows (x, y) or (x, y, z), not shape {points.shape}.")
        self._nodes = read_only(np.pad(points, [(0, 0), (0, 3 - points.shape[1])]))
        self._mass = mass
        self._fixed = np.zeros((len(points), 6), bool)
        self._ties = Ties.none(len(points))
        for group in groups:
            if not isinstance(group, Elements):
                raise InputError("After the nodes, pass element groups such as PlaneFrame(...).")
            indices(f"The connectivity of {type(group).__name__}", group.connectivity, len(points))
            group._check_geometry(self._nodes[group.connectivity])
        self._groups = oriented(self._nodes, groups)

    def __repr__(self) -> str:
        counts = len(self.nodes), len(self._element_numbers), self._size
        return "Model({} nodes, {} elements, {} free DOFs, {} mass)".format(*counts, self._mass)

    @property
    def nodes(self) -> Array:
        """The coordinates, nodes × 3."""
        return self._nodes

    @property
    def groups(self) -> tuple[Elements, ...]:
        """The element groups, with springs and point masses in the order they were added."""
        return self._groups

    @property
    def K(self) -> Sparse:
        """The stiffness matrix, supports removed."""
        return self._assembled[0].copy()

    @property
    def M(self) -> Sparse:
        """The mass matrix, supports removed."""
        return self._assembled[1].copy()

    @cached_property
    def dofs(self) -> tuple[tuple[int, str], ...]:
        """The (node, label) of each row of K and M. Tied DOFs go by their lowest node."""
        places = np.argwhere((self._numbers >= 0) & self._ties.leads)
        return tuple((int(node), LABELS[k]) for node, k in places)

    def modes(self, count: int) -> Modes:
        """Return the lowest modes, as ``sdlib.modes(model.K, model.M, count)`` does.

        Parameters
        ----------
        count : int
            The number of modes.

        Returns
        -------
        Modes
            ``hertz``, ``omega``, ``periods`` and the mass-normalised ``shapes``.

        Examples
        --------
        >>> from sdlib.structures import shear_building
        >>> shear_building([1, 1], [3, 2]).modes(2).eigenvalues.round(12)
        array([1., 6.])
        """
        return modes(*self._assembled, count)

    def along(self, direction: str) -> Array:
        """Return the influence vector r of a motion of the ground.

        Parameters
        ----------
        direction : {"ux", "uy", "uz"}
            The direction in which the ground moves.

        Returns
        -------
        (n,) array
            1 for each DOF along that direction, and 0 for the others.

        Examples
        --------
        >>> from sdlib.structures import square_beam
        >>> square_beam(elements=1).along("uz")
        array([0., 1., 0., 0.])
        """
        one_of("direction", direction, LABELS[:3])
        influence = np.array([label == direction for _, label in self.dofs], float)
        if not influence.any():
            raise InputError(f"No DOF of this model can move along {direction}. See model.dofs.")
        return influence

    def dof(self, node: int, label: str) -> int:
        """Return the row of K and M that belongs to one DOF of a node."""
        nodes, columns = self._node_list(node), label_columns(label)
        if len(nodes) != 1 or len(columns) != 1:
            raise InputError("dof takes one node and one label. Call it once for each.")
        row = int(self._numbers[nodes[0], columns[0]])
        if row < 0:
            why = "is supported" if self._fixed[nodes[0], columns[0]] else "is in no element"
            raise InputError(f"{label} of node {nodes[0]} {why}, so it has no row. See model.dofs.")
        return row

    def nodes_at(
        self, *, x: float | None = None, y: float | None = None, z: float | None = None
    ) -> Array:
        """Return the nodes that have the given coordinates, to a millionth of the model's size."""
        given = {axis: value for axis, value in enumerate((x, y, z)) if value is not None}
        gaps = abs(self.nodes[:, list(given)] - real_array("x, y and z", list(given.values())))
        found = np.flatnonzero((gaps <= 1e-6 * np.ptp(self.nodes, axis=0).max()).all(axis=1))
        if not found.size:
            place = ", ".join(f"{'xyz'[axis]} = {value}" for axis, value in given.items())
            raise InputError(f"No node lies at {place}. See model.nodes.")
        return found

    def nodal_values(self, vector: Any) -> Array:
        """Spread a vector over the nodes: nodes × (ux, uy, uz, rx, ry, rz), 0 where not free."""
        vector = real_array("The vector", vector)
        if vector.shape != (self._size,):
            raise InputError(
                f"Expected one value for each of {self._size} free DOFs, not shape "
                f"{vector.shape}. For a mode, pass one column: found.shapes[:, 0]."
            )
        return np.append(vector, 0.0)[self._numbers]

    def with_support(self, nodes: Any, *, dofs: Labels | None = None) -> "Model":
        """Return the model with `dofs` of `nodes` held, such as "ux uy". By default, all."""
        nodes = self._node_list(nodes)
        columns = label_columns(LABELS if dofs is None else dofs)
        if dofs is not None:
            self._require_dofs(nodes, columns, self.groups)
        model = self._with_groups(self.groups)
        model._fixed[np.ix_(nodes, columns)] = True
        model._fixed = model._ties.shared(model._fixed)
        return model

    def with_tie(self, nodes: ArrayLike, dofs: Labels, *, to: ArrayLike) -> "Model":
        """Return the model in which some DOFs of `nodes` equal those of other nodes exactly.

        Tied DOFs share one row of K and M, so no stiff spring is needed. If one of them is
        supported, all are. For a pinned beam end, give the beam a node of its own at the joint,
        and tie its translations.

        Parameters
        ----------
        nodes : int or list of int
            The nodes to tie.
        dofs : str or list of str
            The DOFs that they share, such as "ux uy".
        to : int or list of int
            One node for all of `nodes` to follow, or one for each.

        Returns
        -------
        Model
            A new model, with fewer rows.

        Examples
        --------
        The nodes of one floor sway together:

        >>> from sdlib.structures import storey_frame
        >>> storey_frame(1, spans=2).with_tie([4, 5], "ux", to=3)
        Model(6 nodes, 5 elements, 7 free DOFs, consistent mass)
        """
        nodes, others, columns = self._node_list(nodes), self._node_list(to), label_columns(dofs)
        if len(others) not in (1, len(nodes)):
            raise InputError("to must name one node, or as many as nodes does.")
        pairs = np.column_stack(np.broadcast_arrays(nodes, others))
        self._require_dofs(pairs.ravel(), columns, self.groups)
        review_tie(self.nodes, pairs, columns)
        model = self._with_groups(self.groups)
        model._ties = self._ties.joined(pairs, columns)
        model._fixed = model._ties.shared(model._fixed)
        return model

    def with_mass(self, nodes: Any, mass: Any, *, dofs: Labels | None = None) -> "Model":
        """Return the model with `mass` on each of `nodes`: on their translations, or on `dofs`."""
        nodes = self._node_list(nodes)
        whole = dofs is None
        if dofs is None:
            moves = self._used(self.groups)[nodes, :3]
            if not moves.any() or (moves != moves[0]).any():
                raise InputError("These nodes have no translations, or differing ones. Give dofs.")
            dofs = [LABELS[k] for k in np.flatnonzero(moves[0])]
        labels = tuple(LABELS[k] for k in label_columns(dofs))
        return self._with_discrete(PointMass(nodes, labels, mass, whole))

    def with_spring(self, nodes: Any, dof: str, stiffness: Any, *, to: Any = None) -> "Model":
        """Return the model with a spring on `dof` from each node to the ground, or `to` a node.

        It acts on that one DOF alone. Between two nodes that are offset across its direction, it
        therefore resists a rigid rotation too.
        """
        one_of("dof", dof, LABELS)
        ends = [self._node_list(nodes)] + ([] if to is None else [self._node_list(to)])
        if len(ends[-1]) != len(ends[0]):
            raise InputError("to must name as many nodes as nodes does: one for each spring.")
        for point in (group for group in self.groups if isinstance(group, PointMass)):
            missed = point._whole and dof in LABELS[:3] and dof not in point.node_dofs
            if missed and np.isin(ends, point.connectivity).any():
                raise InputError(f"The mass already there has no {dof}. Add masses after springs.")
        return self._with_discrete(Spring(np.column_stack(ends), dof, stiffness))

    def with_properties(self, *, elements: Any = None, **properties: Any) -> "Model":
        """Return the model with new properties in `elements`; by default, in all that have them."""
        groups = list(self.groups)
        for name, value in properties.items():
            chosen = self._elements_with(name, elements)
            values = np.full(len(self._element_numbers), np.nan)
            values[chosen] = one_each(name, value, len(chosen))
            for k, new in enumerate(np.split(values, np.cumsum([len(g) for g in groups])[:-1])):
                if not np.isnan(new).all():
                    merged = np.where(np.isnan(new), groups[k].properties[name], new)
                    groups[k] = groups[k]._with_property(name, merged)
        return self._with_groups(groups)

    def element_matrices(self) -> ElementMatrices:
        """Return each element's K and M, and its rows in the model's."""
        return self._element_matrices(None, 0)

    def derivatives(
        self, name: str, *, elements: Any = None, order: int = 1
    ) -> tuple[Sparse, Sparse]:
        """Return the exact first or second derivatives of K and M by a property.

        The parameter is one amount added to that property in all of `elements` together; by
        default, in every element that has it.
        """
        chosen = self._elements_with(name, elements)
        return self._assemble(chosen, name, _checked_order(order))

    def element_derivatives(self, name: str, *, order: int = 1) -> ElementMatrices:
        """Return each element's derivatives by its own property; zero if it has none such."""
        self._check_property(name)
        return self._element_matrices(name, _checked_order(order))

    def _element_matrices(self, by: str | None, order: int) -> ElementMatrices:
        self._require_free()
        return stacked([self._matrices(group, by, order) for group in self.groups])

    def _matrices(self, group: Elements, by: str | None, order: int) -> ElementMatrices:
        K, M = group._matrices(self.nodes, self._lumped, by, order)
        return ElementMatrices(K, M, self._rows(group))

    def _scaling(self, names: Sequence[str]) -> Scaling:
        return Scaling(self, names)

    def _rows(self, group: Elements) -> Array:
        """Return each element's rows of K and M, with −1 where supported."""
        rows = self._numbers[:, label_columns(group.node_dofs)][group.connectivity]
        return rows.reshape(len(group), -1)

    def _assemble(self, chosen: Array, by: str | None, order: int) -> tuple[Sparse, Sparse]:
        self._require_free()
        parts = (self._matrices(part, by, order) for part in in_parts(self.groups, chosen))
        return assemble_pair(parts, self._size)

    def _assemble_all(self) -> tuple[Sparse, Sparse]:
        """Return K and M, with no review of the modelling."""
        return self._assemble(np.arange(len(self._element_numbers)), None, 0)

    @cached_property
    def _assembled(self) -> tuple[Sparse, Sparse]:
        review(self.nodes, self.groups, self._numbers, self._ties.pairs)
        K, M = self._assemble_all()
        review_links(self.groups, self._rows, K, lambda chosen: self._assemble(chosen, None, 0)[0])
        return K, M

    @cached_property
    def _size(self) -> int:
        return int(self._numbers.max()) + 1

    @property
    def _lumped(self) -> bool:
        return self._mass == "lumped"

    @cached_property
    def _numbers(self) -> Array:
        """Nodes × 6: each DOF's row, or −1."""
        return self._ties.rows(self._used(self.groups) & ~self._fixed)

    @property
    def _element_numbers(self) -> range:
        return range(sum(map(len, self.groups)))

    def _used(self, groups: Iterable[Elements]) -> Array:
        used = np.zeros_like(self._fixed)
        for group in groups:
            used[group.connectivity.reshape(-1, 1), label_columns(group.node_dofs)] = True
        return used

    def _node_list(self, nodes: Any) -> Array:
        return indices("nodes", nodes, len(self.nodes)).ravel()

    def _check_property(self, name: str) -> None:
        one_of("The property", name, {key: None for g in self.groups for key in g.properties})

    def _elements_with(self, name: str, elements: Any) -> Array:
        self._check_property(name)
        discrete = (g for g in self.groups if isinstance(g, Spring | PointMass))
        kinds = {g.node_dofs[0][0] for g in discrete if name in g.properties}
        if elements is None and len(kinds) > 1:
            raise InputError(
                f"{name} is on both translations and rotations here, in different units. "
                "Say which elements you mean; they count through model.groups in order."
            )
        has = np.concatenate([np.full(len(g), name in g.properties) for g in self.groups])
        return chosen_elements(name, elements, has)

    def _require_free(self) -> None:
        if not self._size:
            raise InputError("The model has no free DOF. Add elements, or remove supports.")

    def _require_dofs(self, nodes: Array, columns: list[int], groups: Iterable[Elements]) -> None:
        """Refuse a DOF that the elements at a node lack. A bare node may take any."""
        used = self._used(groups)[nodes]
        for k, column in np.argwhere(used.any(axis=1, keepdims=True) & ~used[:, columns]):
            there = ", ".join(np.array(LABELS)[used[k]])
            raise InputError(f"Node {nodes[k]} has no {LABELS[columns[column]]}; it has {there}.")

    def _with_discrete(self, group: Elements) -> "Model":
        bodies = [g for g in self.groups if not isinstance(g, Spring | PointMass)]
        self._require_dofs(group.connectivity.ravel(), label_columns(group.node_dofs), bodies)
        return self._with_groups([*self.groups, group])

    def _with_groups(self, groups: Iterable[Elements]) -> "Model":
        model = Model(self.nodes, *groups, mass=self._mass)
        model._fixed, model._ties = self._fixed.copy(), self._ties
        return model


def _checked_order(order: int) -> int:
    if order not in (1, 2):
        raise InputError(f"order must be 1 or 2, not {order!r}.")
    return int(order)


def label_columns(labels: Labels) -> list[int]:
    names = (
        labels.replace(",", " ").split() if isinstance(labels, str) else np.ravel(labels).tolist()
    )
    for name in names or [""]:
        one_of("A DOF's label", name, LABELS)
    return [LABELS.index(name) for name in dict.fromkeys(names)]
