"""Load-dependent Ritz vectors (lesson 2)."""

from ._accuracy import RitzBasis
from ._vectors import ritz_vectors

__all__ = ["RitzBasis", "ritz_vectors"]
