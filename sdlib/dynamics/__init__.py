"""What every method needs: checked matrices, a factorisation, modes, damping and responses."""

from ._combination import cqc, srss
from ._complex_modes import ComplexModes, complex_modes
from ._damping import ModalDamping, Rayleigh
from ._errors import AccuracyWarning, InputError
from ._factor import Factorization, factorize
from ._frequency import frequency_response
from ._mac import mac
from ._modes import Modes, modes
from ._participation import Participation, participation
from ._report import ModelCheck, check_model
from ._spectrum import ResponseSpectrum, response_spectrum
from ._time import time_response
from ._workers import parameter_sweep

__all__ = [
    "AccuracyWarning",
    "ComplexModes",
    "Factorization",
    "InputError",
    "ModalDamping",
    "ModelCheck",
    "Modes",
    "Participation",
    "Rayleigh",
    "ResponseSpectrum",
    "check_model",
    "complex_modes",
    "cqc",
    "factorize",
    "frequency_response",
    "mac",
    "modes",
    "parameter_sweep",
    "participation",
    "response_spectrum",
    "srss",
    "time_response",
]
