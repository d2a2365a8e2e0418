"""From files to K and M: choosing, aligning and repairing."""

import numpy as np
import pytest
from cases import error
from layouts import dense, dmig, five_columns, labels_for, matlab, saved_by, three_columns
from numpy.testing import assert_allclose
from scipy import sparse

import sdlib as sd
from sdlib.io import read_pair

K = 2 * np.eye(12) - np.eye(12, k=1) - np.eye(12, k=-1)
M = np.diag(np.arange(1.0, 13))
LABELS = labels_for(12)


@pytest.fixture
def pair_of(saved):
    return lambda k, m, **options: read_pair(saved(k, "k.txt"), saved(m, "m.txt"), **options)


@pytest.mark.parametrize(
    "names", ["K M", "stiff mass", "Kgg Mgg", "K_global M_global", "StiffnessMatrix MassMatrix"]
)
def test_the_usual_names_are_known(saved, names):
    others = {"k": 3.0, "C": 0.1 * K, "B": np.ones((12, 1)), "title": "mine"}
    pair = read_pair(saved(matlab(others | dict(zip(names.split(), (K, M), strict=True)))))
    assert error(pair.K, K) == error(pair.M, M) == 0
    assert f"took {names.split()[1]} as the mass" in repr(pair)


def test_other_names_are_asked_for(saved):
    file = saved(matlab({"A": K, "E": M, "load": np.ones(12)}))
    with pytest.raises(sd.InputError, match=r"stiffness='…' among A \(12 × 12\), E"):
        read_pair(file)
    with pytest.raises(sd.InputError, match="mass='…'"):
        read_pair(file, file, stiffness="A")
    with pytest.raises(sd.InputError, match="no matrix 'B'"):
        read_pair(file, stiffness="A", mass="B")
    with pytest.raises(sd.InputError, match="name='…'"):
        sd.io.read_matrix(file)
    assert error(read_pair(file, stiffness="A", mass="e").M, M) == 0
    assert sd.io.read_matrix(file, "load").shape == (1, 12)
    with pytest.raises(sd.InputError, match="mass='…'"):
        read_pair(saved(matlab({"K": K, "M": M, "mass": 2 * M})))
    with pytest.raises(sd.InputError, match="stiffness='…'"):
        read_pair(saved(matlab({"k": K[:2, :2], "m": 1.0, "Ks": K, "Ms": M})))


def test_a_triangle_a_vector_and_rounding_are_repaired(pair_of):
    pair = pair_of(saved_by(np.save, np.triu(K)), dense(M.diagonal()[:, None]))
    assert error(pair.K, K) == error(pair.M, M) == 0
    assert pair.notes == (
        "the mass is a vector; put it on the diagonal",
        "K holds one triangle; mirrored it",
    )
    assert "asymmetric by 5e-07" in repr(pair_of(dense(K + 1e-6 * np.eye(12, k=1)), dense(M)))
    with pytest.raises(sd.InputError, match="not symmetric"):
        pair_of(dense(K + 1e-3 * np.eye(12, k=1)), dense(M))
    with pytest.raises(sd.InputError, match="complex"):
        pair_of(saved_by(np.save, K * (1 + 0.02j)), dense(M))
    with pytest.raises(sd.InputError, match="12 DOFs but M has 11"):
        pair_of(dense(K), dense(M[1:, 1:]))
    assert "swapped" in repr(pair_of(dense(M), dense(K)))


@pytest.mark.parametrize("write", [three_columns, lambda A: five_columns(A, LABELS)])
def test_abaqus_fixed_and_massless_dofs(pair_of, write):
    stiff, light = K + np.diag([1e36, 1e36] + [0] * 10), M * (np.arange(12) % 3 < 2)
    pair = pair_of(write(stiff), write(light))
    assert error(pair.K, K[2:, 2:]) == error(pair.M, light[2:, 2:]) == 0
    assert pair.rows.tolist() == list(range(2, 12))
    assert {"dropped 2 DOFs fixed by a penalty of 1e30 or more", "4 DOFs have no mass"} < {
        *pair.notes
    }


def test_only_a_penalty_to_the_ground_is_dropped(pair_of):
    link = np.zeros((12, 12))
    link[:2, :2] = [[1e36, -1e36], [-1e36, 1e36]]
    for stiff in K + link, K * 1e36, K * 1e30 * np.outer(*[np.linspace(0.1, 2, 12)] * 2):
        assert pair_of(dense(stiff), dense(M)).K.shape == (12, 12)


def test_a_mass_file_that_stops_early_must_be_vouched_for(pair_of):
    files = three_columns(K), three_columns(M[:4, :4])
    with pytest.raises(sd.InputError, match=r"last 8 of 12 DOFs.*complete=True"):
        pair_of(*files)
    assert pair_of(*files, complete=True).M.diagonal().tolist() == [1, 2, 3, 4] + [0] * 8
    assert "stops 1 short" in repr(pair_of(files[0], three_columns(M[:11, :11])))


