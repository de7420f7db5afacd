"""The changes that cover some vehicles in some months, and so are applied as the model runs."""

from collections.abc import Callable

import numpy as np

from evapdb.arrays import Floats, along
from evapdb.calculators.declare import step
from evapdb.ids import Mode, Process
from evapdb.rows import Rows

SOURCE = "The run's changes"
OPERATORS: dict[str, Callable[[Floats, float], Floats]] = {
    "=": lambda old, value: np.full_like(old, value),
    "+=": np.add,
    "-=": np.subtract,
    "*=": np.multiply,
    "cap=": np.minimum,
}
#: By process: the quantities that scale its rates.
SCALED_BY = {
    Process.PERMEATION: ("emissions", "permeation"),
    Process.VENTING: ("emissions",),
    Process.LEAKS: ("emissions", "liquid-leaks"),
    Process.REFUELING_VAPOR: ("emissions", "refueling", "refueling-vapor"),
    Process.SPILLAGE: ("emissions", "refueling", "spillage"),
}
#: By process and mode: the quantity that scales that mode's alone.
MODE_SCALED_BY = {
    Process.VENTING: {Mode.COLD_SOAK: "cold-soak", Mode.HOT_SOAK: "hot-soak", Mode.OPERATING: "running-loss"},
    Process.LEAKS: {
        Mode.COLD_SOAK: "liquid-leaks-cold",
        Mode.HOT_SOAK: "liquid-leaks-hot",
        Mode.OPERATING: "liquid-leaks-running",
    },
}


def _in_month(changes: Rows, month: int) -> Rows:
    return changes.take((changes["firstMonthID"] <= month) & (month <= changes["lastMonthID"]))


@step(grain="changeID", source=SOURCE)
def fleet_changes(fleetChange: Rows, month_id: int) -> Rows:
    return _in_month(fleetChange, month_id)


@step(grain="changeID", source=SOURCE)
def control_changes(controlChange: Rows, month_id: int) -> Rows:
    return _in_month(controlChange, month_id)


@step(grain="source type", source=SOURCE)
def vmt_factor(travelChange: Rows, source_types: tuple[int, ...], month_id: int) -> Floats:
    changes = _in_month(travelChange, month_id)
    only = along(changes["onlySourceTypeID"], "k->ks")
    covers = (only == 0) | (only == np.array(source_types))
    return np.where(covers, along(changes["value"], "k->ks"), 1).prod(axis=0)


def changed(values: Floats, changes: Rows, cohorts: Rows, *quantities: str, most: float = np.inf) -> Floats:
    """Some values, whose last axis is the cohort, after each change to these quantities in turn."""
    model_year = cohorts["modelYearID"]
    for index in (index for index, quantity in enumerate(changes["quantity"]) if quantity in quantities):
        covers = (model_year >= changes["beginModelYearID"][index]) & (model_year <= changes["endModelYearID"][index])
        if source_type := changes["onlySourceTypeID"][index]:
            covers &= cohorts["sourceTypeID"] == source_type
        new = OPERATORS[changes["operator"][index]](values, changes["value"][index])
        values = np.where(covers, np.minimum(new, most), values)
    return values


def factor_of(changes: Rows, cohorts: Rows, *quantities: str) -> Floats:
    """What the changes to these quantities come to, for each cohort."""
    return changed(np.ones(len(cohorts)), changes, cohorts, *quantities)


def common_factor(changes: Rows, quantity: str) -> Floats:
    """The same of a quantity that all vehicles share, as an array of one."""
    any_year = changes["beginModelYearID"].max(initial=1900, keepdims=True)
    return factor_of(changes, Rows({"modelYearID": any_year, "sourceTypeID": [0]}), quantity)


def rate_factor(process: Process, fleet_changes: Rows, cohorts: Rows) -> Floats:
    """What the changes multiply a process's rates by, for each cohort."""
    return factor_of(fleet_changes, cohorts, *SCALED_BY[process])


def mode_factors(process: Process, fleet_changes: Rows, cohorts: Rows) -> dict[Mode, Floats]:
    """The same for each mode, with the changes to that mode alone."""
    whole, own = rate_factor(process, fleet_changes, cohorts), MODE_SCALED_BY.get(process, {})
    return {mode: whole * factor_of(fleet_changes, cohorts, own.get(mode, "")) for mode in Mode}


def strengthened(effect: Floats, strength: Floats) -> Floats:
    """A factor on a rate, to the power of a change to its strength. At 0 it is 1, and has no effect."""
    if (strength == 1).all():
        return effect
    return np.power(effect, strength, out=effect * np.ones(strength.shape), where=effect > 0)
