"""Run sdlib beside its peers, check that they agree, and write the tables in docs/benchmarks.md.

python benchmarks/run.py [name ...]

A name is a table or one part of it; by default, all four tables. A part is only printed.
"""

import os

# Before NumPy loads: threaded BLAS makes small products erratic on a busy machine.
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1")
os.environ["SDLIB_PROGRESS"] = "0"

import platform
import subprocess
import sys
from importlib import import_module
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from race import COLUMNS

HERE = Path(__file__).resolve().parent
PAGE = HERE.parent / "docs" / "benchmarks.md"
PEERS = "openseespy", "scikit-fem", "pymor", "eqsig"

# Each table's columns, and the module of each of its parts.
TABLES = {
    "speed": (
        COLUMNS,
        {
            "modes": "eigenproblems",
            "frames": "frames",
            "assembly": "tetrahedra",
            "derivatives": "eigenproblems",
            "reduction": "reductions",
            "newmark": "frames",
            "sweep": "responses",
            "histories": "responses",
            "spectrum": "spectra",
            "reanalysis": "changes",
            "moments": "scatter",
            "condensation": "masters",
            "reading": "reading",
        },
    ),
    "sliders": (COLUMNS, {"sliders": "sliders"}),
    "growth": (("method", "lesson", "ten times", "large"), {"growth": "growth"}),
    "lessons": (("lesson", "seconds", "peak MB"), {"lessons": "lessons"}),
}


def rows(module: str, part: str) -> list[str]:
    """Run a part in a process of its own, and show its rows as they come."""
    command, found = [sys.executable, "-c", f"import {module}; {module}.{part}()"], []
    with subprocess.Popen(command, cwd=HERE, stdout=subprocess.PIPE, text=True) as process:
        for line in process.stdout or ():
            print(line, end="", flush=True)
            found += [line] * line.startswith("|")
    if process.returncode:
        sys.exit(
            f"The part {part!r} failed, so its table was not written. If a peer is missing, "
            "docs/benchmarks.md says how to install them."
        )
    return found


def machine() -> str:
    """Return a sentence on the hardware, the threads and the versions."""
    info, processor = Path("/proc/cpuinfo"), platform.processor()
    if info.exists() and "model name" in (text := info.read_text()):
        processor = text.partition("model name")[2].splitlines()[0].strip("\t :")
    pools = import_module("threadpoolctl").threadpool_info()
    blas = ", ".join(sorted({f"{p['internal_api']} ({p.get('architecture', '?')})" for p in pools}))
    versions = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", *PEERS))
    return (
        f"One thread of {os.cpu_count()} on {processor}, {platform.system()}, with {blas}.\n"
        f"Python {platform.python_version()}, {versions}."
    )


def with_table(page: str, name: str, table: str) -> str:
    """Return the page with `table` between the two marks of that name."""
    start, end = f"<!-- {name} -->\n", f"<!-- end of {name} -->"
    before, _, rest = page.partition(start)
    if end not in rest:
        sys.exit(f"{PAGE.name} has lost the marks of the table {name!r}.")
    return f"{before}{start}\n{table}\n{rest[rest.index(end) :]}"


def main(names: list[str]) -> None:
    parts = {part: module for _, own in TABLES.values() for part, module in own.items()}
    if set(names) - parts.keys() - TABLES.keys():
        sys.exit(
            f"{__doc__}\nTables: {', '.join(TABLES)}.\nParts: {', '.join(TABLES['speed'][1])}."
        )
    try:
        note = machine()
    except (ImportError, PackageNotFoundError) as error:
        sys.exit(f'{error}. Install the peers with: pip install -e ".[benchmarks]"')
    print(note, end="\n\n")
    for name in names or TABLES:
        columns, own = TABLES.get(name, (COLUMNS, {name: parts.get(name, "")}))
        head = f"| {' | '.join(columns)} |\n{'| --- ' * len(columns)}|\n"
        print(head, end="", flush=True)
        body = "".join(line for part, module in own.items() for line in rows(module, part))
        if name in TABLES:
            page = with_table(PAGE.read_text(encoding="utf-8"), name, f"{note}\n\n{head}{body}")
            PAGE.write_text(page, encoding="utf-8", newline="\n")
        print()


if __name__ == "__main__":
    main(sys.argv[1:])
