"""Strains and stresses in chosen elements, as rows that multiply the displacements."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from .._core.errors import InputError, warn
from .._core.validation import Array, Sparse, indices, one_of, real_array
from ._elements.automatic_differentiation import Jet
from ._elements.base import Elements, Place, Properties, Terms, shear_modulus
from ._elements.plate import Plate
from ._elements.solid import lame
from ._model import Model
from ._power_laws import PowerLaws, Scaling


class Gauges:
    """The `quantity` "strain" or "stress" at one point in each of `elements`, by default all.

    at: the place along a member, from 0 at its first node to 1. A surface gives its mean.
    offset: the fibre's distance from the axis: local y in a plane frame, (y, z) in a space frame,
    and the normal in a plate or shell. The fibre moves with a section or thickness that changes.
    component: "xx", which runs along a member; in a surface also "yy" and "xy" (the strain γ); in
    a solid also "zz", "yz" and "zx". In a shell, x runs from an element's first node to its second.

    >>> from sdlib.fem import Model, PlaneTruss
    >>> bar = Model([(0, 0), (2, 0)], PlaneTruss([(0, 1)], E=10, density=1, area=1))
    >>> Gauges(bar.with_support(0), "stress").matrix @ [0.1, 0.0]
    array([0.5])
    """

    def __init__(
        self,
        model: Model,
        quantity: str,
        *,
        elements: Any = None,
        at: float = 0.5,
        offset: Any = 0.0,
        component: str = "xx",
    ) -> None:
        one_of("quantity", quantity, ("strain", "stress"))
        if not isinstance(model, Model):
            raise InputError(f"Gauges needs a Model, not {type(model).__name__}.")
        along, across = real_array("at", at), real_array("offset", offset)
        if along.ndim or not 0 <= along <= 1:
            raise InputError(f"at is one share of a member's length, from 0 to 1, not {at!r}.")
        sizes = [len(group) for group in model.groups]
        if elements is None:
            elements = np.repeat([hasattr(group, "_strains") for group in model.groups], sizes)
        self._elements = indices("elements", elements, sum(sizes)).ravel()
        owners = np.repeat(np.arange(len(sizes)), sizes)[self._elements]
        self._groups = [model.groups[k] for k in np.unique(owners)]
        self._model, self._quantity, self._component = model, quantity, component
        self._place = Place(float(along), across.ravel())
        self._laws(())  # so that a mistake is reported here, where it was made
        if not across.any() and any(isinstance(group, Plate) for group in self._groups):
            warn(
                "A Plate has no strain in its middle plane, so these gauges always read zero. For "
                "a surface, pass half the thickness as offset."
            )

    def __repr__(self) -> str:
        return f"Gauges({self._quantity} in {len(self._elements)} elements)"

    @cached_property
    def matrix(self) -> Sparse:
        """A row for each element, and a column for each free DOF."""
        laws, shape = self._laws(()), (len(self._elements), self._model._size)
        return sparse.csr_array((laws.value, (laws.row, laws.column)), shape=shape)

    def _laws(self, names: Sequence[str]) -> PowerLaws:
        laws = Scaling(self._model, names).laws(self._terms, "row")
        entries = np.arange(len(laws.row))
        shape = len(self._model._element_numbers), len(entries)
        picked = sparse.csr_array((entries + 1, (laws.row, entries)), shape)[self._elements].tocoo()
        term, _, column, value = (part[picked.col] for part in laws[:4])
        return PowerLaws(term, picked.row, column, value, laws.elements, laws.powers)

    def _terms(self, group: Any, corners: Array, p: Properties) -> Terms:
        if group not in self._groups:
            return []
        strains, kind = _strains(group, corners, p, self._place), self._component
        one_of(f"component, for a {type(group).__name__},", kind, strains)
        if self._quantity == "strain":
            return strains[kind]
        law = _hooke(p, kind, len(strains))
        return [(law[key] * factor, row) for key in law for factor, row in strains[key]]


def _hooke(p: Properties, kind: str, components: int) -> dict[str, Jet]:
    """Return the modulus of each strain in the stress `kind`, for a member, surface or solid."""
    if components == 1:
        return {kind: p["E"]}
    if kind[0] != kind[1]:
        return {kind: shear_modulus(p)}
    if components == 3:
        modulus = p["E"] / (1 - p["poisson"] ** 2)
        return dict.fromkeys(("xx", "yy"), modulus * p["poisson"]) | {kind: modulus}
    swelling, shear = lame(p)
    return dict.fromkeys(("xx", "yy", "zz"), swelling) | {kind: swelling + 2 * shear}


def _strains(group: Elements, corners: Array, p: Properties, place: Place) -> dict[str, Terms]:
    if not hasattr(group, "_strains"):
        raise InputError(f"A {type(group).__name__} has no strain. Leave it out of elements.")
    return group._strains(corners, p, place)
