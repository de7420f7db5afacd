"""What every process gives: grams of THC per unit of activity."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np

from evapdb.arrays import HOURS, Floats, Ints, along, floored
from evapdb.ids import Mode


class Unit(StrEnum):
    """What activity is counted in."""

    HOUR = "h"
    MILE = "mi"
    GALLON = "gal"


@dataclass(frozen=True)
class Rates:
    """One process's rates on one day.

    I/M can take a rate below 0. On roads that counts as 0; off the network, only the mix of the modes is floored.
    """

    cohorts: Ints  #: the cohorts that have the process, in order
    day_types: int
    #: Each is by those cohorts, day type and hour. An axis along which a rate does not vary may have a length of 1.
    grams_per: Mapping[tuple[Unit, Mode], Floats]

    def _in_full(self, grams: Floats) -> Floats:
        shape = (len(self.cohorts), self.day_types, HOURS)
        return grams if grams.shape == shape else np.broadcast_to(grams, shape)

    def times(self, factor: Floats) -> "Rates":
        """``factor`` is by each of the ``cohorts``."""
        return self.times_by_mode(dict.fromkeys(Mode, factor))

    def times_by_mode(self, factors: Mapping[Mode, Floats]) -> "Rates":
        scaled = {
            (unit, mode): grams * along(factors[mode], "c->cdh")
            for (unit, mode), grams in self.grams_per.items()
            if (factors[mode] != 1).any()
        }
        return Rates(self.cohorts, self.day_types, {**self.grams_per, **scaled}) if scaled else self

    @property
    def own(self) -> Ints | slice:
        """``cohorts``, as an index that copies nothing when they are the first so many."""
        count = len(self.cohorts)
        return slice(count) if count and self.cohorts[-1] == count - 1 else self.cohorts

    @cached_property
    def has_negative(self) -> bool:
        return any(grams.min(initial=0) < 0 for grams in self.grams_per.values())

    @cached_property
    def while_operating(self) -> dict[Unit, Floats]:
        """The rates that apply to travel, for every day type and hour."""
        operating = {unit: grams for (unit, mode), grams in self.grams_per.items() if mode == Mode.OPERATING}
        return {
            unit: self._in_full(floored(grams) if self.has_negative else grams) for unit, grams in operating.items()
        }

    @cached_property
    def per_hour(self) -> dict[Mode, Floats]:
        """The rates that apply to hours off the network, for every day type and hour."""
        return {mode: self._in_full(grams) for (unit, mode), grams in self.grams_per.items() if unit == Unit.HOUR}
