"""Where each of a run's inputs came from."""

import pandas as pd

from evapdb.runs.changes import parse_change
from evapdb.runs.records import Run
from evapdb.sqltext import Connection, column, run_file


def _files(con: Connection, table: str, layer: str) -> str:
    query = f"SELECT DISTINCT origin FROM inputs.{table} WHERE layer = ? AND origin NOT NULL ORDER BY origin LIMIT 3"
    return ", ".join(column(con.execute(query, [layer])))


def input_sources(con: Connection, run: Run, county: int, year: int) -> pd.DataFrame:
    """Each input with rows: their count, layers and source. A scenario's files are those that it holds today."""
    inputs = run_file(con, "questions/input_layers", run=run.id, county=county, year=year).fetchall()
    described = con.execute("SELECT layer, tableName, concat_ws(': ', kind, source) FROM tableSource").fetchall()
    known = {(layer, table): text for layer, table, text in described}
    found = []
    for table, count, layers in inputs:
        changes = [text for text in run.changes if table in parse_change(text).writes]
        sources = [known.get((layer, table)) or _files(con, table, layer) or f"scenario {layer}" for layer in layers]
        sources += [f"Changed: {change}." for change in changes]
        found.append((table, count, ", ".join([*layers, *changes]), " ".join(sources)))
    return pd.DataFrame(found, columns=["table", "rows", "layers", "source"])
