"""One slider move in each explorer of the lessons, against the same plot through `interact`."""

import random
from collections.abc import Callable, Iterator
from contextlib import redirect_stderr, redirect_stdout
from functools import partial, wraps
from io import BytesIO, StringIO
from pathlib import Path
from typing import Any

import ipywidgets as widgets
import jupytext
import numpy as np
from IPython.core.pylabtools import print_figure
from lessons import LESSONS
from PIL import Image
from race import race

from sdlib.viz import Explorer, figure

MOVES = 16
PIXEL_GAP = 0.01  # the mean difference allowed between the two pictures, where white is 1

Move = tuple[str, int]  # a slider's name, and its new position


class Caches:
    """Stands in for a lesson's `functools.cache`, so that neither way does the other's work.

    What the lesson itself computed is known to both.
    """

    def __init__(self) -> None:
        self.owner, self.misses = "lesson", 0

    def __call__(self, function: Callable[..., Any]) -> Callable[..., Any]:
        known: dict[Any, Any] = {}

        @wraps(function)
        def cached(*args: Any, **options: Any) -> Any:
            key = args, *options.items()
            owner = "lesson" if ("lesson", key) in known else self.owner
            if (owner, key) not in known:
                known[owner, key] = function(*args, **options)
                self.misses += 1
            return known[owner, key]

        return cached


def explorers(lesson: Path, caches: Caches) -> dict[str, Explorer]:
    """Run a lesson as far as its last explorer, and return them all by name."""
    cells = [cell.source for cell in jupytext.read(lesson).cells if cell.cell_type == "code"]
    last = max(k for k, code in enumerate(cells) if "Explorer(" in code)
    variables: dict[str, Any] = {}
    with redirect_stdout(StringIO()):
        for code in cells[: last + 1]:
            exec(code, variables)
            variables["cache"] = caches
    number = int(lesson.name[:2])
    return {f"{number} `{name}`": v for name, v in variables.items() if isinstance(v, Explorer)}


def walk(explorer: Explorer) -> list[Move]:
    """Return moves of each slider in turn, every one to a setting not seen before."""
    controls, dice = explorer._controls, random.Random(0)
    here = {name: control.index for name, control in controls.items()}
    seen, moves = [here], []
    for name in list(controls) * MOVES:
        places = range(len(controls[name].options))
        if fresh := [k for k in places if here | {name: k} not in seen]:
            here = here | {name: dice.choice(fresh)}
            seen.append(here)
            moves.append((name, here[name]))
    return moves[:MOVES]


def by_explorer(explorer: Explorer, moves: list[Move]) -> Iterator[bytes]:
    for name, place in moves:
        explorer._controls[name].index = place
        yield explorer.widget.children[-1].value


def by_interact(explorer: Explorer, moves: list[Move]) -> Iterator[bytes]:
    """`interact` at its fastest: margins known beforehand, no cropping, the least compression."""
    size, columns = explorer._canvas.figure.get_size_inches(), explorer._canvas._columns
    boxes = [ax.get_position(original=True) for ax in explorer._canvas._axes]
    pictures = []

    def plot(**settings: Any) -> None:
        panels = explorer._draw(settings | dict(explorer._compute(**settings)))
        fresh = figure(panels, columns=columns, size=tuple(size))
        fresh.set_layout_engine(None)
        for ax, box in zip(fresh.axes, boxes, strict=True):
            ax.set_position(box)
        # What the inline backend calls to show a figure.
        pictures.append(print_figure(fresh, bbox_inches=None, pil_kwargs={"compress_level": 1}))

    controls = {
        name: widgets.SelectionSlider(options=slider.values, value=slider.start)
        for name, slider in explorer._sliders.items()
    }
    with redirect_stdout(StringIO()), redirect_stderr(StringIO()):  # where it clears its output
        widgets.interactive(plot, **controls)
    for name, place in moves:
        pictures.clear()
        with redirect_stdout(StringIO()) as printed, redirect_stderr(printed):
            controls[name].index = place
        assert len(pictures) == 1, f"interact swallowed an error: {printed.getvalue()}"
        yield pictures[0]


def pixel_gap(ours: list[bytes], theirs: list[bytes]) -> float:
    """Return the mean difference of the two pictures, after the move where it is largest."""

    def pixels(png: bytes) -> Any:
        return np.asarray(Image.open(BytesIO(png)).convert("RGB")) / 255

    return max(abs(pixels(a) - pixels(b)).mean() for a, b in zip(ours, theirs, strict=True))


def contest(name: str, explorer: Explorer, moves: list[Move], caches: Caches) -> None:
    ways = {"`interact`": by_interact(explorer, moves), "`Explorer`": by_explorer(explorer, moves)}
    pictures: dict[str, list[bytes]] = {way: [] for way in ways}

    def move(way: str) -> list[bytes]:
        caches.owner = way
        pictures[way].append(next(ways[way]))
        return pictures[way]

    work, calls = f"a slider move, lesson {name}", {way: partial(move, way) for way in ways}
    repeats = len(moves) - 1  # one is to warm up
    race(work, calls, repeats, PIXEL_GAP, targets={"`Explorer`": 4}, measure=pixel_gap)


def sliders() -> None:
    """Each explorer makes up to 16 moves to new settings, and is timed as far as the PNG.

    `interact` gets the same computing and the same panels, with its margins known beforehand and
    the least compression. The error is the mean gap between the pixels. What a lesson computes
    beforehand counts for neither side. An explorer that computes on demand and keeps the result has
    a second row, for the same moves made again.
    """
    for lesson in LESSONS:
        caches = Caches()
        for name, explorer in explorers(lesson, caches).items():
            start, moves, misses = explorer.settings, walk(explorer), caches.misses
            contest(name, explorer, moves, caches)
            if caches.misses > misses:
                explorer.set(**start)
                contest(f"{name}, visited again", explorer, moves, caches)
