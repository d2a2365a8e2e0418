"""The benchmark structures. The defaults are the papers' cases."""

from ._cantilevers import cantilever_plate, cantilever_sheet, square_beam
from ._frames import storey_frame
from ._random_frames import portal_frame, slender_cantilever, table_frame

__all__ = [
    "cantilever_plate",
    "cantilever_sheet",
    "portal_frame",
    "slender_cantilever",
    "square_beam",
    "storey_frame",
    "table_frame",
]
