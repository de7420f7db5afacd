"""Tank temperatures and soak fractions, from the sample vehicles' days under one day's weather."""

from dataclasses import dataclass

import numpy as np

from evapdb.arrays import HOURS, Floats, Ints, along, find, ratio, sum_by
from evapdb.calculators.declare import selects, sql_step, step
from evapdb.calculators.method import Constants, Settings
from evapdb.ids import EVAP_PROCESSES, Mode
from evapdb.physics import soak
from evapdb.physics.tank import QUARTERS, cold_soak_tank_f
from evapdb.physics.tank_walk import HotWindows, Pieces, TankBehaviour, walk_tanks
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


@step(grain="tank", source=SOURCE, cached=True)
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


@step(grain="piece; hot window", source=f"{SOURCE}, steps TTG-3 and TTG-4")
def tank_history(
    sample: Sample, tank_behaviour: TankBehaviour, ambient_f: Floats, cold_soak_f: Floats
) -> tuple[Pieces, HotWindows]:
    return walk_tanks(
        sample.stretches, sample.tank_of_chain, sample.first_piece_of_chain, tank_behaviour, ambient_f, cold_soak_f
    )


@step(grain="mode, tank group, day type, hour", source=f"{SOURCE}, step TTG-5", cached=True)
def mean_tank_f(
    tank_history: tuple[Pieces, HotWindows],
    sample: Sample,
    cold_soak_f: Floats,
    tank_group: Rows,
    day_types: tuple[int, ...],
    settings: Settings,
) -> dict[Mode, Floats]:
    """The mean over each mode's minutes.

    Under departure D3 it is NaN in an hour when the mode has none, and for cold soak in one when no vehicle is driven.
    In the report's terms, such an hour takes the parked tank's temperature.
    """
    shape = (len(tank_group), len(day_types), HOURS)
    places = np.arange(np.prod(shape)).reshape(shape)
    first_place = places[sample.group_of_tank, sample.day_type_of_tank, 0]  # by tank

    def total(values: Floats | Ints | int, place: Ints) -> Floats:
        return sum_by(values, place, shape=(places.size,)).reshape(shape)

    pieces, hot = tank_history
    place = first_place[hot.tank] + sample.stretches.hour[hot.stretch]
    hot_soak_f = ratio(total(hot.degree_minutes, place), total(hot.minutes, place), np.nan)

    place = first_place[pieces.tank] + sample.stretches.hour[pieces.stretch]
    minutes = sample.stretches.minutes[pieces.stretch]
    degree_minutes = (pieces.start_f + pieces.end_f) / 2 * minutes
    operating_f = ratio(total(degree_minutes, place), total(minutes, place), np.nan)

    parked_f = along(cold_soak_f, "h->gdh")
    by_mode = {
        Mode.HOT_SOAK: hot_soak_f,
        Mode.COLD_SOAK: np.where(total(1, place) > 0, parked_f, np.nan),
        Mode.OPERATING: operating_f,
    }
    if settings["D3"] == "program":
        return by_mode
    return {mode: np.where(np.isnan(mean_f), parked_f, mean_f) for mode, mean_f in by_mode.items()}


@step(grain="source type, day type, hour", source=f"{SOURCE}, step TTG-6", cached=True)
def hot_soak_share(tank_history: tuple[Pieces, HotWindows], sample: Sample, day_types: tuple[int, ...]) -> Floats:
    """The share of parked time that is hot soak."""
    _, hot = tank_history
    return soak.hot_soak_fraction(sample.stretches, sample.parking, hot).reshape(-1, len(day_types), HOURS)


@step(grain="source type, day type, initial hour, hour", source=f"{SOURCE}, step TTG-7", cached=True)
def initial_hour_share(tank_history: tuple[Pieces, HotWindows], sample: Sample, day_types: tuple[int, ...]) -> Floats:
    """The share of each hour's cold soak that began in each hour."""
    _, hot = tank_history
    return soak.initial_hour_fraction(sample.stretches, sample.parking, hot).reshape(-1, len(day_types), HOURS, HOURS)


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
    """The hours off the network, divided among the modes."""
    idling = np.zeros_like(hot_soak_share) if idle_share is None else idle_share
    shares = {
        Mode.HOT_SOAK: (1 - idling) * hot_soak_share,
        Mode.COLD_SOAK: (1 - idling) * (1 - hot_soak_share),
        Mode.OPERATING: idling,
    }
    hours = parked_hours[evaporating["cohortID"]]
    return {mode: hours * share[evaporating["sourceTypeIndex"]] for mode, share in shares.items()}
