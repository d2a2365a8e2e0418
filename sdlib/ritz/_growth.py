"""A basis that grows on demand."""

import numpy as np

from .._core.progress import Progress
from .._core.validation import Array
from .._linalg.factorization import Factorization, factor_pair
from ..dynamics import ModalDamping, Problem, Rayleigh
from ._orthonormal import extended
from ._recurrences import Space, damped, plain


class Growth:
    """The plain recurrence, or the damped one if the damping is a matrix."""

    def __init__(
        self, problem: Problem, factor: Factorization, dependent: float, bar: Progress
    ) -> None:
        self._bar = bar
        K, M, C, loads, massless = self._problem = problem
        if isinstance(C, Rayleigh | ModalDamping):
            self.space, self._pure = Space(factor._solve, len(loads), dependent), not massless.skew
            self._steps = plain(self.space, M, massless.passed_on(loads))
        else:
            if s0 := np.sqrt(factor.shift):  # a free structure is expanded about s₀, and not 0
                factor, C = factor_pair(K + s0 * C + s0**2 * M, M), C + 2 * s0 * M
            self.space, self._pure = Space(factor._solve, len(loads), dependent), not massless.count
            self._steps = damped(self.space, C, M, loads)
        self._most = massless.rank if self._pure else len(loads)

    def grow(self, size: int) -> bool:
        """Reach `size` vectors. Return False if the space is used up before that."""
        while self.space.size < min(size, self._most):
            if next(self._steps, True):  # a step yields None, so this is True once they end
                break
            self._bar.show(self.space.size)
        return self.space.size >= size

    def span(self, size: int) -> Array:
        """Return the first `size` vectors, less any massless motion: the solvers put that back."""
        V = np.ascontiguousarray(self.space.vectors[:size].T)
        return V if self._pure else extended(self._problem, V[:, :0], V.T)
