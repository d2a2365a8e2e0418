"""Draw the README's moving picture: three modes of a plate, and where thickness raises each.

python tools/draw_readme_picture.py
"""

from io import BytesIO
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

import sdlib as sd

PICTURE = Path(__file__).resolve().parents[1] / "docs" / "plate_modes.png"
MODES, FRAMES, MILLISECONDS = 3, 16, 100

plate = sd.structures.cantilever_plate()
found = plate.modes(MODES)
by_thickness = plate.element_derivatives("thickness")
gradient = sd.sensitivity.eigenvalue_gradient(plate.K, plate.M, *by_thickness, found)


def frame(phase: float) -> Image.Image:
    """Return the picture at one phase of the vibration."""
    figure, file = Figure(figsize=(9, 3.4)), BytesIO()
    for mode, shape in enumerate(found.shapes.T):
        left = mode / MODES
        scale = 0.7 * np.cos(phase) / abs(plate.nodal_values(shape)[:, 2]).max()
        above = figure.add_axes((left, 0.42, 1 / MODES, 0.55))
        sd.viz.draw(plate, shape=shape, scale=scale).plot(above)
        title = f"Mode {mode + 1}: {found.hertz[mode]:.2f} Hz"
        figure.text(left + 0.5 / MODES, 0.93, title, ha="center", size=12)

        below = figure.add_axes((left + 0.03, 0.08, 1 / MODES - 0.06, 0.36))
        sd.viz.draw(plate, values=gradient[mode] / gradient[mode].mean(), limits=(-6, 6)).plot(
            below
        )
        below.set_axis_off()
        for colour_bar in below.child_axes:
            colour_bar.set_visible(False)
    caption = "Added thickness raises the frequency where the map is red, and lowers it where blue."
    figure.text(0.5, 0.02, caption, ha="center", size=11)
    figure.savefig(file, format="png", dpi=100)
    return Image.open(file).convert("RGB")


if __name__ == "__main__":
    half = [frame(phase) for phase in np.linspace(0, np.pi, FRAMES // 2 + 1)]
    # One palette for all the frames keeps the file small, and the colours from flickering.
    palette = Image.fromarray(np.vstack([np.asarray(half[0]), np.asarray(half[-1])])).quantize(
        128, Image.Quantize.MAXCOVERAGE
    )
    half = [each.quantize(palette=palette, dither=Image.Dither.NONE) for each in half]
    first, *rest = half + half[-2:0:-1]
    first.save(PICTURE, save_all=True, append_images=rest, duration=MILLISECONDS, loop=0)
    print(f"{PICTURE.name}: {PICTURE.stat().st_size / 1000:.0f} kB")
