"""Read back the inputs that a run saved."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, partial
from itertools import product

from evapdb.cache import cached
from evapdb.calculators.selection import Selection
from evapdb.inputs.changes.fuels import state_waivers
from evapdb.inputs.county_inputs import CountyInputs
from evapdb.inputs.gaps import Estimates
from evapdb.inputs.layers import as_if_from
from evapdb.rows import Rows, unstored_marks
from evapdb.sqltext import Connection, column, run_file
from evapdb.storage.catalog import Catalog, read_catalog
from evapdb.storage.layers import IMPORTED
from evapdb.storage.runs import Run, chunks
from evapdb.storage.saved_inputs import read_saved_inputs


@cached
def _marked(rows: Rows, is_imported: bool) -> Rows:
    """Mark rows as stored in no table. Imported ones stay so, because the checks bear with some faults of EPA's own."""
    marked = rows.with_marks(unstored_marks(len(rows)))
    return as_if_from(marked, IMPORTED) if is_imported else marked


class SavedInputs:
    """The inputs that one run saved. Their rows belong to no file, so a fault in one is laid to a change."""

    def __init__(self, con: Connection, run: Run) -> None:
        self.con, self.run = con, run

    @cached_property
    def catalog(self) -> Catalog:
        return read_catalog(self.con)

    @cached_property
    def _layers(self) -> dict[tuple[int, int], dict[str, list[str]]]:
        layers: dict[tuple[int, int], dict[str, list[str]]] = defaultdict(dict)
        for county, year, name, layer_names in run_file(self.con, "runs/saved_layers", run=self.run.id).fetchall():
            layers[county, year][name] = layer_names
        return layers

    def layers(self, county: int, year: int) -> dict[str, list[str]]:
        """Return the layers that each of a county's inputs came from."""
        return self._layers[0, year] | self._layers[county, year]

    def of(self, year: int, counties: Sequence[int], selection: Selection | None = None) -> list[CountyInputs]:
        """Return some counties' inputs for a year, to be computed for the run's own selection or another."""
        estimates, inputs = Estimates(self.con, year, counties, self.run.months), []
        for county, saved in read_saved_inputs(self.con, self.catalog, self.run.id, year, counties).items():
            layers = self.layers(county, year)
            tables = {name: _marked(rows, layers[name] == [IMPORTED]) for name, rows in saved.items()}
            state_waivers(tables, partial(estimates.summer_rule, county))  # which a run before 0.6.0 did not save
            inputs.append(
                CountyInputs(county, year, tables, selection or self.run.selection, self.catalog, saved_layers=layers)
            )
        return inputs

    def counties(self, selection: Selection | None = None) -> Iterator[CountyInputs]:
        """Yield every county and year."""
        for year, counties in product(self.run.years, chunks(self.run.counties)):
            yield from self.of(year, counties, selection)


def surviving(con: Connection, names: Iterable[str]) -> list[str]:
    """Those of a run's scenarios or methods that have not since been deleted."""
    layers = column(con.execute("SELECT layer FROM layer"))
    return [name for name in names if name in layers]
