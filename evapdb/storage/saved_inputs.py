"""The input rows that runs keep. A set of rows is stored once, however many runs and counties use it."""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from copy import copy
from functools import lru_cache, partial

import numpy as np

from evapdb.cache import CACHE
from evapdb.rows import Columns, Rows, stack, unstored_marks
from evapdb.sqltext import Connection, insert, integers, literal, quoted, register, run_file
from evapdb.storage.catalog import Catalog, TableSpec

_SEPARATOR = "\x1f"  # which no layer's name can hold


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
    return Rows({name: np.zeros(0, dtype=dtypes[kind]) for name, kind in _types(spec).items()}, unstored_marks(0))


class Fingerprint:
    """A digest of all a run's inputs."""

    def __init__(self) -> None:
        self._sha = hashlib.sha256()

    def add(self, county: int, year: int, inputs: Mapping[str, Rows]) -> None:
        self._sha.update("".join(f"{county} {year} {name} {inputs[name].digest}" for name in sorted(inputs)).encode())

    def hexdigest(self) -> str:
        return self._sha.hexdigest()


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

    def store(self, table: str, rows: Rows) -> int:
        """The ``setID`` of these rows, which are written at the next ``flush`` if they are new."""
        if (table, rows.digest) not in self.ids:
            self.last_id = self.ids[table, rows.digest] = self.last_id + 1
            self.new[table].append((self.last_id, rows))
        return self.ids[table, rows.digest]

    def add(self, county: int, year: int, name: str, table: str, rows: Rows, layers: Sequence[str]) -> None:
        """The first county's rows serve as county 0's. Later counties get an entry only where they differ."""
        link = (self.store(table, rows), _SEPARATOR.join(layers))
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
            run_file(self.con, "storage/link_inputs", run=self.run_id, separator=_SEPARATOR)
            self.con.unregister("links")
        self.new.clear()
        self.links.clear()


def _columns(names: Sequence[str], rows: Sequence[tuple[object, ...]]) -> Columns:
    return Rows({name: np.array(values) for name, values in zip(names, zip(*rows, strict=True), strict=True)}).columns


def read_sets(con: Connection, spec: TableSpec, set_ids: Collection[int]) -> dict[int, Rows]:
    """Stored sets of one table's rows, by ``setID``."""
    columns = con.execute(
        f"SELECT setID, {select_list(spec)} FROM used.{spec.name} "
        f"WHERE setID BETWEEN {min(set_ids)} AND {max(set_ids)} AND setID IN {integers(set_ids)} "
        "ORDER BY setID, rowid"
    ).fetchnumpy()
    owner = np.asarray(columns.pop("setID"))
    rows = Rows(columns)
    return {each: rows.take(slice(*np.searchsorted(owner, [each, each + 1]))) for each in set_ids}


class SnapshotReader:
    """Reads back the inputs that a run kept."""

    def __init__(self, con: Connection, catalog: Catalog, run_id: int, known: Mapping[str, Rows] | None = None) -> None:
        """``known`` has rows that are still in memory, by digest."""
        self.con, self.catalog, self.run_id, self.known = con, catalog, run_id, dict(known or {})

    def _read_sets(self, stored: Mapping[str, tuple[str, int]]) -> dict[str, Rows]:
        """By digest. Runs have most of their sets in common, so the few of one county are kept in the cache."""
        missing: dict[str, dict[int, str]] = defaultdict(dict)
        for digest, (table, set_id) in stored.items():
            missing[table][set_id] = digest
        found: dict[str, Rows] = {}
        for table, digests in missing.items():
            read = partial(read_sets, self.con, self.catalog[table], digests)
            if len(digests) > 1:
                found |= {digests[set_id]: rows for set_id, rows in read().items()}
            else:
                (digest,) = digests.values()
                (rows,) = CACHE.get((self.catalog[table], digest), read).values()
                found[digest] = copy(rows)  # which its reader may mark
        return found

    def read(self, year: int, counties: Sequence[int]) -> dict[int, dict[str, Rows]]:
        """Each county's inputs."""
        links = run_file(self.con, "storage/kept_sets", run=self.run_id, year=year, counties=[0, *counties]).fetchall()
        known = {digest: self.known[digest] for *_, digest in links if digest in self.known}
        stored = {digest: (table, set_id) for *_, set_id, table, digest in links if digest not in known}
        known |= self._read_sets(stored)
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
