"""Every public solver on every awkward model: the answer is right, or sdlib says that it isn't.

A raw exception fails, and so does a warning or a refusal for which the model gives no reason.
"""

import warnings
from functools import partial

import numpy as np
import pytest
from awkward_family import FRAMES, KINDS, LARGE_SIZES, SMALL_SIZES, awkward
from scipy import sparse

import sdlib as sd
from sdlib import condensation, sensitivity, stochastic
from sdlib.reanalysis import Reanalysis

PULSE = np.sin(np.pi * np.clip(np.arange(200) / 130, 0, 1)) ** 4
SOLVERS = {}


def solver(*excuses, tolerance=1e-5, largest=np.inf, **variants):
    """Register a function that returns our answer and the reference, a column for each output.

    It may warn or refuse only on a model that is too stiff, or has a trait among `excuses`.
    """

    def register(function):
        ((option, values),) = variants.items() or [(None, [None])]
        for value in values:
            call = partial(function, **{option: value}) if option else function
            name = f"{function.__name__} {value or ''}".strip()
            SOLVERS[name] = call, {"stiff", *excuses}, tolerance, largest
        return function

    return register


def lowest(model, eigenvalues, count):
    """Compare frequencies squared, each by itself. A rigid mode is measured by the first other."""
    reference, floor = model.modes(count)[0], model.omega**2
    return [np.maximum(eigenvalues[:count], 0) + floor], [reference + floor]


def count_for(model):
    return model.rigid + 4


def step_for(model):
    return 2 * np.pi / model.omega / 100


def spring_for(model):
    """Return a stiffness at the loaded DOF that changes the lowest modes noticeably."""
    return model.omega**2 / np.sum(model.modes(count_for(model))[1][model.watched[0]] ** 2)


def scaled_stiffness(model):
    return stochastic.RandomStructure(*model.pair, [[0.001**2]], dK=[model.pair[0]])


def static_deflection(model):
    assert not model.rigid, "A free structure has no static deflection, and must be refused."
    return model.amplitudes(np.zeros(1)).real


@solver(method=["auto", "sparse"])
def modes(model, method):
    found = sd.modes(*model.pair, count_for(model), method=method)
    return lowest(model, found.omega**2, count_for(model))


@solver()
def check_model(model):
    report = sd.check_model(*model.pair, count=count_for(model))
    if report.doubts:
        warnings.warn(report.doubts[0], sd.AccuracyWarning, stacklevel=1)
    ours, reference = lowest(model, report.modes.eigenvalues, count_for(model))
    return [[*ours[0], report.rigid + 1]], [[*reference[0], model.rigid + 1]]


@solver("free")
def factorize(model):
    return [sd.factorize(model.pair[0]).solve(model.load)[model.watched]], static_deflection(model)


@solver()
def complex_modes(model):
    found = sd.complex_modes(*model.pair, sd.Rayleigh(0, 0.01 / model.omega), count_for(model))
    return lowest(model, found.omega**2, count_for(model))


@solver(basis=["none", "ritz"], tolerance=1e-4)
def frequency_response(model, basis):
    omega, damping = model.omega * np.linspace(0.3, 3, 10), sd.Rayleigh(0.1 * model.omega, 0)
    options = {"damping": damping}
    if basis == "ritz":
        options["basis"] = sd.ritz.ritz_vectors(
            *model.pair, model.load, omega_range=omega, **options
        )
    ours = sd.frequency_response(*model.pair, model.load, omega, dofs=model.watched, **options)
    return ours, model.amplitudes(omega, damping.alpha)


@solver(tolerance=0.02)
def time_response(model, **options):
    run = *model.pair, model.load, PULSE, step_for(model)
    return sd.time_response(*run, dofs=model.watched, **options), model.motion(*run[3:])


@solver(method=["exact", "fft"], tolerance=1e-4, largest=300)
def time_response_by(model, method):
    return time_response(model, method=method)


@solver(tolerance=0.02)
def time_response_by_newmark(model):
    return time_response(model, method="newmark")


@solver(method=["auto", "fft", "newmark"], tolerance=0.01, largest=300)
def acceleration_in_free_vibration(model, method):
    values, shapes = model.modes(model.rigid + 1)
    t, shape = step_for(model) * np.arange(100), shapes[:, -1]
    options = {"u0": shape, "quantity": "acceleration", "method": method}
    ours = sd.time_response(*model.pair, None, 0 * t, t[1], **options) @ (model.M @ shape)
    return ours[:, None], -values[-1] * np.cos(np.sqrt(values[-1]) * t)[:, None]


