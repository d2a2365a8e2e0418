"""Modes, damping, responses in frequency and in time, response spectra, and the model check."""

from .._core.errors import AccuracyWarning, InputError
from .._core.parallel import parameter_sweep
from .._linalg.factorization import Factorization, factorize
from ._basis import checked_basis
from ._complex_modes import ComplexModes, complex_modes
from ._damping import Damping, ModalDamping, Rayleigh, checked_damping, damping_matrix
from ._frequency_response import frequency_response
from ._mac import mac
from ._modal_combination import cqc, srss
from ._modal_coordinates import MOST_DOFS, Reduced, modal_damping, reduced, reviewed
from ._model_check import ModelCheck, along, check_model
from ._modes import (
    LOOK_AHEAD,
    Modes,
    check_modes,
    cuts_group,
    modes,
    quadratic_forms,
    review_conditioning,
    review_near_zero,
)
from ._motion import Motion
from ._output_scales import output_scales
from ._participation import Participation, participation
from ._problem import Problem, checked_dofs, checked_history, checked_loads, checked_problem, dense
from ._response_spectrum import ResponseSpectrum, response_spectrum
from ._time_response import time_response
from ._transfer_function import transfer

# These names are public. The other imports are for sdlib's own packages, and may change.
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
