"""Following many sequences of unequal length at once, with one array operation for each step."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np

from evapdb.arrays import Ints

END = -1  #: stands for the next item, where there is none


@dataclass(frozen=True)
class Rounds:
    """The first item of every sequence, then every second item, and so on. Each item has a *place* in that order.

    The longest sequences come first, so those that are still going are always the first so many.
    """

    sequences: Ints  #: as the caller numbered them, longest first
    items: Ints  #: by place
    sizes: list[int]  #: by round

    def __iter__(self) -> Iterator[tuple[slice, slice]]:
        """Each round's places, and which of ``sequences`` they belong to."""
        for start, stop in pairwise(accumulate(self.sizes, initial=0)):
            yield slice(start, stop), slice(stop - start)

    def sequence_of_place(self) -> Ints:
        """Return the sequence that each place belongs to."""
        return np.concatenate([self.sequences[going] for _, going in self])


def _followed(first: Ints, following: Ints) -> Iterator[tuple[Ints, Ints]]:
    """The sequences that reach each round, and their items in it."""
    sequence, item = np.arange(len(first)), first
    yield sequence, item
    while (goes_on := following[item] != END).any():
        sequence, item = sequence[goes_on], following[item[goes_on]]
        yield sequence, item


def in_rounds(first: Ints, following: Ints) -> Rounds:
    """Lay out linked sequences so that each step of all of them is one array operation.

    Parameters
    ----------
    first : numpy.ndarray of int
        The first item of each sequence.
    following : numpy.ndarray of int
        The next item of every item, or END.

    Returns
    -------
    Rounds
        The items in rounds.
    """
    lengths = np.bincount(np.concatenate([sequence for sequence, _ in _followed(first, following)]))
    longest_first = np.argsort(-lengths, kind="stable")
    rounds = [item for _, item in _followed(first[longest_first], following)]
    return Rounds(longest_first, np.concatenate(rounds), [len(items) for items in rounds])
