"""The charts of one run, computed again from the inputs that it kept."""

import calendar
from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from evapdb.analysis.scope import months_in_words
from evapdb.analysis.study import Study
from evapdb.analysis.summary import title
from evapdb.calculators import activity, cold_soak, fleet, soaks, venting
from evapdb.calculators.model.county import CountyModel
from evapdb.calculators.model.date_sequence import DateSequence
from evapdb.dates import dates_in_words
from evapdb.exports.report.dates import date_chart
from evapdb.exports.report.page import Page
from evapdb.ids import DAY_NAMES, HOUR_IDS, PROCESS_NAMES, Mode, pollutant_name
from evapdb.inputs.saved import SavedInputs
from evapdb.text import rounded

_CANISTER_ERAS = {"to 1995": (0, 1995), "1996–2003": (1996, 2003), "2004 on": (2004, 9999)}
_PROFILES = {"hourly": "hourID", "age": "age", "type": "type"}


def _profiles(study: Study, counties: list[int]) -> dict[str, "pd.Series[float]"]:
    """For each chart: tons on the run's average weekday, by its own column, year and process."""
    run, own = study.run, study.run.selection.of_pollutant(study.pollutant)
    breakdown = ("processID", "sourceTypeID", "modelYearID")
    selection = replace(own, days=(study.day_id,), step="hour", breakdown=breakdown)
    groupings = [(column, "processID") for column in ("hourID", "modelYearID", "sourceTypeID")]
    hours, ages, types = (tons.reset_index() for tons in study.computed_by(groupings, counties, selection, run.months))
    (first,) = SavedInputs(study.con, run).of(run.years[-1], counties[:1])
    names = first.tables["sourceUseType"].lookup("sourceTypeID", "sourceTypeName")
    ages = ages.assign(age=ages["yearID"] - ages["modelYearID"])
    types = types.assign(type=[names.get(code) or f"type {code}" for code in types["sourceTypeID"]])
    return {
        name: rows.groupby([key, "yearID", "processID"], sort=name != "type")["weekday"].sum()
        for (name, key), rows in zip(_PROFILES.items(), (hours, ages, types), strict=True)
    }


def whole_run_charts(page: Page, study: Study) -> str:
    """By process, or by year if there are several. Returns their heading."""
    run, name, counties = study.run, pollutant_name(study.pollutant), study.replayable()
    when = dates_in_words(run.real_dates) or months_in_words(run.months)
    heading = f"The average {DAY_NAMES[study.day_id]} of {when} in {study.place}"
    if counties != study.scope.counties:
        tons = study.lead("countyID")["total"].groupby("countyID").sum()
        share = rounded(100 * tons[counties].sum() / tons.sum(), 2)
        heading += f": its {len(counties):,} largest counties, with {share} % of the {name}"
    page.text("h3", heading)
    is_by_year = len(run.years) > 1
    series, noun, bars = ("yearID", "year", "group") if is_by_year else ("processID", "process", "relative")
    for chart, tons in _profiles(study, counties).items():
        sums = tons.groupby([_PROFILES[chart], series]).sum().unstack(fill_value=0)
        if chart == "age":
            sums = sums[sums.index <= sums.index[sums.any(axis=1)].max()]
        if chart == "type":
            sums = sums.loc[sums.sum(axis=1).sort_values().index]
        lines = {PROCESS_NAMES.get(key, str(key)): (sums.index, sums[key]) for key in sums.columns}
        key = f"{chart}-{run.id}"
        if chart == "hourly":
            page.chart(key, f"{name} by hour and {noun}", ("Hour ending", "US tons per hour"), lines)
        elif chart == "age":
            page.chart(key, f"{name} by age", ("Age in years", "US tons per day"), lines, "" if is_by_year else bars)
        else:
            page.chart(key, f"{name} by source type", ("", "US tons per day"), lines, bars, across=True)
    return heading


