"""The days that a run is computed for. The other calculators take one of them as the argument ``ambient_f``."""

from dataclasses import dataclass

import numpy as np

from evapdb.arrays import Floats
from evapdb.calculators.declare import step
from evapdb.ids import HOUR_IDS
from evapdb.rows import Rows


@dataclass(frozen=True)
class Weather:
    """Each is by hour. A lookup may have no such day."""

    temperature_f: Floats
    humidity_percent: Floats


@step(grain="hour", source="MOVES5, which knows one mean day for each month")
def mean_day(zoneMonthHour: Rows, month_id: int) -> Weather:
    hours = zoneMonthHour.where(monthID=month_id).where(hourID=HOUR_IDS)
    return Weather(hours["temperature"], hours["relHumidity"])


@step(grain="profile, hour", source="SMOKE's daily profiles", when=lambda selection, _: selection.is_lookup)
def daily_profiles(temperatureProfile: Rows, month_id: int) -> dict[int, Floats]:
    fuel_month = temperatureProfile["fuelMonthID"]
    rows = temperatureProfile.take(np.isnan(fuel_month) | (fuel_month == month_id))
    return {profile: rows.where(profileID=profile)["temperature"] for profile in np.unique(rows["profileID"]).tolist()}
