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
    with open_database(db, write=write, external_access=write) as con:
        if write:
            allow_only_typed_files(con, sql)
        else:
            (sql,), _ = confine(con, [sql])
        with explaining_errors():
            yield run_query(con, sql, write=write)


def query(sql: str, *, write: bool = False, db: Db = DEFAULT_FILE) -> "DataFrame":
    """Run SQL, and return its result. It can change no file unless ``write`` is set.

    Parameters
    ----------
    sql : str
        One or more statements. The last gives the result.
    write : bool, optional
        Allow them to change the database.
    db : path, Database or DuckDB connection, optional
        The database; by default the file ``evap.duckdb``.

    Returns
    -------
    pandas.DataFrame
        The result of the last statement.
    """
    with _result(sql, write, db) as cursor:
        return cursor.df()


@contextmanager
def stream(
    sql: str, *, write: bool = False, db: Db = DEFAULT_FILE
) -> Iterator[tuple[list[str], Iterator[tuple[Any, ...]]]]:
    """Run SQL whose result is too large to hold: ``with stream(sql) as (columns, rows)``.

    Parameters
    ----------
    sql : str
        One or more statements. The last gives the result.
    write : bool, optional
        Allow them to change the database.
    db : path, Database or DuckDB connection, optional
        The database; by default the file ``evap.duckdb``.

    Yields
    ------
    tuple
        The names of the columns, and an iterator of the rows.
    """
    with _result(sql, write, db) as cursor:
        columns = column_names(cursor)
        yield columns, records(cursor) if columns else iter(())
