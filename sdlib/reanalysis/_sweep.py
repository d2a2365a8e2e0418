"""Follow modes through a series of changes, by the likeness of their shapes."""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from .._core.errors import InputError, warn
from .._core.parallel import for_each
from .._core.progress import Progress
from .._core.tables import ShownAsTable, Table
from .._core.validation import Array
from .._linalg.repeated_eigenvalues import repeated_groups
from ._change import Changed
from ._interface import Interface, Solution
from ._result import ModifiedModes

_LOT = 16  # sizes that go to a worker together


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(ShownAsTable):
    """Arrays with a row for each of `sizes`. Column j follows mode j + 1 of the size nearest 0.

    modes: the result at each size, in ascending order, as far as the highest mode followed.
    order: where each followed mode stands among those.
    mac: its likeness to itself one step nearer that size, from 0 to 1, weighted by the mass.
    """

    sizes: Array
    modes: tuple[ModifiedModes, ...]
    order: Array
    mac: Array

    @property
    def eigenvalues(self) -> Array:
        """λ of the followed modes."""
        return self._followed("eigenvalues")

    @property
    def omega(self) -> Array:
        """Their frequencies in rad/s."""
        return self._followed("omega")

    @property
    def hertz(self) -> Array:
        """Their frequencies in Hz."""
        return self._followed("hertz")

    @property
    def error(self) -> Array:
        """The estimated relative error of each λ from a fixed basis; 0 without one."""
        return self._followed("error")

    def _followed(self, name: str) -> Array:
        return np.array([getattr(m, name)[k] for m, k in zip(self.modes, self.order, strict=True)])

    def _columns(self) -> dict[str, Any]:
        hertz = {f"mode {j + 1} (Hz)": column for j, column in enumerate(self.hertz.T)}
        return {"size": self.sizes, **hertz, "least MAC": self.mac.min(axis=1)}

    def _table(self) -> Table:
        shown = {f"mode {j + 1}": column for j, column in enumerate(self.hertz.T[:8])}
        more = self.order.shape[1] - len(shown)
        columns = {"size": self.sizes, **shown, "least MAC": self.mac.min(axis=1).round(2)}
        return Table(
            "Frequencies (Hz), followed by shape", columns, note=f"And {more} more." * (more > 0)
        )


def blocks_at(interface: Interface, change: Callable[[float], Any], size: float) -> Changed:
    """Return the checked change of one size."""
    if not callable(change):
        raise InputError("change must be a function from a size to (dK, dM). See sdlib.fem.Change.")
    with _at_size(size):
        blocks = change(float(size))
        if not isinstance(blocks, tuple) or len(blocks) != 2:
            raise InputError("change(size) must return the tuple (dK, dM). Either may be None.")
        dK, dM = (blocks, None) if hasattr(blocks, "dofs") else blocks
        return interface.checked(dK, dM)


@contextmanager
def _at_size(size: float) -> Iterator[None]:
    """Say in any refusal which size it was for."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"At size {size:g}: {error}") from None


def solved(
    interface: Interface,
    change: Callable[[float], Any],
    sizes: Array,
    count: int,
    executor: Executor | None,
) -> list[tuple[Changed, Solution]]:
    """Return each size's change, and its modes with enough spare ones to follow them."""
    with Progress(len(sizes), "changes made") as bar:
        changes = [blocks_at(interface, change, size) for size in bar.each(sizes)]
    pairs = list(zip(sizes, changes, strict=True))
    lots = (pairs[start : start + _LOT] for start in range(0, len(pairs), _LOT))
    found: list[Solution] = []
    with Progress(len(sizes), "sizes solved") as bar:

        def take(solutions: list[Solution]) -> None:
            found.extend(solutions)
            bar.show(len(found))

        for_each(partial(_solve_lot, interface.for_solving(), count), lots, take, executor)
    return list(zip(changes, found, strict=True))


def _solve_lot(
    interface: Interface, count: int, lot: list[tuple[float, Changed]]
) -> list[Solution]:
    found = []
    for size, changed in lot:
        with _at_size(size):
            found.append(interface.reviewed(changed, count, len(interface.dofs) + 1))
    return found


def tracked(
    interface: Interface,
    sizes: Array,
    steps: list[tuple[Changed, Solution]],
    count: int,
    result: Callable[[Changed, Solution, int], ModifiedModes],
) -> Sweep:
    """Follow the modes outwards from the smallest change, in both directions."""
    rising, origin = sizes.argsort(kind="stable"), int(abs(sizes).argmin())
    place = rising.tolist().index(origin)
    up, down = rising[place + 1 :], rising[:place][::-1]
    order, mac = np.tile(np.arange(count), (len(sizes), 1)), np.ones((len(sizes), count))
    opening = _opening(interface, steps[origin][1], *steps[[*up, *down, origin][0]])
    for way in up, down:
        followed = opening[:count]
        with Progress(len(way), "sizes followed") as bar:
            for k in bar.each(way):
                followed, order[k], mac[k] = _paired(interface, followed, *steps[k])
    if mac.min() < 0.5:
        k, mode = divmod(int(mac.argmin()), count)
        warn(
            f"Mode {mode + 1} changes too much on its way to size {sizes[k]:g} to be followed "
            f"surely (MAC {mac.min():.2f}). Put more sizes there, or set up with a larger count."
        )
    found = (result(*step, places.max() + 1) for step, places in zip(steps, order, strict=True))
    return Sweep(sizes, tuple(found), order, mac)


def _paired(
    interface: Interface, followed: Array, change: Changed, found: Solution
) -> tuple[Array, Array, Array]:
    """Return the heirs of the `followed` shapes, their places, and MACs of the largest sum."""
    from scipy.optimize import linear_sum_assignment  # too slow to load with the package

    momenta = interface.momenta(change, followed)
    masses = np.maximum((momenta * followed).sum(axis=1, keepdims=True), 1e-300)
    cosines, alike = momenta @ found.coordinates.T / np.sqrt(masses), _alike(found)
    # Any mixture of repeated modes is a mode, so a shape is compared with their whole space.
    likeness = cosines**2 @ alike
    rows, places = linear_sum_assignment(likeness, maximize=True)
    own = np.eye(len(alike))[places]  # stands in where nothing is alike
    heirs = (cosines * alike[places] + 1e-8 * own) @ found.coordinates
    return heirs, places, np.minimum(likeness[rows, places], 1)


def _opening(interface: Interface, first: Solution, change: Changed, second: Solution) -> Array:
    """Return the `first` shapes, with repeated ones turned as the `second` step parts them."""
    Y = first.coordinates.copy()
    for group in repeated_groups(first.values, first.noise, 1e-10):
        cosines = interface.momenta(change, Y[group]) @ second.coordinates.T
        heirs = np.sort((cosines**2).sum(axis=0).argsort()[-len(cosines) :])
        left, _, right = np.linalg.svd(cosines[:, heirs], full_matrices=False)
        if len(heirs) == len(cosines):
            Y[group] = (left @ right).T @ Y[group]
    return Y


def _alike(found: Solution) -> Array:
    """Return the matrix that is 1 for two modes of one eigenvalue, and else 0."""
    alike = np.zeros((len(found.values),) * 2)
    for group in repeated_groups(found.values, found.noise, 1e-10):
        alike[group, group] = 1
    return alike
