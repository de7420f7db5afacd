"""Apply changes to a copy of one county's input tables."""

from collections.abc import Sequence
from datetime import date
from functools import lru_cache
from itertools import product

import numpy as np

from evapdb.arrays import Bools, Floats, Ints, floored, group_ids, is_among, ratio, sum_by
from evapdb.calculators.changes import OPERATORS
from evapdb.calculators.fuel import fuel_types_of
from evapdb.calculators.method import CHOICES
from evapdb.ids import GASOLINE, MONTHS
from evapdb.inputs.changes.fuels import SUMMER_MONTHS, sell_e15, sell_study_fuel, without_waiver
from evapdb.inputs.changes.programs import change_programs
from evapdb.inputs.changes.syntax import MODEL_YEARS, QUANTITIES, TOTALS, Change, Limits
from evapdb.inputs.changes.totals import scale_some_vehicles, scale_vehicles, scale_vmt
from evapdb.inputs.checks.findings import Finding
from evapdb.physics.weather import altitude_flag, altitude_ft, pressure_inhg
from evapdb.rows import NO_ROW, Inputs, Rows
from evapdb.text import unbroken


def _with_range(rows: Rows, change: Change) -> Floats:
    """Each day is stretched about its own mean. A steady one has no shape to stretch."""
    air_f = rows["temperature"]
    first, day = group_ids(rows["date" if "date" in rows else "monthID"])
    mean_f = (sum_by(air_f, day, shape=first.shape) / np.bincount(day))[day]
    range_f = np.array([np.ptp(air_f[day == each]) for each in range(len(first))])[day]
    new_range_f = floored(OPERATORS[change.operator](range_f, float(change.value)))
    return mean_f + (air_f - mean_f) * ratio(new_range_f, range_f, 1)


def _new_values(rows: Rows, column: str, change: Change) -> Floats:
    operate, value = OPERATORS[change.operator], float(change.value)
    if change.name == "altitude":
        return pressure_inhg(operate(altitude_ft(rows[column]), value))
    return _with_range(rows, change) if change.name == "temperature-range" else operate(rows[column], value)


@lru_cache(maxsize=64)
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
    changed = rows.with_columns(**columns)
    changed.marks["rowID"] = np.where(which, NO_ROW, rows.marks["rowID"])  # a fault in these rows is not the file's
    return changed


_BLOCK = ("firstMonthID", "lastMonthID", "onlySourceTypeID", "beginModelYearID", "endModelYearID")
_EVERY_MONTH, _EVERY_MODEL_YEAR = [(1, 12)], [(1900, 2100)]


@lru_cache(maxsize=256)
def _blocks(limits: Limits, year: int) -> list[tuple[int, ...]]:
    """What some limits cover, as rows of ``_BLOCK``."""
    model_years = unbroken(limits.model_year) or _EVERY_MODEL_YEAR
    if limits.age:
        model_years = unbroken(year - age for age in limits.age if year - age in (limits.model_year or MODEL_YEARS))
    blocks = product(unbroken(limits.month) or _EVERY_MONTH, limits.source_type or [0], model_years)
    return [(*months, source_type, *years) for months, source_type, years in blocks]


def _record(inputs: Inputs, table: str, changes: Sequence[Change], year: int) -> None:
    """Add the rows by which the model applies some changes itself. A run that lacks the table has no use for them."""
    added = [(each.name, each.operator, each.value, *block) for each in changes for block in _blocks(each.limits, year)]
    if table in inputs and added:
        rows, names = inputs[table], ("quantity", "operator", "value", *_BLOCK)
        columns = dict(zip(names, zip(*added, strict=True), strict=True))
        ids = rows["changeID"].max(initial=0) + 1 + np.arange(len(added))
        inputs[table] = rows.joined(rows.like({"changeID": ids, **columns}))


def _change_stage_2(inputs: Inputs, change: Change, year: int) -> None:
    """Once one change is left to the model, so are those after it, to keep their order."""
    if "countyYear" not in inputs:
        return
    if change.limits.within_county or len(inputs["controlChange"]) or change.name == "stage2-excess":
        _record(inputs, "controlChange", [change], year)
        return
    rows = inputs["countyYear"]
    none = rows.like({"yearID": year, **dict.fromkeys(QUANTITIES["stage2"].columns, 0.0)})
    inputs["countyYear"] = changed_values(rows if len(rows) else none, change)


