"""The structures of the lessons. Where a paper uses one, its defaults are the paper's case.

``_cantilevers`` holds those of lessons 1 and 2, ``_frames`` the concrete building frames,
``_random_frames`` those of lesson 4, and ``_shells_and_solids`` those of lesson 5.
``_shear_building`` makes the textbook's model of a building from its storeys.
"""

from ._cantilevers import cantilever_plate, cantilever_sheet, square_beam
from ._frames import office_frame, storey_frame
from ._random_frames import portal_frame, slender_cantilever, table_frame
from ._shear_building import shear_building
from ._shells_and_solids import cone, shaft, supported_plate, tall_cone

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
