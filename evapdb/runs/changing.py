"""Laying a run's changes over its own copy of one county's inputs. They are the last layer."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import product

import numpy as np

from evapdb.arrays import Bools, is_among
from evapdb.calculators.changes import OPERATORS
from evapdb.calculators.fuel import fuel_types_of
from evapdb.calculators.method import CHOICES
from evapdb.checks.findings import Finding
from evapdb.ids import GASOLINE
from evapdb.physics.weather import altitude_flag, altitude_ft, pressure_inhg
from evapdb.rows import NO_ROW, Inputs, Rows
from evapdb.runs.changes import QUANTITIES, TOTALS, Change, Limits
from evapdb.runs.own_totals import scale_some_vehicles, scale_vehicles, scale_vmt
from evapdb.runs.study_fuel import sell_study_fuel
from evapdb.text import unbroken

#: The test behind MOVES's I/M rates, which is Phoenix's, with the model years that it applies to.
_REFERENCE_PROGRAM = ((44, 1950, 1995), (45, 1996, 2060))
_EVERY_MONTH, _EVERY_MODEL_YEAR = [(1, 12)], [(1900, 2100)]


@lru_cache(maxsize=32)
def _changed(rows: Rows, change: Change, where: bytes | None = None) -> Rows:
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


def _record(inputs: Inputs, table: str, change: Change) -> None:
    """Add the rows by which the model applies a change itself. A run that lacks the table has no use for it."""
    if table not in inputs:
        return
    rows, limits = inputs[table], change.limits
    blocks = product(
        unbroken(limits.month) or _EVERY_MONTH,
        limits.source_type or [0],
        unbroken(limits.model_year) or _EVERY_MODEL_YEAR,
    )
    covered = np.array([(*months, source_type, *years) for months, source_type, years in blocks])
    names = ("firstMonthID", "lastMonthID", "onlySourceTypeID", "beginModelYearID", "endModelYearID")
    columns = {
        "changeID": rows["changeID"].max(initial=0) + 1 + np.arange(len(covered)),
        "quantity": change.name,
        "operator": change.operator,
        "value": change.value,
    }
    inputs[table] = rows.joined(rows.like(columns | dict(zip(names, covered.T, strict=True))))


def _change_stage_2(inputs: Inputs, change: Change, year: int) -> None:
    """Once one change is left to the model, so are those after it, to keep their order."""
    if "countyYear" not in inputs:
        return
    if change.limits.within_county or len(inputs["controlChange"]):
        _record(inputs, "controlChange", change)
        return
    rows = inputs["countyYear"]
    none = rows.like({"yearID": year, **dict.fromkeys(QUANTITIES["stage2"].columns, 0.0)})
    inputs["countyYear"] = _changed(rows if len(rows) else none, change)


def _reference_program(rows: Rows, year: int) -> Rows:
    cells = [(kind, fuel, *test) for kind in (21, 31, 32) for fuel in (1, 5) for test in _REFERENCE_PROGRAM]
    kind, fuel, test, first, last = zip(*cells, strict=True)
    return rows.like(
        {
            "polProcessID": 112,
            "yearID": year,
            "sourceTypeID": kind,
            "fuelTypeID": fuel,
            "IMProgramID": test,
            "inspectFreq": 2,
            "testStandardsID": test,
            "begModelYearID": first,
            "endModelYearID": last,
            "useIMyn": "Y",
            "complianceFactor": 100,
        }
    )


def _parted(programs: Rows, limits: Limits) -> tuple[Rows, Rows]:
    """The parts of some I/M programs that the limits cover, and the rest."""
    is_covered = is_among(programs["sourceTypeID"], limits.source_type or programs["sourceTypeID"])
    inside, outside = programs.take(is_covered), programs.take(~is_covered)
    if not limits.model_year:
        return inside, outside

    def in_years(years: set[int]) -> Rows:
        pieces = inside.take(slice(0))
        for first, last in unbroken(years):
            piece = inside.take((inside["begModelYearID"] <= last) & (inside["endModelYearID"] >= first))
            pieces = pieces.joined(
                piece.with_columns(
                    begModelYearID=np.maximum(piece["begModelYearID"], first),
                    endModelYearID=np.minimum(piece["endModelYearID"], last),
                )
            )
        return pieces

    ((first, last),) = _EVERY_MODEL_YEAR
    chosen = set(limits.model_year)
    return in_years(chosen), outside.joined(in_years(set(range(first, last + 1)) - chosen))


def _change_programs(inputs: Inputs, change: Change, year: int) -> None:
    if "imCoverage" not in inputs:
        return
    inside, outside = _parted(inputs["imCoverage"], change.limits)
    if change.value == "on":
        inside, _ = _parted(_reference_program(inside, year), change.limits)
    else:
        inside = inside.take(slice(0)) if change.value == "off" else _changed(inside, change)
    inputs["imCoverage"] = outside.joined(inside)


def _change_gasoline(inputs: Inputs, change: Change) -> list[Finding]:
    if change.name == "fuel":
        return sell_study_fuel(inputs, str(change.value))
    rows = inputs["fuelFormulation"]
    is_gasoline = fuel_types_of(inputs, rows["fuelFormulationID"]) == GASOLINE
    inputs["fuelFormulation"] = _changed(rows, change, is_gasoline.tobytes())
    return []


def _change_gasoline_of_months(inputs: Inputs, change: Change) -> list[Finding]:
    """Months can share a formulation, so those that are changed get copies, under new IDs."""
    supply, formulations = inputs["fuelSupply"], inputs["fuelFormulation"]
    is_covered = is_among(supply["monthGroupID"], change.limits.month)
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


def _apply(inputs: Inputs, change: Change, year: int) -> list[Finding]:
    limits, table = change.limits, change.writes[0]
    if change.name in CHOICES:
        rows = inputs[table]
        inputs[table] = rows.with_columns(choice=np.where(rows["setting"] == change.name, change.value, rows["choice"]))
    elif table == "fuelFormulation":
        return _change_gasoline_of_months(inputs, change) if limits.month else _change_gasoline(inputs, change)
    elif table == "fleetChange":
        _record(inputs, table, change)
    elif change.name == "stage2":
        _change_stage_2(inputs, change, year)
    elif change.name == "im":
        _change_programs(inputs, change, year)
    elif len(inputs.get(table, ())):
        in_months = is_among(inputs[table]["monthID"], limits.month).tobytes() if limits.month else None
        inputs[table] = _changed(inputs[table], change, in_months)
    return []


def _apply_to_total(inputs: Inputs, change: Change, year: int) -> list[Finding]:
    limits, value = change.limits, float(change.value)
    if not limits.within_county:
        return (scale_vehicles if change.name == "vehicles" else scale_vmt)(inputs, change.operator, value)
    if change.name == "vehicles":
        return scale_some_vehicles(inputs, value, limits.source_type, [year - each for each in limits.model_year])
    _record(inputs, "travelChange", change)
    return []


def apply_changes(inputs: Inputs, changes: Sequence[Change], county: int, year: int) -> list[Finding]:
    """Change ``inputs`` in place. Fuel properties change in gasoline only."""
    own = [change for change in changes if change.covers(county)]
    found = [each for change in own if change.name not in TOTALS for each in _apply(inputs, change, year)]
    for name in TOTALS:
        found += [each for change in own if change.name == name for each in _apply_to_total(inputs, change, year)]
    return found
