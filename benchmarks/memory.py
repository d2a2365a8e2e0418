"""Peak resident memory, which also sees what compiled code takes. It is NaN except on Linux."""

import ctypes
import gc
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any


def peak_megabytes() -> float:
    """Return the most that this process has held."""
    status = Path("/proc/self/status")
    if not status.exists():
        return float("nan")
    return int(status.read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e6


def extra_megabytes(call: Callable[[], Any]) -> tuple[Any, float]:
    """Return the call's result, and the most that it held beyond what was there before."""
    gc.collect()
    try:
        with suppress(AttributeError):
            ctypes.CDLL("libc.so.6").malloc_trim(0)  # or the call would reuse freed memory unseen
        Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    except OSError:
        return call(), float("nan")
    before = peak_megabytes()
    return call(), peak_megabytes() - before
