"""A small finite element kit: groups of elements, and the model that assembles them.

``_elements/`` has a file for each type of element, and ``_model`` has the `Model` that users build.
It numbers its DOFs with ``_numbering`` and ``_ties``, and forms K and M with ``_assembly``.
``_modelling_checks`` and ``_stiff_springs`` hold its warnings. ``_loads``, ``_gauges`` and
``_end_forces`` go before and after a response analysis. ``_changes`` serves reanalysis, and
``_power_laws`` serves random fields.
"""

from ._assembly import ElementMatrices
from ._changes import Change, added_mass, added_spring, property_change
from ._elements.base import Elements
from ._elements.member import Member, length_and_axis
from ._elements.plane_frame import PlaneFrame
from ._elements.plane_stress import PlaneStress
from ._elements.plate import Plate, normals
from ._elements.shell import Shell
from ._elements.solid import Solid
from ._elements.space_frame import SpaceFrame
from ._elements.springs_and_masses import PointMass, Spring
from ._elements.truss import PlaneTruss, SpaceTruss
from ._end_forces import EndForces, base_shear, end_forces
from ._gauges import Gauges
from ._loads import damper, ground_load, point_load
from ._mesh import line_mesh, rectangle_mesh
from ._model import Model

# These names are public. The other imports are for sdlib's own packages, and may change.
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
