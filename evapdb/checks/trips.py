"""Checks of the sample vehicles and their trips."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from evapdb.arrays import Bools, find, group_ids
from evapdb.cache import shared
from evapdb.calculators.method import settings
from evapdb.checks.findings import Finding, error, warning
from evapdb.checks.values import blanks
from evapdb.ids import HOUR_IDS, Process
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


@shared
def _idle_hours(days: Rows, trips: Rows) -> dict[int, list[int]]:
    """By source type: the hours in which, on one of its day types, none of these vehicle-days is driven."""
    day = find(days["vehID"] * 10 + days["dayID"], trips["vehID"] * 10 + trips["dayID"])
    begins = np.array(HOUR_IDS) * 60 - 60
    is_driven = np.less.outer(trips["keyOnTime"], begins + 60) & np.greater_equal.outer(trips["keyOffTime"], begins)
    first, fleet = group_ids(days["sourceTypeID"], days["dayID"])
    found: dict[int, list[int]] = defaultdict(list)
    for number, source_type in enumerate(days["sourceTypeID"][first].tolist()):
        mine = (day >= 0) & (fleet[day] == number)
        found[source_type] += np.array(HOUR_IDS)[~is_driven[mine].any(axis=0)].tolist()
    return {source_type: hours for source_type, hours in found.items() if hours}


def _thin_sample(model: Model, layers: Sequence[Layer]) -> list[Finding]:
    days = model["sampleVehicleDay"]
    theirs = is_from(days, layers, "scenario")
    if not theirs.any() or not model.selection.wants(Process.PERMEATION) or model[settings].get("D3") != "program":
        return []
    remedy = "As in MOVES, nothing permeates in an hour when no sample vehicle is driven. --set D3=report counts it."
    return [
        warning("sampleVehicleTrip", f"Source type {source_type} has no trip in hours {spans(hours)}.", remedy)
        for source_type, hours in _idle_hours(days.take(theirs), model["sampleVehicleTrip"]).items()
    ]


def check_trips(model: Model, layers: Sequence[Layer]) -> list[Finding]:
    if "sampleVehicleTrip" not in model:
        return []
    days, groups, selection = model["sampleVehicleDay"], model["sourceTypeModelYearGroup"], model.selection
    found = [*_trips(days, model["sampleVehicleTrip"]), *_sample(days, selection.source_types, selection.days)]
    found += _own_chains(model["sampleVehicleTrip"], layers) + _thin_sample(model, layers)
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
