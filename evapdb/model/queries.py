"""Running the SQL steps, in a private database in memory."""

import threading
from collections.abc import Mapping

import duckdb

from evapdb.rows import Rows
from evapdb.sqltext import SETTINGS, Connection, register


class _Databases(threading.local):
    """Each thread has its own. Within it each query has a connection of its own, and sees only its own tables."""

    def __init__(self) -> None:
        self.database: Connection | None = None
        self.connections: dict[str, tuple[Connection, dict[str, str]]] = {}

    def connection_for(self, query: str) -> tuple[Connection, dict[str, str]]:
        """The connection, and the digests of the tables that it has been shown."""
        if self.database is None:
            # One thread, so that sums are added in the same order everywhere.
            self.database = duckdb.connect(config=SETTINGS | {"threads": 1, "enable_external_access": False})
        if query not in self.connections:
            self.connections[query] = (self.database.cursor(), {})
        return self.connections[query]


_DATABASES = _Databases()


def run_query(query: str, tables: Mapping[str, Rows]) -> Rows:
    con, shown = _DATABASES.connection_for(query)
    for name, rows in tables.items():
        if shown.get(name) != rows.digest:
            register(con, name, rows.columns)
            shown[name] = rows.digest
    return Rows(con.execute(query).fetchnumpy())
