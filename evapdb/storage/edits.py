"""Telling which of the tables that come with evapdb have been edited, so that runs say so and upgrades keep them.

Each has two marks. DuckDB's *hash* is quick, and a file keeps it in ``shipped.tableHash``; but it may change with
DuckDB's version. Where it does not match, the *checksum* decides. ``seed_data/checksums.csv`` has every release's.
"""

import csv
from collections.abc import Iterable, Mapping
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from evapdb.sqltext import Connection, literal, literals, names, quoted
from evapdb.storage.built_in import built_in_names
from evapdb.storage.catalog import Catalog
from evapdb.storage.layers import BUILT_IN

EDITED = "edited in this file"  #: stands for the source of such a table
RESTORE = "`evapdb init --restore-defaults` undoes such edits."
ESTIMATE = "estimate."  #: begins the names of the estimate's tables, which count as the built-in layer's


class LayerTable(NamedTuple):
    layer: str
    table: str


def row_hash(columns: Iterable[str]) -> str:
    return f"hash({names(columns)})"


def row_checksum(types: Mapping[str, str]) -> str:
    """SQL for a number that stands for a row in every version of DuckDB. ``types`` are those of its columns.

    A blank column counts for nothing. Nor do a number's last digits, which differ by machine.
    """
    values = {
        name: f"TRY_CAST({quoted(name)} AS FLOAT)" if kind == "DOUBLE" else quoted(name) for name, kind in types.items()
    }
    cells = (f"{literal(name)} || {value}::VARCHAR" for name, value in sorted(values.items()))
    return f"md5_number_lower(concat_ws(',', {', '.join(cells)}))"


def _estimate_columns(con: Connection) -> dict[str, dict[str, str]]:
    query = (
        "SELECT tableName, columnName, dataType FROM columnDictionary WHERE schemaName = 'estimate' ORDER BY position"
    )
    tables: dict[str, dict[str, str]] = {}
    for table, name, kind in con.execute(query).fetchall():
        tables.setdefault(table, {})[name] = kind
    return tables


class BuiltInTables:
    """A file's rows in the layers that come with evapdb."""

    def __init__(self, con: Connection, catalog: Catalog) -> None:
        self.con, self.names = con, built_in_names(con)
        #: By table: the types of its columns, and a query of its rows with their layer.
        self._tables: dict[str, tuple[dict[str, str], str]] = {}
        for spec in catalog.values():
            self._tables[spec.name] = spec.types, f"FROM inputs.{spec.name} WHERE layer IN {literals(self.names)}"
        for table, kinds in _estimate_columns(con).items():
            self._tables[ESTIMATE + table] = kinds, f"SELECT '{BUILT_IN}' AS layer, * FROM estimate.{quoted(table)}"

    @property
    def of_estimate(self) -> list[str]:
        return [table for table in self._tables if table.startswith(ESTIMATE)]

    def _by_layer(self, marks: Mapping[str, str]) -> dict[LayerTable, str]:
        """``marks`` has an expression for each row of some tables."""
        rows = " UNION ALL ".join(
            f"SELECT layer, {literal(table)} AS name, {mark} AS mark FROM ({self._tables[table][1]})"
            for table, mark in marks.items()
        )
        query = f"SELECT layer, name, bit_xor(mark)::VARCHAR FROM ({rows}) GROUP BY layer, name"
        return {LayerTable(*key): mark for *key, mark in self.con.execute(query).fetchall()} if marks else {}

    def hashes(self, tables: Iterable[str] | None = None) -> dict[LayerTable, str]:
        chosen = self._tables if tables is None else tables
        return self._by_layer({table: f"hash({row_hash(self._tables[table][0])})" for table in chosen})

    def checksums(self, tables: Iterable[str] | None = None) -> dict[LayerTable, str]:
        chosen = self._tables if tables is None else tables
        return self._by_layer({table: row_checksum(self._tables[table][0]) for table in chosen})

    def edited(self, hashes: Mapping[LayerTable, str], within: Iterable[LayerTable] = ()) -> set[LayerTable]:
        """Those with these hashes that no release shipped; and of the tables ``within``, those that were emptied."""
        recorded = {LayerTable(*key): mark for *key, mark in self.con.execute("FROM shipped.tableHash").fetchall()}
        doubtful = {key for key, mark in hashes.items() if key.layer in self.names and recorded.get(key) != mark}
        checksums = self.checksums({key.table for key in doubtful})
        edited = {key for key in doubtful if (self.names[key.layer], key.table, checksums[key]) not in _ever_shipped()}
        return edited | ((set(within) & recorded.keys()) - hashes.keys())


@cache
def _ever_shipped() -> set[tuple[str, str, str]]:
    lines = files("evapdb.seed_data").joinpath("checksums.csv").read_text(encoding="utf-8").splitlines()
    return {(row["layer"], row["tableName"], row["checksum"]) for row in csv.DictReader(lines)}