@solver(tolerance=1e-3)
def time_response_on_ritz_vectors(model):
    return time_response(model, basis=sd.ritz.ritz_vectors(*model.pair, model.load, 20))


@solver("repeated", "free", method=["exact", "nelson"])
def eigen_derivatives(model, method):
    """With K′ = 0 and M′ = M, each λ′ is −λ and each φ′ is −φ/2."""
    found = sd.modes(*model.pair, count_for(model))
    ours = sensitivity.eigen_derivatives(*model.pair, 0, model.M, found, d2K=0, method=method)
    assert abs(ours.d_shapes + ours.shapes / 2).max() < 1e-3 * abs(ours.shapes).max()
    return lowest(model, -ours.d_eigenvalues, count_for(model))


@solver("repeated", "free")
def eigenvalue_gradient(model):
    found, spring = sd.modes(*model.pair, count_for(model)), np.ones((1, 1, 1))
    ours = sensitivity.eigenvalue_gradient(*model.pair, spring, 0, [model.watched[:1]], found)
    return ours, model.modes(count_for(model))[1][model.watched[:1]].T ** 2


@solver()
def reanalysis(model):
    count, spring = count_for(model), spring_for(model)
    found = Reanalysis(*model.pair, model.watched[:1], count).solve(spring)
    floor, reference = model.omega**2, model.with_spring(spring).modes(count)[0]
    return [found.eigenvalues + floor], [reference + floor]


@solver("repeated", largest=300)
def sweep(model):
    count, sizes = count_for(model), spring_for(model) * np.array([0.08, 0.09, 0.1])
    found = Reanalysis(*model.pair, model.watched[:1], count).sweep(lambda k: (k, 0), sizes)
    floor, reference = model.omega**2, model.with_spring(sizes[-1]).modes(count)[0]
    return [found.modes[-1].eigenvalues + floor], [reference + floor]


def masters_for(model):
    return condensation.select_masters(*model.pair, model.rigid + 8, keep=model.watched[:1])


@solver()
def condense(model):
    small = condensation.condense(*model.pair, masters_for(model))
    return lowest(model, small.omega**2, model.rigid + 2)


@solver("free")
def guyan_statics(model):
    small = condensation.condense(*model.pair, masters_for(model), method="guyan")
    ours = small.recover(sd.factorize(small.K).solve(small.T.T @ model.load))
    return [ours[model.watched]], static_deflection(model)


@solver("repeated", tolerance=2e-3)
def craig_bampton(model):
    small = condensation.craig_bampton(*model.pair, masters_for(model), 8)
    return lowest(model, small.omega**2, model.rigid + 1)


@solver("free", method=["perturbation", "quasi-random"], tolerance=0.01, largest=300)
def static_moments(model, method):
    options = {"dofs": model.watched, "method": method}
    found = stochastic.static_moments(scaled_stiffness(model), model.load, **options)
    reference = static_deflection(model)[0]
    return [[*found.mean, *found.std]], [[*reference, *abs(0.001 * reference)]]


@solver("free")
def static_design_sensitivity(model):
    found = stochastic.static_design_sensitivity(
        scaled_stiffness(model), model.load, model.watched, 1
    )
    return [found.nominal], -2 * static_deflection(model) ** 2


@solver(tolerance=1e-3)
def response_moments(model):
    run = scaled_stiffness(model), model.load, PULSE, step_for(model)
    found = stochastic.response_moments(*run, dofs=model.watched)
    softer, reference, stiffer = (model.motion(*run[2:], k) for k in (0.9999, 1, 1.0001))
    return np.hstack([found.nominal, found.std]), np.hstack([reference, 5 * abs(stiffer - softer)])


@solver(tolerance=0.01, largest=150)
def design_sensitivity(model):
    run = scaled_stiffness(model), model.load, PULSE, step_for(model)
    found = stochastic.design_sensitivity(*run, model.watched, 1)
    softer, stiffer = (model.motion(*run[2:], k) for k in (0.9999, 1.0001))
    return found.instant.nominal, (stiffer**2 - softer**2) / 0.0002


