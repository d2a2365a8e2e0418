"""A small finite element kit: groups of elements, and the model that assembles them."""

from ._assembly import ElementMatrices
from ._changes import Change, added_mass, added_spring, property_change
from ._forces import EndForces, base_shear, end_forces
from ._gauges import Gauges
from ._loads import damper, ground_load, point_load
from ._mesh import line_mesh, rectangle_mesh
from ._model import Model
from ._plane_frame import PlaneFrame
from ._plane_stress import PlaneStress
from ._plate import Plate
from ._shell import Shell
from ._solid import Solid
from ._space_frame import SpaceFrame
from ._truss import PlaneTruss, SpaceTruss

__all__ = [
    "Change",
    "ElementMatrices",
    "EndForces",
    "Gauges",
    "Model",
    "PlaneFrame",
    "PlaneStress",
    "PlaneTruss",
    "Plate",
    "Shell",
    "Solid",
    "SpaceFrame",
    "SpaceTruss",
    "added_mass",
    "added_spring",
    "base_shear",
    "damper",
    "end_forces",
    "ground_load",
    "line_mesh",
    "point_load",
    "property_change",
    "rectangle_mesh",
]
