"""Starting, resuming and repeating runs. Once a run has its row and its inputs, the engine reads only those."""

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from datetime import UTC, datetime

import duckdb

from evapdb import __version__
from evapdb.checks.findings import Problem
from evapdb.errors import EvapdbError
from evapdb.model.unit import Job
from evapdb.rows import Rows
from evapdb.running import workers
from evapdb.running.gather import Gatherer, chunks
from evapdb.running.request import Request, complete, named_request, read_row, selection_of, write_row
from evapdb.running.writer import finish, write_messages, write_units
from evapdb.sqltext import Connection, integers, scalar, transaction
from evapdb.storage.catalog import Catalog, read_catalog
from evapdb.storage.layers import BUILT_IN, IMPORTED
from evapdb.storage.snapshot import SnapshotReader, SnapshotWriter

#: Roughly the most output rows, and the most county-months, in one batch.
BATCH_ROWS, BATCH_UNITS = 1_000_000, 24
_BOOKKEEPING = ("MOVESRunID", "status", "version", "runDateTime", "minutesDuration")


@dataclass(frozen=True)
class Resources:
    """Where a run is computed, and who hears of its progress. None of it changes the results."""

    workers: int | None = 1  #: None suits the machine
    scheduler: str | None = None
    progress: Callable[[int, int], None] | None = None  #: called with the county-months done, and their total


def check_request(
    con: Connection, request: Request, said: Sequence[str] = (), *, every_problem: bool = False
) -> list[Problem]:
    """Everything that a run would report, without running it."""
    catalog = read_catalog(con)
    row, notes = complete(con, catalog, request)
    gatherer = Gatherer(con, catalog, row, [*said, *notes], every_problem=every_problem)
    gatherer.gather()
    return gatherer.report.problems()


def read_run(con: Connection, run_id: int, status: str = "finished") -> Request:
    """A run's row."""
    row = read_row(con, "results.run", f"MOVESRunID = {int(run_id)} AND status = '{status}'")
    if row is None:
        raise EvapdbError(f"There is no {status} run {run_id}. `evapdb runs list` shows the runs.")
    return row


def _open_run(con: Connection, row: Request, run_id: int) -> None:
    started = datetime.now(UTC).replace(tzinfo=None, microsecond=0)
    facts = {"MOVESRunID": run_id, "status": "unfinished", "version": __version__, "runDateTime": started}
    write_row(con, "results.run", {name: value for name, value in row.items() if name not in _BOOKKEEPING} | facts)


def _next_id(con: Connection) -> int:
    return int(scalar(con, "SELECT coalesce(max(MOVESRunID), 0) + 1 FROM results.run"))


def start_run(con: Connection, request: Request, resources: Resources, said: Sequence[str] = ()) -> int:
    """Check and store a request's inputs, then compute it. Nothing is stored if the inputs have an error."""
    began, catalog = time.monotonic(), read_catalog(con)
    row, notes = complete(con, catalog, request)
    gatherer = Gatherer(con, catalog, row, [*said, *notes])
    with transaction(con):
        run_id = _next_id(con)
        known = gatherer.gather(SnapshotWriter(con, run_id))
        gatherer.report.stop_on_errors()
        defaults = scalar(con, f"SELECT description FROM layer WHERE layer = '{IMPORTED}'") or BUILT_IN
        if "runName" in row and named_request(con, row["runName"]) is None:
            write_row(con, "runRequest", request)
        _open_run(con, row | {"inputFingerprint": gatherer.fingerprint, "defaultDatabaseUsed": defaults}, run_id)
        write_messages(con, run_id, ((problem.severity, problem.message) for problem in gatherer.report.problems()))
    _compute(con, catalog, run_id, resources, began, known)
    return run_id


def resume_run(con: Connection, run_id: int | None, resources: Resources) -> int:
    """Compute what an unfinished run lacks; by default the latest."""
    began, catalog = time.monotonic(), read_catalog(con)
    run_id = run_id or scalar(con, "SELECT max(MOVESRunID) FROM results.run WHERE status = 'unfinished'")
    if run_id is None:
        raise EvapdbError("There is no unfinished run to resume.")
    row = read_run(con, run_id, "unfinished")
    afresh = f"Start a new run, and remove this one with `evapdb runs delete {run_id}`."
    if row["version"] != __version__:
        raise EvapdbError(
            f"Run {run_id} was started by evapdb {row['version']}, so this version cannot finish it. {afresh}"
        )
    known = None
    if "repeats" not in row:  # a repeat reads stored inputs, which cannot change
        gatherer = Gatherer(con, catalog, row)
        known = gatherer.gather()
        if gatherer.fingerprint != row["inputFingerprint"]:
            raise EvapdbError(
                f"The inputs of run {run_id} have changed since it started. Undo the change, or: {afresh}"
            )
    _compute(con, catalog, run_id, resources, began, known)
    return run_id


