"""A change to a number in an input table."""

from functools import lru_cache

import numpy as np

from evapdb.arrays import Bools
from evapdb.calculators.changes import OPERATORS
from evapdb.physics.weather import altitude_flag, altitude_ft, pressure_inhg
from evapdb.rows import NO_ROW, Rows
from evapdb.runs.changes import QUANTITIES, Change


@lru_cache(maxsize=32)
def changed_values(rows: Rows, change: Change, where: bytes | None = None) -> Rows:
    """``where`` is a mask of the rows to change, as bytes so that counties can share the result."""
    operate, value = OPERATORS[change.operator], float(change.value)
    which: Bools = np.ones(len(rows), dtype=bool) if where is None else np.frombuffer(where, dtype=bool)
    columns = {}
    for name in QUANTITIES[change.name].columns:
        new = (
            pressure_inhg(operate(altitude_ft(rows[name]), value))
            if change.name == "altitude"
            else operate(rows[name], value)
        )
        columns[name] = np.where(which, new, rows[name])
    if "barometricPressure" in columns:
        # A county's flag need not agree with its pressure, so a shift moves it only by crossing the line.
        old_flag, new_flag = altitude_flag(rows["barometricPressure"]), altitude_flag(columns["barometricPressure"])
        columns["altitude"] = np.where((change.operator == "=") | (new_flag != old_flag), new_flag, rows["altitude"])
    changed = rows.with_columns(**columns)
    changed.marks["rowID"] = np.where(which, NO_ROW, rows.marks["rowID"])  # a fault in these rows is not the file's
    return changed
