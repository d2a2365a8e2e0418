"""What travels between processes goes as bytes, which we pack and open ourselves.

An executor that fails to do either breaks, or in Dask's case waits for ever.
"""

import pickle
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from .errors import InputError


def packed(thing: Any, what: str) -> bytes:
    """Pickle it. cloudpickle, which comes with Dask, knows lambdas and a notebook's classes."""
    packer = import_module("cloudpickle") if find_spec("cloudpickle") else pickle
    try:
        return bytes(packer.dumps(thing))
    except Exception as error:
        raise _unsendable(what, error) from error


def opened(parcel: bytes, what: str) -> Any:
    """Undo `packed`."""
    try:
        return pickle.loads(parcel)
    except Exception as error:
        raise _unsendable(what, error) from None


class Item:
    """Is packed only if the executor pickles it, so that threads can be given anything."""

    def __init__(self, value: Any, parcel: bytes | None = None) -> None:
        self._value, self._parcel = value, parcel

    def __reduce__(self) -> tuple[Any, ...]:
        return Item, (None, self._parcel or packed(self._value, "A value"))

    def value(self) -> Any:
        return self._value if self._parcel is None else opened(self._parcel, "A value")


def packed_error(error: Exception) -> bytes:
    """Pack an error, or a RuntimeError with its text if it would not arrive as it is."""
    try:
        if str(opened(parcel := packed(error, ""), "")) == str(error):
            return parcel
    except InputError:
        pass
    plain = RuntimeError(f"{type(error).__name__}: {error}")
    plain.__notes__ = getattr(error, "__notes__", [])
    return pickle.dumps(plain)


def _unsendable(what: str, error: Exception) -> InputError:
    return InputError(
        f"{what} can't be sent to another process ({error}). Define it in a file that the "
        "workers can import, and let it hold only what pickles. Or use a ThreadPoolExecutor."
    )
