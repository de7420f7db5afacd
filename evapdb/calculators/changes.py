"""The changes that cover some vehicles in some months, and so are applied as the model runs."""

from collections.abc import Callable

import numpy as np

from evapdb.arrays import Floats, along
from evapdb.calculators.declare import step
from evapdb.ids import Process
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
    Process.PERMEATION: ("permeation",),
    Process.LEAKS: ("liquid-leaks",),
    Process.REFUELING_VAPOR: ("refueling", "refueling-vapor"),
    Process.SPILLAGE: ("refueling", "spillage"),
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
    for change in changes.records():
        if change["quantity"] in quantities:
            covers = (change["onlySourceTypeID"] == 0) | (cohorts["sourceTypeID"] == change["onlySourceTypeID"])
            covers &= cohorts["modelYearID"] >= change["beginModelYearID"]
            covers &= cohorts["modelYearID"] <= change["endModelYearID"]
            new = OPERATORS[change["operator"]](values, change["value"])
            values = np.where(covers, np.minimum(new, most), values)
    return values


def rate_factor(process: Process, fleet_changes: Rows, cohorts: Rows) -> Floats:
    """What the changes multiply a process's rates by, for each cohort."""
    return changed(np.ones(len(cohorts)), fleet_changes, cohorts, *SCALED_BY.get(process, ()))
