"""The inverse problem: how large a change puts one natural frequency at a target."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from .._core.errors import InputError
from .._core.tables import ShownAsTable, Table
from .._core.validation import Array, real_array
from ._craig_bampton_form import CraigBamptonForm
from ._modification import Modification, UnphysicalError

_SAME = 1e-10  # frequencies within this relative distance count as equal


@dataclass(frozen=True, eq=False, repr=False)
class Sizing(ShownAsTable):
    """The sizes of a change that put a mode at a frequency. `Reanalysis.size_for` returns it.

    Attributes
    ----------
    mode : int
        The number of the mode, counted from 1.
    hertz : float
        The target frequency, in Hz.
    sizes : tuple of float
        Every size that meets the target, ascending. ``size`` is the one nearest 0.
    reach : tuple of float
        The lowest and the highest frequency of that mode over the sizes searched, in Hz.
    reason : str
        Why no size meets the target, or "" if one does.
    """

    mode: int
    hertz: float
    sizes: tuple[float, ...]
    reach: tuple[float, float]
    reason: str

    @property
    def size(self) -> float | None:
        """The smallest change among ``sizes``, or None if the target is out of reach."""
        return min(self.sizes, key=abs, default=None)

    def _table(self) -> Table:
        sizes = " or ".join(f"{size:.5g}" for size in self.sizes) or "none"
        columns = {"size": [sizes], "within reach (Hz)": ["{:.5g} to {:.5g}".format(*self.reach)]}
        return Table(f"Mode {self.mode} at {self.hertz:.5g} Hz", columns, note=self.reason)


def find_size(
    form: CraigBamptonForm,
    change_at: Callable[[float], Modification],
    mode: int,
    hertz: float,
    within: ArrayLike | None,
) -> Sizing:
    """Scan the frequency over the sizes, and refine each crossing of the target `hertz`."""
    if real_array("hertz", hertz).ndim or not hertz > 0:
        raise InputError(f"hertz must be one positive frequency, not {hertz!r}.")
    curve = _FrequencyCurve(form, change_at, mode)
    for size in _trial_sizes(within):
        curve(size)
    curve.add_limits_of_validity()
    curve.add_turning_points()
    sizes, found = curve.points()
    if np.isnan(found).all():
        raise InputError(f"No size in this range can be solved. {curve.refusal}")

    # A stretch that lies on the target gives its smallest size, and a change of side a crossing.
    sides = np.where(abs(found - hertz) <= _SAME * hertz, 0, np.sign(found - hertz))
    runs = np.split(np.arange(len(sizes)), np.flatnonzero(np.diff(sides) != 0) + 1)
    answers = [min(sizes[run], key=abs) for run in runs if sides[run[0]] == 0]
    for k in np.flatnonzero(sides[:-1] * sides[1:] < 0):
        size = curve.crossing(hertz, sizes[k], sizes[k + 1])
        if abs(curve(size) - hertz) <= 1e-6 * hertz:  # and not a jump, as when a member vanishes
            answers.append(size)
    reach = float(np.nanmin(found)), float(np.nanmax(found))
    reason = "" if answers else _why_out_of_reach(form, curve, hertz, reach)
    return Sizing(mode, float(hertz), tuple(sorted(map(float, answers))), reach, reason)


class _FrequencyCurve:
    """One mode's frequency against the size, or NaN for an unphysical one. It keeps its points."""

    def __init__(
        self, form: CraigBamptonForm, change_at: Callable[[float], Modification], mode: int
    ) -> None:
        self._form, self._change_at, self.mode, self.refusal = form, change_at, mode, ""
        self._known: dict[float, float] = {}

    def __call__(self, size: float) -> float:
        if size not in self._known:
            try:
                found = self._form.solve(self._change_at(size), self.mode, 0)
                is_rigid = found.values[-1] <= found.round_off[-1]
                self._known[size] = 0.0 if is_rigid else _hertz(found.values[-1])
            except UnphysicalError as error:
                self._known[size], self.refusal = np.nan, self.refusal or str(error)
        return self._known[size]

    def points(self) -> Array:
        """Return the ascending sizes that have been tried, and the frequency at each."""
        return np.transpose(sorted(self._known.items()))

    def crossing(self, hertz: float, low: float, high: float) -> float:
        """Return where the curve passes `hertz`, or else a size between that can't be solved."""
        from scipy.optimize import brentq  # too slow to load with the package

        tolerance = 1e-13 * (high - low)
        return brentq(
            lambda s: np.nan_to_num(self(s) - hertz), low, high, xtol=tolerance, disp=False
        )

    def add_limits_of_validity(self) -> None:
        """Bisect between each valid size and an unphysical neighbour."""
        for low, high in pairwise(sorted(self._known)):
            if np.isnan(self(low)) == np.isnan(self(high)):
                continue
            for _ in range(40):
                middle = (low + high) / 2
                if np.isnan(self(middle)) == np.isnan(self(low)):
                    low = middle
                else:
                    high = middle

    def add_turning_points(self) -> None:
        """Search for each maximum and minimum, so that the points tried include them."""
        from scipy.optimize import minimize_scalar

        sizes, found = self.points()
        rises = np.diff(found)
        turns = (rises[:-1] * rises[1:] < 0) & (abs(np.diff(rises)) > 100 * _SAME * found[1:-1])
        for k in np.flatnonzero(turns):
            bounds, sign = sizes[[k, k + 2]], np.sign(rises[k + 1])
            options = {"xatol": 1e-7 * np.ptp(bounds)}
            minimize_scalar(lambda s, sign=sign: sign * self(s), bounds=bounds, options=options)


