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
