"""Computing a run under each draw. A draw is a list of changes, the same for every age and hour."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np
import pandas as pd

from evapdb.analysis.measure import Measure, Point
from evapdb.analysis.replay import add_up
from evapdb.arrays import Floats
from evapdb.errors import EvapdbError
from evapdb.inputs.changes.syntax import Change, with_value
from evapdb.inputs.checks.findings import Report
from evapdb.inputs.county_inputs import CountyInputs, vary
from evapdb.runs.workers import Workers
from evapdb.sqltext import Connection
from evapdb.storage.catalog import read_catalog
from evapdb.storage.runs import Run

#: The days of weather that one task computes, and the most amounts that a run's draws may store.
_DAYS_IN_TASK, _MAX_ROWS = 64, 20_000_000


@dataclass(frozen=True)
class Draws:
    """Those of some quantities. Draw 0 is the run itself."""

    names: list[str]
    changes: list[Change]
    values: Floats  #: by draw from 1, and quantity

    def __add__(self, more: "Draws") -> "Draws":
        return Draws(self.names + more.names, self.changes + more.changes, np.hstack([self.values, more.values]))

    def point(self, draw: int) -> Point:
        return self.point_at(self.values[draw - 1]) if draw else []

    def point_at(self, values: Floats) -> Point:
        return [with_value(change, value) for change, value in zip(self.changes, values.tolist(), strict=True)]

    def in_order_of_work(self) -> list[int]:
        """Draws that agree in the quantities with few levels come together, and so share the tanks' walk."""
        few = [values for values in self.values.T if len(set(values)) < len(values) / 4]
        return [0, *(np.lexsort([np.arange(len(self.values)), *few]) + 1).tolist()]


@dataclass(frozen=True)
class _Work:
    measure: Measure
    county: CountyInputs
    draws: Draws


def _compute(task: tuple[_Work, Sequence[int]]) -> tuple[tuple[int, int], pd.DataFrame]:
    """Return a county and year, and its grams in some draws. This is what a worker runs."""
    work, draws = task
    grams = work.measure.at(work.county, [work.draws.point(draw) for draw in draws])
    return (work.county.county, work.county.year), grams.set_axis(draws, axis=1)


def _refuse_impossible_draws(con: Connection, county: CountyInputs, draws: Draws) -> None:
    """Checking every draw would take as long as computing it, so each quantity's least and greatest stand for all."""
    catalog = read_catalog(con)
    report = Report(con, catalog, 1)
    for extremes in (draws.values.min(axis=0), draws.values.max(axis=0)):
        (changed,) = vary([county], draws.point_at(extremes), check=True)
        report.add(finding for finding in changed.findings if finding.severity == "error")
    if report.errors:
        messages = "\n".join(str(problem) for problem in report.problems())
        raise EvapdbError(f"Some draws are impossible in county {county.county}. Narrow their spread.\n{messages}")


def compute_draws(
    con: Connection,
    run: Run,
    measure: Measure,
    shared: Draws,
    own: Mapping[int, Draws],
    workers: Workers,
    advance: Callable[[int], None],
) -> tuple[pd.DataFrame, dict[int, float]]:
    """Grams, with a column for each draw; and the run's own grams by county.

    ``own`` has each county's further draws. ``advance`` is told of each so many draws of a county and year.
    """
    size = max(_DAYS_IN_TASK * len(run.counties) * len(run.years) // run.days_computed, 1)
    county_grams = dict.fromkeys(run.counties, 0.0)

    def tasks() -> Iterator[tuple[_Work, Sequence[int]]]:
        for county in measure.counties(con, run):
            work = _Work(measure, county, shared + own[county.county])
            _refuse_impossible_draws(con, county, work.draws)
            order = work.draws.in_order_of_work()
            yield from ((work, order[first : first + size]) for first in range(0, len(order), size))

    def of_county(county: int, results: Iterator[tuple[tuple[int, int], pd.DataFrame]]) -> pd.DataFrame:
        parts = []
        for _, part in results:
            rows = len(part) * (len(shared.values) + 1) * (len(measure.shares) if "countyID" in measure.by else 1)
            if rows > _MAX_ROWS:
                raise EvapdbError(f"That is over {_MAX_ROWS:,} rows of draws. Give fewer --draws, or less in --by.")
            parts.append(part)
            advance(int((part.columns > 0).sum()))
        grams = pd.concat(parts, axis=1).sort_index(axis=1)
        county_grams[county] += grams[0].sum()
        return grams

    by_county = groupby(workers.map(_compute, tasks()), lambda result: result[0])
    grams = add_up(of_county(county, results) for (county, _), results in by_county)
    measure.refuse_unless_stored(con, run, grams[0])
    return grams, county_grams
