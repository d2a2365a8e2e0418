"""Covariances, their terms, and what a random structure and its analyses refuse."""

import numpy as np
import pytest
from random_cases import DT, HISTORY, Bent, Polynomial, close
from scipy import optimize

import sdlib as sd
from sdlib.stochastic import (
    Filtered,
    MonteCarlo,
    QuasiRandom,
    RandomField,
    RandomStructure,
    decorrelate,
    design_sensitivity,
    exponential_covariance,
    response_moments,
    static_design_sensitivity,
    static_moments,
)

I2 = np.eye(2)
BENT = Bent()
FIELD = RandomField("E", 0.01, correlation_length=1)


def test_the_terms_of_an_exponential_field_tend_to_the_closed_form():
    """On a unit length with decay c, the variances are 2c/(w² + c²), where w = 2·atan(c/w) + kπ."""
    roots = [
        optimize.brentq(lambda w, k=k: w - 2 * np.arctan(2 / w) - k * np.pi, 0.1, 20)
        for k in range(4)
    ]
    exact = 4 / (np.square(roots) + 4)
    kept = decorrelate(exponential_covariance((np.arange(400) + 0.5) / 400, 1, 0.5), terms=4)
    assert kept.variances / 400 == pytest.approx(exact, rel=1e-4)
    assert kept.share == pytest.approx(exact.sum(), rel=1e-4)


def test_a_share_takes_the_fewest_terms_and_all_of_them_rebuild_the_covariance():
    covariance = exponential_covariance(np.random.default_rng(0).random((9, 3)), range(9), 0.7)
    whole = decorrelate(covariance)
    close(whole.shapes * whole.variances @ whole.shapes.T, covariance, 1e-12)
    assert (len(whole.variances), whole.share) == (8, 1)
    enough = decorrelate(covariance, share=0.9)
    assert decorrelate(covariance, terms=len(enough.variances) - 1).share < 0.9 <= enough.share
    assert "8 terms keep 100.0%" in repr(whole)
    assert decorrelate(exponential_covariance(range(5), 1, np.inf)).variances == pytest.approx([5])
    assert decorrelate(0 * I2, share=0.5).shapes.shape == (2, 0)


def test_each_field_is_truncated_by_itself_and_the_original_stays():
    structure = BENT.structure(load_variation=1e-4)
    short = structure.truncated(1)
    assert (structure.terms, structure.share, short.terms) == (13, 1, 5)
    assert short.share == pytest.approx(decorrelate(structure.covariance[:3, :3], terms=1).share)
    assert "load" in repr(short)
    before = static_moments(structure, BENT.load).variance
    assert (static_moments(structure.truncated(1), BENT.load).variance < before).all()
    close(static_moments(structure.truncated(3), BENT.load).variance, before, 1e-12)
    assert short.truncated(3).terms == short.truncated(share=1).terms == short.terms


def test_your_own_covariance_is_in_the_units_of_the_property():
    model = BENT.model.with_properties(E=[1e5, 2e5, 4e5])
    own = RandomField("E", covariance=np.diag([4e4, 2e3]) ** 2, elements=[2, 0])
    same = RandomField("E", [0.02, 0.1], correlation_length=0, elements=[0, 2])
    found = (static_moments(RandomStructure.from_model(model, f), BENT.load) for f in (own, same))
    close(*(moments.covariance for moments in found), 1e-12)


def test_a_relative_covariance_given_by_mistake_warns():
    with pytest.warns(sd.AccuracyWarning, match="less than a millionth"):
        RandomStructure.from_model(BENT.model, RandomField("E", covariance=0.05**2 * np.eye(3)))


