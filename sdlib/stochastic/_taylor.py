"""From a user's lists of derivatives to the terms of Taylor's series."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from scipy import sparse

from .._core.errors import InputError
from .._core.validation import Array, indices, real_array
from ..dynamics import dense


def load_columns(name: str, values: Any) -> Array:
    """Return a column for each pattern. Unlike a load, the derivative of one may be zero."""
    loads = np.atleast_1d(real_array(name, dense(values)))
    return loads.reshape(len(loads), -1)


def taylor_terms(
    name: str, given: Any, order: int, count: int, checked: Callable[[str, Any], Any]
) -> list[tuple[Any, tuple[int, ...]]]:
    """Return the terms of Taylor's series, each with the variables that multiply it."""
    if given is None:
        return []
    if order == 2 and isinstance(given, Mapping):
        keys = [tuple(sorted(indices(f"A key of {name}", key, count).tolist())) for key in given]
        if any(len(key) != 2 for key in keys) or len(set(keys)) < len(keys):
            raise InputError(f"The keys of {name} are pairs (r, s). Give each in one order only.")
        given = list(given.values())
    elif isinstance(given, list | tuple) or (np.ndim(given) and not sparse.issparse(given)):
        keys = [(r,) * order for r in range(count)]
    else:
        raise InputError(f"{name} must be a list with an entry for each variable, even for one.")
    if len(given) != len(keys):
        raise InputError(
            f"{name} has {len(given)} entries, but covariance has {count} variables. Give a list "
            "with one for each; None stands for zero."
        )
    return [
        (checked(f"{name}{list(key[: 2 - (key[0] == key[-1])])}", A) / key.count(key[0]), key)
        for key, A in zip(keys, given, strict=True)
        if A is not None
    ]
