"""A model's matrices as sums of terms, each a product of powers of its element's properties.

That holds for changes of any size, so it serves random samples as well as derivatives.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._core.errors import InputError
from .._core.validation import Array, one_of
from ._assembly import Assembler
from ._elements.automatic_differentiation import Taylor
from ._elements.base import LABELS, Elements, Properties, Terms
from ._elements.member import Member, length_and_axis
from ._groups import chosen_elements, element_numbers

Source: TypeAlias = Callable[[Elements, Array, Properties], Terms]

# In a section that keeps its shape, each property varies as this power of the area.
_SECTION = {"area": 1.0, "width": 0.5, "depth": 0.5, "size": 0.5} | dict.fromkeys(
    ("inertia", "inertia_y", "inertia_z", "torsion"), 2.0
)


class PowerLaws(NamedTuple):
    """The terms of one matrix.

    `term`, `row`, `column` and `value` list the nonzero entries. For each term, `elements` holds
    its element, and `powers` holds the exponent of each property.
    """

    term: Array
    row: Array
    column: Array
    value: Array
    elements: Array
    powers: Array


class Scaling:
    """How a model depends on `names`, which are properties or a member's "section" or "length".

    `model` is kept so that `sdlib.stochastic` can tell whether some gauges belong to it.
    """

    def __init__(self, model: object, assembler: Assembler, names: Sequence[str]) -> None:
        self.model, self.names = model, tuple(names)
        self._nodes, self._lumped = assembler.nodes, assembler.lumped
        self._numbering = assembler.numbering
        self._values = [_values(self._nodes, group) for group in self._numbering.groups]
        for name in names:
            one_of("A field's name", name, {key: None for own in self._values for key in own})

    def places(self, name: str, elements: ArrayLike | None) -> tuple[Array, Array, Array]:
        """Return `elements`, by default all that have `name`, with their centres and values."""
        groups = self._numbering.groups
        centres = np.vstack([self._nodes[g.connectivity].mean(axis=1) for g in groups])
        pairs = zip(self._values, groups, strict=True)
        values = np.concatenate([own.get(name, np.full(len(g), np.nan)) for own, g in pairs])
        chosen = chosen_elements(name, elements, ~np.isnan(values))
        return chosen, centres[chosen], values[chosen]

    def stiffness(self) -> PowerLaws:
        return self.laws(lambda group, corners, p: group._stiffness(corners, p))

    def mass(self) -> PowerLaws:
        return self.laws(self._mass)

    def ground_load(self, direction: str) -> PowerLaws:
        """Return −M·r as one column, with the mass that couples to the supports."""
        one_of("A load that is a direction", direction, LABELS[:3])

        def forces(group: Elements, corners: Array, p: Properties) -> Terms:
            along = _labels(group)[:, None] == direction
            return [(factor, -(M @ along)) for factor, M in self._mass(group, corners, p)]

        return self.laws(forces, "column")

    def laws(self, source: Source, form: str = "matrix") -> PowerLaws:
        """Gather the terms that `source` gives for each group: a "matrix", "column" or "row".

        All columns are put in column 0, and a row in the row of its element's number.
        """
        none, count = np.zeros(0, np.intp), 0
        parts = [PowerLaws(none, none, none, none, none, np.zeros((0, len(self.names))))]
        groups = self._numbering.groups
        for group, numbers in zip(groups, element_numbers(groups), strict=True):
            dofs = self._numbering.element_rows(group)
            rows = numbers[:, None] if form == "row" else dofs
            columns = 0 * numbers[:, None] if form == "column" else dofs
            for values, powers in self._terms(group, source):
                e, i, j = np.nonzero(values * (rows[:, :, None] >= 0) * (columns[:, None] >= 0))
                entries = count + e, rows[e, i], columns[e, j], values[e, i, j]
                parts.append(PowerLaws(*entries, numbers, powers))
                count += len(group)
        return PowerLaws(*map(np.concatenate, zip(*parts, strict=True)))

    def _mass(self, group: Elements, corners: Array, p: Properties) -> Terms:
        return group._mass(corners, p, self._lumped)

    def _terms(self, group: Elements, source: Source) -> Iterator[tuple[Array, Array]]:
        corners, plain = self._nodes[group.connectivity], _scaled(group, None)
        by_name = [source(group, corners, _scaled(group, name)) for name in self.names]
        stretches = "length" in self.names and isinstance(group, Member)
        doubled = source(group, 2 * corners, plain) if stretches else []
        for k, (factor, geometry) in enumerate(source(group, corners, plain)):
            values, powers = factor.value[:, None, None], np.zeros((len(group), len(self.names)))
            for column, (name, terms) in enumerate(zip(self.names, by_name, strict=True)):
                powers[:, column] = _power(terms[k][0], name, group)
            if not stretches:
                yield values * geometry, powers
                continue
            for block, power in _by_length(group, geometry, doubled[k][1]):
                yield values * block, np.where(np.array(self.names) == "length", power, powers)


def _values(nodes: Array, group: Elements) -> dict[str, Array]:
    own = dict(group.properties)
    if isinstance(group, Member):
        own["section"] = own["area"] if "area" in own else own["width"] * own["depth"]
        own["length"] = length_and_axis(nodes[group.connectivity])[0]
    return own


def _labels(group: Elements) -> Array:
    return np.tile(group.node_dofs, group.connectivity.shape[1])


def _scaled(group: Elements, name: str | None) -> Properties:
    """Return the properties as functions of a factor on `name`, where that factor is 1."""
    powers = _SECTION if name == "section" and isinstance(group, Member) else {str(name): 1.0}
    scaled = {}
    for key, values in {**group.properties, "size": np.ones(len(group))}.items():
        n = powers.get(key, 0.0)
        scaled[key] = Taylor(values, n * values, n * (n - 1) * values)
    return scaled


def _power(factor: Taylor, name: str, group: Elements) -> Array:
    value = np.where(factor.value == 0, np.inf, factor.value)
    power = factor.derivative(1) / value
    if abs(factor.derivative(2) / value - power * (power - 1)).max() > 1e-9:
        raise InputError(
            f"A {type(group).__name__}'s matrices are not powers of its {name}, so that can't be a "
            'field. For a member use "section", or pass model.derivatives to RandomStructure.'
        )
    return power.round(9)


def _by_length(group: Elements, geometry: Array, doubled: Array) -> Iterator[tuple[Array, float]]:
    """Split a member's term by how many rotations an entry joins: each part is one power of L."""
    turns = np.isin(_labels(group), LABELS[3:]).astype(int)
    rows, columns = (turns if size > 1 else np.zeros(1, int) for size in geometry.shape[1:])
    for count in range(3):
        within = rows[:, None] + columns == count
        if size := abs(geometry * within).sum():
            yield geometry * within, round(np.log2(abs(doubled * within).sum() / size))
