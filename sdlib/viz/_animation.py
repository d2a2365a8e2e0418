"""Moving mode shapes, as an animated PNG: it plays in any browser, with no kernel or script."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from ..dynamics import InputError
from ..fem import Model
from ._canvas import DPI, SCREEN_DPI, Canvas, default_size, encoded
from ._geometry import visible_scale
from ._panel import Panel
from ._structure import draw, titled

_FRAMES, _PERIOD = 16, 1600  # of one cycle; milliseconds


@dataclass(frozen=True, repr=False)
class Animation:
    """The bytes of an animated PNG."""

    png: bytes
    _width: int

    def save(self, file: str | os.PathLike[str]) -> None:
        """Write it to a new .png file."""
        if Path(file).suffix.lower() not in (".png", ".apng"):
            raise InputError(f"An animation is saved as PNG, so name it .png, not {file}.")
        try:
            with Path(file).open("xb") as target:
                target.write(self.png)
        except FileExistsError:
            raise InputError(f"{file} exists already. Choose another name.") from None

    def __repr__(self) -> str:
        return "Animation"

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        return self.png, {"width": self._width}


def animate(model: Model, shapes: Any, *, columns: int | None = None) -> Animation:
    """Swing each shape through a cycle, all at one pace whatever their frequencies.

    `shapes` is one vector, or anything that `draw_modes` takes.

    >>> import sdlib as sd
    >>> beam = sd.structures.square_beam(elements=4)
    >>> animate(beam, sd.modes(beam.K, beam.M, 2))
    Animation
    """
    parts = [(v, visible_scale(model, v)[0], title) for v, title in titled(model, shapes)]

    def panels(phase: float) -> list[Panel]:
        return [draw(model, shape=v, scale=s * np.cos(phase), title=t) for v, s, t in parts]

    canvas = Canvas(default_size(panels(0), columns), columns)
    half = [canvas.render(panels(phase)) for phase in np.linspace(0, np.pi, _FRAMES // 2 + 1)]
    # One palette for all frames keeps the file small, and the colours from flickering.
    both_ends = Image.fromarray(np.vstack([np.asarray(half[0]), np.asarray(half[-1])]))
    palette = both_ends.point(lambda level: 255 if level > 240 else level).quantize(128)
    half = [frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in half]
    first, *rest = half + half[-2:0:-1]
    timing = {"duration": _PERIOD / _FRAMES, "loop": 0}
    # Pillow 10.1 fails on the fewer bits that it would choose for a picture of few colours.
    png = encoded(first, save_all=True, append_images=rest, bits=8, **timing)
    return Animation(png, round(first.width * SCREEN_DPI / DPI))
