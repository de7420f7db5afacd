"""Reading the queries in ``sql/``, and putting names, text and arrays safely before DuckDB."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import cache
from importlib.resources import files
from typing import Any, TypeVar

import duckdb
from numpy.typing import NDArray

Connection = duckdb.DuckDBPyConnection
#: For every connection. Our object arrays are always text, so DuckDB need not sample them to find out.
SETTINGS: dict[str, Any] = {"autoinstall_known_extensions": False, "pandas_analyze_sample": 0}
READERS = 3

T = TypeVar("T")


@cache
def sql_file(name: str) -> str:
    """The text of ``sql/<name>.sql``."""
    return files("evapdb.sql").joinpath(f"{name}.sql").read_text(encoding="utf-8")


def run_file(con: Connection, name: str, /, **parameters: object) -> Connection:
    """Execute ``sql/<name>.sql``, with a value for each of its ``$`` parameters."""
    return con.execute(sql_file(name), parameters)


def quoted(name: str) -> str:
    """A name as a SQL identifier."""
    return '"' + name.replace('"', '""') + '"'


def names(columns: Iterable[str]) -> str:
    """A list of SQL identifiers."""
    return ", ".join(map(quoted, columns))


def literal(text: str) -> str:
    """Text as a SQL string, for the places where a parameter cannot stand."""
    return "'" + text.replace("'", "''") + "'"


def literals(texts: Iterable[str]) -> str:
    """Texts as the right side of an IN."""
    return "(" + (", ".join(map(literal, texts)) or "NULL") + ")"


def integers(values: Iterable[int]) -> str:
    """Whole numbers as the right side of an IN."""
    return "(" + (", ".join(str(int(value)) for value in values) or "NULL") + ")"


def scalar(con: Connection, query: str, *parameters: Any) -> Any:
    """The first value of a query's first row, or None."""
    row = con.execute(query, parameters).fetchone()
    return row[0] if row else None


def column(cursor: Connection) -> list[Any]:
    """The first value of each of a result's rows."""
    return [row[0] for row in cursor.fetchall()]


def record(cursor: Connection) -> dict[str, Any] | None:
    """A result's first row by column, or None."""
    columns, row = [each[0] for each in cursor.description], cursor.fetchone()
    return None if row is None else dict(zip(columns, row, strict=True))


def insert_row(con: Connection, table: str, row: Mapping[str, Any]) -> None:
    con.execute(f"INSERT INTO {table} ({names(row)}) VALUES ({', '.join('?' * len(row))})", list(row.values()))


def register(con: Connection, name: str, columns: Mapping[str, NDArray[Any]]) -> None:
    """Show arrays to queries as a table. NaN arrives as NULL."""
    if len(next(iter(columns.values()))):
        con.register(name, dict(columns))
        return
    kinds = {"O": "VARCHAR", "f": "DOUBLE"}  # DuckDB cannot tell the type of an empty array of text
    blanks = (f"NULL::{kinds.get(values.dtype.kind, 'BIGINT')} AS {quoted(key)}" for key, values in columns.items())
    con.register(name, con.sql(f"SELECT {', '.join(blanks)} LIMIT 0"))


def insert(
    con: Connection,
    table: str,
    columns: Mapping[str, NDArray[Any]],
    texts: Mapping[str, Sequence[str]] | None = None,
    /,
    **constants: int | str,
) -> None:
    """Append arrays to a table by column name, with some columns the same in every row. "" becomes NULL.

    A column that is named in ``texts`` holds places in that list, which are far quicker to read than text.
    """
    if not len(next(iter(columns.values()))):
        return

    def value(name: str) -> str:
        if texts and name in texts:
            return f"[{', '.join(map(literal, texts[name]))}][{quoted(name)} + 1]"
        return f"nullif({quoted(name)}, '')" if columns[name].dtype == object else quoted(name)

    values = list(map(value, columns))
    values += [literal(each) if isinstance(each, str) else str(int(each)) for each in constants.values()]
    register(con, "incoming", columns)
    con.execute(f"INSERT INTO {table} ({names([*columns, *constants])}) SELECT {', '.join(values)} FROM incoming")
    con.unregister("incoming")


def without_progress_bar(con: Connection) -> Connection:
    with suppress(duckdb.InvalidInputException):  # a notebook with no ipywidgets has no bar, and refuses the setting
        con.execute("SET enable_progress_bar = false")
    return con


def cursor_of(con: Connection) -> Connection:
    """Another session on the database that a connection is using."""
    database, cursor = scalar(con, "SELECT current_database()"), con.cursor()
    return without_progress_bar(cursor.execute(f"USE {quoted(database)}"))


def side_by_side(con: Connection, read: Callable[[Connection, str], T], items: Sequence[str]) -> dict[str, T]:
    """Do many small reads on a few connections at once, since each spends most of its time on one core, planning."""
    if len(items) <= READERS:  # too few to repay the connections
        return {item: read(con, item) for item in items}
    waiting, results = iter(items), {}

    def work(cursor: Connection) -> None:
        with cursor:
            for item in waiting:
                results[item] = read(cursor, item)

    with ThreadPoolExecutor(READERS) as pool:
        list(pool.map(work, [cursor_of(con) for _ in range(READERS)]))
    return {item: results[item] for item in items}


@contextmanager
def transaction(con: Connection) -> Iterator[None]:
    """Commit everything in the block, or nothing."""
    con.begin()
    try:
        yield
    except BaseException:
        with suppress(duckdb.Error):
            con.rollback()
        raise
    con.commit()


@contextmanager
def writing_thread() -> Iterator[ThreadPoolExecutor]:
    """A thread for writes inside a transaction. A block that fails waits for them, even if Ctrl-C is pressed again.

    Otherwise those that came after the rollback would be committed on their own.
    """
    with ThreadPoolExecutor(1) as thread:
        try:
            yield thread
        except BaseException:
            behind_all = thread.submit(lambda: None)
            while not behind_all.done():
                with suppress(KeyboardInterrupt):
                    behind_all.result()
            raise