def attempt(call):
    """Return "right", "warned" or "refused" if the answer may be right, with the result or why."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", sd.AccuracyWarning)
        warnings.simplefilter("error", RuntimeWarning)
        try:
            result = call()
        except sd.InputError as error:
            return "refused", str(error)
    doubts = [str(each.message) for each in caught if each.category is sd.AccuracyWarning]
    return ("warned", doubts[0]) if doubts else ("right", result)


def outcome(name, model):
    """Return the class of one case, and for a failure its cause."""
    call, excuses, tolerance, _ = SOLVERS[name]
    kind, result = attempt(partial(call, model))
    if kind != "right":
        return (kind, "") if excuses & model.traits else ("false alarm", result)
    ours, reference = map(np.asarray, result)
    error = np.max(abs(ours - reference).max(axis=0) / abs(reference).max(axis=0))
    # sdlib warns once round-off may reach the third digit.
    allowed = max(tolerance, 0.005) if "stiff" in model.traits else tolerance
    return ("right", "") if error <= allowed else ("silently wrong", f"by {error:.2g}")


MODELS = [
    *((kind, None) for kind in FRAMES),
    *((kind, size) for size in SMALL_SIZES for kind in KINDS),
    *(
        pytest.param(kind, size, marks=pytest.mark.extended)
        for size in LARGE_SIZES
        for kind in KINDS
    ),
]


@pytest.mark.parametrize(("kind", "size"), MODELS)
def test_every_solver_is_right_or_says_so(kind, size, record_property):
    model = awkward(kind, size)
    names = [name for name, (*_, largest) in SOLVERS.items() if len(model.K) <= largest]
    outcomes = {name: outcome(name, model) for name in names}
    record_property("outcomes", outcomes)
    assert {name: found for name, found in outcomes.items() if found[1]} == {}


def ordinary_calls(K=1.0, M=1.0, load=1.0, dt=0.1, omega=0.5, damping=0.1, variance=1e-4):
    """Return a call of every solver on a chain, with each input multiplied as given."""
    model = awkward("plain", 24)
    K, M, f = K * model.pair[0], M * model.pair[1], load * model.load
    history, spring = PULSE[:20], sparse.diags_array([model.load], offsets=[0])

    def random():
        return stochastic.RandomStructure(K, M, [[variance]], dK=[K])

    calls = {
        "modes": lambda: sd.modes(K, M, 3).shapes,
        "check_model": lambda: sd.check_model(K, M).modes.eigenvalues,
        "factorize": lambda: sd.factorize(K).solve(f),
        "derivatives": lambda: (
            sensitivity.eigen_derivatives(K, M, load * spring, 0, sd.modes(K, M, 3)).d_shapes
        ),
        "ritz_vectors": lambda: sd.ritz.ritz_vectors(K, M, f, omega_range=omega).vectors,
        "reanalysis": lambda: Reanalysis(K, M, [3], 3).solve(load).shapes,
        "condense": lambda: condensation.condense(K, M, condensation.select_masters(K, M, 6)).K,
        "craig_bampton": lambda: condensation.craig_bampton(K, M, [23], 3).error,
        "count_masters": lambda: condensation.count_masters(K, M, omega).count,
        "static_moments": lambda: stochastic.static_moments(random(), f).std,
    }
    forms = {
        "rayleigh": lambda: sd.Rayleigh(damping, 0),
        "modal": lambda: sd.ModalDamping(damping),
        "matrix": lambda: damping * spring,
    }
    for form, C in forms.items():
        calls[f"frequency_response {form}"] = lambda C=C: sd.frequency_response(
            K, M, f, [omega], damping=C()
        )
        calls[f"response_moments {form}"] = lambda C=C: (
            stochastic.response_moments(random(), f, history, dt, damping=C()).std
        )
        calls[f"design_sensitivity {form}"] = lambda C=C: (
            stochastic.design_sensitivity(random(), f, history, dt, 23, 1, damping=C()).instant.std
        )
        for method in "exact", "fft", "newmark":
            calls[f"time_response {form} {method}"] = lambda C=C, method=method: sd.time_response(
                K, M, f, history, dt, damping=C(), method=method
            )
    return calls


def absurd_outcome(call):
    try:
        kind, result = attempt(call)
    except Exception as error:
        return "raw exception", repr(error)
    if kind != "right":
        return kind, ""
    return ("finite", "") if np.isfinite(result).all() else ("silently wrong", "not finite")


INPUTS = "K", "M", "load", "dt", "omega", "damping", "variance"
ABSURD = 1e-320, 1e-200, 1e-100, 1e-45, 1e-20, 1e20, 1e45, 1e100, 1e200, 1e307


@pytest.mark.parametrize("value", ABSURD)
@pytest.mark.parametrize("name", INPUTS)
def test_an_absurd_value_raises_no_raw_exception(name, value, record_property):
    outcomes = {key: absurd_outcome(call) for key, call in ordinary_calls(**{name: value}).items()}
    record_property("outcomes", outcomes)
    assert {key: found for key, found in outcomes.items() if found[1]} == {}
