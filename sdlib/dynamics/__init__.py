"""Modes, damping, responses in frequency and in time, response spectra, and the model check.

- Modes: `_modes`, `_mac`, `_model_check`, and `_complex_modes` with `_quadratic_eigenproblem`.
- Input to the responses: `_problem`, `_damping` and `_basis`. `_modal_coordinates` projects a
  problem on a basis, and uncouples it.
- `_frequency_response` calls `_direct_solution` for the full model, and `_transfer_function` for
  a reduced one.
- `_time_response` calls `_direct_integration` for the full model, and `_mode_superposition` for a
  reduced one. The integrators are `_exact_integration`, `_fft_response` and `_newmark`.
- Earthquakes: `_participation`, `_response_spectrum` and `_modal_combination`.
"""

from .._core.errors import AccuracyWarning, InputError
from .._core.parallel import parameter_sweep
from .._linalg.factorization import Factorization, factorize
from ._basis import Basis, checked_basis
from ._complex_modes import ComplexModes, complex_modes
from ._damping import Damping, DampingLike, ModalDamping, Rayleigh, checked_damping, damping_matrix
from ._frequency_response import frequency_response
from ._mac import mac
from ._modal_combination import cqc, srss
from ._modal_coordinates import Reduced, modal_damping, reduced
from ._model_check import ModelCheck, along, check_model
from ._modes import (
    LOOK_AHEAD,
    MOST_DOFS,
    Modes,
    check_modes,
    cuts_group,
    modes,
    quadratic_forms,
    review_conditioning,
    review_near_zero,
    reviewed,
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
