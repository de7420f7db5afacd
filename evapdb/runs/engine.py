"""Starting, resuming and repeating runs. Once a run has its row and its inputs, the engine reads only those."""

import math
import time
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass

import duckdb

from evapdb.checks.findings import Finding, Problem
from evapdb.errors import EvapdbError, UnfinishedRun, is_interrupt
from evapdb.model.unit import Job
from evapdb.request import Request
from evapdb.rows import Rows
from evapdb.runs import workers
from evapdb.runs.completion import complete
from evapdb.runs.gather import Gatherer
from evapdb.runs.records import Run, chunks, next_run_id, open_run, read_run
from evapdb.runs.requests import store_if_new
from evapdb.runs.writer import copy_account, finish, write_messages, write_units
from evapdb.sqltext import Connection, run_file, scalar, transaction
from evapdb.storage.catalog import Catalog, read_catalog
from evapdb.storage.layers import BUILT_IN, IMPORTED
from evapdb.storage.snapshot import SnapshotReader, SnapshotWriter
from evapdb.version import __version__

#: Roughly the most output rows, and the most county-months, in one batch.
BATCH_ROWS, BATCH_UNITS = 1_000_000, 24


@dataclass(frozen=True)
class Resources:
    """Where a run is computed, and who hears of its progress. None of it changes the results."""

    workers: int | None = 1  #: None suits the machine
    scheduler: str | None = None
    progress: Callable[[int, int], None] | None = None  #: called with the county-months done, and their total


@dataclass(frozen=True)
class Started:
    """An unfinished run that has its row and its inputs."""

    run_id: int
    catalog: Catalog
    began: float  #: by ``time.monotonic``
    known: Mapping[str, Rows] | None = None  #: those of its inputs that are still in memory, by digest


def check_request(
    con: Connection, request: Request, said: Sequence[Finding] = (), *, every_problem: bool = False
) -> list[Problem]:
    """Everything that a run would report, without running it."""
    catalog = read_catalog(con)
    completed, notes = complete(con, catalog, request)
    gatherer = Gatherer(con, catalog, completed, [*said, *notes], every_problem=every_problem)
    gatherer.gather()
    return gatherer.report.problems()


def open_new_run(
    con: Connection, request: Request, said: Sequence[Finding] = (), *, unremarked: Collection[str] = ()
) -> Started:
    """Check and store a request's inputs. Nothing is stored if they have an error."""
    began, catalog = time.monotonic(), read_catalog(con)
    completed, notes = complete(con, catalog, request)
    gatherer = Gatherer(con, catalog, completed, [*said, *notes], unremarked=unremarked)
    with transaction(con):
        run_id = next_run_id(con)
        known = gatherer.gather(SnapshotWriter(con, run_id))
        gatherer.report.stop_on_errors()
        gatherer.keep_sources(run_id)
        defaults = scalar(con, "SELECT description FROM layer WHERE layer = ?", IMPORTED) or BUILT_IN
        store_if_new(con, request)
        open_run(con, run_id, completed, defaults, gatherer.fingerprint)
        write_messages(con, run_id, ((problem.severity, problem.message) for problem in gatherer.report.problems()))
    return Started(run_id, catalog, began, known)


def start_run(
    con: Connection,
    request: Request,
    resources: Resources,
    said: Sequence[Finding] = (),
    *,
    unremarked: Collection[str] = (),
) -> int:
    return complete_run(con, open_new_run(con, request, said, unremarked=unremarked), resources)


def resume_run(con: Connection, run_id: int | None, resources: Resources) -> int:
    """Compute what an unfinished run lacks; by default the latest."""
    began, catalog = time.monotonic(), read_catalog(con)
    run_id = run_id or scalar(con, "SELECT max(MOVESRunID) FROM results.run WHERE status = 'unfinished'")
    if run_id is None:
        raise EvapdbError("There is no unfinished run to resume.")
    run = read_run(con, run_id, "unfinished")
    afresh = f"Start a new run, and remove this one with `evapdb runs delete {run_id}`."
    if run.version != __version__:
        raise EvapdbError(
            f"Run {run_id} was started by evapdb {run.version}, so this version cannot finish it. {afresh}"
        )
    if scalar(con, "SELECT count(*) FROM sweepPoint WHERE MOVESRunID = ?", run_id):
        raise EvapdbError(f"Run {run_id} is a sweep, which cannot be resumed. {afresh}")
    known = None
    if run.repeats is None:  # a repeat reads stored inputs, which cannot change
        gatherer = Gatherer(con, catalog, run, unremarked=run.changes)
        known = gatherer.gather()
        if gatherer.fingerprint != run.fingerprint:
            raise EvapdbError(
                f"The inputs of run {run_id} have changed since it started. Undo the change, or: {afresh}"
            )
    return complete_run(con, Started(run_id, catalog, began, known), resources)


