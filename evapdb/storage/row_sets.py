"""Sets of rows that are stored once, by their content, however many runs use them: saved inputs, and steps."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from evapdb.rows import Columns, Rows, stack
from evapdb.sqltext import Connection, column, insert, quoted


class SetKind(NamedTuple):
    schema: str  #: of the tables that hold the rows
    sets: str  #: the table that lists the sets
    links: str  #: the table that says which runs use them


INPUT_SETS = SetKind("used", "inputSet", "runInput")
STEP_SETS = SetKind("steps", "stepSet", "runStep")


def as_columns(names: Sequence[str], rows: Sequence[tuple[object, ...]]) -> Columns:
    return Rows({name: np.array(values) for name, values in zip(names, zip(*rows, strict=True), strict=True)}).columns


class SetWriter:
    """Stores the sets that a file does not have yet. The caller holds a transaction open."""

    def __init__(self, con: Connection, kind: SetKind) -> None:
        self.con, self.kind = con, kind
        stored = con.execute(f"SELECT tableName, digest, setID FROM {kind.sets}").fetchall()
        self._ids = {(table, digest): set_id for table, digest, set_id in stored}
        self._last_id = max((set_id for _, _, set_id in stored), default=0)
        self._new_rows: dict[str, list[Columns]] = defaultdict(list)
        self._new_sets: list[tuple[int, str, str, int]] = []

    def add(self, table: str, columns: Columns, digest: str) -> int:
        """Return the ``setID`` of some rows. If they are new, the next ``flush`` writes them."""
        if (table, digest) not in self._ids:
            self._last_id = self._ids[table, digest] = self._last_id + 1
            count = len(next(iter(columns.values())))
            self._new_rows[table].append(columns | {"setID": np.full(count, self._last_id, dtype=np.int32)})
            self._new_sets.append((self._last_id, table, digest, count))
        return self._ids[table, digest]

    def flush(self) -> None:
        for table, sets in self._new_rows.items():
            for _, alike in groupby(sets, list):
                insert(self.con, f"{self.kind.schema}.{table}", stack(alike))
        if self._new_sets:
            insert(self.con, self.kind.sets, as_columns(("setID", "tableName", "digest", "rowCount"), self._new_sets))
        self._new_rows.clear()
        self._new_sets.clear()


def delete_unused_sets(con: Connection) -> None:
    """Delete the sets that no run uses any more."""
    for kind in (INPUT_SETS, STEP_SETS):
        is_unused = f"setID NOT IN (SELECT setID FROM {kind.links})"
        for table in column(con.execute(f"SELECT DISTINCT tableName FROM {kind.sets} WHERE {is_unused}")):
            con.execute(f"DELETE FROM {kind.schema}.{quoted(table)} WHERE {is_unused}")
        con.execute(f"DELETE FROM {kind.sets} WHERE {is_unused}")
