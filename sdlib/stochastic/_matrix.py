"""A sparse matrix that depends on the variables b: a sum of terms, each times powers of some b."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Any, NamedTuple, Self

import numpy as np
from scipy import sparse

from .._core.validation import Array, Sparse
from ._stack import Stack

_PROJECTED = 2e6  # numbers that the projections of all terms may take


class Entries(NamedTuple):
    """The entries of all terms. Those at one place add up."""

    term: Array
    row: Array
    column: Array
    value: Array


class RandomMatrix:
    """Σⱼ Gⱼ Πₖ b[variables[j, k]] ^ powers[j, k], where `entries` hold the Gⱼ."""

    def __init__(
        self, shape: tuple[int, int], entries: Entries, variables: Array, powers: Array
    ) -> None:
        self.shape, self._entries, self._variables, self._powers = shape, entries, variables, powers

    @property
    def size(self) -> int:
        """How many numbers `at` needs for one part of a stack."""
        return sum(self._pattern[2].shape)

    @classmethod
    def polynomial(cls, terms: Sequence[tuple[Any, tuple[int, ...]]]) -> Self:
        """Sum matrices, each times the product of none, one or two variables."""
        found = (
            sparse.find(A) if sparse.issparse(A) else (*A.nonzero(), A[A != 0]) for A, _ in terms
        )
        parts = [(np.full(len(own[0]), j), *own) for j, own in enumerate(found)]
        variables = np.array([(*which, 0, 0)[:2] for _, which in terms])
        powers = np.arange(2.0) < np.array([[len(which)] for _, which in terms])
        entries = Entries(*map(np.concatenate, zip(*parts, strict=True)))
        return cls(terms[0][0].shape, entries, variables, 1.0 * powers)

    @classmethod
    def of_fields(cls, shape: tuple[int, int], laws: Any, numbers: Array) -> Self:
        """Take a model's power laws. `numbers` is elements × fields: the variable, or else −1."""
        variables = numbers[laws.elements]
        return cls(shape, Entries(*laws[:4]), variables.clip(0), laws.powers * (variables >= 0))

    @classmethod
    def gathered(cls, shape: tuple[int, int], parts: Sequence[tuple[Self, int, int]]) -> Self:
        """Add up matrices, each with its first entry at a given row and column."""
        firsts = np.cumsum([0] + [len(A._powers) for A, _, _ in parts])
        moved = [
            (A._entries.term + first, A._entries.row + i, A._entries.column + j, A._entries.value)
            for (A, i, j), first in zip(parts, firsts, strict=False)
        ]
        variables, powers = zip(*((A._variables, A._powers) for A, _, _ in parts), strict=True)
        entries = Entries(*map(np.concatenate, zip(*moved, strict=True)))
        return cls(shape, entries, np.vstack(variables), np.vstack(powers))

    def plus(self, constant: Sparse) -> Self:
        none = np.zeros((1, self._powers.shape[1]))
        fixed = type(self)(
            self.shape, self.polynomial([(constant, ())])._entries, none.astype(int), none
        )
        return self.gathered(self.shape, [(self, 0, 0), (fixed, 0, 0)])

    def at(self, b: Stack) -> "Evaluated":
        return Evaluated(
            self, self._factors(b).map(lambda factors: (self._pattern[2] @ factors.T).T)
        )

    def dense(self, b: Stack) -> Stack:
        (term, row, column, value), factors = self._entries, self._factors(b).parts
        size, count = self.shape[0] * self.shape[1], len(factors)
        places = row * self.shape[1] + column + size * np.arange(count)[:, None]
        sums = np.bincount(places.ravel(), (factors[:, term] * value).ravel(), count * size)
        return type(b)(sums.astype(float).reshape(count, *self.shape))

    def between(self, X: Array) -> Callable[[Stack], Stack]:
        """Return XᵀA X as a function of b. Each term is projected once, if they all fit."""
        (rows, columns, spread), m = self._pattern, X.shape[1]
        if max(spread.shape) * m**2 > _PROJECTED:
            return partial(self._between, X)
        products = np.einsum("ki,kj->kij", X.take(rows, axis=0), X.take(columns, axis=0))
        return partial(self._sum, self._gather @ products.reshape(len(rows), m * m), m)

    def _between(self, X: Array, b: Stack) -> Stack:
        return X.T @ self.at(b).times(X)

    def _sum(self, terms: Array, m: int, b: Stack) -> Stack:
        return self._factors(b).map(lambda factors: (factors @ terms).reshape(-1, m, m))

    def derivatives(self, chosen: Array) -> tuple["RandomMatrix", Array, Array]:
        """Stack the derivatives by each of `chosen`, without their empty rows.

        Also return the row that each row was, and where each derivative's rows begin and end.
        """
        place = np.full(max(chosen.max(), self._variables.max(initial=0)) + 1, -1)
        place[chosen] = np.arange(len(chosen))
        terms, slots = np.nonzero((place[self._variables] >= 0) & (self._powers != 0))
        powers, (old, row, column, value) = self._powers[terms], self._entries
        powers[np.arange(len(terms)), slots] -= 1
        owned = np.ones(len(old)), (old, np.arange(len(old)))
        new, k = sparse.csr_array(owned, (len(self._powers), len(old)))[terms].nonzero()
        keys = place[self._variables[terms, slots]][new] * self.shape[0] + row[k]
        keys, rows = np.unique(keys, return_inverse=True)
        entries = Entries(new, rows, column[k], value[k] * self._powers[terms, slots][new])
        tall = RandomMatrix((len(keys), self.shape[1]), entries, self._variables[terms], powers)
        cuts = keys.searchsorted(np.arange(len(chosen) + 1) * self.shape[0])
        return tall, keys % self.shape[0], cuts

    def _factors(self, b: Stack) -> Stack:
        factors = b[self._variables[:, 0]].power(self._powers[:, 0])
        for variables, powers in zip(self._variables.T[1:], self._powers.T[1:], strict=True):
            factors = factors * b[variables].power(powers)
        return factors

    @cached_property
    def _gather(self) -> Sparse:
        """Terms × places."""
        return self._pattern[2].T.tocsr()

    @cached_property
    def _pattern(self) -> tuple[Array, Array, Sparse]:
        """The rows and columns of the places that any term fills, and places × terms."""
        term, row, column, value = self._entries
        keys, place = np.unique(row * np.int64(self.shape[1]) + column, return_inverse=True)
        spread = sparse.csr_array((value, (place, term)), (len(keys), len(self._powers)))
        return keys // self.shape[1], (keys % self.shape[1]).astype(np.intc), spread


