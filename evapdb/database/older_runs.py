"""Give the runs of an upgraded file the inputs that their release did not have."""

from contextlib import suppress
from itertools import product

import numpy as np

from evapdb.arrays import is_among
from evapdb.calculators.model.graph import FINAL_STEPS, tables_read
from evapdb.errors import EvapdbError
from evapdb.inputs.layers import layers_of
from evapdb.inputs.read import InputReader
from evapdb.rows import Rows
from evapdb.runs.writer import write_messages
from evapdb.sqltext import Connection, column, execute, run_file, transaction
from evapdb.storage.catalog import Catalog, read_catalog
from evapdb.storage.layers import DEFAULT_LAYERS, lineage
from evapdb.storage.row_sets import delete_unused_sets
from evapdb.storage.runs import Run, chunks, read_run
from evapdb.storage.saved_inputs import SavedInputWriter, read_sets
from evapdb.text import listing


class _Completion:
    """Gives one run what its release did not have, from today's defaults and its method. Nothing it kept changes."""

    def __init__(self, con: Connection, catalog: Catalog, run: Run) -> None:
        self.con, self.catalog, self.run = con, catalog, run
        self.layers = list(DEFAULT_LAYERS)
        with suppress(EvapdbError):  # a user's method may since have been deleted
            self.layers += lineage(con, [run.method], "method")
        self.reader = InputReader(con, catalog, self.layers, run.selection)
        self.writer = SavedInputWriter(con, run.id)
        self.added: dict[str, None] = {}

    def _sets(self, table: str) -> dict[int, Rows]:
        set_ids = column(run_file(self.con, "runs/saved_set_ids", run=self.run.id, name=table))
        return read_sets(self.con, self.catalog[table], set_ids) if set_ids else {}

    def add_named_rows(self) -> None:
        """New constants and settings."""
        county, tables = self.run.counties[0], self.catalog.having("named")
        for table, today in self.reader.read(self.run.years[0], [county], tables)[county].items():
            (key,) = self.catalog[table].keys
            for set_id, saved in self._sets(table).items():
                new = today.take(~is_among(today[key], saved[key]))
                if len(new):
                    whole = saved.joined(Rows(new.columns))
                    whole = whole.take(np.argsort(whole[key]))
                    whole_id = self.writer.sets.add(table, whole.columns, whole.digest)
                    run_file(self.con, "runs/relink", run=self.run.id, old=set_id, new=whole_id)
                    self.added |= dict.fromkeys(new[key])
        self.writer.flush()

    def add_tables(self) -> None:
        """The tables that today's steps read, and the run did not keep."""
        needed: set[str] = set()
        for settings in self._sets("methodSetting").values():
            needed |= tables_read(FINAL_STEPS, self.run.selection, settings.lookup("setting", "choice"))
        saved = column(execute(self.con, "SELECT DISTINCT inputName FROM runInput WHERE MOVESRunID = ?", self.run.id))
        missing = sorted(needed - set(saved))
        if "builtInCumTVVCoeffs" in missing:  # the run took its own table for the default one
            missing.remove("builtInCumTVVCoeffs")
            run_file(self.con, "runs/link_as", run=self.run.id, name="cumTVVCoeffs", other="builtInCumTVVCoeffs")
        for year, counties in product(self.run.years, chunks(self.run.counties)) if missing else ():
            for county, inputs in self.reader.read(year, counties, missing).items():
                for name, rows in inputs.items():
                    table = self.catalog.table_of(name).name
                    self.writer.add(county, year, name, table, rows, layers_of(rows, self.layers))
            self.writer.flush()
        self.added |= dict.fromkeys(missing)


def complete_saved_inputs(con: Connection) -> None:
    """After an upgrade, see that every finished run can still be computed from what it keeps."""
    catalog = read_catalog(con)
    with transaction(con):
        for run_id in column(con.execute("SELECT MOVESRunID FROM movesRun ORDER BY MOVESRunID")):
            completion = _Completion(con, catalog, read_run(con, run_id))
            completion.add_named_rows()
            completion.add_tables()
            if completion.added:
                text = f"This run is older than {listing(completion.added)}. An upgrade gave it their default values."
                write_messages(con, run_id, [("note", text)])
        delete_unused_sets(con)
