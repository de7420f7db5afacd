"""Checking, starting, listing and deleting runs."""

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Unpack

from evapdb.checks.findings import SEVERITIES, Problem
from evapdb.checks.whole_tables import held_tables
from evapdb.database.opening import open_file
from evapdb.errors import EvapdbError, pass_on, warn
from evapdb.keywords import listed
from evapdb.request import DEFAULT_FILE, Options, Request, StrPath
from evapdb.runs import engine
from evapdb.runs.requests import build_request
from evapdb.runs.summary import run_warnings, summary
from evapdb.runs.workers import Resources
from evapdb.sqltext import Connection, run_file
from evapdb.storage import runs
from evapdb.storage.catalog import read_catalog
from evapdb.text import db_flag

if TYPE_CHECKING:
    from pandas import DataFrame


class RunID(int):
    """A ``MOVESRunID``. Its ``summary`` is the text that ``evapdb run`` prints."""

    summary: str


def _finished(con: Connection, run_id: int, db: StrPath, *, names_units: bool = False) -> tuple[RunID, list[str]]:
    """A run with its summary, and its warnings."""
    finished = RunID(run_id)
    finished.summary = summary(con, run_id, db_flag(db), names_units=names_units)
    return finished, run_warnings(con, run_id)


def _resources(workers: int | None, scheduler: str | None, progress: Callable[[int, int], None] | None) -> Resources:
    if workers is not None and workers < 1:
        raise EvapdbError("--workers must be 1 or more.")
    if scheduler and workers not in (None, 1):
        warn("--workers does nothing with --scheduler, whose cluster has its own.")
    return Resources(workers, scheduler, progress)


def _check_beyond_runs(con: Connection, scenarios: Sequence[str]) -> tuple[list[Problem], bool]:
    """The problems in the scenarios' exposure and facility tables, and whether those are all that they hold."""
    from evapdb.exposures import assess
    from evapdb.facilities import reports

    catalog = read_catalog(con)
    held, problems = set(held_tables(con, catalog, scenarios)), []
    of_exposure, of_facilities = set(assess.exposure_tables(catalog)), set(catalog.about("facility"))
    if held & of_exposure:
        problems += assess.checked_inputs(con, scenarios)[1].problems()
    if held & of_facilities:
        problems += reports.compute(con, scenarios)[2].problems()
    return problems, bool(held) and held <= of_exposure | of_facilities


def check(
    runspec: StrPath | None = None, *, all: bool = False, db: StrPath = DEFAULT_FILE, **selection: Unpack[Options]
) -> list[Problem]:
    """Every problem that a run would report, errors first. Nothing is stored."""
    with open_file(db, create=True) as con:
        request, notes = build_request(con, runspec, selection)
        problems, holds_nothing_else = _check_beyond_runs(con, request.scenarios)
        if not holds_nothing_else or request != Request(scenarios=request.scenarios):
            problems += engine.check_request(con, request, notes, every_problem=all)
        return sorted(problems, key=lambda problem: SEVERITIES.index(problem.severity))


def run(
    runspec: StrPath | None = None,
    *,
    workers: int | None = 1,
    scheduler: str | None = None,
    resume: bool | int = False,
    repeat: int | None = None,
    progress: Callable[[int, int], None] | None = None,
    db: StrPath = DEFAULT_FILE,
    **selection: Unpack[Options],
) -> RunID:
    """Run a RunSpec, a stored request or a selection, and return the ``MOVESRunID``.

    ``workers=None`` uses as many as suit the run. With more than one, a script must keep its code under
    ``if __name__ == "__main__":``. ``progress`` is called with the county-months done, and their total.
    """
    if (resume or repeat) and (runspec or selection or (resume and repeat)):
        raise EvapdbError(
            "--resume and --repeat take the selection of the run itself. "
            "Give nothing else but --workers or --scheduler."
        )
    resources = _resources(workers, scheduler, progress)
    with open_file(db, write=True, create=not (resume or repeat)) as con:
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


def lookup(
    temperatures: str | Iterable[float] = "0:120:5",
    profiles: StrPath | Sequence[tuple[float, float]] | None = None,
    *,
    workers: int | None = 1,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
    db: StrPath = DEFAULT_FILE,
    **selection: Unpack[Options],
) -> RunID:
    """Fill the rate tables for steady temperatures and daily profiles, which are a file or (low, high) pairs in °F."""
    from evapdb.runs.lookup import start_lookup

    resources = _resources(workers, scheduler, progress)
    with open_file(db, write=True, create=True) as con:
        finished, warnings = _finished(con, start_lookup(con, temperatures, profiles, selection, resources), db)
    pass_on(warnings)
    return finished


def list_runs(*, db: StrPath = DEFAULT_FILE) -> "DataFrame":
    """Every run, finished or not."""
    with open_file(db) as con:
        return run_file(con, "runs/list").df()


def delete_runs(ids: int | Iterable[int], *, db: StrPath = DEFAULT_FILE) -> None:
    """Delete runs, with their results, sweeps and assessments."""
    with open_file(db, write=True) as con:
        runs.delete_runs(con, listed(ids))
