"""The `sdlib` command."""

import argparse
import os
import secrets
import sys
from collections.abc import Sequence
from pathlib import Path

from .. import __version__
from ..dynamics._errors import InputError
from . import _modes_command
from ._lessons import copy_lessons

_REPORTS = {
    "copied": "copied",
    "unchanged": "already there",
    "kept": "kept your version (rename it to get a fresh copy)",
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    cut = arguments.index("--") if "--" in arguments else len(arguments)
    options = _parser().parse_args(arguments[:cut] if arguments[:1] == ["lab"] else arguments)
    if options.command == "modes":
        return _modes_command.run(options)
    folder = options.folder.expanduser().resolve()
    try:
        outcomes = copy_lessons(folder)
    except (InputError, OSError) as error:
        print(f"sdlib: can't copy the lessons. {error}", file=sys.stderr)
        return 1
    print(f"Lessons in {folder}")
    for name, outcome in outcomes.items():
        print(f"  {name}: {_REPORTS[outcome]}", flush=True)
    if not options.copy_only:
        first = next((name for name in outcomes if outcomes[name] == "copied"), "")
        _launch(_lab_arguments(folder, first, options.no_browser, arguments[cut + 1 :]))
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="sdlib", description="A course on structural dynamics.")
    parser.add_argument("--version", action="version", version=f"sdlib {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    lab = commands.add_parser(
        "lab",
        help="open the lessons in JupyterLab",
        description="Copy the lessons that a folder lacks, and open it in JupyterLab.",
        epilog="Anything after -- goes to JupyterLab, as in: sdlib lab -- --port 8899",
        allow_abbrev=False,
    )
    lab.add_argument(
        "folder", nargs="?", type=Path, default="sdlib-lessons", help="default: %(default)s"
    )
    lab.add_argument("--copy-only", action="store_true", help="don't start JupyterLab")
    lab.add_argument("--no-browser", action="store_true", help="only print JupyterLab's address")
    _modes_command.add_to(commands)
    return parser


def _lab_arguments(folder: Path, first: str, no_browser: bool, extra: list[str]) -> list[str]:
    # As arguments, these outrank a Jupyter configuration that opens the server to others.
    ours = [
        "--ip=127.0.0.1",
        f"--IdentityProvider.token={secrets.token_hex(24)}",
        f"--ServerApp.root_dir={folder}",
        f"--LabApp.default_url=/lab{first and '/tree/' + first}",
    ]
    if no_browser:
        ours.append("--no-browser")
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # as in a container
        ours.append("--allow-root")
    given = {argument.partition("=")[0] for argument in extra}
    return [argument for argument in ours if argument.partition("=")[0] not in given] + extra


def _launch(arguments: list[str]) -> None:
    from jupyterlab.labapp import LabApp

    # Started within this process, so the token shows in no process list.
    server = LabApp.initialize_server(argv=arguments)
    server.identity_provider.token_generated = True  # or the address is printed without it
    server.start()
