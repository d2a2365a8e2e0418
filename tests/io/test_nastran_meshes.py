"""Nastran's bulk data as a mesh: every format of a card, coordinate systems and superelements."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sdlib as sd
from sdlib.io import read_mesh

NODES = "GRID,1\nGRID,2,,1.\nGRID,3,,1.,1.\nGRID,4,,,1.\n"
SQUARE = NODES + "CQUAD4,1,1,1,2,3,4\n"


def deck(cards):
    return f"SOL 103\nCEND\nTITLE = A plate, with a comma\nBEGIN BULK\n{cards}ENDDATA\n"


def card(name, fields, random):
    """Write a card in a random case, with each line, or each pair of large lines, in any format."""
    text, fields = "", [str(field) for field in fields]
    for start in range(0, len(fields), 8):
        style = random.choice(["small", "large", "free", "large free", "tabs"])
        first, part = "" if start else name, fields[start : start + 8]
        if style.startswith("large"):
            lines = [[first + "*", *part[:4]], ["*", *part[4:]]]
        else:
            lines = [[first or random.choice(["", "+", "+A1"]), *part]]
        for head, *data in lines:
            if "free" in style:
                text += ",".join([head, *data])
            elif style == "tabs":
                text += "\t".join([head, *data])
            else:
                text += head.ljust(8) + "".join(
                    f.rjust(8 if style == "small" else 16) for f in data
                )
            text += random.choice(["\n", "\n$ a comment, with a comma\n", " $ one, two\n", "\n\n"])
    return text.lower() if random.random() < 0.3 else text


@pytest.mark.parametrize("seed", range(8))
def test_every_format_of_a_card(saved, seed):
    random = np.random.default_rng(seed)
    points, quads = sd.fem.rectangle_mesh(3.0, 1.0, (6, 4), quads=True)
    numbers = random.permutation(999)[: len(points)] + 1
    cards = [
        card("GRID", [n, "", *(x or "" for x in point), "", "", 246], random)
        for n, point in zip(numbers, points.tolist(), strict=True)
    ]
    cards += [
        card("CQUAD4", [k + 1, 1, *numbers[quad], 7, "1.-3", "", 1, 0.1, 0.1], random)
        for k, quad in enumerate(quads)
    ]
    cards += [card("CELAS1", [99, 2, numbers[0], 3], random), card("CORD1R", [1, 2, 3, 4], random)]
    mesh = read_mesh(saved(deck("".join(cards)), "plate.dat"))
    assert mesh.nodes[mesh.quads, :2].tolist() == points[quads].tolist()
    assert mesh.notes == ("plate.dat: kept 24 of its 25 elements; left out 1 CELAS1",)


def test_nodes_between_the_corners_are_optional(saved):
    nodes = NODES + "GRID,5,,,,1.\n"
    for middle, noted in ("", False), (",3,3,3,3,3,3", True):
        mesh = read_mesh(saved(deck(f"{nodes}CTETRA,1,1,1,2,4,5{middle}\n")))
        assert mesh.tetrahedra.tolist() == [[0, 1, 2, 3]]
        assert ("only the corners of CTETRA" in repr(mesh)) == noted


def test_nodes_in_other_coordinate_systems(saved):
    # The cylinder's axis is the basic y through (10, 0, 0), and its angles start at the basic z.
    # The sphere has the cylinder's axes, and its centre lies 5 along that axis.
    systems = (
        "CORD2C,5,,10.,0.,0.,10.,1.,0.,+A\n+A,10.,0.,1.\nCORD2S,6,5,0.,0.,5.,0.,0.,6.,1.,0.,5.\n"
    )
    nodes = "GRID,1,,2.,90.,3.\nGRID,2,0,2.,90.,3.\nGRID,3,6,2.,60.,90.\n"
    mesh = read_mesh(saved(deck(f"{systems}{nodes}GRDSET,,5\nCTRIA3,1,1,1,2,3\n")))
    assert_allclose(mesh.nodes, [[12, 3, 0], [2, 90, 3], [10 + 3**0.5, 6, 0]], atol=1e-14)


def test_superelements_with_one_numbering(saved):
    part = "BEGIN SUPER=1\nGRID,2,,1.\nGRID,3,,1.,1.\nGRID,5,,2.\nCTRIA3,1,1,2,5,3\n"
    mesh = read_mesh(saved(deck(SQUARE + part)))
    assert (len(mesh.nodes), len(mesh.facets)) == (5, 3)
    assert "superelements are joined only" in repr(mesh)


def test_cards_that_do_not_concern_the_mesh_are_passed_over(saved):
    others = "FORCE,1,1,,1.,1.\n=,=,*1,==\nBEGIN,HYPRBEAM,A\nGRIDS,1,0.,9.\nEND,HYPRBEAM\n"
    mesh = read_mesh(saved(deck(SQUARE + others)))
    assert (mesh.quads.tolist(), mesh.notes) == ([[0, 1, 2, 3]], ())


def test_cards_meant_to_be_included_are_read_with_a_note(saved):
    assert "has no ENDDATA" in repr(read_mesh(saved(SQUARE)))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("BEGIN BULK\n" + SQUARE, "truncated"),
        (deck("INCLUDE 'more.bdf'\n" + SQUARE), "more.bdf"),
        (deck(SQUARE + "BEGIN SUPER=1\n" + SQUARE.replace("1.", "2.")), "superelements"),
        (deck(SQUARE + "SELOC,1,1,2,3,4,1,2\nBEGIN SUPER=1\n"), "superelements"),
        (deck(SQUARE + "BEGIN BULK AUXMODEL=1\n"), "several models"),
        (deck(SQUARE + "=,*1,=,*1\n"), "replicated"),
        (deck(SQUARE + "GRDSET,,9\n"), "coordinate system 9"),
        (deck(SQUARE + "GRDSET,,9\nCORD2R,9,9,,,,,,1.\n,1.\n"), "leads back"),
        (deck(SQUARE + "GRDSET,,9\nCORD2R,9,,,,,,,1.\n,,,2.\n"), "one line"),
        (deck(SQUARE + "GRID,4,,5.\n"), "node 4 at two different places"),
        (deck(SQUARE + "GRID 5 0 1. 2. 3.\n"), "8 or 16 wide"),
        (deck(SQUARE + "GRID,5,,1.x\n"), "numbers as coordinates"),
        (deck(SQUARE + "CQUAD4,2,1,1,2,3\n"), "4 corners"),
        (deck(SQUARE + "CHEXA,2,1,1,2,3,4,1,2\n,3,4\n"), r"1 hexahedron \(CHEXA\)"),
        (deck(NODES + "CBAR,1,1,1,2\nRBE2,2,1,123,3\n"), "only 1 CBAR, 1 RBE2"),
    ],
    ids=lambda case: "",
)
def test_refusals_name_the_cause(saved, text, cause):
    with pytest.raises(sd.InputError, match=cause) as refusal:
        read_mesh(saved(text))
    assert "damaged" not in str(refusal.value)


def test_damage_gives_a_sound_mesh_or_our_own_error(saved):
    text = deck(SQUARE + "GRDSET,,9\nCORD2C,9,,,,,,,1.\n,1.\n")
    random, refused = np.random.default_rng(0), 0
    for _ in range(300):
        letters = list(text)
        letters[random.integers(len(text))] = random.choice(list("09-.,x*+ \t\n"))
        try:
            mesh = read_mesh(saved("".join(letters)))
        except sd.InputError:
            refused += 1
        else:
            assert np.isfinite(mesh.nodes[mesh.quads]).all()
    assert refused > 50
