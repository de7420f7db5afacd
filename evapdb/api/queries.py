"""Users' own SQL."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from evapdb.database.opening import Db, open_database
from evapdb.request import DEFAULT_FILE
from evapdb.sqltext import Connection
from evapdb.storage.queries import allow_only_typed_files, confine, explaining_errors, run_query
from evapdb.text import column_names, records

if TYPE_CHECKING:
    from pandas import DataFrame


@contextmanager
def _result(sql: str, write: bool, db: Db) -> Iterator[Connection]:
    with open_database(db, write=write, sealed=not write) as con:
        if write:
            allow_only_typed_files(con, sql)
        else:
            (sql,), _ = confine(con, [sql])
        with explaining_errors():
            yield run_query(con, sql, write=write)


def query(sql: str, *, write: bool = False, db: Db = DEFAULT_FILE) -> "DataFrame":
    """The result of a query. It cannot change this file or any other unless ``write`` is set."""
    with _result(sql, write, db) as cursor:
        return cursor.df()


@contextmanager
def stream(
    sql: str, *, write: bool = False, db: Db = DEFAULT_FILE
) -> Iterator[tuple[list[str], Iterator[tuple[Any, ...]]]]:
    """``query``, for a result too large to hold: ``with stream(sql) as (columns, rows)``."""
    with _result(sql, write, db) as cursor:
        columns = column_names(cursor)
        yield columns, records(cursor) if columns else iter(())
