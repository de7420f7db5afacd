"""A run's inputs, county by county: resolved, changed, repaired and checked."""

import hashlib
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

from evapdb.checks import check_county
from evapdb.checks.findings import Finding, Report, note, warning
from evapdb.checks.keys import check_scenario_keys
from evapdb.model.county import Model
from evapdb.request import Request
from evapdb.rows import Rows
from evapdb.runs.changes import apply_changes, parse_change
from evapdb.runs.completion import selection_of
from evapdb.runs.fetch import InputReader
from evapdb.runs.needs import input_names
from evapdb.runs.prepare import drop_unused_factors, prepare
from evapdb.runs.records import chunks
from evapdb.runs.repairs import apply_repairs, check_repairs
from evapdb.sqltext import Connection
from evapdb.storage.catalog import Catalog
from evapdb.storage.layers import DEFAULT_LAYERS, EXAMPLE, layers_of, lineage
from evapdb.storage.snapshot import SnapshotWriter

_BUILT_IN_NOTE = (
    "This run uses evapdb's built-in defaults, which come from published tables and synthetic trips. "
    "For MOVES's own numbers, import EPA's database: evapdb import-moves movesdb20241112.zip"
)


class Gatherer:
    """Goes through a completed request's inputs once, collecting problems in ``report`` and a fingerprint."""

    def __init__(
        self,
        con: Connection,
        catalog: Catalog,
        request: Request,
        notes: Sequence[str] = (),
        *,
        every_problem: bool = False,
    ) -> None:
        self.catalog, self.request, self.selection = catalog, request, selection_of(request)
        self.changes = [parse_change(text) for text in request.changes]
        check_repairs(request.repairs)
        scenarios = lineage(con, request.scenarios, "scenario", national=request.domain == "national")
        self.layers = [*DEFAULT_LAYERS, *lineage(con, [request.method], "method"), *scenarios]
        self.reader = InputReader(con, catalog, self.layers, self.selection)
        self.inputs = input_names(self.selection, self.reader.methods(), self.changes)

        self.report = Report(con, catalog, len(request.counties), every_problem=every_problem)
        self.report.add(note(text) for text in notes)
        if not self.reader.imported:
            self.report.add([note(_BUILT_IN_NOTE)])
        names = [layer.name for layer in scenarios]
        if names:
            loaded = con.execute("SELECT tableName, message FROM loadNote WHERE list_contains(?, layer)", [names])
            self.report.add([warning("", message, "") for table, message in loaded.fetchall() if table in self.inputs])
        self._used: set[str] = set()  #: the inputs in which some scenario's rows are in force
        self._theirs = set(names) - {EXAMPLE}
        self._sha = hashlib.sha256()

    @property
    def fingerprint(self) -> str:
        return self._sha.hexdigest()

    def _ready(self, county: int, year: int, inputs: dict[str, Rows], snapshot: SnapshotWriter | None) -> list[Finding]:
        """Turn a county's resolved tables into the ones that the model gets."""
        for name in inputs.keys() - self._used if self._theirs else ():
            if self._theirs.intersection(layers_of(inputs[name], self.layers)):
                self._used.add(name)
        said = prepare(inputs, county, self.selection, self.catalog, self.layers, alone=len(self.request.counties) == 1)
        said += apply_repairs(inputs, self.catalog, self.request.repairs)
        said += apply_changes(inputs, self.changes, year)
        drop_unused_factors(inputs, self.catalog)
        for name, rows in sorted(inputs.items()):
            self._sha.update(f"{county} {year} {name} {rows.digest}".encode())
            if snapshot is not None and not self.report.errors:
                snapshot.add(county, year, name, self.catalog.table_of(name).name, rows, layers_of(rows, self.layers))
        return said

    def gather(self, snapshot: SnapshotWriter | None = None) -> dict[str, Rows]:
        """Check every county and, while all is well, store its inputs. Returns the last chunk's rows by digest."""
        chunk: dict[int, dict[str, Rows]] = {}
        for year, counties in chunks(self.request):
            chunk = self.reader.read(year, counties, self.inputs)
            said = {county: self._ready(county, year, inputs, snapshot) for county, inputs in chunk.items()}
            with ThreadPoolExecutor(1) as writer:  # DuckDB stores the rows while they are checked
                stored = writer.submit(snapshot.flush if snapshot else lambda: None)
                for county, inputs in chunk.items():
                    found = check_county(Model.of(inputs, self.selection, county, year), self.catalog, self.layers)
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
