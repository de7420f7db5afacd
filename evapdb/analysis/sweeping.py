"""A grid of changes over one run. Inputs are read once, and each point redoes only the work that its changes touch."""

import math
import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from itertools import product

import pandas as pd

from evapdb.analysis.replay import KEYS, Replay, emissions, inventory_run, whole_numbers
from evapdb.checks import check_county
from evapdb.checks.findings import Report
from evapdb.errors import EvapdbError
from evapdb.model.selection import GRAMS_PER
from evapdb.model.tables import Tables
from evapdb.running.changes import Change, apply_changes, parse_change
from evapdb.running.engine import Resources, start_run
from evapdb.running.request import Request, selection_of
from evapdb.running.writer import write_messages
from evapdb.sqltext import Connection, transaction
from evapdb.storage.catalog import read_catalog
from evapdb.storage.layers import DEFAULT_LAYERS
from evapdb.storage.runs import all_or_no_runs

MOST_POINTS = 10_000
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)"


def parse_axis(text: str) -> list[Change]:
    """``rvp-=0,1`` or ``temperature+=0:10:2``: a change with a list of values, or FIRST:LAST:STEP."""
    name, _, listed = text.partition("=")
    values = []
    for word in listed.replace(" ", "").split(","):
        if not (span := re.fullmatch(f"({_NUMBER}):({_NUMBER}):({_NUMBER})", word)):
            values.append(word)
            continue
        first, last, step = map(Decimal, span.groups())
        if not step or not 0 <= (last - first) / step < MOST_POINTS:
            raise EvapdbError(f"In {text!r}: that step does not lead from {first} to {last}. Write FIRST:LAST:STEP.")
        values += [f"{first + at * step:f}" for at in range(int((last - first) / step) + 1)]
    return [parse_change(f"{name}={value}") for value in dict.fromkeys(values)]


def _store_points(
    con: Connection, row: Request, axes: list[list[Change]], progress: Callable[[int, int], None]
) -> None:
    run_id, selection, catalog = row["MOVESRunID"], selection_of(row), read_catalog(con)
    points, report = list(product(*axes)), Report(con, catalog, len(row["countyIDs"]))
    total, done = len(points) * len(row["countyIDs"]) * len(row["yearIDs"]), 0
    con.execute("CREATE TEMP TABLE swept AS SELECT * EXCLUDE (MOVESRunID) FROM sweepOutput LIMIT 0")
    for county, year, kept in Replay(con, row):
        known, frames = set(check_county(Tables(kept, selection, year), catalog, DEFAULT_LAYERS)), []
        for number, changes in enumerate(points, 1):
            inputs = dict(kept)
            found = apply_changes(inputs, changes, year)
            found += check_county(Tables(inputs, selection, year), catalog, DEFAULT_LAYERS)
            report.add((each for each in found if each not in known), county, inputs)
            try:
                report.stop_on_errors()
                frames.append(emissions(selection, county, year, inputs).assign(pointID=number))
            except EvapdbError as error:
                raise EvapdbError(f"At {', '.join(change.text for change in changes)}: {error}") from error
            progress(done := done + 1, total)
        con.register("points", pd.concat(frames))
        con.execute("INSERT INTO swept BY NAME FROM points")
    over = {"monthID"} if row["timeStep"] == "year" else set()
    over |= {"county": set(), "state": {"countyID"}, "nation": {"countyID", "stateID"}}[row["geography"]]
    con.execute(
        f"INSERT INTO sweepOutput BY NAME SELECT {run_id} AS MOVESRunID, pointID, "
        f"{', '.join(name for name in KEYS if name not in over)}, fsum(emissionQuant) AS emissionQuant "
        "FROM swept GROUP BY ALL ORDER BY ALL; DROP TABLE swept"
    )
    cells = [(run_id, at, change.name, change.text) for at, changes in enumerate(points, 1) for change in changes]
    con.register("points", pd.DataFrame(cells))
    con.execute("INSERT INTO sweepPoint FROM points")
    write_messages(con, run_id, ((each.severity, f"In the sweep: {each.message}") for each in report.problems()))


def run_sweep(
    con: Connection, request: Request, vary: Sequence[str], notes: Sequence[str], progress: Callable[[int, int], None]
) -> int:
    """Store the unchanged run and its points, or nothing. Returns the run."""
    axes = [parse_axis(text) for text in vary]
    if not axes or len({axis[0].name for axis in axes}) < len(axes):
        raise EvapdbError("Give one --vary for each quantity, such as --vary rvp-=0,0.5,1 --vary temperature+=0:6:2.")
    if (count := math.prod(map(len, axes))) > MOST_POINTS:
        raise EvapdbError(f"The grid has {count:,} points; the limit is {MOST_POINTS:,}. Use fewer values.")
    if request.get("scale") == "rates":
        raise EvapdbError("A sweep is of inventories. Give --inventory, or see `evapdb lookup` for rates.")
    # These two read tables that a run keeps only when it has such a change itself.
    first = [axis[0].text for axis in axes if axis[0].name in ("fuel", "liquidLeaks")]
    with all_or_no_runs(con):
        run_id = start_run(con, request | {"changes": [*request.get("changes", ()), *first]}, Resources(), notes)
        with transaction(con):
            _store_points(con, inventory_run(con, run_id), axes, progress)
    return run_id


def sweep_points(con: Connection, run_id: int) -> pd.DataFrame:
    """A row for each point, and a column for each quantity: ``rvp`` if it is set, ``rvp-=`` if it is shifted."""
    cells = con.execute(f"SELECT pointID, change FROM sweepPoint WHERE MOVESRunID = {run_id} ORDER BY rowid").fetchall()
    points: dict[int, dict[str, float | str]] = {}
    for number, text in cells:
        change = parse_change(text)
        points.setdefault(number, {})[change.name + change.operator * (change.operator != "=")] = change.value
    return pd.DataFrame([{"pointID": number} | values for number, values in points.items()])


def sweep_table(con: Connection, run_id: int) -> pd.DataFrame:
    """The tidy table: the points' values beside their rows of ``sweepOutput``."""
    rows = con.execute(
        f"SELECT o.*, massUnits FROM sweepOutput AS o JOIN movesRun USING (MOVESRunID) WHERE MOVESRunID = {run_id} "
        "ORDER BY pointID, o.rowid"
    ).df()
    return whole_numbers(sweep_points(con, run_id).merge(rows.dropna(axis=1, how="all"), on="pointID"))


def sweep_totals(con: Connection, run_id: int, pollutant: int) -> pd.DataFrame:
    """US tons at each point: of a mean day, or of the whole period if the step is a month or a year."""
    in_tons = GRAMS_PER[inventory_run(con, run_id)["massUnits"]] / GRAMS_PER["ton"]
    totals = con.execute(
        f"""SELECT pointID, sum(emissionQuant * coalesce(weight, 1)) * {in_tons!r}
            AS tons
        FROM sweepOutput LEFT JOIN (
            SELECT yearID, monthID, dayID,
                max(daysInMonth / if(timeStep = 'week', daysInWeek, 1)) / sum(max(daysInMonth)) OVER () AS weight
            FROM results.runCalendar JOIN movesRun USING (MOVESRunID) WHERE MOVESRunID = {run_id} GROUP BY 1, 2, 3
        ) USING (yearID, monthID, dayID)
        WHERE MOVESRunID = {run_id} AND pollutantID = {pollutant} GROUP BY 1 ORDER BY 1"""
    ).df()
    return sweep_points(con, run_id).merge(totals, on="pointID")
