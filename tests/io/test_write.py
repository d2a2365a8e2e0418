import csv

import numpy as np
import pytest
import scipy.io
from cases import error
from numpy.testing import assert_allclose, assert_array_equal

import sdlib as sd
from sdlib.io import write_csv, write_matrices

FRAME = sd.structures.storey_frame(3)


def table(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_a_sweep_keeps_every_mode_and_digit(tmp_path):
    column = sd.fem.property_change(FRAME, "depth", elements=[2])
    sweep = sd.reanalysis.Reanalysis(FRAME.K, FRAME.M, column.dofs, 10).sweep(column, [0, 0.1])
    head, *rows = table(write_csv(tmp_path / "sweep.csv", sweep))
    assert head[:2] == ["size", "mode 1 (Hz)"]
    assert_array_equal(np.array(rows, float)[:, 1:-1], sweep.hertz)
    assert table(write_csv(tmp_path / "modes.csv", sweep.modes[0]))[0][1] == "λ (rad²/s²)"


def test_columns_of_every_kind(tmp_path):
    columns = {"=name": ["=1+1", "-2.5"], "u": np.array([[1 + 2j], [3]]), "n": range(2)}
    assert table(write_csv(tmp_path / "a.csv", columns)) == [
        ["'=name", "u 1 real", "u 1 imaginary", "n"],
        ["'=1+1", "1.0", "2.0", "0"],
        ["-2.5", "3.0", "0.0", "1"],
    ]
    for bad, cause in ({"a": [1], "b": [1, 2]}, "one length"), ({"a": 1}, "list"), ([1], "dict"):
        with pytest.raises(sd.InputError, match=cause):
            write_csv(tmp_path / "b.csv", bad)
    assert not (tmp_path / "b.csv").exists()


@pytest.mark.parametrize("label", ["a;=1+1", "a\t@b", 'a;"=1+1', "a; -b;+c", "a\n=1", "a;b"])
def test_a_label_stays_one_inert_cell(tmp_path, label):
    path = write_csv(tmp_path / "a.csv", {label: [label], "again": [label]})
    assert [cell.replace("'", "") for cell in table(path)[1]] == [label, label]
    assert path.read_text().startswith('"')
    for separator in ",;\t":
        with path.open(newline="") as file:
            cells = [cell for row in csv.reader(file, delimiter=separator) for cell in row]
        assert not [cell for cell in cells if cell.lstrip(' "').startswith(tuple("=+-@"))]


def test_a_response_reads_back_as_a_record(tmp_path):
    u = np.random.default_rng(0).normal(size=(50, 2))
    file = write_csv(tmp_path / "u.csv", {"time (s)": 0.01 * np.arange(50), "u": u})
    record = sd.io.read_record(file, column="u 2")
    assert (record.values.tolist(), record.dt) == (u[:, 1].tolist(), 0.01)


@pytest.mark.parametrize("name", ["small.mat", "small.mtx"])
def test_a_reduced_model_reads_back(tmp_path, name):
    small = sd.condensation.condense(FRAME.K, FRAME.M, [0, 16, 30], method="irs")
    labels = tuple(FRAME.dofs[k] for k in small.masters)
    paths = write_matrices(tmp_path / name, small, labels=labels)
    if name.endswith("mat"):
        pair, theirs = sd.io.read_pair(paths[0]), scipy.io.loadmat(paths[0])
    else:
        pair = sd.io.read_pair(*paths[:2])
        theirs = {key: scipy.io.mmread(tmp_path / f"small_{key}.mtx") for key in ("T", "masters")}
    assert error(pair.K, small.K) == error(pair.M, small.M) == error(theirs["T"], small.T) == 0
    assert theirs["masters"].ravel().tolist() == [1, 17, 31]
    assert pair.dofs == labels
    assert_allclose(sd.modes(pair.K, pair.M, 3).hertz, small.hertz)


def test_a_model_takes_its_labels_along(tmp_path):
    pair = sd.io.read_pair(*write_matrices(tmp_path / "frame.mtx", FRAME)[:2])
    assert (pair.dofs, error(pair.K, FRAME.K)) == (FRAME.dofs, 0)


def test_nothing_is_overwritten_or_left_half_done(tmp_path, saved):
    mine = saved("mine", "a_M.mtx")
    with pytest.raises(sd.InputError, match=r"a_M\.mtx exists"):
        write_matrices(tmp_path / "a.mtx", FRAME)
    with pytest.raises(sd.InputError, match="exists"):
        write_csv(mine, {"a": [1]})
    for name, model, cause in [
        ("a.xls", FRAME, "must end in"),
        ("no/a.mat", FRAME, "Can't write"),
        ("a.mtx", {"../K": [1]}, "can't name"),
        ("a.mat", {"K": [np.nan]}, "NaN"),
    ]:
        with pytest.raises(sd.InputError, match=cause):
            write_matrices(tmp_path / name, model)
    assert (list(tmp_path.iterdir()), mine.read_text()) == ([mine], "mine")
