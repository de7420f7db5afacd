"""Listing and deleting runs."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from evapdb.errors import EvapdbError
from evapdb.sqltext import Connection, integers, scalar, transaction
from evapdb.storage.snapshot import forget_unused

LIST_QUERY = """
    SELECT MOVESRunID, runName, status, runDateTime, method, scale, timeStep, array_to_string(scenarios, ', ') AS
        scenarios,
        array_to_string(changes, ', ') AS changes,
        if(len(countyIDs) = 1, countyIDs[1]::VARCHAR, len(countyIDs) || ' counties') AS counties,
        array_to_string(yearIDs, ',') AS years, if(len(monthIDs) = 12, 'all', array_to_string(monthIDs, ',')) AS months
    FROM results.run ORDER BY MOVESRunID"""


def delete_runs(con: Connection, run_ids: Sequence[int]) -> None:
    """Remove runs with their results, and the stored inputs that no other run shares."""
    known = {each for (each,) in con.execute("SELECT MOVESRunID FROM results.run").fetchall()}
    if unknown := sorted(set(run_ids) - known):
        raise EvapdbError(f"There is no run {unknown[0]}. `evapdb runs list` shows the runs.")
    tables = con.execute(
        "SELECT schemaName, tableName FROM columnDictionary WHERE columnName = 'MOVESRunID'"
    ).fetchall()
    with transaction(con):
        for schema, table in tables:
            con.execute(f"DELETE FROM {schema}.{table} WHERE MOVESRunID IN {integers(run_ids)}")
        forget_unused(con)


@contextmanager
def all_or_no_runs(con: Connection) -> Iterator[None]:
    """Delete the runs that the block made, if it fails."""
    latest = scalar(con, "SELECT coalesce(max(MOVESRunID), 0) FROM results.run")
    try:
        yield
    except (EvapdbError, KeyboardInterrupt) as error:
        made = con.execute(f"SELECT MOVESRunID FROM results.run WHERE MOVESRunID > {latest}").fetchall()
        delete_runs(con, [each for (each,) in made])
        if isinstance(error, KeyboardInterrupt):
            raise KeyboardInterrupt("Nothing was stored.") from error
        raise
