"""Pictures as PNG: small by Pillow, or quickly for a slider."""

import struct
import zlib
from io import BytesIO
from typing import Any

import numpy as np
from PIL import Image


def encoded(picture: Image.Image, **options: Any) -> bytes:
    """Return the picture as PNG."""
    file = BytesIO()
    picture.save(file, "png", **options)
    return file.getvalue()


def quick_png(picture: Image.Image) -> bytes:
    """Return an RGB picture as PNG, without loss.

    Pillow tries five filters on every row, which the plain colours of a plot don't need.
    """
    rows = np.zeros((picture.height, 1 + 3 * picture.width), np.uint8)  # 0 first: "no filter"
    rows[:, 1:] = np.asarray(picture).reshape(picture.height, -1)
    header = struct.pack(">IIBBBBB", *picture.size, 8, 2, 0, 0, 0)  # 8 bits each of R, G and B
    chunks = _chunk(b"IHDR", header), _chunk(b"IDAT", zlib.compress(rows.data, 1)), _chunk(b"IEND")
    return b"\x89PNG\r\n\x1a\n" + b"".join(chunks)


def _chunk(kind: bytes, data: bytes = b"") -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
