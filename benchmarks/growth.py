"""Each method at its lesson's size, at ten times that, and at about 100,000 DOFs."""

import subprocess
import sys
from collections.abc import Callable
from functools import partial
from time import perf_counter
from typing import Any

import numpy as np
from memory import peak_megabytes
from models import block
from race import figure, row

import sdlib as sd
from sdlib.condensation import condense, select_masters
from sdlib.fem import Model
from sdlib.reanalysis import Reanalysis
from sdlib.sensitivity import eigen_derivatives, eigenvalue_gradient
from sdlib.stochastic import QuasiRandom, RandomField, RandomStructure, response_moments

Work = Callable[[], Any]

_plate, _frame = sd.structures.cantilever_plate, sd.structures.storey_frame
PLATES = [partial(_plate, cells=cells) for cells in ((24, 12), (78, 39), (256, 128))]
CONES = [partial(sd.structures.cone, cells=cells) for cells in ((19, 16), (60, 51), (140, 119))]
BLOCKS = [partial(block, *cells) for cells in ((10, 10, 10), (24, 22, 20), (33, 31, 31))]
FRAMES = [partial(_frame, k, spans=spans) for k, spans in ((30, 4), (100, 14), (300, 110))]
PORTALS = [sd.structures.portal_frame, partial(_frame, 50, spans=19), FRAMES[-1]]
PULSE = np.interp(np.arange(1024), [0, 50, 100], [0, 1, 0])


def _pushed(model: Model) -> tuple[Any, dict[str, Any]]:
    """Return a sideways force on a frame's middle node, and the options to read it with damping."""
    node = len(model.nodes) // 2
    damping = sd.Rayleigh.from_ratio(0.02, sd.modes(model.K, model.M, 10).omega[[0, -1]])
    return sd.fem.point_load(model, node, "ux"), {"damping": damping, "dofs": model.dof(node, "ux")}


def _assembly(model: Model) -> Work:
    return lambda: model.K


def _modes(model: Model) -> Work:
    return partial(sd.modes, model.K, model.M, 20)


def _check(model: Model) -> Work:
    return partial(sd.check_model, model.K, model.M)


def _derivatives(model: Model) -> Work:
    changes = model.derivatives("thickness", elements=range(100))
    return partial(eigen_derivatives, model.K, model.M, *changes, sd.modes(model.K, model.M, 10))


def _gradient(model: Model) -> Work:
    K, M, found = model.K, model.M, sd.modes(model.K, model.M, 10)
    return lambda: eigenvalue_gradient(K, M, *model.element_derivatives("thickness"), found)


def _sweep(model: Model, ritz: bool = True) -> Work:
    K, M, (load, options) = model.K, model.M, _pushed(model)
    omega = np.linspace(0, sd.modes(K, M, 10).omega[-1], 1000 if ritz else 10)

    def work() -> Any:
        given = {"omega_range": omega, "damping": options["damping"]}
        basis = sd.ritz.ritz_vectors(K, M, load, **given) if ritz else None
        return sd.frequency_response(K, M, load, omega, basis=basis, **options)

    return work


def _newmark(model: Model) -> Work:
    load, options = _pushed(model)
    given = model.K, model.M, load, PULSE[:1001], 0.01
    return partial(sd.time_response, *given, method="newmark", **options)


def _reanalysis(model: Model, set_up: bool = True) -> Work:
    change = sd.fem.property_change(model, "depth", elements=2)
    study = partial(Reanalysis, model.K, model.M, change.dofs, 20)
    return study if set_up else partial(study().sweep, change, np.linspace(-0.5, 1, 100))


def _moments(model: Model, method: Any = "perturbation") -> Work:
    (load, options), basis = _pushed(model), sd.modes(model.K, model.M, 8)
    field = RandomField("section", 0.05, correlation_length=np.ptp(model.nodes), terms=20)
    options |= {"basis": basis, "method": method}
    dt = 0.02 / basis.omega[0]
    return lambda: response_moments(
        RandomStructure.from_model(model, field), load, PULSE, dt, **options
    )


def _condensation(model: Model) -> Work:
    K, M = model.K, model.M
    return lambda: condense(K, M, select_masters(K, M, 50))


def _masters(model: Model, method: str) -> Work:
    elements = model.element_matrices() if method == "two-level" else None
    return partial(select_masters, model.K, model.M, 50, method=method, elements=elements)


def _determinant(model: Model) -> Work:
    change = sd.fem.property_change(model, "depth", elements=2)
    study = partial(Reanalysis, model.K, model.M, change.dofs, 20, method="rational")
    return lambda: study().solve(*change(0.5))


METHODS: dict[str, tuple[Callable[[Model], Work], list[Any]]] = {
    "assemble a shell": (_assembly, CONES),
    "20 modes of a shell": (_modes, CONES),
    "20 modes of a solid": (_modes, BLOCKS),
    "`check_model` of a shell": (_check, CONES),
    "10 eigenpair derivatives of a plate": (_derivatives, PLATES),
    "their gradient by every thickness": (_gradient, PLATES),
    "1,000 frequencies of a frame, on Ritz vectors": (_sweep, FRAMES),
    "10 frequencies, with no basis": (partial(_sweep, ritz=False), FRAMES),
    "1,000 Newmark steps": (_newmark, FRAMES),
    "set up a reanalysis of 20 modes": (_reanalysis, FRAMES),
    "sweep it through 100 sizes": (partial(_reanalysis, set_up=False), FRAMES),
    "one size by the all-modes determinant": (_determinant, FRAMES),
    "a field of 20 terms, and moments by perturbation": (_moments, PORTALS),
    "the same, from 256 samples": (partial(_moments, method=QuasiRandom()), PORTALS),
    "choose 50 masters of a shell, and condense": (_condensation, CONES),
    "choose them in two levels": (partial(_masters, method="two-level"), CONES),
    "choose them by full elimination": (partial(_masters, method="elimination"), CONES),
}


def _one(name: str, size: int) -> None:
    """Print a cell. The time is the method's alone, and the memory is the whole process's."""
    prepare, models = METHODS[name]
    model = models[size]()
    work, start = prepare(model), perf_counter()
    try:
        work()
        result = f"{figure(perf_counter() - start)} s, {peak_megabytes():,.0f} MB"
    except sd.InputError:
        result = f"refused in {perf_counter() - start:.1f} s"
    print(f"{len(model.dofs):,} DOFs: {result}")


def growth() -> None:
    """Each cell is one run in a new process, and its time is the method's alone.

    The memory is the whole process's, with Python, the model and any modes that the method starts
    from. The solid has no lesson of its shape, and starts at the size of lesson 5's shaft. The
    refused methods are dense, and their errors name the way that isn't.
    """
    for name in METHODS:
        commands = ([sys.executable, __file__, name, size] for size in "012")
        row(name, *(subprocess.check_output(each, text=True).strip() for each in commands))


if __name__ == "__main__":
    _one(sys.argv[1], int(sys.argv[2]))
