"""Self-checks: they say what is off in an answer, and never what it should be."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from ..._core.errors import InputError
from ..._core.validation import one_of
from . import (
    condensation,
    derivatives,
    own_structure,
    primer,
    reanalysis,
    ritz,
    stochastic,
)

# Each returns its message, which begins with "correct" if the answer is.
_CHECKS: Mapping[str, Callable[[Any], str]] = (
    primer.CHECKS
    | derivatives.CHECKS
    | ritz.CHECKS
    | reanalysis.CHECKS
    | stochastic.CHECKS
    | condensation.CHECKS
    | own_structure.CHECKS
)


@dataclass(frozen=True, repr=False)
class Feedback:
    """Whether an answer `passed`, and a `message` for the student."""

    passed: bool
    message: str

    def __repr__(self) -> str:
        return self.message

    def __bool__(self) -> bool:
        return self.passed


def check(exercise: str, answer: Any) -> Feedback:
    """Check the answer to an exercise, named as in its lesson. None means not yet tried.

    While nbgrader grades or validates a notebook, a wrong answer raises, and so earns no point.

    >>> check("1.1", None)
    Exercise 1.1: not answered yet.
    """
    one_of("exercise", exercise, _CHECKS)
    try:
        message = "not answered yet." if answer is None else _CHECKS[exercise](answer)
    except InputError as error:
        message = str(error)
    feedback = Feedback(message.startswith("correct"), f"Exercise {exercise}: {message}")
    if os.environ.get("NBGRADER_EXECUTION") and not feedback:
        raise AssertionError(feedback.message)
    return feedback
