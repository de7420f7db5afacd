"""Exposure and facilities: the parts of a county's inventory beyond a run."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from evapdb.checks.findings import Problem
from evapdb.errors import EvapdbError
from evapdb.running.options import Words, listed
from evapdb.sqltext import Connection, literal, transaction
from evapdb.storage.file import DEFAULT_FILE, StrPath, open_file

if TYPE_CHECKING:
    from pandas import DataFrame

    from evapdb.reading.load import LoadReport


@dataclass(frozen=True)
class Assessment:
    """A screening estimate. The frames are its rows of ``toxicTons``, ``annualExposure`` and ``cancerRisk``."""

    id: int
    label: str
    tons: "DataFrame"
    exposure: "DataFrame"
    risk: "DataFrame"


@dataclass(frozen=True)
class Facilities:
    """The frames are these sites' rows of ``facilityReport`` and ``facilityEmission``, and rule effectiveness."""

    reports: "DataFrame"
    emissions: "DataFrame"
    effectiveness: "DataFrame"
    problems: list[Problem]


def exposure(
    run: int | None = None,
    *,
    scenario: Words = (),
    year: int | None = None,
    control: int = 0,
    db: StrPath = DEFAULT_FILE,
) -> Assessment:
    """Tons, exposure and risk from a run's toxics, and from any exhaust rates in the scenarios."""
    from evapdb.exposures.assess import assess

    with open_file(db, write=True) as con:
        number = assess(con, run, listed(scenario), year, control)
        label, tons, exposed, risk = (
            con.execute(f"FROM {name} WHERE assessmentID = {number} ORDER BY ALL").df()
            for name in ("assessment", "toxicTons", "annualExposure", "cancerRisk")
        )
    return Assessment(number, label["label"][0], tons, exposed, risk)


def _forget_other_forms(con: Connection, scenario: str, loaded: "LoadReport") -> None:
    """A report is given whole, so a form that is now empty loses the rows that an earlier load gave it."""
    from evapdb.facilities.site import FORMS

    def fresh(name: str) -> str:
        origins = ", ".join(literal(origin) for table, origin, _ in loaded.loaded if table == name)
        return f"coalesce(origin IN ({origins or 'NULL'}), false)"

    mine = f"layer = {literal(scenario)}"
    given = f"SELECT (permitNumber, yearID) FROM inputs.facility WHERE {mine} AND {fresh('facility')}"
    for name in FORMS[:-1]:  # scores are the agency's
        gone = con.execute(
            f"DELETE FROM inputs.{name} WHERE {mine} AND (permitNumber, yearID) IN ({given}) AND NOT {fresh(name)}"
        ).fetchall()[0][0]
        loaded.warnings += [f"{gone} earlier rows of {name} are not in this report, and are removed."] * bool(gone)


def facility(
    paths: StrPath | Iterable[StrPath] = (),
    *,
    scenario: str = "facilities",
    out: StrPath | None = None,
    db: StrPath = DEFAULT_FILE,
) -> Facilities:
    """Load reports into a scenario, and compute all its sites. ``out`` gets the forms. A bad report stores nothing."""
    from pandas import DataFrame

    from evapdb.facilities.forms import write_forms
    from evapdb.facilities.reports import compute, store
    from evapdb.reading.load import load_tables

    files, results = [Path(path) for path in listed(paths)], list[Facilities]()
    if out is not None and Path(out).resolve() in [file.resolve() for file in files]:
        raise EvapdbError(f"The forms would be written over {out}, the report itself. Choose another name.")

    def finish(loaded: "LoadReport | None") -> None:
        said = []
        if loaded is not None:
            _forget_other_forms(con, scenario, loaded)
            said = [Problem("warning", "", text) for text in loaded.warnings]
            said += [
                Problem("warning", "", f"Ignored {a}: {b}.") for a, b in loaded.ignored if b not in ("no rows", "empty")
            ]
        reports, effectiveness, report = compute(con, [scenario])
        report.stop_on_errors()
        if not reports and (out is not None or not effectiveness.of_site):
            raise EvapdbError(
                "There is no facility to report. `evapdb facility --template FILE.xlsx` gives the sheets."
            )
        store(con, reports, scenario)
        problems = said + report.problems()
        mine = (
            f"(permitNumber, yearID) IN (SELECT (permitNumber, yearID) FROM facilityReport WHERE scenario = "
            f"{literal(scenario)})"
        )
        stored = (con.execute(f"FROM {name} WHERE {mine}").df() for name in ("facilityReport", "facilityEmission"))
        rates = DataFrame(effectiveness.table(), columns=["kind", "name", "yearID", "percent"])
        results.append(Facilities(next(stored), next(stored), rates, problems))
        if out is not None:
            write_forms(Path(out), reports, list(map(str, problems)))

    with open_file(db, write=True, create=bool(files)) as con:
        if files:
            load_tables(con, files, scenario, then=finish)
        else:
            with transaction(con):
                finish(None)
    return results[0]


def check_inventory(con: Connection, scenarios: list[str]) -> tuple[list[Problem], bool]:
    """The problems in the scenarios' exposure and facility tables, and whether those are all that they hold."""
    from evapdb.exposures import assess
    from evapdb.facilities import reports, site
    from evapdb.storage.catalog import read_catalog
    from evapdb.storage.resolved import held_tables

    held, problems = set(held_tables(con, read_catalog(con), scenarios)), []
    if held & set(assess.TABLES):
        problems += assess.checked_inputs(con, scenarios)[1].problems()
    if held & set(site.TABLES):
        problems += reports.compute(con, scenarios)[2].problems()
    return problems, bool(held) and held <= {*assess.TABLES, *site.TABLES}
