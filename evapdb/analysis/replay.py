"""A county's results, computed again in memory."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from evapdb.arrays import Floats
from evapdb.calculators.model.date_sequence import DATED
from evapdb.calculators.model.months import MonthResult
from evapdb.ids import VEHICLE_COLUMNS, state_of
from evapdb.inputs.county_inputs import CountyInputs
from evapdb.runs.evaluate import evaluate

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


def whole_numbers(frame: pd.DataFrame) -> pd.DataFrame:
    """IDs as integers, blanks and all; and dates as dates."""
    if "date" in frame:
        frame = frame.assign(date=pd.to_datetime(frame["date"].astype(int).astype(str), format="%Y%m%d"))
    return frame.astype({name: "Int64" for name in frame.columns if name.endswith("ID")})
