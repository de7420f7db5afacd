"""Computing again, in memory, from the inputs that a run kept."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from evapdb.errors import EvapdbError
from evapdb.model.selection import VEHICLE_COLUMNS, Selection
from evapdb.model.unit import Job, compute_jobs
from evapdb.rows import Rows, unstored_marks
from evapdb.running.engine import read_run
from evapdb.running.gather import chunks
from evapdb.running.request import Request
from evapdb.sqltext import Connection, scalar
from evapdb.storage.catalog import read_catalog
from evapdb.storage.snapshot import SnapshotReader

#: The columns of ``movesOutput`` that tell its rows apart.
KEYS = (
    *("yearID", "monthID", "dayID", "hourID", "stateID", "countyID", "pollutantID", "processID"),
    *VEHICLE_COLUMNS,
    "roadTypeID",
)


def inventory_run(con: Connection, run_id: int | None) -> Request:
    """A finished inventory run's row; by default the latest."""
    run_id = run_id or scalar(con, "SELECT max(MOVESRunID) FROM movesRun WHERE scale = 'inventory'")
    if run_id is None:
        raise EvapdbError("This file has no finished inventory run. Start with `evapdb run`.")
    row = read_run(con, run_id)
    if row["scale"] != "inventory":
        raise EvapdbError(f"Run {run_id} holds rates, not an inventory. Run the same selection with --inventory.")
    return row


def as_request(row: Request) -> Request:
    """What a run was asked to do, without its name or its records."""
    records = ("MOVESRunID", "runName", "repeats", "status", "version", "defaultDatabaseUsed", "inputFingerprint")
    return {name: value for name, value in row.items() if name not in (*records, "runDateTime", "minutesDuration")}


class Replay:
    """The inputs that a run kept. Their rows belong to no file, so a fault in one is laid to a change."""

    def __init__(self, con: Connection, row: Request) -> None:
        self.row, self._reader = row, SnapshotReader(con, read_catalog(con), row["MOVESRunID"])

    def of(self, year: int, counties: Sequence[int]) -> dict[int, dict[str, Rows]]:
        found = self._reader.read(year, counties)
        for rows in (rows for inputs in found.values() for rows in inputs.values()):
            rows.marks = unstored_marks(len(rows))
        return found

    def __iter__(self) -> Iterator[tuple[int, int, dict[str, Rows]]]:
        """Each county and year, with its inputs."""
        for year, counties in chunks(self.row):
            yield from ((county, year, inputs) for county, inputs in self.of(year, counties).items())


def emissions(selection: Selection, county: int, year: int, inputs: Mapping[str, Rows]) -> pd.DataFrame:
    """One county's rows of ``movesOutput``, month by month. A column that was summed over is NaN."""
    pieces: dict[str, list[np.ndarray]] = {name: [] for name in (*KEYS, "emissionQuant")}
    for unit in compute_jobs(replace(selection, keep_steps=False), [Job(county, year, selection.months, inputs)]):
        when = {"yearID": year, "monthID": unit.month, "stateID": county // 1000, "countyID": county}
        for _, columns, constants in (part for part in unit.parts if part[0] == "results.movesOutput"):
            values = {**when, **constants, **columns}
            for name, piece in pieces.items():
                piece.append(np.broadcast_to(np.asarray(values.get(name), float), len(columns["emissionQuant"])))
    return pd.DataFrame({name: np.concatenate(piece) for name, piece in pieces.items()})


def whole_numbers(frame: pd.DataFrame) -> pd.DataFrame:
    """IDs as integers, blanks and all."""
    return frame.astype({name: "Int64" for name in frame.columns if name.endswith("ID")})
