"""Process 11, permeation: a base rate, times the effects of ethanol and of the tank's temperature."""

import numpy as np

from evapdb.arrays import Floats, along, between, group_ids
from evapdb.calculators.base_rates import rate_of_mode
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


@step(grain="evaporating cohort", source=SOURCE)
def permeation_ethanol_factor(ethanol_effect: Rows, county: Rows, evaporating: Rows) -> Floats:
    outside = ethanol_effect.at("outsideGPA", 0, cohortID=evaporating["cohortID"])
    inside = ethanol_effect.at("insideGPA", 0, cohortID=evaporating["cohortID"])
    return between(outside, inside, county["GPAFract"][0])


@step(grain="mode, evaporating cohort, day type, hour", source=SOURCE)
def permeation_warmth_factor(mean_tank_f: dict[Mode, Floats], temperature_response: Rows) -> dict[Mode, Floats]:
    """The effect of the tank's temperature. A mode with no temperature adds nothing."""
    first, alike = group_ids(*temperature_response.without("cohortID").columns.values())
    distinct = temperature_response.take(first)  # a few, which many cohorts share
    scale = along(distinct["tempAdjustTermA"], "c->cdh")
    growth_per_f = along(distinct["tempAdjustTermB"], "c->cdh")
    factors = {}
    for mode, tank_f in mean_tank_f.items():
        factor = permeation_temperature_factor(tank_f[distinct["groupIndex"]], scale, growth_per_f)
        factors[mode] = np.where(np.isnan(factor), 0, factor)[alike]
    return factors


@step(grain="evaporating cohort, mode, day type, hour", source=SOURCE, when=selects(Process.PERMEATION))
def permeation_rates(
    permeation_base: Floats,
    permeation_ethanol_factor: Floats,
    permeation_warmth_factor: dict[Mode, Floats],
    evaporating: Rows,
) -> Rates:
    on_this_fuel = along(permeation_base * permeation_ethanol_factor, "c->cdh")
    grams_per = {(Unit.HOUR, mode): on_this_fuel * warmth for mode, warmth in permeation_warmth_factor.items()}
    return Rates(evaporating["cohortID"], grams_per)
