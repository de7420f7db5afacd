"""A run's own inputs under the other published methods. A band leaves that choice out."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from evapdb.analysis.measure import Measure
from evapdb.analysis.replay import add_up
from evapdb.calculators.model.graph import FINAL_STEPS, tables_read
from evapdb.ids import Process
from evapdb.inputs.changes.syntax import parse_change
from evapdb.inputs.county_inputs import CountyInputs, vary
from evapdb.inputs.read import InputReader
from evapdb.inputs.saved import surviving
from evapdb.sqltext import Connection, column, execute
from evapdb.storage.catalog import read_catalog
from evapdb.storage.layers import DEFAULT_LAYERS, latest_holders, lineage
from evapdb.storage.runs import Run

_PUBLISHED = ("moves5", "moves2014", "moves2010")
_MOBILE6 = "liquidLeaks=mobile6"


class _Method:
    """Today's rows of the tables in which a method differs from the run's, or that the run had no use for."""

    def __init__(self, con: Connection, run: Run, method: str, *changes: str) -> None:
        catalog = read_catalog(con)
        self.changes = list(map(parse_change, changes))
        scenarios = lineage(con, surviving(con, run.scenarios), "scenario")
        both = [] if changes else lineage(con, surviving(con, [run.method, method]), "method")
        self.differing = set(latest_holders(con, catalog, both))
        layers = [*DEFAULT_LAYERS, *lineage(con, surviving(con, [method]), "method"), *scenarios]
        self.reader = InputReader(con, catalog, layers, run.selection)

    def _with(self, county: CountyInputs, tables: set[str]) -> CountyInputs:
        rows = self.reader.read(county.year, [county.county], sorted(tables))[county.county] if tables else {}
        return replace(county, tables=county.tables | rows)

    def of(self, county: CountyInputs) -> CountyInputs:
        county = self._with(county, self.differing & county.tables.keys())
        (county,) = vary([county], self.changes, check=False)
        needed = tables_read(FINAL_STEPS, county.selection, county.tables["methodSetting"].lookup("setting", "choice"))
        return self._with(county, needed - county.tables.keys())


def _methods(con: Connection, run: Run) -> Iterator[tuple[str, _Method]]:
    yield from ((name, _Method(con, run, name)) for name in _PUBLISHED if name != run.method)
    query = "SELECT choice FROM byRun.methodSetting WHERE MOVESRunID = ? AND setting = 'liquidLeaks'"
    if run.selection.wants(Process.LEAKS) and set(column(execute(con, query, run.id))) == {"moves"}:
        yield f"{run.method} with {_MOBILE6}", _Method(con, run, run.method, _MOBILE6)


def other_methods(con: Connection, run: Run) -> pd.DataFrame:
    """Grams by method, year and pollutant."""
    measure, totals = Measure.of(con, run), {}
    for name, method in _methods(con, run):
        grams = add_up(measure.at(method.of(county), [[]]) for county in measure.counties(con, run))
        totals[name] = grams[0].groupby(["yearID", "pollutantID"]).sum()
    return pd.concat(totals, names=["method"]).rename("emissionQuant").reset_index()
