"""Checking, running and querying."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Unpack

from evapdb.checks.findings import SEVERITIES, Problem
from evapdb.errors import EvapdbError
from evapdb.running import engine
from evapdb.running.options import Options, build_request, listed
from evapdb.sqltext import Connection
from evapdb.storage import runs
from evapdb.storage.file import DEFAULT_FILE, StrPath, open_file
from evapdb.storage.queries import run_query

if TYPE_CHECKING:
    from pandas import DataFrame


def check(
    runspec: StrPath | None = None, *, all: bool = False, db: StrPath = DEFAULT_FILE, **selection: Unpack[Options]
) -> list[Problem]:
    """Every problem that a run would report, errors first. Nothing is stored."""
    from evapdb.api.inventory import check_inventory

    with open_file(db, create=True) as con:
        request, notes = build_request(con, runspec, selection)
        problems, is_all = check_inventory(con, request.get("scenarios", []))
        if not is_all or runspec is not None or set(request) != {"scenarios"}:
            problems += engine.check_request(con, request, notes, every_problem=all)
        return sorted(problems, key=lambda problem: SEVERITIES.index(problem.severity))


def run_in(
    con: Connection,
    runspec: StrPath | None,
    selection: Options,
    resources: engine.Resources,
    resume: bool | int,
    repeat: int | None,
) -> int:
    """``run``, on an open file."""
    if (resume or repeat) and (runspec or selection or (resume and repeat)):
        raise EvapdbError(
            "--resume and --repeat take the selection of the run itself. "
            "Give nothing else but --workers or --scheduler."
        )
    if resources.workers is not None and resources.workers < 1:
        raise EvapdbError("--workers must be 1 or more.")
    if resume:
        return engine.resume_run(con, None if resume is True else resume, resources)
    if repeat:
        return engine.repeat_run(con, repeat, resources)
    request, notes = build_request(con, runspec, selection)
    return engine.start_run(con, request, resources, notes)


def run(
    runspec: StrPath | None = None,
    *,
    workers: int = 1,
    scheduler: str | None = None,
    resume: bool | int = False,
    repeat: int | None = None,
    db: StrPath = DEFAULT_FILE,
    **selection: Unpack[Options],
) -> int:
    """Run a RunSpec, a stored request or a selection, and return the ``MOVESRunID``.

    With more than one worker, a script must keep its code under ``if __name__ == "__main__":``.
    """
    with open_file(db, write=True, create=not (resume or repeat)) as con:
        return run_in(con, runspec, selection, engine.Resources(workers, scheduler), resume, repeat)


def query(sql: str, *, write: bool = False, db: StrPath = DEFAULT_FILE) -> "DataFrame":
    """The result of a query. It cannot change the file unless ``write`` is set."""
    with open_file(db, write=write) as con:
        return run_query(con, sql, write=write).df()


def list_runs(*, db: StrPath = DEFAULT_FILE) -> "DataFrame":
    """Every run, finished or not."""
    return query(runs.LIST_QUERY, db=db)


def delete_runs(ids: int | Iterable[int], *, db: StrPath = DEFAULT_FILE) -> None:
    """Delete runs, with their results, sweeps and assessments."""
    with open_file(db, write=True) as con:
        runs.delete_runs(con, listed(ids))
