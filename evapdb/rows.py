"""A table held as arrays, and identified by its content."""

import hashlib
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from evapdb.arrays import Floats, along, find, is_among, sum_by
from evapdb.errors import EvapdbError

Columns = dict[str, NDArray[Any]]
Inputs = dict[str, "Rows"]  #: one county's tables, by name

_PLAIN_TYPES = frozenset(map(np.dtype, (np.int64, np.float64, object)))

MARKS = ("rowID", "layerRank", "namesCounty")
NO_ROW, NO_LAYER = -1, -1
ESTIMATED_ROW = -2  #: in place of a rowID, for a row that the run made from the built-in estimate


def unstored_marks(count: int) -> Columns:
    """The marks of rows that are in no input table.

    ``rowID`` finds a row in its stored table. ``layerRank`` is its layer's place among the run's layers, and
    ``namesCounty`` says that it was given for this county and not for all.
    """
    return {
        "rowID": np.full(count, NO_ROW),
        "layerRank": np.full(count, NO_LAYER),
        "namesCounty": np.zeros(count, dtype=bool),
    }


def digest_of(columns: Mapping[str, NDArray[Any]]) -> str:
    """Return the SHA-256 of some columns' names and values."""
    sha = hashlib.sha256()
    for name, values in columns.items():
        sha.update(f"{name}:{len(values)}:".encode())
        sha.update("\0".join(values).encode() if values.dtype == object else np.ascontiguousarray(values).data)
    return sha.hexdigest()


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

    @cached_property
    def digest(self) -> str:
        """SHA-256 of the column names and values."""
        return digest_of(self.columns)

    @cached_property
    def digest_with_marks(self) -> tuple[str, str]:
        return self.digest, digest_of(self.marks)

    def with_marks(self, marks: Mapping[str, NDArray[Any]]) -> "Rows":
        """The same values with other marks."""
        marked = Rows(self.columns, marks)
        marked.digest = self.digest
        return marked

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
            keep &= self[name] == values if np.isscalar(values) else is_among(self[name], values)
        return self.take(keep)

    def only(self, *names: str) -> "Rows":
        """These columns."""
        return Rows({name: self[name] for name in names})

    def without(self, *names: str) -> "Rows":
        """The other columns."""
        return self.only(*(name for name in self.columns if name not in names))

    def matrix(self, *names: str) -> Floats:
        """Some columns as one array, by column and row."""
        return np.array([self[name] for name in names])

    def records(self) -> list[dict[str, Any]]:
        """The rows as plain Python values."""
        rows = zip(*(values.tolist() for values in self.columns.values()), strict=True)
        return [dict(zip(self.columns, row, strict=True)) for row in rows]

    def with_columns(self, **columns: ArrayLike) -> "Rows":
        """A copy with some columns replaced or added. A single value fills its column."""
        filled = {name: np.broadcast_to(values, len(self)).copy() for name, values in columns.items()}
        return Rows(self.columns | filled, self.marks)

    def like(self, given: Mapping[str, ArrayLike]) -> "Rows":
        """New rows for this table, from no file: these values, and its other columns blank."""
        (count,) = np.broadcast_shapes((1,), *map(np.shape, given.values()))
        columns = {
            name: np.broadcast_to(given.get(name, "" if old.dtype == object else np.nan), count).astype(old.dtype)
            for name, old in self.columns.items()
        }
        return Rows(columns, unstored_marks(count))

    def joined(self, other: "Rows") -> "Rows":
        """These rows, then the other's."""
        return Rows(stack([self.columns, other.columns]), stack([self.marks, other.marks]))

    def grid(self, value: str, fill: float = 0.0, /, **axes: ArrayLike) -> Floats:
        """A column summed into an array with one axis per key column. Places with no row hold ``fill``."""
        shape = tuple(np.size(labels) for labels in axes.values())
        positions = np.array([find(labels, self[name]) for name, labels in axes.items()])
        inside = (positions >= 0).all(axis=0)
        positions = positions[:, inside]
        total = sum_by(self[value][inside], *positions, shape=shape)
        return total if fill == 0 else np.where(sum_by(1, *positions, shape=shape) > 0, total, fill)

    def count(self, **axes: ArrayLike) -> Floats:
        """The number of rows at each place in an array with one axis per key column."""
        return self.with_columns(one=1).grid("one", **axes)

    def at(self, value: str, fill: float, /, **key: ArrayLike) -> NDArray[Any]:
        """A column at each of some values of one key column, and ``fill`` where there is no such row."""
        ((name, labels),) = key.items()
        return np.append(self[value], fill)[find(self[name], labels)]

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
    if type(values) is np.ndarray and values.dtype in _PLAIN_TYPES:
        return values
    array = np.asanyarray(values)
    if array.dtype.kind in "OU":
        return np.ma.filled(array, "").astype(object, copy=False)
    if np.ma.is_masked(array):
        return np.ma.filled(array.astype(float), np.nan)
    return np.asarray(array, dtype=np.int64 if array.dtype.kind in "iub" else np.float64)


def differing(tables: Mapping[str, Rows], shared_tables: Mapping[str, object]) -> dict[str, Rows]:
    """Return the tables that are not the very objects in ``shared_tables``."""
    return {name: rows for name, rows in tables.items() if rows is not shared_tables.get(name)}


def stack(parts: Iterable[Columns]) -> Columns:
    """Join tables with the same columns, end to end."""
    tables = list(parts)
    return tables[0] if len(tables) == 1 else {name: np.concatenate([t[name] for t in tables]) for name in tables[0]}


def compact(values: ArrayLike) -> NDArray[Any]:
    """An array in the type that output tables store: whole numbers in 32 bits, where they fit."""
    array = np.asarray(values)
    return array.astype(np.int32) if array.dtype.kind == "i" and np.abs(array).max(initial=0) < 2**31 else array


def flatten(axes: str, columns: Mapping[str, tuple[str, ArrayLike]]) -> Columns:
    """A table with a row for every combination of these axes. Each column is given with the axes that it has."""
    lined_up = (along(compact(values), f"{own}->{axes}") for own, values in columns.values())
    return {name: values.flatten() for name, values in zip(columns, np.broadcast_arrays(*lined_up), strict=True)}
