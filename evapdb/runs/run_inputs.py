"""Go through a plan's inputs, a chunk of counties at a time: read, prepare, change and check them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import product

from evapdb.inputs.checks.findings import Finding, Report, error, note, warning
from evapdb.inputs.checks.keys import check_keys
from evapdb.inputs.county_inputs import CountyInputs, prepare_county, vary
from evapdb.inputs.edited_defaults import edit_findings, edited_tables
from evapdb.inputs.fallbacks import Fallbacks
from evapdb.inputs.gaps import Estimates
from evapdb.inputs.needs import input_names, tables_for_changes
from evapdb.inputs.read import InputReader
from evapdb.inputs.saved import SavedInputs
from evapdb.runs.evaluate import IneffectiveChanges
from evapdb.runs.plan import Plan
from evapdb.runs.workers import Workers
from evapdb.sqltext import Connection, execute, integers, literals, run_file
from evapdb.storage.built_in import built_in_names
from evapdb.storage.edits import EDITED, LayerTable
from evapdb.storage.layers import DEFAULT_LAYERS, IMPORTED
from evapdb.storage.runs import Run, chunks
from evapdb.storage.saved_inputs import Fingerprint
from evapdb.text import listing

_BUILT_IN_NOTE = (
    "This run uses evapdb's built-in defaults, which come from published tables and synthetic trips. "
    "For MOVES's own numbers, import EPA's database: evapdb import-moves --download"
)
#: Workers are worth using on the inputs of this many counties and years.
MANY_PLACES = 16


@dataclass(frozen=True)
class Chunk:
    """Some counties of one year, as they were read."""

    counties: list[CountyInputs]
    estimates: Estimates | None = None  #: for their gaps; None if they are saved inputs, which have none


def saved_chunks(con: Connection, plan: Plan, base: Run) -> Iterator[Chunk]:
    """Read a base's saved inputs, with today's rows of any table that only the plan's changes need."""
    saved, reader = SavedInputs(con, base), InputReader(con, plan.catalog, plan.layers, base.selection)

    def with_needed_tables(inputs: CountyInputs) -> CountyInputs:
        settings = inputs.tables["methodSetting"].lookup("setting", "choice")
        if not (missing := sorted(tables_for_changes(base.selection, settings, plan.changes) - inputs.tables.keys())):
            return inputs
        tables = inputs.tables | reader.read(inputs.year, [inputs.county], missing)[inputs.county]
        message = f"Run {base.id} did not use {listing(missing)}, so today's rows are used."
        return replace(inputs, tables=tables, layers=plan.layers).with_findings([note(message)])

    for year, counties in product(base.years, chunks(base.counties)):
        yield Chunk([with_needed_tables(inputs) for inputs in saved.of(year, counties)])


def _prepare_and_vary(
    plan: Plan, holders: Mapping[str, set[str]], chunk: Chunk
) -> list[tuple[CountyInputs, CountyInputs]]:
    """Return each county before and after the plan's changes. This is what a worker runs."""
    counties = chunk.counties
    if chunk.estimates is not None:
        counties = [prepare_county(inputs, plan.request, plan.changes, chunk.estimates, holders) for inputs in counties]
    return list(zip(counties, vary(counties, plan.changes, check=True), strict=True))


