"""The warning for a spring so stiff that assembly loses the structure beside it to round-off."""

import numpy as np

from .._core.errors import warn
from .._core.validation import EPS, Sparse
from ._assembly import Assembler
from ._elements.springs_and_masses import Spring
from ._groups import element_numbers

# Stiffness below this share of a spring's is lost. Above it, the solvers report the round-off.
_LOST = 100 * EPS


def review_stiff_springs(assembler: Assembler, K: Sparse) -> None:
    """Warn of such a spring. K looks unsupported there, so no solver could tell what was lost."""
    groups = assembler.numbering.groups
    count = sum(map(len, groups))
    stiffness, rows = np.zeros(count), np.full((count, 2), -1)
    for group, numbers in zip(groups, element_numbers(groups), strict=True):
        if isinstance(group, Spring) and group.connectivity.shape[1] == 2:
            stiffness[numbers] = group.properties["stiffness"]
            rows[numbers] = assembler.numbering.element_rows(group)
    stiffness[(rows < 0).any(axis=1)] = 0  # beside a support, nothing that matters is lost
    is_stiff = stiffness > 1e-6 * stiffness.max()
    ends, round_off = rows[is_stiff], _LOST * stiffness[is_stiff]
    own = np.bincount(ends.ravel(), stiffness[is_stiff].repeat(2), K.shape[0])
    if is_stiff.all() or ((K.diagonal() - own)[ends].sum(axis=1) > round_off).all():
        return
    beside = assembler.matrices(np.flatnonzero(~is_stiff))[0].diagonal()[ends].sum(axis=1)
    if (lost := (beside > 0) & (beside < round_off)).any():
        k = lost.argmax()
        warn(
            f"A spring of {stiffness[is_stiff][k]:.3g} joins DOFs whose other stiffness is only "
            f"{beside[k]:.3g}, and round-off loses that. A spring of {1e6 * beside[k]:.1g} is "
            "rigid enough, and with_tie joins them exactly."
        )
