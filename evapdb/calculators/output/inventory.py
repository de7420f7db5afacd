"""The rows of an inventory: emissions and activity."""

from collections import defaultdict

import numpy as np

from evapdb.arrays import Floats, along
from evapdb.calculators.activity import Travel
from evapdb.calculators.declare import step
from evapdb.calculators.output.breakdown import Breakdown, Calendar, Part
from evapdb.calculators.output.emissions import OFF_NETWORK, process_grams
from evapdb.calculators.rates import Rates, Unit
from evapdb.calculators.selection import Selection
from evapdb.calculators.species import Species
from evapdb.ids import GRAMS_PER, MILES_PER, Mode, Road
from evapdb.rows import flatten

SOURCE = "MOVES's output tables"


@step(grain="the run's breakdown", source=SOURCE, when=lambda selection, _: not selection.rates)
def emission_rows(
    process_rates: dict[int, Rates],
    species: dict[int, Species],
    travel: dict[Unit, Travel],
    mode_hours: dict[Mode, Floats] | None,
    breakdown: Breakdown,
    calendar: Calendar,
    selection: Selection,
) -> list[Part]:
    """``movesOutput``, and the totals by process that a run's summary reads."""
    parts = []
    by_process = "processID" in selection.breakdown
    # Both are by process, or None for all together, and pollutant.
    totals: dict[tuple[int | None, int], list[Floats]] = defaultdict(list)
    emitting: dict[tuple[int | None, int], set[int]] = defaultdict(set)
    for process, rates in process_rates.items():
        grams = process_grams(rates, species[process], travel, mode_hours, breakdown)
        categories = set(breakdown.category[rates.cohorts].tolist())
        for pollutant, own in zip(selection.pollutants_of(process), np.einsum("kpodt->pkodt", grams), strict=True):
            daily = {"dayID": np.array(selection.days), "grams": np.einsum("kodt->d", own)}
            parts.append(Part("results.runTotal", daily, {"pollutantID": pollutant, "processID": process}))
            key = (process if by_process else None, pollutant)
            totals[key].append(own)
            emitting[key] |= categories

    for (kept_process, pollutant), addends in totals.items():
        shown = np.array(sorted(emitting[kept_process, pollutant]), dtype=np.int64)
        mass = calendar.over_step(np.sum(addends, axis=0)[shown]) / GRAMS_PER[selection.mass_units]
        labels = breakdown.vehicle_labels(shown) | breakdown.road_labels | calendar.day_labels | breakdown.hour_labels
        columns = flatten("kodt", labels | {"emissionQuant": ("kodt", mass)})
        parts.append(Part("results.movesOutput", columns, {"pollutantID": pollutant, "processID": kept_process}))
    return parts


def _travel_total(travel: Travel, breakdown: Breakdown) -> Floats:
    """By category, road slot, day type and time slot."""
    pattern = breakdown.sum_hours(travel.pattern)
    by_cohort = np.einsum("cr,crdt->crdt", travel.share, pattern[travel.source_type])
    if travel.metered is not None:
        by_cohort += breakdown.sum_hours(travel.metered)
    return np.einsum("or,krdt->kodt", breakdown.roads_in_slot, breakdown.sum_cohorts(by_cohort))


@step(grain="the run's breakdown", source=SOURCE, when=lambda selection, _: not selection.is_lookup)
def activity_rows(
    miles: Travel,
    operating_hours: Travel,
    gallons: Travel | None,
    parked_hours: Floats,
    population: Floats,
    breakdown: Breakdown,
    calendar: Calendar,
    selection: Selection,
    month_id: int,
) -> list[Part]:
    """Miles, hours and gallons; and with the first month, the year's population. What a road slot lacks is NULL."""
    slot_is_parked = breakdown.roads_in_slot[:, OFF_NETWORK]
    has_parking = along(slot_is_parked > 0, "o->kodt")
    has_driving = along(np.einsum("or->o", breakdown.roads_in_slot) > slot_is_parked, "o->kodt")

    distance = calendar.over_step(_travel_total(miles, breakdown)) / MILES_PER[selection.distance_units]
    operating = calendar.over_step(_travel_total(operating_hours, breakdown))
    parked = along(calendar.over_step(breakdown.sum_cohorts(breakdown.sum_hours(parked_hours))), "kdt->kodt")
    labels = breakdown.vehicle_labels() | breakdown.road_labels | calendar.day_labels | breakdown.hour_labels
    amounts = {
        "distance": ("kodt", np.where(has_driving, distance, np.nan)),
        "hoursOperating": ("kodt", np.where(has_driving, operating, np.nan)),
        "hoursParked": ("kodt", np.where(has_parking, parked, np.nan)),
    }
    if gallons is not None:
        amounts["gallons"] = ("kodt", calendar.over_step(_travel_total(gallons, breakdown)))
    parts = [Part("results.activity", flatten("kodt", labels | amounts))]

    if month_id == selection.months[0]:
        vehicles = breakdown.category_labels.columns | {"population": breakdown.sum_cohorts(population)}
        road = Road.OFF_NETWORK if breakdown.road_labels else None
        parts.append(Part("results.activity", vehicles, {"roadTypeID": road, "monthID": None}))
    return parts
