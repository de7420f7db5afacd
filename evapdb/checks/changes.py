"""Checks of what the changes to some vehicles lead to, and of a leak that would be counted twice."""

from collections.abc import Iterator, Sequence

import numpy as np

from evapdb.arrays import Floats
from evapdb.calculators.changes import changed, fleet_changes
from evapdb.calculators.fleet import cohort
from evapdb.calculators.refueling import stage_2_cut, stage_2_excess
from evapdb.calculators.vapor_leaks import leakers
from evapdb.checks.findings import Finding, error, warning
from evapdb.ids import Mode
from evapdb.model.county import Model
from evapdb.storage.layers import Layer, is_from


def _outside(table: str, quantity: str, values: Floats, most: float = np.inf) -> Iterator[Finding]:
    if len(wrong := values[(values < 0) | (values > most)]):
        limits = "at least 0" + f" and at most {most:g}" * (most < np.inf)
        yield error(
            table, f"The changes take {quantity} to {wrong[0]:g}, which is out of range.", f"It must be {limits}."
        )


def _in_month(month: Model) -> Iterator[Finding]:
    if len(month.inputs.get("fleetChange", ())):
        for name in sorted(set(month[fleet_changes]["quantity"]) - {"leaks"}):
            factor = changed(np.ones(len(month[cohort])), month[fleet_changes], month[cohort], name)
            yield from _outside("fleetChange", f"the factor on {name}", factor)
        if "leakPrevalence" in month:
            yield from _outside("fleetChange", "leaks", month[leakers].now, 1)
    if len(month.inputs.get("controlChange", ())):
        yield from _outside("controlChange", "stage2", month[stage_2_cut], 1)
        yield from _outside("controlChange", "stage2-excess", month[stage_2_excess], 1)


def check_changes(model: Model) -> list[Finding]:
    if not any(name in model and len(model[name]) for name in ("fleetChange", "controlChange")):
        return []
    found = (each for month in model.selection.months for each in _in_month(model.given(month_id=month)))
    return list(dict.fromkeys(found))


def check_leaks_counted_once(model: Model, layers: Sequence[Layer]) -> list[Finding]:
    """A scenario with its own hot soak rates and its own prevalence has probably made the one from the other."""
    if "leakPrevalence" not in model or not is_from(model["leakPrevalence"], layers, "scenario").any():
        return []
    rates = model["emissionRateByAge"]
    is_hot_soak = (rates["polProcessID"] == 112) & (rates["opModeID"] == Mode.HOT_SOAK)
    has_own_rates = (is_from(rates, layers, "scenario") & is_hot_soak).any()
    if not has_own_rates or is_from(model["leakerVentingRate"], layers, "scenario").any():
        return []
    message = "The scenarios give both leak prevalence and hot soak rates, and the prevalence moves those rates."
    remedy = "If they already have these leakers in them, load leakerVentingRate with isInBaseRate 1 for hot soak."
    return [warning("leakPrevalence", message, remedy)]
