"""A run's inputs, county by county: resolved, changed, repaired and checked."""

import hashlib
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache

import numpy as np

from evapdb.checks import check_county
from evapdb.checks.findings import Finding, Report, note, warning
from evapdb.checks.keys import check_scenario_keys
from evapdb.model.tables import Tables
from evapdb.rows import Rows
from evapdb.running.changes import apply_changes, parse_change
from evapdb.running.fetch import BUILT_IN_INPUTS, InputReader
from evapdb.running.prepare import drop_unused_factors, prepare
from evapdb.running.repairs import apply_repairs, check_repairs
from evapdb.running.request import Request, selection_of
from evapdb.sqltext import Connection
from evapdb.storage.catalog import Catalog
from evapdb.storage.layers import DEFAULT_LAYERS, EXAMPLE, lineage
from evapdb.storage.snapshot import SnapshotWriter

#: Counties whose inputs are in memory at once.
CHUNK = 64


def chunks(row: Request) -> Iterator[tuple[int, Sequence[int]]]:
    """A run's years, each with its counties a chunk at a time."""
    counties = row["countyIDs"]
    return ((year, counties[at : at + CHUNK]) for year in row["yearIDs"] for at in range(0, len(counties), CHUNK))


@lru_cache(maxsize=512)
def _ranks(rows: Rows) -> list[int]:
    return [rank for rank in np.unique(rows.marks["precedence"] // 2).tolist() if rank >= 0]


class Gatherer:
    """Goes through a run's inputs once, collecting problems in ``report`` and a fingerprint."""

    def __init__(
        self, con: Connection, catalog: Catalog, row: Request, notes: Sequence[str] = (), *, every_problem: bool = False
    ) -> None:
        self.catalog, self.row, self.selection = catalog, row, selection_of(row)
        self.changes = [parse_change(text) for text in row["changes"]]
        check_repairs(row["repairs"])
        scenarios = lineage(con, row["scenarios"], "scenario", national=row["domain"] == "national")
        self.layers = [*DEFAULT_LAYERS, *lineage(con, [row["method"]], "method"), *scenarios]
        self.reader = InputReader(con, catalog, self.layers, self.selection, [change.name for change in self.changes])
        self.report = Report(con, catalog, len(row["countyIDs"]), every_problem=every_problem)
        self.report.add([note(text) for text in notes])
        if not self.reader.imported:
            self.report.add(
                [
                    note(
                        "This run uses evapdb's built-in defaults, which come from published tables and "
                        "synthetic trips. "
                        "For MOVES's own numbers, import EPA's database: evapdb import-moves movesdb20241112.zip"
                    )
                ]
            )
        names = [layer.name for layer in scenarios]
        if names:
            loaded = con.execute(
                "SELECT tableName, message FROM loadNote WHERE list_contains(?, layer)", [names]
            ).fetchall()
            self.report.add([warning("", message, "") for table, message in loaded if table in self.reader.names])
        self._used: set[str] = set()  #: the inputs in which some scenario's rows are in force
        self._theirs = set(names) - {EXAMPLE}
        self._sha = hashlib.sha256()

    @property
    def fingerprint(self) -> str:
        return self._sha.hexdigest()

    def _ready(self, county: int, year: int, inputs: dict[str, Rows], snapshot: SnapshotWriter | None) -> list[Finding]:
        """Turn a county's resolved tables into the ones that the model gets."""
        self._used |= {
            name
            for name in inputs.keys() - self._used
            if self._theirs & {self.layers[rank].name for rank in _ranks(inputs[name])}
        }
        said = prepare(inputs, county, self.selection, self.layers, alone=len(self.row["countyIDs"]) == 1)
        said += apply_repairs(inputs, self.catalog, self.row["repairs"])
        said += apply_changes(inputs, self.changes, year)
        drop_unused_factors(inputs)
        for name, rows in sorted(inputs.items()):
            self._sha.update(f"{county} {year} {name} {rows.digest}".encode())
            if snapshot is not None and not self.report.errors:
                layers = [self.layers[rank].name for rank in _ranks(rows)]
                snapshot.add(county, year, name, BUILT_IN_INPUTS.get(name, name), rows, layers)
        return said

    def gather(self, snapshot: SnapshotWriter | None = None) -> dict[str, Rows]:
        """Check every county and, while all is well, store its inputs. Returns the last chunk's rows by digest."""
        chunk: dict[int, dict[str, Rows]] = {}
        for year, counties in chunks(self.row):
            chunk = self.reader.read(year, counties)
            said = {county: self._ready(county, year, inputs, snapshot) for county, inputs in chunk.items()}
            with ThreadPoolExecutor(1) as writer:  # DuckDB stores the rows while they are checked
                stored = writer.submit(snapshot.flush if snapshot else lambda: None)
                for county, inputs in chunk.items():
                    found = check_county(Tables(inputs, self.selection, year), self.catalog, self.layers)
                    self.report.add(said[county] + found, county, inputs)
                stored.result()
        self._check_scenarios()
        return {rows.digest: rows for inputs in chunk.values() for rows in inputs.values()}

    def _check_scenarios(self) -> None:
        """Rows that no selection would reach, and tables that this one does not."""
        holdings = sorted(self.reader.holdings.items())
        editable = {layer.name for layer in self.layers[len(DEFAULT_LAYERS) :]}
        held = [name for name, holding in holdings if holding.layers & editable]
        check_scenario_keys(self.report.con, self.catalog, self.layers, held, self.report)
        message = "None of the scenarios' rows are for the counties, years, months and vehicles selected."
        unused = [name for name, holding in holdings if holding.layers & self._theirs and name not in self._used]
        self.report.add(warning(name, message, "Earlier layers are used.") for name in unused)
