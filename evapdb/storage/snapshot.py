"""The input rows that runs keep. A set of rows is stored once, however many runs and counties use it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np

from evapdb.rows import Columns, Rows, stack
from evapdb.sqltext import Connection, insert, integers, literal, quoted, register
from evapdb.storage.catalog import Catalog, TableSpec

_NO_MARKS = {"rowID": np.zeros(0, dtype=np.int64), "precedence": np.zeros(0, dtype=np.int64)}


def _types(spec: TableSpec) -> dict[str, str]:
    kinds = {
        column.name: "VARCHAR" if column.is_text else "BIGINT" if column.is_whole and column.never_blank else "DOUBLE"
        for column in spec.columns
        if column.is_kept
    }
    return kinds | ({"isNational": "BIGINT"} if spec.scaled else {})


def select_list(spec: TableSpec) -> str:
    """The columns that runs read, in the types that ``Rows`` holds."""
    return ", ".join(f"{quoted(name)}::{kind} AS {quoted(name)}" for name, kind in _types(spec).items())


@lru_cache(maxsize=256)
def empty_rows(spec: TableSpec) -> Rows:
    dtypes = {"VARCHAR": object, "BIGINT": np.int64, "DOUBLE": float}
    return Rows({name: np.zeros(0, dtype=dtypes[kind]) for name, kind in _types(spec).items()}, _NO_MARKS)


class SnapshotWriter:
    """Stores a run's inputs, county by county. The caller holds a transaction open."""

    def __init__(self, con: Connection, run_id: int) -> None:
        self.con, self.run_id = con, run_id
        self.ids = {
            (table, digest): each
            for each, table, digest in con.execute("SELECT setID, tableName, digest FROM inputSet").fetchall()
        }
        self.last_id = max(self.ids.values(), default=0)
        self.usual: dict[tuple[int, str], tuple[int, str]] = {}
        self.new: dict[str, list[tuple[int, Rows]]] = defaultdict(list)
        self.links: list[tuple[int, int, str, int, str]] = []

    def add(self, county: int, year: int, name: str, table: str, rows: Rows, layers: Sequence[str]) -> None:
        """The first county's rows serve as county 0's. Later counties get an entry only where they differ."""
        if (table, rows.digest) not in self.ids:
            self.last_id = self.ids[table, rows.digest] = self.last_id + 1
            self.new[table].append((self.last_id, rows))
        link = (self.ids[table, rows.digest], "\x1f".join(layers))
        if (year, name) not in self.usual:
            self.usual[year, name] = link
            self.links.append((0, year, name, *link))
        elif self.usual[year, name] != link:
            self.links.append((county, year, name, *link))

    def flush(self) -> None:
        sets = [(each, table, rows.digest, len(rows)) for table, new in self.new.items() for each, rows in new]
        for table, new in self.new.items():
            insert(
                self.con,
                f"used.{table}",
                stack(rows.columns | {"setID": np.full(len(rows), each)} for each, rows in new),
            )
        if sets:
            insert(self.con, "inputSet", _columns(("setID", "tableName", "digest", "rowCount"), sets))
        if self.links:
            register(self.con, "links", _columns(("countyID", "yearID", "inputName", "setID", "layers"), self.links))
            self.con.execute(
                f"INSERT INTO runInput BY NAME SELECT {self.run_id} AS MOVESRunID, * REPLACE "
                "(if(layers = '', [], string_split(layers, chr(31))) AS layers) FROM links"
            )
            self.con.unregister("links")
        self.new.clear()
        self.links.clear()


def _columns(names: Sequence[str], rows: Sequence[tuple[object, ...]]) -> Columns:
    return Rows({name: np.array(values) for name, values in zip(names, zip(*rows, strict=True), strict=True)}).columns


class SnapshotReader:
    """Reads back the inputs that a run kept."""

    def __init__(self, con: Connection, catalog: Catalog, run_id: int, known: Mapping[str, Rows] | None = None) -> None:
        """``known`` has rows that are still in memory, by digest."""
        self.con, self.catalog, self.run_id, self.known = con, catalog, run_id, dict(known or {})

    def read(self, year: int, counties: Sequence[int]) -> dict[int, dict[str, Rows]]:
        links = self.con.execute(
            f"""SELECT countyID, inputName, setID, tableName, digest FROM runInput JOIN inputSet USING (setID)
            WHERE MOVESRunID = {self.run_id} AND yearID = {year} AND countyID IN {integers([0, *counties])}"""
        ).fetchall()
        known = {digest: self.known[digest] for *_, digest in links if digest in self.known}
        missing: dict[str, dict[int, str]] = defaultdict(dict)
        for *_, set_id, table, digest in links:
            if digest not in known:
                missing[table][set_id] = digest
        for table, digests in missing.items():
            columns = self.con.execute(
                f"SELECT setID, {select_list(self.catalog[table])} FROM used.{table} WHERE setID BETWEEN "
                f"{min(digests)} "
                f"AND {max(digests)} AND setID IN {integers(digests)} ORDER BY setID, rowid"
            ).fetchnumpy()
            owner = np.asarray(columns.pop("setID"))
            rows = Rows(columns)
            for set_id, digest in digests.items():
                known[digest] = rows.take(slice(*np.searchsorted(owner, [set_id, set_id + 1])))
        self.known = known
        inputs: dict[int, dict[str, Rows]] = defaultdict(dict)
        for county, name, *_, digest in links:
            inputs[county][name] = known[digest]
        return {county: inputs[0] | inputs[county] for county in counties}


def forget_unused(con: Connection) -> None:
    """Delete the sets that no run uses any more."""
    unused = "setID NOT IN (SELECT setID FROM runInput)"
    for (table,) in con.execute(f"SELECT DISTINCT tableName FROM inputSet WHERE {unused}").fetchall():
        con.execute(f"DELETE FROM used.{quoted(table)} WHERE {unused}")
        con.execute(f"DELETE FROM inputSet WHERE tableName = {literal(table)} AND {unused}")
