"""Running every stored request that has not been run. They share the cache, and any workers."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from dataclasses import dataclass, field, replace

from evapdb.errors import EvapdbError, UnfinishedRun, is_interrupt
from evapdb.progress import Progress
from evapdb.runs.crew import Crew
from evapdb.runs.engine import NotResumable, resume_run, start_run
from evapdb.runs.requests import stored_request
from evapdb.runs.workers import Resources
from evapdb.sqltext import Connection, run_file, sql_file

#: The view's own text, since a user may have taken its name.
STATUS = f"({sql_file('views/named/requestStatus')})"


@dataclass(frozen=True)
class _KeptWorkers(Resources):
    """Workers that one request has started stay for the next, with what they have cached."""

    stack: ExitStack = field(default_factory=ExitStack)
    hired: list[Crew] = field(default_factory=list)

    def crew(self, units: int) -> AbstractContextManager[Crew]:
        if not self.hired or self.hired[0].size < self.workers_for(units):
            self.dismiss()
            self.hired.append(self.stack.enter_context(super().crew(units)))
        return nullcontext(self.hired[0])

    def dismiss(self) -> None:
        self.hired.clear()
        self.stack.close()


@contextmanager
def _recording_failure(con: Connection, name: str, workers: _KeptWorkers) -> Iterator[None]:
    """Whatever goes wrong with one request, the others are still run."""
    try:
        yield
    except Exception as error:
        if is_interrupt(error):
            raise
        run_id = None
        if isinstance(error, UnfinishedRun):
            workers.dismiss()
            ((run_id,),) = con.execute(f"SELECT MOVESRunID FROM {STATUS} WHERE runName = ?", [name]).fetchall()
        reason = str(error) if isinstance(error, EvapdbError) else repr(error)
        run_file(con, "runs/record_outcome", name=name, run=run_id, error=reason)


def _run_one(con: Connection, name: str, unfinished: int | None, resources: Resources) -> None:
    if not name:
        raise EvapdbError("The request's runName is empty. Give it a name.")
    if unfinished is not None:
        with suppress(NotResumable):
            resume_run(con, unfinished, resources)
            return
    request = stored_request(con, name)
    start_run(con, replace(request, keep_steps=bool(request.keep_steps)), resources)


def run_pending_requests(con: Connection, resources: Resources, progress: Progress) -> list[str]:
    """In the order that they were stored. Returns their names; the view ``requestStatus`` has what came of each."""
    waiting = con.execute(f"SELECT runName, MOVESRunID FROM {STATUS} WHERE status <> 'finished'").fetchall()
    workers = _KeptWorkers(resources.workers, resources.scheduler)
    with workers.stack:
        for done, (name, unfinished) in enumerate(waiting):
            progress(done, len(waiting))
            with _recording_failure(con, name, workers):
                _run_one(con, name, unfinished, workers)
        progress(len(waiting), len(waiting))
    return [name for name, _ in waiting]