def repeat_run(con: Connection, original_id: int, resources: Resources) -> int:
    """Run again on the inputs that a run kept, whatever has become of its scenarios."""
    began, original = time.monotonic(), read_run(con, original_id)
    with transaction(con):
        run_id = next_run_id(con)
        open_run(con, run_id, original, original.default_database, original.fingerprint, repeats=original.id)
        run_file(con, "runs/copy_inputs", run=run_id, original=original.id)
        copy_account(con, original.id, run_id)
    return complete_run(con, Started(run_id, read_catalog(con), began), resources)


def _rows_per_unit(run: Run) -> int:
    """Roughly the most output rows that one county-month has."""
    widths = {"sourceTypeID": 13, "regClassID": 2, "fuelTypeID": 3, "modelYearID": 41, "roadTypeID": 5, "processID": 5}
    categories = math.prod(widths[name] for name in run.selection.breakdown)
    times = 48 if run.time_step == "hour" else 2
    speed_bins = 16 if run.scale == "rates" else 1
    temperatures = len(run.lookup_temperatures or ()) or 1
    intermediate = 400_000 if run.keep_steps else 0
    return len(run.pollutants) * categories * times * speed_bins * temperatures + intermediate


def _batch_size(run: Run, units: int, processes: int) -> int:
    """County-months to a batch: few enough to bound memory and to share the work out."""
    return max(1, min(BATCH_ROWS // _rows_per_unit(run), BATCH_UNITS, math.ceil(units / processes)))


def _batches(con: Connection, run: Run, reader: SnapshotReader, size: int) -> Iterator[list[Job]]:
    batch: list[Job] = []
    room = size
    for year, counties in chunks(run):
        done = set(run_file(con, "runs/done_units", run=run.id, year=year, counties=counties).fetchall())
        left = {county: tuple(month for month in run.months if (county, month) not in done) for county in counties}
        wanted = [county for county in counties if left[county]]
        for county, inputs in reader.read(year, wanted).items() if wanted else ():
            months = left[county]
            while months:
                batch.append(Job(county, year, months[:room], inputs))
                months, room = months[room:], room - len(months[:room])
                if not room:
                    yield batch
                    batch, room = [], size
    if batch:
        yield batch


def complete_run(
    con: Connection, started: Started, resources: Resources, before_finishing: Callable[[Run], None] | None = None
) -> int:
    """Compute and store what a run lacks, and only then show it as finished."""
    run_id, run = started.run_id, read_run(con, started.run_id, "unfinished")
    total = run.county_months
    done = int(scalar(con, "SELECT count(*) FROM results.runUnit WHERE MOVESRunID = ?", run.id))
    processes = resources.workers or workers.default_workers(total - done)
    size = _batch_size(run, total - done, 8 if resources.scheduler else processes)
    batches = _batches(con, run, SnapshotReader(con, started.catalog, run.id, started.known), size)
    report = resources.progress or (lambda done, total: None)
    try:
        report(done, total)
        con.execute("SET preserve_insertion_order = false")  # so that large inserts use every core
        with closing(workers.compute(run.selection, batches, processes, resources.scheduler)) as finished:
            for results in finished:
                write_units(con, run_id, results)
                done += len(results)
                report(done, total)
        if done != total:
            raise EvapdbError("Some county-months did not come back from the workers.")
        con.execute("RESET preserve_insertion_order")
        if before_finishing is not None:
            before_finishing(run)
        finish(con, run, (time.monotonic() - started.began) / 60)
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
        raise UnfinishedRun(reason, advice) from error
    return run_id
