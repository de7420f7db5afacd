"""A county's results, computed again in memory."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from evapdb.arrays import Floats
from evapdb.calculators.model.date_sequence import DATED
from evapdb.calculators.model.months import Job, UnitResult, compute_jobs
from evapdb.calculators.selection import Selection
from evapdb.ids import VEHICLE_COLUMNS
from evapdb.rows import Rows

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


def emissions(
    selection: Selection, county: int, year: int, inputs: Mapping[str, Rows], *, by_date: bool = False
) -> pd.DataFrame:
    """One county's rows of ``movesOutput``, or of ``datedOutput``. A column that was summed over is NaN."""
    return emissions_of(selection, year, {county: inputs}, by_date=by_date)


def emissions_of(
    selection: Selection, year: int, counties: Mapping[int, Mapping[str, Rows]], *, by_date: bool = False
) -> pd.DataFrame:
    """The same for several counties, which share some of the work."""
    jobs = [Job(county, year, selection.months, inputs) for county, inputs in counties.items()]
    return as_frame(compute_jobs(replace(selection, keep_steps=False), jobs), by_date=by_date)


def amounts_of(units: Iterable[UnitResult]) -> Floats:
    """The column emissionQuant of ``as_frame``, which is far quicker to make."""
    parts = (part for unit in units for part in unit.parts if part.table == _OUTPUT)
    return np.concatenate([[], *(part.columns["emissionQuant"] for part in parts)])


def as_frame(units: Iterable[UnitResult], *, by_date: bool = False) -> pd.DataFrame:
    pieces = {name: [np.zeros(0)] for name in (*(DATED_KEYS if by_date else KEYS), "emissionQuant")}
    for unit in units:
        when = {"yearID": unit.year, "monthID": unit.month, "stateID": unit.county // 1000, "countyID": unit.county}
        for part in unit.parts:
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
