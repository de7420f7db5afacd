"""Running the SQL steps, in a private database in memory."""

import threading
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import pairwise

import duckdb
import numpy as np

from evapdb.rows import Rows, stack
from evapdb.sqltext import SETTINGS, Connection, register


@cache
def private_database() -> Connection:
    """It has no threads of its own, so that sums are added in the same order everywhere."""
    return duckdb.connect(config=SETTINGS | {"threads": 1, "enable_external_access": False})


class _Connections(threading.local):
    """In each thread, each query has a connection of its own, and sees only its own tables."""

    def __init__(self) -> None:
        self.by_query: dict[str, tuple[Connection, dict[str, str]]] = {}

    def of(self, query: str) -> tuple[Connection, dict[str, str]]:
        """The connection, and the digests of the tables that it has been shown."""
        if query not in self.by_query:
            self.by_query[query] = (private_database().cursor(), {})
        return self.by_query[query]


_CONNECTIONS = _Connections()


def run_query(query: str, tables: Mapping[str, Rows]) -> Rows:
    con, shown = _CONNECTIONS.of(query)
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
