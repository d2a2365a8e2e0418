"""Shear buildings, participation, response spectra and the rules that combine modal peaks."""

import numpy as np
import pytest
from cases import error
from scipy import integrate, signal

import sdlib as sd

GRAVITY = 386.4  # in/s²


def noise(samples=150):
    """A short record, with enough rest at its end for every oscillator to have peaked."""
    return np.append(np.random.default_rng(0).standard_normal(samples), np.zeros(60))


def finely_sampled_peak(ground, dt, period, zeta, finer):
    omega, times = 2 * np.pi / period, np.arange((len(ground) - 1) * finer + 1) * dt / finer
    fine = np.interp(times, dt * np.arange(len(ground)), ground)
    return abs(signal.lsim(([-1], [1, 2 * zeta * omega, omega**2]), fine, times)[1]).max()


def test_chopras_five_storey_frame_under_el_centro(samples):
    record = sd.io.read_record(samples / "elcentro_chopra.csv")
    frame = sd.structures.shear_building([100 / GRAVITY] * 5, 31.54)
    found, ground = frame.modes(5), GRAVITY * record.values
    shares = sd.participation(frame.M, found, frame.along("ux"))
    assert found.periods == pytest.approx([1.9996, 0.6850, 0.4346, 0.3383, 0.2966], abs=5e-5)
    assert 100 * shares.mass_fractions == pytest.approx([87.95, 8.72, 2.42, 0.75, 0.16], abs=5e-3)

    # The peaks of the history lie between the record's samples too.
    fine = np.interp(np.arange(15591) / 10, np.arange(1560), ground)
    load, damping = sd.fem.ground_load(frame, "ux"), sd.ModalDamping(0.05)
    u = sd.time_response(frame.K, frame.M, load, fine, record.dt / 10, damping=damping)
    assert abs(u[:, -1]).max() == pytest.approx(6.857, rel=1e-3)
    assert abs(sd.fem.base_shear(frame, u)).max() == pytest.approx(73.15, rel=1e-3)

    spectrum = sd.response_spectrum(ground, record.dt, found.periods)
    shears = shares.effective_masses * spectrum.pseudo_acceleration
    assert sd.srss(shears) == pytest.approx(65.99, rel=1e-3)
    assert sd.cqc(shears, found.periods) == pytest.approx(66.43, rel=1e-3)


def test_a_uniform_shear_building_has_the_closed_form_periods():
    omega = 2 * np.sqrt(50 / 2) * np.sin((2 * np.arange(1, 8) - 1) * np.pi / 30)
    periods = sd.structures.shear_building(2, [50] * 7).modes(7).periods
    assert periods == pytest.approx(2 * np.pi / omega)


def test_a_rigid_body_mode_has_an_infinite_period():
    assert sd.modes([[1, -1], [-1, 1]], [1, 1], 1).periods == [np.inf]


def test_the_modes_rebuild_the_influence_vector_and_the_total_mass():
    frame = sd.structures.storey_frame(2, spans=1)
    found, r = frame.modes(12), frame.along("ux")
    shares = sd.participation(frame.M, found, r)
    assert error(found.shapes @ shares.factors, r) < 1e-10
    assert shares.effective_masses.sum() == pytest.approx(r @ frame.M @ r)
    assert repr(shares).splitlines()[-1].endswith("100")


@pytest.mark.parametrize("zeta", [0, 0.05, 0.9])
@pytest.mark.parametrize("period", [0.007, 0.02, 0.04, 0.1, 0.5])
def test_the_spectrum_has_the_peaks_between_samples(period, zeta):
    ground = noise(30)
    expected = finely_sampled_peak(ground, 0.02, period, zeta, 200)
    peak = sd.response_spectrum(ground, 0.02, period, zeta).displacement[0]
    unseen = (2 * np.pi / period * 1e-4) ** 2 / 8 + 1e-5  # what even the fine samples can miss
    assert expected * (1 - 2e-8) <= peak <= expected * (1 + unseen)


def test_the_spectrum_tends_to_the_peaks_of_the_ground():
    t = np.linspace(0, 2, 2001)
    ground = np.cos(2 * np.pi * t) * 4 * np.pi**2  # the ground moves by 1 − cos 2πt
    spectrum = sd.response_spectrum(ground * (t > 0), t[1], [0, 1e-6])
    assert spectrum.pseudo_acceleration == pytest.approx(4 * np.pi**2, rel=1e-3)
    assert spectrum.displacement[0] == 0
    assert sd.response_spectrum(ground, t[1], 1e4, 1e-3).displacement == pytest.approx(2, rel=1e-4)


