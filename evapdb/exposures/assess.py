"""One assessment: checked inputs and a run's toxics in, three tables out."""

from collections.abc import Sequence

import duckdb
import numpy as np

from evapdb.checks.findings import Report
from evapdb.checks.whole_tables import read_checked
from evapdb.errors import EvapdbError
from evapdb.exposures.exhaust import check_exhaust, exhaust_rates
from evapdb.exposures.years import at_year, class_shares
from evapdb.ids import HYDROCARBONS
from evapdb.request import OPTIONS
from evapdb.rows import Rows
from evapdb.runs.estimates import screening_labels
from evapdb.runs.records import Run, read_run
from evapdb.sqltext import SETTINGS, Connection, register, scalar, sql_file, transaction
from evapdb.storage.catalog import Catalog, read_catalog
from evapdb.text import listing, spans

#: Queries for what an assessment could not cover, each with its sentence.
_GAPS = {
    "SELECT countyID FROM county_year ANTI JOIN place USING (countyID)": (
        "Left out, as their area has no rates: counties {}."
    ),
    "SELECT areaCode FROM area_rate ANTI JOIN quarterlyExposure USING (areaCode)": (
        "No exposure for {}, for want of CO tables or of travel in 1990 (areaVMT, or countyArea for URBAN and RURAL)."
    ),
    "SELECT pollutantID FROM area_rate ANTI JOIN unitRisk USING (pollutantID)": "No unitRisk for pollutant {}.",
    """SELECT areaCode FROM area_rate GROUP BY ALL HAVING count(DISTINCT (source, pollutantID))
        < (SELECT count(DISTINCT (source, pollutantID)) FROM area_rate)""": (
        "Some sources or pollutants have no rates in {}, so the roll-ups are too low."
    ),
    """SELECT vehicleClass FROM class_share, (SELECT DISTINCT areaCode FROM exhaust)
        WHERE classShare > 0 AND (areaCode, vehicleClass) NOT IN (SELECT (areaCode, vehicleClass) FROM exhaust)""": (
        "Exhaust leaves out the classes with no rates: {}."
    ),
}
#: Queries for what stops an assessment.
_FAULTS = {
    "SELECT countyID FROM run_toxics ANTI JOIN county_year USING (countyID)": (
        "countyArea has no row for county {}. Load one, with its areaCode, urbanFlag, residents and annualVMT."
    ),
    "SELECT countyID FROM place WHERE residents IS NULL": (
        "countyArea, column yearID: county {} has one row, for another year. Give this year, or two others."
    ),
    (
        "SELECT areaCode || ' ' || vehicleClass FROM exhaust GROUP BY ALL HAVING count(*) < 4 * "
        "count(DISTINCT pollutantID)"
    ): ("The exhaust rates of {} lack a quarter. Give all four, or ALL in the column quarter."),
    "SELECT vehicleClass FROM exhaust ANTI JOIN class_share USING (vehicleClass)": (
        "vehicleClassShare has no share for {}. Add it."
    ),
}


def exposure_tables(catalog: Catalog) -> list[str]:
    """The study's own tables, and its fuels, which runs can also use."""
    return [*catalog.about("exposure"), "studyFuel", "controlScenario"]


def checked_inputs(con: Connection, scenarios: Sequence[str]) -> tuple[dict[str, Rows], Report]:
    catalog = read_catalog(con)
    report = Report(con, catalog, 1)
    inputs = read_checked(con, catalog, exposure_tables(catalog), scenarios, report)
    report.add(check_exhaust(inputs), None, inputs)
    return inputs, report


def _whole_year(run: Run) -> None:
    partial = run.model_years or any(
        getattr(run, name) != option.allowed for name, option in OPTIONS.items() if option.noun
    )
    partial = partial or 0 < len(run.real_dates) < 365
    unfit = run.scale == "rates" or run.time_step == "year" or run.geography != "county"
    if partial or unfit or set(run.pollutants) <= set(HYDROCARBONS):
        raise EvapdbError(
            f"Run {run.id} cannot be assessed. Exposure needs a toxic from the whole fleet, by county, in "
            "each month of a year: for example, `evapdb run --month 1-12 --pollutant benzene`."
        )


