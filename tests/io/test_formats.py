"""Properties of every format of matrices: it reads back, and damage gives our own error."""

import gzip
import pickle
import struct
import sys
import tracemalloc
import zipfile
import zlib
from io import BytesIO

import numpy as np
import pytest
from cases import error
from layouts import BINARY, TEXT, boeing, dmig, labels_for, matlab, matlab_73, saved_by
from scipy import sparse

import sdlib as sd
from sdlib.io import _source, read_matrix

FORMATS = TEXT | BINARY


def example(seed, n=7):
    """Coupled from the first DOF to the last, with ten digits, in units that vary with the seed."""
    random = np.random.default_rng(seed)
    A = np.triu(random.normal(size=(n, n)) * (random.random((n, n)) < 0.5), 1)
    A[0, -1] = -1
    A = (A + A.T + np.diag(random.uniform(n, 2 * n, n))) * 10.0 ** random.integers(-12, 12)
    return np.array([[float(f"{value:.9e}") for value in row] for row in A])


def written(kind, A, folder):
    content = FORMATS[kind](A, folder)
    return content.encode() if isinstance(content, str) else content


@pytest.mark.parametrize("kind", FORMATS)
def test_what_was_written_reads_back(kind, saved, tmp_path):
    for seed, n in enumerate([2, 3, 4, 5, 6, 11, 32]):
        content = written(kind, A := example(seed, n), tmp_path)
        assert error(read_matrix(saved(content)), A) == 0
        assert error(read_matrix(saved(gzip.compress(content))), A) == 0


@pytest.mark.parametrize("kind", TEXT)
def test_text_as_people_save_it(kind, saved, tmp_path):
    text = written(kind, A := example(0), tmp_path).decode()
    for content in [
        *(text.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        *(text.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "  \n\n")),
        ("Brücke über die Elbe, 2. Entwurf\n\n" + text).encode("cp1252"),
        text.rstrip(),
        text + "\x1a",
    ]:
        assert error(read_matrix(saved(content)), A) == 0


