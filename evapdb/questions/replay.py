"""A county's results, computed again in memory."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from evapdb.calculators.selection import Selection
from evapdb.ids import VEHICLE_COLUMNS
from evapdb.model.unit import Job, compute_jobs
from evapdb.rows import Rows

#: The columns of ``movesOutput`` that tell its rows apart.
KEYS = (
    *("yearID", "monthID", "dayID", "hourID", "stateID", "countyID", "pollutantID", "processID"),
    *VEHICLE_COLUMNS,
    "roadTypeID",
)


def emissions(selection: Selection, county: int, year: int, inputs: Mapping[str, Rows]) -> pd.DataFrame:
    """One county's rows of ``movesOutput``, month by month. A column that was summed over is NaN."""
    return emissions_of(selection, year, {county: inputs})


def emissions_of(selection: Selection, year: int, counties: Mapping[int, Mapping[str, Rows]]) -> pd.DataFrame:
    """The same for several counties, which share some of the work."""
    pieces: dict[str, list[np.ndarray]] = {name: [] for name in (*KEYS, "emissionQuant")}
    jobs = [Job(county, year, selection.months, inputs) for county, inputs in counties.items()]
    for unit in compute_jobs(replace(selection, keep_steps=False), jobs):
        when = {"yearID": year, "monthID": unit.month, "stateID": unit.county // 1000, "countyID": unit.county}
        for part in unit.parts:
            if part.table == "results.movesOutput":
                values = {**when, **part.constants, **part.columns}
                for name, piece in pieces.items():
                    piece.append(np.broadcast_to(np.asarray(values.get(name), float), len(part)))
    return pd.DataFrame({name: np.concatenate(piece) for name, piece in pieces.items()})


def whole_numbers(frame: pd.DataFrame) -> pd.DataFrame:
    """IDs as integers, blanks and all."""
    return frame.astype({name: "Int64" for name in frame.columns if name.endswith("ID")})
