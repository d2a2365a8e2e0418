"""A structure whose matrices depend on random variables."""

import copy
from collections.abc import Iterator
from functools import cached_property, partial
from typing import Any, Self

import numpy as np
from scipy import linalg

from .._core.errors import InputError
from .._core.tables import ShownAsTable, Table
from .._core.validation import (
    Array,
    Matrix,
    Sparse,
    dof_weights,
    matrix_pair,
    real_array,
    symmetric_matrix,
)
from ..dynamics import checked_loads
from ._covariance import not_negative
from ._field import Group, RandomField
from ._matrix import RandomMatrix
from ._stack import FIRST, Draws, Series
from ._taylor import load_columns, taylor_terms


class RandomStructure(ShownAsTable):
    """K and M at the mean of some random variables, and their derivatives by each.

    covariance: of the variables. dK, dM, dC, dload: a list with one entry for each, which may be
    None. dC adds to the damping, and dload to the load, that an analysis is given.
    d2K, d2M: a list of second derivatives by each variable twice, or a dict {(r, s): matrix}
    with each pair once. Samples follow this polynomial, so give them where they aren't zero.
    mean: the variables' own means, if they are positive things such as areas. No sample then
    passes zero unnoticed. M may be None for statics.
    damping_variation, load_variation: of two further, independent factors on all the damping and
    on the whole load.

    >>> RandomStructure([[100]], [[1]], [[25]], dK=[[[1]]]).terms
    1
    """

    def __init__(
        self,
        K: Matrix,
        M: Matrix | None,
        covariance: Any,
        *,
        dK: Any = None,
        dM: Any = None,
        d2K: Any = None,
        d2M: Any = None,
        dC: Any = None,
        dload: Any = None,
        mean: Any = None,
        damping_variation: float = 0.0,
        load_variation: float = 0.0,
    ) -> None:
        K, M = matrix_pair(K, 0 * symmetric_matrix("K", K) if M is None else M)
        own = Group.of("variables", covariance, 0.0)
        count = len(own.root)
        if mean is not None:
            means = real_array("mean", mean)
            if means.shape not in ((), (count,)) or (means <= 0).any():
                raise InputError(f"mean must be one positive number, or {count}: one per variable.")
            own = own._replace(means=np.full(count, means))
        square = partial(symmetric_matrix, weights=dof_weights(K))
        listed = partial(taylor_terms, count=count, checked=square)
        stiffness = listed("dK", dK, 1) + listed("d2K", d2K, 2)
        mass, dampers = listed("dM", dM, 1) + listed("d2M", d2M, 2), listed("dC", dC, 1)
        self._dload = taylor_terms("dload", dload, 1, count, load_columns)
        if not (stiffness or mass or dampers or self._dload or damping_variation or load_variation):
            raise InputError("Nothing is random. Give dK, dM, dC or dload: one entry per variable.")
        self._K = RandomMatrix.polynomial([(K, ()), *stiffness])
        self._M = RandomMatrix.polynomial([(M, ()), *mass])
        self._dC = RandomMatrix.polynomial(dampers) if dampers else None
        self._scaling: Any = None
        self._numbers = np.zeros((0, 0), np.intp)
        self._finish(K, M, [own], damping_variation, load_variation)

    @classmethod
    def from_model(
        cls,
        model: Any,
        *fields: RandomField,
        damping_variation: float = 0.0,
        load_variation: float = 0.0,
    ) -> Self:
        """Return a `sdlib.fem.Model` with independent `fields`. Its samples are exact.

        Each variable is a factor on one element's property, so the covariance is relative.

        >>> from sdlib.structures import slender_cantilever
        >>> area = RandomField("section", 0.05, correlation_length=40)
        >>> RandomStructure.from_model(slender_cantilever(), area).truncated(share=0.9).terms
        5
        """
        if not hasattr(model, "_scaling") or not fields:
            raise InputError(
                "from_model takes a Model and then one RandomField or more. If only the damping "
                "or the load is random, pass RandomField('E', 0)."
            )
        if not all(isinstance(field, RandomField) for field in fields):
            raise InputError("After the model, pass fields such as RandomField('E', 0.05, ...).")
        names = [field.name for field in fields]
        self, groups, K = cls.__new__(cls), [], model.K
        self._scaling, self._dC, self._dload = model._scaling(names), None, []
        self._numbers = np.full((sum(map(len, model.groups)), len(fields)), -1)
        for k, field in enumerate(fields):
            elements, centres, values = self._scaling.places(field.name, field.elements)
            if (self._numbers[elements][:, np.array(names) == field.name] >= 0).any():
                raise InputError(f"Two fields of {field.name} share an element. Give each its own.")
            self._numbers[elements, k] = self._numbers.max() + 1 + np.arange(len(elements))
            groups.append(field._group(elements, centres, values))
        self._K = RandomMatrix.of_fields(K.shape, self._scaling.stiffness(), self._numbers)
        self._M = RandomMatrix.of_fields(K.shape, self._scaling.mass(), self._numbers)
        self._finish(K, model.M, groups, damping_variation, load_variation)
        return self

    def _finish(self, K: Sparse, M: Sparse, groups: list[Group], damping: Any, load: Any) -> None:
        """The last two variables are always the factors on the damping and on the load."""
        self._nominal, self._groups = (K, M), groups
        for name, value in ("damping", damping), ("load", load):
            if (variation := not_negative(f"{name}_variation", value)).ndim:
                raise InputError(f"{name}_variation must be one number.")
            # A load may change its sign, and so has no mean to be kept on the right side of.
            groups.append(Group.of(name, variation**2, float(name == "damping")))
        self._centre = np.ones(sum(len(group.root) for group in groups))
        if self._scaling is None:
            self._centre[:-2] = 0.0

    @property
    def terms(self) -> int:
        """The number of uncorrelated terms that an analysis works with."""
        return sum(group.root.shape[1] for group in self._groups)

    @property
    def share(self) -> float:
        """How much of the variance the terms keep; of several fields, the least."""
        return min(group.share for group in self._groups)

    @property
    def covariance(self) -> Array:
        """That of the variables, or of the fields one after another, before any truncation."""
        blocks = [group.covariance for group in self._groups[:-2]]
        if any(block is None for block in blocks):
            raise InputError(
                "The covariance of so large a field is never formed. For some of its elements, "
                "call exponential_covariance with their centres."
            )
        return linalg.block_diag(*blocks)

    def truncated(self, terms: int | None = None, *, share: float | None = None) -> Self:
        """Return the structure with the largest `terms` of each field, or a `share` of each."""
        if terms is None and share is None:
            raise InputError("Give the number of terms, or the share of the variance to keep.")
        short = copy.copy(self)
        short._groups = [group.truncated(terms, share) for group in self._groups]
        short.__dict__.pop("_root", None)
        return short

    def _matrices_only(self) -> Self:
        """Return a copy that can solve samples but not draw them, and so is smaller to send."""
        small = type(self).__new__(type(self))
        small._K, small._M, small._dC, small._nominal = self._K, self._M, self._dC, self._nominal
        return small

    @cached_property
    def _root(self) -> Array:
        return linalg.block_diag(*(group.root for group in self._groups))

    def _mean(self) -> Draws:
        return Draws(self._centre[None])

    def _series(self, directions: Array) -> Series:
        """Return the variables, for some columns of `_root`."""
        return Series(np.vstack([self._centre, 0 * self._centre, directions.T]))

    def _lots(self, at_once: int) -> Iterator[Series]:
        """Yield the variables for `at_once` terms at a time, and at least once."""
        for start in range(0, max(self.terms, 1), at_once):
            yield self._series(self._root[:, start : start + at_once])

    @cached_property
    def _variation(self) -> float:
        """The largest coefficient of variation. Without means, that of a diagonal entry."""
        # The response is linear in the load, so that may vary by any amount.
        groups, largest = self._groups[:-1], 0.0
        for group in (group for group in groups if group.means.all()):
            largest = max(largest, (np.sqrt(group.variances) / group.means).max())
        if not groups[0].means.all():
            for A, nominal in zip((self._K, self._M), self._nominal, strict=True):
                diagonal, squares = nominal.diagonal(), np.zeros(A.shape[0])
                for b in self._lots(max(int(2e6 // (A.size + 1)), 1)):
                    squares += (A.at(b).diagonal().parts[FIRST] ** 2).sum(axis=0)
                ratios = np.sqrt(squares[diagonal > 0]) / diagonal[diagonal > 0]
                largest = max(largest, ratios.max(initial=0.0))
        return float(largest)

    def _load(self, load: Any) -> RandomMatrix:
        n = self._K.shape[0]
        words = load.split() if isinstance(load, str) else load
        if isinstance(words, list | tuple) and words and all(isinstance(w, str) for w in words):
            parts = [(self._ground_load(word), 0, k) for k, word in enumerate(words)]
            return RandomMatrix.gathered((n, len(parts)), parts)
        # With dload, the mean of a load may well be zero.
        loads = load_columns("load", load) if self._dload else checked_loads(load, n)
        if any(term.shape != (n, loads.shape[1]) for term, _ in [(loads, ()), *self._dload]):
            raise InputError(f"load and each entry of dload must have one shape, with {n} rows.")
        return RandomMatrix.polynomial([(loads, ()), *self._dload])

    def _ground_load(self, direction: str) -> RandomMatrix:
        if self._scaling is None:
            raise InputError("A direction as the load needs from_model. Pass −M·r and dload.")
        forces = self._scaling.ground_load(direction)
        if not forces.value.size:
            raise InputError(f"No mass of this model can move along {direction}. See model.dofs.")
        return RandomMatrix.of_fields((self._K.shape[0], 1), forces, self._numbers)

    def _table(self) -> Table:
        groups = [*self._groups[:-2], *(g for g in self._groups[-2:] if g.root.size)]
        columns: dict[str, Any] = {
            "random": [group.name for group in groups],
            "variables": [len(group.root) for group in groups],
            "terms": [group.root.shape[1] for group in groups],
            "variance kept": [f"{group.share:.1%}" for group in groups],
        }
        return Table(f"A random structure of {self._K.shape[0]} DOFs", columns)


def check_structure(structure: Any) -> None:
    """Refuse anything else in a structure's place."""
    if not isinstance(structure, RandomStructure):
        raise InputError(
            f"structure must be a RandomStructure, not {type(structure).__name__}. For a model, "
            "use RandomStructure.from_model(model, field)."
        )
