"""The published tables as a benchmark, apart from the lesson's saved outputs."""

import numpy as np
from numpy.testing import assert_allclose

import sdlib as sd
from sdlib.course import printed_table
from sdlib.sensitivity import eigen_derivatives


def test_plate_tables():
    plate = sd.structures.cantilever_plate()
    found = sd.modes(plate.K, plate.M, 10)
    result = eigen_derivatives(plate.K, plate.M, *plate.derivatives("thickness"), found)
    table = printed_table("derivatives", 6)
    assert_allclose(result.d_eigenvalues, table["derivative"], rtol=3e-4)
    missed = abs(found.eigenvalues / table["eigenvalue"] - 1) > 3e-4
    assert table["mode"][missed].tolist() == [1, 4, 10]

    table = printed_table("derivatives", 7)
    for mode in 1, 3:
        ours = result.d_shapes[:, mode - 1].reshape(-1, 3)[:, [0, 2, 1]].ravel()
        assert_allclose(abs(ours[table["row"] - 1]), abs(table[f"mode_{mode}"]), rtol=3e-4)


def test_beam_tables_with_the_papers_mass_derivative():
    beam = sd.structures.square_beam()
    found = sd.modes(beam.K, beam.M, 10)
    dK, d2K = (beam.derivatives("depth", order=order)[0] for order in (1, 2))
    result = eigen_derivatives(beam.K, beam.M, dK, beam.M / 0.5, found, d2K=d2K)
    table = printed_table("derivatives", 9)
    assert_allclose(found.eigenvalues, table["eigenvalue"], rtol=3e-5)
    assert_allclose(result.d_eigenvalues, table["derivative"], rtol=3e-5, atol=0.01)

    table = printed_table("derivatives", 10)
    for mode in 3, 4:
        ours, printed = result.d_shapes[table["row"] - 1, mode - 1], table[f"mode_{mode}"]
        assert_allclose(ours * np.sign(ours @ printed), printed, rtol=3e-5, atol=1e-11)
