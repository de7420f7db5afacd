"""Many sets of changes over one run. Inputs are read once, and each point redoes only the work that it touches."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import product

import numpy as np
import pandas as pd

from evapdb.analysis.measure import County, Point, kept_counties
from evapdb.analysis.replay import KEYS, emissions, whole_numbers
from evapdb.calculators.selection import selection_of
from evapdb.errors import EvapdbError
from evapdb.ids import GRAMS_PER
from evapdb.inputs.changes.syntax import Change, parse_change, split_limits
from evapdb.inputs.checks.findings import Finding, Report, error, warning
from evapdb.inputs.needs import needs_more_tables
from evapdb.progress import Progress
from evapdb.request import Request
from evapdb.runs.crew import Crew
from evapdb.runs.engine import complete_run, open_new_run
from evapdb.runs.plan import complete
from evapdb.runs.trial import are_alike
from evapdb.runs.workers import Resources
from evapdb.runs.writer import write_messages
from evapdb.sqltext import Connection, column, names, run_file
from evapdb.storage.catalog import Catalog, read_catalog
from evapdb.storage.runs import Run, all_or_no_runs

MOST_POINTS, _POINTS_IN_TASK = 10_000, 10
NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?"


def parse_axis(text: str) -> list[Change]:
    """``rvp-=0,1`` or ``temperature+=0:10:2``: a change with a list of values, or FIRST:LAST:STEP."""
    what, where = split_limits(text)
    name, _, listed = what.partition("=")
    values = []
    for word in listed.replace(" ", "").split(","):
        if not (span := re.fullmatch(f"({NUMBER}):({NUMBER}):({NUMBER})", word)):
            values.append(word)
            continue
        first, last, step = map(Decimal, span.groups())
        if not step or (last - first) / step < 0:
            raise EvapdbError(f"In {text!r}: that step does not lead from {first} to {last}. Write FIRST:LAST:STEP.")
        if (count := int((last - first) / step) + 1) > MOST_POINTS:
            raise EvapdbError(f"{text!r} has {count:,} points; the limit is {MOST_POINTS:,}. Use fewer values.")
        values += [f"{first + at * step:f}" for at in range(count)]
    return [parse_change(f"{name}={value}{where}") for value in dict.fromkeys(values)]


@dataclass(frozen=True)
class Design:
    """The points of a sweep. Each has one change for each of the same quantities."""

    points: list[Point]
    grid: tuple[int, ...] = ()  #: the values of each quantity, if the points are every combination of those


def grid_design(vary: Sequence[str]) -> Design:
    axes = [parse_axis(text) for text in vary]
    if not axes or len({(axis[0].name, axis[0].limits) for axis in axes}) < len(axes):
        raise EvapdbError("Give one --vary for each quantity, such as --vary rvp-=0,0.5,1; or --points, or --solve.")
    if (count := math.prod(map(len, axes))) > MOST_POINTS:
        raise EvapdbError(f"The grid has {count:,} points; the limit is {MOST_POINTS:,}. Use fewer values.")
    return Design(list(product(*axes)), tuple(map(len, axes)))


def _idle_axes(con: Connection, run: Run, design: Design) -> list[Finding]:
    """The quantities along which no total changes."""
    totals = np.array(column(run_file(con, "questions/sweep_sums", run=run.id)))
    if not design.grid or len(totals) != len(design.points):
        return []
    grid, remedy = totals.reshape(design.grid), "This method and selection do not use it."
    return [
        warning("", f"Varying {change.name} does nothing.", remedy)
        for at, change in enumerate(design.points[0])
        if design.grid[at] > 1 and are_alike(grid.min(axis=at), grid.max(axis=at))
    ]


def _compute(
    common: tuple[County, Catalog], points: Sequence[tuple[int, Point]]
) -> list[tuple[list[Finding], pd.DataFrame | None]]:
    """What a worker runs. For each point: what the checks say that is new, and its rows unless that is an error."""
    county, catalog = common
    known, results = set(county.findings((), catalog)), list[tuple[list[Finding], pd.DataFrame | None]]()
    for number, point in points:
        found = [each for each in county.findings(point, catalog) if each not in known]
        try:
            is_sound = not any(each.severity == "error" for each in found)
            rows = emissions(county.selection, county.county, county.year, county.changed(point)) if is_sound else None
        except EvapdbError as problem:
            found, rows = [error("", str(problem), "")], None
        results.append((found, None if rows is None else rows.assign(pointID=number)))
    return results


def _store_points(con: Connection, run: Run, design: Design, crew: Crew, progress: Progress | None) -> None:
    catalog, numbered = read_catalog(con), list(enumerate(design.points, 1))
    cells = [(run.id, number, change.name, change.text) for number, point in numbered for change in point]
    con.register("points", pd.DataFrame(cells))
    con.execute("INSERT INTO sweepPoint FROM points")
    con.execute("CREATE TEMP TABLE swept AS SELECT * EXCLUDE (MOVESRunID) FROM sweepOutput LIMIT 0")
    report, done = Report(con, catalog, len(run.counties)), 0
    size = min(_POINTS_IN_TASK, math.ceil(len(numbered) / crew.size))
    commons = ((county, catalog) for county in kept_counties(con, run, run.selection))
    tasks = ((common, numbered[first : first + size]) for common in commons for first in range(0, len(numbered), size))
    for (county, _), results in crew.map(_compute, tasks):
        for found, _ in results:
            report.add(found, county.county)
            try:
                report.stop_on_errors()
            except EvapdbError as problem:
                texts = (change.text for change in design.points[done % len(numbered)])
                raise EvapdbError(f"At {', '.join(texts)}: {problem}") from problem
            done += 1
        con.register("points", pd.concat([rows for _, rows in results]))
        con.execute("INSERT INTO swept BY NAME FROM points")
        if progress:
            progress(done, len(numbered) * len(run.counties) * len(run.years))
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
    report.add(_idle_axes(con, run, design))
    write_messages(con, run.id, ((each.severity, f"In the sweep: {each.message}") for each in report.problems()))


def run_sweep(
    con: Connection,
    request: Request,
    design: Design,
    notes: Sequence[Finding],
    resources: Resources,
    refine: Callable[[Run], Design] | None = None,
) -> int:
    """Store the unchanged run and its points, or nothing. Returns the run, which is unfinished until the last point.

    ``refine`` gives the points in place of the design's, once the run has been computed.
    """
    if request.scale == "rates":
        raise EvapdbError("A sweep is of inventories. Give --inventory, or see `evapdb lookup` for rates.")
    # The points can read only what the run keeps. So it takes the first value of any change that needs more tables.
    completed, _ = complete(con, read_catalog(con), request)
    first = [change.text for change in design.points[0] if needs_more_tables(selection_of(completed), change)]
    units = completed.days_computed * len(design.points) // 2  # points share work, and their workers start slowly
    with all_or_no_runs(con), resources.crew(units) as crew:
        started = open_new_run(con, replace(request, changes=(*request.changes, *first)), notes, unremarked=first)
        con.execute("INSERT INTO sweepPoint (MOVESRunID) VALUES (?)", [started.run_id])  # so that it is never resumed

        def sweep(run: Run) -> None:
            con.execute("DELETE FROM sweepPoint WHERE MOVESRunID = ?", [run.id])
            _store_points(con, run, refine(run) if refine else design, crew, resources.progress)

        return complete_run(con, started, before_finishing=sweep)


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
