"""Activity times rates times species.

This is the one join that is not SQL. As rows it would be a million or so for each county-month, all summed away at
once; docs/performance.md has the time of both forms. The tests hold the SQL form, and require the same totals.
"""

import numpy as np

from evapdb.arrays import Floats, along, floored
from evapdb.calculators.activity import Travel
from evapdb.calculators.declare import step
from evapdb.calculators.output.breakdown import Breakdown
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


def grams_off_network(rates: Rates, species: Species, mode_hours: dict[Mode, Floats], breakdown: Breakdown) -> Floats:
    """By pollutant, day type, time slot and cohort. The modes' vapors differ, so this sum is floored too."""
    by_mode = []
    for mode, rate in counted_off_network(rates, mode_hours).items():
        thc = np.einsum("cdth,cdth->dtc", breakdown.in_slots(mode_hours[mode]), breakdown.in_slots(rate), order="C")
        by_mode.append(along(species[mode][:, rates.own], "pc->pdtc") * thc)
    return floored(sum(by_mode[1:], by_mode[0]))


@step(grain="unit, cohort, road slot, day type, hour", source=SOURCE)
def slot_travel(
    travel: dict[Unit, Travel], process_rates: dict[int, Rates], breakdown: Breakdown
) -> dict[Unit, Floats]:
    """The travel that some process has a rate for, as far as the last cohort that has one."""
    cohorts: dict[Unit, int] = {}
    for rates in process_rates.values():
        for unit in rates.while_operating:
            cohorts[unit] = max(cohorts.get(unit, 0), int(rates.cohorts.max(initial=-1)) + 1)
    return {unit: travel[unit].in_road_slots(breakdown.roads_in_slot, count) for unit, count in cohorts.items()}


def grams_of_travel(rates: Rates, species: Species, slot_travel: dict[Unit, Floats], breakdown: Breakdown) -> Floats:
    """By pollutant, road slot, day type, time slot and cohort. A slot's hours are summed as they are multiplied."""
    by_unit = []
    for unit, rate in rates.while_operating.items():
        amount = breakdown.in_slots(slot_travel[unit][rates.own])
        by_unit.append(np.einsum("codth,cdth->odtc", amount, breakdown.in_slots(rate), order="C"))
    return along(species[Mode.OPERATING][:, rates.own], "pc->podtc") * sum(by_unit[1:], by_unit[0])


def process_grams(
    rates: Rates,
    species: Species,
    slot_travel: dict[Unit, Floats],
    mode_hours: dict[Mode, Floats] | None,
    breakdown: Breakdown,
) -> Floats:
    """One process's grams on one real day: by pollutant, road slot, day type, time slot and cohort."""
    grams = grams_of_travel(rates, species, slot_travel, breakdown)
    if mode_hours is not None and rates.per_hour and breakdown.roads_in_slot[0, OFF_NETWORK]:
        grams[:, 0] += grams_off_network(rates, species, mode_hours, breakdown)  # that road type is the first
    return grams
