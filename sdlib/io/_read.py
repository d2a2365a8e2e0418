"""From files to checked matrices."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

from ..dynamics._checks import Sparse, matrix_pair
from ..dynamics._errors import InputError, warn
from . import _matrix_market
from ._text import read_text

File: TypeAlias = str | os.PathLike[str]


@dataclass(frozen=True, eq=False, repr=False)
class MatrixPair:
    """Sparse symmetric K and M, with `notes` on what was found or repaired."""

    K: Sparse
    M: Sparse
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return "\n- ".join([f"K and M with {self.K.shape[0]} DOFs", *self.notes])


def read_matrix(file: File) -> Sparse:
    """Read one square matrix from a Matrix Market file, plain or gzipped. Repairs warn.

    >>> from sdlib.course import data_file
    >>> read_matrix(data_file("portal_K.mtx")).shape
    (33, 33)
    """
    matrix, repairs = _read(file)
    for repair in repairs:
        warn(repair)
    return matrix


def read_pair(stiffness_file: File, mass_file: File | None = None) -> MatrixPair:
    """Read K and M from two Matrix Market files, plain or gzipped.

    >>> from sdlib.course import data_file
    >>> read_pair(data_file("portal_K.mtx"), data_file("portal_M.mtx")).K.shape
    (33, 33)
    """
    K, notes = _read(stiffness_file)
    if mass_file is None:
        raise InputError("A Matrix Market file holds one matrix. Pass the mass as mass_file.")
    M, mass_notes = _read(mass_file)
    notes += mass_notes
    notes += [
        f"{name} is not exactly symmetric; averaged it with its transpose"
        for name, A in (("K", K), ("M", M))
        if (A != A.T).nnz
    ]
    K, M = matrix_pair(K, M)
    if K.nnz == (K.diagonal() != 0).sum() < M.nnz:
        notes.append("K is diagonal but M is not; are the two files swapped?")
    if massless := int((M.diagonal() == 0).sum()):
        notes.append(f"{massless} DOFs have no mass")
    return MatrixPair(K, M, tuple(notes))


def _read(file: File) -> tuple[Sparse, list[str]]:
    if not isinstance(file, str | os.PathLike):
        raise InputError(f"Expected the path of a file, not a {type(file).__name__}.")
    try:
        matrix, repairs = _matrix_market.parse(read_text(Path(file).expanduser()))
    except InputError as error:
        raise InputError(f"Can't read {file}: {error}") from None
    return matrix, [f"{Path(file).name}: {repair}" for repair in repairs]
