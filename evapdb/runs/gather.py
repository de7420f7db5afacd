"""A run's inputs, county by county: resolved, changed, repaired and checked."""

import hashlib
from collections.abc import Collection, Sequence
from concurrent.futures import ThreadPoolExecutor

from evapdb.checks import check_county
from evapdb.checks.findings import Finding, Report, note, warning
from evapdb.checks.keys import check_scenario_keys
from evapdb.model.county import Model
from evapdb.request import Request
from evapdb.rows import Rows
from evapdb.runs.changes import apply_changes, parse_change, refuse_one_total_for_many
from evapdb.runs.completion import selection_of
from evapdb.runs.estimates import estimate_findings
from evapdb.runs.fallbacks import Fallbacks
from evapdb.runs.fetch import InputReader
from evapdb.runs.gaps import GapFiller
from evapdb.runs.needs import input_names
from evapdb.runs.prepare import drop_unshared_nation, drop_unused_factors, prepare
from evapdb.runs.records import chunks
from evapdb.runs.repairs import REPAIRS, check_repairs
from evapdb.runs.trial import Trial
from evapdb.sqltext import Connection, integers, literals
from evapdb.storage.catalog import Catalog, TableSpec
from evapdb.storage.layers import DEFAULT_LAYERS, layers_of, lineage
from evapdb.storage.shipped import RESERVED
from evapdb.storage.snapshot import SnapshotWriter

_BUILT_IN_NOTE = (
    "This run uses evapdb's built-in defaults, which come from published tables and synthetic trips. "
    "For MOVES's own numbers, import EPA's database: evapdb import-moves --download"
)
Inputs = dict[str, Rows]


def fingerprint_of(county: int, year: int, name: str, rows: Rows) -> bytes:
    """One input's part in a run's fingerprint."""
    return f"{county} {year} {name} {rows.digest}".encode()


