"""The dates on which SMOKE takes a county's hours for daylight saving time. It shifts whole dates, not from 02:00."""

from collections.abc import Collection
from datetime import date, datetime, time, timedelta
from functools import cache

from evapdb.errors import EvapdbError
from evapdb.reading.times import time_zone
from evapdb.runs.kept import surviving
from evapdb.runs.records import Run
from evapdb.sqltext import Connection, column, run_file
from evapdb.storage.layers import DEFAULT_LAYERS, lineage

_DAY = timedelta(days=1)


def summer_dates(con: Connection, run: Run) -> dict[int, set[date]]:
    """By county: those among the run's dates and the day after each."""
    layers = [layer.name for layer in (*DEFAULT_LAYERS, *lineage(con, surviving(con, run.scenarios), "scenario"))]
    dates = {*run.real_dates, *(each + _DAY for each in run.real_dates)}

    @cache
    def in_zone(name: str) -> set[date]:
        return {each for each in dates if datetime.combine(each, time(12), time_zone(name)).dst()}

    found = {}
    for county in run.counties:
        zones = column(run_file(con, "load/time_zones", layers=layers, county=county))
        if not any(zones):
            raise EvapdbError(f"SMOKE reads hours by the clock. Load a county table with the timeZone of {county}.")
        found[county] = in_zone(zones[0])
    return found


def last_summer_dates(summer: Collection[date], dates: Collection[date]) -> set[date]:
    """Those of ``dates`` after which the clocks go back."""
    return {each for each in dates if each in summer and each + _DAY not in summer}
