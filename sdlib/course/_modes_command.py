"""`sdlib modes`: check a model's files and print its frequencies."""

import argparse
import re
from typing import Any

from .._core.display import printable
from .._core.errors import InputError
from ..io import read_pair, write_csv

_KEYWORDS = "stiffness", "mass", "labels", "complete", "layout", "decimal"
_IN_PYTHON = {
    rf"\b({'|'.join(_KEYWORDS)})=(True)?": lambda match: f"--{match[1]}{'' if match[2] else ' '}",
    r"\bmass_file\b": lambda _: "M_FILE",
}


def add_to(commands: Any) -> None:
    """Describe the command to argparse."""
    parser = commands.add_parser(
        "modes",
        help="check a model and print its frequencies",
        description="Read a stiffness and a mass matrix, check them, and print the lowest modes.",
        allow_abbrev=False,
    )
    parser.set_defaults(run=_run)
    add = parser.add_argument
    add("stiffness_file", metavar="K_FILE", help="the stiffness matrix, or both matrices")
    add("mass_file", metavar="M_FILE", nargs="?", help="the mass matrix")
    add("-n", "--count", type=int, default=10, help="how many modes; default: %(default)s")
    add("--csv", metavar="FILE", help="also write the modes to this new file")
    add("--stiffness", metavar="NAME", help="its name, in a file of several matrices")
    add("--mass", metavar="NAME", help="likewise")
    add("--labels", metavar="FILE", help="the node and direction of each DOF")
    add("--complete", action="store_true", help="vouch for a file that looks truncated")
    add("--layout", choices=["dense", "entries"], help="for a table that can be either")
    add("--decimal", metavar="MARK", help="the decimal mark, if the numbers don't show it")


def _run(options: argparse.Namespace) -> None:
    try:
        keywords = {name: getattr(options, name) for name in _KEYWORDS}
        pair = read_pair(options.stiffness_file, options.mass_file, **keywords)
        check = pair.check(options.count)
        if options.csv:
            names = "mode", "eigenvalue", "omega", "hertz"
            write_csv(options.csv, dict(zip(names, check._columns().values(), strict=True)))
    except (InputError, MemoryError) as error:
        message = " ".join(str(error).split()) or "The model is too large for the free memory."
        for pattern, option in _IN_PYTHON.items():
            message = re.sub(pattern, option, message)
        raise InputError(message) from None
    print(printable("\n".join([*(f"Note: {note}" for note in pair.notes), repr(check)])))