class Gatherer:
    """Goes through a completed request's inputs once, collecting problems in ``report`` and a fingerprint."""

    def __init__(
        self,
        con: Connection,
        catalog: Catalog,
        request: Request,
        said: Sequence[Finding] = (),
        *,
        unremarked: Collection[str] = (),
        every_problem: bool = False,
    ) -> None:
        """``unremarked`` are the changes that may do nothing without a warning."""
        self.catalog, self.request, self.selection = catalog, request, selection_of(request)
        self.changes = [parse_change(text) for text in request.changes]
        self.whole_fleet = any(change.sets_total for change in self.changes)
        refuse_one_total_for_many(self.changes, request.counties)
        check_repairs(request.repairs)
        scenarios = lineage(con, request.scenarios, "scenario", national=request.domain == "national")
        self.layers = [*DEFAULT_LAYERS, *lineage(con, [request.method], "method"), *scenarios]
        self.reader = InputReader(con, catalog, self.layers, self.selection, whole_fleet=self.whole_fleet)
        self.inputs = input_names(self.selection, self.reader.methods(), self.changes)

        self.report = Report(con, catalog, len(request.counties), every_problem=every_problem)
        self.report.add(said)
        if not self.reader.imported:
            self.report.add([note(_BUILT_IN_NOTE)])
        names = [layer.name for layer in scenarios]
        if names:
            loaded = con.execute("SELECT tableName, message FROM loadNote WHERE list_contains(?, layer)", [names])
            self.report.add([warning("", message, "") for table, message in loaded.fetchall() if table in self.inputs])
        self._fallbacks = Fallbacks(request, catalog, self.layers)
        self._trial = Trial(self.selection, catalog, self.changes, unremarked)
        self._repaired: set[str] = set()
        self._sha = hashlib.sha256()

    @property
    def fingerprint(self) -> str:
        return self._sha.hexdigest()

    def _prepared(self, county: int, year: int, resolved: Inputs, gaps: GapFiller) -> tuple[Inputs, list[Finding]]:
        """A county's tables as the model would get them with no changes."""
        inputs, alone = dict(resolved), len(self.request.counties) == 1
        said = prepare(
            inputs, county, self.selection, self.catalog, self.layers, alone=alone, whole_fleet=self.whole_fleet
        )
        if not any(change.name == "vehicles" and change.sets_total for change in self.changes):
            said += drop_unshared_nation(inputs, self.layers, county)
        said += gaps.fill(inputs, county, resolved["fuelFormulation"])
        self._fallbacks.add((county, year), self.reader.holdings, resolved, inputs)
        for name in self.request.repairs:
            done = REPAIRS[name](inputs, self.catalog)
            self._repaired |= {name} if done else set()
            said += done
        drop_unused_factors(inputs, self.catalog)
        return inputs, [*estimate_findings(inputs, self.layers, self.request), *said]

    def _keep(self, county: int, year: int, inputs: Inputs, snapshot: SnapshotWriter | None) -> None:
        for name, rows in sorted(inputs.items()):
            self._sha.update(fingerprint_of(county, year, name, rows))
            if snapshot is not None and not self.report.errors:
                snapshot.add(county, year, name, self.catalog.table_of(name).name, rows, layers_of(rows, self.layers))

    def gather(self, snapshot: SnapshotWriter | None = None) -> dict[str, Rows]:
        """Check every county and, while all is well, store its inputs. Returns the last chunk's rows by digest."""
        self.reader.survey(self.inputs)
        check_scenario_keys(self.report.con, self.layers, self._held_by("method", "scenario"), self.report)
        chunk: dict[int, Inputs] = {}
        for year, counties in chunks(self.request):
            chunk, unchanged, said = self.reader.read(year, counties, self.inputs), {}, {}
            gaps = GapFiller(
                self.report.con, self.selection, self.layers, year, counties, strict=bool(self.request.strict)
            )
            for county in counties:
                unchanged[county], said[county] = self._prepared(county, year, chunk[county], gaps)
                chunk[county] = dict(unchanged[county])
                said[county] += apply_changes(chunk[county], self.changes, year)
                self._keep(county, year, chunk[county], snapshot)
            with ThreadPoolExecutor(1) as writer:  # DuckDB stores the rows while they are checked
                stored = writer.submit(snapshot.flush if snapshot else lambda: None)
                for county, inputs in chunk.items():
                    found = check_county(Model.of(inputs, self.selection, county, year), self.catalog, self.layers)
                    self.report.add(said[county] + found, county, inputs)
                    if not self.report.errors:
                        self._trial.add(county, year, unchanged[county], inputs)
                stored.result()
        self.report.add(self._fallbacks.findings())
        if not self.report.errors:
            self.report.add([*self._trial.findings(), *self._idle_options()])
        return {rows.digest: rows for inputs in chunk.values() for rows in inputs.values()}

    def _held_by(self, *kinds: str) -> list[TableSpec]:
        """The tables that the run reads, and that its layers of these kinds have rows of."""
        layers = {layer.name for layer in self.layers if layer.kind in kinds}
        return [self.catalog[name] for name, holding in sorted(self.reader.holdings.items()) if holding.layers & layers]

    def _idle_options(self) -> list[Finding]:
        request = self.request
        idle = [f"--repair {name} found nothing to repair." for name in request.repairs if name not in self._repaired]
        follows_domain = not request.runspec_file and request.domain == "national"
        if follows_domain and not any(spec.scaled for spec in self._held_by("scenario")):
            idle.append("--domain national does nothing, because no scenario has a population or VMT.")
        return [warning("", message, "") for message in idle]

    def keep_sources(self, run_id: int) -> None:
        """Record the files that the scenarios' rows were loaded from, which may later be loaded over."""
        request, theirs = self.request, literals(layer.name for layer in self.layers[len(DEFAULT_LAYERS) :])
        selects = []
        for spec in self._held_by("method", "scenario"):
            if self.reader.holdings[spec.name].layers <= set(RESERVED):
                continue
            where = f"layer IN {theirs} AND origin IS NOT NULL AND {spec.place} IN {integers([0, *request.counties])}"
            if "yearID" in spec.names:
                where += f" AND yearID IN {integers(request.years)}"
            selects.append(
                f"SELECT DISTINCT {run_id}, '{spec.name}', layer, origin FROM inputs.{spec.name} WHERE {where}"
            )
        if selects:
            self.report.con.execute(f"INSERT INTO runSource {' UNION ALL '.join(selects)}")
