"""A finished run computed again under further changes, in memory. It serves loops that calibrate or search."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import pandas as pd

from evapdb.analysis.comparison.inventories import SCC_PLACES, scc_of
from evapdb.analysis.replay import KEYS, as_frame, whole_numbers, without_steps
from evapdb.errors import warn
from evapdb.inputs.changes.syntax import Change
from evapdb.inputs.checks.findings import Report
from evapdb.inputs.county_inputs import CountyInputs
from evapdb.runs.evaluate import evaluate
from evapdb.runs.plan import plan_from_base
from evapdb.runs.run_inputs import saved_chunks
from evapdb.sqltext import Connection
from evapdb.storage.catalog import Catalog
from evapdb.storage.runs import Run

#: The columns of the view ``movesOutput`` that can have a value.
_COLUMNS = (*KEYS, "SCC", "emissionQuant")


def base_inputs(con: Connection, run: Run, changes: Sequence[str]) -> Iterator[list[CountyInputs]]:
    """Yield a run's saved inputs a chunk at a time, with any table that these changes need."""
    for chunk in saved_chunks(con, plan_from_base(con, run, changes), run):
        yield [without_steps(inputs) for inputs in chunk.counties]


def emissions_with(run: Run, chunks: Iterable[list[CountyInputs]], changes: Sequence[Change]) -> pd.DataFrame:
    """Compute the rows that ``movesOutput`` would have for a run with these further changes."""
    frames, report = [], Report(None, Catalog(), len(run.counties))
    for counties in chunks:
        (evaluation,) = evaluate(counties, [changes], check=True)
        for inputs in evaluation.counties:
            report.add(inputs.findings, inputs.county)
        report.stop_on_errors()
        frames.append(as_frame(evaluation.months))
    warn(*(problem.message for problem in report.problems() if problem.severity == "warning"))
    rows = pd.concat(frames, ignore_index=True)
    if run.summed_over:
        rows[run.summed_over] = np.nan
        rows = rows.groupby(list(KEYS), dropna=False, as_index=False).sum()
    has_scc = set(SCC_PLACES) <= set(run.selection.breakdown)
    return whole_numbers(rows.assign(SCC=scc_of(rows).astype(str) if has_scc else None)[list(_COLUMNS)])