class Evaluated:
    """A `RandomMatrix` for a stack of variables: `values` at each of its places."""

    def __init__(self, matrix: RandomMatrix, values: Stack) -> None:
        self.shape, self.values = matrix.shape, values
        self._rows, self._columns, _ = matrix._pattern
        self._starts = self._rows.searchsorted(np.arange(self.shape[0] + 1)).astype(np.intc)

    def diagonal(self) -> Stack:
        parts, on = np.zeros((len(self.values.parts), self.shape[0])), self._rows == self._columns
        parts[:, self._rows[on]] = self.values.parts[:, on]
        return type(self.values)(parts)

    def part(self, k: int) -> Sparse:
        return sparse.csr_array((self.values.parts[k], self._columns, self._starts), self.shape)

    def times(self, X: Stack | Array) -> Stack:
        if isinstance(X, Stack):
            return self.values.pair(X, self.product)
        return self.values.map(lambda values: self.product(values, X[None]))

    def product(self, values: Array, X: Array) -> Array:
        """Multiply part by part, as one sparse matrix with a block for each."""
        (count,), (height, width) = np.broadcast_shapes(len(values), len(X)), self.shape
        block, size = np.arange(count + 1, dtype=np.intc)[:, None], len(self._rows)
        columns = self._columns + block[:-1] * (width * (len(X) > 1))
        starts = np.append(self._starts[:-1] + block[:-1] * size, block[-1] * size)
        data = np.broadcast_to(values, (count, size)).ravel()
        A = sparse.csr_array((data, columns.ravel(), starts), (count * height, len(X) * width))
        return (A @ X.reshape(-1, X.shape[-1])).reshape(count, height, X.shape[-1])
