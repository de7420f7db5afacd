"""Checks of the weather of real dates."""

from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np

from evapdb.calculators.dates import (
    DAYS_BEFORE,
    carries_canister,
    day_type_of_date,
    days_before,
    weather_grid,
    whole_days,
)
from evapdb.calculators.method import settings
from evapdb.checks.findings import Finding, error, note
from evapdb.dates import dates_in_words
from evapdb.ids import DAY_NAMES, Basis, Process
from evapdb.model.county import Model
from evapdb.rows import Rows
from evapdb.text import spans

#: A day whose warmest hour is not one of these, 06:00 to 19:59, is warmest at night.
_DAYTIME_HOUR_IDS = range(7, 21)
_MOST_NAMED = 6
_ESTIMATED = {
    Basis.FILLED: "are estimates, filled in across short gaps",
    Basis.SPREAD: "are estimates, spread from each day's low and high by an assumed curve",
}


def _gaps(weather: Rows, lacking: Sequence[date]) -> Iterator[Finding]:
    missing = dict(zip(lacking, np.isnan(weather_grid(weather, lacking)), strict=True))
    repair = "Load those hours, leave the dates out, or take them from the nearest days with --repair fill-weather."
    if empty := [each for each, hours in missing.items() if hours.all()]:
        load = "Load it with `evapdb load FILE --county FIPS`, and give the run the same --scenario if you name one."
        yield error(
            "hourlyWeather", f"There is no weather for {dates_in_words(empty)}.", repair if len(weather) else load
        )
    if partial := [each for each, hours in missing.items() if not hours.all()]:
        named = "; ".join(
            f"{each} lacks hours {spans(np.flatnonzero(missing[each]) + 1)}" for each in partial[:_MOST_NAMED]
        )
        more = f"; and {len(partial) - _MOST_NAMED:,} more dates lack some" * (len(partial) > _MOST_NAMED)
        yield error("hourlyWeather", f"{named}{more}.", repair)


def _remarks(model: Model, dates: Sequence[date]) -> Iterator[Finding]:
    weather, rows = model[whole_days], model["hourlyWeather"]
    for basis, what in _ESTIMATED.items():
        if hours := int(np.isin(rows["date"][rows["basis"] == basis], list(map(str, dates))).sum()):
            yield note(f"The temperatures of {hours:,} of the dates' hours {what}.")
    if not model.selection.wants(Process.VENTING):
        return
    if at_night := [
        each for each in dates if weather[each].argmax() + 1 not in _DAYTIME_HOUR_IDS and np.ptp(weather[each])
    ]:
        yield note(
            f"The warmest hour is at night on {len(at_night):,} of the {len(dates):,} dates: "
            f"{dates_in_words(at_night)}. As in MOVES, vapor counts only from midnight to the day's peak, so such a "
            "day may have little cold-soak venting."
        )
    short = [each for each in dates if (each - days_before(each, weather)[0]).days < DAYS_BEFORE]
    if short and carries_canister(model.selection, model[settings]):
        yield note(
            f"The weather lacks some of the {DAYS_BEFORE} days before {dates_in_words(short)}. "
            "To load the canisters, the earliest whole day is repeated."
        )


def check_dates(model: Model) -> list[Finding]:
    dates = sorted(each for month in model[day_type_of_date].values() for each in month)
    if not dates:
        message = f"None of the dates is a {DAY_NAMES[model.selection.days[0]]} in {model.year}."
        return [error("", message, "Leave out --day.")]
    if lacking := [each for each in dates if each not in model[whole_days]]:
        return list(_gaps(model["hourlyWeather"], lacking))
    return list(_remarks(model, dates))
