"""Draw the lessons' sketches into data/sketches/. Refresh the notebooks afterwards.

python tools/draw_sketches.py
"""

from inspect import getdoc
from pathlib import Path

from sketches import condensation, derivatives, own_structure, primer, reanalysis, ritz, stochastic

FOLDER = Path(__file__).resolve().parents[1] / "data" / "sketches"
LESSONS = primer, derivatives, ritz, reanalysis, stochastic, condensation, own_structure
SKETCHES = [draw for lesson in LESSONS for draw in lesson.SKETCHES]

if __name__ == "__main__":
    for draw in SKETCHES:
        description = " ".join(str(getdoc(draw)).split())
        draw().save(FOLDER / f"{draw.__name__}.png", description)
