"""Miles, operating hours and parked hours of one real day. Axes are source type, age, road type, day type and hour."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from evapdb.arrays import Bools, Floats, find, ratio
from evapdb.model.selection import AGES, HOUR_IDS, ROADS
from evapdb.model.tables import Tables
from evapdb.rows import Rows, shared


@dataclass(frozen=True)
class Activity:
    population: Floats  #: by type and age
    mileage_weight: Floats  #: by type and age
    miles: Floats  #: by type, age, road, day and hour
    operating: Floats  #: the same
    parked: Floats  #: by type, age, day and hour
    idling: Floats  #: share of parked hours, by type, day and hour
    overdriven: Bools  #: by type: in some hour there was more driving than vehicles, and parked hours were floored


@shared(64)
def _by_hour(rows: Rows, value: str, types: tuple[int, ...], days: tuple[int, ...], month: int | None) -> Floats:
    rows = rows if month is None else rows.where(monthID=month)
    return rows.grid(value, sourceTypeID=types, roadTypeID=ROADS, dayID=days, hourID=HOUR_IDS)


def pool_vmt(tables: Tables, month: int) -> tuple[Floats, Bools]:
    """The VMT of each selected source type's pool by day type, and whether it is national. NaN where there is none.

    Annual VMT is repeated for each day type.
    """
    vmt, selection = tables[tables.vmt_table], tables.selection
    key = "HPMSVtypeID" if "HPMSVtypeID" in vmt else "sourceTypeID"
    pools = [tables["vmtPool"].lookup("sourceTypeID", "poolID").get(each, -1) for each in selection.source_types]
    miles, national = np.empty((2, len(pools), len(selection.days)))
    for index, day in enumerate(selection.days):
        rows = vmt.where(monthID=month, dayID=day) if "dayID" in vmt else vmt
        at = find(rows[key], pools)
        miles[:, index] = np.append(rows["VMT" if "VMT" in rows else "HPMSBaseYearVMT"], np.nan)[at]
        national[:, index] = np.append(rows["isNational"], 0)[at]
    return miles, national > 0


def _idling(tables: Tables, month: int, operating: Floats, parked: Floats) -> Floats:
    """The share of hours off the network that MOVES counts as idling (departure D10)."""
    types, days = tables.selection.source_types, tables.selection.days
    if not ("totalIdleFraction" in tables.inputs and tables.as_program("D10") and len(tables["bin_idle"])):
        return np.zeros_like(parked[:, 0])
    total = tables["total_idle"].where(monthID=month).grid("idle", sourceTypeID=types, ageID=AGES, dayID=days)
    total = total[:, :, None, :, None]
    on_roads = _by_hour(tables["driving_idle"], "idle", types, days, None)[:, None]
    hours = (operating * (total - on_roads) / (1 - total)).sum(axis=(1, 2))
    return np.clip(ratio(hours, parked.sum(axis=1)), 0, 1)


def county_share(tables: Tables, types: ArrayLike) -> Floats:
    """The county's share of each source type's national vehicles, which follows its share of their roads."""
    roads = tables["roadTypeDistribution"].grid("roadTypeVMTFraction", sourceTypeID=types, roadTypeID=ROADS)
    return roads @ tables["zoneRoadType"].grid("SHOAllocFactor", roadTypeID=ROADS)


def activity_of(tables: Tables, month: int) -> Activity:
    """The county's activity. National figures are allocated to it; its own are not."""
    types, days = tables.selection.source_types, tables.selection.days
    every, pools = tables["vmtPool"]["sourceTypeID"], tables["vmtPool"]["poolID"]
    given, is_national = (
        tables["sourceTypeYear"].grid(name, sourceTypeID=every) for name in ("sourceTypePopulation", "isNational")
    )
    own = given * np.where(is_national, county_share(tables, every), 1)
    ages, mileage = (tables["mileage"].grid(name, sourceTypeID=every, ageID=AGES) for name in ("ageFraction", "weight"))
    # A pool that mixes national and county figures is weighed in the county's terms.
    same_pool, chosen = pools[:, None] == pools, find(every, types)
    weight = mileage * np.where(same_pool @ (given * (1 - is_national)) > 0, own, given)[:, None]
    weight, pool_weight = weight[chosen], (same_pool @ weight.sum(axis=1))[chosen]
    population, given_population = (ages * own[:, None])[chosen], (ages * given[:, None])[chosen]

    vmt, national = pool_vmt(tables, month)
    share = _by_hour(
        tables["travel_share"], "ofDay" if "dayID" in tables[tables.vmt_table] else "ofYear", types, days, month
    )
    by_age = ratio(weight, pool_weight[:, None])[:, :, None, None, None]
    given_miles = share * vmt[:, None, :, None]
    given_hours = ratio(given_miles, _by_hour(tables["mean_speed"], "speed", types, days, None))
    road_share = tables["zoneRoadType"].grid("SHOAllocFactor", roadTypeID=ROADS)
    allocation = np.where(national[:, None, :, None], road_share[:, None, None], 1)
    operating = by_age * (given_hours * allocation)[:, None]

    # MOVES finds the nation's parked hours, then allocates them by a factor of their own.
    nationally = given_population[:, :, None, None] - by_age[:, :, 0] * given_hours.sum(axis=1)[:, None]
    parked = np.where(
        (national & (is_national[chosen, None] > 0))[:, None, :, None],
        nationally * tables["zone"]["SHPAllocFactor"].sum(),
        population[:, :, None, None] - operating.sum(axis=2),
    )
    overdriven = (parked < 0).any(axis=(1, 2, 3))
    parked = np.maximum(parked, 0)
    if tables.as_program("D8"):
        parked *= by_age[:, :, 0] * given_miles.sum(axis=1)[:, None] > 0
    miles = by_age * (given_miles * allocation)[:, None]
    return Activity(population, weight, miles, operating, parked, _idling(tables, month, operating, parked), overdriven)
