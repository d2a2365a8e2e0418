"""The Python that the site runs: Pyodide, which is CPython for the browser, and our own wheels."""

import json
import shutil
from importlib import import_module
from importlib.metadata import distribution
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from .. import __version__
from .._core.errors import InputError
from ._files import bundled

COMPILED = ["numpy", "scipy", "matplotlib", "pillow"]  # these must be Pyodide's own builds
_PURE_PYTHON = "comm", "ipywidgets", "tqdm"
_FOR_THE_KERNEL = ["micropip", "ssl", "sqlite3", "jedi", "ipython"]
_RUNTIME = ["pyodide.js", "pyodide.asm.js", "pyodide.asm.wasm", "python_stdlib.zip"]
_AT_START = "docs/book/kernel_start.py"
_LOCK = "pyodide-lock.json"
_WHEEL = "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def copy_distribution(source: Path, target: Path) -> None:
    """Copy the part of a Pyodide distribution that the lessons need, or say what it lacks."""
    from jupyterlite_pyodide_kernel.constants import PYODIDE_VERSION

    series = PYODIDE_VERSION.rpartition(".")[0]
    advice = f"Name the unpacked folder of a full Pyodide {series} distribution."
    if not (source / _LOCK).is_file():
        raise InputError(f"Found no {_LOCK} in {source}. {advice}")
    try:
        lock = json.loads((source / _LOCK).read_bytes())
        version = str(lock["info"]["version"])
        packages, absent = _with_dependencies(COMPILED + _FOR_THE_KERNEL, lock["packages"])
        names = _RUNTIME + [Path(package["file_name"]).name for package in packages.values()]
    except (ValueError, KeyError, TypeError, AttributeError):
        raise InputError(f"{source / _LOCK} is damaged, or is not Pyodide's. {advice}") from None
    if not version.startswith(f"{series}."):
        raise InputError(f"JupyterLite's kernel can't run on Pyodide {version}. {advice}")
    if missing := absent + [name for name in names if not (source / name).is_file()]:
        raise InputError(f"{source} lacks {', '.join(missing)}. {advice}")
    target.mkdir()
    for name in names:
        shutil.copyfile(source / name, target / name)
    for package in packages.values():  # a lock file may give an address on another machine
        package["file_name"] = Path(package["file_name"]).name
    (target / _LOCK).write_text(json.dumps(lock | {"packages": packages}))


def _with_dependencies(
    names: list[str], listed: dict[str, Any]
) -> tuple[dict[str, Any], list[str]]:
    """Return the entries of these packages and of all they need, and the names that have none."""
    found, absent, waiting = {}, set(), list(names)
    while waiting:
        name = waiting.pop().lower().replace("_", "-")
        if name not in listed:
            absent.add(name)
        elif name not in found:
            found[name] = listed[name]
            waiting += listed[name]["depends"]
    return found, sorted(absent)


def write_wheels(folder: Path) -> list[str]:
    """Pack sdlib and the packages that Pyodide lacks as they are installed here. Return the names.

    The browser then runs the very code that built the site, and ipywidgets matches its front end.
    """
    folder.mkdir()
    own = _files_in(Path(__file__).parents[1], "sdlib")
    own = {name: file for name, file in own.items() if "/_bundled/" not in name}  # has solutions
    own |= _files_in(bundled("data"), "sdlib/course/_bundled/data")
    own[f"sdlib-{__version__}.data/data/etc/ipython/ipython_config.py"] = bundled(_AT_START)
    names = [_write_wheel(folder, "sdlib", __version__, own, [bundled("LICENSE")])]
    for name in _PURE_PYTHON:
        installed = distribution(name)
        code = _files_in(Path(import_module(name).__path__[0]), name)
        licences = [Path(file.locate()) for file in installed.files or [] if file.match("LICEN*")]
        names.append(_write_wheel(folder, name, installed.version, code, licences))
    return names


def _files_in(folder: Path, prefix: str) -> dict[str, Path]:
    """Return a folder's files by their names in a wheel, without hidden files and byte code."""
    inside = (file.relative_to(folder) for file in sorted(folder.rglob("*")) if file.is_file())
    return {
        f"{prefix}/{file.as_posix()}": folder / file
        for file in inside
        if not any(part.startswith((".", "__pycache__")) for part in file.parts)
    }


def _write_wheel(
    folder: Path, name: str, version: str, files: dict[str, Path], licences: list[Path]
) -> str:
    path, info = folder / f"{name}-{version}-py3-none-any.whl", f"{name}-{version}.dist-info"
    with ZipFile(path, "x", ZIP_DEFLATED, strict_timestamps=False) as wheel:
        for inside, file in (files | {f"{info}/{file.name}": file for file in licences}).items():
            wheel.write(file, inside)
        metadata = f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n"
        wheel.writestr(f"{info}/METADATA", metadata)
        wheel.writestr(f"{info}/WHEEL", _WHEEL)
        record = [*wheel.namelist(), f"{info}/RECORD"]
        wheel.writestr(record[-1], "".join(f"{inside},,\n" for inside in record))
    return path.name