def _tanks(page: Page, day: CountyModel, run_id: int) -> None:
    """On the last selected day type, in the first tank group of the commonest source type."""
    commonest = day.selection.source_types[np.einsum("sa->s", day[activity.vehicles].in_county).argmax()]
    lines: dict[str, tuple[Iterable[int], Iterable[float]]] = {
        "air": (HOUR_IDS, day.ambient_f),
        "parked tank": (HOUR_IDS, day[soaks.cold_soak_f]),
    }
    for group in day[soaks.tank_group].where(sourceTypeID=commonest)["groupIndex"][:1]:
        for mode, label in ((Mode.HOT_SOAK, "just parked"), (Mode.OPERATING, "running")):
            tank_f = day[soaks.mean_tank_f][mode][group, -1]
            if (known := np.flatnonzero(~np.isnan(tank_f))).size:
                lines[f"{label}, source type {commonest}"] = (known + 1, tank_f[known])
    page.chart(f"tank-{run_id}", "Tank against air temperature", ("Hour ending", "°F"), lines, zero=False)


def _canisters(page: Page, day: CountyModel, run_id: int) -> None:
    canisters, tank, cohorts = day[cold_soak.canisters], day[cold_soak.tanks].of_cohort, day[fleet.evaporating]
    load, capacity = canisters.peak_load.take(tank, axis=1), canisters.capacity[tank]
    vehicles = day[activity.population][cohorts["cohortID"]] * (capacity > 0)
    days, series = [f"day {number}" for number in range(1, len(load) + 1)], {}
    for label, (first, last) in _CANISTER_ERAS.items():
        weights = vehicles * (cohorts["modelYearID"] >= first) * (cohorts["modelYearID"] <= last)
        if weights.any():
            series[f"model years {label}"] = (days, 100 * (load @ weights) / (capacity @ weights))
    if series:
        axes = ("Days parked", "% of canister capacity")
        page.chart(f"canister-{run_id}", "Canister load at each day's peak", axes, series)


def _one_day(study: Study) -> tuple[CountyModel, str]:
    """A tank has one county's weather, so this is the largest county-month, or that county's worst date."""
    run, rows = study.run, study.daily
    rows = rows[(rows["pollutantID"] == study.pollutant) & rows["countyID"].isin(study.scope.counties)]
    sums = rows.groupby(["countyID", "yearID", "monthID"])["grams"].sum()
    county, year, month = map(
        int, sums.idxmax() if len(sums) else (study.scope.counties[0], run.years[0], run.months[0])
    )
    if run.dates:
        worst = study.date_totals.days.take(study.date_totals.worst(1))
        year, day = int(worst["yearID"][0]), date.fromisoformat(worst["date"][0])
    model = SavedInputs(study.con, run).of(year, [county])[0].model()
    if run.dates:
        return DateSequence(model).on(day), f"on the worst day, {day}, {study.county_names[county]}"
    largest = " (the largest county-month)" if run.county_months > 1 else ""
    return model.on_mean_day(month), f"in {calendar.month_name[month]} {year}, {study.county_names[county]}{largest}"


def one_day_charts(page: Page, study: Study) -> str:
    """Returns their heading."""
    run = study.run
    with np.errstate(all="ignore"):
        day, when = _one_day(study)
        heading = f"Tanks and canisters {when}"
        if day.applies(soaks.mode_hours) and len(day[fleet.evaporating]):
            page.text("h3", heading)
            _tanks(page, day, run.id)
        if day.applies(venting.venting_rates) and day.applies(cold_soak.canisters):
            _canisters(page, day, run.id)
    return heading


def run_charts(study: Study) -> dict[str, Any]:
    """The charts that a report has of one run, as Plotly figures."""
    run, figures = study.run, dict[str, Any]()
    for draw in (*([date_chart] if run.dates else []), whole_run_charts, one_day_charts):
        page = Page("")
        figures |= page.figures(draw(page, study), f"Run {run.id}: {title(study.con, run)}")
    return {name.removesuffix(f"-{run.id}"): figure for name, figure in figures.items()}