def test_dmig_matrices_are_aligned_by_label(saved):
    order = np.random.default_rng(0).permutation(12)
    stiff = dmig("KAAX", K[np.ix_(order, order)], [LABELS[k] for k in order])
    empty = "DMIG,KAAX,99,6,,99,6,0.0\n"
    pair = read_pair(saved(stiff + empty + dmig("MAAX", M[:3, :3], [(5, 0), LABELS[7], LABELS[1]])))
    assert pair.dofs[:3] == ((5, "scalar"), (10, "ux"), (10, "uy"))
    assert error(pair.K[1:, 1:], K) == 0
    assert pair.M.diagonal()[[0, pair.dof(30, "uy"), pair.dof(10, 2)]].tolist() == [1, 2, 3]
    assert pair.M.sum() == 6
    assert "dropped 1 DOF with neither stiffness nor mass" in pair.notes


def test_rows_of_a_spreadsheet_are_aligned_by_label(pair_of):
    pair = pair_of("N1-UX,2,-1\nN1-UY,-1,3\n", "N1-UY,5,0\nN1-UX,0,7\n")
    assert (pair.dofs, pair.M.diagonal().tolist()) == (((1, "ux"), (1, "uy")), [7, 5])
    assert pair_of("roof,2,-1\nfloor,-1,3\n", "m1,5,0\nm2,0,7\n").dof("floor") == 1
    assert pair_of(",a,b\na,2,-1\nb,-1,3\n", "b,a\n5.0,0\n0,7.0\n").M.diagonal().tolist() == [7, 5]
    assert "by position" in repr(pair_of("a,2,-1\nb,-1,3\n", "B,5.0\nA,7.0\n"))


def test_columns_of_masses(pair_of):
    numbered = "storey,mass\n" + "".join(f"{k},{k}.0\n" for k in range(1, 13))
    assert error(pair_of(dense(K), numbered).M, M) == 0
    assert "if it marks thousands" in repr(pair_of(dense(K), "12.500\n" * 12))
    assert "if it marks thousands" in repr(pair_of(dense(K), "12,000\n" * 12))
    assert pair_of(dense(K), "12.500\n" * 12, decimal=",").M[0, 0] == 12500


@pytest.mark.parametrize("write", [dense, three_columns])
def test_a_row_of_masses_is_read_or_asked_about(pair_of, write):
    random, asked = np.random.default_rng(0), 0
    for _ in range(60):
        masses = random.choice([1, 1, 1, 3, 1.5], random.integers(2, 7))
        stiff, form = write(K[: len(masses), : len(masses)]), random.choice(["g", ".1f", "e"])
        row = random.choice([" ", ", ", "\t"]).join(format(mass, form) for mass in masses) + "\n"
        try:
            pair = pair_of(stiff, row)
        except sd.InputError as question:
            asked += "layout='dense'" in str(question)
            pair = pair_of(stiff, row, layout="dense")
        assert pair.M.toarray().tolist() == np.diag(masses).tolist()
    assert 0 < asked < 10


def test_one_line_as_an_entry(pair_of):
    single = pair_of("1 1 2000\n", "1.0 1.0 2.5\n")
    assert (single.K.toarray().tolist(), single.M.toarray().tolist()) == ([[2000]], [[2.5]])
    assert pair_of(dense(K[:3, :3]), "3 3 1.5\n", layout="entries").M.sum() == 1.5
    assert "took its one line for an entry" in repr(pair_of(dense(K[:4, :4]), "3 3 1.5\n"))
    for size, line in (3, "3 3 1.5\n"), (4, "3.0 3.0 1.5\n"):
        with pytest.raises(sd.InputError, match="row of 3 masses, but also one entry"):
            pair_of(dense(K[:size, :size]), line)


def test_headings_align_a_row_of_masses(pair_of):
    assert pair_of("a,2,-1\nb,-1,3\n", "b,a\n5.0,7.0\n").M.diagonal().tolist() == [7, 5]


def test_labels_of_one_matrix_alone_give_a_note_or_are_matched_with_the_user_s(pair_of):
    files = "2,-1\n-1,3\n", "N2-UX,N1-UX\n5.0,7.0\n"
    assert "only M has labels; matched the rows of K and M by position" in pair_of(*files).notes
    assert pair_of(*files, labels=[(1, "ux"), (2, "ux")]).M.diagonal().tolist() == [7, 5]


def test_rows_headed_by_dof_numbers_stay_in_the_order_of_their_masses(pair_of):
    pair = pair_of(",4,10\n10,-1,3\n4,2,-1\n", "5.0\n7.0\n")
    assert (pair.K[pair.dof(10), pair.dof(10)], pair.M[pair.dof(10), pair.dof(10)]) == (3, 5)


