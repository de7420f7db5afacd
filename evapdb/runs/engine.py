"""Starting, resuming and repeating runs. Once a run has its row and its inputs, the engine reads only those."""

import time
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass

import duckdb

from evapdb.calculators.model.months import UnitResult
from evapdb.errors import EvapdbError, UnfinishedRun, is_interrupt
from evapdb.files import os_error_in_words
from evapdb.inputs.checks.findings import Finding, Problem
from evapdb.progress import Progress
from evapdb.request import Request
from evapdb.rows import Rows
from evapdb.runs.batches import MOST_ROWS, Computed, as_batch, batch_size, batches, compute_batch
from evapdb.runs.crew import Crew
from evapdb.runs.gather import Gatherer
from evapdb.runs.one_unit import compute_and_write, is_one_large_unit
from evapdb.runs.plan import complete
from evapdb.runs.requests import note_run_of
from evapdb.runs.workers import Resources
from evapdb.runs.writer import copy_account, finish, write_messages, write_units
from evapdb.sqltext import Connection, run_file, scalar, transaction
from evapdb.storage.areas import keep_area
from evapdb.storage.catalog import Catalog, read_catalog
from evapdb.storage.file import with_setting
from evapdb.storage.layers import BUILT_IN, IMPORTED
from evapdb.storage.runs import Run, next_run_id, open_run, read_run
from evapdb.storage.saved_inputs import SnapshotReader, SnapshotWriter
from evapdb.version import __version__

#: Each write has a fixed cost, so results wait for others, unless they are many. The wait is this share of the time
#: that the run has taken so far, within these seconds.
WAIT_SHARE, LEAST_WAIT, MOST_WAIT = 0.2, 3, 10


class NotResumable(EvapdbError):
    """An unfinished run can no longer be completed, and must be made afresh."""


@dataclass(frozen=True)
class Started:
    """An unfinished run that has its row and its inputs."""

    run_id: int
    catalog: Catalog
    began: float  #: by ``time.monotonic``
    crew: Crew
    known: Mapping[str, Rows] | None = None  #: those of its inputs that are still in memory, by digest
    computed: UnitResult | None = None  #: its only county-month, if the trial of its changes has computed it


def check_request(
    con: Connection, request: Request, said: Sequence[Finding] = (), *, every_problem: bool = False
) -> list[Problem]:
    """Everything that a run would report, without running it."""
    catalog = read_catalog(con)
    completed, notes = complete(con, catalog, request)
    gatherer = Gatherer(con, catalog, completed, [*said, *notes], every_problem=every_problem)
    gatherer.gather(Crew())
    return gatherer.report.problems()


def open_new_run(
    con: Connection,
    request: Request,
    said: Sequence[Finding],
    hire: Callable[[int], Crew] = lambda _: Crew(),
    *,
    unremarked: Collection[str] = (),
) -> Started:
    """Check and store a request's inputs. Nothing is stored if they have an error.

    ``hire`` gives the crew for a number of county-months, or of counties' dates.
    """
    began, catalog = time.monotonic(), read_catalog(con)
    completed, notes = complete(con, catalog, request)
    gatherer = Gatherer(con, catalog, completed, [*said, *notes], unremarked=unremarked)
    crew = hire(completed.days_computed)
    with transaction(con):
        run_id = next_run_id(con)
        known = gatherer.gather(crew, SnapshotWriter(con, run_id))
        gatherer.report.stop_on_errors()
        gatherer.keep_sources(run_id)
        if completed.area:
            keep_area(con, run_id, completed.area)
        defaults = scalar(con, "SELECT description FROM layer WHERE layer = ?", IMPORTED) or BUILT_IN
        note_run_of(con, request, run_id)
        open_run(con, run_id, completed, defaults, gatherer.fingerprint)
        write_messages(con, run_id, ((problem.severity, problem.message) for problem in gatherer.report.problems()))
    return Started(run_id, catalog, began, crew, known, gatherer.trial.rows_of(completed))


def start_run(
    con: Connection,
    request: Request,
    resources: Resources,
    said: Sequence[Finding] = (),
    *,
    unremarked: Collection[str] = (),
) -> int:
    with ExitStack() as stack:
        started = open_new_run(
            con, request, said, lambda units: stack.enter_context(resources.crew(units)), unremarked=unremarked
        )
        return complete_run(con, started, resources.progress)


