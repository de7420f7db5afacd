"""The one writer: stores finished units, then turns a run's parts into its results."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager

import numpy as np

from evapdb.calculators.model.date_sequence import DATED
from evapdb.runs.batches import SUMMED, Computed, merged
from evapdb.sqltext import Connection, insert, transaction, writing_thread
from evapdb.storage.runs import Run


def write_messages(con: Connection, run_id: int, messages: Iterable[tuple[str, str]]) -> None:
    """Record severities and texts, each once."""
    known = set(con.execute("SELECT severity, message FROM runMessage WHERE MOVESRunID = ?", [run_id]).fetchall())
    if new := [message for message in dict.fromkeys(messages) if message not in known]:
        severity, text = np.array(new, dtype=object).T.copy()
        insert(con, "runMessage", {"severity": severity, "message": text}, MOVESRunID=run_id)


def copy_account(con: Connection, original_id: int, run_id: int) -> None:
    """What was said of a run's inputs, their files and assumptions, and its area hold for a run on the same inputs."""
    for table in ("runMessage", "runSource", "runAssumption", "runAreaCounty"):
        copies = f"SELECT * REPLACE (? AS MOVESRunID) FROM {table} WHERE MOVESRunID = ?"
        con.execute(f"INSERT INTO {table} {copies}", [run_id, original_id])


def _insert(con: Connection, run_id: int, batches: Sequence[Computed]) -> None:
    for part in merged(part for batch in batches for part in batch.parts):
        insert(con, part.table, part.columns, part.texts, MOVESRunID=run_id, **part.constants)
    if warnings := [("warning", text) for batch in batches for text in batch.warnings]:
        write_messages(con, run_id, warnings)


def write_units(con: Connection, run_id: int, batches: Sequence[Computed]) -> None:
    """Store some county-months, all or nothing."""
    with transaction(con):
        _insert(con, run_id, batches)


@contextmanager
def writing_meanwhile(con: Connection, run_id: int) -> Iterator[Callable[[Computed], None]]:
    """Gives a function that has rows stored on another thread, all or nothing. The block must leave ``con`` alone."""
    waiting: deque[Computed] = deque()
    writes: list[Future[None]] = []

    def write_all_waiting() -> None:
        _insert(con, run_id, [waiting.popleft() for _ in range(len(waiting))])

    def write(rows: Computed) -> None:
        waiting.append(rows)
        writes.append(thread.submit(write_all_waiting))

    with transaction(con), writing_thread() as thread:
        yield write
        for each in writes:
            each.result()


def _sum_over(con: Connection, run: Run, table: str, over: Sequence[str], values: Sequence[str]) -> None:
    """Rows whose last value is NULL stay apart from the others, as the population does from miles and hours."""
    totals = ", ".join(f"fsum({name}) AS {name}" for name in values)
    con.execute(
        f"""
        CREATE TEMP TABLE summed AS
            SELECT * EXCLUDE ({", ".join([*over, *values])}), {totals}, part.{values[-1]} IS NULL AS apart
            FROM {table} AS part
            WHERE MOVESRunID = {run.id}
            GROUP BY ALL;
        DELETE FROM {table} WHERE MOVESRunID = {run.id};
        INSERT INTO {table} BY NAME SELECT * EXCLUDE (apart) FROM summed;
        DROP TABLE summed"""
    )


def finish(con: Connection, run: Run, to_sum: Sequence[str], minutes: float) -> None:
    """Sum over the months and counties that are still to be summed, and show the run, in one transaction."""
    with transaction(con):
        for table, values in SUMMED.items():
            if over := [name for name in to_sum if (table, name) != (DATED, "monthID")]:
                _sum_over(con, run, table, over, values)
        con.execute("DELETE FROM results.runUnit WHERE MOVESRunID = ?", [run.id])
        con.execute(
            "UPDATE results.run SET status = 'finished', minutesDuration = ? WHERE MOVESRunID = ?", [minutes, run.id]
        )