def test_a_plates_thickness_and_a_springs_stiffness_are_fields_too():
    plate = sd.structures.cantilever_plate(cells=(3, 2)).with_spring(11, "uz", 0.01)
    fields = [RandomField(n, 0.05, correlation_length=np.inf) for n in ("thickness", "stiffness")]
    dK, d2K = ([plate.derivatives(f.name, order=k)[0] for f in fields] for k in (1, 2))
    plain = RandomStructure(plate.K, None, 0.0005**2 * I2, dK=dK, d2K=d2K)
    load = sd.fem.point_load(plate, 9, "uz")
    ours = static_moments(RandomStructure.from_model(plate, *fields), load)
    close(ours.mean, static_moments(plain, load).mean, 1e-10)
    close(ours.variance, static_moments(plain, load).variance, 1e-10)


def test_inputs_are_left_alone_and_results_show_themselves():
    case, other = Polynomial(), Polynomial()
    found = response_moments(case.structure(), case.load, HISTORY, DT, method=MonteCarlo(5))
    for name in "K", "M", "covariance", "dK", "dload", "load":
        assert np.array_equal(getattr(case, name), getattr(other, name))
    assert "error of std" in found._repr_html_()
    assert "12 of 15" in repr(static_moments(Bent(members=5).structure(), Bent(members=5).load))
    assert "integral" in repr(design_sensitivity(case.structure(), case.load, HISTORY, DT, 0, 1))


def test_a_covariance_too_large_to_hold_is_refused_but_the_variance_is_given(monkeypatch):
    for module in sd.stochastic._perturbation, sd.stochastic._sample_statistics:
        monkeypatch.setattr(module, "MOST_KEPT", 10)
    for method in "perturbation", MonteCarlo(5):
        found = static_moments(BENT.structure(), BENT.load, method=method)
        assert found.variance.all()
        with pytest.raises(sd.InputError, match="too large to hold"):
            _ = found.covariance


def plain(covariance=I2 * 1e-4, K=I2, M=I2, **given):
    return RandomStructure(K, M, covariance, **{"dK": [I2, None]} | given)


def respond(structure=None, load=(1, 1), **options):
    return response_moments(structure or plain(), load, [0, 1, 1], 0.1, **options)


def of_model(*fields, model=BENT.model):
    return RandomStructure.from_model(model, *fields)


