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
    pieces: dict[str, list[np.ndarray]] = {name: [] for name in (*KEYS, "emissionQuant")}
    for unit in compute_jobs(replace(selection, keep_steps=False), [Job(county, year, selection.months, inputs)]):
        when = {"yearID": year, "monthID": unit.month, "stateID": county // 1000, "countyID": county}
        for part in unit.parts:
            if part.table == "results.movesOutput":
                values = {**when, **part.constants, **part.columns}
                for name, piece in pieces.items():
                    piece.append(np.broadcast_to(np.asarray(values.get(name), float), len(part)))
    return pd.DataFrame({name: np.concatenate(piece) for name, piece in pieces.items()})


def whole_numbers(frame: pd.DataFrame) -> pd.DataFrame:
    """IDs as integers, blanks and all."""
    return frame.astype({name: "Int64" for name in frame.columns if name.endswith("ID")})
