"""The plate and the beam of lesson 1, and the sheet of lesson 2."""

from typing import Any

from ..fem import Model, PlaneStress, Plate, SpaceFrame, line_mesh, rectangle_mesh


def cantilever_plate(
    *,
    length: float = 6.0,
    width: float = 3.0,
    thickness: Any = 0.01,
    cells: tuple[int, int] = (24, 12),
    E: Any = 10.5e5,
    poisson: Any = 0.3,
    density: Any = 2.588e-3,
    mass: str = "lumped",
) -> Model:
    """Return a rectangular plate clamped along x = 0.

    The paper gives E, Poisson's ratio and the counts of nodes and elements. The size is inferred
    and the density is fitted to its Table 6, which the printed density does not give.

    >>> cantilever_plate()
    Model(325 nodes, 576 elements, 936 free DOFs, lumped mass)
    """
    nodes, triangles = rectangle_mesh(length, width, cells)
    plate = Plate(triangles, E=E, poisson=poisson, density=density, thickness=thickness)
    model = Model(nodes, plate, mass=mass)
    return model.with_support(model.nodes_at(x=0))


def square_beam(
    *,
    length: float = 10.0,
    width: Any = 0.5,
    depth: Any = 0.5,
    elements: int = 200,
    E: Any = 2.1e11,
    density: Any = 7850.0,
    rotary_inertia: bool = True,
    mass: str = "consistent",
) -> Model:
    """Return a cantilever along x that bends in y (across its width) and z (across its depth).

    As in the paper it neither stretches nor twists, so a node has uy, uz, ry and rz. `depth` is
    the paper's height h. The length is inferred from its Table 9.

    >>> square_beam()
    Model(201 nodes, 200 elements, 800 free DOFs, consistent mass)
    """
    nodes, members = line_mesh((0, 0, 0), (length, 0, 0), elements)
    beam = SpaceFrame(
        members,
        E=E,
        poisson=0.3,
        density=density,
        width=width,
        depth=depth,
        rotary_inertia=rotary_inertia,
    )
    model = Model(nodes, beam, mass=mass).with_support(0)
    return model.with_support(range(len(nodes)), dofs="ux rx")


def cantilever_sheet(
    *,
    length: float = 30.0,
    depth: float = 20.0,
    thickness: Any = 0.01,
    cells: tuple[int, int] = (3, 2),
    E: Any = 1e5,
    poisson: Any = 0.25,
    density: Any = 10.0,
    mass: str = "lumped",
) -> Model:
    """Return a rectangular sheet in plane stress, clamped along x = 0.

    Joo's paper gives the material, the thickness, the lumped mass and the counts of elements and
    DOFs. Its drawing is lost, so the shape and the supports are a stand-in.

    >>> cantilever_sheet()
    Model(12 nodes, 6 elements, 18 free DOFs, lumped mass)
    """
    nodes, quads = rectangle_mesh(length, depth, cells, quads=True)
    sheet = PlaneStress(quads, E=E, poisson=poisson, density=density, thickness=thickness)
    model = Model(nodes, sheet, mass=mass)
    return model.with_support(model.nodes_at(x=0))
