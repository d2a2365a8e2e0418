"""The package's one error and one warning."""

import inspect
import warnings


class InputError(ValueError):
    """The input can't be used. The message names the cause and the cure."""


class AccuracyWarning(UserWarning):
    """A result was returned, but the message gives a reason to doubt it."""


def warn(message: str) -> None:
    """Issue an `AccuracyWarning` that points at the first line outside sdlib."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith("sdlib."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, AccuracyWarning, stacklevel=level)
