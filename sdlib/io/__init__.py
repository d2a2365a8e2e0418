"""Read users' matrices."""

from ._read import MatrixPair, read_matrix, read_pair

__all__ = ["MatrixPair", "read_matrix", "read_pair"]
