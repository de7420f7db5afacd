"""Running the SQL steps, in a private database in memory."""

import threading
from collections.abc import Mapping, Sequence
from itertools import pairwise

import duckdb
import numpy as np

from evapdb.rows import Rows, stack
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


def run_batched_query(query: str, batched: Sequence[str], places: Sequence[Mapping[str, Rows]]) -> list[Rows]:
    """The result for each of some counties, which differ only in the ``batched`` tables."""
    stacked = dict(places[0])
    for name in batched:
        tables = [place[name] for place in places]
        owner = np.repeat(np.arange(len(tables)), [len(table) for table in tables])
        stacked[name] = Rows(stack(table.columns for table in tables) | {"place": owner})
    found = run_query(query, stacked)
    starts, rows = np.searchsorted(found["place"], np.arange(len(places) + 1)), found.without("place")
    return [rows.take(slice(start, stop)) for start, stop in pairwise(starts)]
