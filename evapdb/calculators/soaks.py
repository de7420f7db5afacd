"""Tank temperatures and soak fractions, from the sample vehicles' days under one day's weather."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from evapdb.arrays import HOURS, Bools, Floats, Ints, along, find, ratio, sum_by
from evapdb.calculators.declare import selects, sql_step, step
from evapdb.calculators.method import Constants, Settings
from evapdb.ids import EVAP_PROCESSES, Mode
from evapdb.physics import soak
from evapdb.physics.tank import QUARTERS, cold_soak_tank_f
from evapdb.physics.tank_walk import TankBehaviour, TankHistory, Walk, plan_walk, walk_tanks
from evapdb.physics.trips import Stretches, cut_stretches
from evapdb.rows import Rows

SOURCE = "MOVES5, tank temperature generator"


@step(grain="vehID, dayID", source=SOURCE, cached=True)
def sample_day(sampleVehicleDay: Rows, source_types: tuple[int, ...], day_types: tuple[int, ...]) -> Rows:
    """The selected vehicle-days, numbered."""
    days = sampleVehicleDay.where(sourceTypeID=source_types, dayID=day_types)
    return days.with_columns(
        vehicleDayIndex=np.arange(len(days)),
        sourceTypeIndex=find(source_types, days["sourceTypeID"]),
        dayTypeIndex=find(day_types, days["dayID"]),
    )


sample_trip = sql_step("soaks/sample_trip")
tank_group = sql_step("soaks/tank_group")


@dataclass(frozen=True)
class Sample:
    """The sample, made ready for any weather. A vehicle-day has one tank for each group of its source type."""

    stretches: Stretches
    parking: soak.Parking
    group_of_tank: Ints
    day_type_of_tank: Ints
    tank_of_chain: Ints  #: a chain is a first trip and those that follow it, in one tank
    first_piece_of_chain: Ints


@step(grain="stretch; tank; chain", source=SOURCE, cached=True)
def sample(
    sample_day: Rows, sample_trip: Rows, tank_group: Rows, source_types: tuple[int, ...], day_types: tuple[int, ...]
) -> Sample:
    stretches = cut_stretches(
        sample_trip["hourID"] - 1, sample_trip["keyOnTime"], sample_trip["keyOffTime"], sample_trip["nextTripIndex"]
    )
    has_tank = np.equal.outer(sample_day["sourceTypeIndex"], tank_group["sourceTypeIndex"])  # by vehicle-day and group
    day_of_tank, group_of_tank = np.nonzero(has_tank)
    tank_number = np.cumsum(has_tank).reshape(has_tank.shape) - 1

    first_trip = np.flatnonzero(sample_trip["isFirst"])
    day_of_first_trip = sample_trip["vehicleDayIndex"][first_trip]
    chain_trip, chain_group = np.nonzero(has_tank[day_of_first_trip])

    fleets = (len(source_types), len(day_types))
    fleet_of_day = np.ravel_multi_index((sample_day["sourceTypeIndex"], sample_day["dayTypeIndex"]), fleets)
    return Sample(
        stretches=stretches,
        parking=soak.plan_parking(
            stretches, sample_trip["vehicleDayIndex"], day_of_tank, fleet_of_day, len(source_types) * len(day_types)
        ),
        group_of_tank=group_of_tank,
        day_type_of_tank=sample_day["dayTypeIndex"][day_of_tank],
        tank_of_chain=tank_number[day_of_first_trip[chain_trip], chain_group],
        first_piece_of_chain=stretches.first_piece(first_trip[chain_trip]),
    )


@step(grain="tank", source=SOURCE)
def tank_behaviour(sample: Sample, tank_group: Rows, constants: Constants, settings: Settings) -> TankBehaviour:
    """Under departure D2, MOVES's slope is negative, its test is longer, and its tanks have a ceiling."""
    as_program = settings["D2"] == "program"
    slope = tank_group["tankTemperatureRiseTermB"][sample.group_of_tank]
    return TankBehaviour(
        standard_rise_f=tank_group["tankTemperatureRiseTermA"][sample.group_of_tank],
        slope=slope if as_program else np.abs(slope),
        standard_start_f=constants["warmUpTestTemperature"],
        test_hours=constants["warmUpHours"] if as_program else constants["reportWarmUpSeconds"] / 3600,
        hottest_f=constants["tankTemperatureCap"] if as_program else np.inf,
        cooling_per_hour=constants["tankCoolingRate"],
        cold_margin_f=constants["coldSoakMargin"],
    )


@step(grain="hour", source=f"{SOURCE}, step TTG-1")
def cold_soak_f(ambient_f: Floats, constants: Constants, settings: Settings) -> Floats:
    """The tank of a vehicle that is parked all day. Under departure D1, MOVES takes an hour's step each quarter."""
    if settings["D1"] == "program":
        return cold_soak_tank_f(ambient_f, constants["coldSoakStep"])
    return cold_soak_tank_f(ambient_f, constants["tankCoolingRate"] / QUARTERS)


@step(grain="piece, for each tank that drives it", source=SOURCE, cached=True)
def walk(sample: Sample, tank_behaviour: TankBehaviour) -> Walk:
    return plan_walk(sample.stretches, sample.tank_of_chain, sample.first_piece_of_chain, tank_behaviour)


@step(grain="piece; hot window", source=f"{SOURCE}, steps TTG-3 and TTG-4")
def tank_history(walk: Walk, ambient_f: Floats, cold_soak_f: Floats) -> TankHistory:
    return walk_tanks(walk, ambient_f, cold_soak_f)


