"""A spring so stiff that assembly rounds away the structure beside it."""

from collections.abc import Callable, Sequence

import numpy as np

from .._core.errors import warn
from .._core.validation import EPS, Array, Sparse
from ._elements.base import Elements
from ._elements.springs_and_masses import Spring

_LOST = 100 * EPS  # of a spring's stiffness. Beside more than this, the solvers see the round-off


def review_links(
    groups: Sequence[Elements],
    rows_of: Callable[[Elements], Array],
    K: Sparse,
    stiffness_of: Callable[[Array], Sparse],
) -> None:
    """Warn of such a spring. Its K looks free there, so no solver could tell what was lost.

    `rows_of` gives a group's rows in K, and `stiffness_of` assembles the elements of given numbers.
    """
    sizes = [len(group) for group in groups]
    stiffness, rows = np.zeros(sum(sizes)), np.full((sum(sizes), 2), -1)
    for group, stop in zip(groups, np.cumsum(sizes), strict=True):
        if isinstance(group, Spring) and group.connectivity.shape[1] == 2:
            numbers = slice(stop - len(group), stop)
            stiffness[numbers], rows[numbers] = group.properties["stiffness"], rows_of(group)
    stiffness[(rows < 0).any(axis=1)] = 0  # a spring to a support rounds nothing that matters
    is_link = stiffness > 1e-6 * stiffness.max()
    ends, rounding = rows[is_link], _LOST * stiffness[is_link]
    own = np.bincount(ends.ravel(), stiffness[is_link].repeat(2), K.shape[0])
    if is_link.all() or ((K.diagonal() - own)[ends].sum(axis=1) > rounding).all():
        return
    beside = stiffness_of(np.flatnonzero(~is_link)).diagonal()[ends].sum(axis=1)
    if (lost := (beside > 0) & (beside < rounding)).any():
        k = lost.argmax()
        warn(
            f"A spring of {stiffness[is_link][k]:.3g} joins DOFs whose other stiffness is only "
            f"{beside[k]:.3g}, and rounding loses that. A spring of {1e6 * beside[k]:.1g} is rigid "
            "enough, and with_tie joins them exactly."
        )
