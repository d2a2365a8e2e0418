"""Masters for a load: how many its frequency needs, and which its place does (section 4)."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._core.errors import InputError, within_range
from .._core.tables import ShownAsTable, Table
from .._core.validation import Array, Matrix, Sparse, matrix_pair, one_of, real_array, whole_number
from .._linalg.factorization import factor_pair
from .._linalg.mass_matrix import mass_rank
from ..dynamics import checked_loads, modes
from ._dofs import dof_mask
from ._scores import mass_vectors


@dataclass(frozen=True, eq=False, repr=False)
class MasterCount(ShownAsTable):
    """The `count` of masters for a load, since `below` of the frequencies `spectrum` lie under it.

    The spectrum is in rad/s, and is of the kind that `method` names.
    """

    count: int
    below: int
    spectrum: Array
    method: str

    def _table(self) -> Table:
        rows = np.arange(len(self.spectrum))[max(self.below - 3, 0) : self.below + 3]
        columns: dict[str, Any] = {
            "number": rows + 1,
            "ω (rad/s)": self.spectrum[rows],
            "the load is": ["faster" if row < self.below else "slower" for row in rows],
        }
        return Table(f"{self.count} masters, by {self.method!r}", columns)


@within_range
def count_masters(
    K: Matrix, M: Matrix, omega: float, *, method: str = "modes", vectors: int | None = None
) -> MasterCount:
    """Return how many masters to take for a load of frequencies up to `omega`, in rad/s.

    method: "modes" counts the natural frequencies below `omega`, and asks for twice that plus
    ten. "ritz" is the paper's rule: it counts among the frequencies of `vectors` (by default 100)
    Ritz vectors, and goes up to the next ten. That can be far too few, as they skip modes.
    Both are rules of thumb, so compare the response with that of more masters.

    >>> count_masters(np.diag(np.arange(1, 31) ** 2), np.eye(30), 4.5).count
    18
    """
    one_of("method", method, ("modes", "ritz"))
    K, M = matrix_pair(K, M)
    top, rank = real_array("omega", omega), mass_rank(M)
    if top.ndim or top < 0:
        raise InputError(f"omega must be one frequency in rad/s, 0 or more, not {omega!r}.")
    if method == "ritz":
        spectrum = _ritz_spectrum(K, M, 100 if vectors is None else vectors)
        if spectrum[-1] <= top and len(spectrum) < rank:
            raise InputError(
                f"omega lies above all {len(spectrum)} Ritz values, which end at "
                f"{spectrum[-1]:.4g} rad/s. Raise vectors, or use method='modes'."
            )
    elif vectors is not None:
        raise InputError("vectors belongs to method='ritz'.")
    else:
        spectrum = _spectrum_past(K, M, rank, float(top))
    below = int(np.count_nonzero(spectrum <= top))
    count = below // 10 * 10 + 10 if method == "ritz" else 2 * below + 10
    return MasterCount(min(count, rank), below, spectrum, method)


def _ritz_spectrum(K: Sparse, M: Sparse, vectors: int) -> Array:
    Z = mass_vectors(K, M, vectors)
    return np.sqrt(np.maximum(np.linalg.eigvalsh(Z.T @ (K @ Z)), 0))


def _spectrum_past(K: Sparse, M: Sparse, rank: int, top: float) -> Array:
    factor, count = factor_pair(K, M), min(16, rank)
    while (spectrum := modes(K, M, count, factor=factor).omega)[-1] <= top and count < rank:
        count = min(2 * count, rank)
    return spectrum


@within_range
def load_masters(K: Matrix, M: Matrix, load: Any, count: int, *, besides: Any = None) -> Array:
    """Return `count` DOFs, ascending, to add for a load: a vector, or a column for each pattern.

    The loaded DOFs come first, then those that move most when the load stands still. A motion
    counts as √Mᵢᵢ·uᵢ, so that units don't matter. `besides` are masters already, and are left out.

    >>> load_masters([[2, -1, 0], [-1, 3, -1], [0, -1, 2]], np.eye(3), [0, 0, 1], 2)
    array([1, 2])
    """
    K, M = matrix_pair(K, M)
    n, count = K.shape[0], whole_number("count", count)
    mass_rank(M)
    loads = checked_loads(load, n)
    motion = abs(np.sqrt(M.diagonal())[:, None] * factor_pair(K, M)._solve(loads))
    peaks = motion.max(axis=0)
    # Rounded, so that DOFs which symmetry makes equal come in the order of their numbers.
    shares = (motion / np.where(peaks > 0, peaks, 1)).max(axis=1).round(7)
    order = np.lexsort((-shares, ~loads.any(axis=1)))
    order = order[~dof_mask("besides", besides, n)[order]]
    if count > len(order):
        raise InputError(f"count is {count}, but only {len(order)} DOFs are left to choose from.")
    return np.sort(order[:count])
