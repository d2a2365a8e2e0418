"""Titles written by Pillow, in matplotlib's font and place but in a fraction of its time."""

from functools import cache

import numpy as np
from matplotlib import font_manager
from matplotlib.colors import to_hex
from matplotlib.text import Text
from PIL import Image, ImageDraw, ImageFont, ImageOps


def is_plain(title: Text) -> bool:
    """Say whether the title is one line without mathematics, all of which its first font has."""
    text = title.get_text()
    if "$" in text or "\n" in text or title.get_usetex():
        return False
    return set(text) <= _letters(font_manager.findfont(title.get_fontproperties()))


def write(title: Text, picture: Image.Image, dpi: float) -> None:
    """Write a plain title, centred on its place."""
    x, y = title.get_transform().transform(title.get_position())
    file = font_manager.findfont(title.get_fontproperties())
    font = _font(file, float(title.get_fontsize()) * dpi / 72)
    place, color = (x, round(picture.height - y)), to_hex(title.get_color())
    ImageDraw.Draw(picture).text(place, title.get_text(), color, font, anchor="ms")


def captioned(picture: Image.Image, caption: str, dpi: float) -> Image.Image:
    """Return the picture with a line of small text under it, on the picture's own background."""
    background, pixels = tuple(np.asarray(picture)[0, 0].tolist()), 8 * dpi / 72
    result = ImageOps.expand(picture, (0, 0, 0, round(2 * pixels)), background)
    color = "#555555" if np.mean(background) > 127 else "#BBBBBB"
    font = _font(font_manager.findfont("DejaVu Sans"), pixels)
    ImageDraw.Draw(result).text((0.6 * pixels, picture.height + 0.4 * pixels), caption, color, font)
    return result


@cache
def _letters(file: str) -> frozenset[str]:
    return frozenset(map(chr, font_manager.get_font(file).get_charmap()))


@cache
def _font(file: str, pixels: float) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(file, pixels)
