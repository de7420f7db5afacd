"""Tank temperatures and soak fractions of the sample vehicles, for one day's weather."""

from dataclasses import dataclass

import numpy as np

from evapdb.arrays import HOURS, Floats, Ints, find, group_ids
from evapdb.model.tables import Tables
from evapdb.physics import soak, tank
from evapdb.physics.trips import cut_segments
from evapdb.rows import Rows, shared


@dataclass(frozen=True, eq=False)
class Sample:
    """The sample trips, made ready for any weather. A fleet is a source type on a day type."""

    trips: Rows
    groups: Ints  #: tank temperature group by lane and source type, or -1
    walk: tank.Walk
    parking: soak.Parking
    soak_day: Floats  #: by fleet, day parked and hour


@dataclass(frozen=True)
class Soaks:
    sample: Sample
    history: tank.TankHistory
    cold_f: Floats  #: by hour
    tank_f: Floats  #: by mode, lane, source type, day type and hour; NaN where the mode has no minutes
    hot_share: Floats  #: by source type, day type and hour
    initial_hour: Floats  #: by fleet, initial hour and hour


@shared(4)
def _sample(
    vehicle_days: Rows,
    trips: Rows,
    year_groups: Rows,
    rise: Rows,
    basis: Rows,
    constants: Rows,
    types: tuple[int, ...],
    days: tuple[int, ...],
    as_program: bool,
) -> Sample:
    c = constants.lookup("constantName", "value")
    vehicle_days = vehicle_days.where(sourceTypeID=types)
    vehicle_day = find(vehicle_days["vehID"] * 10 + vehicle_days["dayID"], trips["vehID"] * 10 + trips["dayID"])
    trips, vehicle_day = trips.take(vehicle_day >= 0), vehicle_day[vehicle_day >= 0]
    hour = np.nan_to_num(trips["hourID"]).astype(np.int64) - 1
    segments = cut_segments(
        vehicle_day, trips["tripID"], trips["priorTripID"], hour, trips["keyOnTime"], trips["keyOffTime"]
    )

    year_groups = year_groups.where(sourceTypeID=types)
    first, _ = group_ids(year_groups["sourceTypeID"], year_groups["tankTemperatureGroupID"])
    owner = find(types, year_groups["sourceTypeID"][first])
    lane = np.arange(len(first)) - np.searchsorted(owner, owner)
    groups = np.full((lane.max(initial=0) + 1, len(types)), -1)
    groups[lane, owner] = year_groups["tankTemperatureGroupID"][first]

    source_type = find(types, vehicle_days["sourceTypeID"])
    at = find(rise["tankTemperatureGroupID"], groups)[:, source_type]
    rise_f, slope = (np.append(rise[f"tankTemperatureRiseTerm{term}"], np.nan)[at] for term in "AB")
    walk = tank.plan_walk(
        segments,
        rise_f,
        slope if as_program else np.abs(slope),
        test_temp_f=c["warmUpTestTemperature"],
        test_hours=c["warmUpHours"] if as_program else c["reportWarmUpSeconds"] / 3600,
        ceiling_f=c["tankTemperatureCap"] if as_program else np.inf,
        cooling_per_hour=c["tankCoolingRate"],
    )
    fleet = source_type * len(days) + find(days, vehicle_days["dayID"])
    parking = soak.plan_parking(segments, fleet, at >= 0, len(types) * len(days))
    least = np.tile(basis.grid("F", dayID=days, soakDayID=range(2, soak.SOAK_DAYS + 1)), (len(types), 1))
    return Sample(trips, groups, walk, parking, soak.soak_day_fraction(parking.not_yet_driven, least))


@shared(4)
def _soaks(sample: Sample, ambient: bytes, step: float, margin_f: float, days: int, gaps: bool) -> Soaks:
    ambient_f, parking = np.frombuffer(ambient), sample.parking
    cold_f = tank.cold_soak_temperature_f(ambient_f, step=step)
    history = tank.walk_tanks(sample.walk, ambient_f, cold_f, margin_f=margin_f)
    hot, running, driven = soak.mean_tank_temperatures_f(parking, history)
    cold = np.broadcast_to(cold_f, hot.shape)
    if gaps:
        cold = np.where(driven, cold, np.nan)
    else:  # a mode that no sample vehicle is in still permeates, at the parked tank's temperature
        hot, running = np.where(np.isnan(hot), cold, hot), np.where(np.isnan(running), cold, running)
    return Soaks(
        sample=sample,
        history=history,
        cold_f=cold_f,
        tank_f=np.stack([hot, cold, running]).reshape(3, parking.lanes, -1, days, HOURS),
        hot_share=soak.hot_soak_fraction(parking, history).reshape(-1, days, HOURS),
        initial_hour=soak.initial_hour_fraction(parking, history),
    )


def soaks_of(tables: Tables, ambient_f: Floats) -> Soaks:
    """Follow the sample vehicles through a day of this weather."""
    c, selection = tables.constants, tables.selection
    reads = ("sampleVehicleDay", "sampleVehicleTrip", "sourceTypeModelYearGroup", "tankTemperatureRise")
    days, trips, groups, rise = (tables[name] for name in reads)
    sample = _sample(
        days,
        trips,
        groups,
        rise,
        tables["sampleVehicleSoakingDayBasis"],
        tables["modelConstant"],
        selection.source_types,
        selection.days,
        tables.as_program("D2"),
    )
    step = c["coldSoakStep"] if tables.as_program("D1") else c["tankCoolingRate"] / 4
    return _soaks(sample, ambient_f.tobytes(), step, c["coldSoakMargin"], len(selection.days), tables.as_program("D3"))
