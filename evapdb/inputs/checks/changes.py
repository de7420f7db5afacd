"""Checks of what the changes to some vehicles lead to, and of a leak that would be counted twice."""

from collections.abc import Iterator, Sequence

import numpy as np

from evapdb.arrays import Floats, find, group_ids
from evapdb.calculators.changes import changed, fleet_changes
from evapdb.calculators.cold_soak import cohort_tank
from evapdb.calculators.fleet import cohort, evaporating
from evapdb.calculators.method import settings
from evapdb.calculators.model.county import CountyModel
from evapdb.calculators.refueling import stage_2_cut, stage_2_excess
from evapdb.calculators.vapor_leaks import leakers
from evapdb.ids import Mode
from evapdb.inputs.checks.findings import Finding, error, warning
from evapdb.inputs.layers import is_from
from evapdb.storage.layers import Layer

#: The built-in leakPrevalence is printed to two decimals, and EPA's leakFraction to more.
_PREVALENCE_ROUNDING = 0.005
_PREVALENCE_KEYS = ("regClassID", "modelYearID", "ageGroupID")
#: A share over 1 that is more than this many times the shipped one is no scaling of it. An assumption.
_MAX_SCALING = 4


def _outside(table: str, quantity: str, values: Floats, most: float = np.inf) -> Iterator[Finding]:
    if len(wrong := values[(values < 0) | (values > most)]):
        limits = "at least 0" + (f" and at most {most:g}" if most < np.inf else "")
        yield error(
            table, f"The changes take {quantity} to {wrong[0]:g}, which is out of range.", f"It must be {limits}."
        )


def _in_month(month: CountyModel) -> Iterator[Finding]:
    if len(month.inputs.get("fleetChange", ())):
        for name in sorted(set(month[fleet_changes]["quantity"]) - {"leaks"}):
            factor = changed(np.ones(len(month[cohort])), month[fleet_changes], month[cohort], name)
            yield from _outside("fleetChange", f"the factor on {name}", factor)
        if "leakPrevalence" in month:
            yield from _outside("fleetChange", "leaks", np.array([month[leakers].now, month[leakers].in_cold_soak]), 1)
    if len(month.inputs.get("controlChange", ())):
        yield from _outside("controlChange", "stage2", month[stage_2_cut], 1)
        yield from _outside("controlChange", "stage2-excess", month[stage_2_excess], 1)


def check_changes(model: CountyModel) -> list[Finding]:
    if not any(name in model and len(model[name]) for name in ("fleetChange", "controlChange")):
        return []
    found = (each for month in model.selection.months for each in _in_month(model.given(month_id=month)))
    return list(dict.fromkeys(found))


def check_leaks_counted_once(model: CountyModel, layers: Sequence[Layer]) -> list[Finding]:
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


def check_leak_shares(model: CountyModel) -> Iterator[Finding]:
    """A share over 1 counts as 1 where the shipped table was scaled up, as by doubling it. Any other is a slip."""
    if "leakPrevalence" not in model.inputs:
        return
    given, shipped = model.inputs["leakPrevalence"], model.inputs["builtInLeakPrevalence"]
    for name in ("leakFraction", "leakFractionIM"):
        if given[name].max(initial=0) <= 1:
            continue
        _, cell = group_ids(*(np.append(given[key], shipped[key]) for key in _PREVALENCE_KEYS))
        typical = np.append(shipped[name], 0)[find(cell[len(given) :], cell[: len(given)])]
        if (rows := given[name] > np.maximum(_MAX_SCALING * typical, 1)).any():
            remedy = "If these are percentages, divide them by 100. To scale the leakers, give --set leaks*=FACTOR."
            yield error("leakPrevalence", f"{given[name][rows][0]:g} is more than all vehicles.", remedy, name, rows)


def check_one_leak_prevalence(model: CountyModel, layers: Sequence[Layer]) -> list[Finding]:
    """Where a scenario swaps leakPrevalence, a changed leakFraction of cumTVVCoeffs is not read, and so must agree."""
    if "leakPrevalence" not in model or not is_from(model["leakPrevalence"], layers, "scenario").any():
        return []
    tanks = model[cohort_tank]
    given, default, swap = tanks.matrix("leakFraction", "defaultFraction", "leakSwap")
    swapped = np.minimum(default * swap, 1)
    differs = (swap != 1) & (given != default) & ~np.isclose(given, swapped, rtol=0.02, atol=_PREVALENCE_ROUNDING)
    if not differs.any() or model[settings]["coldSoak"] != "canister":
        return []
    message = (
        f"The share of vehicles with a vapor leak is given twice: {given[differs][0]:.3g} here, and "
        f"{swapped[differs][0]:.3g} by leakPrevalence, in model year {model[evaporating]['modelYearID'][differs][0]}."
    )
    remedy = "Change it in leakPrevalence alone, which moves venting in every mode, and leave this column as it was."
    return [error("cumTVVCoeffs", message, remedy, "leakFraction")]
