"""A Sphinx extension that prepares sdlib's docstrings, and links its names to the API reference."""

import inspect
import re
from collections.abc import Iterator
from functools import cache
from importlib import import_module
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

import sdlib

# Code and emphasis are meant as markup. Any other bar, star or final underscore is mathematics.
MARKUP_OR_SYMBOL = re.compile(
    r"(``.+?``|`[^`]+`|\\.|(?<![\w*])(\*\*?)[A-Za-z][\w '–-]*\w\2(?![\w*]))|[|*]|_(?!\w)"
)


def escape_mathematics(app: Sphinx, *details: Any) -> None:
    """Keep reStructuredText from reading |λ| as a substitution, or φ* as an emphasis."""
    lines = details[-1]
    in_example, block_indent = False, None
    for number, line in enumerate(lines):
        text, indent = line.strip(), len(line) - len(line.lstrip())
        in_example = bool(text) and (in_example or text.startswith(">>>"))
        if text and block_indent is not None and indent <= block_indent:
            block_indent = None
        if not in_example and block_indent is None:
            lines[number] = MARKUP_OR_SYMBOL.sub(lambda match: match[1] or rf"\{match[0]}", line)
            if text.endswith("::"):  # the indented lines that follow are shown as they stand
                block_indent = indent


def set_dashes(app: Sphinx, *details: Any) -> None:
    """Turn the two hyphens that napoleon puts after a name or a type into a dash."""
    lines = details[-1]
    lines[:] = [re.sub(r"(\*\)?) --( |$)", r"\1 –\2", line) for line in lines]


def hide_private_fields(app: Sphinx, *details: Any) -> tuple[str | None, str | None]:
    signature, result = details[-2:]
    return signature and re.sub(r"(, |(?<=\())_\w+(=[^,)]*)?", "", signature), result


def skip_tuple_fields(app: Sphinx, kind: str, name: str, member: object, *_: Any) -> bool | None:
    """Leave out the fields of a named tuple, which its own docstring describes."""
    return str(getattr(member, "__doc__", "")).startswith("Alias for field") or None


def public_names() -> Iterator[str]:
    """Yield the full name of each public function, class, method and property."""
    packages = [name for name in dir(sdlib) if inspect.ismodule(getattr(sdlib, name))]
    packages = [f"sdlib.{name}" for name in packages if name[0] != "_" and name != "dynamics"]
    for package in "sdlib", *packages:
        module = import_module(package)
        for name in module.__all__:
            value = getattr(module, name)
            yield f"{package}.{name}"
            if inspect.isclass(value):
                yield from (f"{package}.{name}.{part}" for part in dir(value) if part[0] != "_")


@cache
def targets() -> dict[str, str]:
    """Return the full name for each way to write one: sd.fem.Model, fem.Model or Model."""
    found: dict[str, str] = {}
    for name in public_names():
        parts = name.split(".")
        is_member = parts[-2][0].isupper()
        for start in range(len(parts) - is_member):  # a method is never known by its name alone
            found.setdefault(".".join(parts[start:]), name)
        found[name.replace("sdlib.", "sd.", 1)] = name
    return found


def linked(content: nodes.Node, target: str) -> addnodes.pending_xref:
    return addnodes.pending_xref("", content, refdomain="py", reftype="obj", reftarget=target)


def target_of(code: nodes.literal) -> str | None:
    """Return the full name to which a piece of code refers, if it is one of ours."""
    name, owner = re.sub(r"\(.*\)$", "", code.astext()), code.parent
    while owner is not None and not isinstance(owner, addnodes.desc):
        if isinstance(owner, nodes.reference | nodes.title | addnodes.pending_xref):
            return None
        owner = owner.parent
    if owner is None:  # in the manual, a plain word such as `modes` may well be an argument
        return None if name.isalpha() and name.islower() else targets().get(name)
    signature = owner[0]
    arguments = [each.astext() for each in signature.findall(addnodes.desc_parameter)]
    if name in [argument.partition("=")[0] for argument in arguments]:
        return None
    own_class = signature.get("fullname", "").partition(".")[0]
    return targets().get(f"{own_class}.{name}") or targets().get(name)


def link_names(app: Sphinx, page: nodes.document) -> None:
    """Link our names where they are written as code, and our classes where they give a type."""
    if app.env.docname.startswith("notebooks/"):  # a lesson has its own functions of these names
        return
    for code in list(page.findall(nodes.literal)):
        if target := target_of(code):
            code.parent.replace(code, linked(code.deepcopy(), target))
    for field in page.findall(nodes.field_body):
        for kind in list(field.findall(nodes.emphasis)):  # napoleon sets the types in italics
            words = re.split(r"([\w.]*\w)", kind.astext())
            kind[:] = [
                linked(nodes.Text(word), targets()[word])
                if word in targets() and not word.islower()
                else nodes.Text(word)
                for word in words
            ]


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-docstring", escape_mathematics, priority=400)  # before napoleon
    app.connect("autodoc-process-docstring", set_dashes, priority=600)  # after it
    app.connect("autodoc-process-signature", hide_private_fields)
    app.connect("autodoc-skip-member", skip_tuple_fields)
    app.connect("doctree-read", link_names)
