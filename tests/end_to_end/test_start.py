"""start.py in a scratch project. The environments are real; only pip and uv are stood in for."""

import hashlib
import importlib.util
import os
import shutil
import subprocess
import sys
from types import SimpleNamespace

import pytest
from conftest import ROOT

import sdlib as sd

PYPROJECT = """[project.optional-dependencies]
files = []
book = []
site = []
lecture = []
lint = []
test = ["sdlib[files, book,lecture]", "pytest"]
"""
FOR_TESTS = ".[book,files,lecture,test]"


@pytest.fixture
def script(tmp_path):
    folder = tmp_path / "a course"
    folder.mkdir()
    (folder / "pyproject.toml").write_text(PYPROJECT)
    spec = importlib.util.spec_from_file_location("start", shutil.copy(ROOT / "start.py", folder))
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.fixture
def start(script):
    """The script, which lists in `calls` what it would install and run."""

    def install(*request):
        script.calls.append(" ".join(request))
        if any(name in request[0] for name in script.interrupted):
            (script.VENV / "half a package").mkdir()
            raise KeyboardInterrupt
        return not any(name in request[0] for name in script.failing)

    script.calls, script.failing, script.interrupted = [], [], []
    script.install = install
    script.hand_over = lambda *command: script.calls.append(command)
    return script


def installations(start):
    return [call for call in start.calls if isinstance(call, str)]


@pytest.mark.parametrize(
    ("arguments", "extras", "command"),
    [
        ("", [], "sdlib lab"),
        ("--no-browser -- --port 1", [], "sdlib lab --no-browser -- --port 1"),
        ("handout", [], "sdlib handout"),
        ("book pages", [".[book]"], "sdlib book pages"),
        ("site pages", [".[site]"], "sdlib site pages"),
        ("lecture 3", [".[lecture]"], "sdlib lecture 3"),
        ("modes K M", [".[files]"], "sdlib modes K M"),
        ("test -q", [FOR_TESTS], "pytest -n2 -q"),
    ],
)
def test_a_command_installs_what_it_needs_once(start, arguments, extras, command):
    for _ in range(2):
        start.main(arguments.split())
    assert start.calls == [".", *extras, *[tuple(command.split())] * 2]
    assert start.succeeds("-c", "import sys; sys.exit(sys.prefix == sys.base_prefix)")


def test_setup_installs_ahead_of_time(start):
    for arguments in "setup", "book", "lecture 1", "modes K", "test", "":
        start.main(arguments.split())
    assert installations(start) == [".", FOR_TESTS]


def test_setup_adds_named_extras_and_keeps_the_earlier_ones(start):
    start.main(["setup", "files"])
    start.main(["setup", "lint", "files", "book"])
    assert start.calls == [".", ".[files]", ".[book,lint,files]"]


def test_a_reader_names_a_command_that_installs_its_library(start, saved, monkeypatch):
    monkeypatch.setitem(sys.modules, "meshio", None)
    with pytest.raises(sd.InputError) as caught:
        sd.io.read_mesh(saved("# vtk DataFile\n"))
    start.main(str(caught.value).split("`")[1].removeprefix("python start.py").split())
    assert start.calls == [".", ".[files]"]


def test_changed_requirements_are_installed_on_top(start):
    start.main(["book"])
    (start.VENV / "mine").touch()
    (start.ROOT / "pyproject.toml").write_text(PYPROJECT + "new = []")
    start.main(["book"])
    assert installations(start) == [".", ".[book]", ".", ".[book]"]
    assert (start.VENV / "mine").exists()


@pytest.mark.parametrize(("then", "expected"), [(PYPROJECT, []), ("older", ["."])])
def test_an_environment_of_the_first_release_is_kept(start, then, expected):
    start.venv.create(start.VENV)
    for name in "sdlib-created", "mine":
        (start.VENV / name).touch()
    stamp = hashlib.sha256(then.encode() + os.fsencode(start.ROOT)).hexdigest()
    (start.VENV / "sdlib-installed").write_text(stamp)
    start.main([])
    assert installations(start) == expected
    assert (start.VENV / "mine").exists()


