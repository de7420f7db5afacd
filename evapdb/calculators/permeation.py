"""Process 11, permeation: a base rate, times the effects of ethanol and of the tank's temperature."""

from dataclasses import dataclass

import numpy as np

from evapdb.arrays import Floats, Ints, along, between, group_ids
from evapdb.calculators.base_rates import rate_of_mode
from evapdb.calculators.changes import common_factor, factor_of, rate_factor, strengthened
from evapdb.calculators.declare import selects, sql_step, step
from evapdb.calculators.rates import Rates, Unit
from evapdb.ids import Mode, Process
from evapdb.physics.permeation import permeation_temperature_factor
from evapdb.rows import Rows

SOURCE = "EPA-420-R-14-014, section 3.2; MOVES5, evaporative permeation calculator"

ethanol_response = sql_step("permeation/ethanol_response")
ethanol_effect = sql_step("permeation/ethanol_effect")
temperature_response = sql_step("permeation/temperature_response")


@step(grain="evaporating cohort", source=SOURCE, cached=True)
def permeation_base(base_rate: Rows, evaporating: Rows) -> Floats:
    """Grams per hour. The one rate for all modes is stored as that of operating, and I/M does not change it."""
    return rate_of_mode(base_rate.where(processID=Process.PERMEATION), "rate", Mode.OPERATING, evaporating)


@step(grain="one number", source=SOURCE)
def gpa_share(county: Rows) -> float:
    """The share of the county that is in the geographic phase-in area."""
    return float(county["GPAFract"][0])


@step(grain="evaporating cohort", source=SOURCE, cached=True)
def stored_ethanol_factor(ethanol_effect: Rows, gpa_share: float, evaporating: Rows) -> Floats:
    outside = ethanol_effect.at("outsideGPA", 0, cohortID=evaporating["cohortID"])
    inside = ethanol_effect.at("insideGPA", 0, cohortID=evaporating["cohortID"])
    return between(outside, inside, gpa_share)


@step(grain="evaporating cohort", source=SOURCE)
def permeation_ethanol_factor(stored_ethanol_factor: Floats, fleet_changes: Rows, evaporating: Rows) -> Floats:
    return strengthened(stored_ethanol_factor, factor_of(fleet_changes, evaporating, "ethanol-effect"))


@dataclass(frozen=True)
class Responses:
    """The distinct responses to temperature. There are a few, which many cohorts share."""

    distinct: Rows
    of_cohort: Ints


@step(grain="response", source=SOURCE, cached=True)
def responses(temperature_response: Rows) -> Responses:
    first, of_cohort = group_ids(*temperature_response.without("cohortID").columns.values())
    return Responses(temperature_response.take(first), of_cohort)


@step(grain="mode, response, day type, hour", source=SOURCE)
def permeation_warmth_factor(
    mean_tank_f: dict[Mode, Floats], responses: Responses, fleet_changes: Rows
) -> dict[Mode, Floats]:
    """The effect of the tank's temperature. A mode with no temperature adds nothing."""
    distinct, strength = responses.distinct, common_factor(fleet_changes, "permeation-response")
    scale = along(distinct["tempAdjustTermA"], "c->cdh")
    growth_per_f = along(distinct["tempAdjustTermB"], "c->cdh")
    factors = {}
    for mode, tank_f in mean_tank_f.items():
        factor = permeation_temperature_factor(tank_f[distinct["groupIndex"]], scale, growth_per_f)
        factors[mode] = strengthened(np.where(np.isnan(factor), 0, factor), strength)
    return factors


@step(grain="evaporating cohort, mode, day type, hour", source=SOURCE, when=selects(Process.PERMEATION))
def permeation_rates(
    permeation_base: Floats,
    permeation_ethanol_factor: Floats,
    permeation_warmth_factor: dict[Mode, Floats],
    responses: Responses,
    fleet_changes: Rows,
    evaporating: Rows,
    day_types: tuple[int, ...],
) -> Rates:
    on_this_fuel = permeation_base * permeation_ethanol_factor
    on_this_fuel *= rate_factor(Process.PERMEATION, fleet_changes, evaporating)
    grams_per = {
        (Unit.HOUR, mode): np.einsum("c,cdh->cdh", on_this_fuel, warmth.take(responses.of_cohort, axis=0))
        for mode, warmth in permeation_warmth_factor.items()
    }
    return Rates(evaporating["cohortID"], len(day_types), grams_per)
