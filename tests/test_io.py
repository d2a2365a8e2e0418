import gzip

import numpy as np
import pytest
import scipy.io
from cases import error, random_symmetric
from numpy.testing import assert_allclose
from scipy import sparse

import sdlib as sd

HEAD = "%%MatrixMarket matrix coordinate real symmetric\n% by Müller\n"
CLEAN = HEAD + "2 2 3\n1 1 2.5e+03\n2 1 -1.0\n2 2 4\n"
MATRIX = np.array([[2500, -1], [-1, 4]])


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "matrix.mtx"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


def test_bcsstk26(samples):
    pair = sd.io.read_pair(samples / "bcsstk26.mtx.gz", str(samples / "bcsstm26.mtx.gz"))
    listed = [4609.6023, 10976.407, 11227.721, 14627.055, 20527.66, 23833.032]
    assert_allclose(sd.modes(pair.K, pair.M, 6).eigenvalues, listed, rtol=1e-7)
    assert pair.notes == ()


@pytest.mark.parametrize("method", ["dense", "sparse"])
def test_a_free_rotor_from_ansys(samples, method):
    files = (samples / f"rotorAnsys{name}MatrixSparse.txt" for name in ("Stiffness", "Mass"))
    pair = sd.io.read_pair(*files)
    found = sd.modes(pair.K, pair.M, 9, method=method)
    assert_allclose(found.eigenvalues, [0] * 6 + [432245.4, 432245.4, 1392715.2], 1e-7, 1e-4)


@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
@pytest.mark.parametrize("kind", [np.array, sparse.coo_array])
def test_what_scipy_writes_reads_back(tmp_path, kind, symmetry):
    random = np.random.default_rng(0)
    A = random_symmetric(7, random) if symmetry == "symmetric" else random.normal(size=(7, 7))
    A[abs(A) < 0.4] = 0
    scipy.io.mmwrite(tmp_path / "A.mtx", kind(A), symmetry=symmetry, precision=17)
    assert error(sd.io.read_matrix(tmp_path / "A.mtx"), A) == 0


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        gzip.compress(CLEAN.encode(), mtime=0),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        "\n" + CLEAN.replace("\n", " \n\n").replace(" ", "\t"),
        CLEAN.replace("e+03", "D+03").upper().strip(),
        CLEAN.replace("2 1 -", "1 2 −"),
    ],
    ids=lambda content: "",
)
def test_files_as_people_save_them(saved, content):
    assert error(sd.io.read_matrix(saved(content)), MATRIX) == 0


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (CLEAN.replace("symmetric", "general"), "mirrored"),
        (CLEAN.replace("2 2 3", "2 2 4") + "1 2 -1\n", "both triangles"),
        (CLEAN.replace("2 2 3", "2 2 4").replace("2 2 4\n", "2 2 4\n2 2 0\n", 1), "added up 1"),
        (CLEAN.replace("2 2 3", "2 2 4") + "1 2 -1.00000000001\n", "averaged"),
    ],
)
def test_every_repair_is_noted(saved, content, note):
    pair = sd.io.read_pair(saved(content), saved(content))
    assert error(pair.K, MATRIX) < 1e-14
    assert note in repr(pair)
    with pytest.warns(sd.AccuracyWarning, match="matrix.mtx"):
        sd.io.read_matrix(saved(content))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "not in Matrix Market"),
        ("1 1 3.5\n", "not in Matrix Market"),
        (HEAD, "ends before"),
        (CLEAN[:-6], "promises 3 entries but it holds 2"),
        (CLEAN + "1 1 1\n", "holds 4"),
        (CLEAN.replace("2.5", "2,5"), "'1 1 2,5e.03'.*decimal point"),
        (CLEAN.replace("-1.0", "nan"), "finite"),
        (CLEAN.replace("2 1 -1.0", "2 1"), "'2 1'"),
        (CLEAN.replace("2 1 ", "0 1 "), "from 1 to 2"),
        (CLEAN.replace("real", "pattern"), "real values"),
        (CLEAN.replace("2 2 3", "2 3 3"), "square"),
        (CLEAN.replace("2 2 3", "99999999999 99999999999 3"), "20,000,000 rows"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], "damaged"),
    ],
    ids=lambda content: "",
)
def test_bad_files_name_the_file_and_the_cause(saved, content, cause):
    with pytest.raises(sd.InputError, match=f"matrix.mtx: .*{cause}"):
        sd.io.read_matrix(saved(content))


def test_missing_files(saved, tmp_path):
    with pytest.raises(sd.InputError, match="can't be opened"):
        sd.io.read_pair(tmp_path / "absent.mtx", saved(CLEAN))
    with pytest.raises(sd.InputError, match="mass_file"):
        sd.io.read_pair(saved(CLEAN))


@pytest.mark.filterwarnings("ignore::sdlib.AccuracyWarning")
def test_damage_gives_a_finite_matrix_or_our_own_error(saved):
    random, refused = np.random.default_rng(0), 0
    for _ in range(300):
        content = bytearray(CLEAN.encode())
        content[random.integers(40, len(content))] = random.integers(256)
        try:
            assert np.isfinite(sd.io.read_matrix(saved(bytes(content))).data).all()
        except sd.InputError:
            refused += 1
    assert refused > 100
