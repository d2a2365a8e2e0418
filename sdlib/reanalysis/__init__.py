"""The modes after a change to a few DOFs, without solving the whole structure again (lesson 3)."""

from ._change import UnphysicalError
from ._reanalysis import Reanalysis
from ._result import ModifiedModes
from ._sizing import Sizing
from ._sweep import Sweep

__all__ = ["ModifiedModes", "Reanalysis", "Sizing", "Sweep", "UnphysicalError"]
