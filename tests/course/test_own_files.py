"""Lesson 6 as an engineer uses it: the picker, and every cell on other people's files."""

import shutil
from datetime import UTC, datetime

import ipywidgets
import jupytext
import numpy as np
import pytest
from conftest import ROOT

import sdlib as sd
from sdlib.course import _picker, data_file, pick_files


@pytest.fixture
def picker(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    _picker._picker.cache_clear()
    yield pick_files()
    _picker._picker.cache_clear()


def choose(picker, **names):
    for control in picker._widget.children[1:]:
        control.value = names.get(control.description, control.value)


def upload(picker, name, content):
    if ipywidgets.__version__.startswith("7."):
        state = {"metadata": [{"name": name}], "data": [memoryview(content)], "_counter": 1}
        picker._widget.children[0].set_state(state)
        return
    details = {"type": "", "size": len(content), "last_modified": datetime.now(UTC)}
    picker._widget.children[0].value = [{"name": name, "content": memoryview(content), **details}]


def test_an_upload_is_listed_and_touches_no_file_of_the_users(picker, saved):
    mine = saved("mine", "K.mtx")
    assert picker.stiffness == data_file("office_STIF1.mtx")
    upload(picker, "..\\K.mtx", b"uploaded")
    choose(
        picker, stiffness="K.mtx (uploaded)", mass="(in the stiffness file)", record="K.mtx (here)"
    )
    again = pick_files()  # as when all cells are run again
    assert (again.stiffness.read_text(), again.mass, again.record) == ("uploaded", None, mine)
    assert mine.read_text() == "mine"
    assert "application/vnd.jupyter.widget-view+json" in again._repr_mimebundle_()
    mine.unlink()
    with pytest.raises(sd.InputError, match="can't be opened"):
        sd.io.read_record(pick_files().record)


def run_lesson(*edits):
    variables = {}
    for cell in jupytext.read(ROOT / "notebooks" / "06_your_own_structure.py").cells:
        code = cell.source if cell.cell_type == "code" else ""
        for old, new in edits:
            code = code.replace(old, new)
        exec(code, variables)
    return variables


FLOORS = '[pair.dof(100 * floor + 2, "ux") for floor in range(1, 11)]'


def pick_samples(samples, *names):
    record = "RSN1690_NORTH151_SYL090-hor1.AT2"
    for name in *names, record:
        shutil.copy(samples / name, ".")
    mass = f"{names[1]} (here)" if names[1:] else "(in the stiffness file)"
    choose(pick_files(), stiffness=f"{names[0]} (here)", mass=mass, record=f"{record} (here)")


@pytest.mark.extended
@pytest.mark.parametrize(
    ("names", "r", "floors", "gain"),
    [
        ("bcsstk01.rsa bcsstm01.mat", "1.0 * (np.arange(48) % 6 == 0)", "range(0, 48, 6)", 0.01),
        ("LF10.mat", "1.0 * np.isin(range(18), range(1, 17, 2))", "range(1, 17, 2)", 0.01),
    ],
)
def test_the_lesson_runs_on_real_files(samples, picker, names, r, floors, gain):
    pick_samples(samples, *names.split())
    with pytest.raises(sd.InputError):  # the settings are still those of the sample
        run_lesson()
    edits = [('r = pair.along("ux")', f"r = {r}"), (FLOORS, f"list({floors})")]
    lesson = run_lesson(*edits, ("gain = 0.10", f"gain = {gain}"))  # each step checks itself
    assert lesson["K"].shape != (120, 120)
    assert lesson["k"] > 0
    lesson["brace_explorer"].check()


@pytest.mark.extended
def test_the_lesson_asks_for_supports(samples, picker):
    pick_samples(samples, "calculix.sti", "calculix.mas", "calculix.dof")
    with pytest.raises(ValueError, match="has no supports"):
        run_lesson((FLOORS, "[0, 3]"))


@pytest.mark.extended
def test_the_lesson_follows_the_main_mode_past_another(picker, saved):
    """Of two separate chains, the one along y is 2 % faster than the one that is braced."""
    chain = 1e3 * (2 * np.eye(4) - np.eye(4, k=1) - np.eye(4, k=-1) - np.diag([0, 0, 0, 1]))
    matrices = {"K": np.kron(chain, np.diag([1, 1.04])), "M": np.eye(8)}
    labels = [(node, way) for node in range(1, 5) for way in ("ux", "uy")]
    sd.io.write_matrices("chains.mat", matrices, labels=labels)
    saved("t,a (m/s2)\n" + "".join(f"{k / 50},{np.sin(k / 3)}\n" for k in range(100)), "a.csv")
    files = {"stiffness": "chains.mat (here)", "record": "a.csv (here)"}
    choose(pick_files(), mass="(in the stiffness file)", **files)
    floors = FLOORS, "[0, 2, 4, 6]"
    with pytest.raises(ValueError, match="in m/s2, not in g"):
        run_lesson(floors)
    with pytest.warns(sd.AccuracyWarning, match="masters are too few"):  # the y chain has none
        lesson = run_lesson(floors, ("ground = 9.81 *", "ground ="))
    along_x = np.linalg.eigvalsh((lesson["K"] + lesson["brace"]).toarray()[::2, ::2])[0]
    assert along_x / np.linalg.eigvalsh(chain)[0] == pytest.approx(1.1**2)
