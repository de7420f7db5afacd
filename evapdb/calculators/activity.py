"""Activity on one real day: vehicles, miles, hours operating and hours parked."""

import math
from dataclasses import dataclass

import numpy as np

from evapdb.arrays import Bools, Floats, Ints, along, floored, ratio, runs_of
from evapdb.calculators.declare import sql_step, step
from evapdb.calculators.method import Settings
from evapdb.ids import AGES, DRIVEN_ROADS, HOUR_IDS, ROAD_TYPES
from evapdb.rows import Rows

SOURCE = "MOVES5, total activity generator"


@dataclass(frozen=True)
class GivenVMT:
    """The one of the four forms of VMT that is in force. A *pool* is the vehicles that share one figure."""

    table: str
    rows: Rows
    pool_column: str
    miles_column: str

    @property
    def is_daily(self) -> bool:
        return "dayID" in self.rows


@step(grain="pool, and for daily VMT month and day type", source=SOURCE)
def given_vmt(HPMSVtypeYear: Rows, HPMSVtypeDay: Rows, sourceTypeYearVMT: Rows, sourceTypeDayVMT: Rows) -> GivenVMT:
    forms = (
        GivenVMT("HPMSVtypeYear", HPMSVtypeYear, "HPMSVtypeID", "HPMSBaseYearVMT"),
        GivenVMT("HPMSVtypeDay", HPMSVtypeDay, "HPMSVtypeID", "VMT"),
        GivenVMT("sourceTypeYearVMT", sourceTypeYearVMT, "sourceTypeID", "VMT"),
        GivenVMT("sourceTypeDayVMT", sourceTypeDayVMT, "sourceTypeID", "VMT"),
    )
    return next((form for form in forms if len(form.rows)), forms[0])


@step(grain="sourceTypeID", source=SOURCE)
def vmt_pool(sourceUseType: Rows, given_vmt: GivenVMT) -> Rows:
    return Rows({"sourceTypeID": sourceUseType["sourceTypeID"], "poolID": sourceUseType[given_vmt.pool_column]})


@dataclass(frozen=True)
class PoolVMT:
    """Each is by source type and day type. Annual VMT is repeated for each day type."""

    miles: Floats  #: NaN where there is no figure
    is_national: Bools


@step(grain="source type, day type", source=SOURCE)
def pool_vmt(
    given_vmt: GivenVMT, vmt_pool: Rows, source_types: tuple[int, ...], day_types: tuple[int, ...], month_id: int
) -> PoolVMT:
    """The VMT of each source type's pool."""
    pools = {given_vmt.pool_column: vmt_pool.at("poolID", -1, sourceTypeID=source_types)}
    rows = given_vmt.rows
    by_day = [rows.where(monthID=month_id, dayID=day) for day in day_types] if given_vmt.is_daily else [rows]

    def column(name: str, fill: float) -> Floats:
        values = np.array([amounts.at(name, fill, **pools) for amounts in by_day])
        return along(np.broadcast_to(values, (len(day_types), len(source_types))), "ds->sd")

    return PoolVMT(miles=column(given_vmt.miles_column, np.nan), is_national=column("isNational", 0) > 0)


county_share = sql_step("activity/county_share")
mileage = sql_step("activity/mileage")


@step(grain="sourceTypeID", source=SOURCE)
def type_in_pool(vmt_pool: Rows, mileage: Rows, county_share: Rows) -> Rows:
    """Each source type's pool, the mean relative mileage of its vehicles, and the county's share of the nation's."""
    source_types = vmt_pool["sourceTypeID"]
    return vmt_pool.with_columns(
        meanMAR=mileage.grid("ageWeight", sourceTypeID=source_types),
        countyShare=county_share.grid("countyShare", sourceTypeID=source_types),
    )


allocation = sql_step("activity/allocation")


@dataclass(frozen=True)
class Vehicles:
    """Each array is by source type and age, unless it says otherwise."""

    in_county: Floats
    as_given: Floats  #: the nation's, where the population is national
    is_national: Bools  #: by source type
    mileage_weight: Floats  #: vehicles times their relative mileage
    vmt_share: Floats  #: of the pool's VMT


