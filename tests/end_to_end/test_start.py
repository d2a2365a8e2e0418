"""start.py in a scratch project. The environments are real; only pip is stood in for."""

import importlib.util
import shutil

import pytest
from conftest import ROOT


@pytest.fixture
def start(tmp_path):
    folder = tmp_path / "a course"
    folder.mkdir()
    (folder / "pyproject.toml").write_text("first")
    spec = importlib.util.spec_from_file_location("start", shutil.copy(ROOT / "start.py", folder))
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.calls = []
    module.install = lambda: module.calls.append("install")
    module.hand_over = lambda *command: module.calls.append(command)
    return module


def test_a_second_start_installs_nothing(start):
    start.main(["--no-browser"])
    start.main(["test", "-q"])
    assert start.calls == ["install", ("sdlib", "lab", "--no-browser"), ("pytest", "-n2", "-q")]
    assert start.succeeds("-c", "import sys; sys.exit(sys.prefix == sys.base_prefix)")


def test_the_other_commands_go_to_sdlib(start):
    start.main(["lecture", "3"])
    assert start.calls == ["install", ("sdlib", "lecture", "3")]


def test_changed_requirements_are_installed_on_top(start):
    start.main(["setup"])
    (start.VENV / "extra").touch()
    (start.ROOT / "pyproject.toml").write_text("second")
    start.main(["setup"])
    assert start.calls == ["install", "install"]
    assert (start.VENV / "extra").exists()


def test_an_interrupted_install_starts_afresh(start):
    def interrupted():
        (start.VENV / "half a package").mkdir()
        raise KeyboardInterrupt

    working, start.install = start.install, interrupted
    with pytest.raises(SystemExit, match="Start again"):
        start.main([])
    start.install = working
    start.main(["setup"])
    assert start.calls == ["install"]
    assert not (start.VENV / "half a package").exists()


def test_an_environment_whose_python_is_gone_is_rebuilt(start):
    start.main(["setup"])
    start.PYTHON.unlink()
    start.main(["setup"])
    assert start.calls == ["install", "install"]
    assert start.PYTHON.exists()


def test_a_users_own_folder_is_never_emptied(start):
    start.VENV.mkdir()
    (start.VENV / "mine").touch()
    for _ in range(2):
        with pytest.raises(SystemExit, match="Move it away"):
            start.main(["setup"])
    start.venv.create(start.VENV)
    start.main(["setup"])
    assert start.calls == ["install"]
    assert (start.VENV / "mine").exists()


def test_two_starts_do_not_install_at_once(start):
    start.install = lambda: start.main(["setup"])
    with pytest.raises(SystemExit, match=r"Another start\.py"):
        start.main(["setup"])


def test_a_mistyped_command_installs_nothing(start):
    with pytest.raises(SystemExit, match="no command 'tests'"):
        start.main(["tests"])
    assert not start.VENV.exists()
