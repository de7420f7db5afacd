"""Users' own SQL."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from evapdb.database.opening import open_file
from evapdb.request import DEFAULT_FILE, StrPath
from evapdb.storage.queries import run_query
from evapdb.text import column_names, records

if TYPE_CHECKING:
    from pandas import DataFrame


def query(sql: str, *, write: bool = False, db: StrPath = DEFAULT_FILE) -> "DataFrame":
    """The result of a query. It cannot change the file unless ``write`` is set."""
    with open_file(db, write=write) as con:
        return run_query(con, sql, write=write).df()


@contextmanager
def stream(
    sql: str, *, write: bool = False, db: StrPath = DEFAULT_FILE
) -> Iterator[tuple[list[str], Iterator[tuple[Any, ...]]]]:
    """``query``, for a result too large to hold: ``with stream(sql) as (columns, rows)``."""
    with open_file(db, write=write) as con:
        cursor = run_query(con, sql, write=write)
        columns = column_names(cursor)
        yield columns, records(cursor) if columns else iter(())
