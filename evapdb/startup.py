"""Settings that make a short-lived process of our own start faster. Never applied to a program that imports us."""

import os
import sys


def one_blas_thread() -> None:
    """Our matrices are small, and our processes already fill the cores. Call this before numpy is imported."""
    for name in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(name, "1")


def skip_pandas() -> None:
    """DuckDB imports pandas, if it can, just to bind a parameter. That takes as long as computing a county."""
    sys.modules.setdefault("pandas", None)  # type: ignore[arg-type]
