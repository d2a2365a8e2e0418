"""A sparse matrix that depends on the random variables b, such as K(b) or M(b)."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from scipy import sparse

from .._core.validation import Array, Sparse
from ._taylor_arithmetic import RandomArray

_MOST_PROJECTED = 2e6  # numbers that the projections of all the Gⱼ may take


class Entries(NamedTuple):
    """The non-zero entries of all the constant matrices Gⱼ, where `term` holds each entry's j."""

    term: Array
    row: Array
    column: Array
    value: Array


class Pattern(NamedTuple):
    """The positions that any Gⱼ fills, in compressed rows, and each Gⱼ's value at each."""

    columns: Array
    row_starts: Array
    values_by_term: Sparse


class RandomMatrix:
    """The sum over j of the constant matrix Gⱼ times Πₖ b[variables[j, k]] ** powers[j, k]."""

    def __init__(
        self, shape: tuple[int, int], entries: Entries, variables: Array, powers: Array
    ) -> None:
        term, row, column = (np.asarray(index, np.intp) for index in entries[:3])
        self.shape, self.entries = shape, Entries(term, row, column, entries.value)
        self._variables, self._powers = np.asarray(variables, np.intp), powers

    @classmethod
    def polynomial(cls, terms: Sequence[tuple[Any, tuple[int, ...]]]) -> Self:
        """Add up matrices, each of which comes with the 0, 1 or 2 variables that multiply it."""
        entries, powers = [], np.zeros((len(terms), 2))
        variables = np.zeros(powers.shape, np.intp)
        for j, (G, factors) in enumerate(terms):
            row, column, value = sparse.find(G) if sparse.issparse(G) else (*G.nonzero(), G[G != 0])
            entries.append(Entries(np.full(len(row), j), row, column, value))
            variables[j, : len(factors)], powers[j, : len(factors)] = factors, 1
        return cls(terms[0][0].shape, _concatenated(entries), variables, powers)

    @classmethod
    def from_power_laws(cls, shape: tuple[int, int], laws: Any, variable_of: Array) -> Self:
        """Take a model's power laws. `variable_of` is elements × fields, with −1 for none."""
        variables = variable_of[laws.elements]
        return cls(shape, Entries(*laws[:4]), variables.clip(0), laws.powers * (variables >= 0))

    @classmethod
    def from_blocks(cls, shape: tuple[int, int], blocks: Sequence[tuple[Self, int, int]]) -> Self:
        """Add up matrices, each of which comes with the row and the column where it starts."""
        entries, terms_so_far = [], 0
        for A, top, left in blocks:
            term, row, column, value = A.entries
            entries.append(Entries(term + terms_so_far, row + top, column + left, value))
            terms_so_far += len(A._powers)
        variables = np.vstack([A._variables for A, _, _ in blocks])
        powers = np.vstack([A._powers for A, _, _ in blocks])
        return cls(shape, _concatenated(entries), variables, powers)

    def plus(self, constant: Sparse) -> Self:
        """Return the sum with a matrix that is not random."""
        zeros = np.zeros((1, self._powers.shape[1]))
        other = type(self)(self.shape, self.polynomial([(constant, ())]).entries, zeros, zeros)
        return self.from_blocks(self.shape, [(self, 0, 0), (other, 0, 0)])

    @property
    def footprint(self) -> int:
        """How many numbers the matrix needs for each part of b."""
        return sum(self.pattern.values_by_term.shape)

    def times(self, X: RandomArray | Array, b: RandomArray) -> RandomArray:
        """Return A(b) X."""
        if isinstance(X, RandomArray):
            return self.data(b).product(X, self.multiply)
        return type(b)(self.multiply(self.data(b).parts, X[None]))

    def data(self, b: RandomArray) -> RandomArray:
        """Return the value of A(b) at each position of its sparsity pattern."""
        return type(b)((self.pattern.values_by_term @ self.coefficients(b).parts.T).T)

    def multiply(self, data: Array, X: Array) -> Array:
        """Multiply each part of `data` by that of X, as one block-diagonal sparse product."""
        (count,), (height, width) = np.broadcast_shapes(len(data), len(X)), self.shape
        columns, starts, _ = self.pattern
        block, size = np.arange(count, dtype=np.intp)[:, None], len(columns)
        columns = columns + block * (width if len(X) > 1 else 0)
        starts = np.append(starts[:-1] + block * size, count * size)
        data = np.broadcast_to(data, (count, size)).ravel()
        A = sparse.csr_array((data, columns.ravel(), starts), (count * height, len(X) * width))
        return (A @ X.reshape(-1, X.shape[-1])).reshape(count, height, X.shape[-1])

    def sparse_parts(self, b: RandomArray) -> list[Sparse]:
        """Return each part of A(b) as a sparse matrix."""
        columns, starts, _ = self.pattern
        return [sparse.csr_array((row, columns, starts), self.shape) for row in self.data(b).parts]

    def dense(self, b: RandomArray) -> RandomArray:
        """Return A(b) as a dense array."""
        (term, row, column, value), coefficients = self.entries, self.coefficients(b).parts
        size, count = self.shape[0] * self.shape[1], len(coefficients)
        positions = row * self.shape[1] + column + size * np.arange(count)[:, None]
        sums = np.bincount(positions.ravel(), (coefficients[:, term] * value).ravel(), count * size)
        return type(b)(sums.astype(float).reshape(count, *self.shape))

    def derivatives(self, chosen: Array) -> tuple["RandomMatrix", Array, Array]:
        """Put the derivatives by the `chosen` variables one above another, without empty rows.

        Also return the row of A that each row came from, and where each derivative's rows start.
        """
        order = np.full(max(chosen.max(), self._variables.max(initial=0)) + 1, -1)
        order[chosen] = np.arange(len(chosen))
        # Each factor bⁿ of a chosen variable gives one new term, with n·bⁿ⁻¹ in its place.
        terms, factors = np.nonzero((order[self._variables] >= 0) & (self._powers != 0))
        powers, (term, row, column, value) = self._powers[terms], self.entries
        powers[np.arange(len(terms)), factors] -= 1
        ones = np.ones(len(term)), (term, np.arange(len(term)))
        new_term, k = sparse.csr_array(ones, (len(self._powers), len(term)))[terms].nonzero()
        derivative = order[self._variables[terms, factors]][new_term]
        owners, old_rows, new_row = _unique_pairs(derivative, row[k])
        value = value[k] * self._powers[terms, factors][new_term]
        shape = len(old_rows), self.shape[1]
        entries = Entries(new_term, new_row, column[k], value)
        stacked = RandomMatrix(shape, entries, self._variables[terms], powers)
        return stacked, old_rows, owners.searchsorted(np.arange(len(chosen) + 1))

    def coefficients(self, b: RandomArray) -> RandomArray:
        """Return the product of powers that multiplies each Gⱼ."""
        product = b[self._variables[:, 0]] ** self._powers[:, 0]
        for variables, powers in zip(self._variables.T[1:], self._powers.T[1:], strict=True):
            product = product * b[variables] ** powers
        return product

    @cached_property
    def pattern(self) -> Pattern:
        term, row, column, value = self.entries
        rows, columns, position = _unique_pairs(row, column)
        values_by_term = sparse.csr_array((value, (position, term)), (len(rows), len(self._powers)))
        row_starts = rows.searchsorted(np.arange(self.shape[0] + 1))
        return Pattern(columns, row_starts, values_by_term)


