"""The mean and the scatter of a random structure's response, and of its design sensitivity."""

from ._covariance import Decorrelation, decorrelate, exponential_covariance
from ._design import DesignSensitivity, design_sensitivity, static_design_sensitivity
from ._field import RandomField
from ._moments import Moments
from ._response import response_moments, static_moments
from ._sampling import MonteCarlo, QuasiRandom
from ._secular import Filtered
from ._structure import RandomStructure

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
