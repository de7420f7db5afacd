"""Change a number in an input table."""

import numpy as np

from evapdb.arrays import Bools, Floats, floored, group_ids, ratio, sum_by
from evapdb.cache import cached_with_marks
from evapdb.calculators.changes import OPERATORS
from evapdb.inputs.changes.syntax import QUANTITIES, Change
from evapdb.physics.weather import altitude_flag, altitude_ft, pressure_inhg
from evapdb.rows import NO_ROW, Rows


def _with_range(rows: Rows, change: Change) -> Floats:
    """Each day is stretched about its own mean. A steady one has no shape to stretch."""
    air_f = rows["temperature"]
    first, day = group_ids(rows["date" if "date" in rows else "monthID"])
    mean_f = (sum_by(air_f, day, shape=first.shape) / np.bincount(day))[day]
    range_f = np.array([np.ptp(air_f[day == index]) for index in range(len(first))])[day]
    new_range_f = floored(OPERATORS[change.operator](range_f, float(change.value)))
    return mean_f + (air_f - mean_f) * ratio(new_range_f, range_f, 1)


def _new_values(rows: Rows, column: str, change: Change) -> Floats:
    operate, value = OPERATORS[change.operator], float(change.value)
    if change.name == "altitude":
        return pressure_inhg(operate(altitude_ft(rows[column]), value))
    return _with_range(rows, change) if change.name == "temperature-range" else operate(rows[column], value)


@cached_with_marks
def changed_values(rows: Rows, change: Change, where: bytes | None = None) -> Rows:
    """``where`` is a mask of the rows to change, as bytes so that counties can share the result."""
    which: Bools = np.ones(len(rows), dtype=bool) if where is None else np.frombuffer(where, dtype=bool)
    quantity = QUANTITIES[change.name]
    if quantity.constant:
        which = rows["constantName"] == quantity.constant
    columns = {name: np.where(which, _new_values(rows, name, change), rows[name]) for name in quantity.columns}
    if "barometricPressure" in columns:
        # A county's flag need not agree with its pressure, so a shift moves it only by crossing the line.
        old_flag, new_flag = altitude_flag(rows["barometricPressure"]), altitude_flag(columns["barometricPressure"])
        columns["altitude"] = np.where((change.operator == "=") | (new_flag != old_flag), new_flag, rows["altitude"])
    if "RVP" in columns:  # a cut takes the waiver's part first, so that the waiver cannot be taken away twice
        columns["rvpWaiver"] = floored(rows["rvpWaiver"] - floored(rows["RVP"] - columns["RVP"]))
    row_ids = np.where(which, NO_ROW, rows.marks["rowID"])  # a fault in these rows is not the file's
    return rows.with_columns(**columns).with_marks(rows.marks | {"rowID": row_ids})
