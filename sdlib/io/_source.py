"""The one place where a file becomes bytes or text, within the size limits."""

import codecs
import gzip
import os
import re
import sys
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from importlib import import_module
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeAlias

import numpy as np

from .._core.errors import InputError

File: TypeAlias = str | os.PathLike[str]

MOST_BYTES = 2**31  # once unpacked
MOST_LINES = 100_000_000
MOST_ROWS = 20_000_000
_PLAIN = {"\r\n": "\n", "\r": "\n", "−": "-", "\xa0": " ", "\u202f": " ", "’": "'"}
_INVISIBLE = "\ufeff\u200b\x1a"


@dataclass
class Source:
    """A file's unpacked bytes. `notes` tells what was found; `repairs` contradict the file."""

    path: Path
    data: bytes
    notes: list[str] = field(default_factory=list)
    repairs: list[str] = field(default_factory=list)

    @property
    def unpacked_path(self) -> Path:
        """The path without a closing .gz."""
        return self.path.with_suffix("") if self.path.suffix == ".gz" else self.path

    def text(self) -> str:
        """Return the text, with line feeds and with plain spaces and minus signs."""
        text = decoded(self.data)
        if "\0" in text:
            if re.search(r"[\x01-\x08\x0e-\x19]", text[:4000]) or "\0" in text[:16]:
                raise InputError(
                    "it is in a binary format that sdlib doesn't read. Export it as text."
                )
            raise InputError("it is damaged: its text is broken by zero bytes. Copy it again.")
        text = plain_text(text)
        if text.count("\n") > MOST_LINES:
            raise InputError(f"it has more than {MOST_LINES:,} lines, which is the limit.")
        self._check_ending(text)
        return text

    def _check_ending(self, text: str) -> None:
        """A file that is cut within its last number still has the right count of numbers."""
        end = text[-4000:]
        last = end.rpartition("\n")[2]
        if not re.search(r"[\d.][eEdD]?[-+]?$", last) or re.match(r"\s*[#%$]|[^.]*[a-z]{3} ", last):
            return
        fraction = r"\.(\d*(?:[eEdD][-+]?\d*)?)"
        tail = re.search(fraction + "$", last)
        # Have the last ten numbers, or those that end a line, one length after their point?
        for after in r"(?=[\s,;]|-\d*\.)", r" *\n":
            lengths = [len(digits) for digits in re.findall(fraction + after, end)][-10:]
            if len(lengths) == 10 and min(lengths) == max(lengths) > 2:
                break
        else:
            self.notes.append("its last line has no line break, so check that it isn't cut short")
            return
        if not tail or len(tail[1]) < lengths[0]:
            raise InputError(
                f"it is truncated: it stops within a number, at {last.strip()[-40:]!r}. "
                "If that number is whole, end its line with a line break."
            )

    def report(self) -> list[str]:
        """Return the repairs and the notes, each with the file's name."""
        return [f"{self.path.name}: {note}" for note in self.repairs + self.notes]


def decoded(data: bytes) -> str:
    """Return the text in UTF-8, UTF-16, UTF-32 or a Windows code page, without its opening mark."""
    try:
        return data.decode(_encoding(data[:4])).removeprefix("\ufeff")
    except UnicodeDecodeError:
        # Numbers are the same in every code page, so a wrong guess harms only a title.
        return data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")


def plain_text(text: str) -> str:
    """Return the text with line feeds, and with plain spaces and minus signs."""
    for fancy, plain in (_PLAIN | dict.fromkeys(_INVISIBLE, "")).items():
        text = text.replace(fancy, plain)
    # Word processors turn a minus sign into an en dash.
    return text if text.isascii() else re.sub(r"(?<!\w)\u2013(?=\.?\d)", "-", text)


@contextmanager
def opened(file: File) -> Iterator[Source]:
    """Load a plain or gzipped file, and put its name into every error raised meanwhile."""
    path = as_path(file)
    try:
        yield Source(path, _unpacked(path))
    except InputError as error:
        raise InputError(f"Can't read {file}: {error}") from None
    except MemoryError:
        raise InputError(f"Can't read {file}: it is too large for the free memory.") from None


