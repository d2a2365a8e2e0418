"""The project's own rules: which way imports run, and that its two dependency lists agree."""

import ast
import re
import subprocess
import sys
import tomllib
from importlib.util import resolve_name

import pytest
from conftest import ROOT

MAY_IMPORT = {
    "_core": set(),
    "_linalg": set(),
    "dynamics": set(),
    "fem": {"dynamics"},
    "structures": {"dynamics", "fem"},
    "sensitivity": {"dynamics"},
    "ritz": {"dynamics"},
    "reanalysis": {"dynamics"},
    "stochastic": {"dynamics"},
    "condensation": {"dynamics", "ritz"},
    "io": {"dynamics"},
    "viz": {"dynamics", "fem"},
    "course": {"dynamics", "fem", "io", "ritz", "structures", "__version__"},
}
PACKAGES = sorted(file.parent.name for file in (ROOT / "sdlib").glob("*/__init__.py"))


def imported(package):
    """Yield the full name of everything that a package imports."""
    for file in (ROOT / "sdlib" / package).rglob("*.py"):
        folder = ".".join(file.parent.relative_to(ROOT).parts)
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                module = resolve_name("." * node.level + (node.module or ""), folder)
                yield from (f"{module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("package", PACKAGES)
def test_imports_run_one_way(package):
    names = [name.split(".") for name in imported(package)]
    shared = {"_core"} if package == "_core" else {"_core", "_linalg"}
    allowed = MAY_IMPORT[package] | shared | {package}
    assert {name[1] for name in names if name[0] == "sdlib"} <= allowed
    if package not in ("viz", "course"):
        outside = {name[0] for name in names} - sys.stdlib_module_names
        assert outside <= {"sdlib", "numpy", "scipy", "tqdm"}


@pytest.mark.parametrize("package", PACKAGES)
def test_no_package_reaches_into_the_private_files_of_another(package):
    reaching = re.compile(rf"sdlib\.(?!{package}\.|_core\.|_linalg\.)\w+\._")
    assert [name for name in imported(package) if reaching.match(name)] == []


def test_importing_sdlib_loads_no_plotting():
    code = "import sdlib, sys; print({'matplotlib', 'ipywidgets', 'PIL'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_environment_yml_matches_pyproject():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    wanted = [*project["dependencies"], *extras["test"][1:]]
    wanted += [each for extra in ("files", "book", "lecture") for each in extras[extra]]
    text = (ROOT / "environment.yml").read_text(encoding="utf-8").partition("dependencies:")[2]
    listed = set(re.findall(r"^ +- (.+)$", text, re.MULTILINE))
    assert listed == {*wanted, "python" + project["requires-python"], "pip", "pip:", "-e ."}


@pytest.mark.parametrize("page", ["README.md", *(f"docs/{p.name}" for p in ROOT.glob("docs/*.md"))])
def test_the_manual_has_working_examples_and_links(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = (ROOT / page).read_text(encoding="utf-8")
    exec("\n".join(re.findall(r"```python\n(.*?)```", text, re.DOTALL)), {})
    links = re.findall(r"\]\((?!http)([^)#]+)", text)
    assert [link for link in links if not ((ROOT / page).parent / link).exists()] == []
