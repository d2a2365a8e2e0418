"""A model's matrices as sums of terms, each a product of powers of its element's properties.

That holds for changes of any size, so it serves random samples as well as derivatives.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from .._core.errors import InputError
from .._core.validation import Array, indices, one_of
from ._elements.automatic_differentiation import Jet
from ._elements.base import LABELS, Elements, Properties, Terms
from ._elements.member import Member, length_and_axis

if TYPE_CHECKING:
    from ._model import Model

Source: TypeAlias = Callable[[Elements, Array, Properties], Terms]

# A section that keeps its shape: each property as a power of the area.
_SECTION = {"area": 1.0, "width": 0.5, "depth": 0.5, "size": 0.5} | dict.fromkeys(
    ("inertia", "inertia_y", "inertia_z", "torsion"), 2.0
)


class PowerLaws(NamedTuple):
    """The entries of all terms; then each term's element, and its power of each name."""

    term: Array
    row: Array
    column: Array
    value: Array
    elements: Array
    powers: Array


class Scaling:
    """How a model depends on `names`: properties, or "section" and "length" of its members."""

    def __init__(self, model: "Model", names: Sequence[str]) -> None:
        self.model, self.names = model, tuple(names)
        self._values = [_values(model.nodes, group) for group in model.groups]
        for name in names:
            one_of("A field's name", name, {key: None for own in self._values for key in own})

    def places(self, name: str, elements: Any) -> tuple[Array, Array, Array]:
        """Return `elements`, by default all that have `name`, with their centres and values."""
        groups = self.model.groups
        centres = np.vstack([self.model.nodes[g.connectivity].mean(axis=1) for g in groups])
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
        groups = self.model.groups
        for group, start in zip(groups, np.cumsum([0, *map(len, groups)]), strict=False):
            dofs, numbers = self.model._rows(group), start + np.arange(len(group))
            rows = numbers[:, None] if form == "row" else dofs
            columns = 0 * numbers[:, None] if form == "column" else dofs
            for values, powers in self._terms(group, source):
                e, i, j = np.nonzero(values * (rows[:, :, None] >= 0) * (columns[:, None] >= 0))
                entries = count + e, rows[e, i], columns[e, j], values[e, i, j]
                parts.append(PowerLaws(*entries, numbers, powers))
                count += len(group)
        return PowerLaws(*map(np.concatenate, zip(*parts, strict=True)))

    def _mass(self, group: Elements, corners: Array, p: Properties) -> Terms:
        return group._mass(corners, p, self.model._lumped)

    def _terms(self, group: Elements, source: Source) -> Iterator[tuple[Array, Array]]:
        corners, plain = self.model.nodes[group.connectivity], _scaled(group, None)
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


def chosen_elements(name: str, elements: Any, has: Array) -> Array:
    """Return the checked `elements`; by default, all for which `has` is true."""
    chosen = indices("elements", has if elements is None else elements, len(has)).ravel()
    if len(np.unique(chosen)) < len(chosen):
        raise InputError("elements names an element twice. List each one once.")
    if not has[chosen].all():
        raise InputError(f"Element {chosen[~has[chosen]][0]} has no {name}. Leave it out.")
    return chosen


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
        scaled[key] = Jet(values, n * values, n * (n - 1) * values)
    return scaled


def _power(factor: Jet, name: str, group: Elements) -> Array:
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
