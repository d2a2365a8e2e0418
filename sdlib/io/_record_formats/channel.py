"""What every reader of records returns, and how the user picks one channel among several."""

import re
from typing import NamedTuple

import numpy as np

from ..._core.errors import InputError
from ..._core.validation import Array


class Request(NamedTuple):
    """The keywords of `read_record` that say how to read the file."""

    dt: float | None
    column: int | str | None
    sheet: int | str | None
    skip: int | None
    wrapped: bool | None
    decimal: str | None


class Channel(NamedTuple):
    """One series of values, with its times in seconds."""

    values: Array
    times: Array | None
    unit: str
    inferred: bool = False  # the times rest on a rule for tables, so the user's dt outranks them
    doubt: str = "it gives no time step"  # why there are no times


def sampled(values: Array, step: float, unit: str) -> Channel:
    """Return a channel whose time step is given by the file's format."""
    if not 1e-15 < step < 1e15:
        raise InputError(f"its header gives the time step as {step:g}. Correct that.")
    return Channel(values, step * np.arange(len(values)), unit)


def counted(values: Array, count: int, notes: list[str]) -> Array:
    """Return the `count` values that a format's header promises. Only zeros may follow them."""
    if len(values) < count:
        raise InputError(f"it is truncated: it promises {count} values but holds {len(values)}.")
    if values[count:].any():
        raise InputError(
            f"it holds more than the {count} values that it promises. Correct its header."
        )
    if len(values) > count:
        notes.append(f"left out {len(values) - count} zeros after the last value")
    return values[:count]


def pick(
    wanted: int | str | None,
    names: dict[int, str],
    notes: list[str],
    what: str = "column",
    advice: str = "",
) -> int:
    """Return the number of the column, channel, variable or sheet that the user means."""
    if wanted is None:
        found = list(names)
    elif isinstance(wanted, str):
        key = _squeezed(wanted)
        found = [k for k, name in names.items() if key == _squeezed(name)]
        found = found or [k for k, name in names.items() if key in _short_names(name)]
    else:
        found = [k for k in names if k == wanted]
    if len(found) != 1:
        cause = f"{len(names)} {what}s to choose from" if wanted is None else f"no one {what}"
        listed = ", ".join(f"{k} {name}".strip() for k, name in list(names.items())[:12])
        raise InputError(
            f"it has {cause}{'' if wanted is None else f' {wanted!r}'}. "
            f"Choose with {'sheet' if what == 'sheet' else 'column'}= among "
            f"{listed}{', …' * (len(names) > 12)}. {advice}".strip()
        )
    if len(names) > 1:
        notes.append(f"took {what} {found[0]} {names[found[0]]}".strip())
    return found[0]


def _short_names(name: str) -> list[str]:
    """Return a name without its unit, its first word, and its parts around a colon."""
    return list(map(_squeezed, [re.split(r"[(\[]", name)[0], name.split(" ")[0], *name.split(":")]))


def _squeezed(name: str) -> str:
    return "".join(name.split()).lower()
