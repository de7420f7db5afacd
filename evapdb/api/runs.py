"""Checking, starting, listing and deleting runs."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Unpack

from evapdb.analysis.summary import run_warnings
from evapdb.api.results import RunID, finished_run
from evapdb.api.signatures import takes_selection
from evapdb.database.opening import Db, open_database
from evapdb.errors import EvapdbError, pass_on, warn
from evapdb.inputs.checks.findings import SEVERITIES, Problem
from evapdb.inputs.checks.whole_tables import held_tables
from evapdb.keywords import listed, request_columns
from evapdb.progress import Progress, reporting
from evapdb.request import DEFAULT_FILE, Options, Request, StrPath
from evapdb.runs import engine
from evapdb.runs.requests import build_request
from evapdb.runs.workers import Resources
from evapdb.sqltext import Connection, run_file
from evapdb.storage import runs
from evapdb.storage.catalog import read_catalog

if TYPE_CHECKING:
    from pandas import DataFrame

    from evapdb.runs.profiles import Profiles


def _finished(con: Connection, run_id: int, db: Db, *, names_units: bool = False) -> tuple[RunID, list[str]]:
    """A run with its summary, and its warnings."""
    return finished_run(con, run_id, db, names_units=names_units), run_warnings(con, run_id)


def resources_of(workers: int | None, scheduler: str | None, progress: Progress | None) -> Resources:
    if workers is not None and workers < 1:
        raise EvapdbError("--workers must be 1 or more.")
    if scheduler and workers not in (None, 1):
        warn("--workers does nothing with --scheduler, whose cluster has its own.")
    return Resources(workers, scheduler, progress)


def _check_beyond_runs(con: Connection, scenarios: Sequence[str]) -> tuple[list[Problem], bool]:
    """The problems in the scenarios' exposure and facility tables, and whether those are all that they hold."""
    from evapdb.tools.exposures import assess
    from evapdb.tools.facilities import reports

    catalog = read_catalog(con)
    held, problems = set(held_tables(con, catalog, scenarios)), []
    of_exposure, of_facilities = set(assess.exposure_tables(catalog)), set(catalog.about("facility"))
    if held & of_exposure:
        problems += assess.checked_inputs(con, scenarios)[1].problems()
    if held & of_facilities:
        problems += reports.compute(con, scenarios)[2].problems()
    return problems, bool(held) and held <= of_exposure | of_facilities


@takes_selection
def check(
    runspec: StrPath | None = None, *, all: bool = False, db: Db = DEFAULT_FILE, **selection: Unpack[Options]
) -> list[Problem]:
    """Every problem that a run would report, errors first. Nothing is stored."""
    with open_database(db, create=True) as con:
        request, notes = build_request(con, runspec, selection)
        problems, holds_nothing_else = _check_beyond_runs(con, request.scenarios)
        if not holds_nothing_else or request != Request(scenarios=request.scenarios):
            problems += engine.check_request(con, request, notes, every_problem=all)
        return sorted(problems, key=lambda problem: SEVERITIES.index(problem.severity))


@takes_selection
def run(
    runspec: StrPath | None = None,
    *,
    workers: int | None = 1,
    scheduler: str | None = None,
    resume: bool | int = False,
    repeat: int | None = None,
    progress: Progress | bool | None = None,
    db: Db = DEFAULT_FILE,
    **selection: Unpack[Options],
) -> RunID:
    """Run a RunSpec, a stored request or a selection, and return the ``MOVESRunID``.

    ``workers=None`` uses as many as suit the run. With more than one, a script must keep its code under
    ``if __name__ == "__main__":``. ``progress`` is called with the county-months done, and their total. By default a
    notebook shows a bar; True always shows one, and False never.
    """
    if (resume or repeat) and (runspec or request_columns(selection) or (resume and repeat)):
        raise EvapdbError(
            "--resume and --repeat take the selection of the run itself. "
            "Give nothing else but --workers or --scheduler."
        )
    with reporting(progress) as report, open_database(db, write=True, create=not (resume or repeat)) as con:
        resources = resources_of(workers, scheduler, report)
        if resume:
            run_id = engine.resume_run(con, None if resume is True else resume, resources)
        elif repeat:
            run_id = engine.repeat_run(con, repeat, resources)
        else:
            request, notes = build_request(con, runspec, selection)
            run_id = engine.start_run(con, request, resources, notes)
        finished, warnings = _finished(con, run_id, db, names_units=bool(selection.get("units")))
    pass_on(warnings)
    return finished


def run_pending(
    *,
    workers: int | None = 1,
    scheduler: str | None = None,
    progress: Progress | bool | None = None,
    db: Db = DEFAULT_FILE,
) -> "DataFrame":
    """Run every request in ``runRequest`` that has not been run, or that failed. One that fails stops no other.

    Returns their rows of ``requestStatus``, each with its count of ``warnings``. ``progress`` counts requests.
    """
    from evapdb.runs.pending import STATUS, run_pending_requests

    with reporting(progress, "requests") as report, open_database(db, write=True) as con:
        names = run_pending_requests(con, resources_of(workers, scheduler, None), report)
        outcomes = con.execute(f"FROM {STATUS} WHERE list_contains(?, runName)", [names]).df()
        runs_made = outcomes["MOVESRunID"].astype("Int64")
        told = [run_warnings(con, run_id) for run_id in runs_made.fillna(0).tolist()]
    failed = outcomes[outcomes["status"] == "failed"]
    pass_on(dict.fromkeys(text for warnings in told for text in warnings))
    pass_on(f"The request {each.runName!r} failed. {each.error}" for each in failed.itertuples())
    return outcomes.assign(MOVESRunID=runs_made, warnings=list(map(len, told)))


@takes_selection
def lookup(
    temperatures: str | Iterable[float] = "0:120:5",
    profiles: "Profiles | None" = None,
    *,
    for_smoke: bool = False,
    mcxref: StrPath | None = None,
    mfmref: StrPath | None = None,
    workers: int | None = 1,
    scheduler: str | None = None,
    progress: Progress | bool | None = None,
    db: Db = DEFAULT_FILE,
    **selection: Unpack[Options],
) -> RunID:
    """Fill the rate tables for steady temperatures and daily profiles; by default with every pollutant.

    ``profiles`` is a range such as ``"50:110:10"``, a file, a frame, or (low, high) pairs in °F. ``for_smoke`` refuses
    those that SMOKE would abort on. The files ``mcxref`` and ``mfmref`` give the counties and months, unless selected.
    """
    from evapdb.runs.lookup import Lookup, start_lookup

    asked = Lookup(temperatures, profiles, for_smoke, mcxref, mfmref)
    with reporting(progress) as report, open_database(db, write=True, create=True) as con:
        resources = resources_of(workers, scheduler, report)
        finished, warnings = _finished(con, start_lookup(con, asked, selection, resources), db)
    pass_on(warnings)
    return finished


def list_runs(*, db: Db = DEFAULT_FILE) -> "DataFrame":
    """Every run, finished or not."""
    with open_database(db) as con:
        return run_file(con, "runs/list").df()


def delete_runs(ids: int | Iterable[int], *, db: Db = DEFAULT_FILE) -> None:
    """Delete runs, with their results, sweeps and assessments."""
    with open_database(db, write=True) as con:
        runs.delete_runs(con, listed(ids))
