"""Load-dependent Ritz vectors (lesson 2).

- ``_recurrences.py``: the lesson's Algorithm 2, its form for dampers, and the paper's Table 1.
- ``_gram_schmidt.py``: the orthogonalisation that those recurrences share.
- ``_ritz_vectors.py``: the public function, which checks its input and runs a recurrence.
- ``_growing_basis.py``: a basis that takes further steps of its recurrence on demand.
- ``_error_estimate.py``: how many vectors a range of frequencies needs.
- ``_validity.py``: the warnings for a basis that is used for another problem than its own.

The responses on a basis are in ``sdlib/dynamics``. ``_modal_coordinates.py`` projects the problem
(Algorithm 1), ``_fft_response.py`` goes through the frequency domain (Algorithm 3), and
``_transfer_function.py`` has the state-space form for dampers (Algorithm 4).
"""

from ._ritz_vectors import RitzBasis, ritz_vectors

__all__ = ["RitzBasis", "ritz_vectors"]