def test_a_failed_extra_leaves_the_lessons_and_is_tried_again(start):
    start.failing = ["book"]
    with pytest.raises(SystemExit, match="lessons run without"):
        start.main(["book"])
    start.main([])
    start.failing = []
    start.main(["book"])
    assert start.calls == [".", ".[book]", ("sdlib", "lab"), ".[book]", ("sdlib", "book")]


def test_only_the_tests_insist_on_the_extra_files(start):
    start.failing = ["files"]
    assert start.main(["setup"]) == 0
    start.main(["modes", "K"])
    assert start.calls[2] == ".[book,lecture]"
    assert start.calls[-1] == ("sdlib", "modes", "K")
    for arguments in ["test"], ["setup", "files"]:
        with pytest.raises(SystemExit, match="installation failed"):
            start.main(arguments)


@pytest.mark.parametrize("interrupted", [".", "book"])
def test_an_interruption_that_breaks_the_lessons_starts_afresh(start, interrupted):
    start.interrupted = [interrupted]
    with pytest.raises(SystemExit, match="Start again"):
        start.main(["book"])
    start.interrupted, start.calls = [], []
    start.main([])
    assert installations(start) == ["."]
    assert not (start.VENV / "half a package").exists()


def test_an_interrupted_extra_is_reinstalled_when_it_is_needed(start):
    start.interrupted = ["book"]
    with pytest.raises(SystemExit, match="Start again"):
        start.main(["book"])
    start.interrupted, start.calls = [], []
    start.succeeds = lambda *_: True  # the lessons' packages are whole
    start.main([])
    assert installations(start) == []
    start.failing = ["book"]
    with pytest.raises(SystemExit, match="installation failed"):
        start.main(["book"])
    start.failing = []
    for _ in range(2):
        start.main(["book"])
    assert installations(start) == [".[book] --force-reinstall"] * 2


def test_an_environment_whose_python_is_gone_is_rebuilt(start):
    start.main(["book"])
    start.PYTHON.unlink()
    start.main(["book"])
    assert installations(start) == [".", ".[book]", ".", ".[book]"]
    assert start.PYTHON.exists()


def test_a_users_own_folder_is_never_emptied(start):
    start.VENV.mkdir()
    (start.VENV / "mine").touch()
    for _ in range(2):
        with pytest.raises(SystemExit, match="Move it away"):
            start.main(["setup"])
    start.venv.create(start.VENV)
    start.main(["setup"])
    assert start.calls == [".", FOR_TESTS]
    assert (start.VENV / "mine").exists()


def test_two_starts_do_not_install_at_once(start):
    start.install = lambda _: start.main(["setup"])
    with pytest.raises(SystemExit, match=r"Another start\.py"):
        start.main(["setup"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["tests"], "no command 'tests'"), (["setup", "file"], "no extra 'file'. Choose from files")],
)
def test_a_mistyped_command_installs_nothing(start, arguments, message):
    with pytest.raises(SystemExit, match=message):
        start.main(arguments)
    assert not start.VENV.exists()


@pytest.mark.parametrize("keeps_bytecode", [True, False])
@pytest.mark.parametrize("uv", ["missing", "working", "failing"])
def test_uv_is_used_but_never_required(script, monkeypatch, uv, keeps_bytecode):
    commands = []

    def run(command, **_):
        if "install" in command:
            commands.append(command)
        return subprocess.CompletedProcess(command, command[0] == "uv" and uv == "failing")

    script.subprocess = SimpleNamespace(run=run)
    script.shutil = SimpleNamespace(which=lambda name: None if uv == "missing" else name)
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "" if keeps_bytecode else "1")
    assert script.install(".[book]")
    python = str(script.PYTHON)
    expected = {"missing": [python], "working": ["uv"], "failing": ["uv", python]}
    assert [command[0] for command in commands] == expected[uv]
    for command in commands:
        assert {python, "-e", ".[book]"} <= set(command)
        if command[0] == "uv":
            assert command[-1] == "pip"
            assert ("--compile-bytecode" not in command) == keeps_bytecode
        else:
            assert ("--no-compile" in command) == keeps_bytecode