class ProjectedMatrix:
    """Φᵀ A(b) Φ for fixed shapes Φ. Each Gⱼ is projected once and for all, if they all fit."""

    def __init__(self, A: RandomMatrix, Phi: Array) -> None:
        self._A, self._Phi, self._terms = A, Phi, None
        (columns, row_starts, values_by_term), m = A.pattern, Phi.shape[1]
        if max(values_by_term.shape) * m**2 <= _MOST_PROJECTED:
            products = np.einsum("ki,kj->kij", Phi.repeat(np.diff(row_starts), 0), Phi[columns])
            self._terms = values_by_term.T.tocsr() @ products.reshape(len(columns), m * m)

    def at(self, b: RandomArray) -> RandomArray:
        if self._terms is None:
            return self._Phi.T @ self._A.times(self._Phi, b)
        m = self._Phi.shape[1]
        return type(b)((self._A.coefficients(b).parts @ self._terms).reshape(-1, m, m))


def _concatenated(entries: Sequence[Entries]) -> Entries:
    return Entries(*map(np.concatenate, zip(*entries, strict=True)))


def _unique_pairs(first: Array, second: Array) -> tuple[Array, Array, Array]:
    """Return the distinct pairs of indices in order, and where each given pair is among them.

    One key such as row × width + column would be simpler, but overflows on a 32-bit platform.
    """
    order = np.lexsort((second, first))
    first, second = first[order], second[order]
    is_new = (np.diff(first, prepend=-1) != 0) | (np.diff(second, prepend=-1) != 0)
    position = np.empty_like(order)
    position[order] = np.cumsum(is_new) - 1
    return first[is_new], second[is_new], position
