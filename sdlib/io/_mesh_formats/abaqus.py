"""The nodes, elements and node sets in an input file of Abaqus or CalculiX.

meshio's reader is not used because it keeps only the last block of nodes and the last part of a
set, ends a block at a comment, and knows few of the names for one shape of element.
"""

import re
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._core.errors import InputError
from .._numbers import bad_line, filled_lines, numbers
from .stored import Block, StoredMesh

SIGNATURE = re.compile(r"(?im)^[ \t]*\*[ \t]*(node|include)[ \t]*[,\r\n]")
# The group in each pattern is the number of nodes.
_SHAPES = {
    "triangle": r"(?:CP[SE]|M3D|R3D|S|STRI)([36])(?:5|\D\w*)?",
    "quad": r"(?:CP[SE]|M3D|R3D|S|CAX(?=4P))([489])(?:\D\w*)?",
    "tetra": r"C3D(4|10)\D*",
    "pyramid": r"C3D(5)\D*",
    "wedge": r"(?:C3D|SC)(6|15)\D*",
    "hexahedron": r"(?:C3D|SC|CSS)(8|20|27)\D*",
}
_SLENDER = re.compile(r"MASS|ROTARYI|SPRING|DASHPOT|CONN|DCOUP|GAP|PIPE|R(B\d|2D|AX)|[BT]\d")
_UNREAD = "boundary", "mpc", "equation", "tie", "coupling", "rigid body"
_REFUSED = "include", "nmap", "ngen", "nfill", "ncopy", "elgen", "elcopy"
_SCOPES = "part", "assembly", "instance"
# A keyword's line that ends in a comma goes on, if parameters follow.
_CONTINUED = re.compile(r"(?i),\s*\n(?=[ \t]*([a-z][\w ]*=|(generate|unsorted|internal)\s*(,|\n)))")


class _Keyword(NamedTuple):
    word: str
    options: dict[str, str]
    lines: list[str]
    outer: bool  # it stands in the assembly, which numbers its nodes and names its sets apart


def read(text: str, notes: list[str]) -> StoredMesh:
    """Return the mesh of the file's one part."""
    keywords = list(_keywords(text))
    _check(keywords, notes)
    lines = [line for k in keywords if k.word == "node" and not k.outer for line in k.lines]
    table = numbers(list(map(_node, lines)), 4, lines)
    if (wrong := (table[:, 0] % 1 != 0) | (abs(table[:, 0]) > 1e15)).any():
        raise bad_line(lines[wrong.argmax()], "a node's number and its coordinates")
    last = np.sort(len(table) - 1 - np.unique(table[::-1, 0], return_index=True)[1])
    if len(last) < len(table):
        notes.append(f"defines {len(table) - len(last)} nodes again; took the last definition")
    node_numbers = table[last, 0].astype(np.int64)

    blocks, left_out = [], Counter[str]()
    nodes_of: dict[int, list[int]] = {}
    for keyword in (k for k in keywords if k.word == "element"):
        kind = keyword.options.get("type", "").upper()
        if keyword.outer:
            left_out[kind] += len(keyword.lines)
        elif _SLENDER.match(kind):
            left_out[kind] += len(keyword.lines)
            nodes_of |= dict(_slender_element(line, kind) for line in keyword.lines)
        else:
            shape, rows = _elements(keyword.lines, kind)
            nodes_of |= {row[0]: row[1:] for row in rows}
            blocks += [Block(shape, kind, np.array(rows)[:, 1:])] if rows else []
    count = left_out.total() + sum(len(block.nodes) for block in blocks)

    # meshio writes every triangle as R3D3, and so does not mean that it is rigid.
    rigid = () if "written by meshio" in text[:200] else ("R3D3", "R3D4")
    if flexible := [block for block in blocks if not block.name.startswith(rigid)]:
        for block in (block for block in blocks if block.name.startswith(rigid)):
            left_out[f"rigid {block.name}"] += len(block.nodes)
    elif blocks:
        notes.append("all its surface elements are rigid; kept them as a mesh")
    sets = _node_sets(keywords, sorted(node_numbers.tolist()), nodes_of, notes)
    arrays = {name: np.fromiter(members, np.int64) for name, members in sets.items()}
    return StoredMesh(node_numbers, table[last, 1:], flexible or blocks, arrays, count, left_out)


