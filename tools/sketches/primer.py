"""The sketches of lesson 0."""

import numpy as np

from .drawing import BLANK, CHANGED, FAINT, LOAD, MOTION, NOTE, Drawing


def oscillator_free_body() -> Drawing:
    """A mass on a spring and a dashpot, and its free-body diagram: the load pulls to the right,
    and the spring and the dashpot pull to the left."""
    page = Drawing(7.4, 1.9)
    page.ground((0.4, 1.5), (0.4, 0.4))
    page.spring((0.4, 1.2), (1.7, 1.2))
    page.dashpot((0.4, 0.7), (1.7, 0.7))
    page.text((1.05, 1.45), "$k$")
    page.text((1.05, 0.47), "$c$")
    page.dof((2.1, 1.6), "$u$")
    for x in 2.1, 5.6:
        page.box((x, 0.95), (0.8, 0.9), "$m$")
        page.arrow((x + 0.4, 0.95), (x + 1, 0.95), LOAD)
        page.text((x + 1.27, 0.95), "$f(t)$", LOAD)
    for y, force in (1.2, "$ku$"), (0.7, r"$c\dot u$"):
        page.arrow((5.2, y), (4.6, y))
        page.text((4.4, y), force)
    page.text((1.8, 0.15), "the oscillator", NOTE)
    page.text((5.6, 0.15), "its free-body diagram", NOTE)
    return page


def logarithmic_decrement() -> Drawing:
    """A decaying free vibration. Its peaks are one damped period apart, and each is the same
    fraction of the one before."""
    page = Drawing(6.4, 2.4)
    cycles = np.linspace(0, 3.6, 400)
    x, envelope = 0.6 + 1.45 * cycles, np.exp(-0.33 * cycles)
    page.arrow((0.6, 1), (6.1, 1), FAINT, 0.9)
    page.arrow((0.6, 0.1), (0.6, 2.3), FAINT, 0.9)
    page.text((6.2, 1), "$t$")
    page.text((0.42, 2.25), "$u$")
    page.line(np.column_stack([x, 1 + envelope * np.cos(2 * np.pi * cycles)]), LOAD, 1.8)
    page.line(np.column_stack([x, 1 + envelope]), CHANGED, 1.2, linestyle="--")
    for number in range(4):
        peak = np.array([0.6 + 1.45 * number, 1 + np.exp(-0.33 * number)])
        page.dot(peak)
        page.text(peak + (0.14, 0.15), f"$p_{number}$")
    for left in 2.05, 3.5:
        page.line([(left, 0.2), (left, 1.5)], FAINT, 0.8, linestyle=":")
    page.dimension((2.05, 0.27), (3.5, 0.27), r"$2\pi/\omega_d$")
    page.text((4.9, 1.95), r"the envelope $u_0\,e^{-\zeta\omega_n t}$", CHANGED)
    return page


def two_storeys_free_body() -> Drawing:
    """A building of two storeys with the stiffnesses 3 and 2, and the free-body diagram of each
    floor with the shear forces of the storeys above and below it."""
    page = Drawing(7.4, 2.6)
    page.ground((0.6, 0.4), (2.4, 0.4))
    for number, y, stiffness in (1, 1.3, 3), (2, 2.2, 2):
        for x in 0.9, 2.1:
            page.line([(x, y - 0.9 + 0.11 * (number - 1)), (x, y - 0.11)])
        page.text((1.5, y - 0.47), f"$k_{number} = {stiffness}$")
        page.dof((2.45, y), f"$u_{number}$")
        for x in 1.5, 5.2:
            page.box((x, y), (1.5, 0.22), f"$m_{number} = 1$")
        page.arrow((3.85, y), (4.45, y), LOAD)
        page.text((3.7, y), f"$f_{number}$", LOAD)
    for y, start, end, force in (
        (1.98, 5.6, 4.8, "$2\\,(u_2 - u_1)$"),
        (1.52, 4.8, 5.6, "$2\\,(u_2 - u_1)$"),
        (1.08, 5.6, 4.8, "$3\\,u_1$"),
    ):
        page.arrow((start, y), (end, y))
        page.text((6.05, y), force, ha="left")
    page.text((1.5, 0.13), "the building", NOTE)
    page.text((5.2, 0.13), "free-body diagrams of the floors", NOTE)
    return page


