"""One BLAS thread for a notebook's own calculations."""

from .._core.threads import lower_threads


def use_one_thread() -> None:
    """Make NumPy and SciPy calculate on one thread, until Python or the kernel is restarted.

    A lesson alternates between NumPy and SciPy on small matrices, where their threads get in each
    other's way. sdlib's own functions need no such call, and leave the setting as they found it.
    If the environment variable SDLIB_THREADS is set, that number takes the place of one.

    Examples
    --------
    >>> use_one_thread()
    """
    lower_threads()
