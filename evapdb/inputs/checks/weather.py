"""Checks of the weather, for mean days and for real dates."""

from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np

from evapdb.arrays import Floats
from evapdb.calculators.day_types import (
    DAYS_BEFORE,
    carries_canister,
    day_type_of_date,
    days_before,
    weather_grid,
    whole_days,
)
from evapdb.calculators.method import settings
from evapdb.calculators.model.county import CountyModel
from evapdb.calculators.weather import daily_profiles
from evapdb.dates import dates_in_words
from evapdb.ids import DAY_NAMES, HOUR_IDS, Basis, Process, Road
from evapdb.inputs.checks.findings import Finding, error, note, warning
from evapdb.rows import Rows
from evapdb.text import spans

#: In the example county, venting by MOVES2014's report is clearly rising again by this mean temperature.
_COLDEST_FOR_REPORT_F = 55


def _profiles(model: CountyModel) -> list[Finding]:
    profiles, selection = model["temperatureProfile"], model.selection
    table, findings = "temperatureProfile", []
    bare = [month for month in selection.months if not model.given(month_id=month)[daily_profiles]]
    if bare and selection.wants(Process.VENTING) and Road.OFF_NETWORK in selection.roads:
        message = f"A lookup of venting needs daily profiles, and the county has none for month {spans(bare)}."
        findings.append(error(table, message, "Give them with --profiles, such as --profiles 50:110:10."))
    for profile in np.unique(profiles["profileID"]):
        mine = profiles["profileID"] == profile
        if missing := set(HOUR_IDS) - set(profiles["hourID"][mine]):
            findings.append(
                error(table, f"Profile {profile} lacks hours {spans(missing)}.", "Give all 24.", "hourID", mine)
            )
        if len(np.unique(profiles["fuelMonthID"][mine])) > 1:
            message = f"The hours of profile {profile} are for different months."
            findings.append(error(table, message, "Give each month's profile its own ID.", "fuelMonthID", mine))
    return findings


def _temperatures(model: CountyModel, month: int) -> Floats:
    """Those of a month's mean day, or of all its dates."""
    if not model.selection.dates:
        return model["zoneMonthHour"].where(monthID=month)["temperature"]
    weather = model[whole_days]
    return np.ravel([weather[day] for day in model[day_type_of_date][month] if day in weather])


def too_cold_for_the_report(model: CountyModel) -> list[Finding]:
    selection = model.selection
    if model[settings].get("D2") != "report" or not selection.wants(Process.VENTING, Process.LEAKS):
        return []
    days = ((month, _temperatures(model, month)) for month in selection.months)
    if not (cold := [month for month, hours in days if len(hours) and hours.mean() < _COLDEST_FOR_REPORT_F]):
        return []
    message = (
        f"The air averages below {_COLDEST_FOR_REPORT_F} °F in month {spans(cold)}. With D2=report a colder "
        "tank warms more as it is driven, so hot soaks last longer, at rates that do not fall with the temperature."
    )
    table = "hourlyWeather" if selection.dates else "zoneMonthHour"
    return [warning(table, message, "Venting and leaks can then rise in the cold. D2=program does not do this.")]


