"""Activity times rates times species.

This is the one join that is not SQL. As rows it would be a million or so for each county-month, all summed away at
once; docs/performance.md has the time of both forms. The tests hold the SQL form, and require the same totals.
"""

import numpy as np

from evapdb.arrays import Floats, Ints, along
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


def thc_off_network(rates: Rates, mode_hours: dict[Mode, Floats]) -> dict[Mode, Floats]:
    """Grams by mode, each by cohort, day type and hour. Where I/M takes the modes' sum below 0, none counts."""
    by_mode = {mode: mode_hours[mode] * rate for mode, rate in rates.per_hour().items()}
    counts = sum(by_mode.values()) > 0
    return {mode: grams * counts for mode, grams in by_mode.items()}


def pollutants_off_network(thc: dict[Mode, Floats], species: Species, cohorts: Ints) -> Floats:
    """Grams by cohort, pollutant, day type and time slot. The modes' vapors differ, so this sum is floored too."""
    by_mode = (np.einsum("cp,cdt->cpdt", species[mode][cohorts], grams) for mode, grams in thc.items())
    return np.maximum(sum(by_mode), 0)


def thc_of_travel(travel: Travel, rate: Floats, cohorts: Ints, breakdown: Breakdown) -> Floats:
    """Grams by cohort, road type, day type and time slot. The hours of a slot are summed as they are multiplied."""
    rate = breakdown.in_slots(rate)
    pattern = breakdown.in_slots(travel.pattern)
    source_type = travel.source_type[cohorts]
    _, roads, day_types, slots, _ = pattern.shape
    grams = np.empty((len(cohorts), roads, day_types, slots))
    for index, types_pattern in enumerate(along(pattern, "srdth->sdthr")):
        own = np.flatnonzero(source_type == index)
        grams[own] = along(along(rate[own], "cdth->dtch") @ types_pattern, "dtcr->crdt")
    grams *= along(travel.share[cohorts], "cr->crdt")
    if travel.metered is not None:
        grams += np.einsum("cdth,crdth->crdt", rate, breakdown.in_slots(travel.metered[cohorts]))
    return grams


def process_grams(
    rates: Rates,
    species: Species,
    travel: dict[Unit, Travel],
    mode_hours: dict[Mode, Floats] | None,
    breakdown: Breakdown,
) -> Floats:
    """One process's grams on one real day: by category, pollutant, road slot, day type and time slot."""
    cohorts = rates.cohorts
    thc = sum(thc_of_travel(travel[unit], rate, cohorts, breakdown) for unit, rate in rates.while_operating().items())
    thc = np.einsum("or,crdt->codt", breakdown.roads_in_slot, thc)
    grams = breakdown.sum_cohorts(np.einsum("cp,codt->cpodt", species[Mode.OPERATING][cohorts], thc), cohorts)

    if mode_hours is not None and rates.per_hour():
        by_mode = {mode: breakdown.sum_hours(each) for mode, each in thc_off_network(rates, mode_hours).items()}
        parked = breakdown.sum_cohorts(pollutants_off_network(by_mode, species, cohorts), cohorts)
        grams += np.einsum("o,kpdt->kpodt", breakdown.roads_in_slot[:, OFF_NETWORK], parked)
    return grams
