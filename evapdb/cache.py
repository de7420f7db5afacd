"""The one cache. Results are kept by the content of what they were made from, so counties that agree share work."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import numpy as np

P = ParamSpec("P")
T = TypeVar("T")

_ENTRY_BYTES = 1000  # roughly a key and its bookkeeping


def _array_bytes(value: object) -> int:
    """The size of the arrays that a result holds."""
    if isinstance(value, np.ndarray):
        return value.nbytes
    if isinstance(value, dict):
        return sum(map(_array_bytes, value.values()))
    if isinstance(value, list | tuple):
        return sum(map(_array_bytes, value))
    return _array_bytes(vars(value)) if hasattr(value, "__dict__") else 0


class Cache:
    """Forgets what was used longest ago, once it holds more than ``most_bytes``.

    The ``least_entries`` used last stay whatever their size, so that a very large input is not worked on afresh for
    every county.
    """

    def __init__(self, most_bytes: int, least_entries: int) -> None:
        self.most_bytes = most_bytes
        self.least_entries = least_entries
        self.bytes = 0
        self._entries: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._lock = threading.Lock()

    def __contains__(self, key: Hashable) -> bool:
        return key in self._entries

    def get(self, key: Hashable, compute: Callable[[], T]) -> T:
        """The result kept under this key, computed if there is none."""
        with self._lock:
            if key in self._entries:
                self._entries.move_to_end(key)
                return self._entries[key][0]
        result = compute()
        self.put(key, result)
        return result

    def put(self, key: Hashable, result: object) -> None:
        size = _ENTRY_BYTES + _array_bytes(result)
        with self._lock:
            if key not in self._entries:  # another thread may have been quicker
                self._entries[key] = (result, size)
                self.bytes += size
            while self.bytes > self.most_bytes and len(self._entries) > self.least_entries:
                _, (_, freed) = self._entries.popitem(last=False)
                self.bytes -= freed


CACHE = Cache(most_bytes=120_000_000, least_entries=64)


def shared(function: Callable[P, T]) -> Callable[P, T]:
    """Keep a pure function's results in the cache. A table among its arguments is known by its digest."""

    @wraps(function)
    def cached(*args: P.args, **kwargs: P.kwargs) -> T:
        arguments = (getattr(item, "digest", item) for item in (*args, *kwargs, *kwargs.values()))
        return CACHE.get((function, *arguments), lambda: function(*args, **kwargs))

    return cached
