"""Activity times rates times species.

This is the one join that is not SQL. As rows it would be a million or so for each county-month, all summed away at
once; docs/performance.md has the time of both forms. The tests hold the SQL form, and require the same totals.
"""

from functools import reduce

import numpy as np

from evapdb.arrays import Floats, along, floored
from evapdb.calculators.activity import Travel
from evapdb.calculators.declare import step
from evapdb.calculators.output.breakdown import Breakdown, CohortSum
from evapdb.calculators.rates import Rates, Unit
from evapdb.calculators.species import Species
from evapdb.ids import ROAD_TYPES, Mode, Process, Road

SOURCE = "docs/method.md"
OFF_NETWORK = ROAD_TYPES.index(Road.OFF_NETWORK)  #: its place on the axis r


@step(grain="process", source=SOURCE)
def process_rates(
    permeation_rates: Rates | None,
    venting_rates: Rates | None,
    leak_rates: Rates | None,
    displacement_rates: Rates | None,
    spillage_rates: Rates | None,
) -> dict[int, Rates]:
    """The rates of the selected processes."""
    every = {
        Process.PERMEATION: permeation_rates,
        Process.VENTING: venting_rates,
        Process.LEAKS: leak_rates,
        Process.REFUELING_VAPOR: displacement_rates,
        Process.SPILLAGE: spillage_rates,
    }
    return {process: rates for process, rates in every.items() if rates is not None}


@step(grain="unit, cohort, road type, day type, hour", source=SOURCE)
def travel(operating_hours: Travel, miles: Travel, gallons: Travel | None) -> dict[Unit, Travel]:
    """The activity that the operating rates apply to, in each unit."""
    return {Unit.HOUR: operating_hours, Unit.MILE: miles} | ({} if gallons is None else {Unit.GALLON: gallons})


def counted_off_network(rates: Rates, mode_hours: dict[Mode, Floats]) -> dict[Mode, Floats]:
    """The rates by mode. Where I/M takes the sum of the modes' grams below 0, none counts."""
    per_hour = {mode: rates.per_hour[mode] for mode in mode_hours}
    if not rates.has_negative:
        return per_hour
    counts = sum(mode_hours[mode] * rate for mode, rate in per_hour.items()) > 0
    return {mode: rate * counts for mode, rate in per_hour.items()}


def _thc_off_network(rates: Rates, mode_hours: dict[Mode, Floats], breakdown: Breakdown) -> dict[Mode, Floats]:
    """Each is by cohort, day type and time slot."""
    return {
        mode: breakdown.sum_products(mode_hours[mode], rate)
        for mode, rate in counted_off_network(rates, mode_hours).items()
    }


def grams_off_network(
    rates: Rates, species: Species, mode_hours: dict[Mode, Floats], breakdown: Breakdown, to_categories: CohortSum
) -> Floats:
    """By pollutant, category, day type and time slot. The modes' vapors differ, so each cohort's sum is floored too."""
    thc = _thc_off_network(rates, mode_hours, breakdown)
    per_thc = {mode: species[mode][:, rates.own] for mode in thc}
    if not rates.has_negative and all(ratios.min(initial=0) >= 0 for ratios in per_thc.values()):  # no floor is reached
        return reduce(np.add, (to_categories.weighed(per_thc[mode], thc[mode]) for mode in thc))
    by_mode = (along(per_thc[mode], "pc->pdtc") * np.ascontiguousarray(along(thc[mode], "cdt->dtc")) for mode in thc)
    return along(to_categories(floored(reduce(np.add, by_mode)), -1), "pdtk->pkdt")


class SlotTravel(dict[tuple[Unit, int], Floats]):
    """The travel in a unit of the first so many cohorts: by cohort, road slot, day type and hour.

    Each is made when it is first asked for, and then serves every day of the month.
    """

    def __init__(self, travel: dict[Unit, Travel], breakdown: Breakdown) -> None:
        self._travel, self._roads_in_slot = travel, breakdown.roads_in_slot

    def __missing__(self, key: tuple[Unit, int]) -> Floats:
        unit, cohorts = key
        return self.setdefault(key, self._travel[unit].in_road_slots(self._roads_in_slot, cohorts))


@step(grain="unit, cohort, road slot, day type, hour", source=SOURCE)
def slot_travel(travel: dict[Unit, Travel], breakdown: Breakdown) -> SlotTravel:
    return SlotTravel(travel, breakdown)


def _thc_of_travel(rates: Rates, slot_travel: SlotTravel, breakdown: Breakdown) -> Floats:
    """By cohort, road slot, day type and time slot."""
    cohorts = int(rates.cohorts.max(initial=-1)) + 1
    by_unit = [
        breakdown.sum_products(slot_travel[unit, cohorts][rates.own], along(rate, "cdh->codh"))
        for unit, rate in rates.while_operating.items()
    ]
    return reduce(np.add, by_unit)


def process_grams(
    rates: Rates,
    species: Species,
    slot_travel: SlotTravel,
    mode_hours: dict[Mode, Floats] | None,
    breakdown: Breakdown,
    to_categories: CohortSum,
) -> Floats:
    """One process's grams on one real day: by pollutant, category, road slot, day type and time slot."""
    on_roads = _thc_of_travel(rates, slot_travel, breakdown)
    grams = to_categories.weighed(species[Mode.OPERATING][:, rates.own], on_roads)
    if mode_hours is not None and rates.per_hour and breakdown.roads_in_slot[0, OFF_NETWORK]:
        off_network = grams[:, :, 0]  # that road type is the first
        off_network += grams_off_network(rates, species, mode_hours, breakdown, to_categories)
    return grams