@step(grain="source type, age", source=SOURCE)
def vehicles(allocation: Rows, mileage: Rows, source_types: tuple[int, ...]) -> Vehicles:
    def of_type(column: str) -> Floats:
        return along(allocation.at(column, 0, sourceTypeID=source_types), "s->sa")

    age_fraction = mileage.grid("ageFraction", sourceTypeID=source_types, ageID=AGES)
    weight = of_type("weighedVehicles") * mileage.grid("ageWeight", sourceTypeID=source_types, ageID=AGES)
    return Vehicles(
        in_county=of_type("countyVehicles") * age_fraction,
        as_given=of_type("givenVehicles") * age_fraction,
        is_national=allocation.at("isNational", 0, sourceTypeID=source_types) > 0,
        mileage_weight=weight,
        vmt_share=ratio(weight, of_type("poolWeight")),
    )


def by_road_and_hour(rows: Rows, column: str, source_types: tuple[int, ...], day_types: tuple[int, ...]) -> Floats:
    """A column as an array by source type, road type, day type and hour."""
    return rows.grid(column, sourceTypeID=source_types, roadTypeID=ROAD_TYPES, dayID=day_types, hourID=HOUR_IDS)


travel_share = sql_step("activity/travel_share")
mean_speed = sql_step("activity/mean_speed")


@dataclass(frozen=True)
class TravelPattern:
    """Each is by source type, road type, day type and hour."""

    share_of_day: Floats
    share_of_year: Floats
    speed_mph: Floats


@step(grain="source type, road type, day type, hour", source=SOURCE, cached=True)
def travel_pattern(
    travel_share: Rows, mean_speed: Rows, source_types: tuple[int, ...], day_types: tuple[int, ...], month_id: int
) -> TravelPattern:
    shares = travel_share.where(monthID=month_id)
    return TravelPattern(
        share_of_day=by_road_and_hour(shares, "ofDay", source_types, day_types),
        share_of_year=by_road_and_hour(shares, "ofYear", source_types, day_types),
        speed_mph=by_road_and_hour(mean_speed, "speed", source_types, day_types),
    )


@dataclass(frozen=True)
class Driving:
    """Each is by source type, road type, day type and hour. Times ``Vehicles.vmt_share``, it is one age's."""

    miles: Floats
    hours: Floats
    miles_as_given: Floats  #: the nation's, where the VMT is national
    hours_as_given: Floats


@step(grain="road type", source=SOURCE)
def share_of_nation(zoneRoadType: Rows) -> Floats:
    return zoneRoadType.where(roadTypeID=DRIVEN_ROADS).grid("SHOAllocFactor", roadTypeID=ROAD_TYPES)


@step(grain="source type, road type, day type, hour", source=SOURCE)
def driving(
    pool_vmt: PoolVMT, given_vmt: GivenVMT, travel_pattern: TravelPattern, share_of_nation: Floats, vmt_factor: Floats
) -> Driving:
    """The pool's VMT, spread over roads and hours as each source type spreads its own."""
    share = travel_pattern.share_of_day if given_vmt.is_daily else travel_pattern.share_of_year
    miles = np.einsum("sd,srdh->srdh", np.nan_to_num(pool_vmt.miles) * along(vmt_factor, "s->sd"), share)
    hours = ratio(miles, travel_pattern.speed_mph)
    in_county = np.where(along(pool_vmt.is_national, "sd->srdh"), along(share_of_nation, "r->srdh"), 1)
    return Driving(miles * in_county, hours * in_county, miles, hours)


@dataclass(frozen=True)
class Parked:
    hours: Floats  #: by source type, age, day type and hour
    is_overdriven: Bools  #: by source type: some hour has more driving than vehicles, and so no parked hours


