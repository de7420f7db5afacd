"""Running every stored request that has not been run. They share the cache, and any workers."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

from evapdb.errors import EvapdbError, UnfinishedRun, is_interrupt
from evapdb.progress import Progress
from evapdb.runs.engine import NotResumable, execute_plan, resume_run
from evapdb.runs.plan import plan_run
from evapdb.runs.requests import stored_request
from evapdb.runs.workers import Workers
from evapdb.sqltext import Connection, execute, run_file, sql_file

#: The view's own text, since a user may have taken its name.
STATUS = f"({sql_file('views/named/requestStatus')})"


@contextmanager
def _recording_failure(con: Connection, name: str) -> Iterator[None]:
    """Whatever goes wrong with one request, the others are still run."""
    try:
        yield
    except Exception as error:
        if is_interrupt(error):
            raise
        run_id = None
        if isinstance(error, UnfinishedRun):
            ((run_id,),) = execute(con, f"SELECT MOVESRunID FROM {STATUS} WHERE runName = ?", name).fetchall()
        reason = error.message if isinstance(error, EvapdbError) else repr(error)
        run_file(con, "runs/record_outcome", name=name, run=run_id, error=reason)


def _run_one(con: Connection, name: str, unfinished: int | None, workers: Workers) -> None:
    if not name:
        raise EvapdbError("The request's runName is empty. Give it a name.")
    if unfinished is not None:
        with suppress(NotResumable):
            resume_run(con, unfinished, workers)
            return
    request = stored_request(con, name)
    execute_plan(con, plan_run(con, replace(request, keep_steps=bool(request.keep_steps))), workers)


def run_pending_requests(con: Connection, workers: Workers, progress: Progress) -> list[str]:
    """In the order that they were stored. Returns their names; the view ``requestStatus`` has what came of each."""
    waiting = con.execute(f"SELECT runName, MOVESRunID FROM {STATUS} WHERE status <> 'finished'").fetchall()
    for done, (name, unfinished) in enumerate(waiting):
        progress(done, len(waiting))
        with _recording_failure(con, name):
            _run_one(con, name, unfinished, workers)
    progress(len(waiting), len(waiting))
    return [name for name, _ in waiting]