def _change_gasoline(inputs: Inputs, change: Change) -> list[Finding]:
    if change.name == "fuel":
        return sell_study_fuel(inputs, str(change.value))
    rows = inputs["fuelFormulation"]
    is_gasoline = fuel_types_of(inputs, rows["fuelFormulationID"]) == GASOLINE
    if change.name == "waiver":
        inputs["fuelFormulation"] = without_waiver(rows, is_gasoline)
    else:
        inputs["fuelFormulation"] = changed_values(rows, change, is_gasoline.tobytes())
    return []


def _change_gasoline_of_months(inputs: Inputs, change: Change) -> list[Finding]:
    """Months can share a formulation, so those that are changed get copies, under new IDs."""
    supply, formulations = inputs["fuelSupply"], inputs["fuelFormulation"]
    is_covered = is_among(supply["monthGroupID"], change.limits.month or MONTHS)
    if change.name == "waiver":
        is_covered &= is_among(supply["monthGroupID"], SUMMER_MONTHS)
    if not is_covered.any():
        return []
    sold, others = supply.take(is_covered), supply.take(~is_covered)
    copies = formulations.where(fuelFormulationID=sold["fuelFormulationID"])
    kept = formulations.where(fuelFormulationID=others["fuelFormulationID"])
    first_new = max(each["fuelFormulationID"].max(initial=0) for each in (supply, formulations)) + 1
    old_ids = np.unique(sold["fuelFormulationID"])

    def renumbered(rows: Rows) -> Rows:
        return rows.with_columns(fuelFormulationID=first_new + np.searchsorted(old_ids, rows["fuelFormulationID"]))

    part = inputs | {"fuelSupply": renumbered(sold), "fuelFormulation": renumbered(copies)}
    found = _change_gasoline(part, change)
    inputs["fuelSupply"] = others.joined(part["fuelSupply"])
    inputs["fuelFormulation"] = kept.joined(part["fuelFormulation"])
    return found


def _months(rows: Rows) -> Ints:
    return np.array([date.fromisoformat(each).month for each in rows["date"]]) if "date" in rows else rows["monthID"]


def _apply(inputs: Inputs, change: Change, year: int) -> list[Finding]:
    limits, table = change.limits, change.writes[0]
    if change.name in CHOICES:
        rows = inputs[table]
        inputs[table] = rows.with_columns(choice=np.where(rows["setting"] == change.name, change.value, rows["choice"]))
    elif change.name in ("e15", "e15-waived"):
        return sell_e15(inputs, change)
    elif table == "fuelFormulation":
        is_seasonal = limits.month or change.name == "waiver"
        return _change_gasoline_of_months(inputs, change) if is_seasonal else _change_gasoline(inputs, change)
    elif table in ("countyYear", "controlChange"):
        _change_stage_2(inputs, change, year)
    elif table == "imCoverage":
        return change_programs(inputs, change, year)
    else:
        for name in (name for name in change.writes if len(inputs.get(name, ()))):
            in_months = is_among(_months(inputs[name]), limits.month).tobytes() if limits.month else None
            inputs[name] = changed_values(inputs[name], change, in_months)
    return []


def _apply_to_total(inputs: Inputs, change: Change, year: int) -> list[Finding]:
    limits, value = change.limits, float(change.value)
    if not limits.within_county:
        return (scale_vehicles if change.name == "vehicles" else scale_vmt)(inputs, change.operator, value)
    if change.name == "vehicles":
        return scale_some_vehicles(inputs, value, limits.source_type, [year - each for each in limits.model_year])
    _record(inputs, "travelChange", [change], year)
    return []


def apply_changes(inputs: Inputs, changes: Sequence[Change], county: int, year: int) -> list[Finding]:
    """Change ``inputs`` in place. Fuel properties change in gasoline only."""
    own = [change for change in changes if change.covers(county)]
    _record(inputs, "fleetChange", [change for change in own if change.writes == ("fleetChange",)], year)
    others = (change for change in own if change.name not in TOTALS and change.writes != ("fleetChange",))
    found = [each for change in others for each in _apply(inputs, change, year)]
    for name in TOTALS:
        found += [each for change in own if change.name == name for each in _apply_to_total(inputs, change, year)]
    return found
