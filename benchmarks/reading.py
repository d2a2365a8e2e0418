"""The time and the memory of reading a file, at one size and at ten times that."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import scipy.io
from race import race
from scipy import sparse

import sdlib as sd

ENTRIES = 45_000  # 1.3 MB in CalculiX's layout; the larger files hold ten times as many


def triangle(count: int) -> Any:
    n = count // 30
    bands = np.random.default_rng(0).normal(size=(30, n))
    return sparse.dia_array((bands, -np.arange(30)), shape=(n, n)).tocsc()


def calculix(path: Path, count: int) -> None:
    rows, columns, values = sparse.find(triangle(count))
    np.savetxt(path, np.column_stack([columns + 1, rows + 1, values]), "%d %d % .13e")


def abaqus(path: Path, count: int) -> None:
    i, j, values = sparse.find(triangle(count))
    table = np.column_stack([i // 6 + 1, i % 6 + 1, j // 6 + 1, j % 6 + 1, values])
    np.savetxt(path, table, "%d,%d, %d,%d, % .15e")


def matrix_market(path: Path, count: int) -> None:
    with path.open("wb") as file:
        scipy.io.mmwrite(file, triangle(count), symmetry="symmetric")


def harwell_boeing(path: Path, count: int) -> None:
    L = triangle(count)
    n, formats = L.shape[0], "(I14) (I14) (d25.15)"
    lines = [
        "K",
        f"{n + 1 + 2 * L.nnz} {n + 1} {L.nnz} {L.nnz} 0",
        f"RSA {n} {n} {L.nnz} 0",
        formats,
    ]
    lines += [f"{k + 1:14}" for k in (*L.indptr, *L.indices)]
    path.write_text("\n".join([*lines, *(f"{v:25.15E}".replace("E", "D") for v in L.data), ""]))


def dmig(path: Path, count: int) -> None:
    U, lines = sparse.csc_array(triangle(count).T), ["DMIG,KAAX,0,6,2,0"]
    for j, (start, stop) in enumerate(zip(U.indptr, U.indptr[1:], strict=False)):
        lines.append(f"DMIG*   KAAX{j + 1:28}{1:16}")
        lines += [f"*{U.indices[k] + 1:23}{1:16}{U.data[k]:16.9E}" for k in range(start, stop)]
    path.write_text("\n".join([*lines, ""]))


def op4(path: Path, count: int) -> None:
    from pyyeti.nastran.op4 import write

    write(str(path), {"KXX": triangle(count)}, sparse="bigmat")


def matlab(path: Path, count: int) -> None:
    scipy.io.savemat(path, {"K": triangle(count)}, appendmat=False, do_compression=True)


def semicolons(path: Path, count: int) -> None:
    A = np.random.default_rng(0).normal(size=(round(count**0.5),) * 2)
    path.write_text("".join(";".join(map(str, row)).replace(".", ",") + "\n" for row in A))


def record(path: Path, count: int) -> None:
    np.savetxt(path, np.column_stack([np.arange(count) / 100, np.sin(range(count))]), "%.6f", ",")


def mesh(path: Path, count: int) -> None:
    import meshio

    nodes, cells = sd.fem.rectangle_mesh(1, 1, (count // 200, 25))
    meshio.write(path, meshio.Mesh(nodes, {"triangle": cells}), "abaqus")


KINDS: dict[str, tuple[Callable[[Path, int], None], Callable[[Path], Any]]] = {
    "CalculiX": (calculix, sd.io.read_matrix),
    "Abaqus, five columns": (abaqus, sd.io.read_matrix),
    "Matrix Market": (matrix_market, sd.io.read_matrix),
    "Harwell–Boeing": (harwell_boeing, sd.io.read_matrix),
    "DMIG": (dmig, sd.io.read_matrix),
    "OP4": (op4, sd.io.read_matrix),
    "MATLAB": (matlab, sd.io.read_matrix),
    "dense, with decimal commas": (semicolons, sd.io.read_matrix),
    "a record": (record, sd.io.read_record),
    "a mesh": (mesh, sd.io.read_mesh),
}


def _repeat(read: Callable[[Path], Any], path: Path, times: int) -> None:
    for _ in range(times):
        read(path)


def reading() -> None:
    """One large file against ten small ones with as many numbers.

    A ratio near 1 therefore means that the time grows linearly.
    """
    with TemporaryDirectory() as folder:
        for kind, (write, read) in KINDS.items():
            calls: dict[str, Callable[[], Any]] = {}
            for scale, name in (1, "ten files"), (10, "one file"):
                write(path := Path(folder, name), scale * ENTRIES)
                read(path)  # for the imports
                size = path.stat().st_size / 1e6
                calls[f"{name} of {size:.1f} MB"] = partial(_repeat, read, path, 10 // scale)
            race(f"reading {kind}", calls, repeats=3)
