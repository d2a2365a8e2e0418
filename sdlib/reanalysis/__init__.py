"""The modes after a change to a few DOFs, without solving the whole structure again (lesson 3).

``_reanalysis.py`` holds the public class, which chooses among the methods. The paper's method is in

- ``_kashiwagi.py``: the search for roots by rational fits (the lesson's Algorithms 1 to 3);
- ``_characteristic_equation.py``: f(λ) = det(I + BG), and the shape at a root (Algorithm 4);
- ``_sturm_check.py``: the count that shows whether this search has missed a root.

The default methods, which miss none, are in

- ``_sturm_count.py``: each eigenvalue by counting (Algorithm 5), with Newton's steps;
- ``_craig_bampton_form.py``: the coordinates in which a change alters only a small block;
- ``_reduced_basis.py``: the fixed-interface shapes of those coordinates, exact or reduced.

``_modification.py`` checks a change, and ``_modified_modes.py`` holds the result. ``_sweep.py``
follows modes through many changes, and ``_sizing.py`` finds the change that gives a frequency.
"""

from ._modification import UnphysicalError
from ._modified_modes import ModifiedModes
from ._reanalysis import Reanalysis
from ._sizing import Sizing
from ._sweep import Sweep

__all__ = ["ModifiedModes", "Reanalysis", "Sizing", "Sweep", "UnphysicalError"]