class RunInputs:
    """A plan's inputs. Going through them once collects their problems in ``report``, and their ``fingerprint``."""

    def __init__(self, con: Connection, plan: Plan, *, every_problem: bool = False) -> None:
        self.con, self.plan = con, plan
        self.report = Report(con, plan.catalog, len(plan.request.counties), every_problem=every_problem)
        self.report.add(plan.findings)
        self.fingerprint = Fingerprint()
        whole_fleet = any(change.sets_total for change in plan.changes)
        self._reader = InputReader(con, plan.catalog, plan.layers, plan.selection, whole_fleet=whole_fleet)
        self._holders: dict[str, set[str]] = {}  #: by table: the layers that have rows of it
        self._edited: set[LayerTable] = set()

    def _survey(self) -> list[str]:
        """Find which inputs the run needs and which layers hold them, and check what concerns whole tables."""
        con, plan, reader = self.con, self.plan, self._reader
        inputs = input_names(plan.selection, reader.methods(), plan.changes)
        reader.survey(inputs)
        self._holders = {table: {layer.name for layer in reader.holders(table).values()} for table in reader.digests}
        if not reader.imported:
            self.report.add([note(_BUILT_IN_NOTE)])
        if scenarios := [layer.name for layer in plan.layers if layer.kind == "scenario"]:
            loaded = execute(con, "SELECT tableName, message FROM loadNote WHERE layer IN ?", scenarios).fetchall()
            self.report.add([warning("", message, "") for table, message in loaded if table in inputs])
        self._edited = edited_tables(reader)
        self.report.add(edit_findings(reader, self._edited))
        for table in sorted(self._holders):
            if layers := self._users_layers(table):  # the tests check the keys of the rows that come with evapdb
                check_keys(con, plan.layers, plan.catalog[table], layers, self.report)
        return inputs

    @cached_property
    def _built_in(self) -> set[str]:
        return {IMPORTED, *built_in_names(self.con)}

    def _users_layers(self, table: str) -> list[str]:
        """Return the layers in which a user has loaded or edited rows of a table."""
        layers = self._holders[table]
        return sorted(layer for layer in layers if layer not in self._built_in or (layer, table) in self._edited)

    def _todays_chunks(self, inputs: Sequence[str], workers: Workers) -> Iterator[Chunk]:
        plan, request = self.plan, self.plan.request
        for year, counties in product(request.years, chunks(request.counties, workers.size)):
            estimates = Estimates(self.con, year, counties, request.months)
            resolved = [
                CountyInputs(county, year, tables, plan.selection, plan.catalog, plan.layers)
                for county, tables in self._reader.read(year, counties, inputs).items()
            ]
            yield Chunk(resolved, estimates.detached() if workers.executor else estimates)

    def checked(self, workers: Workers) -> Iterator[list[CountyInputs]]:
        """Yield each chunk of counties after the changes, for as long as no error has been found."""
        plan, request, report = self.plan, self.plan.request, self.report
        if len(request.counties) * len(request.years) < MANY_PLACES:
            workers = Workers()
        read = saved_chunks(self.con, plan, plan.base) if plan.base else self._todays_chunks(self._survey(), workers)
        fallbacks = Fallbacks(self.con, plan.catalog, request, plan.layers)
        ineffective, holidays = IneffectiveChanges(plan.changes, plan.may_have_no_effect), set()
        for chunk in workers.map(partial(_prepare_and_vary, plan, self._holders), read):
            for unchanged, inputs in chunk:
                report.add(inputs.findings, inputs.county)
                self.fingerprint.add(inputs.county, inputs.year, inputs.tables)
                fallbacks.add((inputs.county, inputs.year), inputs.fallbacks)
                if "holiday" in inputs.tables:
                    holidays.add(inputs.tables["holiday"].only("date").digest)
                if not report.errors:
                    ineffective.test(unchanged, inputs)
            if not report.errors:
                yield [inputs for _, inputs in chunk]
        if not plan.base:
            report.add(fallbacks.findings(self._holders))
        if len(holidays) > 1:
            remedy = "Load them with no county, or run the counties apart."
            report.add([error("holiday", "The counties have different holidays, and a run has one list.", remedy)])
        if not report.errors:
            report.add([*ineffective.findings(), *([] if plan.base else self._unused_options())])

    def check_all(self, workers: Workers) -> None:
        for _ in self.checked(workers):
            pass

    def _unused_options(self) -> Iterator[Finding]:
        request = self.plan.request
        for name in request.repairs:
            if not any(message.startswith(name) for message in self.report.repairs):
                yield warning("", f"--repair {name} found nothing to repair.", "")
        scenarios = {layer.name for layer in self.plan.layers if layer.kind == "scenario"}
        has_totals = any(
            self.plan.catalog[table].scaled and layers & scenarios for table, layers in self._holders.items()
        )
        if request.domain == "national" and not request.runspec_file and not has_totals:
            yield warning("", "--domain national does nothing, because no scenario has a population or VMT.", "")

    def save_sources(self, run_id: int) -> None:
        """Record the files that the scenarios' rows were loaded from, and their assumptions. Both may later change."""
        con, plan, request = self.con, self.plan, self.plan.request
        if request.scenarios:
            run_file(con, "runs/save_assumptions", run=run_id, layers=[layer.name for layer in plan.layers])
        layers = [layer.name for layer in plan.layers[len(DEFAULT_LAYERS) :]]
        selects = []
        for spec in (plan.catalog[table] for table in sorted(self._holders) if self._holders[table] - self._built_in):
            where = f"layer IN {literals(layers)} AND {spec.place} IN {integers([0, *request.counties])}"
            if "yearID" in spec.names:
                where += f" AND yearID IN {integers(request.years)}"
            selects.append(
                f"SELECT DISTINCT {run_id}, '{spec.name}', layer, origin FROM inputs.{spec.name} "
                f"WHERE origin IS NOT NULL AND {where}"
            )
        if selects:
            con.execute(f"INSERT INTO runSource {' UNION ALL '.join(selects)}")
        for layer, table in sorted(self._edited):
            execute(con, "INSERT INTO runSource VALUES (?, ?, ?, ?)", run_id, table, layer, EDITED)
