"""Making way for a revision's new table, where the file's owner has already used its name."""

from itertools import count

from sqlalchemy import Connection, event
from sqlalchemy.exc import DBAPIError
from sqlalchemy.schema import CreateTable

from evapdb.errors import EvapdbError
from evapdb.sqltext import quoted, sql_file

_NAMES_IN_SCHEMA = sql_file("storage/names_in_schema")


def _rename_theirs(connection: Connection, schema: str, name: str) -> list[str]:
    """Returns what its owner should know, if there is a table or view of this name."""
    kinds: dict[str, str] = dict(connection.exec_driver_sql(_NAMES_IN_SCHEMA, (schema,)).all())
    if not (kind := kinds.get(name.lower())):
        return []
    new = next(candidate for n in count() if (candidate := f"{name}_own{n or ''}").lower() not in kinds)
    clash = f"evapdb now has a table named {schema}.{name}"
    try:
        connection.exec_driver_sql(f"ALTER {kind} {quoted(schema)}.{quoted(name)} RENAME TO {quoted(new)}")
    except DBAPIError as error:
        raise EvapdbError(
            f"{clash}, and your {kind} of that name cannot be renamed: {error.orig} The file is as it was. "
            "Rename yours in a SQL client, then try again."
        ) from error
    return [f"{clash}, so your {kind} of that name is now {new}. Change any query or view of yours that reads it."]


def make_way_for_new_tables(connection: Connection) -> list[str]:
    """From now on, rename what is in the way of each table that is made. The list gains a note for each."""
    notes: list[str] = []

    @event.listens_for(connection, "before_execute")
    def make_way(_: Connection, statement: object, *__: object) -> None:
        if isinstance(statement, CreateTable):
            notes.extend(_rename_theirs(connection, statement.element.schema or "main", statement.element.name))

    return notes
