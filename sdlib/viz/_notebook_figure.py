"""A figure that shows itself without pyplot, so that none piles up or shows twice."""

from io import BytesIO
from typing import Any, Self

from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from ._colors import background

Size = tuple[float, float]

ONE_PANEL_WIDTH, FULL_WIDTH = 6.0, 9.0  # inches
SCREEN_DPI = 96
DPI = 2 * SCREEN_DPI  # a fine screen has two pixels for each one of the page


class NotebookFigure(Figure):
    """A matplotlib figure that a notebook can show without pyplot."""

    _description = ""  # the alternative text

    @classmethod
    def _of_size(cls, size: Size) -> Self:
        layout = ConstrainedLayoutEngine(h_pad=0.08, w_pad=0.08)
        return cls(size, DPI, facecolor=background(), layout=layout)

    def __repr__(self) -> str:
        return "Figure"

    def _repr_png_(self) -> tuple[bytes, dict[str, Any]]:
        file = BytesIO()
        opaque: dict[str, Any] = {"facecolor": "auto", "transparent": False}
        self.savefig(file, format="png", dpi=DPI, metadata={"Software": None}, **opaque)
        width = round(self.get_figwidth() * SCREEN_DPI)
        return file.getvalue(), {"width": width, "alt": self._description}
