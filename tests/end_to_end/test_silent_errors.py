"""Inputs that invite a plausible but wrong answer. Each gets the right one, or a true warning."""

import pickle

import numpy as np
import pytest
from awkward_family import awkward
from cases import chain, error
from numpy.testing import assert_allclose
from scipy import linalg, sparse

import sdlib as sd
from sdlib.condensation import condense, craig_bampton, select_masters
from sdlib.fem import Gauges, Model, SpaceFrame, added_mass, added_spring, point_load
from sdlib.reanalysis import Reanalysis
from sdlib.ritz import ritz_vectors
from sdlib.sensitivity import eigen_derivatives, eigenvalue_gradient
from sdlib.stochastic import RandomField, RandomStructure, response_moments, static_moments

STEEL = {"E": 210e9, "poisson": 0.3, "density": 7850}
OBLONG = STEEL | {"width": 0.1, "depth": 0.3}
FRAME = sd.structures.storey_frame(4)
PUSH, SINE = point_load(FRAME, 20, "ux"), np.sin(0.1 * np.arange(200))


def warns(text):
    return pytest.warns(sd.AccuracyWarning, match=text)


def in_plane(points, azimuth):
    """Place points (along, up) in the vertical plane at this angle to the x axis."""
    along, up = np.transpose(points)
    return np.column_stack([along * np.cos(azimuth), along * np.sin(azimuth), up])


def frequencies(nodes, *groups):
    model = Model(nodes, *groups).with_support([0, len(nodes) - 1])
    return sd.modes(model.K, model.M, 5).hertz


@pytest.mark.parametrize("azimuth", [0, 0.4, np.pi / 2, 2.5])
@pytest.mark.parametrize("parts", [1, 9])
def test_an_arch_on_legs_keeps_its_depth_in_its_plane_however_it_is_turned(azimuth, parts):
    angles = np.linspace(0, np.pi, 33)
    points = [(6, -4), (6, -2), *zip(6 * np.cos(angles), 6 * np.sin(angles), strict=True)]
    nodes = in_plane([*points, (-6, -2), (-6, -4)], azimuth)
    members = np.column_stack([np.arange(36), np.arange(1, 37)])
    members[::3] = members[::3, ::-1]
    normal = (-np.sin(azimuth), np.cos(azimuth), 0)
    by_hand = SpaceFrame(members, up=normal, width=0.3, depth=0.1, **STEEL)
    groups = [SpaceFrame(part, **OBLONG) for part in np.split(members, parts)]
    assert_allclose(frequencies(nodes, *groups), frequencies(nodes, by_hand), 1e-8)
    reused = Model(in_plane([*points, (-6, -2), (-6, -4)], 1.0), *groups).groups
    assert_allclose(frequencies(nodes, *reused), frequencies(nodes, by_hand), 1e-8)


def test_a_bracket_on_a_curved_post_does_not_turn_its_sections():
    nodes = [(0, 0, 0), (0, 0, 3), (0, 0, 6), (0, 0.3, 7), (0, 1, 7.7), (0.05, 0, 6)]
    post, deflections = [(0, 1), (1, 2), (2, 3), (3, 4)], []
    for members in post, [*post, (2, 5)]:
        model = Model(nodes, SpaceFrame(members, **OBLONG)).with_support(0)
        deflections.append(sd.factorize(model.K).solve(point_load(model, 4, "uy"))[:24])
    assert error(*deflections) < 1e-9


def portal(azimuth, **section):
    nodes = in_plane([(0, 0), (0, 3), (5, 3), (5, 0)], azimuth)
    return frequencies(nodes, SpaceFrame([(0, 1), (1, 2), (2, 3)], **(OBLONG | section)))


@pytest.mark.parametrize("azimuth", [0.5, np.pi / 2])
def test_oblong_columns_of_a_turned_portal_ask_for_their_direction(azimuth):
    with warns("node 0 to node 1 is vertical"):
        portal(azimuth)
    along = (np.cos(azimuth), np.sin(azimuth), 0)
    assert_allclose(portal(azimuth, up=[along, (0, 0, 1), along]), portal(0), 1e-9)
    assert_allclose(portal(azimuth, depth=0.1), portal(0, depth=0.1), 1e-9)


def test_a_column_that_leans_just_too_little_for_the_usual_rule_warns():
    with warns("vertical, or nearly so"):
        _ = Model([(0, 0, 0), (0, 0.2, 3)], SpaceFrame([(0, 1)], **OBLONG)).K


