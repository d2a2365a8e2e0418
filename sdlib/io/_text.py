"""The one place where a file's bytes become text."""

import codecs
import gzip
import zlib
from pathlib import Path

from ..dynamics._errors import InputError

_LARGEST = 2**31  # bytes, once unpacked


def read_text(path: Path) -> str:
    """Return the text of a plain or gzipped file, with every line ending in a line feed."""
    try:
        with path.open("rb") as file:
            zipped = file.read(2) == b"\x1f\x8b"
        data = bytearray()
        with gzip.open(path) if zipped else path.open("rb") as stream:
            while len(data) <= _LARGEST and (chunk := stream.read(2**24)):
                data += chunk
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise InputError("the gzip archive is damaged or cut short. Copy it again.") from None
    except OSError as error:
        raise InputError(f"it can't be opened ({error.strerror}). Check the path.") from None
    if len(data) > _LARGEST:
        raise InputError("it holds over 2 GiB of text, which is the limit. Use a smaller model.")
    # Only comments can hold anything but ASCII, so an unknown code page does no harm.
    text = data.decode(_encoding(bytes(data[:4])), errors="replace")
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def _encoding(start: bytes) -> str:
    if start in (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE):
        return "utf-32"
    if start.startswith(codecs.BOM_UTF16_LE) or start[1::2] == b"\0\0":
        return "utf-16-le"
    if start.startswith(codecs.BOM_UTF16_BE) or start[0::2] == b"\0\0":
        return "utf-16-be"
    return "utf-8"
