"""Real installations outside the checkout. They need the network, so only CI runs them."""

import json
import os
import shutil
import subprocess
import sys
import tomllib

import pytest
from conftest import LESSONS, REPRODUCTIONS, ROOT, unavailable

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
EXTRAS = "files", "book", "lecture"
pytestmark = pytest.mark.extended


def run(*command, folder, **variables):
    clean = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    options = {"cwd": folder, "env": clean | variables, "capture_output": True, "text": True}
    result = subprocess.run([str(word) for word in command], **options)
    assert result.returncode == 0, result.stdout[-3000:] + result.stderr[-3000:]
    return result.stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """A git repository of the files as they stand, committed or not."""
    folder = tmp_path_factory.mktemp("repository")
    names = run("git", "ls-files", "-z", "-co", "--exclude-standard", folder=ROOT).split("\0")
    for name in (name for name in names if (ROOT / name).is_file()):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(ROOT / name, folder / name)
    author = "-c", "user.name=sdlib", "-c", "user.email=sdlib@localhost"
    for step in ["init"], ["add", "."], [*author, "commit", "--no-gpg-sign", "-m", "All"]:
        run("git", *step, folder=folder)
    return folder


def installed(version, folder, *requirements):
    """Make an environment of that Python, and return a way to run its modules in `folder`."""
    if not shutil.which(f"python{version}"):
        unavailable(f"python{version} is not on the PATH")
    # The variable lets pyenv's stand-in for that command find it.
    run(f"python{version}", "-m", "venv", ".env", folder=folder, PYENV_VERSION=version)
    scripts = folder / ".env" / ("Scripts" if sys.platform == "win32" else "bin")
    apart = {f"JUPYTER_{kind}_DIR": str(folder / ".env") for kind in ("CONFIG", "DATA")}

    def command(name, *arguments, inside="."):
        path = f"{scripts}{os.pathsep}{os.environ['PATH']}"
        return run(scripts / name, *arguments, folder=folder / inside, PATH=path, **apart)

    command("pip", "install", "--quiet", *requirements)
    where = command("python", "-c", "import sdlib, sys; print(sys.version, sdlib.__file__)")
    assert where.startswith(version)
    assert "site-packages" in where
    return command


def run_every_lesson(command, folder):
    command("sdlib", "lab", "my lessons", "--copy-only")
    for lesson in LESSONS + REPRODUCTIONS:
        command("jupyter", "execute", "--inplace", f"{lesson}.ipynb", inside="my lessons")
        text = (folder / "my lessons" / f"{lesson}.ipynb").read_text(encoding="utf-8")
        assert "iopub.status.busy" in text  # which only a run puts there
        assert "vnd.jupyter.widget-view" in text or lesson in REPRODUCTIONS
        assert '"name": "stderr"' not in text


def test_a_wheel_on_the_oldest_python_with_the_lowest_versions(repository, tmp_path):
    run(
        sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, folder=repository
    )
    optional = [each for extra in EXTRAS for each in PROJECT["optional-dependencies"][extra]]
    lowest = [each.replace(">=", "==") for each in PROJECT["dependencies"] + optional]
    wheel = f"{next(tmp_path.glob('*.whl'))}[{','.join(EXTRAS)}]"
    command = installed(PROJECT["requires-python"].removeprefix(">="), tmp_path, wheel, *lowest)
    run_every_lesson(command, tmp_path)
    command("sdlib", "book")
    assert (tmp_path / "sdlib-book" / "notebooks" / f"{LESSONS[-1]}.html").is_file()


def test_a_git_url_on_python_3_13_without_extras(repository, tmp_path):
    run_every_lesson(installed("3.13", tmp_path, f"git+{repository.as_uri()}"), tmp_path)


def test_nbgrader_hands_out_the_lessons_and_grades_one(repository, tmp_path):
    command = installed("3.11", tmp_path, repository, "nbgrader")
    command("sdlib", "lab", "source/all", "--copy-only")
    (tmp_path / "source/one").mkdir()
    name = f"{LESSONS[0]}.ipynb"
    shutil.copy(tmp_path / "source/all" / name, tmp_path / "source/one")
    for assignment in "all", "one":
        command("nbgrader", "generate_assignment", assignment)
    for lesson in LESSONS:
        text = (tmp_path / "release/all" / f"{lesson}.ipynb").read_text(encoding="utf-8")
        assert "<summary>Solution" not in text
        assert "<summary>Hint" in text

    work = (tmp_path / "release/one" / name).read_text(encoding="utf-8")
    right_and_wrong = work.replace("on_springs = None", "on_springs = 7.88")
    right_and_wrong = right_and_wrong.replace("ratio = None", "ratio = 0.5")
    (tmp_path / "submitted/student/one").mkdir(parents=True)
    (tmp_path / "submitted/student/one" / name).write_text(right_and_wrong, encoding="utf-8")
    command("nbgrader", "autograde", "one", "--ExecutePreprocessor.timeout=600")
    book = "from nbgrader.api import Gradebook; book = Gradebook('sqlite:///gradebook.db')"
    score = command("python", "-c", f"{book}; print(book.find_submission('one', 'student').score)")
    assert json.loads(score) == 1
