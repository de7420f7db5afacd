"""Write a run's results and messages. Only the first process does, on the calling thread."""

import time
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from evapdb.runs.batches import MAX_ROWS, SUMMED, BatchResult, StepRows, merged
from evapdb.sqltext import Connection, execute, insert, names, sql_template, transaction
from evapdb.storage.row_sets import STEP_SETS, SetWriter, as_columns
from evapdb.storage.runs import Run


def write_messages(con: Connection, run_id: int, messages: Iterable[tuple[str, str]]) -> None:
    """Record severities and texts, each once."""
    known = set(execute(con, "SELECT severity, message FROM runMessage WHERE MOVESRunID = ?", run_id).fetchall())
    if new := [message for message in dict.fromkeys(messages) if message not in known]:
        severity, text = np.array(new, dtype=object).T.copy()
        insert(con, "runMessage", {"severity": severity, "message": text}, MOVESRunID=run_id)


def copy_run_notes(con: Connection, original_id: int, run_id: int) -> None:
    """What was said of a run's inputs, their files and assumptions, and its area hold for a run on the same inputs."""
    for table in ("runMessage", "runSource", "runAssumption", "runAreaCounty"):
        copies = f"SELECT * REPLACE (? AS MOVESRunID) FROM {table} WHERE MOVESRunID = ?"
        execute(con, f"INSERT INTO {table} {copies}", run_id, original_id)


#: Each write has a fixed cost, so results wait for others, unless they are many. The wait is this share of the time
#: that the run has taken so far, within these seconds.
WAIT_SHARE, MIN_WAIT_SECONDS, MAX_WAIT_SECONDS = 0.2, 3, 10


def grouped_for_writing(results: Iterable[BatchResult]) -> Iterator[list[BatchResult]]:
    """Gather batches into those that are written together. The first is written at once."""
    waiting: list[BatchResult] = []
    started = due = time.monotonic()
    for result in results:
        waiting.append(result)
        if time.monotonic() >= due or sum(len(part) for batch in waiting for part in batch.parts) >= MAX_ROWS // 10:
            yield waiting
            waiting, now = [], time.monotonic()
            due = now + min(max(WAIT_SHARE * (now - started), MIN_WAIT_SECONDS), MAX_WAIT_SECONDS)
    if waiting:
        yield waiting


def _write_steps(con: Connection, run_id: int, steps: Sequence[StepRows]) -> None:
    sets = SetWriter(con, STEP_SETS)
    links = [(*step.place, sets.add(step.table, step.columns, step.digest)) for step in steps]
    sets.flush()
    insert(con, STEP_SETS.links, as_columns(("yearID", "monthID", "zoneID", "setID"), links), MOVESRunID=run_id)


def write_results(con: Connection, run_id: int, results: Sequence[BatchResult]) -> None:
    """Store some county-months, all or nothing."""
    with transaction(con):
        for part in merged(part for result in results for part in result.parts):
            insert(con, part.table, part.columns, part.texts, MOVESRunID=run_id, **part.constants)
        if steps := [step for result in results for step in result.steps]:
            _write_steps(con, run_id, steps)
        if warnings := [("warning", text) for result in results for text in result.warnings]:
            write_messages(con, run_id, warnings)


def sum_over_counties(con: Connection, run: Run) -> None:
    """Replace a run's rows by their sums for each state, or for the nation."""
    places = [name for name in run.summed_over if name != "monthID"]
    for table, amounts in SUMMED.items():
        totals = ", ".join(f"fsum({name}) AS {name}" for name in amounts)
        parts = {"table": table, "summed": names([*places, *amounts]), "totals": totals, "last": amounts[-1]}
        con.execute(sql_template("runs/sum_over_counties", run=run.id, **parts))
