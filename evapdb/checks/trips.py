"""Checks of the sample vehicles and their trips."""

import numpy as np
from numpy.typing import ArrayLike

from evapdb.arrays import Bools, find, group_ids
from evapdb.cache import shared
from evapdb.checks.findings import Finding, error, spans
from evapdb.checks.values import blanks
from evapdb.model.county import Model
from evapdb.rows import Rows


def _repeated(*columns: ArrayLike) -> Bools:
    _, group = group_ids(*columns)
    return np.bincount(group)[group] > 1


@shared
def _trips(days: Rows, trips: Rows) -> list[Finding]:
    is_trip, table = ~np.isnan(trips["keyOnTime"]), "sampleVehicleTrip"
    found = blanks(trips, table, "hourID", is_trip) + blanks(trips, table, "keyOffTime", is_trip)
    if (shared_id := _repeated(days["vehID"] * 10 + days["dayID"])).any():
        found.append(
            error(
                "sampleVehicleDay",
                "One vehID has two source types.",
                "Give each vehicle its own ID.",
                "vehID",
                shared_id,
            )
        )
    if (backwards := trips["keyOffTime"] < trips["keyOnTime"]).any():
        remedy = "For a trip past midnight, count on from 1440."
        found.append(error(table, "The trip ends before it starts.", remedy, "keyOffTime", backwards))
    for column in ("keyOnTime", "keyOffTime"):
        if (partial := is_trip & (trips[column] % 1 > 0)).any():
            found.append(error(table, "The time is not a whole minute.", "Round it.", column, partial))
    follows = np.flatnonzero(is_trip & ~np.isnan(trips["priorTripID"]))
    if (
        forks := _repeated(trips["vehID"][follows] * 10 + trips["dayID"][follows], trips["priorTripID"][follows])
    ).any():
        found.append(
            error(
                table,
                "Two trips follow the same trip.",
                "Chain them one after the other.",
                "priorTripID",
                follows[forks],
            )
        )
    return found


def check_trips(model: Model) -> list[Finding]:
    if "sampleVehicleTrip" not in model:
        return []
    days, groups, selection = model["sampleVehicleDay"], model["sourceTypeModelYearGroup"], model.selection
    found = [*_trips(days, model["sampleVehicleTrip"]), *_sample(days, selection.source_types, selection.days)]
    if (
        unknown := find(model["tankTemperatureRise"]["tankTemperatureGroupID"], groups["tankTemperatureGroupID"]) < 0
    ).any():
        message = f"{spans(groups['tankTemperatureGroupID'][unknown])} joins to nothing."
        found.append(
            error(
                "sourceTypeModelYearGroup", message, "Add it to tankTemperatureRise.", "tankTemperatureGroupID", unknown
            )
        )
    return found


@shared
def _sample(days: Rows, types: tuple[int, ...], day_types: tuple[int, ...]) -> list[Finding]:
    empty = days.count(sourceTypeID=types, dayID=day_types) == 0
    return [
        error(
            "sampleVehicleDay",
            f"There is no sample vehicle of source type {types[a]} on day type {day_types[b]}.",
            "Load trips for it.",
        )
        for a, b in np.argwhere(empty)
    ]