def moving_ground() -> Drawing:
    """A building on moving ground. The total displacement of a floor is that of the ground plus
    the relative displacement u. A fixed building under the forces minus m times a deforms alike."""
    page = Drawing(7.4, 3.1)
    levels, sways = 0.75 + 0.6 * np.arange(4), np.array([0, 0.22, 0.4, 0.5])
    for foot in 1.5, 5.3:
        page.ground((foot - 0.2, 0.75), (foot + 1.1, 0.75))
        for x in foot, foot + 0.9:
            page.line(np.column_stack([x + sways, levels]))
        for sway, level in zip(sways[1:], levels[1:], strict=True):
            page.box((foot + 0.45 + sway, level), (1.05, 0.14))
    for x in 0.6, 1.5:
        page.line([(x, 0.75), (x, 2.85)], FAINT, 0.8, linestyle=":")
    page.text((0.6, 0.6), "at rest", NOTE, size=9)
    page.dimension((0.6, 2.75), (1.5, 2.75), "$u_g$", (0, 0.15))
    page.arrow((1.5, 2.75), (2, 2.75), MOTION, 1.2)
    page.text((1.75, 2.9), "$u_j$", MOTION)
    page.arrow((1.6, 0.48), (2.3, 0.48), LOAD)
    page.text((2.9, 0.48), r"$a(t) = \ddot u_g$", LOAD)
    page.text((3.9, 1.7), "deforms like", NOTE)
    for number in 1, 2, 3:
        right = 6.275 + sways[number]
        page.arrow((right, levels[number]), (right + 0.4, levels[number]), LOAD)
        page.text((right + 0.3, levels[number] + 0.17), f"$-m_{number}\\,a$", LOAD)
    page.text((1.95, 0.15), "moving ground", NOTE)
    page.text((5.8, 0.15), "fixed ground, with inertia forces", NOTE)
    return page


def spectrum_oscillators() -> Drawing:
    """Oscillators of rising natural period stand on one moving base. The peak displacement of
    each is one point of the response spectrum."""
    page = Drawing(7.4, 2.2)
    page.box((1.9, 0.6), (3.2, 0.14), fill=BLANK)
    page.arrow((1.4, 0.3), (2.2, 0.3), LOAD)
    page.text((2.5, 0.3), "$a(t)$", LOAD)
    page.arrow((4.4, 0.5), (7.1, 0.5), FAINT, 0.9)
    page.arrow((4.4, 0.5), (4.4, 2.05), FAINT, 0.9)
    page.text((5.9, 0.28), "natural period $T$")
    page.text((5.35, 2), "peak displacement $D$")
    peaks, up = np.array([0.07, 0.24, 0.42, 0.38]), np.linspace(0, 1, 30)
    points = np.column_stack([4.4 + 0.58 * np.arange(1, 5), 0.5 + 2.8 * peaks])
    page.line([(4.4, 0.5), *points], CHANGED, 1.2)
    for number, (peak, point) in enumerate(zip(peaks, points, strict=True)):
        x, height = 0.6 + 0.75 * number, 0.35 + 0.27 * number
        page.line([(x, 0.67), (x, 0.67 + height)], FAINT, 0.8, linestyle=":")
        page.line(np.column_stack([x + peak * up**2 * (3 - up) / 2, 0.67 + height * up]))
        page.dot((x + peak, 0.67 + height), CHANGED, 12)
        page.text((x + peak, 0.9 + height), f"$T_{number + 1}$")
        page.dot(point, CHANGED)
    return page


SKETCHES = (
    oscillator_free_body,
    logarithmic_decrement,
    two_storeys_free_body,
    moving_ground,
    spectrum_oscillators,
)
