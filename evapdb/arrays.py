"""Array types, and a few operations that name their axes.

Wherever an array's axes are spelled out, each letter has one meaning:

    s source type    a age           c cohort        u fuel type     p pollutant
    r road type      b speed bin     d day type      h hour          m mode
    g tank group     f fleet         v tank          n day parked    i initial hour    x soak hour
    e ethanol level  w warming hour  k category, o road slot and t time slot of the output
"""

import math
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

HOURS = 24
_FEW, _MANY = 8, 2000


@cache
def _lining_up(axes: str) -> tuple[list[int], tuple[slice | None, ...]]:
    own, wanted = axes.split("->")
    order = [own.index(axis) for axis in wanted if axis in own]
    return order, tuple(slice(None) if axis in own else np.newaxis for axis in wanted)


def along(values: ArrayLike, axes: str) -> NDArray[Any]:
    """Line an array up with others for broadcasting: ``along(x, "sd->sadh")`` gives it axes a and h of length 1."""
    order, new_axes = _lining_up(axes)
    return np.asarray(values).transpose(order)[new_axes]


def ranges(counts: Ints) -> tuple[Ints, Ints]:
    """Expand counts into (owner, position) pairs: ``[2, 1]`` gives ``[0, 0, 1]`` and ``[0, 1, 0]``."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


def find(haystack: ArrayLike, needles: ArrayLike) -> Ints:
    """The position of each needle in the haystack, or -1."""
    known, wanted = np.asarray(haystack), np.asarray(needles)
    if not len(known):
        return np.full(wanted.shape, -1)
    if wanted.size > _MANY and known.dtype.kind == wanted.dtype.kind == "i" and np.ptp(known) < wanted.size:
        least = known.min() - 1  # a table of positions is quicker than a search. Its ends are for the needles beyond it
        positions = np.full(known.max() - least + 2, -1)
        positions[known[::-1] - least] = np.arange(len(known))[::-1]
        return positions[wanted.clip(least, least + len(positions) - 1) - least]
    order = np.argsort(known, kind="stable")
    index = order[np.minimum(np.searchsorted(known, wanted, sorter=order), len(known) - 1)]
    return np.where(known[index] == wanted, index, -1)


def is_among(values: NDArray[Any], wanted: ArrayLike) -> Bools:
    """``np.isin``, which takes ten times as long to start on the small tables of a county."""
    labels = np.asarray(wanted).ravel()
    if len(labels) > _FEW and values.size * len(labels) > 25 * _MANY:
        return np.isin(values, labels)
    return np.equal.outer(labels, values).any(axis=0)


def runs_of(values: Ints) -> Iterator[tuple[int, slice]]:
    """Each run of equal values: the value, and where it lies."""
    starts = np.flatnonzero(values[1:] != values[:-1]) + 1
    for start, stop in pairwise([0, *starts.tolist(), len(values)] if len(values) else []):
        yield int(values[start]), slice(start, stop)


def floored(values: Floats) -> Floats:
    """``np.maximum(values, 0)``, in a third of the time."""
    return values.clip(0.0, np.inf)


def ratio(top: ArrayLike, bottom: ArrayLike, otherwise: float = 0.0) -> Floats:
    """``top / bottom``, and ``otherwise`` where the bottom is not positive."""
    above, below = np.asarray(top), np.asarray(bottom)
    result = np.full(np.broadcast(above, below).shape, otherwise, dtype=float)
    return np.divide(above, below, out=result, where=below > 0)


def between(first: ArrayLike, second: ArrayLike, weight: ArrayLike) -> Floats:
    """The first at a weight of 0 and the second at 1. A weight outside that range extrapolates."""
    return np.add(first, np.multiply(weight, np.subtract(second, first)))


def sum_by(values: ArrayLike, *positions: Ints, shape: tuple[int, ...]) -> Floats:
    """Add each value into an array of this shape. There is one array of positions for each axis."""
    flat = positions[0]
    for length, position in zip(shape[1:], positions[1:], strict=True):
        flat = flat * length + position
    weights = np.asarray(values) if np.ndim(values) else np.full(len(flat), values, dtype=float)
    total = np.bincount(flat, weights, math.prod(shape))
    return total.astype(float, copy=False).reshape(shape)


def group_ids(*columns: ArrayLike) -> tuple[Ints, Ints]:
    """Number the distinct rows of some columns in sorted order. Returns each group's first row and each row's group."""
    keys = [np.asarray(column) for column in columns]
    order = np.lexsort(keys[::-1])
    starts = np.zeros(len(order), dtype=bool)
    starts[:1] = True
    for key in keys:
        ordered = key[order]
        starts[1:] |= ordered[1:] != ordered[:-1]
    group = np.empty(len(order), dtype=np.int64)
    group[order] = np.cumsum(starts) - 1
    return order[starts], group