@pytest.mark.parametrize("method", ["auto", "newmark"])
def test_newmarks_method_names_an_ill_conditioned_stiffness(method):
    model = awkward("link 1e11", 1004)
    with warns("ill-conditioned"):
        sd.time_response(*model.pair, model.load, np.zeros(3), 1e-3, dofs=[1003], method=method)


def test_static_solutions_name_an_ill_conditioned_stiffness():
    model = awkward("link 1e12", 24)
    with warns("K is too ill-conditioned"):
        sd.factorize(model.K).solve(model.load)
    with warns("K is too ill-conditioned"):
        static_moments(RandomStructure(*model.pair, [[0.01]], dK=[model.K]), model.load)


def test_a_shifted_factorisation_says_that_it_gives_no_static_deflection():
    K, M, _ = chain(5, free=True)
    with warns("no static deflection"):
        sd.factorize(K, M=M).solve(np.ones(5))


def test_a_link_that_assembly_rounds_warns_and_the_advised_one_is_right():
    def two_masses(link):
        model = Model([(0, 0), (1, 0)]).with_spring(0, "ux", 800.0).with_spring(0, "ux", link, to=1)
        model = model.with_mass([0, 1], 1.0)
        return sd.modes(model.K, model.M, 1).omega[0]

    with warns(r"A spring of 8e\+08 is rigid enough"):
        two_masses(1e22)
    assert two_masses(8e8) == pytest.approx(20, rel=1e-6)


@pytest.mark.parametrize("dofs", [[0, 1], None])
def test_newmarks_check_judges_a_small_output_beside_a_large_one(dofs):
    omega = np.r_[2.0, 60.0, np.full(1000, 2.0)]
    K, M = sparse.diags_array(omega**2, offsets=0), sparse.identity(1002)
    with warns("at DOF 1,"):
        sd.time_response(K, M, np.ones(1002), np.ones(100), 0.02, dofs=dofs)
    fine = sd.time_response(K, M, np.ones(1002), np.ones(3961), 0.0005, dofs=[1])[:, 0]
    assert error(fine, (1 - np.cos(0.03 * np.arange(3961))) / 3600) < 0.01


