"""The benchmark structures. The defaults are the papers' cases, but for `office_frame`."""

from ._cantilevers import cantilever_plate, cantilever_sheet, square_beam
from ._frames import office_frame, storey_frame
from ._meshed import cone, shaft, supported_plate, tall_cone
from ._random_frames import portal_frame, slender_cantilever, table_frame

__all__ = [
    "cantilever_plate",
    "cantilever_sheet",
    "cone",
    "office_frame",
    "portal_frame",
    "shaft",
    "slender_cantilever",
    "square_beam",
    "storey_frame",
    "supported_plate",
    "table_frame",
    "tall_cone",
]
