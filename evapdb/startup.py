"""Settings that make a process of our own start and stop faster. Never applied to a program that imports us."""

import gc
import os
import sys

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3


def hide_pandas() -> None:
    """DuckDB imports pandas, if it can, just to bind a parameter. That takes as long as computing several counties."""
    sys.modules.setdefault("pandas", None)  # type: ignore[arg-type]


def tune_process() -> None:
    """Call this before numpy and DuckDB are imported."""
    # Our matrices are small, and our processes already fill the cores.
    for name in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(name, "1")
    gc.set_threshold(100_000)
    if sys.platform == "linux":
        # glibc hands each large temporary array back to the system, and faults it in again for the next.
        import ctypes

        if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
            mallopt(_M_MMAP_THRESHOLD, 32 << 20)
            mallopt(_M_TRIM_THRESHOLD, 64 << 20)
