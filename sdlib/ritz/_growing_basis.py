"""A basis that takes further steps of its recurrence on demand."""

import numpy as np

from .._core.progress import Progress
from .._core.validation import Array
from .._linalg.factorization import Factorization, factor_pair
from ..dynamics import ModalDamping, Problem, Rayleigh
from ._gram_schmidt import KrylovSpace, extend_basis
from ._recurrences import damped_recurrence, wilson_recurrence


class GrowingBasis:
    """Ritz vectors from Wilson's recurrence, or from the damped one if the damping is a matrix."""

    def __init__(
        self, problem: Problem, factor: Factorization, drop_tolerance: float, bar: Progress
    ) -> None:
        self._problem, self._bar = problem, bar
        K, M, C, loads, massless = problem
        if isinstance(C, Rayleigh | ModalDamping):
            self.space = KrylovSpace(factor._solve, len(loads), drop_tolerance)
            self._steps = wilson_recurrence(self.space, M, massless.passed_on(loads))
            self._has_massless_motion = bool(massless.skew)
        else:
            # The response of a free structure is expanded about s = s₀, since it has a pole at 0.
            if s0 := np.sqrt(factor.shift):
                factor, C = factor_pair(K + s0 * C + s0**2 * M, M), C + 2 * s0 * M
            self.space = KrylovSpace(factor._solve, len(loads), drop_tolerance)
            self._steps = damped_recurrence(self.space, C, M, loads)
            self._has_massless_motion = bool(massless.count)
        self._largest_size = len(loads) if self._has_massless_motion else massless.rank

    def grow_to(self, size: int) -> bool:
        """Reach `size` vectors. Return False if the loads excite fewer shapes than that."""
        while self.space.size < min(size, self._largest_size):
            try:
                next(self._steps)
            except StopIteration:
                break
            self._bar.show(self.space.size)
        return self.space.size >= size

    def first(self, size: int) -> Array:
        """Return `size` vectors as columns, less any massless motion, which the solvers restore."""
        V = np.ascontiguousarray(self.space.vectors[:size].T)
        return extend_basis(self._problem, V[:, :0], V.T) if self._has_massless_motion else V
