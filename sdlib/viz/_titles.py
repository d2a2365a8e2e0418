"""Titles written by Pillow, in matplotlib's font and place but in a fraction of its time."""

from functools import cache

from matplotlib import font_manager
from matplotlib.colors import to_hex
from matplotlib.text import Text
from PIL import Image, ImageDraw, ImageFont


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


@cache
def _letters(file: str) -> frozenset[str]:
    return frozenset(map(chr, font_manager.get_font(file).get_charmap()))


@cache
def _font(file: str, pixels: float) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(file, pixels)