@step(grain="source type, age, day type, hour", source=SOURCE)
def parked(vehicles: Vehicles, driving: Driving, pool_vmt: PoolVMT, zone: Rows, settings: Settings) -> Parked:
    """Every hour that a vehicle does not spend on a road."""

    def of_each_age(by_road: Floats) -> Floats:
        return np.einsum("sa,sdh->sadh", vehicles.vmt_share, np.einsum("srdh->sdh", by_road))

    # MOVES finds the nation's parked hours, and allocates them by a factor of their own.
    all_national = along(vehicles.is_national, "s->sd") & pool_vmt.is_national
    factor = zone["SHPAllocFactor"].sum()
    of_nation, of_county = along(factor * vehicles.as_given, "sa->sad"), along(vehicles.in_county, "sa->sad")
    on_hand = np.where(along(all_national, "sd->sad"), of_nation, of_county)
    on_roads = np.where(along(all_national, "sd->srdh"), factor * driving.hours_as_given, driving.hours)
    hours = along(on_hand, "sad->sadh") - of_each_age(on_roads)

    is_overdriven = hours.reshape(len(hours), -1).min(axis=1) < 0
    hours = floored(hours)
    if settings["D8"] == "program":
        hours *= of_each_age(driving.miles_as_given) > 0
    return Parked(hours, is_overdriven)


@step(grain="source type", source="evapdb's own: MOVES lets parked hours go negative")
def driving_warnings(parked: Parked, source_types: tuple[int, ...], county_id: int) -> list[str]:
    return [
        f"County {county_id}: source type {source_type} has more hours of driving than vehicles in some hours. "
        "Its parked hours are 0 there. Check its VMT against its population."
        for source_type, is_overdriven in zip(source_types, parked.is_overdriven, strict=True)
        if is_overdriven
    ]


def among_cohorts(by_type_and_age: Floats, cohorts: Rows) -> Floats:
    """Share out an array whose first axes are source type and age. The result has the cohort in their place."""
    of_own_age = by_type_and_age[cohorts["sourceTypeIndex"], cohorts["ageID"]]
    return np.einsum("c,c...->c...", cohorts["burnShare"], of_own_age)


@step(grain="cohort", source=SOURCE)
def population(vehicles: Vehicles, cohort: Rows) -> Floats:
    return among_cohorts(vehicles.in_county, cohort)


@step(grain="evaporating cohort, day type, hour", source=SOURCE)
def parked_hours(parked: Parked, evaporating: Rows) -> Floats:
    return among_cohorts(parked.hours, evaporating)


@dataclass(frozen=True)
class Travel:
    """Miles, hours or gallons by cohort, road type, day type and hour: ``share × pattern + metered``.

    It is held as these factors so that totals can be taken before the whole array is made.
    """

    source_type: Ints  #: by cohort: its place in ``pattern``
    share: Floats  #: by cohort and road type
    pattern: Floats  #: by source type, road type, day type and hour
    metered: Floats | None = None  #: by cohort, road type, day type and hour

    def in_full(self) -> Floats:
        """By cohort, road type, day type and hour."""
        amount = np.einsum("cr,crdh->crdh", self.share, self.pattern[self.source_type])
        return amount if self.metered is None else amount + self.metered

    def in_road_slots(self, roads_in_slot: Floats, cohorts: int) -> Floats:
        """The travel of the first so many cohorts, by cohort, road slot, day type and hour."""
        pattern = along(roads_in_slot, "or->srodh") * along(self.pattern, "srdh->srodh")
        source_types, roads, *slots_and_times = pattern.shape
        pattern = pattern.reshape(source_types, roads, -1)
        amount = np.empty((cohorts, math.prod(slots_and_times)))
        for source_type, own in runs_of(self.source_type[:cohorts]):
            np.matmul(self.share[own], pattern[source_type], out=amount[own])  # cr,rodh->codh
        amount = amount.reshape(cohorts, *slots_and_times)
        if self.metered is not None:
            amount += np.einsum("or,crdh->codh", roads_in_slot, self.metered[:cohorts])
        return amount


@step(grain="cohort, road type", source=SOURCE)
def cohort_vmt_share(vehicles: Vehicles, cohort: Rows) -> Floats:
    return np.einsum("c,r->cr", among_cohorts(vehicles.vmt_share, cohort), np.ones(len(ROAD_TYPES)))


@step(grain="cohort, road type, day type, hour", source=SOURCE)
def miles(driving: Driving, cohort_vmt_share: Floats, cohort: Rows) -> Travel:
    return Travel(cohort["sourceTypeIndex"], cohort_vmt_share, driving.miles)


@step(grain="cohort, road type, day type, hour", source=SOURCE)
def operating_hours(driving: Driving, cohort_vmt_share: Floats, cohort: Rows) -> Travel:
    return Travel(cohort["sourceTypeIndex"], cohort_vmt_share, driving.hours)