def _trial_sizes(within: ArrayLike | None) -> Array:
    """Return even steps, and steps by ratio from no change and from the lowest size.

    A spring's sizes span decades, and so do the frequencies of a member that is about to vanish.
    """
    if within is None:
        raise InputError(
            "A function of your own needs within=(lowest, highest), the sizes to search."
        )
    ends = real_array("within", within)
    if ends.shape != (2,) or not ends[0] < ends[1]:
        raise InputError("within must give the lowest and the highest size to search, in order.")
    centre = np.clip(0, *ends)
    ratios = centre + np.outer(ends - centre, np.logspace(-14, 0, 57)[:-1])
    last = ends[0] + (centre - ends[0]) * np.logspace(-4, 0, 33)[:-1]
    sizes = np.unique([*np.linspace(ends[0], ends[1], 41), centre, *ratios.ravel(), *last])
    return sizes[np.append(True, np.diff(sizes) > 1e-9 * abs(sizes[1:]))]


def _why_out_of_reach(
    form: CraigBamptonForm, curve: _FrequencyCurve, hertz: float, reach: tuple[float, float]
) -> str:
    """Say why the target is out of reach. The first two reasons are the interlacing bounds."""
    mode, m = curve.mode, len(form.dofs)
    held = [_hertz(value) for value in form.held_eigenvalues()]
    if mode <= len(held) and hertz > held[mode - 1]:
        return (
            f"No change on these DOFs can do it: even with them held rigidly, mode {mode} is at "
            f"{held[mode - 1]:.5g} Hz. Change the structure elsewhere."
        )
    if mode > m and hertz < held[mode - m - 1]:
        return (
            f"No change on these DOFs can do it: mode {mode} can't fall below mode {mode - m} of "
            f"the structure with them held, at {held[mode - m - 1]:.5g} Hz. Change it elsewhere."
        )
    sizes, found = curve.points()
    low, high = sizes[~np.isnan(found)][[0, -1]]
    span = f"from size {low:.4g} to {high:.4g}"
    if reach[1] - reach[0] <= 100 * _SAME * reach[1]:
        return f"This change does not move mode {mode}, {span}. Try another kind or place."
    if reach[0] < hertz < reach[1]:
        return f"Mode {mode} jumps over the target, where the change makes a mode appear or vanish."
    word, limit = ("above", reach[1]) if hertz > reach[1] else ("below", reach[0])
    rest = "Other sizes leave no valid structure. " if np.isnan(found[[0, -1]]).any() else ""
    return (
        f"This change never takes mode {mode} {word} {limit:.5g} Hz, {span}. {rest}"
        "Another change on the same DOFs might."
    )


def _hertz(eigenvalue: float) -> float:
    return float(np.sqrt(max(0, eigenvalue)) / (2 * np.pi))
