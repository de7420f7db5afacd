"""Idling off the network, which MOVES counts when it also runs exhaust or refueling (departure D10)."""

import numpy as np

from evapdb.arrays import Floats, along, ratio
from evapdb.calculators.activity import Driving, Parked, Vehicles, by_road_and_hour
from evapdb.calculators.declare import sql_step, step
from evapdb.calculators.method import Settings
from evapdb.ids import AGES
from evapdb.rows import Rows

SOURCE = "MOVES5, off-network idling"

bin_idle = sql_step("idling/bin_idle")
driving_idle = sql_step("idling/driving_idle")
total_idle = sql_step("idling/total_idle")


@step(grain="source type, age, road type, day type, hour", source=SOURCE, cached=True)
def idle_per_hour_driven(
    total_idle: Rows, driving_idle: Rows, source_types: tuple[int, ...], day_types: tuple[int, ...], month_id: int
) -> Floats:
    """The hours off the network that bring an hour of driving up to the total share of idling."""
    of_month = total_idle.where(monthID=month_id)
    total = along(of_month.grid("totalIdle", sourceTypeID=source_types, ageID=AGES, dayID=day_types), "sad->sardh")
    on_roads = along(by_road_and_hour(driving_idle, "drivingIdle", source_types, day_types), "srdh->sardh")
    return (total - on_roads) / (1 - total)


@step(grain="source type, age, day type, hour", source=SOURCE, when=lambda selection, _: selection.idling)
def idle_hours(
    idle_per_hour_driven: Floats, vehicles: Vehicles, driving: Driving, bin_idle: Rows, settings: Settings
) -> Floats:
    """Without drive schedules there are none. This is below 0 where the roads have more idling than the total."""
    hours = np.einsum("sa,srdh,sardh->sadh", vehicles.vmt_share, driving.hours, idle_per_hour_driven)
    return hours if settings["D10"] == "program" and len(bin_idle) else np.zeros_like(hours)


@step(grain="source type, day type, hour", source=SOURCE, when=lambda selection, _: selection.idling)
def idle_share(idle_hours: Floats, parked: Parked) -> Floats:
    """The share of the hours off the network that are spent idling."""
    return np.clip(ratio(np.einsum("sadh->sdh", idle_hours), np.einsum("sadh->sdh", parked.hours)), 0, 1)
