import gzip

import meshio
import numpy as np
import pytest
from numpy.testing import assert_allclose

import sdlib as sd
from sdlib.io import read_mesh

NODES, TRIANGLES = sd.fem.rectangle_mesh(2.0, 1.0, (4, 2))
POINTS = np.pad(NODES, [(0, 0), (0, 1)])
INP = """*Heading
*Part, name=P
*Node
7, 0., 0., 0.
9, 5., 5., 5.
8, 1., 0., 0.
3, 1., 1., 0.
4, 0., 1., 0.
5, 2., 0., 0.
*Element, type=S4R
1, 7, 8, 3, 4
*Element, type=s3
** a comment within the elements
2, 8, 5, 3
*Nset, nset=Wall
7, 4, 9
*Nset, nset=tip, generate
5, 5
*Nset, nset=All
8, TIP
*Nset, nset=ALL
wall
*Element, type=MASS
3, 5
*End Part
"""
MSH = """$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
1
2 1 "base"
$EndPhysicalNames
$Nodes
4
1 0 0 0
2 1 0 0
3 0 1 0
4 0 0 1
$EndNodes
$Elements
2
1 2 2 1 1 1 2 3
2 4 2 7 1 1 2 3 4
$EndElements
"""
KINDS = {
    "gmsh22 text": ("mesh", {"file_format": "gmsh22", "binary": False}),
    "gmsh22": ("mesh", {"file_format": "gmsh22"}),
    "gmsh text": ("mesh", {"file_format": "gmsh", "binary": False}),
    "gmsh": ("mesh", {"file_format": "gmsh"}),
    "abaqus": ("mesh", {"file_format": "abaqus"}),
    "vtk": ("mesh", {"file_format": "vtk"}),
    "vtu": ("mesh", {"file_format": "vtu"}),
    "medit": ("a.mesh", {}),
    "nastran": ("a.bdf", {}),
    "obj": ("a.obj", {}),
    "stl": ("a.stl", {}),
    "med": ("a.med", {}),
    "netgen": ("a.vol", {}),
}


def written(kind, folder):
    name, options = KINDS[kind]
    meshio.write(folder / name, meshio.Mesh(POINTS, {"triangle": TRIANGLES}), **options)
    return folder / name


@pytest.mark.parametrize("kind", KINDS)
def test_what_meshio_writes_reads_back(kind, tmp_path, saved):
    path = written(kind, tmp_path)
    for file in path, saved(gzip.compress(path.read_bytes()), path.name + ".gz"):
        mesh = read_mesh(file)
        assert_allclose(mesh.nodes[mesh.triangles], POINTS[TRIANGLES])


@pytest.mark.parametrize("code", ["utf-8", "utf-8-sig", "utf-16"])
def test_an_abaqus_mesh(saved, code):
    mesh = read_mesh(saved(INP.replace("\n", " \r\n\r\n").encode(code)))
    assert (mesh.quads.tolist(), mesh.triangles.tolist()) == ([[0, 1, 2, 3]], [[1, 4, 2]])
    assert (mesh.nodes_in("Wall").tolist(), mesh.nodes_in("All").tolist()) == ([0, 3], [0, 1, 3, 4])
    assert "dropped 1 nodes" in repr(mesh)
    shell = sd.fem.Shell(mesh.facets, E=1, poisson=0.3, density=2, thickness=0.1)
    model = sd.fem.Model(mesh.nodes, shell)
    assert sd.check_model(model.K, model.M, dofs=model.dofs).total_mass["uz"] == pytest.approx(0.3)
    by_test = model.with_support(mesh.nodes[:, 0] < 0.5)
    assert model.with_support(mesh.nodes_in("Wall")).dofs == by_test.dofs
    with pytest.raises(sd.InputError, match="'Wall', 'tip'"):
        mesh.nodes_in("roof")


def test_an_element_in_two_groups_counts_once(saved):
    twice = MSH.replace("$Elements\n2", "$Elements\n3\n3 4 2 8 1 1 2 3 4")
    mesh = read_mesh(saved(twice))
    assert (len(mesh.tetrahedra), len(mesh.nodes_in(8))) == (1, 4)


def test_blocks_of_nodes_are_joined_but_an_assemblys_own_are_not(saved):
    more = "*Assembly\n*Node\n7, 9., 9., 9.\n*Nset, nset=tip, instance=P-1\n7\n*End Assembly\n"
    mesh = read_mesh(saved(INP.replace("3, 1., 1.", "*NODE, NSET=Late\n3, 1., 1.") + more))
    assert mesh.nodes.tolist() == read_mesh(saved(INP)).nodes.tolist()
    assert [mesh.nodes_in(k).tolist() for k in ("Late", "tip", "tip_2")] == [[2, 3, 4], [4], [0]]


def test_a_nastran_mesh_must_be_whole(saved):
    for text in "BEGIN BULK\n", "INCLUDE 'more.bdf'\nENDDATA\n":
        with pytest.raises(sd.InputError, match="up to ENDDATA"):
            read_mesh(saved(text, "a.bdf"))


def test_gmsh_groups_become_sets(saved):
    mesh = read_mesh(saved(MSH.encode("utf-16")))
    assert (len(mesh.tetrahedra), len(mesh.triangles)) == (1, 0)
    assert (mesh.nodes_in("base").tolist(), mesh.nodes_in(7).tolist()) == ([0, 1, 2], [0, 1, 2, 3])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (MSH[:-14], "truncated"),
        (MSH.replace("$Elements\n2", "$Elements\n1"), "damaged"),
        (MSH.replace("$Nodes\n4", "$Nodes\n40000000000"), "limit"),
        (MSH.replace("4 0 0 1", "2000000000 0 0 1"), "limit"),
        (MSH.replace("2 4 2 7 1 1 2 3 4", "2 5 2 7 1 1 2 3 4 1 2 3 4"), "hexahedron"),
        (INP.removesuffix("*End Part\n"), "truncated"),
        (INP + INP, "flat input file"),
        (INP.replace("*Node", "*Node, system=C"), "x, y, z"),
        (INP + "*Elgen\n1, 5\n", "can't follow its .elgen"),
        (INP.replace("5, 5\n", "1, 99999999\n"), "limit"),
        (INP.replace("S4R", "XYZ"), "not available: XYZ"),
        (INP.replace("8, 5, 3", "8, 6, 3"), "damaged"),
        ("Hello\n", "no Gmsh, Abaqus or VTK"),
    ],
    ids=lambda case: "",
)
def test_bad_meshes(saved, text, cause, capsys):
    with pytest.raises(sd.InputError, match=cause):
        read_mesh(saved(text))
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize("text", [INP, MSH], ids=["Abaqus", "Gmsh"])
def test_damage_gives_a_sound_mesh_or_our_own_error(saved, text):
    random, refused = np.random.default_rng(0), 0
    for _ in range(200):
        letters = list(text)
        letters[random.integers(len(text))] = random.choice(list("09-.,x* \n"))
        try:
            mesh = read_mesh(saved("".join(letters)))
        except sd.InputError:
            refused += 1
        else:
            assert np.isfinite(mesh.nodes[mesh.facets]).all()
            assert np.isfinite(mesh.nodes[mesh.tetrahedra]).all()
    assert refused > 50
