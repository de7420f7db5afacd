"""The one writer: stores finished units, then turns a run's parts into its results."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from evapdb.calculators.output.breakdown import Part
from evapdb.model.unit import UnitResult
from evapdb.rows import Columns, compact, stack
from evapdb.runs.records import Run
from evapdb.sqltext import Connection, insert, run_file, transaction

_SUMMED = {
    "movesOutput": ("emissionQuant",),
    "activity": ("distance", "hoursOperating", "hoursParked", "gallons", "population"),
}


def write_messages(con: Connection, run_id: int, messages: Iterable[tuple[str, str]]) -> None:
    """Record severities and texts, each once."""
    known = set(con.execute("SELECT severity, message FROM runMessage WHERE MOVESRunID = ?", [run_id]).fetchall())
    if new := [message for message in dict.fromkeys(messages) if message not in known]:
        severity, text = np.array(new, dtype=object).T.copy()
        insert(con, "runMessage", {"severity": severity, "message": text}, MOVESRunID=run_id)


def copy_account(con: Connection, original_id: int, run_id: int) -> None:
    """What was said of a run's inputs, and the files that they came from, hold for a run on the same inputs."""
    run_file(con, "runs/copy_messages", run=run_id, original=original_id)
    run_file(con, "runs/copy_sources", run=run_id, original=original_id)


def _place(table: str, county: int) -> dict[str, int]:
    if table.startswith("steps."):
        return {"zoneID": county * 10}
    return {"countyID": county} | ({"stateID": county // 1000} if table.removeprefix("results.") in _SUMMED else {})


def _insert_parts(con: Connection, table: str, parts: list[tuple[Columns, dict[str, int | str]]]) -> None:
    """One insert. A constant becomes a column only if it differs between the parts."""
    columns, first = stack(columns for columns, _ in parts), parts[0][1]
    counts = [len(next(iter(columns.values()))) for columns, _ in parts]
    same = {name: value for name, value in first.items() if all(fixed[name] == value for _, fixed in parts)}
    varied = {
        name: np.repeat(compact([fixed[name] for _, fixed in parts]), counts) for name in first if name not in same
    }
    insert(con, table, columns | varied, **same)


def write_units(con: Connection, run_id: int, results: Sequence[UnitResult]) -> None:
    """Store some county-months, all or nothing, with one insert for each shape of row."""
    shapes: dict[tuple[str, ...], list[tuple[Columns, dict[str, int | str]]]] = defaultdict(list)
    for unit in results:
        when = {"MOVESRunID": run_id, "yearID": unit.year, "monthID": unit.month}
        for part in [*unit.parts, Part("results.runUnit", {"monthID": np.array([unit.month])})]:
            merged = {**when, **_place(part.table, unit.county), **part.constants}
            fixed = {name: value for name, value in merged.items() if value is not None and name not in part.columns}
            texts = (value for value in fixed.values() if isinstance(value, str))
            shapes[part.table, *part.columns, *fixed, *texts].append((part.columns, fixed))
    with transaction(con):
        for (table, *_), parts in shapes.items():
            _insert_parts(con, table, parts)
        if warnings := [("warning", text) for unit in results for text in unit.warnings]:
            write_messages(con, run_id, warnings)


def _sum_over(con: Connection, run: Run, table: str, values: Sequence[str]) -> None:
    """Rows whose last value is NULL stay apart from the others, as the population does from miles and hours."""
    totals = ", ".join(f"fsum({name}) AS {name}" for name in values)
    con.execute(
        f"""
        CREATE TEMP TABLE summed AS
            SELECT * EXCLUDE ({", ".join([*run.summed_over, *values])}), {totals}, part.{values[-1]} IS NULL AS apart
            FROM results.{table} AS part
            WHERE MOVESRunID = {run.id}
            GROUP BY ALL;
        DELETE FROM results.{table} WHERE MOVESRunID = {run.id};
        INSERT INTO results.{table} BY NAME SELECT * EXCLUDE (apart) FROM summed;
        DROP TABLE summed"""
    )


def finish(con: Connection, run: Run, minutes: float) -> None:
    """Sum over months and counties where the run asks for it, and show the run, in one transaction."""
    with transaction(con):
        for table, values in _SUMMED.items() if run.summed_over else ():
            _sum_over(con, run, table, values)
        con.execute("DELETE FROM results.runUnit WHERE MOVESRunID = ?", [run.id])
        con.execute(
            "UPDATE results.run SET status = 'finished', minutesDuration = ? WHERE MOVESRunID = ?", [minutes, run.id]
        )
