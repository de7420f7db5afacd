"""Facilities' annual reports."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from evapdb.database.opening import Db, open_database
from evapdb.errors import EvapdbError, pass_on
from evapdb.inputs.checks.findings import Problem
from evapdb.request import DEFAULT_FILE, StrPath
from evapdb.sqltext import run_file, transaction
from evapdb.storage.loaded_files import loaded_files

if TYPE_CHECKING:
    from pandas import DataFrame

    from evapdb.readers.frames import Tables
    from evapdb.readers.load import LoadReport


@dataclass(frozen=True)
class Facilities:
    """The frames are these sites' rows of ``facilityReport`` and ``facilityEmission``, and rule effectiveness."""

    reports: "DataFrame"
    emissions: "DataFrame"
    effectiveness: "DataFrame"
    problems: list[Problem]


def facility(
    paths: "Tables" = (),
    *,
    scenario: str = "facilities",
    out: StrPath | None = None,
    db: Db = DEFAULT_FILE,
) -> Facilities:
    """Load facilities' annual reports into a scenario, and compute all its sites. A bad report stores nothing.

    Parameters
    ----------
    paths : path, DataFrame, list or dict, optional
        The reports to load. With none, those that are already in the scenario are computed.
    scenario : str, optional
        The scenario that holds the reports.
    out : path, optional
        A workbook to write the finished forms to.
    db : path, Database or DuckDB connection, optional
        The database; by default the file ``evap.duckdb``.

    Returns
    -------
    Facilities
        The sites' ``reports`` and ``emissions``, their rule ``effectiveness``, and any ``problems``.
    """
    from pandas import DataFrame

    from evapdb.readers.frames import given_tables
    from evapdb.readers.load import load_tables
    from evapdb.tools.facilities.forms import write_forms
    from evapdb.tools.facilities.reports import compute, forget_other_forms, store

    given, results = given_tables(paths), list[Facilities]()

    def finish(loaded: "LoadReport | None") -> None:
        messages, notes = [], []
        if loaded is not None:
            messages = [*loaded.warnings, *forget_other_forms(con, scenario, loaded)]
            notes = [Problem("note", "", text) for text in loaded.notes if " replaces " not in text]
            messages += [
                f"Ignored {origin}: {why}." for origin, why in loaded.ignored if why not in ("no rows", "empty")
            ]
        reports, effectiveness, report = compute(con, [scenario])
        report.stop_on_errors()
        if not reports and (out is not None or not effectiveness.of_site):
            raise EvapdbError(
                "There is no facility to report. `evapdb facility --template FILE.xlsx` gives the sheets."
            )
        store(con, reports, scenario)
        problems = [Problem("warning", "", text) for text in messages] + report.problems() + notes
        sites = run_file(con, "facilities/reports", scenario=scenario).df()
        emissions = run_file(con, "facilities/emissions", scenario=scenario).df()
        rates = DataFrame(effectiveness.table(), columns=["kind", "name", "yearID", "percent"])
        results.append(Facilities(sites, emissions, rates, problems))
        if out is not None:
            write_forms(Path(out), reports, list(map(str, problems)), loaded_files(con))

    with open_database(db, write=True, create=bool(given)) as con:
        if given:
            load_tables(con, given, scenario, then=finish)
        else:
            with transaction(con):
                finish(None)
    pass_on(problem.message for problem in results[0].problems if problem.severity == "warning")
    return results[0]


def facility_template(path: StrPath, *, example: bool = False) -> None:
    """Write a workbook for a facility to fill in.

    Parameters
    ----------
    path : path
        The workbook, which must not exist yet.
    example : bool, optional
        Fill it with an example's report.
    """
    from evapdb.tools.facilities.forms import write_template

    write_template(Path(path), filled=example)