def test_the_spectrum_follows_a_change_of_units_and_the_order_of_its_periods():
    periods, ratios = np.geomspace(0.01, 2, 40), np.linspace(0, 0.3, 40)
    first = sd.response_spectrum(noise(), 0.02, periods, ratios)
    second = sd.response_spectrum(-1e-3 * noise(), 20, 1e3 * periods[::-1], ratios[::-1])
    assert second.displacement[::-1] == pytest.approx(1e3 * first.displacement, rel=1e-7)
    assert first.pseudo_velocity**2 == pytest.approx(first.displacement * first.pseudo_acceleration)
    assert "20 of 40 periods" in repr(first)


def test_a_pulse_without_its_free_vibration_warns():
    with pytest.warns(sd.AccuracyWarning, match="append zeros"):
        sd.response_spectrum([0, 1, 0], 0.01, 1.0)


def test_cqc_is_the_correlation_under_white_noise():
    omega, zeta, peaks = np.array([10, 11.5]), np.array([0.02, 0.08]), np.array([3, -2])

    def variance(weights):
        def density(w):
            return abs(np.sum(weights / (omega**2 - w**2 + 2j * zeta * omega * w))) ** 2

        return integrate.quad(density, 0, 2000, points=[*omega, 30], limit=200)[0]

    deviations = np.sqrt([variance(each) for each in np.eye(2)])
    expected = np.sqrt(variance(peaks / deviations))
    assert sd.cqc(peaks, 2 * np.pi / omega, zeta) == pytest.approx(expected, rel=1e-6)


def test_the_rules_combine_each_row_by_itself():
    peaks = np.array([[3, 4], [5, -12], [1, 1]])
    assert sd.srss(peaks) == pytest.approx([5, 13, 2**0.5])
    assert sd.cqc(peaks, [1, 1 + 1e-13], 0) == pytest.approx([7, 7, 2])
    assert sd.cqc(peaks, [1, 2], 0) == pytest.approx(sd.srss(peaks))


TWO = sd.structures.shear_building([1, 2], [3, 2])


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: sd.structures.shear_building([1, 2], [1, 2, 3]), "one for each storey"),
        (lambda: sd.structures.shear_building([1, -2], 1), "mass must be positive"),
        (lambda: sd.participation([1, 1], TWO.modes(2), [1, 1]), "modes of this M"),
        (lambda: sd.participation(TWO.M, TWO.modes(2), "ux"), r'model.along\("ux"\)'),
        (lambda: sd.participation(TWO.M, TWO.modes(2), [0, 0]), "moves no mass"),
        (lambda: TWO.along("uy"), "can move along uy"),
        (lambda: sd.response_spectrum(noise(), 0.02, 1, 5), "pass 0.05"),
        (lambda: sd.response_spectrum(noise(), 0.02, [-1]), "0 or more"),
        (lambda: sd.response_spectrum(noise(), [0.5, 1]), "periods is missing"),
        (lambda: sd.response_spectrum(np.ones((5, 2)), 0.02, 1), "one series"),
        (lambda: sd.cqc(np.ones((2, 3)), [1, 2]), "last axis"),
        (lambda: sd.srss(1), "a value for each mode"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(sd.InputError, match=words):
        call()


def test_participation_warns_if_it_has_only_one_of_two_equal_modes():
    K, M, r = np.diag([4.0, 4.0, 9.0]), np.ones(3), [0, 1, 1]
    assert sd.participation(M, sd.modes(K, M, 2), r).mass_fractions.sum() == pytest.approx(0.5)
    with pytest.warns(sd.AccuracyWarning, match="Modes 1 and 2 have the same frequency"):
        sd.participation(M, sd.modes(K, M, 1), r)


@pytest.mark.parametrize("unit", ["cm/s", "CM/SEC", "m", "in"])
def test_a_record_of_velocity_or_displacement_has_no_spectrum(unit):
    with pytest.raises(sd.InputError, match="needs an acceleration"):
        sd.response_spectrum(sd.io.Record(noise(), 0.02, unit, ()), periods=0.1)
    found = sd.response_spectrum(sd.io.Record(noise(), 0.02, "cm/s/s", ()), periods=0)
    assert found.pseudo_acceleration == abs(noise()).max()


@pytest.mark.filterwarnings("ignore:At a period")
def test_a_practically_infinite_period_gives_the_displacement_of_the_ground():
    # Each cycle of this triangular wave moves the ground by 2·dt².
    history = np.append(np.tile([0, 1, 0, -1], 500), 0)
    found = sd.response_spectrum(history, 0.01, 1e9)
    assert found.displacement == pytest.approx(500 * 2 * 0.01**2)
