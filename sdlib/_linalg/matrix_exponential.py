"""The matrix exponential, by scaling and squaring."""

from typing import Any

import numpy as np


def exponential_change(A: Any, norm: float) -> Any:
    """Return e^A − I by squaring that of a small fraction of A, which is anything with + and @.

    Unlike SciPy's `expm` it never adds I. Beside a very fast mode the fraction is so small that
    this would round the slow modes away.
    """
    halvings = max(int(np.ceil(np.log2(64 * norm))), 0)
    A = A / 2.0**halvings
    change = A / 7
    for order in range(6, 0, -1):  # Taylor's series, nested
        change = (A + A @ change) / order
    for _ in range(halvings):
        change = change + change + change @ change
    return change
