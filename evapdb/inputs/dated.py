"""What a run of real dates needs beyond a run of mean days: its request filled in, and its weather made ready."""

from dataclasses import replace
from datetime import date

import numpy as np

from evapdb.arrays import HOURS
from evapdb.calculators.day_types import DAYS_BEFORE, weather_grid, with_days_before
from evapdb.calculators.selection import Selection
from evapdb.dates import ONE_DAY, as_spans, dates_from, dates_in_words
from evapdb.errors import EvapdbError
from evapdb.ids import Basis
from evapdb.inputs.checks.findings import Finding, note, repair, warning
from evapdb.inputs.places import Scenarios, one_year
from evapdb.physics.weather import from_nearest_days
from evapdb.request import Request
from evapdb.rows import Inputs
from evapdb.sqltext import Connection, scalar
from evapdb.storage.catalog import Catalog
from evapdb.storage.layers import WEATHER
from evapdb.text import spans

#: The repair of weather looks no further than this many days for an hour that is known.
REPAIR_REACH = 7


def _scenarios(con: Connection, catalog: Catalog, request: Request) -> tuple[str, ...]:
    """Weather that was loaded with no scenario serves the runs whose own have none."""
    has_usual = scalar(con, "SELECT count(*) FROM inputs.hourlyWeather WHERE layer = ?", WEATHER)
    if has_usual and not Scenarios(con, catalog, request.scenarios).have("hourlyWeather"):
        return (WEATHER, *request.scenarios)
    return request.scenarios


def _years(scenarios: Scenarios, of_dates: tuple[int, ...]) -> tuple[int, ...]:
    """The dates' own years, unless the scenarios have vehicles or travel of another year and none of those."""
    known = scenarios.years()
    return of_dates if not known or set(of_dates) & set(known) else (one_year(scenarios),)


def with_dates(con: Connection, catalog: Catalog, request: Request, findings: list[Finding]) -> Request:
    """The months and years follow from the dates."""
    if request.scale.lower() == "rates" or request.lookup_temperatures is not None:
        raise EvapdbError("Rate tables have no dates. Leave out --dates, or run an inventory with --inventory.")
    if request.season:
        raise EvapdbError("The dates are a run's season. Leave out --season.")
    dates = [day for day in request.real_dates if not request.months or day.month in request.months]
    if not dates:
        raise EvapdbError(f"None of the dates is in month {spans(request.months)}. Leave out --month.")
    own_years = tuple(sorted({day.year for day in dates}))
    years = request.years or _years(Scenarios(con, catalog, request.scenarios), own_years)
    if years != own_years:
        findings.append(note(f"The dates give the weather and the weekdays; all else is of {spans(years)}."))
    if request.keep_steps:
        findings.append(warning("", "--steps does nothing with --dates.", "`evapdb explain --date` shows the working."))
    return replace(
        request,
        dates=as_spans(dates),
        years=years,
        months=tuple(sorted({day.month for day in dates})),
        time_step=request.time_step or "hour",
        scenarios=_scenarios(con, catalog, request),
        keep_steps=False,
    )


def weather_window(selection: Selection, year: int) -> tuple[date, date]:
    """The first and last date whose weather can bear on a year's results."""
    dates = selection.dates_of(year)
    return min(dates) - ONE_DAY * (DAYS_BEFORE + REPAIR_REACH), max(dates) + ONE_DAY * REPAIR_REACH


def fill_weather(inputs: Inputs, selection: Selection, year: int) -> list[Finding]:
    """Fill the hours that the run's dates lack, and the days before them, from the same hour of the nearest days."""
    if not selection.dates:
        return []
    rows, window = inputs["hourlyWeather"], dates_from(*weather_window(selection, year))
    known = weather_grid(rows, window)
    filled = from_nearest_days(known, REPAIR_REACH)
    needed = set(with_days_before(selection.dates_of(year)))
    is_needed = np.array([day in needed for day in window]).repeat(HOURS).reshape(-1, HOURS)
    day, hour = np.nonzero(is_needed & np.isnan(known) & ~np.isnan(filled))
    if not len(day):
        return []
    dates = [window[index] for index in day]
    added = rows.like(
        {"date": list(map(str, dates)), "hourID": hour + 1, "temperature": filled[day, hour], "basis": Basis.REPAIRED}
    )
    both = rows.take(~np.isnan(rows["temperature"])).joined(added)
    inputs["hourlyWeather"] = both.take(np.lexsort([both["hourID"], both["date"]]))
    return [repair(f"fill-weather took {len(day):,} hours of {dates_in_words(dates)} from the nearest days.")]


def drop_unused_weather(inputs: Inputs, selection: Selection, year: int) -> None:
    """A run of dates keeps their weather and that of the days before them, and no mean day's."""
    if selection.dates:
        needed, rows = set(map(str, with_days_before(selection.dates_of(year)))), inputs["hourlyWeather"]
        inputs["hourlyWeather"] = rows.take(np.array([text in needed for text in rows["date"]], dtype=bool))
        inputs["zoneMonthHour"] = inputs["zoneMonthHour"].take(slice(0))
