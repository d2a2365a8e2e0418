"""Long files: their progress bars, and DMIG cards that are read in batches."""

import numpy as np
import pytest
from layouts import dmig
from numpy.testing import assert_allclose
from scipy import sparse

import sdlib as sd
from sdlib._core import progress as _progress


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.delenv("SDLIB_PROGRESS")
    monkeypatch.setattr(_progress, "_PATIENCE", 0.0)


@pytest.mark.parametrize(
    "text",
    [
        "1;1;2,5\n2;1;-1,5\n2;2;3,5\n2;3;0,0\n3;3;1,0\n",
        "1 1 2.5D0\n2 1 -1.5D0\n2 2 3.5D0\n2 3 0.0D0\n3 3 1.0D0\n",
        "DMIG,K,0,6,2\nDMIG,K,1,1,,1,1,2.5\nDMIG,K,1,1,,2,1,-1.5\nDMIG,K,2,1,,2,1,3.5\n"
        "DMIG,K,3,1,,3,1,1.0\n",
    ],
    ids=["decimal commas", "Fortran", "DMIG"],
)
def test_slow_reading_shows_a_bar(text, tmp_path, capsys, impatient):
    (tmp_path / "K").write_text(text)
    K = sd.io.read_matrix(tmp_path / "K")
    assert K.toarray().tolist() == [[2.5, -1.5, 0], [-1.5, 3.5, 0], [0, 0, 1]]
    assert "5 of 5 lines read\n" in capsys.readouterr().err


def test_slow_writing_shows_a_bar(tmp_path, capsys, impatient):
    sd.io.write_csv(tmp_path / "u.csv", {"u": [0.5, 1.5]})
    assert capsys.readouterr().err.endswith("3 of 3 lines written\n")


@pytest.mark.parametrize("free", [False, True])
def test_no_card_is_lost_between_batches(free, tmp_path, monkeypatch):
    monkeypatch.setattr("sdlib.io._cards._BATCH", 2)
    K = 1.0 + np.add.outer(range(7), range(7)) + 50 * np.eye(7)
    text = dmig("K", K, [(node, 1) for node in range(1, 8)], free=free)
    (tmp_path / "K").write_text(text)
    assert_allclose(sd.io.read_matrix(tmp_path / "K").toarray(), K)


def test_a_row_is_found_for_one_node_of_any_integer_type():
    unit = sparse.csr_array(np.eye(3))
    pair = sd.io.MatrixPair(unit, unit, (), ((7, "ux"), (7, "uy"), (9, "ux")))
    assert [pair.dof(node, "ux") for node in (7, np.int64(9), np.array(9))] == [0, 2, 2]
    assert pair.without([0]).dof(9, "ux") == 1
    with pytest.raises(sd.InputError, match="one node"):
        pair.dof([7, 9], "ux")
