"""What goes in the HTML report of a run, a sweep, or two runs."""

import calendar
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from evapdb.calculators import activity, cold_soak, fleet, soaks, venting, weather
from evapdb.html_report.page import Page
from evapdb.ids import DAY_NAMES, HOUR_IDS, PROCESS_NAMES, Mode, pollutant_name
from evapdb.model.county import Model
from evapdb.questions.attribution import GROUPS
from evapdb.questions.comparing import compare_sides
from evapdb.questions.replay import emissions
from evapdb.questions.sides import run_side
from evapdb.questions.sources import input_sources
from evapdb.questions.sweeping import sweep_period, sweep_totals
from evapdb.runs.changes import QUANTITIES, split_limits
from evapdb.runs.kept import KeptInputs
from evapdb.runs.records import Run, main_pollutant
from evapdb.runs.summary import ESTIMATES_HEADING, estimate_lines, messages, origins_table, programs_table, title
from evapdb.runs.totals import Table, county_names, read_totals
from evapdb.sqltext import Connection, run_file, scalar
from evapdb.text import named

_MOST_LINES = 12
_CANISTER_ERAS = {"to 1995": (0, 1995), "1996–2003": (1996, 2003), "2004 on": (2004, 9999)}


def _totals(con: Connection, page: Page, run: Run, pollutant: int) -> None:
    totals = read_totals(con, run, "ton", by_day=True)
    rows = [
        [str(year), DAY_NAMES[day], str(process).lstrip("0123456789 ").lower(), *tons]
        for y, year in enumerate(run.years)
        for d, day in enumerate(run.days[::-1])
        for process, *tons in totals.by_process(d, y)
    ]
    table = pd.DataFrame(rows, columns=["year", "day", "process", *map(pollutant_name, run.pollutants)])
    means = ", mean of the months" if len(run.months) > 1 else ""
    hours = "" if run.hours == HOUR_IDS else ", selected hours only"
    page.text("h3", f"Totals in US tons per day{means}{hours}")
    page.table(f"totals-{run.id}", table if len(run.years) > 1 else table.drop(columns="year"))
    if len(run.counties) > 1:
        page.text("h3", "By county")
        _table(page, f"counties-{run.id}", totals.by_county(county_names(con, run), pollutant))


def _table(page: Page, name: str, table: Table) -> None:
    if table[1]:
        page.table(name, pd.DataFrame(table[1], columns=table[0]))


def _tanks(page: Page, day: Model, run_id: int) -> None:
    """On the last selected day type, in the first tank group of the commonest source type."""
    commonest = day.selection.source_types[np.einsum("sa->s", day[activity.vehicles].in_county).argmax()]
    lines: dict[str, tuple[Iterable[int], Iterable[float]]] = {
        "air": (HOUR_IDS, day[weather.mean_day].temperature_f),
        "parked tank": (HOUR_IDS, day[soaks.cold_soak_f]),
    }
    for group in day[soaks.tank_group].where(sourceTypeID=commonest)["groupIndex"][:1]:
        for mode, label in ((Mode.HOT_SOAK, "just parked"), (Mode.OPERATING, "running")):
            tank_f = day[soaks.mean_tank_f][mode][group, -1]
            if (known := np.flatnonzero(~np.isnan(tank_f))).size:
                lines[f"{label}, source type {commonest}"] = (known + 1, tank_f[known])
    page.chart(f"tank-{run_id}", "Tank against air temperature", ("Hour ending", "°F"), lines, zero=False)


def _canisters(page: Page, day: Model, run_id: int) -> None:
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


def _details(con: Connection, page: Page, run: Run, pollutant: int) -> tuple[int, int, str]:
    """Charts of the run's largest county-month, from its stored inputs. Returns its county, year and heading."""
    run_id, name, day_id = run.id, pollutant_name(pollutant), max(run.days)
    county, year, month = run_file(con, "html_report/largest_unit", run=run.id, pollutant=pollutant).fetchall()[0]
    inputs, own = KeptInputs(con, run).of(year, [county])[county], run.selection
    outputs = tuple(pair for pair in own.outputs if pair[1] == pollutant)
    selection = replace(own, months=(month,), outputs=outputs, mass_units="ton")
    largest = " (the run's largest county-month)" if run.county_months > 1 else ""
    county_name = county_names(con, run)[county]
    heading = f"A {DAY_NAMES[day_id]} in {calendar.month_name[month]} {year}, {county_name}{largest}"
    page.text("h3", heading)

    def tons(step: str, *by: str) -> pd.DataFrame:
        rows = emissions(replace(selection, step=step, breakdown=by), county, year, inputs)
        return rows[rows["dayID"] == day_id]

    hourly = {
        PROCESS_NAMES[key]: (rows["hourID"], rows["emissionQuant"])
        for key, rows in tons("hour", "processID").groupby("processID")
    }
    page.chart(f"hourly-{run_id}", f"{name} by hour and process", ("Hour ending", "US tons per hour"), hourly)
    daily = tons("day", "processID", "sourceTypeID", "modelYearID")
    types = inputs["sourceUseType"].lookup("sourceTypeID", "sourceTypeName")
    daily = daily.assign(
        age=year - daily["modelYearID"],
        type=daily["sourceTypeID"].map(lambda each: types.get(each) or f"type {each:g}"),
    )
    for column, noun, axis in (("age", "age", "Age in years"), ("type", "source type", "")):
        sums = daily.pivot_table("emissionQuant", column, "processID", "sum", fill_value=0)
        if column == "type":
            sums = sums.loc[sums.sum(axis=1).sort_values().index]
        bars = {PROCESS_NAMES[key]: (sums.index, sums[key]) for key in sums.columns}
        page.chart(
            f"{column}-{run_id}",
            f"{name} by {noun}",
            (axis, "US tons per day"),
            bars,
            "relative",
            across=column == "type",
        )
    with np.errstate(all="ignore"):
        day = Model.of(inputs, own, county, year).on_mean_day(month)
        if day.applies(soaks.mode_hours) and len(day[fleet.evaporating]):
            _tanks(page, day, run_id)
        if day.applies(venting.venting_rates) and day.applies(cold_soak.canisters):
            _canisters(page, day, run_id)
    return county, year, heading


