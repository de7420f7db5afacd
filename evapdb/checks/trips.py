"""Checks of the sample vehicles and their trips."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from evapdb.arrays import Bools, find, group_ids
from evapdb.cache import shared
from evapdb.checks.findings import Finding, error, warning
from evapdb.checks.values import blanks
from evapdb.model.county import Model
from evapdb.rows import Rows
from evapdb.storage.layers import Layer, is_from
from evapdb.text import spans

#: The share of a scenario's trips that may have lost their prior trip. In EPA's table it is 0.3 %.
_MOST_BROKEN = 0.01
_TRIPS_IN_A_DAY = 2**32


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


@shared
def _broken_links(trips: Rows) -> Bools:
    """The trips whose prior trip is not in the table."""
    day = group_ids(trips["vehID"], trips["dayID"])[1] * _TRIPS_IN_A_DAY
    follows = ~np.isnan(trips["priorTripID"]) & ~np.isnan(trips["keyOnTime"])
    return follows & ~np.isin(day + trips["priorTripID"], day + trips["tripID"])


def _own_chains(trips: Rows, layers: Sequence[Layer]) -> list[Finding]:
    """A broken chain loses the trips after the break. EPA's own table has a few, so a copy of it must still run."""
    theirs = is_from(trips, layers, "scenario")
    if not theirs.any() or not (broken := _broken_links(trips) & theirs).any():
        return []
    message = f"{broken.sum():,} of {theirs.sum():,} trips follow a trip that is not in the table."
    if broken.sum() > _MOST_BROKEN * theirs.sum():
        return [error("sampleVehicleTrip", message, "Give the tripID of the day's trip before.", "priorTripID", broken)]
    remedy = "As in MOVES, they and the trips after them are left out."
    return [warning("sampleVehicleTrip", message, remedy, "priorTripID", broken)]


def check_trips(model: Model, layers: Sequence[Layer]) -> list[Finding]:
    if "sampleVehicleTrip" not in model:
        return []
    days, groups, selection = model["sampleVehicleDay"], model["sourceTypeModelYearGroup"], model.selection
    found = [*_trips(days, model["sampleVehicleTrip"]), *_sample(days, selection.source_types, selection.days)]
    found += _own_chains(model["sampleVehicleTrip"], layers)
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
