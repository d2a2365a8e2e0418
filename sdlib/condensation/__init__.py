"""Condensation: a small model in some of the structure's own DOFs, the masters (lesson 5).

``_condense.py`` runs the first two of these methods. All three return the class in
``_condensed_model.py``.

- ``_guyan.py``: static condensation (the lesson's Algorithm 1).
- ``_irs.py``: the improved reduced system and its iteration (Algorithm 2).
- ``_craig_bampton.py``: constraint modes with fixed-interface modes (Algorithm 5).

``_transformation.py`` forms their T and the reduced matrices, and ``_error_estimate.py`` judges
them. ``_master_selection.py`` chooses the masters by one of these methods:

- ``_sequential_elimination.py``: by the ratios Kᵢᵢ/Mᵢᵢ (Algorithm 3).
- ``_two_level.py``: the first level of the paper's scheme, which scores the elements (Algorithm 4).
  Its second level is ``_by_elimination`` in ``_master_selection.py``.
- ``_pivoted_qr.py``: the default, by pivoted QR of the low modes.

``_masters_for_a_load.py`` has rules of thumb for a response, and ``_dof_lists.py`` checks input.
"""

from ._condense import condense
from ._condensed_model import Condensed
from ._craig_bampton import craig_bampton
from ._master_selection import select_masters
from ._masters_for_a_load import MasterCount, count_masters, load_masters
from ._two_level import element_scores

__all__ = [
    "Condensed",
    "MasterCount",
    "condense",
    "count_masters",
    "craig_bampton",
    "element_scores",
    "load_masters",
    "select_masters",
]
