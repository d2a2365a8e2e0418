"""The quirks of matrices in text: Matrix Market, tables and Nastran's cards."""

import gzip

import numpy as np
import pytest
import scipy.io
from cases import error, random_symmetric
from layouts import boeing, dmig, labels_for
from scipy import sparse

import sdlib as sd

HEAD = "%%MatrixMarket matrix coordinate real symmetric\n% by Müller\n"
CLEAN = HEAD + "2 2 3\n1 1 2.5e+03\n2 1 -1.0\n2 2 4\n"
MATRIX = np.array([[2500, -1], [-1, 4]])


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
        CLEAN.replace(".", ","),
        CLEAN.removeprefix(HEAD),
        HEAD.replace("real", "complex") + "2 2 3\n1 1 2500 0\n2 1 -1 0\n2 2 4 0\n",
        "2500,-1\n-1,4",
        "2500 \u20131\n\u20131 4\n",
        "2.5D+03 -1.0\n-1.0 0.4d1\n",
        "2500.0-1.0\n-1.0 4.0\n",
        "sep=;\n2500,0;-1,0\n-1,0;4\n",
        "2.500,00;-1\n-1;4\n;\n;\n",
        '"2,500.00",-1,,\n-1,4,,\n',
        '"2500,0","-1,0"\n"-1,0","4,0"\n',
        "2500,0\t-1,0\n-1,0\t4,0\n",
        "2500,0 -1,0\n-1,0 4,0\n",
        "2 500;-1\n-1;4\n",
        "Stiffness of 2 DOFs\n2026-01-05\n\n,left,right\nleft,2500,-1\nright,-1,4\nEnd\n",
        "# in N/m\nDOF a\t2500\t-1\nDOF b\t-1\t4\n",
        ",b,a\na,-1,2500\nb,4,-1\n",
        "b,a,dof\n-1,2500,a\n4,-1,b\n",
        ",0,1\n0,2500,-1\n1,-1,4\n",
        ",4.0,10.0\n4.0,2500,-1\n10.0,-1,4\n",
        "dof,2.0,1.0\n1,-1,2500\n2,4,-1\n",
        "(1) (2)\n2500 -1\n-1 4\n",
        "Frame (1995)\n1.5 scale model\n2500.0 -1.0\n-1.0 4.0\n# 1.5 2.5\n",
        "DMIG,K,0,6,2\nDMIG,K,1,1,,1,1,2500.,,2,1,-1.0\nDMIG,K,2,1,,2,1,4. $ last\n-- end --\n",
        f"DMIG,K,0,6,2\nDMIG,K,1,1,,1,1,2500.\nDMIG*   {'K':16}{2:16}{1:16}\n"
        "+       1       1       -1.0            2       1       4.\n",
        "0,1\n2500,-1\n-1,4\n",
        "dof;1;2\nu;2500;-1\nv;-1;4\n",
        ",,\n,2500,-1\n,-1,4\n",
        "row;column;value\n1;1;2500,0\n1;2;-1\n2;2;4\n",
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
        (CLEAN.replace("2 2 3", "2 2 2"), "promises 2 entries; read all 3"),
        (CLEAN.replace("2 2 3", "2 2 4"), "promises 4 entries; read all 3"),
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
        ("", "empty"),
        ("1 1 2.5\n1 2 3.5\n2 3 1.5\n3 3 1.5\n", "truncated.*complete=True"),
        (
            "2.5,(1.5),0,0\n(1.5),2.5,(1.5),0\n0,(1.5),2.5,(1.5)\n0,0,(1.5),2.5\n",
            "(no square matrix|should give)",
        ),
        ("about 3.5,3.25,1.5\n", "no square matrix"),
        (",4,5,10\n4,2,-1,\n5,-1,2,\n10,0,-1,\n", "3 columns, and each row has 2"),
        (",4,5,\n4,2,-1,\n5,-1,2,\n10,0,-1,\n", "3 rows and 2 columns"),
        ("0 0 3.5\n1 1 2.5\n0 1 1.5\n1 0 1.5\n", "counted from 1"),
        ("1 1 2\n1 2 2\n2 2 5\n", "layout='dense'"),
        ("1,500\t0\n0\t2,500\n", "'2,500'.*decimal="),
        ("2.5,0,1\n0,,1\n1,1,3\n", "'0,,1'"),
        ("2.5;0\n#DIV/0!;1\n", "#DIV/0!"),
        ("2x.5 0 0\n0 1 0\n0 0 1\n", "'2x.5 0 0'"),
        ("1 1 2.5\n# mass\n1 1 3.5\n2 2 1.5\n", "'# mass'"),
        ("3 3 1\n2 2 2\n1 1 2\n", "layout='entries'"),
        ("K =\n  1.0e+03 *\n 2.5 0\n 0 1.5\n", "screen"),
        ("# name: K\n1\n# name: M\n1\n", "save -v7"),
        ("2000,(1000)\n(1000),1000\n", "minus sign"),
        ('a,"2,000.00","(1,000.00)"\nb,"(1,000.00)","1,000.00"\n', "minus sign"),
        ("2000\n3000\n(1000)\n", "minus sign"),
        ("2000\t-\n-\t1000\n", "zeros as 0"),
        ("2,-1,0\n,2,-1\n,,1\n", "blanks for zeros"),
        ("m = [3.5\n2.5\n1.5\n];\n", "numbers alone"),
        ("3.5 # roof\n2.5\n1.5\n", "numbers alone"),
        (boeing(MATRIX, "tight").replace("rsa", "psa"), "type is PSA"),
        (boeing(MATRIX, "ansys")[:-26], "right-hand side"),
        (dmig("K", MATRIX, labels_for(2)).replace("-1.0", "-x.0"), "card of K for node 10"),
        (dmig("K", MATRIX, labels_for(2)).partition("\n")[2], "no header card"),
        (HEAD, "ends before"),
        (CLEAN[:-6], "promises 3 entries but it holds 2.*complete=True"),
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