def repeat_run(con: Connection, original: int, resources: Resources) -> int:
    """Run again on the inputs that a run kept, whatever has become of its scenarios."""
    began, row = time.monotonic(), read_run(con, original)
    with transaction(con):
        run_id = _next_id(con)
        _open_run(con, row | {"repeats": original}, run_id)
        for table in ("runInput", "runMessage"):
            con.execute(
                f"INSERT INTO {table} SELECT * REPLACE ({run_id} AS MOVESRunID) FROM {table} WHERE "
                f"MOVESRunID = {original}"
            )
    _compute(con, read_catalog(con), run_id, resources, began, None)
    return run_id


def _batch_size(row: Request, units: int, processes: int) -> int:
    """County-months to a batch: few enough to bound memory and to share the work out."""
    widths = {"sourceTypeID": 13, "regClassID": 2, "fuelTypeID": 3, "modelYearID": 41, "roadTypeID": 5, "processID": 5}
    rows = len(row["pollutantIDs"]) * (48 if row["timeStep"] == "hour" else 2) * (16 if row["scale"] == "rates" else 1)
    for name in row["breakdown"]:
        rows *= widths[name]
    rows = rows * len(row.get("lookupTemperatures", [0])) + 400_000 * row["keepSteps"]
    return max(1, min(BATCH_ROWS // rows, BATCH_UNITS, -(-units // processes)))


def _batches(con: Connection, row: Request, reader: SnapshotReader, size: int) -> Iterator[list[Job]]:
    batch: list[Job] = []
    room = size
    for year, counties in chunks(row):
        mine = f"MOVESRunID = {row['MOVESRunID']} AND yearID = {year} AND countyID IN {integers(counties)}"
        done = set(con.execute(f"SELECT countyID, monthID FROM results.runUnit WHERE {mine}").fetchall())
        left = {county: tuple(month for month in row["monthIDs"] if (county, month) not in done) for county in counties}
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


def _compute(
    con: Connection, catalog: Catalog, run_id: int, resources: Resources, began: float, known: Mapping[str, Rows] | None
) -> None:
    row = read_run(con, run_id, "unfinished")
    total = len(row["countyIDs"]) * len(row["yearIDs"]) * len(row["monthIDs"])
    done = int(scalar(con, f"SELECT count(*) FROM results.runUnit WHERE MOVESRunID = {run_id}"))
    processes = resources.workers or workers.default_workers(total - done)
    size = _batch_size(row, total - done, 8 if resources.scheduler else processes)
    batches = _batches(con, row, SnapshotReader(con, catalog, run_id, known), size)
    report = resources.progress or (lambda done, total: None)
    try:
        report(done, total)
        con.execute("SET preserve_insertion_order = false")  # so that large inserts use every core
        with closing(workers.compute(selection_of(row), batches, processes, resources.scheduler)) as finished:
            for results in finished:
                write_units(con, run_id, results)
                done += len(results)
                report(done, total)
        if done != total:
            raise EvapdbError("Some county-months did not come back from the workers.")
        con.execute("RESET preserve_insertion_order")
        finish(con, row, (time.monotonic() - began) / 60)
    except (KeyboardInterrupt, EvapdbError, duckdb.Error, OSError, MemoryError, RuntimeError) as error:
        interrupted = isinstance(error, KeyboardInterrupt) or isinstance(error.__cause__, KeyboardInterrupt)
        advice = (
            f"Run {run_id} is unfinished, with {done} of {total} county-months kept. "
            f"`evapdb run --resume` completes it."
        )
        if interrupted:
            raise KeyboardInterrupt(advice) from error
        if isinstance(error, RuntimeError):
            raise
        raise EvapdbError(f"{error or 'Out of memory.'}\n{advice}") from error
