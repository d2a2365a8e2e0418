"""Read users' matrices, records and meshes, and write results in common formats.

``_matrices``, ``_pair``, ``_records`` and ``_meshes`` hold the four readers, and ``_write`` the
writers. Each format has a file in ``_matrix_formats``, ``_record_formats`` or ``_mesh_formats``,
and ``_unread`` lists those that are refused by name. All readers share ``_source`` (from a file to
its bytes or text), ``_numbers`` (how numbers are spelt) and ``_columns`` (the table within a text).
``_cards`` splits Nastran's cards, ``_labels`` names the DOFs, and ``_repairs`` brings K and M onto
the same ones.
"""

from ._matrices import read_matrix
from ._meshes import Mesh, read_mesh
from ._pair import MatrixPair, read_pair
from ._records import Record, read_record
from ._write import write_csv, write_matrices, write_new

__all__ = [
    "MatrixPair",
    "Mesh",
    "Record",
    "read_matrix",
    "read_mesh",
    "read_pair",
    "read_record",
    "write_csv",
    "write_matrices",
]
