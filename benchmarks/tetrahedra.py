"""The stiffness and the consistent mass of a solid, beside scikit-fem's."""

from functools import partial
from typing import Any

import numpy as np
import skfem
from models import STEEL, block_mesh
from race import race
from scipy import sparse
from skfem.models.elasticity import lame_parameters, linear_elasticity
from skfem.models.poisson import mass

import sdlib as sd


def assembly() -> None:
    """Both sides start from the arrays of nodes and elements.

    scikit-fem integrates K at one point, and makes M from a scalar mass.
    """
    nodes, tetrahedra = block_mesh(26, 26, 25)
    swelling, shear = lame_parameters(STEEL["E"], STEEL["poisson"])
    probe = np.random.default_rng(0).standard_normal(nodes.size)

    def lean(u: Any, v: Any, _: Any) -> Any:
        a, b = u.grad, v.grad
        twice = np.einsum("ij...,ij...", a, b) + np.einsum("ij...,ji...", a, b)
        return swelling * np.einsum("ii...", a) * np.einsum("ii...", b) + shear * twice

    def answer(K: Any, M: Any) -> Any:
        return np.array([K @ probe / STEEL["E"] / 1e-2, M @ probe / STEEL["density"] / 1e-6])

    def theirs(form: Any) -> Any:
        """One point is enough for K, and M is that of a scalar field, three times over."""
        mesh, scalar = skfem.MeshTet(nodes.T.copy(), tetrahedra.T.copy()), skfem.ElementTetP1()
        centre = np.full((3, 1), 1 / 4), np.array([1 / 6])
        K = form.assemble(skfem.Basis(mesh, skfem.ElementVector(scalar), quadrature=centre))
        M = STEEL["density"] * mass.assemble(skfem.Basis(mesh, scalar, intorder=2))
        return answer(K, sparse.kron(M, sparse.identity(3), "csr"))

    def ours() -> Any:
        model = sd.fem.Model(nodes, sd.fem.Solid(tetrahedra, **STEEL))
        return answer(model.K, model.M)

    calls: dict[str, Any] = {
        "scikit-fem, its own form": partial(theirs, linear_elasticity(swelling, shear)),
        "scikit-fem, a lean form": partial(theirs, skfem.BilinearForm(lean)),
        "sdlib": ours,
    }
    work = f"assemble K and M of {len(tetrahedra):,} tetrahedra"
    race(work, calls, 7, 1e-12, rivals=2, targets={"sdlib": 2})