def resume_run(con: Connection, run_id: int | None, resources: Resources) -> int:
    """Compute what an unfinished run lacks; by default the latest."""
    began, catalog = time.monotonic(), read_catalog(con)
    run_id = run_id or scalar(con, "SELECT max(MOVESRunID) FROM results.run WHERE status = 'unfinished'")
    if run_id is None:
        raise EvapdbError("There is no unfinished run to resume.")
    run = read_run(con, run_id, "unfinished")
    afresh = f"Start a new run, and remove this one with `evapdb runs delete {run_id}`."
    if run.version != __version__:
        raise NotResumable(
            f"Run {run_id} was started by evapdb {run.version}, so this version cannot finish it. {afresh}"
        )
    if scalar(con, "SELECT count(*) FROM sweepPoint WHERE MOVESRunID = ?", run_id):
        raise EvapdbError(f"Run {run_id} is a sweep, which cannot be resumed. {afresh}")
    left = run.county_months - _units_done(con, run_id)
    with resources.crew(run.days_computed * left // run.county_months) as crew:
        known = None
        if run.repeats is None:  # a repeat reads stored inputs, which cannot change
            gatherer = Gatherer(con, catalog, run, unremarked=run.changes)
            known = gatherer.gather(crew)
            if gatherer.fingerprint != run.fingerprint:
                raise NotResumable(
                    f"The inputs of run {run_id} have changed since it started. Undo the change, or: {afresh}"
                )
        return complete_run(con, Started(run_id, catalog, began, crew, known), resources.progress)


def repeat_run(con: Connection, original_id: int, resources: Resources) -> int:
    """Run again on the inputs that a run kept, whatever has become of its scenarios."""
    began, original = time.monotonic(), read_run(con, original_id)
    with resources.crew(original.days_computed) as crew:
        with transaction(con):
            run_id = next_run_id(con)
            open_run(con, run_id, original, original.default_database, original.fingerprint, repeats=original.id)
            run_file(con, "runs/copy_inputs", run=run_id, original=original.id)
            copy_account(con, original.id, run_id)
        return complete_run(con, Started(run_id, read_catalog(con), began, crew), resources.progress)


def _units_done(con: Connection, run_id: int) -> int:
    return int(scalar(con, "SELECT count(*) FROM results.runUnit WHERE MOVESRunID = ?", run_id))


def _in_writes(computed: Iterable[Computed]) -> Iterator[list[Computed]]:
    """Batches as they come, gathered into those that are written together. The first is written at once."""
    waiting: list[Computed] = []
    began = due = time.monotonic()
    rows = 0
    for batch in computed:
        waiting.append(batch)
        rows += sum(map(len, batch.parts))
        if time.monotonic() >= due or rows >= MOST_ROWS // 10:
            yield waiting
            waiting, rows, now = [], 0, time.monotonic()
            due = now + min(max(WAIT_SHARE * (now - began), LEAST_WAIT), MOST_WAIT)
    if waiting:
        yield waiting


def _compute_and_store(con: Connection, run: Run, started: Started, size: int) -> Iterator[int]:
    """Gives the number of county-months in each write, once they are safe. ``size`` is that of a batch."""
    if started.computed is not None:
        write_units(con, run.id, [as_batch([started.computed])])
        yield 1
        return
    crew, reader = started.crew, SnapshotReader(con, started.catalog, run.id, started.known)
    tasks = batches(con, run, reader, size)
    if is_one_large_unit(run) and not crew.is_remote:
        for usual, (job,) in list(tasks):
            compute_and_write(con, run.id, usual, job)
            yield 1
        return
    for computed in _in_writes(batch for _, batch in crew.map(compute_batch, tasks)):
        write_units(con, run.id, computed)
        yield sum(batch.units for batch in computed)


def complete_run(
    con: Connection,
    started: Started,
    progress: Progress | None = None,
    before_finishing: Callable[[Run], None] | None = None,
) -> int:
    """Compute and store what a run lacks, and only then show it as finished."""
    run_id, run = started.run_id, read_run(con, started.run_id, "unfinished")
    total, done = run.county_months, _units_done(con, run_id)
    report = progress or (lambda done, total: None)
    size = batch_size(run, total - done, started.crew.size)
    has_whole_years = not done and size % len(run.months) == 0  # if so, each batch has summed its own months
    to_sum = [] if has_whole_years and run.summed_over == ["monthID"] else run.summed_over
    try:
        report(done, total)
        with (  # so that large inserts use every core, and each compresses its rows as it goes
            with_setting(con, "preserve_insertion_order", "false"),
            with_setting(con, "write_buffer_row_group_count", "1"),
        ):
            for stored in _compute_and_store(con, run, started, size):
                done += stored
                report(done, total)
        if done != total:
            raise EvapdbError("Some county-months did not come back from the workers.")
        if before_finishing is not None:
            before_finishing(run)
        finish(con, run, to_sum, (time.monotonic() - started.began) / 60)
    except (KeyboardInterrupt, EvapdbError, duckdb.Error, OSError, MemoryError, RuntimeError) as error:
        advice = (
            f"Run {run_id} is unfinished, with {done} of {total} county-months kept. "
            f"`evapdb run --resume` completes it."
        )
        if is_interrupt(error):
            raise KeyboardInterrupt(advice) from error
        if isinstance(error, RuntimeError):
            raise
        reason = "There is not enough memory." if isinstance(error, MemoryError) else str(error) or repr(error)
        if isinstance(error, OSError):
            reason = os_error_in_words(error)
        raise UnfinishedRun(reason, advice) from error
    return run_id
