"""The inputs that runs kept: reading them back, and completing them when a later release needs more."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, partial
from itertools import product

from evapdb.inputs.changes.fuels import state_waivers
from evapdb.inputs.gaps import Estimates
from evapdb.rows import Rows, unstored_marks
from evapdb.sqltext import Connection, column, run_file
from evapdb.storage.catalog import read_catalog
from evapdb.storage.layers import IMPORTED, as_if_from
from evapdb.storage.runs import Run, chunks
from evapdb.storage.saved_inputs import SnapshotReader


class KeptInputs:
    """One run's inputs. Their rows belong to no file, so a fault in one is laid to a change."""

    def __init__(self, con: Connection, run: Run) -> None:
        self.con, self.run = con, run

    @cached_property
    def _reader(self) -> SnapshotReader:
        return SnapshotReader(self.con, read_catalog(self.con), self.run.id)

    def of(self, year: int, counties: Sequence[int]) -> dict[int, dict[str, Rows]]:
        found, estimates = self._reader.read(year, counties), Estimates(self.con, year, counties, self.run.months)
        for county, inputs in found.items():
            layers = self.layers(county, year)
            state_waivers(inputs, partial(estimates.summer_rule, county))  # which a run before 0.6.0 did not keep
            for name, rows in inputs.items():
                rows.marks = unstored_marks(len(rows))
                if layers[name] == [IMPORTED]:  # the checks bear with some faults of EPA's own
                    rows.marks = as_if_from(rows, IMPORTED).marks
        return found

    @cached_property
    def _layers(self) -> dict[tuple[int, int], dict[str, list[str]]]:
        found: dict[tuple[int, int], dict[str, list[str]]] = defaultdict(dict)
        for county, year, name, layers in run_file(self.con, "runs/kept_layers", run=self.run.id).fetchall():
            found[county, year][name] = layers
        return found

    def layers(self, county: int, year: int) -> dict[str, list[str]]:
        """The layers that each of a county's inputs came from."""
        return self._layers[0, year] | self._layers[county, year]

    def __iter__(self) -> Iterator[tuple[int, int, dict[str, Rows]]]:
        """Each county and year, with its inputs."""
        for year, counties in product(self.run.years, chunks(self.run.counties)):
            for county, inputs in self.of(year, counties).items():
                yield county, year, inputs


def surviving(con: Connection, names: Iterable[str]) -> list[str]:
    """Those of a run's scenarios or methods that have not since been deleted."""
    layers = column(con.execute("SELECT layer FROM layer"))
    return [name for name in names if name in layers]
