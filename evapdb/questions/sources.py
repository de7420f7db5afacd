"""Where each of a run's inputs came from."""

import pandas as pd

from evapdb.runs.origins import changes_to, files_behind
from evapdb.runs.records import Run
from evapdb.sqltext import Connection, run_file
from evapdb.storage.layers import IMPORTED
from evapdb.storage.shipped import is_shipped
from evapdb.text import listing


def input_sources(con: Connection, run: Run, county: int, year: int) -> pd.DataFrame:
    """Each input with rows: their count, layers and source, as they were when the run started."""
    inputs = run_file(con, "questions/input_layers", run=run.id, county=county, year=year).fetchall()
    described = con.execute("SELECT layer, tableName, concat_ws(': ', kind, source) FROM tableSource").fetchall()
    shipped = {layer for layer in {layer for layer, _, _ in described} if is_shipped(con, layer)}
    known = {(table, layer): text for layer, table, text in described if layer in shipped}
    known |= {key: listing(files[:3]) for key, files in files_behind(con, run).items()}
    known |= {(table, IMPORTED): f"imported: {run.default_database}" for table, _, _ in inputs}
    found = []
    for table, count, layers in inputs:
        changes = changes_to(run, [table])
        sources = [known.get((table, layer), f"scenario {layer}") for layer in layers]
        sources += [f"Changed: {change}." for change in changes]
        found.append((table, count, ", ".join([*layers, *changes]), " ".join(sources)))
    return pd.DataFrame(found, columns=["table", "rows", "layers", "source"])
