"""Checks of the sample vehicles and their trips."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from evapdb.arrays import Bools, find, group_ids, is_among
from evapdb.cache import cached
from evapdb.calculators.method import settings
from evapdb.calculators.model.county import CountyModel
from evapdb.ids import HOUR_IDS, Process
from evapdb.inputs.checks.findings import Finding, error, warning
from evapdb.inputs.checks.values import blanks
from evapdb.inputs.layers import is_from, vehicle_day
from evapdb.rows import Rows
from evapdb.storage.layers import Layer
from evapdb.text import spans

#: The share of a scenario's trips that may break their chain.
_MAX_BROKEN = 0.01
_TRIPS_IN_A_DAY = 2**32


def _repeated(*columns: ArrayLike) -> Bools:
    _, group = group_ids(*columns)
    return np.bincount(group)[group] > 1


@cached
def _trips(days: Rows, trips: Rows) -> list[Finding]:
    is_trip, table = ~np.isnan(trips["keyOnTime"]), "sampleVehicleTrip"
    findings = blanks(trips, table, "hourID", is_trip) + blanks(trips, table, "keyOffTime", is_trip)
    if (shared_id := _repeated(vehicle_day(days))).any():
        findings.append(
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
        findings.append(error(table, "The trip ends before it starts.", remedy, "keyOffTime", backwards))
    for column in ("keyOnTime", "keyOffTime"):
        if (partial := is_trip & (trips[column] % 1 > 0)).any():
            findings.append(error(table, "The time is not a whole minute.", "Round it.", column, partial))
    follows = np.flatnonzero(is_trip & ~np.isnan(trips["priorTripID"]))
    if (forks := _repeated(vehicle_day(trips)[follows], trips["priorTripID"][follows])).any():
        findings.append(
            error(
                table,
                "Two trips follow the same trip.",
                "Chain them one after the other.",
                "priorTripID",
                follows[forks],
            )
        )
    return findings


@cached
def _breaks(trips: Rows) -> dict[str, tuple[str, Bools]]:
    """The ways in which a day's chain of trips can be broken, each with its column and rows."""
    day = group_ids(trips["vehID"], trips["dayID"])[1]
    is_trip, follows = ~np.isnan(trips["keyOnTime"]), ~np.isnan(trips["priorTripID"])
    has_prior = is_among(day * _TRIPS_IN_A_DAY + trips["priorTripID"], day * _TRIPS_IN_A_DAY + trips["tripID"])
    has_two_firsts = np.bincount(day, is_trip & ~follows)[day] > 1
    return {
        "follow a trip that is not in the table": ("priorTripID", is_trip & follows & ~has_prior),
        "share their day with another trip that follows none": ("priorTripID", is_trip & ~follows & has_two_firsts),
        "start hours away from their hourID": (
            "keyOnTime",
            np.abs(trips["keyOnTime"] // 60 % 24 + 1 - trips["hourID"]) % 23 > 1,
        ),
        "follow another but have no start": ("keyOnTime", ~is_trip & follows),
    }


def _own_chains(trips: Rows, layers: Sequence[Layer]) -> list[Finding]:
    """A broken chain loses or repeats soaks. EPA's own table has a few, so a copy of it must still run."""
    theirs, findings = is_from(trips, layers, "scenario"), []
    for what, (column, rows) in _breaks(trips).items() if theirs.any() else ():
        if count := (rows & theirs).sum():
            messages = error if count > _MAX_BROKEN * theirs.sum() else warning
            remedy = "Give each trip its times, in minutes after midnight, and the tripID of the trip before."
            remedy += " Until then, as in MOVES, the trips after a break are left out." if messages is warning else ""
            findings.append(
                messages(
                    "sampleVehicleTrip", f"{count:,} of {theirs.sum():,} trips {what}.", remedy, column, rows & theirs
                )
            )
    return findings


@cached
def _idle_hours(days: Rows, trips: Rows) -> dict[int, list[int]]:
    """By source type: the hours in which, on one of its day types, none of these vehicle-days is driven."""
    day = find(vehicle_day(days), vehicle_day(trips))
    begins = np.array(HOUR_IDS) * 60 - 60
    is_driven = np.less.outer(trips["keyOnTime"], begins + 60) & np.greater_equal.outer(trips["keyOffTime"], begins)
    first, fleet = group_ids(days["sourceTypeID"], days["dayID"])
    found: dict[int, list[int]] = defaultdict(list)
    for number, source_type in enumerate(days["sourceTypeID"][first].tolist()):
        mine = (day >= 0) & (fleet[day] == number)
        found[source_type] += np.array(HOUR_IDS)[~is_driven[mine].any(axis=0)].tolist()
    return {source_type: hours for source_type, hours in found.items() if hours}


def _thin_sample(model: CountyModel, layers: Sequence[Layer]) -> list[Finding]:
    days = model["sampleVehicleDay"]
    theirs = is_from(days, layers, "scenario")
    if not theirs.any() or not model.selection.wants(Process.PERMEATION) or model[settings].get("D3") != "program":
        return []
    remedy = "As in MOVES, nothing permeates in an hour when no sample vehicle is driven. --set D3=report counts it."
    return [
        warning("sampleVehicleTrip", f"Source type {source_type} has no trip in hours {spans(hours)}.", remedy)
        for source_type, hours in _idle_hours(days.take(theirs), model["sampleVehicleTrip"]).items()
    ]


def check_trips(model: CountyModel, layers: Sequence[Layer]) -> list[Finding]:
    if "sampleVehicleTrip" not in model:
        return []
    days, groups, selection = model["sampleVehicleDay"], model["sourceTypeModelYearGroup"], model.selection
    findings = [*_trips(days, model["sampleVehicleTrip"]), *_sample(days, selection.source_types, selection.days)]
    findings += _own_chains(model["sampleVehicleTrip"], layers) + _thin_sample(model, layers)
    if (
        unknown := find(model["tankTemperatureRise"]["tankTemperatureGroupID"], groups["tankTemperatureGroupID"]) < 0
    ).any():
        message = f"{spans(groups['tankTemperatureGroupID'][unknown])} joins to nothing."
        findings.append(
            error(
                "sourceTypeModelYearGroup", message, "Add it to tankTemperatureRise.", "tankTemperatureGroupID", unknown
            )
        )
    return findings


@cached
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
