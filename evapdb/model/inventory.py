"""The rows of an inventory: emissions and activity."""

from collections.abc import Mapping

import numpy as np

from evapdb.arrays import Floats
from evapdb.model.breakdown import Breakdown
from evapdb.model.day import Day, Month
from evapdb.model.selection import GRAMS_PER, MILES_PER, OFF_NETWORK
from evapdb.rows import Columns, spread

Constants = Mapping[str, int | str | None]
#: Rows for an output table: its name, the columns that vary, and those that are the same in every row.
Part = tuple[str, Columns, Constants]


def _roads(breakdown: Breakdown, values: Floats, roads: list[int]) -> tuple[Floats, Columns]:
    """Sum the last axis but two, which is these road types, unless they are kept apart."""
    if "roadTypeID" in breakdown.selection.breakdown:
        return values, {"roadTypeID": np.array(roads)[:, None, None]}
    return values.sum(axis=-3, keepdims=True), {}


def emission_rows(day: Day, breakdown: Breakdown) -> list[Part]:
    """``movesOutput``, and the totals by process behind a run's summary."""
    month, selection = day.month, day.month.selection
    roads = list(selection.roads)
    parts: list[Part] = []
    # Grams and the categories that emit, by process (or None for all together) and pollutant.
    totals: dict[tuple[int | None, int], tuple[Floats, Floats]] = {}
    for process in selection.processes:
        emitted = day.emitted(process)
        off_network, on_roads = breakdown.sum_hours(emitted.off_network), breakdown.sum_hours(emitted.on_roads)
        emits = breakdown.sum_cohorts(np.ones(len(emitted.cohorts)), emitted.cohorts)
        factor = month.species[process][:, :, emitted.cohorts].transpose(2, 0, 1)  # by cohort, pollutant and mode
        by_pollutant = np.empty((*factor.shape[:2], 5, *on_roads.shape[2:]))
        parked = factor @ off_network.reshape(3, len(factor), np.prod(on_roads.shape[2:])).swapaxes(0, 1)
        by_pollutant[:, :, 0] = np.maximum(parked, 0).reshape(by_pollutant[:, :, 0].shape)
        np.multiply(factor[:, :, 2, None, None, None], on_roads[:, None], out=by_pollutant[:, :, 1:])
        by_pollutant = breakdown.sum_cohorts(by_pollutant, emitted.cohorts)[:, :, np.array(roads) - 1]
        for pollutant, grams in zip(selection.pollutants_of(process), by_pollutant.swapaxes(0, 1), strict=True):
            daily = {"dayID": np.array(selection.days), "grams": grams.sum(axis=(0, 1, 3))}
            parts.append(("results.runTotal", daily, {"pollutantID": pollutant, "processID": process}))
            key = (process if "processID" in selection.breakdown else None, pollutant)
            totals[key] = (grams + totals[key][0], emits + totals[key][1]) if key in totals else (grams, emits)
    for (kept_process, pollutant), (grams, emits) in totals.items():
        which = np.flatnonzero(emits)
        mass, labels = _roads(breakdown, breakdown.weigh_days(grams[which]) / GRAMS_PER[selection.mass_units], roads)
        columns = spread(**breakdown.vehicle_labels(3, which), **labels, **breakdown.time_labels(), emissionQuant=mass)
        parts.append(("results.movesOutput", columns, {"pollutantID": pollutant, "processID": kept_process}))
    return parts


def activity_rows(month: Month, breakdown: Breakdown) -> list[Part]:
    """Miles and hours; and with the run's first month, the year's population."""
    selection = month.selection
    roads = list(selection.roads)

    def total(values: Floats) -> Floats:
        return breakdown.weigh_days(breakdown.sum_cohorts(breakdown.sum_hours(values)))

    parked = total(month.parked)[:, None]
    none = np.full_like(parked, np.nan)
    by_road = {
        "distance": [none, total(month.miles) / MILES_PER[selection.distance_units]],
        "hoursOperating": [none, total(month.operating)],
        "hoursParked": [parked, *[none] * 4],
    }
    columns: Columns = {}
    for name, pieces in by_road.items():
        values = np.concatenate(pieces, axis=1)[:, np.array(roads) - 1]
        summed, labels = _roads(breakdown, np.nan_to_num(values), roads)
        columns |= {name: np.where(_roads(breakdown, 1.0 * ~np.isnan(values), roads)[0] > 0, summed, np.nan), **labels}
    parts: list[Part] = [
        ("results.activity", spread(**breakdown.vehicle_labels(3), **breakdown.time_labels(), **columns), {})
    ]
    if month.month == selection.months[0]:
        population = breakdown.sum_cohorts(month.by_cohort(month.activity.population))
        keys = {"roadTypeID": OFF_NETWORK if "roadTypeID" in selection.breakdown else None, "monthID": None}
        parts.append(("results.activity", breakdown.labels | {"population": population}, keys))
    return parts
