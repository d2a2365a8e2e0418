"""The benchmark structures. The defaults are the papers' cases."""

from ._cantilevers import cantilever_plate, cantilever_sheet, square_beam
from ._frames import storey_frame

__all__ = ["cantilever_plate", "cantilever_sheet", "square_beam", "storey_frame"]
