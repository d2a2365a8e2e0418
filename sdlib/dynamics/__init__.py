"""What every method needs: checked matrices, a factorisation, modes, damping and responses."""

from ._damping import ModalDamping, Rayleigh
from ._errors import AccuracyWarning, InputError
from ._factor import Factorization, factorize
from ._frequency import frequency_response
from ._mac import mac
from ._modes import Modes, modes
from ._report import ModelCheck, check_model
from ._time import time_response
from ._workers import parameter_sweep

__all__ = [
    "AccuracyWarning",
    "Factorization",
    "InputError",
    "ModalDamping",
    "ModelCheck",
    "Modes",
    "Rayleigh",
    "check_model",
    "factorize",
    "frequency_response",
    "mac",
    "modes",
    "parameter_sweep",
    "time_response",
]
