"""The benchmark structures. The defaults are the papers' cases."""

from ._cantilevers import cantilever_plate, square_beam

__all__ = ["cantilever_plate", "square_beam"]
