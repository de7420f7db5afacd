"""A run with a change, made in order to be compared with the run itself."""

import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from evapdb.calculators.model.county import Model
from evapdb.errors import EvapdbError
from evapdb.ids import SOURCE_TYPES
from evapdb.inputs.changes.apply import apply_changes
from evapdb.inputs.changes.syntax import Change, parse_change, refuse_one_total_for_many
from evapdb.inputs.checks import check_county
from evapdb.inputs.checks.findings import Report, note
from evapdb.inputs.needs import tables_for_changes
from evapdb.inputs.read import InputReader
from evapdb.inputs.saved import KeptInputs
from evapdb.request import Options
from evapdb.rows import Rows
from evapdb.runs.crew import Crew
from evapdb.runs.engine import Started, complete_run, start_run
from evapdb.runs.requests import build_request
from evapdb.runs.trial import Trial
from evapdb.runs.workers import Resources
from evapdb.runs.writer import copy_account, write_messages
from evapdb.sqltext import Connection, transaction
from evapdb.storage.catalog import read_catalog
from evapdb.storage.layers import DEFAULT_LAYERS, layers_of, lineage
from evapdb.storage.runs import Run, inventory_run, next_run_id, open_run
from evapdb.storage.saved_inputs import Fingerprint, SnapshotWriter
from evapdb.text import listing


def run_unchanged(con: Connection, options: Options) -> int:
    """Run a selection without the changes that it comes with."""
    request, notes = build_request(con, None, options | {"set": [], "units": "g"})
    return start_run(con, replace(request, keep_steps=bool(request.keep_steps)), Resources(), notes)


def _refuse_total_of_a_part(changes: Sequence[Change], original: Run) -> None:
    has_whole_fleet = original.source_types == SOURCE_TYPES or any(
        parse_change(text).sets_total for text in original.changes
    )
    if not has_whole_fleet and (totals := [change for change in changes if change.sets_total]):
        raise EvapdbError(
            f"{totals[0].text!r} is a total of every source type, and the run has only some. Select them all, write "
            f"{totals[0].name}*=FACTOR, or make a second run with the change and compare the two."
        )


class _Variation:
    """Lays changes over the inputs that a run kept, whatever has become of its scenarios."""

    def __init__(self, con: Connection, original: Run, texts: Sequence[str]) -> None:
        self.original, self.catalog, self.kept = original, read_catalog(con), KeptInputs(con, original)
        self.changes = [parse_change(text) for text in texts]
        refuse_one_total_for_many(self.changes, original.counties)
        _refuse_total_of_a_part(self.changes, original)
        self.report = Report(con, self.catalog, len(original.counties))
        self.trial = Trial(original.selection, self.catalog, self.changes)
        self.layers = list(DEFAULT_LAYERS)
        with suppress(EvapdbError):  # they may since have been deleted
            self.layers += lineage(con, [original.method], "method")
            self.layers += lineage(con, original.scenarios, "scenario")
        self.reader = InputReader(con, self.catalog, self.layers, original.selection)

    def _not_kept(self, county: int, year: int, kept: dict[str, Rows]) -> dict[str, Rows]:
        """Today's rows of the tables that only the changes need."""
        settings = kept["methodSetting"].lookup("setting", "choice")
        missing = sorted(tables_for_changes(self.original.selection, settings, self.changes) - kept.keys())
        if not missing:
            return {}
        self.report.add([note(f"Run {self.original.id} did not use {listing(missing)}, so today's rows are used.")])
        return self.reader.read(year, [county], missing)[county]

    def store(self, snapshot: SnapshotWriter) -> str:
        """Check and keep each county's changed inputs. Returns their fingerprint."""
        selection, fingerprint = self.original.selection, Fingerprint()
        for county, year, kept in self.kept:
            added = self._not_kept(county, year, kept)
            layers = self.kept.layers(county, year) | {
                name: layers_of(rows, self.layers) for name, rows in added.items()
            }
            before, inputs = kept | added, kept | added
            known = set(check_county(Model.of(before, selection, county, year), self.catalog, DEFAULT_LAYERS))
            found = apply_changes(inputs, self.changes, county, year)
            found += check_county(Model.of(inputs, selection, county, year), self.catalog, DEFAULT_LAYERS)
            self.report.add((each for each in found if each not in known), county, inputs)
            self.report.stop_on_errors()
            self.trial.add(county, year, before, inputs)
            fingerprint.add(county, year, inputs)
            for name, rows in sorted(inputs.items()):
                snapshot.add(
                    county, year, name, self.catalog.table_of(name).name, rows, layers[name] if len(rows) else []
                )
        snapshot.flush()
        self.report.add(self.trial.findings())
        return fingerprint.hexdigest()


def run_changed(con: Connection, run_id: int | None, changes: Sequence[str], name: str = "") -> int:
    """Run again on the inputs that a run kept, with some more changes."""
    began, original = time.monotonic(), inventory_run(con, run_id)
    variation = _Variation(con, original, changes)
    request = replace(original.as_request(), name=name, changes=(*original.changes, *changes))
    with transaction(con):
        changed = next_run_id(con)
        fingerprint = variation.store(SnapshotWriter(con, changed))
        open_run(con, changed, request, original.default_database, fingerprint, repeats=original.id)
        copy_account(con, original.id, changed)
        write_messages(con, changed, ((each.severity, each.message) for each in variation.report.problems()))
    computed = variation.trial.rows_of(request)
    return complete_run(con, Started(changed, variation.catalog, began, Crew(), computed=computed))
