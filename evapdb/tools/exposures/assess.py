"""One assessment: checked inputs and a run's toxics in, three tables out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import duckdb
import numpy as np

from evapdb.analysis.origins import screening_labels
from evapdb.errors import EvapdbError
from evapdb.ids import HYDROCARBONS
from evapdb.inputs.checks.findings import Report
from evapdb.inputs.checks.whole_tables import read_checked
from evapdb.request import OPTIONS
from evapdb.rows import Rows
from evapdb.sqltext import SETTINGS, Connection, column, execute, register, scalar, sql_file, sql_template, transaction
from evapdb.storage.catalog import Catalog, read_catalog
from evapdb.storage.runs import Run, read_run
from evapdb.text import listing, spans
from evapdb.tools.exposures.exhaust import check_exhaust, exhaust_rates
from evapdb.tools.exposures.study_case import (
    NATION,
    area_named,
    counties_of,
    exhaust_beside_run,
    own_case,
    with_study_counties,
)
from evapdb.tools.exposures.years import at_year, class_shares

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
    sql_file("exposure/classes_without_exhaust"): ("Exhaust leaves out the classes with no rates: {}."),
}
#: Queries for what stops an assessment.
_FAULTS = {
    "SELECT countyID FROM run_toxics ANTI JOIN county_year USING (countyID)": (
        "countyArea has no row for county {}, nor has the study. Load one, with its areaCode, urbanFlag, residents and "
        "annualVMT."
    ),
    "SELECT countyID FROM place WHERE residents IS NULL": (
        "countyArea, column yearID: county {} has one row, for another year. Give this year, or two others."
    ),
    (sql_file("exposure/missing_quarters")): (
        "The exhaust rates of {} lack a quarter. Give all four, or ALL in the column quarter."
    ),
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
        if found := [value for (value,) in work.execute(f"SELECT DISTINCT * FROM ({query}) ORDER BY 1").fetchall()]:
            lines.append(
                sentence.format(listing(found[:8]) + (f" and {len(found) - 8:,} more" if len(found) > 8 else ""))
            )
    return lines


def _idle_control(inputs: dict[str, Rows], control: int) -> list[str]:
    has_shares = len(inputs["exhaustToxicRate"]) and control in inputs["vehicleClassShare"]["controlNumber"]
    if not control or has_shares or len(inputs["exhaustTOGRate"]):
        return []
    return [
        f"--control {control} does nothing here: it chooses the study's exhaust, or the fuels and class shares of "
        "exhaustTOGRate. For its effect on evaporation, run with --set fuel=AREA-YEAR-SCENARIO."
    ]


@dataclass(frozen=True)
class Question:
    run: int | None
    study_area: str | None
    scenarios: Sequence[str]
    year: int | None
    control: int
    lifetime: float | None  #: in place of that in ``unitRisk``
    with_study_exhaust: bool


@dataclass(frozen=True)
class _Sources:
    """What is assessed beside the run's toxics and any exhaust rates that were loaded."""

    counties: Rows
    study_rates: Rows
    covers: str
    notes: list[str]


def _loaded_years(inputs: dict[str, Rows]) -> list[int]:
    return np.union1d(inputs["exhaustToxicRate"]["yearID"], inputs["exhaustTOGRate"]["yearID"]).astype(int).tolist()


def _year_of(asked: Question, run: Run | None, loaded: list[int]) -> int:
    if asked.study_area:
        if run or loaded:
            raise EvapdbError("--study-area is the study's own case. Give it no run, and no scenario of exhaust rates.")
        if asked.year is None:
            raise EvapdbError("Give --study-area a --year. The study's are 1990, 1996, 2007 and 2020.")
        return asked.year
    years = run.years if run else loaded
    if not years:
        raise EvapdbError("There is nothing to assess. Name a run, a --study-area, or a --scenario of exhaust rates.")
    if (asked.year is None and len(years) > 1) or (asked.year is not None and asked.year not in years):
        raise EvapdbError(f"Choose a --year from {spans(years)}.")
    year = asked.year or years[0]
    if loaded and year not in loaded:
        raise EvapdbError(
            f"The exhaust rates are for {spans(loaded)}, not {year}. Load that year's, or leave them out."
        )
    return year


def _sources(asked: Question, inputs: dict[str, Rows], toxics: Rows, year: int) -> _Sources:
    if asked.study_area:
        counties = counties_of(inputs, asked.study_area)
        rates, notes = own_case(inputs, asked.study_area, counties, year, asked.control)
        return _Sources(counties, rates, "from that study's own rates of exhaust and evaporation", notes)
    counties, loaded = with_study_counties(inputs, set(toxics["countyID"].tolist())), _loaded_years(inputs)
    wanted = set(toxics["pollutantID"].tolist() if asked.with_study_exhaust and not loaded else ())
    of_run = counties.where(countyID=np.unique(toxics["countyID"]))
    rates, notes = exhaust_beside_run(inputs, of_run, wanted, year, asked.control)
    covers = "evaporative and exhaust" if loaded or len(rates) else "evaporative only"
    return _Sources(counties, rates, covers if asked.run else "exhaust only", notes)