@dataclass(frozen=True)
class GroupHours:
    """Places in an array by tank group, day type and hour."""

    shape: tuple[int, int, int]
    of_tank: Ints  #: that of its first hour
    of_piece: Ints

    def total(self, values: Floats | Ints | int, place: Ints) -> Floats:
        return sum_by(values, place, shape=(math.prod(self.shape),)).reshape(self.shape)

    @cached_property
    def is_driven(self) -> Bools:
        return self.total(1, self.of_piece) > 0


@step(grain="tank; piece", source=SOURCE, cached=True)
def group_hours(walk: Walk, sample: Sample, tank_group: Rows, day_types: tuple[int, ...]) -> GroupHours:
    of_tank = (sample.group_of_tank * len(day_types) + sample.day_type_of_tank) * HOURS
    return GroupHours((len(tank_group), len(day_types), HOURS), of_tank, of_tank[walk.tank] + walk.hour)


@step(grain="tank group, day type, hour", source=SOURCE, cached=True)
def minutes_driven(walk: Walk, group_hours: GroupHours) -> Floats:
    return group_hours.total(walk.minutes, group_hours.of_piece)


@dataclass(frozen=True)
class HotTotals:
    """Each is by tank group, day type and hour."""

    minutes: Floats
    degree_minutes: Floats


@step(grain="tank group, day type, hour", source=SOURCE)
def hot_totals(tank_history: TankHistory, group_hours: GroupHours) -> HotTotals:
    hot = tank_history.hot
    place = group_hours.of_tank[hot.tank] + hot.hour
    return HotTotals(group_hours.total(hot.minutes, place), group_hours.total(hot.degree_minutes, place))


@step(grain="mode, tank group, day type, hour", source=f"{SOURCE}, step TTG-5", cached=True)
def mean_tank_f(
    tank_history: TankHistory,
    walk: Walk,
    group_hours: GroupHours,
    minutes_driven: Floats,
    hot_totals: HotTotals,
    cold_soak_f: Floats,
    settings: Settings,
) -> dict[Mode, Floats]:
    """The mean over each mode's minutes.

    Under departure D3 it is NaN in an hour when the mode has none, and for cold soak in one when no vehicle is driven.
    In the report's terms, such an hour takes the parked tank's temperature.
    """
    start_f, end_f, _ = tank_history
    degree_minutes = group_hours.total((start_f + end_f) * walk.minutes, group_hours.of_piece) / 2

    parked_f = along(cold_soak_f, "h->gdh")
    by_mode = {
        Mode.HOT_SOAK: ratio(hot_totals.degree_minutes, hot_totals.minutes, np.nan),
        Mode.COLD_SOAK: np.where(group_hours.is_driven, parked_f, np.nan),
        Mode.OPERATING: ratio(degree_minutes, minutes_driven, np.nan),
    }
    if settings["D3"] == "program":
        return by_mode
    return {mode: np.where(np.isnan(mean_f), parked_f, mean_f) for mode, mean_f in by_mode.items()}


@step(grain="source type, day type, hour", source=f"{SOURCE}, step TTG-6", cached=True)
def hot_soak_share(tank_history: TankHistory, sample: Sample, day_types: tuple[int, ...]) -> Floats:
    """The share of parked time that is hot soak."""
    return soak.hot_soak_fraction(sample.parking, tank_history.hot).reshape(-1, len(day_types), HOURS)


@step(grain="source type, day type, initial hour, hour", source=f"{SOURCE}, step TTG-7", cached=True)
def initial_hour_share(
    tank_history: TankHistory, hot_totals: HotTotals, sample: Sample, tank_group: Rows, source_types: tuple[int, ...]
) -> Floats:
    """The share of each hour's cold soak that began in each hour."""
    has_group = np.equal.outer(source_types, tank_group["sourceTypeID"])
    hot_minutes = np.einsum("sg,gdh->sdh", has_group, hot_totals.minutes)
    shares = soak.initial_hour_fraction(sample.parking, tank_history.hot, hot_minutes.reshape(-1, HOURS))
    return shares.reshape(*hot_minutes.shape, HOURS)


@step(grain="source type, day type, hour", source="MOVES5, step TVV-1")
def not_yet_driven(sample: Sample, day_types: tuple[int, ...]) -> Floats:
    return sample.parking.not_yet_driven.reshape(-1, len(day_types), HOURS)


@step(grain="source type, day type, day parked, hour", source="MOVES5, step TVV-1", cached=True)
def soak_day_share(not_yet_driven: Floats, sampleVehicleSoakingDayBasis: Rows, day_types: tuple[int, ...]) -> Floats:
    """The share of vehicles that are on their first to fifth day parked."""
    later_days = range(2, soak.SOAK_DAYS + 1)
    least_chance = sampleVehicleSoakingDayBasis.grid("F", dayID=day_types, soakDayID=later_days)
    return np.array(
        [
            [soak.soak_day_fraction(fleet, chance) for fleet, chance in zip(source_type, least_chance, strict=True)]
            for source_type in not_yet_driven
        ]
    )


@step(
    grain="mode, evaporating cohort, day type, hour",
    source="MOVES5, evaporative operating mode distribution",
    when=selects(*EVAP_PROCESSES),
)
def mode_hours(
    parked_hours: Floats, hot_soak_share: Floats, idle_share: Floats | None, evaporating: Rows
) -> dict[Mode, Floats]:
    """The hours off the network, divided among the modes. Without idling, none is operating."""
    shares = {Mode.HOT_SOAK: hot_soak_share, Mode.COLD_SOAK: 1 - hot_soak_share}
    if idle_share is not None:
        shares = {mode: (1 - idle_share) * share for mode, share in shares.items()} | {Mode.OPERATING: idle_share}
    return {mode: parked_hours * share[evaporating["sourceTypeIndex"]] for mode, share in shares.items()}
