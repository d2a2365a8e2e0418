"""The self-checks reject what a student might well answer. after_run.py runs the solutions."""

import numpy as np
import pytest

import sdlib as sd
from sdlib.course import check


def without_own_part(K, M, dK, dM, j):
    found = sd.modes(K, M, len(K))
    rate = sd.sensitivity.eigen_derivatives(K, M, dK, dM, found).d_shapes[:, j]
    return rate - found.shapes[:, j] * (found.shapes[:, j] @ M @ rate)


WRONG_ANSWERS = [
    ("0.1", 49.5, "rad/s"),
    ("0.1", 0.249, "metres"),
    ("0.2", 0.015, "three digits"),
    ("0.2", 1.5, "per cent"),
    ("0.2", 0.0916, "radians"),
    ("0.3", [[5, -2, 0], [-2, 3, -1], [0, -1, 1]], "tie is missing"),
    ("0.3", [[9, -2, 0], [-2, 2, -1], [0, -1, 1]], "only the diagonal"),
    ("0.4", 0.0164, "old damping"),
    ("0.4", -0.00656j, "complex"),
    ("0.5", [1, 0.9, 0.8, 0.7, 0.6], "2.658 Hz"),
    ("0.5", [1.2] * 5, "too much concrete"),
    ("0.6", 241, "millimetres"),
    ("0.6", 0.2, "participation factor"),
    ("1.1", [0.5, 1.5], "sign"),
    ("1.1", [-1, -3], "size"),
    ("1.1", [-0.5, -0.5], "not yet"),
    ("1.1", -0.5, "two numbers"),
    ("1.1", "minus a half", "numbers"),
    ("1.2", -0.1169, "rate of λ"),
    ("1.2", 0.000354, "sign"),
    ("1.2", -0.00035, "four digits"),
    ("1.2", -0.000707, "factor of 2"),
    ("1.2", 0, "direction"),
    ("1.1", [-1.5, -0.5], "order"),
    ("1.3", without_own_part, "along the mode itself"),
    ("1.3", lambda K, M, dK, dM, j: np.zeros(len(K)), "other modes"),
    ("1.3", np.zeros(5), "function itself"),
    ("1.4", [[0, -1], [1, 0], [-0.5, -1]], "without the p² term"),
    ("1.4", [[0, 0], [0, 0], [-0.5, -1]], "rotation"),
    ("1.4", [[0, 5], [-5, 0], [-0.5, -1]], "factor of 2"),
    ("1.5", np.full(576, 0.01), "1.000 times"),
    ("1.5", np.full(576, 0.015), "too heavy"),
    ("1.5", np.linspace(0.019, 0.001, 576), "outside"),
    ("2.1", 0.5, "eigenvalue"),
    ("2.1", 0.632, "outer mass"),
    ("2.2", 200, "rad/s"),
    ("2.2", 36.6, "cycles"),
    ("2.3", (0.2464, 1), "enough"),
    ("2.3", (0.2559, 5), "least count"),
    ("2.3", (256, 2), "millimetres"),
    ("2.4", np.eye(150), "at most 6"),
    ("2.4", np.eye(150, 6), "place of K"),
    ("2.5", (2, 1e6), "too weak"),
    ("2.5", (2, 1e9), "locking"),
    ("2.5", (3e7, 2), "storey comes first"),
    ("3.1", 0.468, "frequency"),
    ("3.1", 2.28, "not the lowest"),
    ("3.1", 1, "spring"),
    ("3.2", -4e7, "sign"),
    ("3.2", 1e6, "gives 1.19"),
    ("3.3", 1.227, "all three"),
    ("3.3", 9.807, "true bound"),
    ("3.4", 4, "before the change"),
    ("3.5", (10, 31), "in kg"),
    ("3.5", (2, 7e4), "Use less"),
    ("3.5", (3e4, 10), "floor comes first"),
    ("4.1", (0.505, 0.05), "vary together"),
    ("4.1", (0.5, 0.035), "the mean is off"),
    ("4.1", (0.5025, 0.00125), "variance"),
    ("4.2", 293, "stress itself"),
    ("4.2", 29.3, "strain is random"),
    ("4.3", 31, "area's variance"),
    ("4.3", 5, "too few"),
    ("4.4", 0.197, "variation of ω²"),
    ("4.5", np.full(32, 10), "three deviations"),
    ("4.5", np.full(32, 11), "110%"),
    ("4.5", np.zeros(32), "positive"),
    ("5.1", np.eye(2), "slave's counts"),
    ("5.1", 1.5 * np.eye(2), "not diagonal"),
    ("5.2", 0.333, "Guyan's"),
    ("5.2", 0.1983, "outer master"),
    ("5.3", 1.176, "upper bound"),
    ("5.3", 1.152, "true frequency"),
    ("5.4", 13, "twice"),
    ("5.5", range(24), "rotations"),
    ("5.5", range(0, 144, 6), "keep going"),
    ("5.5", range(0, 300, 6), "not 50"),
    ("6.1", [1.5, 2], "lower storey comes first"),
    ("6.1", [2, 3], "how much mass"),
    ("6.2", 0.01236, "unit"),
    ("6.2", 121.3, "millimetres"),
    ("6.3", 7.8e7, "the exact stiffness"),
    ("6.3", -1.23e8, "sign"),
    ("6.4", 1.0195, "of the mean"),
    ("6.4", 1.044, "both tails"),
    ("6.5", 7e7 * np.eye(10)[3], "Storey 7"),
    ("6.5", np.full(10, 2e7), "at most 100"),
    ("6.6", [1, 1, 1], "frequency 1 is off by +5"),
    ("6.6", [2.1e10, 3.15e10, 2.7e10], "values of E"),
]


@pytest.mark.parametrize(("exercise", "answer", "hint"), WRONG_ANSWERS)
def test_a_plausible_wrong_answer_gets_a_fitting_hint(exercise, answer, hint):
    feedback = check(exercise, answer)
    assert not feedback.passed
    assert hint in feedback.message


def test_under_nbgrader_only_a_right_answer_passes_without_an_error(monkeypatch):
    monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
    assert check("0.1", 7.88)
    for answer in None, 49.5:
        with pytest.raises(AssertionError, match="Exercise 0"):
            check("0.1", answer)
