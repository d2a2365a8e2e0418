from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


@pytest.fixture
def samples():
    """Other projects' real files, which are kept beside the checkout and not in it."""
    folder = ROOT.parent / "shared" / "samples"
    if not folder.is_dir():
        pytest.skip("the folder of real sample files is not beside this checkout")
    return folder


@pytest.fixture
def saved(tmp_path):
    """Save text or bytes, and return the path. By default the name says nothing of the format."""

    def save(content, name="matrix.mtx"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return save
