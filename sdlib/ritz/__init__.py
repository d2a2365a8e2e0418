"""Load-dependent Ritz vectors (lesson 2).

- ``_recurrences.py``: the lesson's Algorithm 2, its form for dampers, and the paper's Table 1.
- ``_gram_schmidt.py``: the orthogonalisation that those recurrences share.
- ``_ritz_vectors.py``: the public function, which checks its input and runs a recurrence.
- ``_growing_basis.py``: a basis that takes further steps of its recurrence on demand.
- ``_error_estimate.py``: how many vectors a range of frequencies needs.
- ``_validity.py``: the warnings for a basis that is used for another problem than its own.

The responses on a basis, the lesson's Algorithms 1, 3 and 4, are in ``sdlib.dynamics``.
"""

from ._ritz_vectors import RitzBasis, ritz_vectors

__all__ = ["RitzBasis", "ritz_vectors"]
