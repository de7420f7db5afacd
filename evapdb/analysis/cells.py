"""A stored result as the sum of its cells: activity times rate times species, by cohort, day, hour, road and mode."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from evapdb.arrays import Bools, Floats, along
from evapdb.calculators import fleet, soaks, species
from evapdb.calculators.model.county import CountyModel
from evapdb.calculators.output import breakdown, emissions
from evapdb.calculators.rates import Rates, Unit
from evapdb.ids import HOUR_IDS, ROAD_TYPES, VEHICLE_COLUMNS, Mode, Road
from evapdb.rows import flatten
from evapdb.units import GRAMS_PER

FACTORS = ("activity", "rate", "species", "weight")


@dataclass(frozen=True)
class _Term:
    road: Road
    mode: Mode
    unit: Unit
    activity: Floats  #: by cohort, day type and hour
    rate: Floats  #: the same


def _counts(thc: dict[Mode, Floats], per_thc: dict[Mode, Floats], slots: breakdown.Breakdown) -> Bools:
    """By cohort, day type and hour: false where I/M takes the hour's THC, or its time slot's pollutant, below 0."""
    pollutant = np.sum([along(per_thc[mode], "c->cdh") * grams for mode, grams in thc.items()], axis=0)
    counts = np.sum(list(thc.values()), axis=0) > 0
    counts[..., slots.hours_in_slot] &= along(slots.sum_hours(pollutant) >= 0, "cdt->cdth")
    return counts


def _terms(day: CountyModel, rates: Rates, per_thc: dict[Mode, Floats]) -> Iterator[_Term]:
    if rates.per_hour:
        hours = day[soaks.mode_hours]
        counted = emissions.counted_off_network(rates, hours)
        counts = _counts(
            {mode: hours[mode] * rate for mode, rate in counted.items()}, per_thc, day[breakdown.breakdown]
        )
        for mode in hours:
            yield _Term(Road.OFF_NETWORK, mode, Unit.HOUR, hours[mode], rates.per_hour[mode] * counts)

    operating = rates.while_operating
    travel = {unit: along(day[emissions.travel][unit].in_full()[rates.cohorts], "crdh->rcdh") for unit in operating}
    for index, road in enumerate(ROAD_TYPES):
        for unit, rate in operating.items():
            if road != Road.OFF_NETWORK or unit == Unit.GALLON:
                yield _Term(road, Mode.OPERATING, unit, travel[unit][index], rate)


def cells_of(day: CountyModel, month_id: int, process: int, key: dict[str, int]) -> pd.DataFrame:
    """The cells of one county-month and process that belong to the stored row with this key."""
    selection, rates = day.selection, day[emissions.process_rates][process]
    pollutant = selection.pollutants_of(process).index(key["pollutantID"])
    per_thc = {mode: ratios[pollutant, rates.cohorts] for mode, ratios in day[species.species][process].items()}
    weight = day[breakdown.calendar].days_in_step / GRAMS_PER[selection.mass_units]
    labels: breakdown.Labels = {
        name: ("c", day[fleet.cohort][name][rates.cohorts]) for name in ("cohortID", *VEHICLE_COLUMNS)
    }
    labels |= {"dayID": ("d", selection.days), "hourID": ("h", HOUR_IDS)}

    frames = []
    for term in _terms(day, rates, per_thc):
        if term.road not in selection.roads or key.get("roadTypeID", term.road) != term.road:
            continue
        factors: breakdown.Labels = {
            "activity": ("cdh", term.activity),
            "rate": ("cdh", term.rate),
            "species": ("c", per_thc[term.mode]),
            "weight": ("d", weight),
        }
        frame = pd.DataFrame(flatten("cdh", labels | factors))
        keep = frame["hourID"].isin(selection.hours)
        for name in key.keys() & labels.keys():
            keep &= frame[name] == key[name]
        frames.append(
            frame[keep].assign(roadTypeID=int(term.road), opModeID=int(term.mode), activityUnit=str(term.unit))
        )
    cells = pd.concat(frames) if frames else pd.DataFrame(columns=[*labels, *FACTORS], dtype=float)
    cells = cells.assign(countyID=day.county, monthID=month_id, processID=process, pollutantID=key["pollutantID"])
    return cells.assign(emissionQuant=cells[list(FACTORS)].prod(axis=1))