@pytest.mark.parametrize("kind", FORMATS)
def test_a_truncated_file_is_an_error(kind, saved, tmp_path):
    """Against a whole mass matrix, no cut gives another K. Only lines after K may be lost."""
    content, mass = (
        written(kind, A := example(1), tmp_path),
        saved(saved_by(np.save, np.eye(7)), "M"),
    )
    cuts = {*range(0, len(content), 1 + len(content) // 80), *range(len(content))[-30:]}
    for cut in cuts:
        try:
            pair = sd.io.read_pair(saved(content[:cut]), mass)
        except sd.InputError:
            continue
        # Numbers of free length show no cut, and then there is a note.
        assert error(pair.K, A) == 0 or (kind in ("CSV", "free DMIG") and "cut short" in repr(pair))


@pytest.mark.filterwarnings("ignore::sdlib.AccuracyWarning")
@pytest.mark.parametrize("kind", FORMATS)
def test_damage_gives_a_finite_matrix_or_our_own_error(kind, saved, tmp_path):
    random, clean, refused = np.random.default_rng(0), written(kind, example(2), tmp_path), 0
    for _ in range(100):
        content, place = bytearray(clean), random.integers(len(clean))
        junk = (
            random.bytes(3)
            if kind in BINARY
            else bytes(random.choice(list(b"0-9.e,x \n"), 3).tolist())
        )
        content[place : place + random.integers(4)] = junk[: random.integers(4)]
        try:
            assert np.isfinite(read_matrix(saved(bytes(content))).data).all()
        except sd.InputError:
            refused += 1
    assert refused > 5


def npy_header(shape):
    header = {"descr": "<f8", "fortran_order": False, "shape": shape}
    return saved_by(np.lib.format.write_array_header_1_0, header)


def huge_hdf5():
    import h5py

    with h5py.File(stream := BytesIO(), "w") as file:
        file.create_dataset("K", (10**5, 10**5), float, chunks=True)
    return stream.getvalue()


def huge_matlab():
    packed = zlib.compress(struct.pack("<II", 14, 2**32 - 16))
    return matlab({}) + struct.pack("<II", 15, len(packed)) + packed


HUGE = {
    "rows": lambda: (
        "%%MatrixMarket matrix coordinate real general\n3000000000 3000000000 1\n1 1 1\n"
    ),
    "entries": lambda: "%%MatrixMarket matrix coordinate real general\n9 9 9999999999\n1 1 1\n",
    "array": lambda: "%%MatrixMarket matrix array real general\n900000 900000\n1\n",
    "index": lambda: "1 1 1.5\n2000000000 2000000000 1.5\n",
    "Boeing": lambda: boeing(np.eye(2), "tight").replace(f"{2:14}" * 3, f"{10**10:14}" * 3),
    "npy": lambda: npy_header((10**6, 10**6)),
    "npz": lambda: saved_by(sparse.save_npz, sparse.coo_array((10**9, 10**9))),
    "gzip": lambda: gzip.compress(np.random.default_rng(0).bytes(2**22), 1)[:-4] + b"\xff" * 4,
    "HDF5": huge_hdf5,
    "MATLAB": huge_matlab,
    "sparse MATLAB": lambda: matlab({"K": sparse.csc_array((2 * 10**9, 2))}),
    "OP4": lambda: (
        f"{9e7:8.0f}{9e7:8.0f}{6:8}{2:8}K       1P,5E16.9\n{9e7 + 1:8.0f}{1:8}{1:8}\n1.\n"
    ),
}


@pytest.mark.parametrize("kind", HUGE)
def test_a_header_beyond_the_limit_is_refused_before_allocating(kind, saved):
    path = saved(HUGE[kind]())
    _source.optional("pyyeti.nastran.op4")
    tracemalloc.start()
    with pytest.raises(sd.InputError, match=r"limit|20,000,000"):
        read_matrix(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2e7


def test_archives_are_measured_before_they_are_unpacked(saved, monkeypatch):
    monkeypatch.setattr(_source, "MOST_BYTES", 10**6)
    zeros = np.zeros((1000, 1000))
    for content in [
        gzip.compress(b" " * 10**7) + gzip.compress(b"1"),  # which states a size of 1
        saved_by(np.savez_compressed, K=zeros),
        matlab({"K": zeros}, do_compression=True),
        b"1\n" * 10**6,
    ]:
        with pytest.raises(sd.InputError, match="limit"):
            read_matrix(saved(content))


class Trap:
    def __reduce__(self):
        return pytest.fail, ("it was unpickled",)


def test_nothing_is_unpickled(saved):
    trap = np.array([Trap()])
    for content in pickle.dumps(trap), saved_by(np.save, trap), saved_by(np.savez, K=trap):
        with pytest.raises(sd.InputError, match="pickled"):
            read_matrix(saved(content))
    pair = sd.io.read_pair(saved(saved_by(np.savez, K=2 * np.eye(2), M=np.eye(2), extra=trap)))
    assert "left out extra" in repr(pair)


def test_other_files_are_named(saved):
    with zipfile.ZipFile(stream := BytesIO(), "w") as book:
        book.writestr("xl/workbook.xml", "")
    for content, cause in (
        (stream.getvalue(), "as CSV"),
        (b"\x7fELF\0\1", "binary"),
        ("Hello\n", "no table"),
    ):
        with pytest.raises(sd.InputError, match=cause):
            read_matrix(saved(content))


ANSYS_FULL = struct.pack("<103i", 100, -(2**31), 4, *[-1] * 99, 100)


@pytest.mark.parametrize(
    ("content", "name", "cause"),
    [
        (ANSYS_FULL, "file", r"\.full file of ANSYS.*HBMAT"),
        (ANSYS_FULL.replace(b"\4", b"\x0c"), "file.rst", "binary file of ANSYS"),
        (b"\1\0\0\0\0\0", "job.sim", "of Abaqus.*MATRIX GENERATE"),
        (struct.pack("<7i", 4, 3, 4, 12, 1, 1, 26), "job", "OP2 file of Nastran.*OP4"),
        ("*USER ELEMENT, NODES=1, LINEAR\n1\n*MATRIX,TYPE=MASS\n2.0,\n", "a", "substructure"),
        ('TABLE:  "PROGRAM CONTROL"\n ProgramName=SAP2000\n', "a", "SAP2000.*TXK"),
        ("Joint\tU1\tU2\tU3\tR1\tR2\tR3\n1\t1\t0\t0\t0\t0\t0\n", "a", "TXE.*labels"),
        ("/PREP7\nNBLOCK,6,SOLID\n(3i9,6e21.13e3)\n", "a", "cdb"),
        ("*Node\n1, 0., 0.\n2, 1., 0.\n", "a", "Abaqus.*read_mesh"),
        ("BEGIN BULK\nGRID,1\nENDDATA\n", "a", "Nastran.*read_mesh"),
    ],
    ids=lambda case: "",
)
def test_a_known_format_that_is_not_read_is_named(saved, content, name, cause):
    with pytest.raises(sd.InputError, match=cause) as refusal:
        read_matrix(saved(content, name))
    assert "damaged" not in str(refusal.value)


def test_a_library_s_failure_is_called_damage_only_if_it_shows_damage(saved):
    archive = saved_by(np.savez, K=np.eye(2))
    with pytest.raises(sd.InputError, match="damaged or truncated"):
        read_matrix(saved(archive[:-30]))
    future = saved_by(np.save, np.eye(2)).replace(b"NUMPY\x01", b"NUMPY\x09")
    for read, content, name in [
        (read_matrix, future, "K.npy"),
        (sd.io.read_mesh, "v 0 0 0\nv 1 0 0\nv 1 1 0\nf -3 -2 -1\n", "corner.obj"),
    ]:
        with pytest.raises(sd.InputError, match="Export it") as refusal:
            read(saved(content, name))
        assert "damaged" not in str(refusal.value)


def test_matlab_73_with_matrices_in_a_cell(saved):
    import h5py

    K, part = example(0), example(1, 2)
    stream = BytesIO(matlab_73({"K": K, "#refs#/a": sparse.csc_array(part), "#refs#/b": 2 * part}))
    with h5py.File(stream, "r+") as file:
        cell = file.create_dataset("parts", (3, 1), h5py.ref_dtype)
        cell[:, 0] = [file["#refs#/a"].ref, file["#refs#/b"].ref, cell.ref]  # and itself
        cell.attrs["MATLAB_class"] = np.bytes_("cell")
    path = saved(stream.getvalue())
    assert error(read_matrix(path), K) == 0
    assert error(read_matrix(path, "parts{1}"), part) == 0
    assert error(read_matrix(path, "parts{2}"), 2 * part) == 0


def test_a_missing_library_gives_its_install_command(saved, tmp_path, monkeypatch):
    cases = [
        (read_matrix, written("MATLAB 7.3", np.eye(2), tmp_path), "h5py"),
        (read_matrix, written("OP4", np.eye(2), tmp_path), "pyyeti.nastran.op4"),
        (read_matrix, dmig("K", np.eye(2), labels_for(2)), "pyyeti.nastran.bulk"),
        (sd.io.read_mesh, "# vtk DataFile\n", "meshio"),
    ]
    for read, content, module in cases:
        monkeypatch.setitem(sys.modules, module, None)
        with pytest.raises(sd.InputError, match=f"pip install {module.partition('.')[0]}$"):
            read(saved(content))
