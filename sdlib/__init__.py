"""Structural dynamics in small, readable steps: the package behind the sdlib lessons.

Modes, damping and responses are at the top level, as in ``sdlib.modes(K, M, 6)``. They take NumPy
arrays or SciPy sparse matrices in any consistent units, and never change them.

- `fem` builds a model, `structures` has ready-made ones, and `io` reads your own from files.
- `sensitivity`, `ritz`, `reanalysis`, `stochastic` and `condensation` hold the methods of
  lessons 1 to 5.
- `viz` draws pictures, and `course` serves the lessons.
"""

from importlib import import_module as _import_module
from types import ModuleType as _ModuleType

from . import condensation, fem, io, reanalysis, ritz, sensitivity, stochastic, structures
from .dynamics import (
    AccuracyWarning,
    ComplexModes,
    Factorization,
    InputError,
    ModalDamping,
    ModelCheck,
    Modes,
    Participation,
    Rayleigh,
    ResponseSpectrum,
    check_model,
    complex_modes,
    cqc,
    factorize,
    frequency_response,
    mac,
    modes,
    parameter_sweep,
    participation,
    response_spectrum,
    srss,
    time_response,
)

__version__ = "0.1.0"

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
    "condensation",
    "cqc",
    "factorize",
    "fem",
    "frequency_response",
    "io",
    "mac",
    "modes",
    "parameter_sweep",
    "participation",
    "reanalysis",
    "response_spectrum",
    "ritz",
    "sensitivity",
    "srss",
    "stochastic",
    "structures",
    "time_response",
]


def __dir__() -> list[str]:
    return sorted({*globals(), "course", "viz"})


def __getattr__(name: str) -> _ModuleType:
    # Loaded on first use, so that a script which only computes never imports matplotlib.
    if name in ("course", "viz"):
        return _import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
