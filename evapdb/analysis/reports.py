"""What goes in the HTML report of a run, a sweep, or two runs."""

import calendar
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from evapdb.analysis.attribution import GROUPS
from evapdb.analysis.comparing import compare_sides
from evapdb.analysis.page import Page
from evapdb.analysis.replay import Replay, emissions
from evapdb.analysis.sides import run_side
from evapdb.analysis.sources import input_sources
from evapdb.analysis.sweeping import sweep_totals
from evapdb.errors import EvapdbError
from evapdb.model.day import Day, Month
from evapdb.model.selection import HOUR_IDS, POLLUTANT_NAMES, PROCESS_NAMES, VOC
from evapdb.model.tables import Tables
from evapdb.reporting.summary import DAY_NAMES, messages, title
from evapdb.running.request import Request, listing, selection_of
from evapdb.sqltext import Connection, scalar

_MOST_LINES = 12


def main_pollutant(rows: Sequence[Request], chosen: int | None = None) -> int:
    """VOC, unless another is chosen or the runs lack it."""
    common = sorted(set.intersection(*(set(row["pollutantIDs"]) for row in rows)))
    if not common or chosen not in (None, *common):
        raise EvapdbError(f"Choose a --pollutant that every run has: {listing(common) or 'there is none'}.")
    return chosen or (VOC if VOC in common else common[0])


def pollutant_name(pollutant: int) -> str:
    return POLLUTANT_NAMES.get(pollutant, f"pollutant {pollutant}")


def sweep_period(row: Request) -> str:
    return "over the period" if row["timeStep"] in ("month", "year") else "on a mean day"


def named(frame: pd.DataFrame) -> pd.DataFrame:
    """Names in place of the IDs of day types, pollutants and processes."""
    names = {"dayID": DAY_NAMES.get, "pollutantID": pollutant_name, "processID": PROCESS_NAMES.get}
    known = {
        name: frame[name].map(lambda each, get=get: get(each) or str(each))
        for name, get in names.items()
        if name in frame
    }
    return frame.assign(**known).rename(columns={name: name.removesuffix("ID") for name in known})


def _totals(con: Connection, page: Page, row: Request) -> None:
    daily = con.execute(
        f"""SELECT dayID, processID, pollutantID, sum(tons) / {len(row["monthIDs"]) * len(row["yearIDs"])} AS tons
        FROM dailyEmissions WHERE MOVESRunID = {row["MOVESRunID"]} GROUP BY ALL"""
    ).df()
    wide = daily.pivot(index=["dayID", "processID"], columns="pollutantID", values="tons").rename(
        columns=pollutant_name
    )
    parts = []
    for day in sorted(row["dayIDs"], reverse=True):
        parts += [
            named(wide.loc[[day]].reset_index()),
            pd.DataFrame([{"day": DAY_NAMES[day], "process": "total", **wide.loc[day].sum()}]),
        ]
    means = ", mean of the months" * (len(row["monthIDs"]) * len(row["yearIDs"]) > 1)
    page.text("h3", f"Totals in US tons per day{means}{', selected hours only' * (len(row['hourIDs']) < 24)}")
    page.table(f"totals-{row['MOVESRunID']}", pd.concat(parts))


def _tanks(page: Page, day: Day, run_id: int) -> None:
    evap, month = day.evap, day.month
    if evap is None:
        return
    lines: dict[str, tuple[Iterable[int], Iterable[float]]] = {
        "air": (HOUR_IDS, day.ambient_f),
        "parked tank": (HOUR_IDS, evap.soaks.cold_f),
    }
    commonest = int(month.activity.population.sum(axis=1).argmax())
    for mode, label in ((0, "just parked"), (2, "running")):
        tank = evap.soaks.tank_f[mode, evap.soaks.sample.groups[:, commonest].argmax(), commonest, -1]
        if (known := np.flatnonzero(~np.isnan(tank))).size:
            lines[f"{label}, source type {month.selection.source_types[commonest]}"] = (known + 1, tank[known])
    page.chart(f"tank-{run_id}", "Tank against air temperature", ("Hour ending", "°F"), lines, zero=False)
    if evap.cold_soak is None or evap.cold_soak.canister is None:
        return
    _, load, capacity = evap.cold_soak.canister
    vehicles = month.by_cohort(month.activity.population)[: len(load)] * (capacity[:, 0] > 0)
    years, series = month.tables.evaporating["modelYearID"], {}
    for label, (first, last) in {"to 1995": (0, 1995), "1996–2003": (1996, 2003), "2004 on": (2004, 9999)}.items():
        if (weights := vehicles * (years >= first) * (years <= last)).any():
            percent = 100 * (weights @ load) / (weights @ capacity)
            series[f"model years {label}"] = ([f"day {at + 1}" for at in range(len(percent))], percent)
    if series:
        axes = ("Days parked", "% of canister capacity")
        page.chart(f"canister-{run_id}", "Canister load at each day's peak", axes, series)


