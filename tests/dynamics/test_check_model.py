"""The model check, and `sdlib modes`, which prints it."""

import os
import subprocess
import sys

import numpy as np
import pytest
from layouts import dense, matlab
from numpy.testing import assert_allclose
from scipy import linalg, sparse

import sdlib as sd
from sdlib.course._cli import main

BEAM = sd.structures.square_beam(elements=4, mass="lumped")
MASS = BEAM.M * np.array([way[0] == "u" for _, way in BEAM.dofs])
OFFICE = [str(sd.course.data_file(f"office_{part}1.mtx")) for part in ("STIF", "MASS")]


def free_frame():
    nodes, members = sd.fem.line_mesh((0, 0), (3, 4), 6)
    return sd.fem.Model(
        nodes, sd.fem.PlaneFrame(members, E=2e11, density=8000, width=0.1, depth=0.13)
    )


@pytest.mark.parametrize("scale", [1e-12, 1, 1e12])
def test_a_beam_with_pairs_and_massless_rotations(scale):
    order = np.random.default_rng(0).permutation(16)
    K, M = scale * BEAM.K[order][:, order], MASS.tocsr()[order][:, order]
    check = sd.check_model(K, M, count=3, dofs=[BEAM.dofs[k] for k in order])
    assert (check.size, check.rigid, check.mass_rank, check.repeated) == (
        16,
        0,
        8,
        ((0, 1), (2, 3)),
    )
    assert {BEAM.dofs[k][1] for k in order[check.massless]} == {"ry", "rz"}
    assert check.total_mass == pytest.approx(dict.fromkeys(["uy", "uz"], MASS.sum() / 2))
    assert_allclose(check.modes.eigenvalues, scale * sd.modes(BEAM.K, MASS, 3).eigenvalues)
    assert "modes 1, 2; modes 3, 4" in repr(check)
    assert len(sd.check_model(K, M, count=99).modes.hertz) == 8


@pytest.mark.parametrize("digits", [8, 10, 17])
def test_rigid_modes_are_counted_in_a_rounded_file(digits):
    frame = free_frame()
    K = frame.K
    K.data = np.array([float(f"{value:.{digits}g}") for value in K.data])
    check = sd.check_model(K, frame.M, count=2, dofs=frame.dofs)
    assert check.rigid == 3
    assert check.total_mass["ux"] == pytest.approx(8000 * 0.013 * 5)
    assert ("Rounding K" in repr(check)) == (digits < 17)


def test_digits_that_are_too_few_are_named():
    beam = sd.structures.square_beam(elements=97)
    K = beam.K
    K.data = np.array([float(f"{value:.7g}") for value in K.data])
    assert "Export more" in repr(sd.check_model(K, beam.M))
    frame = free_frame()
    assert sd.check_model(frame.K.astype(np.float32), frame.M).rigid == 3
    exact = sd.check_model([[250001, -250000], [-250000, 250000]], np.eye(2))
    assert (exact.rigid, exact.doubts) == (0, ())


def test_loose_parts_soft_supports_and_instability():
    frame = free_frame()
    parts = sd.check_model(*(sparse.block_diag([A] * 9) for A in (frame.K, frame.M)))
    assert parts.rigid == 27
    assert "loose parts" in repr(parts)
    assert sd.check_model(frame.K + frame.M / 3, frame.M).rigid == 0
    fine = sd.structures.square_beam(elements=300)
    assert sd.check_model(fine.K, fine.M).rigid == 0
    with pytest.raises(sd.InputError, match="unstable"):
        sd.check_model([[1, 2], [2, 1]], np.eye(2))


def test_holding_the_idle_dofs_changes_no_frequency():
    turn = linalg.qr(np.random.default_rng(0).normal(size=(18, 18)))[0]
    K, M = (turn.T @ np.pad(A.toarray(), (0, 2)) @ turn for A in (BEAM.K, MASS))
    with pytest.raises(sd.InputError, match="check_model"):
        sd.modes(K, M, 4)
    check = sd.check_model(K, M, count=4)
    assert len(check.idle) == 2
    assert 0 < check.asymmetry < 1e-12
    held = sd.io.MatrixPair(sparse.csr_array(K), sparse.csr_array(M), ()).without(check.idle)
    for found in check.modes, sd.modes(held.K, held.M, 4):
        assert_allclose(found.hertz, sd.modes(BEAM.K, MASS, 4).hertz, rtol=1e-8)


def test_the_command_prints_the_check_and_writes_csv(tmp_path, capsys):
    command = ["modes", *OFFICE, "--count", "3", "--csv", str(tmp_path / "modes.csv")]
    assert main(command) == 0
    pair, shown = sd.io.read_pair(*OFFICE), capsys.readouterr().out
    assert all(line in shown for line in (*pair.notes, *pair.check(3).findings))
    written = np.genfromtxt(tmp_path / "modes.csv", delimiter=",", names=True)
    assert_allclose(written["hertz"], sd.modes(pair.K, pair.M, 3).hertz)
    assert main(command) == 1
    assert "exists" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("content", "more", "cause"),
    [
        (matlab({"K": np.eye(2), "E": np.eye(2)}), [], "Choose with --mass '…'"),
        ("1 2 3.5\n", [], "pass --complete."),
        (dense(np.eye(2)), [], "as M_FILE"),
        (dense(np.eye(2)), ["absent"], "absent: it can't be opened"),
        (matlab({"K": np.eye(2), "M": -np.eye(2)}), [], "negative"),
        (matlab({"K": np.eye(2), "M": np.eye(2)}), ["-n", "0"], "count must be"),
    ],
    ids=lambda case: "",
)
def test_bad_input_gives_one_line(saved, capsys, content, more, cause):
    assert main(["modes", str(saved(content)), *more]) == 1
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert cause in err


def test_the_command_prints_without_greek_letters_too():
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    command = [sys.executable, "-m", "sdlib", "modes", *OFFICE]
    assert b"f (Hz)" in subprocess.check_output(command, env=environment)
