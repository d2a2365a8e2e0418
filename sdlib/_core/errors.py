"""The package's one error and one warning."""

import inspect
import warnings
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

import numpy as np

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

DOUBTFUL = 0.01  # an estimated relative error above this gets a warning


class InputError(ValueError):
    """The input can't be used. The message names the cause and the cure.

    It is a `ValueError`. Input whose calculation overflows raises it too.
    """


class AccuracyWarning(UserWarning):
    """A result was returned, but the message gives a reason to doubt it.

    To stop at such a result, call ``warnings.simplefilter("error", sdlib.AccuracyWarning)``.
    """


def warn(message: str) -> None:
    """Issue an `AccuracyWarning` that points at the first line outside sdlib."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith("sdlib."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, AccuracyWarning, stacklevel=level)


def out_of_range() -> InputError:
    """Return the error for a calculation that double precision can't hold."""
    return InputError(
        "The calculation overflowed, because some input is far too large or too small beside the "
        "others. Check the sizes and the units of the matrices, the load, the damping, and the "
        "time step or frequency."
    )


def takes_matrices(solver: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Make a solver say what to type, if it is given a whole model in place of K and M."""

    @wraps(solver)
    def guarded(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Result:
        if arguments and {"K", "M"} <= set(dir(arguments[0])):
            name = solver.__name__
            raise InputError(
                f"{name} takes the two matrices, and not a {type(arguments[0]).__name__}. "
                f"Type {name}(model.K, model.M, ...)."
            )
        return solver(*arguments, **options)

    return guarded


def within_range(solver: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Make a solver refuse input that overflows, where it would return NaN or fail obscurely."""

    @wraps(solver)
    def guarded(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Result:
        try:
            with np.errstate(over="raise", invalid="raise", divide="raise"):
                result = solver(*arguments, **options)
        except ArithmeticError as error:
            raise out_of_range() from error
        if isinstance(result, np.ndarray) and not np.isfinite(result.sum()):
            raise out_of_range()
        return result

    return guarded