def _details(con: Connection, page: Page, row: Request, pollutant: int) -> tuple[int, int]:
    """Charts of the run's largest county-month, computed from its stored inputs whatever its breakdown."""
    run_id, name, day_id = row["MOVESRunID"], pollutant_name(pollutant), max(row["dayIDs"])
    county, year, month = con.execute(
        f"SELECT countyID, yearID, monthID FROM results.runTotal WHERE MOVESRunID = {run_id} AND pollutantID "
        f"= {pollutant} "
        "GROUP BY 1, 2, 3 ORDER BY sum(grams) DESC, 1, 2, 3 LIMIT 1"
    ).fetchall()[0]
    inputs, own = Replay(con, row).of(year, [county])[county], selection_of(row)
    outputs = tuple(pair for pair in own.outputs if pair[1] == pollutant)
    selection = replace(own, months=(month,), outputs=outputs, mass_units="ton")
    largest = " (the run's largest county-month)" * (
        len(row["countyIDs"]) * len(row["yearIDs"]) * len(row["monthIDs"]) > 1
    )
    page.text("h3", f"A {DAY_NAMES[day_id]} in {calendar.month_name[month]} {year}, county {county}{largest}")

    def tons(step: str, *by: str) -> pd.DataFrame:
        rows = emissions(replace(selection, step=step, breakdown=by), county, year, inputs)
        return rows[rows["dayID"] == day_id]

    hourly = {
        PROCESS_NAMES[key]: (rows["hourID"], rows["emissionQuant"])
        for key, rows in tons("hour", "processID").groupby("processID")
    }
    page.chart(f"hourly-{run_id}", f"{name} by hour and process", ("Hour ending", "US tons per hour"), hourly)
    daily = tons("day", "processID", "sourceTypeID", "modelYearID")
    types = dict(con.execute("SELECT sourceTypeID, sourceTypeName FROM sourceUseType").fetchall())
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
        whole = Month(Tables(inputs, own, year), county, month)
        _tanks(page, Day(whole, whole.weather()["temperature"]), run_id)
    return county, year


def _spoken(quantity: str) -> str:
    for sign, words in {"-=": " cut by", "+=": " raised by", "*=": " times", "cap=": " capped at"}.items():
        quantity = quantity.replace(sign, words)
    return quantity


def _sweep(con: Connection, page: Page, row: Request, pollutant: int) -> None:
    totals = sweep_totals(con, row["MOVESRunID"], pollutant).drop(columns="pointID")
    *quantities, _ = totals.columns
    x, unit = max(quantities, key=lambda name: totals[name].nunique()), f"US tons {sweep_period(row)}"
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
    units = {
        "temperature": "°F",
        "rvp": "psi",
        "ethanol": "vol %",
        "benzene": "vol %",
        "altitude": "ft",
        "pressure": "inHg",
    }
    measure = next((f" ({text})" for name, text in units.items() if x.startswith(name) and "*" not in x), "")
    page.text("h2", f"Sweep over run {row['MOVESRunID']}")
    page.chart(
        f"sweep-{row['MOVESRunID']}",
        f"{pollutant_name(pollutant)} at each point{some}",
        (_spoken(x) + measure, unit),
        lines,
        zero=False,
    )
    page.table(f"points-{row['MOVESRunID']}", totals.rename(columns=_spoken).rename(columns={"tons": unit}))


def _comparison(con: Connection, page: Page, rows: Sequence[Request], pollutant: int) -> None:
    a, b = (run_side(con, row["MOVESRunID"]) for row in rows)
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


def report_html(con: Connection, rows: Sequence[Request], chosen: int | None) -> str:
    pollutant, page = main_pollutant(rows, chosen), Page("Evaporative emissions of road vehicles")
    if len(rows) == 2:
        _comparison(con, page, rows, pollutant)
    for row in rows:
        run_id = row["MOVESRunID"]
        if scalar(con, f"SELECT count(*) FROM sweepPoint WHERE MOVESRunID = {run_id}"):
            _sweep(con, page, row, pollutant)
        page.text("h2", f"Run {run_id}: {title(con, row)}")
        _totals(con, page, row)
        county, year = _details(con, page, row, pollutant)
        page.text("h3", "Warnings and notes")
        page.items(messages(con, run_id) or ["None."])
        page.text("h3", f"Inputs and their sources, county {county}")
        page.table(f"inputs-{run_id}", input_sources(con, row, county, year))
    return page.html()
