"""A table held as arrays, identified by its content, and a cache for work done on such tables."""

import hashlib
import threading
from collections import OrderedDict
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property, wraps
from typing import Any, ParamSpec, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from evapdb.arrays import Floats, find, sums
from evapdb.errors import EvapdbError

Columns = dict[str, NDArray[Any]]


MADE_UP = -2  #: the precedence of rows that belong to no layer


def unstored_marks(count: int, precedence: int = MADE_UP) -> dict[str, NDArray[Any]]:
    """The marks of rows that are in no input table."""
    return {"rowID": np.full(count, -1), "precedence": np.full(count, precedence)}


class Rows:
    """Named columns of equal length, never changed once made.

    Whole numbers are int64. Other numbers are float64, with NaN for NULL. Text is an object array, with "" for NULL.
    ``marks`` are further columns that say where each row came from, and are no part of the content.
    """

    def __init__(self, columns: Mapping[str, ArrayLike], marks: Mapping[str, NDArray[Any]] | None = None) -> None:
        self.columns: Columns = {name: _plain(values) for name, values in columns.items()}
        self.marks: Columns = dict(marks or {})

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self.columns[name]

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))

    def __getstate__(self) -> dict[str, Any]:
        return {"columns": self.columns, "marks": {}, "digest": self.digest}

    @cached_property
    def digest(self) -> str:
        """SHA-256 of the column names and values."""
        sha = hashlib.sha256()
        for name, values in self.columns.items():
            sha.update(f"{name}:{len(values)}:".encode())
            sha.update("\0".join(values).encode() if values.dtype == object else np.ascontiguousarray(values).data)
        return sha.hexdigest()

    def take(self, which: Any) -> "Rows":
        """The rows that a mask, slice or list of positions picks."""
        if isinstance(which, np.ndarray) and which.dtype == bool and which.all():
            return self
        return Rows(
            {name: values[which] for name, values in self.columns.items()},
            {name: values[which] for name, values in self.marks.items()},
        )

    def where(self, **wanted: Any) -> "Rows":
        """The rows whose columns hold these values, or one of these lists of values."""
        keep = np.ones(len(self), dtype=bool)
        for name, values in wanted.items():
            keep &= self[name] == values if np.isscalar(values) else np.isin(self[name], values)
        return self.take(keep)

    def with_columns(self, **columns: ArrayLike) -> "Rows":
        """A copy with some columns replaced or added. A single value fills its column."""
        filled = {name: np.broadcast_to(values, len(self)).copy() for name, values in columns.items()}
        return Rows(self.columns | filled, self.marks)

    def like(self, given: Mapping[str, ArrayLike], precedence: int = MADE_UP) -> "Rows":
        """New rows for this table, from no file: these values, and its other columns blank."""
        (count,) = np.broadcast_shapes((1,), *map(np.shape, given.values()))
        columns = {
            name: np.broadcast_to(given.get(name, "" if old.dtype == object else np.nan), count).astype(old.dtype)
            for name, old in self.columns.items()
        }
        return Rows(columns, unstored_marks(count, precedence))

    def joined(self, other: "Rows") -> "Rows":
        """These rows, then the other's."""
        return Rows(stack([self.columns, other.columns]), stack([self.marks, other.marks]))

    def grid(self, value: str, fill: float = 0.0, /, **axes: ArrayLike) -> Floats:
        """A column summed into an array with one axis per key column. Cells with no row hold ``fill``."""
        shape = tuple(np.size(labels) for labels in axes.values())
        at = np.array([find(labels, self[name]) for name, labels in axes.items()])
        inside = (at >= 0).all(axis=0)
        flat = np.ravel_multi_index(tuple(at[:, inside]), shape) if inside.any() else np.zeros(0, dtype=np.int64)
        total = sums(flat, self[value][inside], shape)
        return np.where(sums(flat, np.ones(len(flat)), shape) > 0, total, fill)

    def lookup(self, key: str, value: str) -> dict[Any, Any]:
        """One column by another, as plain Python values."""
        return _Lookup(key, zip(self[key].tolist(), self[value].tolist(), strict=True))


class _Lookup(dict[Any, Any]):
    def __init__(self, column: str, items: Iterable[tuple[Any, Any]]) -> None:
        super().__init__(items)
        self.column = column

    def __missing__(self, key: Any) -> Any:
        raise EvapdbError(f"No layer has a row with {self.column} {key!r}. If it was deleted, copy it from a new file.")


def _plain(values: ArrayLike) -> NDArray[Any]:
    array = np.asanyarray(values)
    if array.dtype.kind in "OU":
        return np.ma.filled(array, "").astype(object, copy=False)
    if np.ma.is_masked(array):
        return np.ma.filled(array.astype(float), np.nan)
    return np.asarray(array, dtype=np.int64 if array.dtype.kind in "iub" else np.float64)


def stack(parts: Iterable[Columns]) -> Columns:
    """Join tables with the same columns, end to end."""
    tables = list(parts)
    return tables[0] if len(tables) == 1 else {name: np.concatenate([t[name] for t in tables]) for name in tables[0]}


def compact(values: ArrayLike) -> NDArray[Any]:
    """An array in the type that output tables store: whole numbers in 32 bits, where they fit."""
    array = np.asarray(values)
    return array.astype(np.int32) if array.dtype.kind == "i" and np.abs(array).max(initial=0) < 2**31 else array


def spread(**columns: ArrayLike) -> Columns:
    """Broadcast arrays against each other and flatten them into the columns of a table."""
    arrays = np.broadcast_arrays(*map(compact, columns.values()))
    return {name: values.flatten() for name, values in zip(columns, arrays, strict=True)}


P = ParamSpec("P")
R = TypeVar("R")


def shared(size: int) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """Keep a pure function's last results, by the content of its arguments.

    This is how work is done once: counties with equal fleets, fuels or programs meet the same entry.
    """

    def decorate(function: Callable[P, R]) -> Callable[P, R]:
        cache: OrderedDict[tuple[Any, ...], R] = OrderedDict()
        lock = threading.Lock()

        @wraps(function)
        def cached(*args: P.args, **kwargs: P.kwargs) -> R:
            key = tuple(getattr(item, "digest", item) for item in (*args, *kwargs, *kwargs.values()))
            with lock:
                if key in cache:
                    cache.move_to_end(key)
                    return cache[key]
            result = function(*args, **kwargs)
            with lock:
                cache[key] = result
                if len(cache) > size:
                    cache.popitem(last=False)
            return result

        return cached

    return decorate