def run_charts(con: Connection, run: Run, chosen: int | None) -> dict[str, Any]:
    """The charts that a report has of one run, as Plotly figures."""
    page = Page("")
    *_, heading = _details(con, page, run, main_pollutant([run], chosen))
    figures = page.figures(heading, f"Run {run.id}: {title(con, run)}")
    return {name.removesuffix(f"-{run.id}"): figure for name, figure in figures.items()}


def _spoken(quantity: str) -> str:
    for sign, words in {"-=": " cut by", "+=": " raised by", "*=": " times", "cap=": " capped at", "ID": ""}.items():
        quantity = quantity.replace(sign, words)
    return quantity


def _sweep(con: Connection, page: Page, run: Run, pollutant: int) -> None:
    totals = sweep_totals(con, run, pollutant).drop(columns="pointID")
    *quantities, _ = totals.columns
    x = max((name for name in quantities if name != "yearID"), key=lambda name: totals[name].nunique())
    unit = f"US tons {sweep_period(run)}"
    others = [name for name in quantities if name != x]
    groups = list(totals.groupby(others, sort=False)) if others else [((), totals)]
    shown = [groups[at] for at in np.unique(np.linspace(0, len(groups) - 1, _MOST_LINES).round().astype(int))]
    lines = {
        ", ".join(f"{_spoken(n)} {v}".removesuffix(".0") for n, v in zip(others, key, strict=True)): (
            rows[x],
            rows["tons"],
        )
        for key, rows in shown
    }
    some = f", {len(shown)} of {len(groups)} lines" * (len(shown) < len(groups))
    quantity = QUANTITIES.get(split_limits(x)[0].removesuffix("cap=").rstrip("+-="))  # a factor, *=, has no unit
    measure = f" ({quantity.unit})" if quantity and quantity.unit else ""
    page.text("h2", f"Sweep over run {run.id}")
    page.chart(
        f"sweep-{run.id}",
        f"{pollutant_name(pollutant)} at each point{some}",
        (_spoken(x) + measure, unit),
        lines,
        zero=False,
    )
    page.table(f"points-{run.id}", totals.rename(columns=_spoken).rename(columns={"tons": unit}))


def _comparison(con: Connection, page: Page, runs: Sequence[Run], pollutant: int) -> None:
    a, b = (run_side(con, run.id) for run in runs)
    found = compare_sides(con, (a, b), [])
    table = found.differences[found.differences["pollutantID"] == pollutant]
    unit = found.units.replace("ton", "US tons", 1)
    page.text("h2", f"From {found.a} to {found.b}: {pollutant_name(pollutant)} in {unit}")
    table = named(table).drop(columns="pollutant")
    parts = [group for group in GROUPS if group in table and table[group].any()]
    keys = list(table.columns[: table.columns.get_loc("a")])
    page.table(
        "comparison",
        table[[*keys, "a", "b", "difference", "percent", *parts]].rename(columns={"a": found.a, "b": found.b}),
    )
    time = [name for name in keys if name != "process"]
    last = table[(table[time] == table[time].iloc[-1]).all(axis=1)]
    when = ", ".join(f"{name.removesuffix('ID')} {last[name].iloc[0]}".removeprefix("day ") for name in time) or "all"
    x = last.get("process", ["all processes"])
    page.chart("sides", f"Both runs: {when}", ("", unit), {found.a: (x, last["a"]), found.b: (x, last["b"])}, "group")
    if parts:
        caption = f"The change, by its cause{f' ({parts[0]})' * (len(parts) == 1)}: {when}"
        page.chart("split", caption, ("", unit), {group: (x, last[group]) for group in parts}, "relative")
    differ = [f"{group}: {', '.join(each['table'])}" for group, each in found.inputs.groupby("group", sort=False)]
    page.text("h3", "Inputs that differ")
    page.items([*(differ or ["None."]), *found.notes])


def report_html(con: Connection, runs: Sequence[Run], chosen: int | None) -> str:
    pollutant, page = main_pollutant(runs, chosen), Page("Evaporative emissions of road vehicles")
    if len(runs) == 2:
        _comparison(con, page, runs, pollutant)
    for run in runs:
        run_id = run.id
        if scalar(con, "SELECT count(*) FROM sweepPoint WHERE MOVESRunID = ?", run_id):
            _sweep(con, page, run, pollutant)
        page.text("h2", f"Run {run_id}: {title(con, run)}")
        _totals(con, page, run, pollutant)
        if estimated := estimate_lines(con, run):
            page.text("h3", ESTIMATES_HEADING)
            page.items(estimated)
        county, year, _ = _details(con, page, run, pollutant)
        page.text("h3", "What it ran on")
        _table(page, f"origins-{run_id}", origins_table(con, run))
        _table(page, f"programs-{run_id}", programs_table(con, run))
        page.text("h3", "Warnings and notes")
        page.items(messages(con, run_id) or ["None."])
        page.text("h3", f"Inputs and their sources, {county_names(con, run)[county]}")
        page.table(f"inputs-{run_id}", input_sources(con, run, county, year))
    return page.html()
