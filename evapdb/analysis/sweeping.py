"""Many sets of changes over one run. Inputs are read once, and each point redoes only the work that it touches."""

import math
import re
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import product

import numpy as np
import pandas as pd

from evapdb.analysis.measure import Point
from evapdb.analysis.replay import KEYS, as_frame, whole_numbers, without_steps
from evapdb.errors import EvapdbError
from evapdb.inputs.changes.syntax import Change, ChangeText, parse_change
from evapdb.inputs.checks.findings import Finding, Report, warning
from evapdb.inputs.county_inputs import CountyInputs
from evapdb.inputs.needs import needs_more_tables
from evapdb.inputs.saved import SavedInputs
from evapdb.progress import Progress
from evapdb.request import Request
from evapdb.runs.engine import compute_and_store, finish_run, leaving_unfinished, store_inputs
from evapdb.runs.evaluate import are_alike, evaluate
from evapdb.runs.plan import plan_run
from evapdb.runs.workers import Workers
from evapdb.runs.writer import write_messages
from evapdb.sqltext import Connection, column, execute, names, run_file, sql_template
from evapdb.storage.catalog import read_catalog
from evapdb.storage.runs import Run, all_or_no_runs
from evapdb.units import GRAMS_PER

MAX_POINTS, _POINTS_IN_TASK = 10_000, 10
NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?"


def parse_axis(text: str) -> list[Change]:
    """``rvp-=0,1`` or ``temperature+=0:10:2``: a change with a list of values, or FIRST:LAST:STEP."""
    written, values = ChangeText.of(text), []
    for word in written.value.replace(" ", "").split(","):
        if not (span := re.fullmatch(f"({NUMBER}):({NUMBER}):({NUMBER})", word)):
            values.append(word)
            continue
        first, last, step = map(Decimal, span.groups())
        if not step or (last - first) / step < 0:
            raise EvapdbError(f"In {text!r}: that step does not lead from {first} to {last}. Write FIRST:LAST:STEP.")
        if (count := int((last - first) / step) + 1) > MAX_POINTS:
            raise EvapdbError(f"{text!r} has {count:,} points; the limit is {MAX_POINTS:,}. Use fewer values.")
        values += [f"{first + index * step:f}" for index in range(count)]
    return [written.parse(value) for value in dict.fromkeys(values)]


@dataclass(frozen=True)
class Design:
    """The points of a sweep. Each has one change for each of the same quantities."""

    points: list[Point]
    grid: tuple[int, ...] = ()  #: the values of each quantity, if the points are every combination of those


def grid_design(vary: Sequence[str]) -> Design:
    axes = [parse_axis(text) for text in vary]
    if not axes or len({(axis[0].name, axis[0].limits) for axis in axes}) < len(axes):
        raise EvapdbError("Give one --vary for each quantity, such as --vary rvp-=0,0.5,1; or --points, or --solve.")
    if (count := math.prod(map(len, axes))) > MAX_POINTS:
        raise EvapdbError(f"The grid has {count:,} points; the limit is {MAX_POINTS:,}. Use fewer values.")
    return Design(list(product(*axes)), tuple(map(len, axes)))


def _idle_axes(con: Connection, run: Run, design: Design) -> list[Finding]:
    """The quantities along which no total changes."""
    totals = np.array(column(run_file(con, "analysis/sweep_sums", run=run.id)))
    if not design.grid or len(totals) != len(design.points):
        return []
    grid, remedy = totals.reshape(design.grid), "This method and selection do not use it."
    return [
        warning("", f"Varying {change.name} does nothing.", remedy)
        for index, change in enumerate(design.points[0])
        if design.grid[index] > 1 and are_alike(grid.min(axis=index), grid.max(axis=index))
    ]


def _compute(
    task: tuple[CountyInputs, Sequence[tuple[int, Point]]],
) -> list[tuple[int, Sequence[Finding], pd.DataFrame]]:
    """Return the county, the findings and the rows of each numbered point. This is what a worker runs."""
    inputs, numbered = task
    evaluations = evaluate([without_steps(inputs)], [point for _, point in numbered], check=True)
    return [
        (inputs.county, evaluation.counties[0].findings, as_frame(evaluation.months).assign(pointID=number))
        for (number, _), evaluation in zip(numbered, evaluations, strict=True)
    ]


