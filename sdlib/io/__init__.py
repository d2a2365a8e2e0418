"""Read users' matrices, records and meshes, and write results in common formats."""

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
