"""A run's inputs, a chunk of counties at a time: read, handed out to be prepared and checked, and stored."""

from collections.abc import Collection, Iterator, Sequence

from evapdb.calculators.selection import selection_of
from evapdb.inputs.changes.syntax import parse_change, refuse_one_total_for_many
from evapdb.inputs.checks.findings import Finding, Report, error, note, warning
from evapdb.inputs.checks.keys import check_keys
from evapdb.inputs.county_inputs import Chunk, Common, County, check_counties, prepare_and_check, prepare_counties
from evapdb.inputs.edited_defaults import edit_findings, edited_tables
from evapdb.inputs.fallbacks import USE_DEFAULTS, Fallbacks
from evapdb.inputs.gaps import Estimates
from evapdb.inputs.needs import input_names
from evapdb.inputs.read import InputReader
from evapdb.inputs.repairs import check_repairs
from evapdb.request import Request
from evapdb.rows import Rows, differing
from evapdb.runs.crew import Crew
from evapdb.runs.trial import Trial
from evapdb.sqltext import Connection, integers, literal, literals, run_file, writing_thread
from evapdb.storage.built_in import RESERVED
from evapdb.storage.catalog import Catalog, TableSpec
from evapdb.storage.edits import EDITED, LayerTable, shipped_names
from evapdb.storage.layers import DEFAULT_LAYERS, IMPORTED, layers_of, lineage
from evapdb.storage.projections import refuse_outdated_projections
from evapdb.storage.runs import chunks
from evapdb.storage.saved_inputs import Fingerprint, SnapshotWriter

_BUILT_IN_NOTE = (
    "This run uses evapdb's built-in defaults, which come from published tables and synthetic trips. "
    "For MOVES's own numbers, import EPA's database: evapdb import-moves --download"
)
#: Workers are worth starting on the inputs of this many counties and years.
MANY_PLACES = 16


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
        whole_fleet = any(change.sets_total for change in self.changes)
        refuse_one_total_for_many(self.changes, request.counties)
        check_repairs(request.repairs)
        scenarios = lineage(con, request.scenarios, "scenario", national=request.domain == "national")
        refuse_outdated_projections(con, scenarios)
        self.layers = [*DEFAULT_LAYERS, *lineage(con, [request.method], "method"), *scenarios]
        self.reader = InputReader(con, catalog, self.layers, self.selection, whole_fleet=whole_fleet)
        self.inputs = input_names(self.selection, self.reader.methods(), self.changes)

        self.report = Report(con, catalog, len(request.counties), every_problem=every_problem)
        self.report.add(said)
        if not self.reader.imported:
            self.report.add([note(_BUILT_IN_NOTE)])
        names = [layer.name for layer in scenarios]
        if names:
            loaded = con.execute("SELECT tableName, message FROM loadNote WHERE list_contains(?, layer)", [names])
            self.report.add([warning("", message, "") for table, message in loaded.fetchall() if table in self.inputs])
        self._fallbacks = Fallbacks(con, catalog, request, self.layers)
        self.trial = Trial(self.selection, catalog, self.changes, unremarked)
        self._repaired = {each.message.partition(":")[0] for each in said if each.severity == "repair"}
        self._holidays: set[str] = set()  #: the digests of the counties' lists
        self._edited: set[LayerTable] = set()
        self._fingerprint = Fingerprint()

    @property
    def fingerprint(self) -> str:
        return self._fingerprint.hexdigest()

    def _tasks(self, crew: Crew, holders: dict[str, set[str]]) -> Iterator[tuple[Common, Chunk]]:
        request, reader = self.request, self.reader
        for year in request.years:
            common = None
            for counties in chunks(request.counties, crew.size):
                resolved = reader.read(year, counties, self.inputs)
                common = common or Common(
                    request,
                    self.selection,
                    self.catalog,
                    self.layers,
                    self.changes,
                    holders,
                    year,
                    resolved[counties[0]],
                )
                own = {county: differing(tables, common.usual) for county, tables in resolved.items()}
                estimates = Estimates(self.report.con, year, counties, request.months)
                yield common, Chunk(own, estimates.detached() if crew.is_remote else estimates)

    def _keep(self, common: Common, counties: Sequence[County], snapshot: SnapshotWriter | None) -> None:
        for each in counties:
            inputs = common.tables(each.inputs)
            self._fingerprint.add(each.county, common.year, inputs)
            if snapshot is not None and not self.report.errors:
                for name, rows in sorted(inputs.items()):
                    table = self.catalog.table_of(name).name
                    snapshot.add(each.county, common.year, name, table, rows, layers_of(rows, self.layers))

    def _note(self, common: Common, county: County) -> None:
        """Take in what was found of one county."""
        inputs = common.tables(county.inputs)
        self.report.add(county.said, county.county, inputs)
        self._fallbacks.add((county.county, common.year), county.fallbacks)
        self._repaired |= county.repaired
        if "holiday" in inputs:
            self._holidays.add(inputs["holiday"].only("date").digest)
        if self.trial.tried and not self.report.errors:
            self.trial.add(county.county, common.year, common.tables(county.unchanged), inputs)

    def _check_layers(self) -> None:
        """Check the keys of the rows that a user has written. The tests check those that come with evapdb."""
        con, self._edited = self.report.con, edited_tables(self.reader)
        self.report.add(edit_findings(self.reader, self._edited))
        shipped = {IMPORTED, *shipped_names(con)}
        for name, holding in sorted(self.reader.holdings.items()):
            if theirs := [layer for layer in holding.layers if layer not in shipped or (layer, name) in self._edited]:
                check_keys(con, self.layers, self.catalog[name], sorted(theirs), self.report)

    def gather(self, crew: Crew, snapshot: SnapshotWriter | None = None) -> dict[str, Rows]:
        """Check every county and, while all is well, store its inputs. Returns the last chunk's rows by digest."""
        self.reader.survey(self.inputs)
        self._check_layers()
        if len(self.request.counties) * len(self.request.years) < MANY_PLACES:
            crew = Crew()
        holders = {name: self.reader.holdings[name].layers for name in self.inputs if name in self.catalog}
        work = prepare_and_check if crew.is_remote else prepare_counties
        for common, counties in crew.map(work, self._tasks(crew, holders)):
            self._keep(common, counties, snapshot)
            with writing_thread() as writer:  # DuckDB stores the rows while this process checks them
                stored = writer.submit(snapshot.flush if snapshot else lambda: None)
                if not crew.is_remote:
                    check_counties(common, counties)
                stored.result()
            for county in counties:
                self._note(common, county)
        self.report.add(self._fallbacks.findings(holders))
        if self._fallbacks.has_used_defaults:
            self._repaired.add(USE_DEFAULTS)
        if len(self._holidays) > 1:
            remedy = "Load them with no county, or run the counties apart."
            self.report.add([error("holiday", "The counties have different holidays, and a run has one list.", remedy)])
        if not self.report.errors:
            self.report.add([*self.trial.findings(), *self._idle_options()])
        return {rows.digest: rows for county in counties for rows in common.tables(county.inputs).values()}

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
        """Record the files that the scenarios' rows were loaded from, and their assumptions. Both may later change."""
        if self.request.scenarios:
            run_file(self.report.con, "runs/keep_assumptions", run=run_id, layers=[each.name for each in self.layers])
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
        selects += [
            f"SELECT {run_id}, {literal(table)}, {literal(layer)}, {literal(EDITED)}" for layer, table in self._edited
        ]
        if selects:
            self.report.con.execute(f"INSERT INTO runSource {' UNION ALL '.join(selects)}")
