"""Vapor leaks. The stored rates have some share of leakers in them; another share moves venting in every mode."""

from dataclasses import dataclass

import numpy as np

from evapdb.arrays import Bools, Floats
from evapdb.calculators.changes import changed
from evapdb.calculators.declare import sql_step, step
from evapdb.ids import Mode
from evapdb.rows import Rows

SOURCE = "EPA-420-R-14-014, section 3.3; the MOVES2010 report, section 3.2.4"

leaker_excess = sql_step("vapor_leaks/leaker_excess")
pass_fail = sql_step("vapor_leaks/pass_fail", when=lambda _, settings: settings["coldSoak"] == "quadratic")


@dataclass(frozen=True)
class Leakers:
    """Shares that leak, or in MOVES2010's terms fail a test. Each is without I/M and then with it, by cohort."""

    stored: Floats  #: those that the stored rates and terms have in them
    swapped: Floats  #: by the tables in force
    now: Floats  #: after the run's changes too
    in_cold_soak: Floats  #: the same, but as in MOVES it follows cumTVVCoeffs, where leakPrevalence is not swapped


@step(grain="I/M or not, evaporating cohort", source=SOURCE)
def leakers(cohort_tank: Rows, pass_fail: Rows | None, fleet_changes: Rows, evaporating: Rows) -> Leakers:
    swap = cohort_tank.matrix("leakSwap", "leakSwapIM")
    if pass_fail is None:
        stored = given = cohort_tank.matrix("defaultFraction", "defaultFractionIM")
        when_cold = np.where(swap == 1, cohort_tank.matrix("leakFraction", "leakFractionIM"), given)
    else:
        stored = pass_fail.matrix("printedFailures", "printedFailuresIM")
        when_cold = given = pass_fail.matrix("givenFailures", "givenFailuresIM")
    swapped = np.minimum(np.array([given, when_cold]) * swap, 1)
    return Leakers(stored, swapped[0], *changed(swapped, fleet_changes, evaporating, "leaks", most=1))


@dataclass(frozen=True)
class LeakerRates:
    """Each is by cohort."""

    excess: dict[Mode, Floats]  #: grams per hour beyond a sound vehicle's
    is_in_base_rate: dict[Mode, Bools]  #: the base rate already has the leakers of the tables in force
    hot_soak: Floats  #: a leaker's grams per hour


@step(grain="mode, evaporating cohort", source=SOURCE, cached=True)
def leaker_rates(leaker_excess: Rows, pass_fail: Rows | None, evaporating: Rows) -> LeakerRates:
    def column(name: str, mode: Mode) -> Floats:
        return leaker_excess.where(opModeID=mode).at(name, 0, cohortID=evaporating["cohortID"])

    modes = (Mode.HOT_SOAK, Mode.OPERATING)
    is_in_base_rate = {mode: column("isInBaseRate", mode) > 0 for mode in modes}
    if pass_fail is None:
        excess = {mode: column("excess", mode) for mode in modes}
        return LeakerRates(excess, is_in_base_rate, column("leakerRate", Mode.HOT_SOAK))
    # That report's running loss is the same for vehicles that pass and that fail.
    excess = {Mode.HOT_SOAK: pass_fail["hotSoakExcess"], Mode.OPERATING: np.zeros(len(evaporating))}
    return LeakerRates(excess, is_in_base_rate, pass_fail["hotSoakExcess"])


@step(grain="mode, I/M or not, evaporating cohort", source=SOURCE)
def leak_effect(leakers: Leakers, leaker_rates: LeakerRates) -> dict[Mode, Floats]:
    """Grams per hour that the change in leakers adds to hot soak and running loss."""
    return {
        mode: (leakers.now - np.where(leaker_rates.is_in_base_rate[mode], leakers.swapped, leakers.stored)) * grams
        for mode, grams in leaker_rates.excess.items()
    }


@step(grain="I/M or not, evaporating cohort", source=SOURCE)
def leakers_hot_soak(leakers: Leakers, leaker_rates: LeakerRates) -> Floats:
    """The part of the fleet's hot soak rate that its leakers emit."""
    return leakers.now * leaker_rates.hot_soak
