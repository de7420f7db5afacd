"""Where each of a run's inputs came from."""

from collections.abc import Sequence
from itertools import product

import pandas as pd

from evapdb.analysis.origins import changes_to, files_behind
from evapdb.inputs.saved import SavedInputs
from evapdb.sqltext import Connection, execute, run_file
from evapdb.storage.built_in import is_built_in
from evapdb.storage.layers import BUILT_IN, IMPORTED
from evapdb.storage.runs import Run
from evapdb.text import listing
from evapdb.version import __version__

#: The built-in rows of these tables are made by the run, from a table of the estimate.
_ESTIMATED_FROM = {
    "zoneMonthHour": "estimate.dayShape",
    "fuelSupply": "estimate.fuelArea",
    "fuelFormulation": "estimate.term",
}


def _version_of_inputs(con: Connection, run: Run) -> str:
    """The version of evapdb that gathered a run's inputs, which a repeat takes over."""
    version, original = run.version, run.repeats
    while row := execute(con, "SELECT version, repeats FROM results.run WHERE MOVESRunID = ?", original).fetchone():
        version, original = row
    return version


def input_sources(con: Connection, run: Run, county: int, year: int) -> pd.DataFrame:
    """Each input with rows: their count, layers and source, as they were when the run started."""
    inputs = run_file(con, "analysis/input_layers", run=run.id, county=county, year=year).fetchall()
    described = con.execute("SELECT layer, tableName, concat_ws(': ', kind, source) FROM tableSource").fetchall()
    shipped = {layer for layer in {layer for layer, _, _ in described} if is_built_in(con, layer)}
    known = {(table, layer): text for layer, table, text in described if layer in shipped}
    known |= {(table, BUILT_IN): known[source, BUILT_IN] for table, source in _ESTIMATED_FROM.items()}
    if (version := _version_of_inputs(con, run)) != __version__:
        known = {key: f"As evapdb {version} had it. Today's is {text}" for key, text in known.items()}
    known |= {key: listing(files[:3]) for key, files in files_behind(con, run).items()}
    known |= {(table, IMPORTED): f"imported: {run.default_database}" for table, _, _ in inputs}
    found = []
    for table, count, layers in inputs:
        changes = changes_to(run, [table])
        sources = [known.get((table, layer), f"scenario {layer}") for layer in layers]
        sources += [f"Changed: {change}." for change in changes]
        found.append((table, count, ", ".join([*layers, *changes]), " ".join(sources)))
    return pd.DataFrame(found, columns=["table", "rows", "layers", "source"])


def area_sources(con: Connection, run: Run, counties: Sequence[int]) -> pd.DataFrame:
    """The same without the counts, for some counties in every year. Those whose layers are alike are read once."""
    saved = SavedInputs(con, run)
    unlike = {repr(sorted(saved.layers(*place).items())): place for place in product(counties, run.years)}
    sources = pd.concat([input_sources(con, run, *place) for place in unlike.values()]).drop(columns="rows")
    return sources.drop_duplicates().sort_values("table", key=lambda names: names.str.lower(), kind="stable")
