"""Drawing one run or a pair, and storing all of it or nothing."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from evapdb.errors import EvapdbError
from evapdb.ids import GRAMS_PER
from evapdb.questions.measure import Measure
from evapdb.runs.records import Run
from evapdb.runs.workers import Resources
from evapdb.sampling.distributions import Quantity, draw
from evapdb.sampling.drawing import Draws, compute_draws
from evapdb.sampling.estimate_errors import change_in, counties_by_topic
from evapdb.sampling.other_methods import other_methods
from evapdb.sampling.variance import variance_shares
from evapdb.sqltext import Connection, insert_row, transaction
from evapdb.storage.runs import delete_draws

MOST_DRAWS = 65_536


@dataclass(frozen=True)
class _Drawn:
    run: Run
    measure: Measure
    draws: Draws
    grams: pd.DataFrame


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


def _store(con: Connection, drawn: _Drawn, quantities: Sequence[Quantity], methods: pd.DataFrame) -> None:
    run, draws = drawn.run, drawn.draws
    values = [
        (number, name, change.value, change.text)
        for number in range(1, len(draws.values) + 1)
        for name, change in zip(draws.names, draws.point(number), strict=True)
    ]
    rows = pd.DataFrame([each.row for each in quantities if each.name in draws.names])
    _insert(con, "uncertainQuantity", run, rows.replace({"": None}))
    _insert(con, "draw", run, pd.DataFrame(values, columns=["drawID", "quantityName", "value", "change"]))
    grams = drawn.grams.rename_axis(columns="drawID").stack().rename("emissionQuant").reset_index()
    _insert(con, "drawOutput", run, drawn.measure.with_day_shares(grams))
    _insert(con, "varianceShare", run, variance_shares(draws.names, draws.values, drawn.grams))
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
    resources: Resources,
) -> None:
    """One run; or two, on the same draws, with the second set against the first."""
    if not 2 <= count <= MOST_DRAWS or not 0 <= seed < 2**63:
        raise EvapdbError(f"--draws must be from 2 to {MOST_DRAWS:,}, and --seed a whole number that is not below 0.")
    distinct = list({run.id: run for run in runs}.values())
    measures, topics = [Measure.of(con, run, by) for run in distinct], [counties_by_topic(con, run) for run in distinct]
    _refuse_unlike(runs[0], runs[-1], measures)
    changes = [
        {each.name: change_in(run, each, own) for each in quantities} for run, own in zip(distinct, topics, strict=True)
    ]
    quantities = [each for each in quantities if any(own[each.name] for own in changes)]
    if not quantities:
        raise EvapdbError("None of the quantities applies to the run. Leave out --only, or load inputDistribution.")
    values, names = draw(quantities, count, seed), [each.name for each in quantities]

    county_years = sum(len(each.shares) * len(run.years) for run, each in zip(distinct, measures, strict=True))
    done = 0

    def advance(more: int) -> None:
        nonlocal done
        done += more
        if resources.progress:
            resources.progress(done, count * county_years)

    advance(0)
    drawn, methods = [], []
    with resources.crew(count * sum(run.days_computed for run in distinct)) as crew:
        for run, measure, own in zip(distinct, measures, changes, strict=True):
            made = {name: change for name in names if (change := own[name])}
            draws = Draws(list(made), list(made.values()), values[:, np.isin(names, list(made))])
            methods.append(other_methods(con, run))
            drawn.append(_Drawn(run, measure, draws, compute_draws(con, run, measure, draws, crew, advance)))

    with transaction(con):
        delete_draws(con, [run.id for run in distinct])
        for each, of_methods in zip(drawn, methods, strict=True):
            against = runs[0].id if len(runs) > 1 and each is drawn[-1] else None
            facts = {
                "againstRunID": against,
                "draws": count,
                "seed": seed,
                "period": each.measure.period,
                "breakdown": ", ".join(by) or None,
            }
            insert_row(con, "results.uncertainty", {"MOVESRunID": each.run.id, **facts})
            _store(con, each, quantities, of_methods)
        if len(drawn) > 1:
            shares = variance_shares(names, values, _difference(*drawn))
            _insert(con, "varianceShare", runs[-1], shares.assign(againstRunID=runs[0].id))
