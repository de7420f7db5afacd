"""Array types and the few index tricks that the model shares."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

HOURS = 24


def ranges(counts: Ints) -> tuple[Ints, Ints]:
    """Expand counts into (owner, position) pairs: ``[2, 1]`` gives ``[0, 0, 1]`` and ``[0, 1, 0]``."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


def find(haystack: ArrayLike, needles: ArrayLike) -> Ints:
    """The position of each needle in the haystack, or -1."""
    known, wanted = np.asarray(haystack), np.asarray(needles)
    if not len(known):
        return np.full(wanted.shape, -1)
    order = np.argsort(known, kind="stable")
    at = order[np.minimum(np.searchsorted(known, wanted, sorter=order), len(known) - 1)]
    return np.where(known[at] == wanted, at, -1)


def ratio(top: ArrayLike, bottom: ArrayLike, otherwise: float = 0.0) -> Floats:
    """``top / bottom``, and ``otherwise`` where the bottom is not positive."""
    above, below = np.broadcast_arrays(np.asarray(top, dtype=float), np.asarray(bottom, dtype=float))
    result: Floats = np.divide(above, below, out=np.full(above.shape, otherwise), where=below > 0)
    return result


def sums(index: Ints, weights: ArrayLike, shape: tuple[int, ...]) -> Floats:
    """Add weights into an array of this shape, at flat positions."""
    total = np.bincount(index, np.asarray(weights, dtype=float), int(np.prod(shape)))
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
