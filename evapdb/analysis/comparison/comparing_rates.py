"""A run of rates beside MOVES's own tables of rates."""

from collections.abc import Collection

import pandas as pd

from evapdb.analysis.comparison.comparing import Comparison
from evapdb.analysis.comparison.moves_results import MovesFlags, label_of, read_results, stated
from evapdb.errors import EvapdbError
from evapdb.ids import VEHICLE_COLUMNS
from evapdb.readers.frames import Source
from evapdb.readers.measurements import NoSuchTable, column
from evapdb.sqltext import Connection, execute
from evapdb.storage.runs import Run
from evapdb.text import figure
from evapdb.units import GRAMS_PER

_KEYS = ("yearID", "dayID", "hourID", "pollutantID", "processID", *VEHICLE_COLUMNS)
_PROFILE = "temperatureProfileID"
#: By table: its column of rates, the column that names the place, and its other keys.
_TABLES = {
    "ratePerDistance": ("ratePerDistance", "linkID", "monthID", "roadTypeID", "avgSpeedBinID"),
    "ratePerVehicle": ("ratePerVehicle", "zoneID", "monthID"),
    "ratePerProfile": ("ratePerVehicle", _PROFILE),
}


def _read(source: Source, table: str, flags: MovesFlags) -> pd.DataFrame:
    """It is empty if the source lacks the table."""
    rate, place, *more = _TABLES[table]
    names = dict.fromkeys((*_KEYS, place, *more, _PROFILE))
    keys = [column(name, "BIGINT", need="always" if name == place else "no") for name in names]
    try:
        rows = read_results(source, table, [*keys, column(rate)], flags)
    except NoSuchTable:
        return pd.DataFrame(columns=["MOVESRunID"])
    return rows if place == _PROFILE else rows[rows[_PROFILE].isna()]  # two tables have the column ratePerVehicle


def _theirs(rows: pd.DataFrame, table: str, units: str | None, run: Run, idling: Collection[int]) -> "pd.Series[float]":
    """Grams, by key. Where two runs have a key, one that is not ``idling`` wins, as run.mrs does over distance.mrs."""
    rate, *more = _TABLES[table]
    parts = []
    for _, own in sorted(rows.groupby("MOVESRunID"), key=lambda each: (each[0] in idling, -each[0])):
        grams = own[rate] * GRAMS_PER[stated(own, "massUnits", units, "--moves-units") or run.mass_units]
        parts.append(grams.groupby([own[name].fillna(0) for name in (*_KEYS, *more)]).sum())
    every = pd.concat(parts)
    return every[~every.index.duplicated()]


def _ours(con: Connection, table: str, run: Run) -> "pd.Series[float]":
    rate, *more = _TABLES[table]
    keys = [*_KEYS, *more]
    rows = execute(con, f"SELECT {', '.join(keys)}, {rate} FROM {table} WHERE MOVESRunID = ?", run.id).df()
    return rows.fillna(0).groupby(keys)[rate].sum() * GRAMS_PER[run.mass_units]


def compare_rates(con: Connection, run: Run, source: Source, flags: MovesFlags, *, run_first: bool) -> Comparison:
    """The sums of the rates that both have, by table, pollutant and process."""
    label, sums, notes = label_of(source), {}, []
    found = {table: _read(source, table, flags) for table in _TABLES}
    idling = set(found["ratePerDistance"]["MOVESRunID"])
    for table, rows in found.items():
        ours = _ours(con, table, run)
        if ours.empty or rows.empty:
            notes += [f"{label} has no {table}, so that is not compared."] if not ours.empty else []
            continue
        theirs = _theirs(rows, table, flags.units, run, idling)
        both = pd.DataFrame({"ours": ours, "theirs": theirs.reindex(ours.index)})
        if lacking := int((both["theirs"].isna() & (ours != 0)).sum()):
            notes.append(
                f"{lacking:,} of the run's rates in {table} are not in {label}, and are not compared. "
                "MOVES gives none for a road type with no VMT."
            )
        if (both := both.dropna()).empty:
            raise EvapdbError(f"{label} has none of run {run.id}'s rates in {table}. Run the same selection on both.")
        largest = (both["ours"] - both["theirs"]).abs().max()
        notes.append(f"In {table}, the largest difference in one rate is {figure(largest, 3)} g.")
        sums[table] = both.groupby(["pollutantID", "processID"]).sum()
    if not sums:
        raise EvapdbError(
            f"Run {run.id} holds rates, and {label} has none of its tables. Give MOVES's tables of rates."
        )
    table_of_sums = pd.concat(sums, names=["table"]).set_axis(["a", "b"] if run_first else ["b", "a"], axis=1)
    a, b = table_of_sums["a"], table_of_sums["b"]
    differences = pd.DataFrame({"a": a, "b": b, "difference": b - a, "percent": 100 * (b - a) / a.where(a != 0)})
    first, second = (f"run {run.id}", label)[:: 1 if run_first else -1]
    no_inputs = pd.DataFrame(columns=["group", "table"])
    return Comparison(first, second, "g, as sums of rates", differences.reset_index(), no_inputs, notes)
