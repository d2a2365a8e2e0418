"""The book together with JupyterLite, which runs the lessons in the reader's browser."""

import json
import subprocess
import sys
from importlib.metadata import files
from pathlib import Path
from tempfile import TemporaryDirectory

from .._core.errors import InputError
from . import _pyodide
from ._book import write_pages
from ._files import new_folder, require
from ._lessons import copy_lessons, read_lessons

_KERNEL = "@jupyterlite/pyodide-kernel-extension:kernel"
# The kernel's script lies in extensions/@jupyterlite/pyodide-kernel-extension/static, and an
# address relative to it holds wherever the site is put.
_WHEELS_FROM_KERNEL = "../../../../wheels"


def build_site(folder: Path, *, solutions: bool, pyodide: Path | None) -> None:
    """Write the site into `folder`, which must be new or empty.

    The site carries the Pyodide distribution in the folder `pyodide`. Without one, the reader's
    browser fetches the official distribution. The build itself fetches nothing.
    """
    with new_folder(folder) as pages:
        require("jupyterlite_core", "jupyterlite_pyodide_kernel")
        live = pages / "live"
        if pyodide:  # first, so that a wrong path is reported at once
            _pyodide.copy_distribution(pyodide, pages / "pyodide")
        write_pages(pages, solutions=solutions, live=True)
        print("Adding JupyterLite.", flush=True)
        _build_jupyterlite(live, solutions)
        wheels = [
            f"{_WHEELS_FROM_KERNEL}/{name}" for name in _pyodide.write_wheels(live / "wheels")
        ]
        # The kernel loads these as it starts, so no lesson needs a cell that installs them.
        kernel: dict[str, object] = {"loadPyodideOptions": {"packages": _pyodide.COMPILED + wheels}}
        if pyodide:
            (pages / "pyodide").rename(live / "pyodide")
            kernel |= {"pyodideUrl": "./pyodide/pyodide.js", "disablePyPIFallback": True}
        _configure_kernel(live / "jupyter-lite.json", kernel)
        (pages / ".nojekyll").touch()  # or GitHub Pages leaves out _static and _images


def _build_jupyterlite(folder: Path, solutions: bool) -> None:
    """Build JupyterLab with the notebooks, the kernel and the widgets, and no other extension."""
    settings = {
        "output_dir": str(folder),
        "apps": ["lab"],
        "no_sourcemaps": True,
        "no_unused_shared_packages": True,
        "ignore_sys_prefix": True,
        "federated_extensions": [
            _extension_of(package)
            for package in ("jupyterlite-pyodide-kernel", "jupyterlab_widgets")
        ],
    }
    with TemporaryDirectory(prefix="sdlib-") as source:
        copy_lessons(read_lessons(solutions=solutions), Path(source, "files"))
        Path(source, "jupyter_lite_config.json").write_text(
            json.dumps({"LiteBuildConfig": settings, "PyodideAddon": {"pyodide_url": None}})
        )
        command = [sys.executable, "-X", "utf8", "-m", "jupyterlite_core", "build"]
        run = subprocess.run(command, cwd=source, capture_output=True, encoding="utf-8")
    if run.returncode:
        raise InputError(f"The site was not written. JupyterLite says:\n{run.stderr[-2000:]}")


def _extension_of(package: str) -> str:
    """Return the folder of the JupyterLab extension that an installed package brought."""
    for file in files(package) or []:
        if file.match("labextensions/*/*/package.json"):
            return str(Path(file.locate()).resolve().parent)
    raise InputError(f"{package} is installed without its JupyterLab extension. Install it again.")


def _configure_kernel(file: Path, kernel: dict[str, object]) -> None:
    settings = json.loads(file.read_bytes())
    plugins = settings["jupyter-config-data"].setdefault("litePluginSettings", {})
    plugins.setdefault(_KERNEL, {}).update(kernel)
    file.write_text(json.dumps(settings, indent=2))
