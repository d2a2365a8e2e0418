"""A figure that shows itself without pyplot, so that none piles up or shows twice."""

from io import BytesIO
from typing import Self

from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

Size = tuple[float, float]

ONE_PANEL_WIDTH, FULL_WIDTH = 6.0, 9.0  # inches
DPI = 120
SCREEN_DPI = 96  # pictures are shown smaller than they are drawn, which keeps them sharp


class NotebookFigure(Figure):
    """A matplotlib figure that a notebook can show without pyplot."""

    @classmethod
    def _of_size(cls, size: Size) -> Self:
        return cls(size, DPI, layout=ConstrainedLayoutEngine(h_pad=0.08, w_pad=0.08))

    def __repr__(self) -> str:
        return "Figure"

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        file = BytesIO()
        self.savefig(file, format="png", dpi=DPI, metadata={"Software": None})
        return file.getvalue(), {"width": round(self.get_figwidth() * SCREEN_DPI)}