def _told(work: Connection, queries: dict[str, str]) -> list[str]:
    lines = []
    for query, sentence in queries.items():
        if found := [each for (each,) in work.execute(f"SELECT DISTINCT * FROM ({query}) ORDER BY 1").fetchall()]:
            lines.append(sentence.format(listing(found[:8]) + f" and {len(found) - 8:,} more" * (len(found) > 8)))
    return lines


def _idle_control(inputs: dict[str, Rows], control: int) -> list[str]:
    has_shares = len(inputs["exhaustToxicRate"]) and control in inputs["vehicleClassShare"]["controlNumber"]
    if not control or has_shares or len(inputs["exhaustTOGRate"]):
        return []
    return [
        f"--control {control} does nothing here: it sets the fuels and class shares of exhaust made from "
        "exhaustTOGRate. For its effect on evaporation, run with --set fuel=AREA-YEAR-SCENARIO."
    ]


def assess(
    con: Connection, run_id: int | None, scenarios: Sequence[str], year: int | None, control: int
) -> tuple[int, list[str]]:
    """Store tons, exposure and risk. The run's scenarios lie under those given. Returns the ID, and warnings."""
    run = None if run_id is None else read_run(con, run_id)
    if run is not None:
        _whole_year(run)
    scenarios = list(dict.fromkeys([*(run.scenarios if run else ()), *scenarios]))
    inputs, report = checked_inputs(con, scenarios)
    report.stop_on_errors()
    if control not in inputs["controlScenario"]["controlNumber"]:
        raise EvapdbError(f"There is no control scenario {control}. The view controlScenario lists them.")
    loaded = np.union1d(inputs["exhaustToxicRate"]["yearID"], inputs["exhaustTOGRate"]["yearID"]).tolist()
    years = run.years if run else loaded
    if not years:
        raise EvapdbError("There is nothing to assess. Name a run, or a --scenario that holds exhaust rates.")
    if (year is None and len(years) > 1) or (year is not None and year not in years):
        raise EvapdbError(f"Choose a --year from {spans(years)}.")
    year = year or int(years[0])
    if loaded and year not in loaded:
        raise EvapdbError(
            f"The exhaust rates are for {spans(loaded)}, not {year}. Load that year's, or leave them out."
        )

    with duckdb.connect(config=dict(SETTINGS)) as work, transaction(con):
        tables = inputs | {
            "run_toxics": Rows(
                con.execute(sql_file("exposure/run_toxics"), {"run": run_id, "year": year}).fetchnumpy()
            ),
            "county_year": at_year(inputs["countyArea"], "countyID", ["residents", "annualVMT"], year),
            "area_year": at_year(inputs["areaVMT"], "areaCode", ["areaVMT"], year),
            "class_share": class_shares(inputs["vehicleClassShare"], control, year),
        }
        for name, rows in tables.items():
            register(work, name, rows.columns)
        register(work, "made_exhaust", exhaust_rates(work, inputs, year, control).columns)
        work.execute(f"SET VARIABLE year = {year:d}; {sql_file('exposure/rates')}")
        if faults := _told(work, _FAULTS):
            raise EvapdbError("\n".join(faults))
        work.execute(sql_file("exposure/exposure"))
        covers = "exhaust only" if run_id is None else "evaporative and exhaust" if loaded else "evaporative only"
        label = [f"A screening estimate by EPA's 1999 method, {covers}. It is not a risk assessment."]
        doubts = [*screening_labels(con, [run.id] if run else []), *_idle_control(inputs, control), *_told(work, _GAPS)]
        label += [*doubts, *map(str, report.problems())]
        number = int(scalar(con, "SELECT coalesce(max(assessmentID), 0) + 1 FROM assessment"))
        keys = [number, run_id, year]
        con.execute(
            "INSERT INTO assessment VALUES (?, ?, ?, ?, ?, ?)", [*keys, control, listing(scenarios), "\n".join(label)]
        )
        for name in ("toxicTons", "quarterlyExposure", "cancerRisk"):
            con.register("assessed", work.execute(f"FROM {name} ORDER BY ALL").df())
            con.execute(
                f"INSERT INTO {name} BY NAME SELECT ? AS assessmentID, ? AS MOVESRunID, ? AS yearID, * FROM assessed",
                keys,
            )
    return number, [*doubts, *(each.message for each in report.problems() if each.severity == "warning")]
