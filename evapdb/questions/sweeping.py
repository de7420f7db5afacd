"""A grid of changes over one run. Inputs are read once, and each point redoes only the work that its changes touch."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial
from itertools import product

import numpy as np
import pandas as pd

from evapdb.checks import check_county
from evapdb.checks.findings import Finding, Report, warning
from evapdb.errors import EvapdbError
from evapdb.ids import GRAMS_PER
from evapdb.model.county import Model
from evapdb.questions.replay import KEYS, emissions, whole_numbers
from evapdb.request import Request
from evapdb.runs.changes import Change, parse_change, split_limits
from evapdb.runs.changing import apply_changes
from evapdb.runs.completion import complete, selection_of
from evapdb.runs.engine import complete_run, open_new_run
from evapdb.runs.kept import KeptInputs
from evapdb.runs.needs import needs_more_tables
from evapdb.runs.records import Run
from evapdb.runs.trial import are_alike
from evapdb.runs.writer import write_messages
from evapdb.sqltext import Connection, column, names, run_file
from evapdb.storage.catalog import read_catalog
from evapdb.storage.layers import DEFAULT_LAYERS
from evapdb.storage.runs import all_or_no_runs

MOST_POINTS = 10_000
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?"


def parse_axis(text: str) -> list[Change]:
    """``rvp-=0,1`` or ``temperature+=0:10:2``: a change with a list of values, or FIRST:LAST:STEP."""
    what, where = split_limits(text)
    name, _, listed = what.partition("=")
    values = []
    for word in listed.replace(" ", "").split(","):
        if not (span := re.fullmatch(f"({_NUMBER}):({_NUMBER}):({_NUMBER})", word)):
            values.append(word)
            continue
        first, last, step = map(Decimal, span.groups())
        if not step or (last - first) / step < 0:
            raise EvapdbError(f"In {text!r}: that step does not lead from {first} to {last}. Write FIRST:LAST:STEP.")
        if (count := int((last - first) / step) + 1) > MOST_POINTS:
            raise EvapdbError(f"{text!r} has {count:,} points; the limit is {MOST_POINTS:,}. Use fewer values.")
        values += [f"{first + at * step:f}" for at in range(count)]
    return [parse_change(f"{name}={value}{where}") for value in dict.fromkeys(values)]


def _idle_axes(con: Connection, run: Run, axes: list[list[Change]]) -> list[Finding]:
    """The quantities along which no total changes."""
    totals = np.array(column(run_file(con, "questions/sweep_sums", run=run.id)))
    if len(totals) != math.prod(map(len, axes)):
        return []
    grid, remedy = totals.reshape([len(axis) for axis in axes]), "This method and selection do not use it."
    return [
        warning("", f"Varying {axis[0].name} does nothing.", remedy)
        for at, axis in enumerate(axes)
        if len(axis) > 1 and are_alike(grid.min(axis=at), grid.max(axis=at))
    ]


def _store_points(con: Connection, axes: list[list[Change]], progress: Callable[[int, int], None], run: Run) -> None:
    selection, catalog = run.selection, read_catalog(con)
    points, report = list(product(*axes)), Report(con, catalog, len(run.counties))
    total, done = len(points) * len(run.counties) * len(run.years), 0
    con.execute("CREATE TEMP TABLE swept AS SELECT * EXCLUDE (MOVESRunID) FROM sweepOutput LIMIT 0")
    for county, year, kept in KeptInputs(con, run):
        known, frames = set(check_county(Model.of(kept, selection, county, year), catalog, DEFAULT_LAYERS)), []
        for number, changes in enumerate(points, 1):
            inputs = dict(kept)
            found = apply_changes(inputs, changes, county, year)
            found += check_county(Model.of(inputs, selection, county, year), catalog, DEFAULT_LAYERS)
            report.add((each for each in found if each not in known), county, inputs)
            try:
                report.stop_on_errors()
                frames.append(emissions(selection, county, year, inputs).assign(pointID=number))
            except EvapdbError as error:
                raise EvapdbError(f"At {', '.join(change.text for change in changes)}: {error}") from error
            progress(done := done + 1, total)
        con.register("points", pd.concat(frames))
        con.execute("INSERT INTO swept BY NAME FROM points")
    con.execute(
        f"""
        INSERT INTO sweepOutput BY NAME
            SELECT
                {run.id} AS MOVESRunID, pointID, {names(name for name in KEYS if name not in run.summed_over)},
                fsum(emissionQuant) AS emissionQuant
            FROM swept
            GROUP BY ALL
            ORDER BY ALL;
        DROP TABLE swept"""
    )
    report.add(_idle_axes(con, run, axes))
    write_messages(con, run.id, ((each.severity, f"In the sweep: {each.message}") for each in report.problems()))


def run_sweep(
    con: Connection,
    request: Request,
    vary: Sequence[str],
    notes: Sequence[Finding],
    progress: Callable[[int, int], None],
) -> int:
    """Store the unchanged run and its points, or nothing. Returns the run, which is unfinished until the last point."""
    axes = [parse_axis(text) for text in vary]
    if not axes or len({(axis[0].name, axis[0].limits) for axis in axes}) < len(axes):
        raise EvapdbError("Give one --vary for each quantity, such as --vary rvp-=0,0.5,1 --vary temperature+=0:6:2.")
    if (count := math.prod(map(len, axes))) > MOST_POINTS:
        raise EvapdbError(f"The grid has {count:,} points; the limit is {MOST_POINTS:,}. Use fewer values.")
    if request.scale == "rates":
        raise EvapdbError("A sweep is of inventories. Give --inventory, or see `evapdb lookup` for rates.")
    # The points can read only what the run keeps. So it takes the first value of any change that needs more tables.
    selection = selection_of(complete(con, read_catalog(con), request)[0])
    first = [axis[0].text for axis in axes if needs_more_tables(selection, axis[0])]
    with all_or_no_runs(con):
        started = open_new_run(con, replace(request, changes=(*request.changes, *first)), notes, unremarked=first)
        points = enumerate(product(*axes), 1)
        cells = [(started.run_id, at, change.name, change.text) for at, changes in points for change in changes]
        con.register("points", pd.DataFrame(cells))
        con.execute("INSERT INTO sweepPoint FROM points")
        return complete_run(con, started, before_finishing=partial(_store_points, con, axes, progress))


def sweep_points(con: Connection, run_id: int) -> pd.DataFrame:
    """A row for each point, and a column for each quantity: ``rvp`` if it is set, ``rvp-=`` if it is shifted."""
    cells = con.execute(
        "SELECT pointID, change FROM sweepPoint WHERE MOVESRunID = ? ORDER BY rowid", [run_id]
    ).fetchall()
    points: dict[int, dict[str, float | str]] = {}
    for number, text in cells:
        change = parse_change(text)
        points.setdefault(number, {})[change.label] = change.value
    return pd.DataFrame([{"pointID": number} | values for number, values in points.items()])


def sweep_table(con: Connection, run_id: int) -> pd.DataFrame:
    """The tidy table: the points' values beside their rows of ``sweepOutput``."""
    rows = run_file(con, "questions/sweep_rows", run=run_id).df()
    return whole_numbers(sweep_points(con, run_id).merge(rows.dropna(axis=1, how="all"), on="pointID"))


def _is_of_area(run: Run) -> bool:
    return bool(run.area) and run.geography == "county"


def sweep_period(run: Run) -> str:
    """What ``sweep_totals`` are totals of."""
    period = "over the period" if run.time_step in ("month", "year") else "on a mean day"
    return period + (f", in {run.area}" if _is_of_area(run) else ", in whole counties" * bool(run.area))


def sweep_totals(con: Connection, run: Run, pollutant: int) -> pd.DataFrame:
    """US tons at each point, and in each year if there are several."""
    in_tons = GRAMS_PER[run.mass_units] / GRAMS_PER["ton"]
    totals = run_file(
        con, "questions/sweep_totals", run=run.id, pollutant=pollutant, tons_per_unit=in_tons, in_area=_is_of_area(run)
    ).df()
    return sweep_points(con, run.id).merge(
        totals if len(run.years) > 1 else totals.drop(columns="yearID"), on="pointID"
    )
