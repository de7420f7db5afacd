"""The one writer: stores finished units, then turns a run's parts into its results."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from evapdb.model.unit import UnitResult
from evapdb.rows import Columns, stack
from evapdb.running.request import Request
from evapdb.sqltext import Connection, insert, transaction

_SUMMED = {"movesOutput": ("emissionQuant",), "activity": ("distance", "hoursOperating", "hoursParked", "population")}


def write_messages(con: Connection, run_id: int, messages: Iterable[tuple[str, str]]) -> None:
    """Record severities and texts, each once."""
    known = set(con.execute(f"SELECT severity, message FROM runMessage WHERE MOVESRunID = {run_id}").fetchall())
    if new := [message for message in dict.fromkeys(messages) if message not in known]:
        severity, text = np.array(new, dtype=object).T.copy()
        insert(con, "runMessage", {"severity": severity, "message": text}, MOVESRunID=run_id)


def write_units(con: Connection, run_id: int, results: Sequence[UnitResult]) -> None:
    """Store some county-months, all or nothing, with one insert for each shape of row."""
    batches: dict[tuple[str, tuple[str, ...], tuple[tuple[str, str], ...]], list[Columns]] = defaultdict(list)
    for unit in results:
        when = {"yearID": unit.year, "monthID": unit.month}
        for table, columns, constants in [*unit.parts, ("results.runUnit", {"countyID": np.array([unit.county])}, {})]:
            if table.startswith("steps."):
                where = {"zoneID": unit.county * 10}
            else:
                where = {"countyID": unit.county} | ({"stateID": unit.county // 1000} if table[8:] in _SUMMED else {})
            fixed = {**when, **where, **constants}
            count = len(next(iter(columns.values())))
            filled = columns | {name: np.full(count, value) for name, value in fixed.items() if isinstance(value, int)}
            texts = tuple((name, value) for name, value in fixed.items() if isinstance(value, str))
            batches[table, tuple(filled), texts].append(filled)
    with transaction(con):
        for (table, _, texts), parts in batches.items():
            insert(con, table, stack(parts), MOVESRunID=run_id, **dict(texts))
        if warnings := [("warning", text) for unit in results for text in unit.warnings]:
            write_messages(con, run_id, warnings)


def finish(con: Connection, row: Request, minutes: float) -> None:
    """Sum over months and counties where the run asks for it, and show the run, in one transaction."""
    mine = f"MOVESRunID = {row['MOVESRunID']}"
    over = ["monthID"] * (row["timeStep"] == "year")
    over += {"county": [], "state": ["countyID"], "nation": ["countyID", "stateID"]}[row["geography"]]
    with transaction(con):
        for table, values in _SUMMED.items() if over else ():
            totals = ", ".join(f"fsum({name}) AS {name}" for name in values)
            con.execute(
                f"""CREATE TEMP TABLE summed AS
                    SELECT * EXCLUDE ({", ".join([*over, *values])}), {totals}, part.{values[-1]} IS NULL AS apart
                    FROM results.{table} AS part WHERE {mine} GROUP BY ALL;
                DELETE FROM results.{table} WHERE {mine};
                INSERT INTO results.{table} BY NAME SELECT * EXCLUDE (apart) FROM summed;
                DROP TABLE summed"""
            )
        con.execute(f"DELETE FROM results.runUnit WHERE {mine}")
        con.execute(f"UPDATE results.run SET status = 'finished', minutesDuration = {minutes!r} WHERE {mine}")
