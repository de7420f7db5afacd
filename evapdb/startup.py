"""Settings that make a process of our own start and stop faster. Never applied to a program that imports us."""

import atexit
import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3
#: Each is set to 1. Our matrices are small, and our processes already fill the cores.
_BLAS_THREADS = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


def hide_pandas() -> None:
    """DuckDB imports pandas, if it can, just to bind a parameter. That takes as long as computing several counties."""
    sys.modules.setdefault("pandas", None)  # type: ignore[arg-type]


def show_pandas() -> None:
    if "pandas" in sys.modules and sys.modules["pandas"] is None:
        del sys.modules["pandas"]


def tune_process() -> None:
    """Call this before numpy and DuckDB are imported."""
    for name in _BLAS_THREADS:
        os.environ.setdefault(name, "1")
    gc.set_threshold(100_000)
    if sys.platform == "linux":
        # glibc hands each large temporary array back to the system, and faults it in again for the next.
        import ctypes

        if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
            mallopt(_M_MMAP_THRESHOLD, 32 << 20)
            mallopt(_M_TRIM_THRESHOLD, 64 << 20)


@contextmanager
def one_thread_in_new_processes() -> Iterator[None]:
    """A worker imports numpy before it can tune itself, so it must find this in its environment."""
    unset = [name for name in _BLAS_THREADS if name not in os.environ]
    os.environ.update(dict.fromkeys(unset, "1"))
    try:
        yield
    finally:
        for name in unset:
            os.environ.pop(name, None)


@contextmanager
def leaving_quickly() -> Iterator[None]:
    """If the block exits with a status, the process ends without freeing its objects one by one.

    That would take a tenth of a small run's time. Python still waits for every thread, and calls the exit handlers that
    the block registered.
    """
    status = None

    @atexit.register  # before the block's own, so that it is called after them
    def leave() -> None:
        if isinstance(status, int):
            with suppress(OSError, ValueError):  # Python's own exit then reports it
                for stream in filter(None, (sys.stdout, sys.stderr)):
                    stream.flush()
                os._exit(status)

    try:
        yield
    except SystemExit as stop:
        status = stop.code
        raise
