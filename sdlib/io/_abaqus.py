"""Rewrite an input file of Abaqus or CalculiX as the plain mesh that meshio reads correctly.

Left to itself, meshio keeps only the last block of nodes and the last part of a set, ends a block
at a comment, and knows few of the names for one shape of element.
"""

import re

from .._core.errors import InputError
from ._numbers import bad_line, filled_lines
from ._source import MOST_ROWS

_SHAPES = {
    r"(CP[SE]|M3D|R3D|S|STRI)3\D*": "S3",
    r"(CP[SE]|M3D|R3D|S)4(\D\w*)?": "S4",
    r"(CP[SE]|M3D|S|STRI)6\w*": "CPE6",
    r"(CP[SE]|M3D|S)8\w*": "S8R",
    r"C3D4\D*": "C3D4",
    r"C3D10\D*": "C3D10",
}
_SLENDER = re.compile(r"MASS|ROTARYI|SPRING|DASHPOT|CONN|DCOUP|PIPE|[BT]\d")
_UNREAD = "boundary", "mpc", "equation", "tie", "coupling", "rigid body"
_REFUSED = "include", "system", "nmap", "ngen", "nfill", "ncopy", "elgen", "elcopy"
_SCOPES = "part", "assembly", "instance"


def flattened(text: str, notes: list[str]) -> str:
    """Return the nodes, the surface and solid elements, and the node sets."""
    blocks = _blocks(text)
    words = [word for word, _, _ in blocks]
    if any(words.count(scope) != words.count(f"end {scope}") for scope in _SCOPES):
        raise InputError("it is truncated: a part, an instance or the assembly doesn't end.")
    if unread := [f"*{word}" for word in _UNREAD if word in words]:
        notes.append(f"did not read its {', '.join(unread)}")

    nodes, elements, scope = [], [], [""]
    sets: dict[tuple[bool, str], tuple[str, list[int]]] = {}
    for word, options, lines in blocks:
        outer = scope[-1] == "assembly"  # which numbers its nodes and names its sets apart
        indirect = "input" in options or options.get("system", "R").upper() != "R"
        if word in _REFUSED or (indirect and word in ("node", "element", "nset")):
            raise InputError(f"meshio can't follow its *{word}. Write out all nodes as x, y, z.")
        if word in _SCOPES:
            scope.append(word)
            if word == "instance" and lines:
                notes.append("its instance is moved, but the nodes are where the part has them")
        elif word.removeprefix("end ") in _SCOPES:
            scope = scope[:-1] or [""]
        elif word == "element":
            kind = options.get("type", "").upper()
            shape = next((to for form, to in _SHAPES.items() if re.fullmatch(form, kind)), kind)
            if _SLENDER.match(kind):
                notes.append(f"left out its {kind} elements")
            else:
                elements += [f"*ELEMENT, TYPE={shape}", *lines]
        elif word == "node" and not outer:
            nodes += [_node(line) for line in lines]
        own = "instance" in options or not outer
        if word in ("node", "nset") and "nset" in options and own:
            _, members = sets.setdefault((outer, options["nset"].upper()), (options["nset"], []))
            for line in lines:
                members += _members(line, word == "node", "generate" in options, outer, sets)
    if max(words.count("instance"), words.count("part")) > 1:
        raise InputError(
            "it has several parts or instances. Write a flat input file, without them."
        )

    rows, names = ["*NODE", *nodes, *elements], set()
    for name, members in sets.values():
        if name.upper() in names:
            notes.append(f"the assembly's set {name} is called {name}_2")
        rows.append(f"*NSET, NSET={name}{'_2' * (name.upper() in names)}")
        rows += map(str, members)
        names.add(name.upper())
    return "\n".join(rows)


def _blocks(text: str) -> list[tuple[str, dict[str, str], list[str]]]:
    """Return each keyword with its options and its lines of data."""
    blocks = []
    for block in re.split(r"(?m)^[ \t]*\*", re.sub(r"(?m)^[ \t]*\*\*.*", "", text))[1:]:
        head, _, body = block.partition("\n")
        word, *pairs = head.split(",")
        options = {
            k.strip().lower(): v.strip(' "') for k, _, v in (p.partition("=") for p in pairs)
        }
        blocks.append((" ".join(word.lower().split()), options, filled_lines(body)))
    return blocks


def _node(line: str) -> str:
    """Return a node's number and three coordinates. One that is left out is 0."""
    fields = [*line.lower().replace("d", "e").split(","), "", "", ""]
    return ",".join(field.strip() or "0" for field in fields[:4])


def _members(
    line: str,
    first: bool,
    generate: bool,
    outer: bool,
    sets: dict[tuple[bool, str], tuple[str, list[int]]],
) -> list[int]:
    """Return the nodes on a line of a set: numbers, other sets, or a range."""
    members = []
    for word in line.replace('"', "").rstrip(", ").split(",")[: 1 if first else None]:
        name = word.strip().upper()
        known = sets.get((outer, name)) or sets.get((False, name))
        if not (known or re.fullmatch(r"[0-9]{1,8}", name)):
            raise bad_line(line, "nodes up to 99,999,999, or the names of sets")
        members += known[1] if known else [int(name)]
    if not generate:
        return members
    if len(members) not in (2, 3) or not all(members):
        raise bad_line(line, "a first node, a last node and a step")
    start, stop, step = [*members, 1][:3]
    if (stop - start) // step > MOST_ROWS:
        raise bad_line(line, f"a range within the limit of {MOST_ROWS:,} nodes")
    return list(range(start, stop + 1, step))
