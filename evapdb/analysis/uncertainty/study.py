"""Drawing one run or a pair, and storing all of it or nothing."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from evapdb.analysis.measure import Measure
from evapdb.analysis.replay import add_up
from evapdb.analysis.uncertainty.distributions import Quantity, draw
from evapdb.analysis.uncertainty.drawing import Draws, compute_draws
from evapdb.analysis.uncertainty.estimate_errors import draw_errors
from evapdb.analysis.uncertainty.other_methods import other_methods
from evapdb.analysis.uncertainty.variance import variance_shares
from evapdb.errors import EvapdbError
from evapdb.progress import Progress
from evapdb.runs.workers import Workers
from evapdb.sqltext import Connection, insert_row, transaction
from evapdb.storage.runs import Run, delete_draws
from evapdb.units import GRAMS_PER

MAX_DRAWS = 65_536


@dataclass(frozen=True)
class _Drawn:
    run: Run
    measure: Measure
    shared: Draws
    errors: dict[int, Draws]  #: of the estimate, by county
    grams: pd.DataFrame
    county_grams: dict[int, float]  #: of the run itself

    def summed_errors(self) -> pd.DataFrame:
        """By draw and quantity: the counties' errors, each weighted by the county's emissions."""
        weighted = (
            pd.DataFrame(own.values * self.county_grams[county], columns=own.names)
            for county, own in self.errors.items()
        )
        return add_up(weighted)


def _refuse_unlike(a: Run, b: Run, measures: Sequence[Measure]) -> None:
    has_like_years = a.years == b.years or len(a.years) == len(b.years) == 1
    if not has_like_years or a.mass_units != b.mass_units or measures[0].period != measures[-1].period:
        raise EvapdbError(
            f"Runs {a.id} and {b.id} differ in their years, units, period or area, so they have no difference to draw. "
            f"Make the second with `evapdb compare {a.id} --set ...`, or draw each alone."
        )
    if (a.pollutants, a.processes) != (b.pollutants, b.processes):
        raise EvapdbError(
            f"Runs {a.id} and {b.id} differ in their pollutants or processes. Run the same selection on both."
        )


def _insert(con: Connection, table: str, run: Run, rows: pd.DataFrame) -> None:
    if "emissionQuant" in rows:
        rows = rows.assign(emissionQuant=rows["emissionQuant"] / GRAMS_PER[run.mass_units])
    if len(rows):
        con.register("drawn", rows)
        con.execute(f"INSERT INTO results.{table} BY NAME SELECT {run.id} AS MOVESRunID, * FROM drawn")
        con.unregister("drawn")


def _shares(shared: Draws, errors: pd.DataFrame, grams: pd.DataFrame) -> pd.DataFrame:
    largest = errors.abs().max()  # the fit needs columns of like size
    scaled = (errors / largest.where(largest > 0, 1)).to_numpy(dtype=float)
    return variance_shares([*shared.names, *errors], np.hstack([shared.values, scaled]), grams)


def _store(con: Connection, drawn: _Drawn, quantities: Sequence[Quantity], methods: pd.DataFrame) -> None:
    run, all_draws = drawn.run, [drawn.shared, *drawn.errors.values()]
    values = [
        (number, name, change.value, change.text)
        for number in range(1, len(drawn.shared.values) + 1)
        for draws in all_draws
        for name, change in zip(draws.names, draws.point(number), strict=True)
    ]
    names = {name for draws in all_draws for name in draws.names}
    rows = pd.DataFrame([quantity.row for quantity in quantities if quantity.name in names])
    _insert(con, "uncertainQuantity", run, rows.replace({"": None}))
    _insert(con, "draw", run, pd.DataFrame(values, columns=["drawID", "quantityName", "value", "change"]))
    grams = drawn.grams.rename_axis(columns="drawID").stack().rename("emissionQuant").reset_index()
    _insert(con, "drawOutput", run, drawn.measure.with_day_shares(grams))
    _insert(con, "varianceShare", run, _shares(drawn.shared, drawn.summed_errors(), drawn.grams))
    _insert(con, "otherMethod", run, methods)


def _difference(a: _Drawn, b: _Drawn) -> pd.DataFrame:
    before = a.grams.rename(dict(zip(a.run.years, b.run.years, strict=True)), level="yearID")
    return b.grams.sub(before, fill_value=0)


def draw_runs(
    con: Connection,
    runs: Sequence[Run],
    quantities: Sequence[Quantity],
    count: int,
    seed: int,
    by: Sequence[str],
    workers: Workers,
    progress: Progress,
) -> None:
    """One run; or two, on the same draws, with the second set against the first."""
    if not 2 <= count <= MAX_DRAWS or not 0 <= seed < 2**63:
        raise EvapdbError(f"--draws must be from 2 to {MAX_DRAWS:,}, and --seed a whole number that is not below 0.")
    distinct = list({run.id: run for run in runs}.values())
    measures = [Measure.of(con, run, by) for run in distinct]
    _refuse_unlike(runs[0], runs[-1], measures)
    of_all = [quantity for quantity in quantities if not quantity.estimate_topic]
    shared = Draws(
        [quantity.name for quantity in of_all], [quantity.change for quantity in of_all], draw(of_all, count, seed)
    )
    of_estimate = [quantity for quantity in quantities if quantity.estimate_topic]
    errors = [draw_errors(con, run, of_estimate, count, seed) for run in distinct]
    if not of_all and not any(own.names for by_county in errors for own in by_county.values()):
        raise EvapdbError("None of the quantities applies to the run. Leave out --only, or load inputDistribution.")
    county_years = sum(len(measure.shares) * len(run.years) for run, measure in zip(distinct, measures, strict=True))
    done = 0

    def advance(more: int) -> None:
        nonlocal done
        done += more
        progress(done, count * county_years)

    advance(0)
    drawn, methods = [], []
    workers.start(count * sum(run.days_computed for run in distinct))
    for run, measure, own in zip(distinct, measures, errors, strict=True):
        methods.append(other_methods(con, run))
        drawn.append(
            _Drawn(run, measure, shared, own, *compute_draws(con, run, measure, shared, own, workers, advance))
        )
    with transaction(con):
        delete_draws(con, [run.id for run in distinct])
        for result, of_methods in zip(drawn, methods, strict=True):
            against = runs[0].id if len(runs) > 1 and result is drawn[-1] else None
            facts = {
                "againstRunID": against,
                "draws": count,
                "seed": seed,
                "period": result.measure.period,
                "breakdown": ", ".join(by) or None,
            }
            insert_row(con, "results.uncertainty", {"MOVESRunID": result.run.id, **facts})
            _store(con, result, quantities, of_methods)
        if len(drawn) > 1:
            errors_apart = drawn[-1].summed_errors().sub(drawn[0].summed_errors(), fill_value=0)
            shares = _shares(shared, errors_apart, _difference(*drawn))
            _insert(con, "varianceShare", runs[-1], shares.assign(againstRunID=runs[0].id))
