"""Checking, starting, listing and deleting runs."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Unpack

from evapdb.analysis.summary import run_warnings
from evapdb.api.results import RunID, finished_run
from evapdb.api.signatures import takes_selection
from evapdb.database.opening import Db, open_database
from evapdb.errors import EvapdbError, pass_on
from evapdb.inputs.checks.findings import SEVERITIES, Problem
from evapdb.inputs.checks.whole_tables import held_tables
from evapdb.keywords import listed, request_columns
from evapdb.progress import Progress
from evapdb.request import DEFAULT_FILE, Options, Request, StrPath
from evapdb.runs import engine
from evapdb.runs.plan import plan_from_base, plan_run
from evapdb.runs.requests import build_request
from evapdb.runs.workers import open_workers
from evapdb.sqltext import Connection, execute, run_file
from evapdb.storage import runs
from evapdb.storage.catalog import read_catalog
from evapdb.storage.runs import read_run

if TYPE_CHECKING:
    from pandas import DataFrame

    from evapdb.runs.profiles import Profiles


def _finished(con: Connection, run_id: int, db: Db, *, names_units: bool = False) -> tuple[RunID, list[str]]:
    """A run with its summary, and its warnings."""
    return finished_run(con, run_id, db, names_units=names_units), run_warnings(con, run_id)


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
    """Report every problem that a run would, without running or storing it.

    Parameters
    ----------
    runspec : path, optional
        A RunSpec file, or the name of a row in ``runRequest``. The keywords override it.
    all : bool, optional
        Spell out every problem, however many are alike.
    db : path, Database or DuckDB connection, optional
        The database; by default the file ``evap.duckdb``.
    **selection
        What to run, such as ``county``, ``year``, ``month``, ``scenario`` and ``set``. Each keyword is a flag of
        ``evapdb run``.

    Returns
    -------
    list[Problem]
        The problems, errors first. Each has a ``severity``, a ``table`` and a ``message``.
    """
    with open_database(db, create=True) as con:
        request, notes = build_request(con, runspec, selection)
        problems, holds_nothing_else = _check_beyond_runs(con, request.scenarios)
        if not holds_nothing_else or request != Request(scenarios=request.scenarios):
            problems += engine.check_plan(con, plan_run(con, request, notes), every_problem=all)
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
    """Compute emissions, and store them with the inputs that they came from.

    With no arguments, this runs the example county. Any other needs only ``county`` and ``year``, and what is not
    given is then estimated.

    Parameters
    ----------
    runspec : path, optional
        A RunSpec file, or the name of a row in ``runRequest``. The keywords override it.
    workers : int, optional
        The number of processes. None uses as many as suit the work. With more than one, a script must keep its code
        under ``if __name__ == "__main__":``.
    scheduler : str, optional
        The address of a Dask cluster to compute on.
    resume : bool or int, optional
        Complete this unfinished run, or with True the latest.
    repeat : int, optional
        Compute this run again, from the inputs that it saved.
    progress : callable or bool, optional
        True shows a bar, and False none. A function is called with the work done and its total. By default a
        notebook shows a bar.
    db : path, Database or DuckDB connection, optional
        The database; by default the file ``evap.duckdb``.
    **selection
        What to run, such as ``county``, ``year``, ``month``, ``scenario`` and ``set``. Each keyword is a flag of
        ``evapdb run``.

    Returns
    -------
    RunID
        The ``MOVESRunID``, which also has the run's ``summary``, tables and charts.

    Examples
    --------
    >>> evapdb.run(county="Harris, TX", year=2026, month=7, set="rvp-=1")  # doctest: +SKIP
    """
    if (resume or repeat) and (runspec or request_columns(selection) or (resume and repeat)):
        raise EvapdbError(
            "--resume and --repeat take the selection of the run itself. "
            "Give nothing else but --workers or --scheduler."
        )
    with (
        open_workers(workers, scheduler, progress) as pool,
        open_database(db, write=True, create=not (resume or repeat)) as con,
    ):
        if resume:
            run_id = engine.resume_run(con, None if resume is True else resume, pool, pool.progress)
        elif repeat:
            run_id = engine.execute_plan(con, plan_from_base(con, read_run(con, repeat)), pool, pool.progress)
        else:
            run_id = engine.execute_plan(
                con, plan_run(con, *build_request(con, runspec, selection)), pool, pool.progress
            )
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
    """Run every request in ``runRequest`` that has not been run, or that failed. A failure stops no other.

    Parameters
    ----------
    workers : int, optional
        The number of processes. None uses as many as suit the work. With more than one, a script must keep its code
        under ``if __name__ == "__main__":``.
    scheduler : str, optional
        The address of a Dask cluster to compute on.
    progress : callable or bool, optional
        True shows a bar, and False none. A function is called with the work done and its total. By default a
        notebook shows a bar.
    db : path, Database or DuckDB connection, optional
        The database; by default the file ``evap.duckdb``.

    Returns
    -------
    pandas.DataFrame
        Their rows of ``requestStatus``, each with its count of ``warnings``.
    """
    from evapdb.runs.pending import STATUS, run_pending_requests

    with (
        open_workers(workers, scheduler, progress, "requests") as pool,
        open_database(db, write=True) as con,
    ):
        names = run_pending_requests(con, pool, pool.progress)
        outcomes = execute(con, f"FROM {STATUS} WHERE list_contains(?, runName)", names).df()
        runs_made = outcomes["MOVESRunID"].astype("Int64")
        messages = [run_warnings(con, run_id) for run_id in runs_made.fillna(0).tolist()]
    failed = outcomes[outcomes["status"] == "failed"]
    pass_on(dict.fromkeys(text for warnings in messages for text in warnings))
    pass_on(f"The request {row.runName!r} failed. {row.error}" for row in failed.itertuples())
    return outcomes.assign(MOVESRunID=runs_made, warnings=list(map(len, messages)))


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

    Parameters
    ----------
    temperatures : str or list of float, optional
        The steady temperatures, as a list or as ``"FIRST:LAST:STEP"`` [°F].
    profiles : str, path, DataFrame or list, optional
        The daily lows and highs: a grid such as ``"50:110:10"``, a table, or pairs [°F].
    for_smoke : bool, optional
        Refuse a lookup that SMOKE would abort on.
    mcxref : path, optional
        A file with each county's reference county, as in SMOKE's MCXREF.
    mfmref : path, optional
        A file with each month's fuel month, as in SMOKE's MFMREF.
    workers : int, optional
        The number of processes. None uses as many as suit the work. With more than one, a script must keep its code
        under ``if __name__ == "__main__":``.
    scheduler : str, optional
        The address of a Dask cluster to compute on.
    progress : callable or bool, optional
        True shows a bar, and False none. A function is called with the work done and its total. By default a
        notebook shows a bar.
    db : path, Database or DuckDB connection, optional
        The database; by default the file ``evap.duckdb``.
    **selection
        What to run, such as ``county``, ``year``, ``month``, ``scenario`` and ``set``. Each keyword is a flag of
        ``evapdb run``.

    Returns
    -------
    RunID
        The run.
    """
    from evapdb.runs.lookup import Lookup, plan_lookup

    asked = Lookup(temperatures, profiles, for_smoke, mcxref, mfmref)
    with (
        open_workers(workers, scheduler, progress) as pool,
        open_database(db, write=True, create=True) as con,
    ):
        run_id = engine.execute_plan(con, plan_lookup(con, asked, selection), pool, pool.progress)
        finished, warnings = _finished(con, run_id, db)
    pass_on(warnings)
    return finished


def list_runs(*, db: Db = DEFAULT_FILE) -> "DataFrame":
    """List the runs.

    Parameters
    ----------
    db : path, Database or DuckDB connection, optional
        The database; by default the file ``evap.duckdb``.

    Returns
    -------
    pandas.DataFrame
        A row for each run, finished or not.
    """
    with open_database(db) as con:
        return run_file(con, "runs/list").df()


def delete_runs(ids: int | Iterable[int], *, db: Db = DEFAULT_FILE) -> None:
    """Delete runs, with their results, sweeps and assessments.

    Parameters
    ----------
    ids : int or list of int
        The runs.
    db : path, Database or DuckDB connection, optional
        The database; by default the file ``evap.duckdb``.
    """
    with open_database(db, write=True) as con:
        runs.delete_runs(con, listed(ids))
