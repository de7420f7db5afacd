"""What every process gives: grams of THC per unit of activity."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from evapdb.arrays import HOURS, Floats, Ints, along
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

    cohorts: Ints  #: the cohorts that have the process
    grams_per: Mapping[tuple[Unit, Mode], Floats]  #: each by those cohorts, day type and hour

    def while_operating(self) -> dict[Unit, Floats]:
        """The rates that apply to travel."""
        return {unit: np.maximum(grams, 0) for (unit, mode), grams in self.grams_per.items() if mode == Mode.OPERATING}

    def per_hour(self) -> dict[Mode, Floats]:
        """The rates that apply to hours off the network."""
        return {mode: grams for (unit, mode), grams in self.grams_per.items() if unit == Unit.HOUR}


def for_every_hour(values: Floats, axes: str, day_types: tuple[int, ...]) -> Floats:
    """An array with these ``axes``, of which the first is the cohort, repeated to be by cohort, day type and hour."""
    return np.broadcast_to(along(values, f"{axes}->cdh"), (len(values), len(day_types), HOURS))