@pytest.mark.parametrize("method", ["auto", "fft"])
def test_a_dof_that_symmetry_keeps_still_raises_no_alarm(method):
    size = 1001 if method == "auto" else 21
    K, M, values = chain(size)
    pulse = np.sin(np.pi * np.clip(np.arange(300) / 200, 0, 1)) ** 4
    opposed = np.sin(2 * np.pi * np.arange(1, size + 1) / (size + 1))
    dt = 0.02 / np.sqrt(values[1])
    u = sd.time_response(K, M, opposed, pulse, dt, dofs=[size // 4, size // 2], method=method)
    assert abs(u[:, 1]).max() < 1e-9 * abs(u[:, 0]).max()


def test_the_fft_judges_a_small_output_beside_a_large_one():
    run = np.diag([1.0, 1e10]), np.eye(2), np.ones(2), np.ones(50), 0.1
    assert error(*(sd.time_response(*run, dofs=[0], method=m) for m in ("fft", "exact"))) < 1e-4
    with warns("at DOF 1,"):
        sd.time_response(*run, dofs=[0, 1], method="fft")


def test_ritz_vectors_judge_a_dof_that_moves_little():
    K = sparse.block_diag([[[1e-4]], 1e4 * chain(60)[0]])
    M, load, omega = sparse.identity(61), np.r_[1, 1e-5, np.zeros(59)], np.linspace(1, 30, 40)
    damping = sd.Rayleigh(1, 0)
    exact = sd.frequency_response(K, M, load, omega, damping=damping, dofs=[0, 40])
    coarse = ritz_vectors(K, M, load, 6, omega_range=omega, tolerance=1e-3, damping=damping)
    with warns("DOF 40 moves little"):
        sd.frequency_response(K, M, load, omega, damping=damping, basis=coarse, dofs=[0, 40])
    fine = ritz_vectors(K, M, load, omega_range=omega, tolerance=1e-10, damping=damping)
    ours = sd.frequency_response(K, M, load, omega, damping=damping, basis=fine, dofs=[0, 40])
    assert error(ours[:, 1], exact[:, 1]) < 1e-3


def test_left_out_modes_are_judged_at_a_small_output_too():
    K = np.diag([1.0, 1e8])
    structure = RandomStructure(K, np.eye(2), [[1e-6]], dK=[K])
    with warns("to DOF 1"):
        response_moments(structure, [1, 1], np.ones(50), 0.1, count=1, dofs=[0, 1])


def test_a_weak_damper_does_not_hide_the_modes_that_are_left_out():
    K, M, _ = chain(30)
    structure, damper = RandomStructure(K, M, [[1e-8]], dK=[K]), np.diag(np.eye(30)[9])
    for damping in None, 1e-6 * damper:
        with warns("modes above the lowest 3 may add"):
            response_moments(structure, damper[9], SINE, 0.2, damping=damping, count=3, dofs=[9])


def test_a_history_above_the_range_of_a_ritz_basis_warns_only_if_that_matters():
    load, options = point_load(FRAME, 5, "ux"), {"damping": sd.Rayleigh(1, 0), "dofs": [0]}
    run = FRAME.K, FRAME.M, load, np.sin(np.arange(400) / 4), 0.001
    narrow, wide = (ritz_vectors(*run[:3], omega_range=top, tolerance=1e-3) for top in (10, 400))
    with warns("the history reaches higher"):
        sd.time_response(*run, basis=narrow, **options)
    ours = sd.time_response(*run, basis=wide, **options)
    assert error(ours, sd.time_response(*run, **options)) < 0.01


def test_the_modes_of_a_propped_frame_are_not_those_of_the_frame():
    propped = FRAME.with_spring(20, "ux", 1e16)
    with warns("another K and M"):
        sd.frequency_response(FRAME.K, FRAME.M, PUSH, [1], basis=sd.modes(propped.K, propped.M, 4))


SQUARE = np.kron(chain(3)[0].toarray(), np.eye(2)), np.eye(6)
DIAGONAL_PUSH = np.repeat([1, 0, 0], 2)


@pytest.mark.parametrize(
    "call",
    [
        lambda basis: sd.time_response(*SQUARE, DIAGONAL_PUSH, SINE, 0.1, basis=basis),
        lambda basis: sd.frequency_response(*SQUARE, DIAGONAL_PUSH, [0.1], basis=basis),
        lambda basis: (
            response_moments(
                RandomStructure(*SQUARE, [[1e-6]], dK=[SQUARE[0]]),
                DIAGONAL_PUSH,
                SINE,
                0.1,
                basis=basis,
            ).nominal
        ),
    ],
)
def test_a_basis_that_cuts_a_repeated_pair_warns_and_the_whole_pair_is_symmetric(call):
    with warns("modes 3 and 4 have the same frequency"):
        call(sd.modes(*SQUARE, 3))
    with_static_correction = np.column_stack([1e3 * sd.modes(*SQUARE, 3).shapes, np.arange(6)])
    with warns("only some of the modes at 0.2251 Hz"):
        call(with_static_correction)
    call(sd.modes(*SQUARE, 4).shapes)
    response = call(sd.modes(*SQUARE, 4))
    assert error(response[:, ::2], response[:, 1::2]) < 1e-10


def test_a_plain_basis_may_lack_a_twin_that_the_load_does_not_excite():
    along_x = np.kron(sd.modes(*chain(3)[:2], 3).shapes, [[1], [0]])
    run = *SQUARE, np.eye(6)[0], SINE, 0.1
    assert error(sd.time_response(*run, basis=along_x), sd.time_response(*run)) < 1e-10


def test_a_count_of_moving_modes_takes_in_the_whole_pair():
    structure = RandomStructure(*SQUARE, [[1e-6]], dK=[SQUARE[0]])
    load, slow = np.repeat([1, 2**0.5, 1], 2), np.sin(0.04 * np.arange(200))
    found = response_moments(structure, load, slow, 0.1, count=1)
    assert error(found.nominal, sd.time_response(*SQUARE, load, slow, 0.1)) < 1e-9


def test_unequal_damping_within_a_repeated_pair_warns():
    with warns("Modes 1 and 2 have the same frequency but different damping"):
        sd.frequency_response(*SQUARE, np.ones(6), [1], damping=sd.ModalDamping(np.arange(6) / 50))
    sd.frequency_response(*SQUARE, np.ones(6), [1], damping=sd.ModalDamping(np.arange(6) // 2 / 9))


CHANGES = pytest.mark.parametrize(
    "make",
    [
        lambda model: added_spring(model, 12, "ux"),
        lambda model: added_mass(model, 12),
        lambda model: sd.fem.property_change(model, "depth", elements=[11]),
    ],
)


@CHANGES
@pytest.mark.parametrize("before", [FRAME, FRAME.with_support(22, dofs="uy")])
def test_a_change_from_a_model_with_other_supports_warns_even_at_the_same_size(make, before):
    change, after = make(before), FRAME.with_support(7, dofs="uy")
    study = Reanalysis(after.K, after.M, change.dofs, 3)
    for use in study.solve, study.matrices:
        with warns("made from another model"):
            use(pickle.loads(pickle.dumps(change))(0.5))
    with warns("made from another model"):
        study.sweep(change, [0, 0.1])


@CHANGES
@pytest.mark.parametrize(
    "later",
    [
        FRAME.with_spring(20, "ux", 1e7, to=24).with_mass(22, 900),
        FRAME.with_spring(range(5, 25), "ux", 1e7).with_mass(range(5, 25), 900),
        FRAME.with_properties(elements=[35], E=1e10),
    ],
)
def test_a_change_still_fits_with_further_springs_or_masses_or_a_weaker_member(make, later):
    old, new = make(FRAME), make(later)
    study = Reanalysis(later.K.toarray(), later.M, old.dofs, 3)
    assert_allclose(study.solve(old(0.5)).eigenvalues, study.solve(new(0.5)).eigenvalues)


def test_a_property_change_warns_once_its_element_has_other_properties():
    change = sd.fem.property_change(FRAME, "depth", elements=[11])
    deeper = FRAME.with_properties(elements=[11], depth=2.0)
    with warns("made from another model"):
        Reanalysis(deeper.K, deeper.M, change.dofs, 3).solve(change(-1))


@pytest.mark.parametrize(
    ("make", "plain"),
    [
        (lambda K, M: sd.modes(K, M, 5), "shapes"),
        (lambda K, M: condense(K, M, select_masters(K, M, 8)), "shapes"),
        (lambda K, M: ritz_vectors(K, M, PUSH, omega_range=30), "vectors"),
    ],
)
def test_a_basis_from_another_model_warns_unless_it_is_passed_as_a_matrix(make, plain):
    basis, braced = make(FRAME.K, FRAME.M), FRAME.with_spring(20, "ux", 1e8)
    sd.time_response(FRAME.K, FRAME.M, PUSH, SINE, 0.01, basis=basis)
    with warns("another K and M"):
        sd.time_response(braced.K, braced.M, PUSH, SINE, 0.01, basis=basis)
    sd.time_response(braced.K, braced.M, PUSH, SINE, 0.01, basis=getattr(basis, plain))


def test_a_ritz_basis_knows_its_loads_and_its_damping():
    damping, second = sd.Rayleigh(1, 0.001), point_load(FRAME, 10, "ux")
    both = np.column_stack([PUSH, second])
    basis = ritz_vectors(FRAME.K, FRAME.M, both, omega_range=30, damping=damping)
    basis = pickle.loads(pickle.dumps(basis))

    def sweep(load, damping):
        return sd.frequency_response(FRAME.K, FRAME.M, load, [20], damping=damping, basis=basis)

    as_matrix = damping.matrix(FRAME.K, FRAME.M)
    for same_or_more in (
        damping,
        as_matrix,
        2 * as_matrix,
        sd.Rayleigh(5, 0.01),
        sd.ModalDamping(0.1),
    ):
        sweep(3 * PUSH - second, same_or_more)
    with warns("another load pattern"):
        sweep(point_load(FRAME, 12, "uy"), damping)
    for other in None, as_matrix + sd.fem.damper(FRAME, 9, "ux", 1e7):
        with warns("other damping"):
            sweep(PUSH, other)


def tied_floor(link, ratio):
    """Two masses are tied together in x and in y, on columns whose stiffnesses have this ratio."""
    K = np.kron(np.eye(2), link * np.array([[1, -1], [-1, 1]])) + np.diag([512, 0, 512 * ratio, 0])
    brace = np.array([0.8, 0, 0.6, 0])
    return eigen_derivatives(
        K, np.eye(4), np.outer(brace, brace), 0, sd.modes(K, np.eye(4), 2), d2K=0
    )


def test_modes_that_rounding_leaves_distinct_keep_their_own_slopes():
    assert_allclose(tied_floor(1e9, 1.002).d_eigenvalues, [0.32, 0.18], 1e-4)
    with warns("can mix their shapes"):
        assert_allclose(tied_floor(4e14, 1.002).d_eigenvalues, [0.32, 0.18], 1e-3)
    with warns("treated as repeated"):
        tied_floor(4e14, 1.0005)
    assert_allclose(tied_floor(4e14, 1).d_eigenvalues, [0, 0.5], atol=1e-9)


@pytest.mark.parametrize("size", [5, 400])
def test_derivatives_accept_the_modes_of_a_mass_without_stiffness(size):
    K, _, exact = chain(size)
    K, M = sparse.block_diag([1e7 * K, [[0.0]]]), 3 * sparse.identity(size + 1)
    found = sd.modes(K, M, 3)
    slopes = eigen_derivatives(K, M, K, 0, found).d_eigenvalues
    assert_allclose(slopes, [0, *1e7 / 3 * exact[:2]], 1e-8, 1e-8)
    assert eigenvalue_gradient(K, M, [[[1]]], 0, [[size]], found)[0] == pytest.approx([1 / 3])
    assert eigen_derivatives(K, M, K, 0, sd.modes(K, M, 1)).d_eigenvalues == pytest.approx([0])


def strut(**options):
    members = SpaceFrame([(0, 1), (1, 2)], width=0.1, depth=0.1, **STEEL, **options)
    model = Model([(0, 0, 0), (1, 2, 1), (2, 4, 2)], members, mass="lumped").with_support(0)
    return model, RandomStructure.from_model(model, RandomField("E", 1e-4, correlation_length=3))


def test_a_damper_on_a_skew_massless_rotation_is_refused_and_the_cure_works():
    model, structure = strut()
    run, C = (point_load(model, 2, "uz"), SINE, 0.005), sd.fem.damper(model, 2, "ry", 1e3)
    with pytest.raises(sd.InputError, match=r"without mass.*rotary_inertia=True"):
        response_moments(structure, *run, damping=C)
    with pytest.raises(sd.InputError, match="without mass"):
        response_moments(structure, point_load(model, 2, "ry"), *run[1:], quantity="velocity")
    on_mass = sd.fem.damper(model, 2, "uz", 1e3)
    for (model, structure), damping in (strut(), on_mass), (strut(rotary_inertia=True), C):
        exact = sd.time_response(model.K, model.M, *run, damping=damping)
        assert error(response_moments(structure, *run, damping=damping).nominal, exact) < 1e-4


@pytest.mark.parametrize("options", [{}, {"method": "irs"}, {"method": "guyan"}])
def test_condensation_reports_the_static_flexibility_that_it_lost(options):
    K, M, masters = FRAME.K.toarray(), FRAME.M, select_masters(FRAME.K, FRAME.M, 6)
    small = condense(K, M, masters, **options)
    lost = 1 - linalg.inv(small.K).diagonal() / linalg.inv(K).diagonal()[masters]
    assert_allclose(small.static_error, lost, atol=1e-9)
    assert ("craig_bampton keep them exact" in repr(small)) == (options != {"method": "guyan"})
    assert (f"up to {lost.max():.1%}" in repr(small)) == (options != {"method": "guyan"})
    assert not craig_bampton(K, M, masters, 3).static_error.any()


def test_the_static_loss_of_a_free_structure_is_that_under_balanced_forces():
    K, M, _ = chain(30, free=True)
    small = condense(K, M, [0, 29])
    assert_allclose(small.static_error, 1 - 1 / (29 * small.K[0, 0]), 1e-8)
    assert condense(K, M, [4], method="irs").static_error.tolist() == [0]


def test_the_model_check_counts_rigid_modes_that_lie_just_above_zero(samples):
    pair = sd.io.read_pair(samples / "inboard.op4")
    assert pair.check().rigid == 6
    assert np.count_nonzero(sd.modes(pair.K, pair.M, 8).omega) == 2


def test_slips_with_shells_solids_and_gauges_warn():
    nodes, triangles = sd.fem.rectangle_mesh(2, 1, (2, 2))
    shell = Model(nodes, sd.fem.Shell(triangles, thickness=0.01, **STEEL)).with_support([0, 1, 2])
    with warns("moment about its normal"):
        point_load(shell, 8, "rz")
    point_load(shell, 8, "rx")
    with warns("always read zero"):
        Gauges(sd.structures.cantilever_plate(cells=(2, 1)), "stress")
    rubber = sd.fem.Solid([(0, 1, 2, 3)], E=1e6, poisson=0.499, density=1000)
    with warns("tetrahedra lock"):
        _ = Model(np.vstack([np.zeros(3), np.eye(3)]), rubber).K


@pytest.mark.parametrize("method", ["fft", "newmark"])
def test_a_time_step_that_overflows_is_refused(method):
    with pytest.raises(sd.InputError, match="overflowed"):
        sd.time_response([[1]], [[1]], [1], SINE, 1e-200, method=method)