def test_the_keywords_settle_what_is_ambiguous(saved):
    def read(text, **options):
        return sd.io.read_matrix(saved(text), **options).toarray().tolist()

    assert read("1 1 2\n1 2 2\n2 2 5\n", layout="entries") == [[2, 2], [2, 5]]
    assert read("1 1 2\n1 2 2\n2 2 5\n", layout="dense")[2] == [2, 2, 5]
    assert read("3 3 1\n2 2 2\n1 1 2\n", layout="entries") == np.diag([2, 2, 1]).tolist()
    assert read("4 1 1\n1 4 1\n1 1 4\n")[0] == [4, 1, 1]
    assert read("1,500\t0\n0\t2,500\n", decimal=",") == [[1.5, 0], [0, 2.5]]
    assert read("1,500\t0\n0\t2,500\n", decimal=".") == [[1500, 0], [0, 2500]]
    assert read("1 2 3.5\n", complete=True) == [[0, 3.5], [3.5, 0]]
    assert read("3.0 3.0 1.5\n") == read("3 3 1.5\n", layout="dense") == [[3, 3, 1.5]]
    with pytest.warns(sd.AccuracyWarning, match="for a row, pass layout='dense'"):
        assert read("1 1 0.5\n") == [[0.5]]
    with pytest.raises(sd.InputError, match="no list of entries"):
        read("2,-1\n-1,2\n", layout="entries")
    with pytest.raises(sd.InputError, match="'1 1 2,500'"):
        read(HEAD + "1 1 1\n1 1 2,500\n", decimal=".")
    assert read("1 1 1.0-100\n2 2 1.0+100\n") == [[1e-100, 0], [0, 1e100]]
    with pytest.warns(sd.AccuracyWarning, match="promises 9"):
        assert read(CLEAN.replace("2 2 3", "2 2 9"), complete=True) == MATRIX.tolist()


def test_a_comment_within_a_dmig_card_loses_nothing(saved):
    text = dmig("K", MATRIX, labels_for(2)).replace("\n*", "\n$ next\n\n*")
    assert error(sd.io.read_matrix(saved(text)), MATRIX) == 0


def test_no_number_is_read_against_the_user_s_decimal_mark(saved):
    def read(text, decimal):
        return sd.io.read_matrix(saved(text), decimal=decimal).toarray().tolist()

    for text, decimal in ("1.500;2,5\n2,5;1.500\n", "."), ("1,500;2.5\n2.5;1,500\n", ","):
        with pytest.raises(sd.InputError, match=f"doesn't fit decimal='{decimal}'"):
            read(text, decimal)
    assert read("1,000\n2,500\n3,000\n", ".") == [[1000], [2500], [3000]]
    assert read("1,000\n2,500\n3,000\n", ",") == [[1], [2.5], [3]]
    assert read("1.000,5\n2.500,5\n3.000,5\n", ",") == [[1000.5], [2500.5], [3000.5]]
    pair = sd.io.read_pair(saved("1,500\t0\n0\t2,500\n"), saved("0.5 0\n0 2.5\n", "M"), decimal=",")
    assert (pair.K[0, 0], pair.M[0, 0]) == (1.5, 0.5)
    assert "M: decimal=',' fits none" in repr(pair)


@pytest.mark.parametrize("text", ["2,1,$-1000\n1,1,2000\n2,2,3000\n", "1 1 20\n2 2 30\n2 1 ~-10\n"])
def test_an_entry_with_a_stray_sign_is_not_skipped_as_a_title(saved, text):
    with pytest.raises(sd.InputError):
        sd.io.read_matrix(saved(text))