@pytest.mark.parametrize("numbers", [[4, 5, 10], [1, 2, 3]])
def test_rows_and_columns_headed_by_dof_numbers(pair_of, numbers):
    def headed(A, rows, columns):
        lines = [["", *(numbers[j] for j in columns)]]
        lines += [[numbers[i], *A[i, columns]] for i in rows]
        return "".join(",".join(map(str, line)) + "\n" for line in lines)

    pair = pair_of(headed(K, [0, 1, 2], [0, 1, 2]), headed(M, [2, 0, 1], [1, 2, 0]))
    assert error(pair.K, K[:3, :3]) == error(pair.M, M[:3, :3]) == 0
    assert pair.dofs == (None if numbers[0] == 1 else ((4, ""), (5, ""), (10, "")))


def test_the_equation_numbers_of_sap2000(pair_of, saved):
    files = dense(K[:3, :3]), dense(M[:3, :3])
    table = "Joint\tU1\tU2\tU3\tR1\tR2\tR3\n1 0 0 0 0 0 0\n2 3 0 0 0 0 0\n7 1 0 0 0 2 0\n"
    assert pair_of(*files, labels=saved(table)).dofs == ((7, "ux"), (7, "ry"), (2, "ux"))
    with pytest.raises(sd.InputError, match=r"SAP2000.*constraints"):
        pair_of(*files, labels=saved(table + "8 -1 0 0 0 0 0\n"))
    with pytest.raises(sd.InputError, match="holds no labels"):
        pair_of(*files, labels=saved("Hello\n"))


def test_round_off_from_condensing_a_free_beam_is_doubted(pair_of):
    nodes, members = sd.fem.line_mesh((0, 0), (3, 0), 6)
    beam = sd.fem.Model(nodes, sd.fem.PlaneFrame(members, E=2e11, density=8e3, width=1, depth=1))
    free, mass = beam.K.toarray(), dense(beam.M.toarray())
    check = pair_of(dense(free + 3e-12 * np.diag(free.diagonal())), mass).check()
    assert "up to mode 3" in check.doubts[0]
    assert pair_of(dense(free), mass).check().doubts == ()
    assert pair_of(dense(free + 1e-6 * np.diag(free.diagonal())), mass).check().doubts == ()


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("k.dof", "".join(f"{node}.{way}\r\n" for node, way in LABELS)),
        (
            "k.mapping",
            "Matrix Eqn  Node  DOF\n"
            + "".join(f"{k + 1} {n} U{'XYZ'[w - 1]}\n" for k, (n, w) in enumerate(LABELS)),
        ),
    ],
)
def test_labels_beside_the_matrices(pair_of, saved, name, text):
    files = dense(K), dense(M)
    with pytest.raises(sd.InputError, match="labels="):
        pair_of(*files).along("ux")
    given = pair_of(*files, labels=LABELS).dofs
    assert pair_of(*files, labels=saved(text, "other")).dofs == given
    saved(text, name)
    pair = pair_of(*files)
    assert pair.dofs == given
    assert pair.along("uy").tolist() == [0, 1, 0] * 4
    saved(text.rstrip().rpartition("\n")[0], name)
    with pytest.raises(sd.InputError, match="11 different labels"):
        pair_of(*files)


def test_holding_dofs(pair_of):
    pair = pair_of(dense(K), dense(M), labels=LABELS).without([0, 1]).without(pair_rows := [3])
    kept = np.delete(np.arange(2, 12), pair_rows)
    assert pair.rows.tolist() == kept.tolist()
    assert error(pair.K, K[np.ix_(kept, kept)]) == 0
    with pytest.raises(sd.InputError, match="no DOF"):
        pair.dof(20, "uz")
    with pytest.raises(sd.InputError, match="No DOF is left"):
        pair.without(range(9))


def test_wrong_indices_in_a_sparse_file_are_refused(pair_of):
    A = sparse.csr_array(K)
    A.indices[3] = 10**6
    with pytest.raises(sd.InputError, match="damaged"):
        pair_of(saved_by(sparse.save_npz, A), dense(M))


def test_the_lessons_files_are_what_their_tool_writes():
    from runpy import run_path

    from conftest import ROOT

    tool = run_path(str(ROOT / "tools" / "make_samples.py"))
    model = sd.structures.office_frame()
    pair = read_pair(*(sd.course.data_file(f"office_{part}1.mtx") for part in ("STIF", "MASS")))
    assert max(error(pair.K, model.K), error(pair.M, model.M)) < 1e-14
    assert_allclose(-pair.M @ pair.along("ux"), sd.fem.ground_load(model, "ux"))
    fresh = np.loadtxt(tool["ground_motion"]().splitlines()[1:], delimiter=",")[:, 1]
    assert_allclose(
        sd.io.read_record(sd.course.data_file("ground_motion.csv")).values, fresh, atol=2e-6
    )
