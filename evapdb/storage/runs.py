"""Deleting runs, and their draws."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from evapdb.errors import EvapdbError, UnfinishedRun
from evapdb.sqltext import Connection, column, integers, quoted, scalar, transaction
from evapdb.storage.snapshot import forget_unused

_OF_DRAWS = ("uncertainty", "uncertainQuantity", "draw", "drawOutput", "varianceShare", "otherMethod")


def _unpair(con: Connection, run_ids: Sequence[int]) -> None:
    """No run can be set against these any more."""
    is_gone = f"againstRunID IN {integers(run_ids)}"
    con.execute(f"UPDATE results.uncertainty SET againstRunID = NULL WHERE {is_gone}")
    con.execute(f"DELETE FROM results.varianceShare WHERE {is_gone}")


def delete_draws(con: Connection, run_ids: Sequence[int]) -> None:
    """The caller holds a transaction open."""
    for table in _OF_DRAWS:
        con.execute(f"DELETE FROM results.{table} WHERE MOVESRunID IN {integers(run_ids)}")
    _unpair(con, run_ids)


def delete_runs(con: Connection, run_ids: Sequence[int]) -> None:
    """Remove runs with their results, and the stored inputs that no other run shares."""
    known = set(column(con.execute("SELECT MOVESRunID FROM results.run")))
    if unknown := sorted(set(run_ids) - known):
        raise EvapdbError(f"There is no run {unknown[0]}. `evapdb runs list` shows the runs.")
    tables = con.execute(
        "SELECT schemaName, tableName FROM columnDictionary WHERE columnName = 'MOVESRunID'"
    ).fetchall()
    with transaction(con):
        for schema, table in tables:
            con.execute(f"DELETE FROM {quoted(schema)}.{quoted(table)} WHERE MOVESRunID IN {integers(run_ids)}")
        _unpair(con, run_ids)
        forget_unused(con)


@contextmanager
def all_or_no_runs(con: Connection) -> Iterator[None]:
    """Delete the runs that the block made, if it fails."""
    latest = scalar(con, "SELECT coalesce(max(MOVESRunID), 0) FROM results.run")
    try:
        yield
    except (EvapdbError, KeyboardInterrupt) as error:
        delete_runs(con, column(con.execute("SELECT MOVESRunID FROM results.run WHERE MOVESRunID > ?", [latest])))
        if isinstance(error, KeyboardInterrupt):
            raise KeyboardInterrupt("Nothing was stored.") from error
        if isinstance(error, UnfinishedRun):
            raise EvapdbError(f"{error.args[0]}\nNothing was stored.") from error
        raise
