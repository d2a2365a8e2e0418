"""What every method needs: checked matrices, a factorisation, modes, and their comparison."""

from ._errors import AccuracyWarning, InputError
from ._factor import Factorization, factorize
from ._mac import mac
from ._modes import Modes, modes

__all__ = ["AccuracyWarning", "Factorization", "InputError", "Modes", "factorize", "mac", "modes"]