def _keywords(text: str) -> Iterator[_Keyword]:
    scope = [""]
    for block in re.split(r"(?m)^[ \t]*\*", re.sub(r"(?m)^[ \t]*\*\*.*", "", text))[1:]:
        while joint := _CONTINUED.match(block, len(block.partition("\n")[0].rstrip()) - 1):
            block = f"{block[: joint.start()]},{block[joint.end() :]}"
        head, _, body = block.partition("\n")
        word, *pairs = head.split(",")
        word = " ".join(word.lower().split())
        options = {
            key.strip().lower(): value.strip(' \t"')
            for key, _, value in (pair.partition("=") for pair in pairs)
        }
        yield _Keyword(word, options, filled_lines(body), scope[-1] == "assembly")
        if word in _SCOPES:
            scope.append(word)
        elif word.removeprefix("end ") in _SCOPES:
            scope = scope[:-1] or [""]


def _check(keywords: list[_Keyword], notes: list[str]) -> None:
    """Refuse a file whose mesh is not all written out in one numbering."""
    words = Counter(keyword.word for keyword in keywords)
    if any(words[scope] != words[f"end {scope}"] for scope in _SCOPES):
        raise InputError("it is truncated: a part, an instance or the assembly doesn't end.")
    if max(words["instance"], words["part"]) > 1:
        raise InputError(
            "it has several parts or instances. Write a flat input file, without them."
        )
    for word, options, lines, _ in keywords:
        indirect = "input" in options or options.get("system", "R").upper() != "R"
        indirect = indirect and word in ("node", "element", "nset")
        if indirect or word in _REFUSED or (word == "system" and lines):
            raise InputError(
                f"sdlib can't follow its *{word}. Write out all elements, and all nodes as "
                "x, y, z, in one file."
            )
        if word == "instance" and lines:
            notes.append("its instance is moved, but the nodes are where the part has them")
    if unread := [f"*{word}" for word in _UNREAD if words[word]]:
        notes.append(f"did not read its {', '.join(unread)}")


def _node(line: str) -> str:
    """Return a node's number and three coordinates between spaces. One that is left out is 0."""
    fields = [*line.split(","), "", "", ""]
    return " ".join(field.strip() or "0" for field in fields[:4])


def _whole_numbers(line: str, wanted: str) -> list[int]:
    try:
        found = [int(field) for field in line.split(",") if field.strip()]
    except ValueError:
        raise bad_line(line, wanted) from None
    if not 0 <= min(found, default=-1) <= max(found) < 10**18:
        raise bad_line(line, wanted)
    return found


def _elements(lines: list[str], kind: str) -> tuple[str, list[list[int]]]:
    """Return the shape, and for each element its number and its nodes, which may fill two lines."""
    matches = ((shape, re.fullmatch(form, kind)) for shape, form in _SHAPES.items())
    shape, width = next(((shape, int(match[1])) for shape, match in matches if match), ("", 0))
    if not shape:
        raise InputError(
            f"sdlib has no element like its type {kind or '(none)'}. Mesh with plane, shell or "
            "solid elements that are triangles, quads or tetrahedra."
        )
    rows, wanted = [], f"an element's number and its {width} nodes"
    row: list[int] = []
    for line in lines:
        if not row:
            first_line = line
        row += _whole_numbers(line, wanted)
        if len(row) == 1 + width:
            rows.append(row)
            row = []
    if row:
        raise bad_line(first_line, wanted)
    return shape, rows