def _compute(work: Connection, asked: Question, tables: dict[str, Rows], sources: _Sources, year: int) -> None:
    """Make the three tables of results in ``work``."""
    made = {
        "study_rate": sources.study_rates,
        "county_year": at_year(sources.counties, "countyID", ["residents", "annualVMT"], year),
        "area_year": at_year(tables["areaVMT"], "areaCode", ["areaVMT"], year),
        "class_share": class_shares(tables["vehicleClassShare"], asked.control, year),
    }
    for name, rows in (tables | made).items():
        register(work, name, rows.columns)
    register(work, "made_exhaust", exhaust_rates(work, tables, year, asked.control).columns)
    variables = {"year": year, "lifetime": asked.lifetime, "rolls_up": asked.study_area in (None, NATION)}
    for name, value in variables.items():
        work.execute(f"SET VARIABLE {name} = ?", [value])
    work.execute(sql_file("exposure/rates"))
    if faults := _told(work, _FAULTS):
        raise EvapdbError("\n".join(faults))
    work.execute(sql_file("exposure/exposure"))


def _save_inputs(con: Connection, work: Connection, keys: list[int | None], inputs: dict[str, Rows]) -> None:
    """The rows of other areas and counties played no part."""
    query = "SELECT unnest([areaCode, coAreaCode]) FROM area WHERE areaCode IN (SELECT areaCode FROM area_rate)"
    used = {"areaCode": column(work.execute(query)), "countyID": column(work.execute("SELECT countyID FROM place"))}
    for name, rows in inputs.items():
        by = next((key for key in ("countyID", "areaCode") if key in rows), None)
        if len(rows := rows.where(**{by: used[by]}) if by else rows):
            execute(
                con,
                sql_template("exposure/save_inputs", name=name),
                *keys,
                name,
                rows.marks["rowID"].tolist(),
            )


def assess(con: Connection, asked: Question) -> tuple[int, list[str]]:
    """Store tons, exposure and risk. The run's scenarios lie under those given. Returns the ID, and warnings."""
    run = None if asked.run is None else read_run(con, asked.run)
    if run is not None:
        _whole_year(run)
    scenarios = list(dict.fromkeys([*(run.scenarios if run else ()), *asked.scenarios]))
    inputs, report = checked_inputs(con, scenarios)
    report.stop_on_errors()
    if asked.control not in inputs["controlScenario"]["controlNumber"]:
        raise EvapdbError(f"There is no control scenario {asked.control}. The view controlScenario lists them.")
    if asked.lifetime is not None and not 1 <= asked.lifetime <= 150:
        raise EvapdbError(f"--lifetime cannot be {asked.lifetime:g}. Give years, from 1 to 150.")
    if asked.study_area is not None:
        asked = replace(asked, study_area=area_named(inputs["studyArea"], asked.study_area))
    year = _year_of(asked, run, _loaded_years(inputs))
    toxics = Rows(execute(con, sql_file("exposure/run_toxics"), run=asked.run, year=year).fetchnumpy())
    sources = _sources(asked, inputs, toxics, year)

    with duckdb.connect(config=dict(SETTINGS)) as work, transaction(con):
        _compute(work, asked, inputs | {"run_toxics": toxics}, sources, year)
        doubts = screening_labels(con, [run.id] if run else [])
        doubts += [] if len(sources.study_rates) else _idle_control(inputs, asked.control)
        doubts += _told(work, _GAPS)
        label = [f"A screening estimate by EPA's 1999 method, {sources.covers}. It is not a risk assessment."]
        label += [*sources.notes, *doubts, *map(str, report.problems())]
        number = int(scalar(con, "SELECT coalesce(max(assessmentID), 0) + 1 FROM assessment"))
        keys = [number, asked.run, year]
        facts = [asked.control, listing(scenarios), "\n".join(label), asked.study_area]
        execute(con, "INSERT INTO assessment VALUES (?, ?, ?, ?, ?, ?, ?)", *keys, *facts)
        _save_inputs(con, work, keys, inputs)
        for name in ("toxicTons", "quarterlyExposure", "cancerRisk"):
            con.register("assessed", work.execute(f"FROM {name} ORDER BY ALL").df())
            execute(
                con,
                f"INSERT INTO {name} BY NAME SELECT ? AS assessmentID, ? AS MOVESRunID, ? AS yearID, * FROM assessed",
                *keys,
            )
    return number, [*doubts, *(problem.message for problem in report.problems() if problem.severity == "warning")]
