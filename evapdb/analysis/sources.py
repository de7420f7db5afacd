"""Where each of a run's inputs came from."""

import pandas as pd

from evapdb.model.settings import CHOICES
from evapdb.running.changes import QUANTITIES, parse_change
from evapdb.running.request import Request
from evapdb.sqltext import Connection, literal


def _changed_tables(text: str) -> tuple[str, ...]:
    name = parse_change(text).name
    if name == "fuel":
        return "fuelSupply", "fuelFormulation"
    return ("methodSetting",) if name in CHOICES else (QUANTITIES[name][0],)


def input_sources(con: Connection, row: Request, county: int, year: int) -> pd.DataFrame:
    """Each input with rows: their count, layers and source. A scenario's files are those that it holds today."""
    inputs = con.execute(
        f"""SELECT inputName, arg_max(rowCount, countyID), arg_max(layers, countyID) FROM runInput JOIN inputSet USING
            (setID)
        WHERE MOVESRunID = {row["MOVESRunID"]} AND yearID = {year} AND countyID IN (0, {county}) AND inputName =
            tableName
        GROUP BY inputName ORDER BY lower(inputName)"""
    ).fetchall()
    described = con.execute("SELECT layer, tableName, concat_ws(': ', kind, source) FROM tableSource").fetchall()
    known, found = {(layer, table): text for layer, table, text in described}, []
    for table, count, layers in (each for each in inputs if each[1]):
        texts = []
        for layer in layers:
            files = con.execute(
                f"SELECT DISTINCT origin FROM inputs.{table} WHERE layer = {literal(layer)} AND origin NOT NULL "
                f"ORDER BY 1 LIMIT 3"
            ).fetchall()
            texts.append(known.get((layer, table)) or ", ".join(name for (name,) in files) or f"scenario {layer}")
        changes = [text for text in row["changes"] if table in _changed_tables(text)]
        found.append(
            (table, count, ", ".join([*layers, *changes]), " ".join([*texts, *(f"Changed: {c}." for c in changes)]))
        )
    return pd.DataFrame(found, columns=["table", "rows", "layers", "source"])
