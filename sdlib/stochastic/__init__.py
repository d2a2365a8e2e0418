"""The mean and the covariance of a random structure's response, and of its design sensitivity.

The methods of lesson 4 each have a file, which opens with the lesson's algorithm:
`_karhunen_loeve` (Algorithm 1), `_perturbation` (3), `_response` (4), `_adjoint` (5 and 6),
`_secular_filter` (7) and `_sampling` (8).

- What is random is described in `_random_fields`, `_random_structure` and `_random_matrix`.
- The public analyses are in `_response` and `_design_sensitivity`, and their result in `_moments`.
- The mechanics are in `_statics`, `_mode_selection`, `_modal_equations` and `_time_stepping`. They
  are written once, in the arithmetic of `_taylor_arithmetic`, for both series and realisations.
- `_outputs`, `_sample_statistics` and `_accuracy_checks` are helpers.

To follow a call of `response_moments`, read `_response._motion`, which solves the structure, and
then `_perturbation.perturbation_moments`, which turns its series into a mean and a variance.
"""

from ._design_sensitivity import DesignSensitivity, design_sensitivity, static_design_sensitivity
from ._karhunen_loeve import Decorrelation, decorrelate
from ._moments import Moments
from ._random_fields import RandomField, exponential_covariance
from ._random_structure import RandomStructure
from ._response import response_moments, static_moments
from ._sampling import MonteCarlo, QuasiRandom
from ._secular_filter import Filtered

__all__ = [
    "Decorrelation",
    "DesignSensitivity",
    "Filtered",
    "Moments",
    "MonteCarlo",
    "QuasiRandom",
    "RandomField",
    "RandomStructure",
    "decorrelate",
    "design_sensitivity",
    "exponential_covariance",
    "response_moments",
    "static_design_sensitivity",
    "static_moments",
]
