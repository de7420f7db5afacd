"""A county's results, computed again in memory."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from functools import reduce
from itertools import product
from typing import TypeVar

import numpy as np
import pandas as pd

from evapdb.arrays import Floats, Ints, group_ids
from evapdb.cache import cached
from evapdb.calculators.model.date_sequence import DATED
from evapdb.calculators.model.months import MonthResult
from evapdb.calculators.selection import Selection
from evapdb.ids import VEHICLE_COLUMNS, state_of
from evapdb.inputs.county_inputs import CountyInputs
from evapdb.inputs.saved import SavedInputs
from evapdb.rows import Columns, Rows, stack
from evapdb.runs.batches import TYPICAL_MONTHS
from evapdb.runs.evaluate import evaluate
from evapdb.runs.workers import Workers
from evapdb.storage.runs import chunks

Result = TypeVar("Result")

#: The columns of ``movesOutput`` that tell its rows apart.
KEYS = (
    *("yearID", "monthID", "dayID", "hourID", "stateID", "countyID", "pollutantID", "processID"),
    *VEHICLE_COLUMNS,
    "roadTypeID",
)
_OUTPUT = "results.movesOutput"
#: Those of ``datedOutput``.
DATED_KEYS = (*KEYS[:2], "date", *KEYS[2:])


def date_number(day: date) -> int:
    """A date as one of the other keys: 2020-07-14 is 20200714."""
    return int(f"{day:%Y%m%d}")


def emissions_of(counties: Sequence[CountyInputs], *, by_date: bool = False) -> pd.DataFrame:
    """Compute some counties' rows of ``movesOutput``, or of ``datedOutput``. A column that was summed over is NaN."""
    (evaluation,) = evaluate([without_steps(inputs) for inputs in counties])
    return as_frame(evaluation.months, by_date=by_date)


def map_saved_inputs(
    function: Callable[[list[CountyInputs]], Result],
    saved: SavedInputs,
    counties: Sequence[int],
    selection: Selection,
    workers: Workers,
) -> Iterator[Result]:
    """Call a function on a run's saved inputs for another selection, one year and a few counties at a time.

    The batches do not depend on the workers, so neither do any sums of the results.
    """
    run = saved.run
    days_of_county = run.days_computed / len(run.counties)
    size = max(int(TYPICAL_MONTHS * len(run.years) / days_of_county), 1)
    workers.start(int(days_of_county * len(counties)))
    sizes: deque[int] = deque()

    def batches() -> Iterator[list[CountyInputs]]:
        for year, chunk in product(run.years, chunks(counties)):
            inputs = saved.of(year, chunk, selection)
            for first in range(0, len(inputs), size):
                sizes.append(len(batch := inputs[first : first + size]))
                yield batch

    done, months = 0, len(selection.months)
    for result in workers.map(function, batches()):
        done += sizes.popleft()
        workers.progress(done * months, len(counties) * len(run.years) * months)
        yield result


def add_up(parts: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Add the sums of several counties and years, by their index."""
    return reduce(lambda total, more: total.add(more, fill_value=0), parts)


def add_up_each(batches: Iterable[Sequence[pd.DataFrame]]) -> Sequence[pd.DataFrame]:
    """Add up batches that have several tables: the first table of each batch, the second of each, and so on."""
    return reduce(lambda totals, more: [add_up(pair) for pair in zip(totals, more, strict=True)], batches)


def without_steps(inputs: CountyInputs) -> CountyInputs:
    return replace(inputs, selection=replace(inputs.selection, keep_steps=False))


def amounts_of(months: Iterable[MonthResult]) -> Floats:
    """Return the column emissionQuant of ``as_frame``, which is far quicker to make."""
    parts = (part for month in months for part in month.parts if part.table == _OUTPUT)
    return np.concatenate([[], *(part.columns["emissionQuant"] for part in parts)])


def as_frame(months: Iterable[MonthResult], *, by_date: bool = False) -> pd.DataFrame:
    pieces = {name: [np.zeros(0)] for name in (*(DATED_KEYS if by_date else KEYS), "emissionQuant")}
    for month in months:
        when = {
            "yearID": month.year,
            "monthID": month.month,
            "stateID": state_of(month.county),
            "countyID": month.county,
        }
        for part in month.parts:
            if part.table == (DATED if by_date else _OUTPUT):
                values = {**when, **part.constants, **part.columns}
                if by_date:
                    values["date"] = date_number(date.fromisoformat(part.constants["date"]))
                for name, piece in pieces.items():
                    piece.append(np.broadcast_to(np.asarray(values.get(name), float), len(part)))
    return pd.DataFrame({name: np.concatenate(piece) for name, piece in pieces.items()})


def summed_frame(months: Iterable[MonthResult], keys: Sequence[str]) -> pd.DataFrame:
    """Sum the rows of ``movesOutput`` to the column ``grams`` by some of its keys, none of which was summed over."""
    pieces: list[Columns] = []
    for month in months:
        when = {"yearID": month.year, "monthID": month.month, "countyID": month.county}
        for part in (part for part in month.parts if part.table == _OUTPUT):
            varying = [name for name in keys if name in part.columns]
            first, group = _groups_of(Rows({name: part.columns[name] for name in varying}))
            labels = {**when, **part.constants} | {name: part.columns[name][first] for name in varying}
            grams = np.bincount(group, part.columns["emissionQuant"], len(first))
            pieces.append({name: np.broadcast_to(labels[name], len(first)) for name in keys} | {"grams": grams})
    return pd.DataFrame(stack(pieces)) if pieces else pd.DataFrame(columns=[*keys, "grams"], dtype=float)


@cached
def _groups_of(keys: Rows) -> tuple[Ints, Ints]:
    return group_ids(*keys.columns.values())


def whole_numbers(frame: pd.DataFrame) -> pd.DataFrame:
    """IDs as integers, blanks and all; and dates as dates."""
    if "date" in frame:
        frame = frame.assign(date=pd.to_datetime(frame["date"].astype(int).astype(str), format="%Y%m%d"))
    return frame.astype({name: "Int64" for name in frame.columns if name.endswith("ID")})
