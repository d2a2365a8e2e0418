"""A quick PNG. Pillow tries five filters on every row, which a plot's plain colours don't need."""

import struct
import zlib

import numpy as np
from PIL import Image


def quick_png(picture: Image.Image) -> bytes:
    """Return an RGB picture as PNG, without loss."""
    rows = np.zeros((picture.height, 1 + 3 * picture.width), np.uint8)  # 0 first: "no filter"
    rows[:, 1:] = np.asarray(picture).reshape(picture.height, -1)
    header = struct.pack(">IIBBBBB", *picture.size, 8, 2, 0, 0, 0)  # 8 bits each of R, G and B
    chunks = _chunk(b"IHDR", header), _chunk(b"IDAT", zlib.compress(rows.data, 1)), _chunk(b"IEND")
    return b"\x89PNG\r\n\x1a\n" + b"".join(chunks)


def _chunk(kind: bytes, data: bytes = b"") -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
