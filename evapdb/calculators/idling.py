"""Idling off the network, which MOVES counts when it also runs exhaust (departure D10)."""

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


@step(grain="source type, day type, hour", source=SOURCE, when=lambda selection, _: selection.idling)
def idle_share(
    idle_per_hour_driven: Floats,
    vehicles: Vehicles,
    driving: Driving,
    parked: Parked,
    bin_idle: Rows,
    settings: Settings,
) -> Floats:
    """The share of the hours off the network that are spent idling. Without drive schedules there is none."""
    parked_hours = np.einsum("sadh->sdh", parked.hours)
    if settings["D10"] != "program" or not len(bin_idle):
        return np.zeros_like(parked_hours)
    idle_hours = np.einsum("sa,srdh,sardh->sdh", vehicles.vmt_share, driving.hours, idle_per_hour_driven)
    return np.clip(ratio(idle_hours, parked_hours), 0, 1)
