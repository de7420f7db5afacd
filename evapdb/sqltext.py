"""Reading the queries in ``sql/``, and putting names, text and arrays safely before DuckDB."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from datetime import date, datetime
from functools import cache
from importlib.resources import files
from numbers import Integral, Real
from typing import Any

import duckdb
import numpy as np
from numpy.typing import NDArray

from evapdb.units import GRAMS_PER

Connection = duckdb.DuckDBPyConnection
#: For every connection. Our object arrays are always text, so DuckDB need not sample them to find out.
SETTINGS: dict[str, Any] = {"autoinstall_known_extensions": False, "pandas_analyze_sample": 0}


#: The constants that any file in ``sql/`` can name. ``@grams_per_unit`` is of the column massUnits.
_CONSTANTS = {
    "@grams_per_ton": f"{GRAMS_PER['ton']:.10g}",
    "@grams_per_unit": "CASE massUnits "
    + " ".join(f"WHEN '{unit}' THEN {grams:.10g}" for unit, grams in GRAMS_PER.items() if grams != 1)
    + " ELSE 1 END",
}


@cache
def sql_file(name: str) -> str:
    """Return the text of ``sql/<name>.sql``."""
    text = files("evapdb.sql").joinpath(f"{name}.sql").read_text(encoding="utf-8")
    return re.sub(r"@\w+", lambda constant: _CONSTANTS[constant[0]], text)


def sql_template(name: str, /, **parts: object) -> str:
    """Return ``sql/<name>.sql`` with SQL for each of its ``{parts}``: the tables, columns and conditions that vary."""
    return sql_file(name).format(**parts)


def as_sql(value: object) -> str:
    """Write a value as a SQL constant."""
    if value is None:
        return "NULL"
    if isinstance(value, bool | np.bool_):
        return str(bool(value))
    if isinstance(value, Integral):
        return str(int(value))
    if isinstance(value, Real):
        return f"'{float(value)!r}'::DOUBLE"
    if isinstance(value, date):
        return f"{'TIMESTAMP' if isinstance(value, datetime) else 'DATE'} '{value}'"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(as_sql, value))}]"
    if not isinstance(value, str):
        raise TypeError(f"{type(value).__name__} cannot be a parameter of a query")
    return literal(value)


def execute(con: Connection, query: str, /, *values: object, **named: object) -> Connection:
    """Execute one statement, with a value for each of its ``?`` or ``$name`` parameters.

    The values are bound by SQL's own EXECUTE. To bind them itself, DuckDB's Python client would import pandas, which
    takes as long as a small run.
    """
    if not values and not named:
        return con.execute(query)
    arguments = [*map(as_sql, values), *(f"{quoted(name)} := {as_sql(value)}" for name, value in named.items())]
    return con.execute(f"PREPARE evapdb_query AS {query}\n; EXECUTE evapdb_query({', '.join(arguments)})")


def run_file(con: Connection, name: str, /, **parameters: object) -> Connection:
    """Execute ``sql/<name>.sql``, with a value for each of its ``$`` parameters."""
    return execute(con, sql_file(name), **parameters)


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
    row = execute(con, query, *parameters).fetchone()
    return row[0] if row else None


def column(cursor: Connection) -> list[Any]:
    """The first value of each of a result's rows."""
    return [row[0] for row in cursor.fetchall()]


def record(cursor: Connection) -> dict[str, Any] | None:
    """A result's first row by column, or None."""
    columns, row = [description[0] for description in cursor.description], cursor.fetchone()
    return None if row is None else dict(zip(columns, row, strict=True))


def insert_row(con: Connection, table: str, row: Mapping[str, Any]) -> None:
    execute(con, f"INSERT INTO {table} ({names(row)}) VALUES ({', '.join('?' * len(row))})", *list(row.values()))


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
    values += map(as_sql, constants.values())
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
