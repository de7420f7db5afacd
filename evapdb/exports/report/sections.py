"""What goes in the HTML report of a run, a sweep, or two runs."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from evapdb.analysis.answers import assumptions, bands_of, heading, without_folders
from evapdb.analysis.comparison.attribution import GROUPS
from evapdb.analysis.comparison.comparing import compare_sides
from evapdb.analysis.comparison.sides import run_side
from evapdb.analysis.sources import area_sources
from evapdb.analysis.study import Study
from evapdb.analysis.summary import ESTIMATES_HEADING, estimate_lines, messages, origins_table, programs_table, title
from evapdb.analysis.sweeping import sweep_period, sweep_totals
from evapdb.analysis.totals import Table
from evapdb.exports.report.bands import bands_section
from evapdb.exports.report.charts import one_day_charts, whole_run_charts
from evapdb.exports.report.dates import dates_section
from evapdb.exports.report.exposure import assessments_of, exposure_section
from evapdb.exports.report.opening import open_report
from evapdb.exports.report.page import Page
from evapdb.ids import PROCESS_NAMES, pollutant_name
from evapdb.inputs.changes.syntax import QUANTITIES, ChangeText
from evapdb.sqltext import Connection, scalar
from evapdb.storage.runs import Run
from evapdb.text import named

_MAX_LINES = 12


def _totals(page: Page, study: Study) -> None:
    """On the season's weekday and in all, with the leading pollutant first."""
    by_process = study.by("processID")
    for measure, name in (("weekday", "totals"), ("total", "sums")):
        wide = by_process[measure].unstack("pollutantID").reindex(columns=study.pollutants)
        parts = {
            year: pd.concat([rows.droplevel("yearID").rename(PROCESS_NAMES), rows.sum().to_frame("total").T])
            for year, rows in wide.groupby("yearID")
        }
        if parts:
            table = pd.concat(parts, names=["Year", "Process"]).rename(columns=pollutant_name).reset_index()
            page.text("h3", f"US tons {study.periods()[measure]}")
            page.table(f"{name}-{study.run.id}", table if len(parts) > 1 else table.drop(columns="Year"))


def _table(page: Page, name: str, table: Table) -> None:
    if table[1]:
        page.table(name, pd.DataFrame(table[1], columns=table[0]))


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
    shown = [groups[index] for index in np.unique(np.linspace(0, len(groups) - 1, _MAX_LINES).round().astype(int))]
    lines = {
        ", ".join(f"{_spoken(n)} {v}".removesuffix(".0") for n, v in zip(others, key, strict=True)): (
            rows[x],
            rows["tons"],
        )
        for key, rows in shown
    }
    some = f", {len(shown)} of {len(groups)} lines" if len(shown) < len(groups) else ""
    quantity = (
        QUANTITIES.get(ChangeText.of(x).name.removesuffix("cap")) if "*=" not in x else None
    )  # a factor has no unit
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


def _comparison(page: Page, first: Study, second: Study) -> None:
    con, pollutant = first.con, first.pollutant
    a, b = (run_side(con, study.run.id).of_pollutants([pollutant]) for study in (first, second))
    area = first.scope.area if first.scope.area == second.scope.area else ""
    has_season = first.scope.season == second.scope.season and len(first.run.months) > 1
    has_season &= not (first.run.dates or second.run.dates)
    found = compare_sides(con, (a, b), [], first.workers, area=area, season=first.scope.season if has_season else ())
    unit = found.units.replace("ton", "US tons", 1)
    page.text("h2", f"From “{first.name}” to “{second.name}”: {pollutant_name(pollutant)} in {unit}")
    table = found.differences
    table = named(table[table["dayID"] == table["dayID"].max()] if "dayID" in table else table).drop(
        columns="pollutant"
    )
    parts = [group for group in GROUPS if group in table and table[group].any()]
    keys = list(table.columns[: table.columns.get_loc("a")])
    headings = {"a": f"“{first.name}”", "b": f"“{second.name}”", "difference": "Change", "percent": "Change, %"}
    headings |= {key: key.removesuffix("ID").capitalize() for key in keys} | {part: f"From {part}" for part in parts}
    page.table("comparison", table[[*keys, "a", "b", "difference", "percent", *parts]].rename(columns=headings))
    time = [name for name in keys if name != "process"]
    last = table[(table[time] == table[time].iloc[-1]).all(axis=1)]
    when = ", ".join(f"{name.removesuffix('ID')} {last[name].iloc[0]}".removeprefix("day ") for name in time) or "all"
    x, axes = last.get("process", ["all processes"]), ("", unit.partition(",")[0])
    page.chart("sides", f"Both runs: {when}", axes, {first.name: (x, last["a"]), second.name: (x, last["b"])}, "group")
    if parts:
        caption = f"The change, by its cause{f' ({parts[0]})' * (len(parts) == 1)}: {when}"
        page.chart("split", caption, axes, {group: (x, last[group]) for group in parts}, "relative")
    differ = [f"{group}: {', '.join(inputs['table'])}" for group, inputs in found.inputs.groupby("group", sort=False)]
    page.text("h3", "Inputs that differ")
    page.items([*(differ or ["None."]), *found.notes])


def _results(page: Page, study: Study) -> None:
    con, run = study.con, study.run
    if scalar(con, "SELECT count(*) FROM sweepPoint WHERE MOVESRunID = ?", run.id):
        _sweep(con, page, run, study.pollutant)
    page.text("h2", study.name)
    page.text("p", f"Run {run.id}: {title(con, run)}.")
    _totals(page, study)
    if run.dates:
        dates_section(page, study)
    whole_run_charts(page, study)
    one_day_charts(page, study)


def _accounts(page: Page, studies: Sequence[Study]) -> None:
    """What each run ran on. What holds for both is told once."""
    reported: list[object] = []

    def is_new(part: Sequence[object]) -> bool:
        reported.append(part)
        return bool(part) and part not in reported[:-1]

    for study in studies:
        con, run = study.con, study.run
        page.text("h2", f"What “{study.name}” ran on" + (", where that differs" if reported else ""))
        for name, table in (("origins", origins_table(con, run)), ("programs", programs_table(con, run))):
            if is_new(table):
                _table(page, f"{name}-{run.id}", table)
        if is_new(assumed := assumptions(con, run)):
            page.text("h3", "The assumptions of the projection")
            _table(page, f"assumptions-{run.id}", (["Scenario", "Topic", "Assumption"], list(map(list, assumed))))
        for topic, lines in (
            (ESTIMATES_HEADING, estimate_lines(con, run)),
            ("Warnings and notes", messages(con, run.id)),
        ):
            if new := [line for line in lines if is_new(line)]:
                page.text("h3", topic)
                page.items(new)
        sources = area_sources(con, run, study.scope.counties).to_numpy().tolist()
        if new_rows := [row for row in sources if is_new(row)]:
            page.text("h3", "The source of each input table")
            _table(page, f"inputs-{run.id}", (["Table", "Layers", "Source"], new_rows))


def report_html(studies: Sequence[Study], assessments: Sequence[int]) -> str:
    """It shows the assessments of its runs, and these too."""
    tidy = without_folders(studies[0].con, [study.run for study in studies])
    page = Page(heading(studies), tidy)
    open_report(page, studies)
    if len(studies) == 2:
        _comparison(page, *studies)
    for found in bands_of(studies):
        bands_section(page, found)
    con = studies[0].con
    exposure_section(page, con, sorted({*assessments, *assessments_of(con, [study.run.id for study in studies])}))
    for study in studies:
        _results(page, study)
    _accounts(page, studies)
    return page.html()
