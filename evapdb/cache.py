"""The one cache. A result is kept by the content of what it was made from, so counties and runs that agree share it."""

import threading
from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import cachetools
import numpy as np

P = ParamSpec("P")
T = TypeVar("T")

MAX_BYTES = 120_000_000
_ENTRY_BYTES = 1000  # roughly a key and its bookkeeping
#: No result counts for more than this, so that a very large input is not worked on afresh for every county.
_MAX_ENTRY_BYTES = MAX_BYTES // 16


def _array_bytes(value: object) -> int:
    """Return the size of the arrays that a result holds."""
    if isinstance(value, np.ndarray):
        return value.nbytes
    if isinstance(value, dict):
        return sum(map(_array_bytes, value.values()))
    if isinstance(value, list | tuple):
        return sum(map(_array_bytes, value))
    return _array_bytes(vars(value)) if hasattr(value, "__dict__") else 0


CACHE = cachetools.LRUCache[Hashable, Any](
    MAX_BYTES, lambda value: min(_ENTRY_BYTES + _array_bytes(value), _MAX_ENTRY_BYTES)
)


@cachetools.cached(CACHE, key=lambda key, compute: key, lock=threading.Lock())
def _cached_result(key: Hashable, compute: Callable[[], Any]) -> Any:
    return compute()


def cached_result(key: Hashable, compute: Callable[[], T]) -> T:
    """Return the result that is kept under a key, after computing it if there is none."""
    return _cached_result(key, compute)


def _cached_by(attribute: str, function: Callable[P, T]) -> Callable[P, T]:
    @wraps(function)
    def cached_function(*args: P.args, **kwargs: P.kwargs) -> T:
        arguments = (getattr(argument, attribute, argument) for argument in (*args, *kwargs, *kwargs.values()))
        return cached_result((function, *arguments), lambda: function(*args, **kwargs))

    return cached_function


def cached(function: Callable[P, T]) -> Callable[P, T]:
    """Keep a pure function's results. A table among its arguments is known by its values."""
    return _cached_by("digest", function)


def cached_with_marks(function: Callable[P, T]) -> Callable[P, T]:
    """Keep the results of a pure function that also reads, or passes on, where its tables' rows came from."""
    return _cached_by("digest_with_marks", function)