def check_weather(model: CountyModel) -> list[Finding]:
    if model.selection.is_lookup:
        return _profiles(model)
    if model.selection.dates:
        return too_cold_for_the_report(model) + check_dates(model)
    weather, findings = model["zoneMonthHour"], too_cold_for_the_report(model)
    if absent := set(model.selection.months) - set(weather["monthID"].tolist()):
        remedy = "Load zoneMonthHour for the county, with 24 hours or just each month's low and high."
        findings.append(error("zoneMonthHour", f"There is no weather for month {spans(absent)}.", remedy))
    for month in sorted(set(model.selection.months) - absent):
        mine = weather["monthID"] == month
        temperature = weather["temperature"][mine]
        if missing := set(HOUR_IDS) - set(weather["hourID"][mine].tolist()):
            remedy = "Give all 24, even to run a few: a tank's temperature depends on the whole day."
            findings.append(
                error("zoneMonthHour", f"Month {month} lacks hours {spans(missing)}.", remedy, "hourID", mine)
            )
        elif (np.diff(temperature) >= 0).all() and np.ptp(temperature) > 0:
            text = f"Month {month} only ever gets warmer: it is a ladder of temperatures, not a day."
            effect = (
                "As in MOVES, the hours are followed in order, so tank temperature lags the ladder and fuel "
                "weathers over "
                "its whole range. Rates on roads carry that; results off the network need a real daily cycle and mean "
                "little. `evapdb lookup` holds each temperature steady instead."
            )
            findings.append(
                note(f"{text} {effect}")
                if model.selection.rates
                else warning("zoneMonthHour", text, effect, "temperature", mine)
            )
    return findings


#: A day whose warmest hour is not one of these, 06:00 to 19:59, is warmest at night.
_DAYTIME_HOUR_IDS = range(7, 21)
_MAX_NAMED = 6
_ESTIMATED = {
    Basis.FILLED: "are estimates, filled in across short gaps",
    Basis.SPREAD: "are estimates, spread from each day's low and high by an assumed curve",
}


def _gaps(weather: Rows, lacking: Sequence[date]) -> Iterator[Finding]:
    missing = dict(zip(lacking, np.isnan(weather_grid(weather, lacking)), strict=True))
    repair = "Load those hours, leave the dates out, or take them from the nearest days with --repair fill-weather."
    if empty := [day for day, hours in missing.items() if hours.all()]:
        load = "Load it with `evapdb load FILE --county FIPS`, and give the run the same --scenario if you name one."
        yield error(
            "hourlyWeather", f"There is no weather for {dates_in_words(empty)}.", repair if len(weather) else load
        )
    if partial := [day for day, hours in missing.items() if not hours.all()]:
        named = "; ".join(
            f"{day} lacks hours {spans(np.flatnonzero(missing[day]) + 1)}" for day in partial[:_MAX_NAMED]
        )
        more = f"; and {len(partial) - _MAX_NAMED:,} more dates lack some" if len(partial) > _MAX_NAMED else ""
        yield error("hourlyWeather", f"{named}{more}.", repair)


def _remarks(model: CountyModel, dates: Sequence[date]) -> Iterator[Finding]:
    weather, rows = model[whole_days], model["hourlyWeather"]
    for basis, what in _ESTIMATED.items():
        if hours := int(np.isin(rows["date"][rows["basis"] == basis], list(map(str, dates))).sum()):
            yield note(f"The temperatures of {hours:,} of the dates' hours {what}.")
    if not model.selection.wants(Process.VENTING):
        return
    if at_night := [
        day for day in dates if weather[day].argmax() + 1 not in _DAYTIME_HOUR_IDS and np.ptp(weather[day])
    ]:
        yield note(
            f"The warmest hour is at night on {len(at_night):,} of the {len(dates):,} dates: "
            f"{dates_in_words(at_night)}. As in MOVES, vapor counts only from midnight to the day's peak, so such a "
            "day may have little cold-soak venting."
        )
    short = [day for day in dates if (day - days_before(day, weather)[0]).days < DAYS_BEFORE]
    if short and carries_canister(model.selection, model[settings]):
        yield note(
            f"The weather lacks some of the {DAYS_BEFORE} days before {dates_in_words(short)}. "
            "To load the canisters, the earliest whole day is repeated."
        )


def check_dates(model: CountyModel) -> list[Finding]:
    dates = sorted(day for month in model[day_type_of_date].values() for day in month)
    if not dates:
        message = f"None of the dates is a {DAY_NAMES[model.selection.days[0]]} in {model.year}."
        return [error("", message, "Leave out --day.")]
    if lacking := [day for day in dates if day not in model[whole_days]]:
        return list(_gaps(model["hourlyWeather"], lacking))
    return list(_remarks(model, dates))
