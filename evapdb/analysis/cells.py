"""A stored result as the sum of its cells: activity times rate times species, by cohort, day, hour, road and mode."""

import numpy as np
import pandas as pd

from evapdb.arrays import Floats
from evapdb.model.breakdown import Breakdown
from evapdb.model.day import Day
from evapdb.model.selection import GRAMS_PER, HOUR_IDS, MODES, REFUELING_PROCESSES, ROADS, VEHICLE_COLUMNS
from evapdb.rows import spread

FACTORS = ("activity", "rate", "species", "weight")


def _terms(day: Day, process: int, species: Floats) -> list[tuple[int, int, str, Floats, Floats]]:
    """Road, mode, the activity's unit, and activity and rate by cohort, day type and hour."""
    month, cohorts = day.month, day.month.emitters(process)
    if process in REFUELING_PROCESSES:
        gallons, rate = month.gallons.dispensed[cohorts], day.per_gallon[process][cohorts, None]
        return [(road, 2, "gal", gallons[:, road - 1], rate) for road in (1, *ROADS)]
    if day.evap is None:
        return []
    rates = day.evap.rates[process]
    grams = day.mode_hours * rates.per_hour  # I/M can take a mix of modes below 0, which counts as none
    counts = (grams.sum(axis=0) > 0) & ((grams * species[:, :, None, None]).sum(axis=0) > 0)
    terms = [(1, mode, "h", day.mode_hours[mode], rates.per_hour[mode] * counts) for mode in range(3)]
    for at, road in enumerate(ROADS):
        terms.append((road, 2, "h", month.operating[cohorts, at], np.maximum(rates.per_hour[2], 0)))
        if rates.per_mile is not None:
            terms.append((road, 2, "mi", month.miles[cohorts, at], rates.per_mile[:, None, None]))
    return terms


def cells_of(day: Day, process: int, key: dict[str, int]) -> pd.DataFrame:
    """The cells of one county-month and process that belong to the stored row with this key."""
    month, selection = day.month, day.month.selection
    cohorts, breakdown = month.emitters(process), Breakdown(month)
    species = month.species[process][selection.pollutants_of(process).index(key["pollutantID"])][:, cohorts]
    days = {"week": breakdown.days_in_week, "month": breakdown.days_in_month, "year": breakdown.days_in_month}
    weight = days.get(selection.step, np.ones(len(selection.days))) / GRAMS_PER[selection.mass_units]
    labels = {name: month.cohorts[name][cohorts, None, None] for name in ("cohortID", *VEHICLE_COLUMNS)}
    labels |= {"dayID": np.array(selection.days)[:, None], "hourID": np.array(HOUR_IDS)}
    frames = []
    for road, mode, unit, activity, rate in _terms(day, process, species):
        if road in selection.roads and key.get("roadTypeID", road) == road:
            values = {
                "activity": activity,
                "rate": rate,
                "species": species[mode, :, None, None],
                "weight": weight[:, None],
            }
            frame = pd.DataFrame(spread(**labels, **values))
            keep = frame["hourID"].isin(selection.hours)
            for name in key.keys() & labels.keys():
                keep &= frame[name] == key[name]
            frames.append(frame[keep].assign(roadTypeID=road, opModeID=MODES[mode], activityUnit=unit))
    when = {"countyID": month.county, "monthID": month.month, "processID": process}
    cells = (pd.concat(frames) if frames else pd.DataFrame(columns=[*labels, *FACTORS], dtype=float)).assign(**when)
    return cells.assign(emissionQuant=cells[list(FACTORS)].prod(axis=1))