def _store_points(con: Connection, run: Run, design: Design, workers: Workers, progress: Progress | None) -> None:
    catalog, numbered = read_catalog(con), list(enumerate(design.points, 1))
    cells = [(run.id, number, change.name, change.text) for number, point in numbered for change in point]
    con.register("points", pd.DataFrame(cells))
    con.execute("INSERT INTO sweepPoint FROM points")
    con.execute("CREATE TEMP TABLE swept AS SELECT * EXCLUDE (MOVESRunID) FROM sweepOutput LIMIT 0")
    report, done = Report(con, catalog, len(run.counties)), 0
    size = min(_POINTS_IN_TASK, math.ceil(len(numbered) / workers.size))
    counties = SavedInputs(con, run).counties()
    tasks = ((inputs, numbered[first : first + size]) for inputs in counties for first in range(0, len(numbered), size))
    for results in workers.map(_compute, tasks):
        for county, findings, _ in results:
            report.add(findings, county)
            try:
                report.stop_on_errors()
            except EvapdbError as problem:
                texts = (change.text for change in design.points[done % len(numbered)])
                raise EvapdbError(f"At {', '.join(texts)}: {problem.message}") from problem
            done += 1
        con.register("points", pd.concat([rows for *_, rows in results]))
        con.execute("INSERT INTO swept BY NAME FROM points")
        if progress:
            progress(done, len(numbered) * len(run.counties) * len(run.years))
    con.execute(
        sql_template(
            "analysis/store_sweep", run=run.id, keys=names(name for name in KEYS if name not in run.summed_over)
        )
    )
    report.add(_idle_axes(con, run, design))
    write_messages(
        con, run.id, ((problem.severity, f"In the sweep: {problem.message}") for problem in report.problems())
    )


def run_sweep(
    con: Connection,
    request: Request,
    design: Design,
    notes: Sequence[Finding],
    workers: Workers,
    progress: Progress,
    refine: Callable[[Run], Design] | None = None,
) -> int:
    """Store the unchanged run and its points, or nothing. Returns the run, which is unfinished until the last point.

    ``refine`` gives the points in place of the design's, once the run has been computed.
    """
    if request.scale == "rates":
        raise EvapdbError("A sweep is of inventories. Give --inventory, or see `evapdb lookup` for rates.")
    # The points can read only what the run keeps. So it takes the first value of any change that needs more tables.
    started, unchanged = time.monotonic(), plan_run(con, request)
    first = [change.text for change in design.points[0] if needs_more_tables(unchanged.selection, change)]
    plan = plan_run(con, replace(request, changes=(*request.changes, *first)), notes, may_have_no_effect=first)
    workers.start(plan.request.days_computed * len(design.points) // 2)  # points share much of their work
    with all_or_no_runs(con):
        run = store_inputs(con, plan, Workers())
        execute(con, "INSERT INTO sweepPoint (MOVESRunID) VALUES (?)", run.id)  # so that it is never resumed
        compute_and_store(con, run, Workers())
        execute(con, "DELETE FROM sweepPoint WHERE MOVESRunID = ?", run.id)
        with leaving_unfinished(run, lambda: run.county_months):
            _store_points(con, run, refine(run) if refine else design, workers, progress)
        finish_run(con, run, started)
    return run.id


def sweep_points(con: Connection, run_id: int) -> pd.DataFrame:
    """A row for each point, and a column for each quantity: ``rvp`` if it is set, ``rvp-=`` if it is shifted."""
    cells = execute(
        con, "SELECT pointID, change FROM sweepPoint WHERE MOVESRunID = ? ORDER BY rowid", run_id
    ).fetchall()
    points: dict[int, dict[str, float | str]] = {}
    for number, text in cells:
        change = parse_change(text)
        points.setdefault(number, {})[change.label] = change.value
    return pd.DataFrame([{"pointID": number} | values for number, values in points.items()])


def sweep_table(con: Connection, run_id: int) -> pd.DataFrame:
    """The tidy table: the points' values beside their rows of ``sweepOutput``."""
    rows = run_file(con, "analysis/sweep_rows", run=run_id).df()
    return whole_numbers(sweep_points(con, run_id).merge(rows.dropna(axis=1, how="all"), on="pointID"))


def _is_of_area(run: Run) -> bool:
    return bool(run.area) and run.geography == "county"


def sweep_period(run: Run) -> str:
    """What ``sweep_totals`` are totals of."""
    period = "over the period" if run.time_step in ("month", "year") else "on a mean day"
    return period + (f", in {run.area}" if _is_of_area(run) else (", in whole counties" if run.area else ""))


def sweep_totals(con: Connection, run: Run, pollutant: int) -> pd.DataFrame:
    """US tons at each point, and in each year if there are several."""
    in_tons = GRAMS_PER[run.mass_units] / GRAMS_PER["ton"]
    totals = run_file(
        con, "analysis/sweep_totals", run=run.id, pollutant=pollutant, tons_per_unit=in_tons, in_area=_is_of_area(run)
    ).df()
    return sweep_points(con, run.id).merge(
        totals if len(run.years) > 1 else totals.drop(columns="yearID"), on="pointID"
    )
