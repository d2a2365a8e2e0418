"""The nodes and elements among Nastran's bulk data, through pyYeti's card reader."""

import re
from collections import Counter, defaultdict
from itertools import groupby

import numpy as np

from ..._core.errors import InputError
from ..._core.validation import Array
from .._cards import Card, read_cards
from .._numbers import bad_line
from .stored import SHAPES, Block, StoredMesh

SIGNATURE = re.compile(r"(?im)^[ \t]*(begin[ \t]+bulk|grid[*, \t]+\d|include[ \t]*')")
# Each element card's shape, and the most nodes that it has. Other fields may follow those.
_ELEMENTS = {
    **dict.fromkeys(["CTRIA3", "CTRIAR", "CPLSTN3", "CPLSTS3"], ("triangle", 3)),
    **dict.fromkeys(["CTRIA6", "CTRAX6", "CPLSTN6", "CPLSTS6"], ("triangle", 6)),
    **dict.fromkeys(["CQUAD4", "CQUADR", "CSHEAR", "CPLSTN4", "CPLSTS4"], ("quad", 4)),
    **dict.fromkeys(["CQUAD8", "CQUAD9", "CQUAD", "CPLSTN8", "CPLSTS8"], ("quad", 8)),
    **dict.fromkeys(["CPYRAM", "CPYRA"], ("pyramid", 13)),
    "CTETRA": ("tetra", 10),
    "CPENTA": ("wedge", 15),
    "CHEXA": ("hexahedron", 20),
}
_SYSTEMS = "CORD2R", "CORD2C", "CORD2S"
_READ = {"GRID", "GRDSET", *_SYSTEMS, *_ELEMENTS}
# The name of every elastic element begins with C, and so do a few names of other cards.
_ANY_ELEMENT = re.compile(
    r"C(?!ORD|SET|SUP|Y|AERO|AMPB|REEP|LOAD|ONV|BARAO|END)|R(BE|BAR|ROD|SPLINE|TRPLT)|GENEL"
)
_UNREAD = "SPC", "SPC1", "MPC"


def read(text: str, notes: list[str]) -> StoredMesh:
    """Return the mesh in the basic coordinate system."""
    cards, names = read_cards(lines := _bulk_data(text, notes), _READ, _ANY_ELEMENT)
    grids = [card for card in cards if card.name == "GRID"]
    numbers = np.array([grid.whole(0, 1, "the number of a node")[0] for grid in grids], np.int64)
    points = np.array([grid.point(2) for grid in grids]).reshape(-1, 3)
    default = next((card.fields[1] or 0 for card in cards if card.name == "GRDSET"), 0)
    in_system = defaultdict(list)
    for row, grid in enumerate(grids):
        in_system[default if grid.fields[1] == "" else grid.fields[1]].append(row)

    if names["BEGIN"] and any(re.match(r"\s*begin.*super", line, re.I) for line in lines):
        # Each part has its own numbers for nodes and coordinate systems, and can be moved.
        shared = len(set(numbers)) < len(np.unique(np.column_stack([numbers, points]), axis=0))
        if shared or in_system.keys() - {0} or names["SELOC"] or names["SEMPLN"]:
            raise InputError(
                "its superelements number or place their nodes each in its own way. "
                "Export the model as one part, without BEGIN SUPER."
            )
        notes.append("its superelements are joined only where they share the number of a node")
    systems = {card.fields[0]: card for card in cards if card.name in _SYSTEMS}
    for system, rows in in_system.items():
        points[rows] = _in_basic_system(points[rows], system, systems)
    if unread := [name for name in _UNREAD if names[name]]:
        notes.append(f"did not read its {', '.join(unread)}")

    blocks = []
    elements = (_element(card) for card in cards if card.name in _ELEMENTS)
    for (name, _), run in groupby(elements, lambda element: (element[0], len(element[1]))):
        blocks.append(Block(_ELEMENTS[name][0], name, np.array([nodes for _, nodes in run])))
    counts = Counter({name: count for name, count in names.items() if _ANY_ELEMENT.match(name)})
    left_out = Counter({name: count for name, count in counts.items() if name not in _ELEMENTS})
    return StoredMesh(numbers, points, blocks, {}, counts.total(), left_out)


def _bulk_data(text: str, notes: list[str]) -> list[str]:
    """Return the lines between BEGIN BULK and ENDDATA, without comments."""
    text = re.sub(r"(?m)\$.*|^(//|#).*", "", text)
    begin = re.search(r"(?im)^[ \t]*begin[ \t]+(bulk|super).*", text)
    bulk, *after = re.split(r"(?im)^[ \t]*enddata", text[begin.end() if begin else 0 :], maxsplit=1)
    if included := re.search(r"(?im)^[ \t]*include\b.*", bulk):
        raise InputError(
            f"sdlib doesn't follow its {included[0].strip()[:60]!r}. Read the file that holds the "
            "mesh, or put its cards in the place of that line."
        )
    if begin and not after:
        raise InputError("it is truncated: bulk data run from BEGIN BULK up to ENDDATA.")
    if not after:
        notes.append("has no ENDDATA, so check that it is complete")
    if other := re.search(r"(?im)^[ \t]*begin\b.*(auxmodel|afpm|femodel|module).*", bulk):
        raise InputError(
            f"it holds several models, as {other[0].strip()[:60]!r} shows. Export one alone."
        )
    return bulk.split("\n")


def _element(card: Card) -> tuple[str, list[int]]:
    """Return the card's name and its nodes. Those between the corners are optional."""
    shape, most = _ELEMENTS[card.name]
    corners = SHAPES[shape].corners
    nodes = card.whole(
        2, corners, f"an element, its property and the {corners} corners of a {shape}"
    )
    others = card.fields[2 + corners : 2 + most]
    return card.name, nodes + [n for n in others if isinstance(n, int) and 0 < n < 10**18]


def _in_basic_system(
    points: Array, system: int | float | str, systems: dict[int | float | str, Card]
) -> Array:
    """Return x, y, z of points that are given in a rectangular, cylindrical or spherical system."""
    if system == 0:
        return points
    if system not in systems or len(systems[system].fields) < 11:
        raise InputError(
            f"its coordinate system {system} has no complete CORD2R, CORD2C or CORD2S card that "
            "leads back to system 0. Export the nodes in the basic system, 0."
        )
    card, others = systems[system], {key: card for key, card in systems.items() if key != system}
    defining = np.array([card.point(start) for start in (2, 5, 8)])
    origin, on_z, in_xz = _in_basic_system(defining, card.fields[1] or 0, others)
    z = on_z - origin
    y = np.cross(z, in_xz - origin)
    axes = np.array([np.cross(y, z), y, z])
    if not (lengths := np.linalg.norm(axes, axis=1, keepdims=True)).all():
        raise bad_line(card.line, "three points that don't lie on one line")
    radius, theta, phi = points[:, 0], *np.radians(points[:, 1:].T)
    if card.name == "CORD2C":
        points = np.column_stack([radius * np.cos(theta), radius * np.sin(theta), points[:, 2]])
    elif card.name == "CORD2S":
        across, along = radius * np.sin(theta), radius * np.cos(theta)
        points = np.column_stack([across * np.cos(phi), across * np.sin(phi), along])
    return origin + points @ (axes / lengths)
