"""The benchmark structures. Where a paper uses one, its defaults are the paper's case."""

from ._cantilevers import cantilever_plate, cantilever_sheet, square_beam
from ._frames import office_frame, storey_frame
from ._meshed import cone, shaft, supported_plate, tall_cone
from ._random_frames import portal_frame, slender_cantilever, table_frame
from ._shear_building import shear_building

__all__ = [
    "cantilever_plate",
    "cantilever_sheet",
    "cone",
    "office_frame",
    "portal_frame",
    "shaft",
    "shear_building",
    "slender_cantilever",
    "square_beam",
    "storey_frame",
    "supported_plate",
    "table_frame",
    "tall_cone",
]