def _slender_element(line: str, kind: str) -> tuple[int, list[int]]:
    """Return the number and the nodes, without the node that only orients a beam's section."""
    number, *nodes = map(int, re.findall(r"\d{1,18}", line) or ["0"])
    beam = re.match(r"(?:B|PIPE)[23](\d)", kind)
    return number, nodes[: 3 if beam[1] == "2" else 2] if beam else nodes


def _node_sets(
    keywords: list[_Keyword], nodes: list[int], nodes_of: dict[int, list[int]], notes: list[str]
) -> dict[str, set[int]]:
    """Return the node sets by name. Sets of elements are followed only if a node set needs one."""
    by_elements = any(k.word == "nset" and "elset" in k.options for k in keywords)
    existing = {"nset": nodes, "elset": sorted(nodes_of)}
    known: dict[str, dict[tuple[bool, str], set[int]]] = {
        kind: defaultdict(set) for kind in existing
    }
    spelling: dict[tuple[bool, str], str] = {}
    for keyword in keywords:
        word, options, lines, outer = keyword
        kind = {"node": "nset", "element": "elset"}.get(word, word)
        if kind not in existing or kind not in options or (kind == "elset" and not by_elements):
            continue
        key = outer, options[kind].upper()
        if word == kind:
            members = _members(keyword, existing[kind], known[kind])
        elif outer:
            members = set()
        elif word == "node":
            members = {_whole_numbers(line.split(",")[0], "a node's number")[0] for line in lines}
        elif _SLENDER.match(element_type := options.get("type", "").upper()):
            members = {_slender_element(line, element_type)[0] for line in lines}
        else:
            members = {row[0] for row in _elements(lines, element_type)[1]}
        if word == "nset" and "elset" in options:
            named = _named(options["elset"].upper(), outer, known["elset"])
            if named is None:
                raise InputError(f"it has no element set {options['elset']} above its *Nset.")
            members |= {node for element in named for node in nodes_of.get(element, ())}
        known[kind][key] |= members
        if kind == "nset":
            spelling.setdefault(key, options[kind])

    sets = {}
    for (outer, upper), name in spelling.items():
        if outer and (False, upper) in spelling:
            notes.append(f"the assembly's set {name} is called {name}_2")
            name += "_2"
        sets[name] = known["nset"][outer, upper]
    return sets


def _members(
    keyword: _Keyword, existing: list[int], sets: dict[tuple[bool, str], set[int]]
) -> set[int]:
    """Return the part's nodes or elements that a set lists: numbers, other sets, or ranges."""
    members: set[int] = set()
    in_part = "instance" in keyword.options or not keyword.outer
    for line in keyword.lines:
        if "generate" in keyword.options:
            limits = _whole_numbers(line, wanted := "a first number, a last number and a step")
            if len(limits) not in (2, 3) or not all(limits):
                raise bad_line(line, wanted)
            first, last, step = [*limits, 1][:3]
            # Only numbers that exist are visited, however long the range is.
            within = existing[bisect_left(existing, first) : bisect_right(existing, last)]
            members.update(n for n in within if in_part and (n - first) % step == 0)
            continue
        for word in filter(None, (field.strip(' \t"').upper() for field in line.split(","))):
            instance, _, number = word.rpartition(".")  # as in PART-1.7
            if re.fullmatch(r"[0-9]{1,18}", number) and not instance.isdigit():
                members.update([int(number)] if in_part or instance else [])
            elif (named := _named(word, keyword.outer, sets)) is not None:
                members |= named
            else:
                raise bad_line(line, "whole numbers, or the names of sets defined above it")
    return members


def _named(name: str, outer: bool, sets: dict[tuple[bool, str], set[int]]) -> set[int] | None:
    """Return the set of this name, which may follow the name of its instance and a point."""
    keys = (outer, name), (False, name), (False, name.partition(".")[2]), (True, name)
    return next((sets[key] for key in keys if key in sets), None)
