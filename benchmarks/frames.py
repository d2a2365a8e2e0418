"""Plane frames beside OpenSeesPy, which runs with each solver and numbering that suits them."""

from functools import partial
from itertools import product
from typing import Any

import numpy as np
import openseespy.opensees as ops
from race import of_each, race

import sdlib as sd

# UmfPack takes twice as long on these frames, and SparseSYM gives wrong eigenvalues.
SETTINGS = list(product(("BandSPD", "ProfileSPD"), ("Plain", "RCM")))


def _build(storeys: int, spans: int, system: str, numberer: str) -> None:
    """Make sdlib's `storey_frame`, with the same node numbers."""
    E, floor = 2.1e5 * 9.80665e4, spans + 1
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    for node in range((storeys + 1) * floor):
        ops.node(node, 8.0 * (node % floor), 4.0 * (node // floor))
        if node < floor:
            ops.fix(node, 1, 1, 1)
            continue
        members = [(node - floor, 0.8), (node - 1, 0.4)][: 1 + (node % floor > 0)]
        for k, (start, width) in enumerate(members):
            section, mass = (0.8 * width, E, width * 0.8**3 / 12), 2400 * 0.8 * width
            ends = 2 * node + k, start, node
            ops.element("elasticBeamColumn", *ends, *section, 1, "-mass", mass, "-cMass")
    ops.constraints("Plain")
    ops.numberer(numberer)
    ops.system(system)


def _rivals(way: Any, *arguments: Any) -> dict[str, Any]:
    return {f"OpenSeesPy, {', '.join(s)}": partial(way, *arguments, *s) for s in SETTINGS}


def frames() -> None:
    """Both sides build the same frame with consistent mass, and that counts in their time.

    OpenSeesPy runs with two solvers and two numberings. Whether it has OpenBLAS or the reference
    BLAS hardly changes the ratios.
    """

    def theirs(*frame: Any) -> Any:
        _build(*frame)
        values = np.array(ops.eigen(50))
        ops.wipe()
        return values

    def ours(storeys: int, spans: int) -> Any:
        frame = sd.structures.storey_frame(storeys, spans=spans)
        return sd.modes(frame.K, frame.M, 50).eigenvalues

    for storeys, spans, repeats in (100, 4, 7), (200, 24, 3):
        calls = _rivals(theirs, storeys, spans) | {"sdlib": partial(ours, storeys, spans)}
        work = f"build a frame and find 50 modes, {3 * storeys * (spans + 1):,} DOFs"
        race(
            work, calls, repeats, 1e-8, rivals=len(SETTINGS), targets={"sdlib": 5}, measure=of_each
        )


def newmark() -> None:
    """Both sides factor once. OpenSeesPy runs with two solvers and two numberings."""
    history, dt, roof, (alpha, beta) = np.sin(np.arange(1001) / 20), 0.01, 150, (0.1, 0.002)

    def theirs(*settings: str) -> Any:
        _build(30, 4, *settings)
        ops.timeSeries("Path", 1, "-dt", dt, "-values", *history, 0.0)
        ops.pattern("Plain", 1, 1)
        ops.load(roof, 1.0, 0.0, 0.0)
        ops.rayleigh(alpha, 0.0, beta, 0.0)
        ops.algorithm("Linear", "-factorOnce")
        ops.integrator("Newmark", 0.5, 0.25)
        ops.analysis("Transient")
        sway = [0.0]
        for _ in history[1:]:
            ops.analyze(1, dt)
            sway.append(ops.nodeDisp(roof, 1))
        ops.wipe()
        return np.array(sway)

    def ours() -> Any:
        frame, damping = sd.structures.storey_frame(30), sd.Rayleigh(alpha, beta)
        given = frame.K, frame.M, sd.fem.point_load(frame, roof, "ux"), history, dt
        sway = frame.dof(roof, "ux")
        return sd.time_response(*given, damping=damping, dofs=sway, method="newmark")[:, 0]

    calls = _rivals(theirs) | {"sdlib": ours}
    work = "1,000 Newmark steps, 450 DOFs, factored once"
    race(work, calls, 5, 1e-8, rivals=len(SETTINGS), targets={"sdlib": 5})