def as_path(file: File) -> Path:
    """Return the path that a user means."""
    if not isinstance(file, str | os.PathLike):
        raise InputError(f"Expected the path of a file, not a {type(file).__name__}.")
    if "\0" in os.fspath(file):
        raise InputError("Expected the path of a file, not its content.")
    return Path(os.path.expanduser(file))


def check_bytes(size: int) -> None:
    """Refuse a size that a header or an archive states, before anything of that size is made."""
    if size > MOST_BYTES:
        raise InputError(
            "it holds or promises over 2 GiB, which is the limit. Unless it is damaged or "
            "truncated, save only what you need, and matrices as sparse ones."
        )


def zip_archive(data: bytes) -> zipfile.ZipFile:
    """Open an archive within the limit. No part is ever unpacked beyond the size that it states."""
    archive = zipfile.ZipFile(BytesIO(data))
    check_bytes(sum(part.file_size for part in archive.infolist()))
    return archive


def check_shape(*shape: int) -> None:
    """Refuse a matrix with too many rows or columns, before its index arrays are made."""
    if not all(0 < side <= MOST_ROWS for side in shape):
        sides = " × ".join(map(str, shape))
        raise InputError(f"its matrix is {sides}. sdlib reads 1 to {MOST_ROWS:,} rows and columns.")


def optional(module: str) -> Any:
    """Import a library of the extra `files`."""
    try:
        with np.printoptions():  # which pyYeti changes for everyone
            return import_module(module)
    except ImportError:
        name = module.partition(".")[0]
        if sys.platform == "emscripten":
            raise InputError(
                f"this format needs {name}, which the course in a browser does not have. Export "
                "the data as plain text, or install sdlib on your computer."
            ) from None
        raise InputError(
            f"this format needs {name}. If you use start.py, run `python start.py setup files` in "
            "its folder, and then restart the notebook's kernel. "
            f"Otherwise run: python -m pip install {name}"
        ) from None


@contextmanager
def by_library(kind: str) -> Iterator[None]:
    """Turn whatever another library raises into our own error. Few of its errors prove damage."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            warnings.filterwarnings("error", "Premature end|Unreadable|Duplicate")  # data are lost
            yield
    except (InputError, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        detail = " ".join(f"{type(error).__name__}: {error}".split())[:100]
        if isinstance(error, zipfile.BadZipFile | zlib.error | EOFError):
            raise InputError(f"this {kind} is damaged or truncated ({detail}).") from None
        raise InputError(
            f"the library that reads this {kind} stopped ({detail}). The file may use a feature "
            "that the library lacks, or be incomplete. Export it again, or in another format."
        ) from None


@contextmanager
def on_disk(data: bytes, name: str) -> Iterator[str]:
    """Lend unpacked or cleaned bytes to a library that reads only real files."""
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        (Path(folder) / name).write_bytes(data)
        yield str(Path(folder) / name)


def _unpacked(path: Path) -> bytes:
    try:
        size = path.stat().st_size
        if not path.is_file() or not size:
            raise InputError("it is empty." if path.is_file() else "it is not a file.")
        check_bytes(size)
        data = path.read_bytes()
        if not data.startswith(b"\x1f\x8b"):
            return data
        # The last four bytes state the size. They may lie, so count too, keeping nothing.
        check_bytes(min(int.from_bytes(data[-4:], "little"), 1032 * size))
        with gzip.open(path) as stream:
            while stream.read(2**20):
                check_bytes(stream.tell())
            stream.seek(0)
            return stream.read()
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise InputError("the gzip archive is damaged or truncated. Copy it again.") from None
    except OSError as error:
        raise InputError(f"it can't be opened ({error.strerror}). Check the path.") from None


def _encoding(start: bytes) -> str:
    if start in (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE):
        return "utf-32"
    if start.startswith(codecs.BOM_UTF16_LE) or start[1::2] == b"\0\0":
        return "utf-16-le"
    if start.startswith(codecs.BOM_UTF16_BE) or start[0::2] == b"\0\0":
        return "utf-16-be"
    return "utf-8"
