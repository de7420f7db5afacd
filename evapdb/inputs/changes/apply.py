"""Apply changes to a copy of one county's input tables."""

from collections.abc import Sequence
from datetime import date
from itertools import product

import numpy as np

from evapdb.arrays import Ints, is_among
from evapdb.cache import cached
from evapdb.calculators.fuel import fuel_types_of
from evapdb.calculators.method import CHOICES
from evapdb.ids import GASOLINE, MONTHS
from evapdb.inputs.changes.fuels import SUMMER_MONTHS, sell_e15, sell_study_fuel, without_waiver
from evapdb.inputs.changes.programs import change_programs
from evapdb.inputs.changes.syntax import MODEL_YEARS, QUANTITIES, TOTALS, Change, Limits
from evapdb.inputs.changes.totals import scale_some_vehicles, scale_vehicles, scale_vmt
from evapdb.inputs.changes.values import changed_values
from evapdb.inputs.checks.findings import Finding
from evapdb.rows import Inputs, Rows
from evapdb.text import unbroken

_BLOCK = ("firstMonthID", "lastMonthID", "onlySourceTypeID", "beginModelYearID", "endModelYearID")
_EVERY_MONTH, _EVERY_MODEL_YEAR = [(1, 12)], [(1900, 2100)]


@cached
def _blocks(limits: Limits, year: int) -> list[tuple[int, ...]]:
    """What some limits cover, as rows of ``_BLOCK``."""
    model_years = unbroken(limits.model_year) or _EVERY_MODEL_YEAR
    if limits.age:
        model_years = unbroken(year - age for age in limits.age if year - age in (limits.model_year or MODEL_YEARS))
    blocks = product(unbroken(limits.month) or _EVERY_MONTH, limits.source_type or [0], model_years)
    return [(*months, source_type, *years) for months, source_type, years in blocks]


def _record(inputs: Inputs, table: str, changes: Sequence[Change], year: int) -> None:
    """Add the rows by which the model applies some changes itself. A run that lacks the table has no use for them."""
    added = [
        (change.name, change.operator, change.value, *block)
        for change in changes
        for block in _blocks(change.limits, year)
    ]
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
    first_new = max(rows["fuelFormulationID"].max(initial=0) for rows in (supply, formulations)) + 1
    old_ids = np.unique(sold["fuelFormulationID"])

    def renumbered(rows: Rows) -> Rows:
        return rows.with_columns(fuelFormulationID=first_new + np.searchsorted(old_ids, rows["fuelFormulationID"]))

    part = inputs | {"fuelSupply": renumbered(sold), "fuelFormulation": renumbered(copies)}
    findings = _change_gasoline(part, change)
    inputs["fuelSupply"] = others.joined(part["fuelSupply"])
    inputs["fuelFormulation"] = kept.joined(part["fuelFormulation"])
    return findings


def _months(rows: Rows) -> Ints:
    return np.array([date.fromisoformat(text).month for text in rows["date"]]) if "date" in rows else rows["monthID"]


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
        return scale_some_vehicles(
            inputs, value, limits.source_type, [year - model_year for model_year in limits.model_year]
        )
    _record(inputs, "travelChange", [change], year)
    return []


def apply_changes(inputs: Inputs, changes: Sequence[Change], county: int, year: int) -> list[Finding]:
    """Change ``inputs`` in place. Fuel properties change in gasoline only."""
    own = [change for change in changes if change.covers(county)]
    _record(inputs, "fleetChange", [change for change in own if change.writes == ("fleetChange",)], year)
    others = (change for change in own if change.name not in TOTALS and change.writes != ("fleetChange",))
    findings = [each for change in others for each in _apply(inputs, change, year)]
    for name in TOTALS:
        findings += [each for change in own if change.name == name for each in _apply_to_total(inputs, change, year)]
    return findings
