"""A model numbers its elements through its groups in order. These functions select by number."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from .._core.errors import InputError
from .._core.validation import Array, indices, one_of
from ._elements.base import Elements, one_each
from ._elements.springs_and_masses import PointMass, Spring


def per_element(groups: Sequence[Elements], values: Iterable[object]) -> Array:
    """Repeat one value of each group for all its elements."""
    return np.repeat(np.array(list(values)), [len(group) for group in groups])


def element_numbers(groups: Sequence[Elements]) -> list[Array]:
    """Return the numbers of each group's elements."""
    stops = np.cumsum([len(group) for group in groups])
    return [np.arange(stop - len(group), stop) for group, stop in zip(groups, stops, strict=True)]


def continua(groups: Sequence[Elements]) -> list[Elements]:
    """Return the members, surfaces and solids, leaving out springs and point masses."""
    return [group for group in groups if not isinstance(group, Spring | PointMass)]


def check_property(groups: Sequence[Elements], name: str) -> None:
    """Refuse the name of a property that no group has."""
    one_of("The property", name, {key: None for group in groups for key in group.properties})


def elements_with(groups: Sequence[Elements], name: str, elements: ArrayLike | None) -> Array:
    """Return the checked `elements`, or by default all that have the property `name`."""
    check_property(groups, name)
    discrete = (group for group in groups if isinstance(group, Spring | PointMass))
    is_rotational = {g.node_dofs[0].startswith("r") for g in discrete if name in g.properties}
    if elements is None and len(is_rotational) > 1:
        raise InputError(
            f"{name} is on both translations and rotations here, in different units. "
            "Say which elements you mean; they count through model.groups in order."
        )
    has_property = per_element(groups, (name in group.properties for group in groups))
    return chosen_elements(name, elements, has_property)


def chosen_elements(name: str, elements: ArrayLike | None, has: Array) -> Array:
    """Return the checked `elements`, or by default all for which `has` is true."""
    chosen = indices("elements", has if elements is None else elements, len(has)).ravel()
    if len(np.unique(chosen)) < len(chosen):
        raise InputError("elements names an element twice. List each one once.")
    if not has[chosen].all():
        raise InputError(f"Element {chosen[~has[chosen]][0]} has no {name}. Leave it out.")
    return chosen


def with_property(
    groups: Sequence[Elements], name: str, value: ArrayLike, elements: ArrayLike | None
) -> list[Elements]:
    """Return the groups with a new value of one property in `elements`."""
    chosen = elements_with(groups, name, elements)
    values = np.full(sum(map(len, groups)), np.nan)
    values[chosen] = one_each(name, value, len(chosen))
    changed = []
    for group, numbers in zip(groups, element_numbers(groups), strict=True):
        if not (kept := np.isnan(values[numbers])).all():
            merged = np.where(kept, group.properties[name], values[numbers])
            group = group._with_property(name, merged)
        changed.append(group)
    return changed