CONTRADICTORY = [[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]] * np.outer(*[[1, 1e-9, 1e9]] * 2)
FREE, LIGHT, STIFF = np.array([[1, -1], [-1, 1]]), np.diag([1, 0]), np.diag([1, 1e30])
REFUSED = [
    (lambda: plain([[1, 2], [2, 1]]), "not positive semi-definite"),
    (lambda: plain([[-1, 0], [0, 1]]), "not positive semi-definite"),
    (lambda: plain([[0, 1e-20], [1e-20, 1]]), "not positive semi-definite"),
    (lambda: decorrelate(CONTRADICTORY), "not positive semi-definite"),
    (lambda: plain([[1, 0.5], [0, 1]]), "covariance is not symmetric"),
    (lambda: plain([1, 1]), "square"),
    (lambda: plain(dK=[I2]), "dK has 1 entries, but covariance has 2"),
    (lambda: plain(dK=BENT.model.K), "dK must be a list"),
    (lambda: plain(dK=[I2, np.eye(3)]), r"dK\[1\] is 3 × 3"),
    (lambda: plain(dK=None), "Nothing is random"),
    (lambda: plain(d2K={(0, 1): I2, (1, 0): I2}), "one order only"),
    (lambda: plain(d2K={(0, 2): I2}), "key of d2K holds 2"),
    (lambda: plain(mean=[1, 0]), "mean must be one positive"),
    (lambda: plain(load_variation=-1), "load_variation is negative"),
    (lambda: plain().truncated(), "Give the number of terms"),
    (lambda: plain().truncated(1, share=0.5), "not both"),
    (lambda: plain().truncated(share=90), "share is a part"),
    (lambda: exponential_covariance([0, 1], [1, 2, 3], 1), "one for each"),
    (lambda: exponential_covariance([0, 1], 1, np.nan), "correlation_length"),
    (lambda: RandomField("E", 0.05), "correlation_length"),
    (lambda: RandomField("E", 0.05, covariance=I2), "only a covariance"),
    (lambda: of_model(), "one RandomField or more"),
    (lambda: of_model([FIELD]), "pass fields such as"),
    (lambda: of_model(FIELD, FIELD), "share an element"),
    (lambda: of_model(RandomField("colour", 0)), "'section', 'length', not 'colour'"),
    (lambda: of_model(RandomField("E", covariance=I2)), "has 3 elements"),
    (lambda: of_model(RandomField("E", [0, 0])), "one number or 3"),
    (lambda: of_model(FIELD, model=BENT.model.with_properties(E=[1, 0, 1])), "E is 0"),
    (lambda: of_model(RandomField("depth", 0), model=Bent(True).model), "not powers of its depth"),
    (lambda: respond(BENT.model), "must be a RandomStructure"),
    (lambda: respond(plain(M=None)), "M is zero"),
    (lambda: respond(load="ux"), "needs from_model"),
    (lambda: respond(of_model(FIELD), "uz"), "No mass"),
    (lambda: respond(plain(dload=[[1, 2, 3], None])), "one shape"),
    (lambda: respond(quantity="stress"), "quantity"),
    (lambda: respond(method="cosine"), "Filtered"),
    (lambda: respond(dofs=0, gauges=I2), "not both"),
    (lambda: respond(gauges=[[1, 2, 3]]), "rows of 2 numbers"),
    (lambda: respond(gauges=sd.fem.Gauges(BENT.model, "strain")), "not on the model"),
    (lambda: respond(basis=I2, count=1), "not both"),
    (lambda: respond(damping=sd.ModalDamping([0.1, 0.2])), "one ratio for all"),
    (lambda: respond(plain(K=FREE), count=1), "structure is free"),
    (lambda: respond(plain(damping_variation=0.1)), "no damping to vary"),
    (lambda: respond(plain(M=LIGHT), basis=I2[0]), "Use count instead"),
    (
        lambda: respond(plain(K=STIFF), basis=sd.modes(STIFF, I2, 2), damping=sd.ModalDamping(0.1)),
        "too stiff",
    ),
    (
        lambda: respond(plain(dC=[I2, None]), damping=I2 / 100, method=MonteCarlo()),
        "negative damping",
    ),
    (lambda: of_model(RandomField("E", 0.1, correlation_length=np.ones(3))), "is a distance"),
    (lambda: respond(plain(M=LIGHT), quantity="velocity"), "without mass"),
    (lambda: respond(plain(M=LIGHT), (1, 0), damping=I2), "without mass"),
    (lambda: respond(plain(M=LIGHT), basis=I2), "has no mass"),
    (lambda: respond(method=MonteCarlo(distribution="lognormal")), "needs a mean"),
    (lambda: static_moments(plain(), I2), "one vector"),
    (lambda: static_moments(plain(K=FREE), [1, 0]), "singular"),
    (lambda: static_moments(plain(), [1, 0], method=Filtered("cosine", 0.3)), "no secular terms"),
    (lambda: static_design_sensitivity(plain(), [1, 0], [0, 1], [1, 2, 3]), "one for each of dofs"),
    (lambda: static_design_sensitivity(plain(), [1, 0], 0, 0), "allowed"),
    (lambda: static_design_sensitivity(plain(), [1, 0], 0, 1, which=2), "which"),
    (lambda: static_design_sensitivity(BENT.structure(), BENT.load, 0, 1), "names a field"),
    (lambda: Filtered("hann", 0.3), "window"),
    (lambda: Filtered("cosine", 6.1), "share of the natural frequency"),
    (lambda: MonteCarlo(1), "2 or more"),
    (lambda: MonteCarlo(seed=None), "seed"),
    (lambda: QuasiRandom(100), "power of 2"),
]


@pytest.mark.parametrize(("call", "message"), REFUSED, ids=[case[1] for case in REFUSED])
def test_bad_input_is_named(call, message):
    with pytest.raises(sd.InputError, match=message):
        call()
