"""The path of a run. ``execute_plan`` shows it from start to end."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

import duckdb

from evapdb.errors import EvapdbError, UnfinishedRun, is_interrupt
from evapdb.files import os_error_in_words
from evapdb.inputs.checks.findings import Problem
from evapdb.progress import Progress, logged_stage
from evapdb.runs.batches import batch_size, batches, compute_batch
from evapdb.runs.plan import Plan, plan_completed
from evapdb.runs.requests import note_run_of
from evapdb.runs.run_inputs import RunInputs
from evapdb.runs.workers import COUNTY_MONTHS_PER_YEAR, Workers
from evapdb.runs.writer import copy_run_notes, grouped_for_writing, sum_over_counties, write_messages, write_results
from evapdb.sqltext import Connection, execute, run_file, scalar, transaction
from evapdb.storage.areas import save_area
from evapdb.storage.file import with_setting
from evapdb.storage.runs import Run, next_run_id, open_run, read_run
from evapdb.storage.saved_inputs import SavedInputWriter
from evapdb.version import __version__

logger = logging.getLogger(__name__)


class NotResumable(EvapdbError):
    """An unfinished run can no longer be completed, and must be made afresh."""


def execute_plan(con: Connection, plan: Plan, workers: Workers | None = None, progress: Progress | None = None) -> int:
    """Check, compute and store a run, and return its ID. With no ``workers``, this process does it all."""
    started, workers = time.monotonic(), workers or Workers()
    workers.start(plan.request.days_computed + COUNTY_MONTHS_PER_YEAR * (len(plan.request.years) - 1))
    run = store_inputs(con, plan, workers)
    compute_and_store(con, run, workers, progress)
    finish_run(con, run, started)
    return run.id


@logged_stage(logger, "Checking and saving the inputs")
def store_inputs(con: Connection, plan: Plan, workers: Workers) -> Run:
    """Save a plan's inputs and give it an unfinished run's row, in one transaction. An error in them stores nothing."""
    base = plan.base
    with transaction(con):
        run_id = next_run_id(con)
        if base:
            copy_run_notes(con, base.id, run_id)
        if base and not plan.changes:
            run_file(con, "runs/copy_inputs", run=run_id, original=base.id)
            fingerprint = base.fingerprint
        else:
            fingerprint = _check_and_save(con, plan, workers, run_id)
        open_run(con, run_id, plan.request, fingerprint, base)
    return read_run(con, run_id, "unfinished")


def _check_and_save(con: Connection, plan: Plan, workers: Workers, run_id: int) -> str:
    """Save the inputs and what is to be said of them. Returns their fingerprint."""
    run_inputs, writer = RunInputs(con, plan), SavedInputWriter(con, run_id)
    for counties in run_inputs.checked(workers):
        for inputs in counties:
            for name, rows in sorted(inputs.tables.items()):
                table = plan.catalog.table_of(name).name
                writer.add(inputs.county, inputs.year, name, table, rows, inputs.layers_of(name))
        writer.flush()
    run_inputs.report.stop_on_errors()
    write_messages(con, run_id, ((problem.severity, problem.message) for problem in run_inputs.report.problems()))
    if not plan.base:
        run_inputs.save_sources(run_id)
        note_run_of(con, plan.given, run_id)
        if plan.request.area:
            save_area(con, run_id, plan.request.area)
    return run_inputs.fingerprint.hexdigest()


@contextmanager
def leaving_unfinished(run: Run, months_stored: Callable[[], int]) -> Iterator[None]:
    """Say how to go on, if the block is stopped."""
    try:
        yield
    except (KeyboardInterrupt, EvapdbError, duckdb.Error, OSError, MemoryError, RuntimeError) as problem:
        advice = (
            f"Run {run.id} is unfinished, with {months_stored()} of {run.county_months} county-months kept. "
            f"`evapdb run --resume` completes it."
        )
        if is_interrupt(problem):
            raise KeyboardInterrupt(advice) from problem
        if isinstance(problem, RuntimeError):
            raise
        reason = str(problem) or repr(problem)
        if isinstance(problem, EvapdbError):
            reason = problem.message
        elif isinstance(problem, MemoryError):
            reason = "There is not enough memory."
        elif isinstance(problem, OSError):
            reason = os_error_in_words(problem)
        raise UnfinishedRun(reason, advice) from problem


def _months_stored(con: Connection, run_id: int) -> int:
    return int(scalar(con, "SELECT count(*) FROM results.runUnit WHERE MOVESRunID = ?", run_id))


@logged_stage(logger, "Computing and storing the results")
def compute_and_store(con: Connection, run: Run, workers: Workers, progress: Progress | None = None) -> None:
    """Compute the county-months that an unfinished run lacks, from its saved inputs alone."""
    total, done = run.county_months, _months_stored(con, run.id)
    progress = progress or (lambda done, total: None)
    with (
        leaving_unfinished(run, lambda: done),
        # These let a large insert use every core, each compressing its rows as it goes.
        with_setting(con, "preserve_insertion_order", "false"),
        with_setting(con, "write_buffer_row_group_count", "1"),
    ):
        progress(done, total)
        tasks = batches(con, run, batch_size(run, total - done, workers.size))
        for results in grouped_for_writing(workers.map(compute_batch, tasks)):
            write_results(con, run.id, results)
            done += sum(result.county_months for result in results)
            progress(done, total)


@logged_stage(logger, "Finishing the run")
def finish_run(con: Connection, run: Run, started: float) -> None:
    """Take the sums over counties, and make the run visible. ``started`` is by ``time.monotonic``."""
    with leaving_unfinished(run, lambda: run.county_months), transaction(con):
        if run.geography != "county":
            sum_over_counties(con, run)
        execute(con, "DELETE FROM results.runUnit WHERE MOVESRunID = ?", run.id)
        run_file(con, "runs/finish", run=run.id, minutes=(time.monotonic() - started) / 60)


def check_plan(con: Connection, plan: Plan, *, every_problem: bool = False) -> list[Problem]:
    """Return everything that a run would report, and store nothing."""
    run_inputs = RunInputs(con, plan, every_problem=every_problem)
    run_inputs.check_all(Workers())
    return run_inputs.report.problems()


def resume_run(con: Connection, run_id: int | None, workers: Workers, progress: Progress | None = None) -> int:
    """Complete an unfinished run, by default the latest, if its inputs are still as they were."""
    started = time.monotonic()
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
    workers.start(run.days_computed * (run.county_months - _months_stored(con, run_id)) // run.county_months)
    if run.repeats is None:  # a run with a base reads saved inputs, which cannot change
        run_inputs = RunInputs(con, replace(plan_completed(con, run), may_have_no_effect=run.changes))
        run_inputs.check_all(workers)
        if run_inputs.fingerprint.hexdigest() != run.fingerprint:
            raise NotResumable(
                f"The inputs of run {run_id} have changed since it started. Undo the change, or: {afresh}"
            )
    compute_and_store(con, run, workers, progress)
    finish_run(con, run, started)
    return run.id
