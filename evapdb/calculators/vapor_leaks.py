"""Vapor leaks. The stored rates have some share of leakers in them; another share moves venting in every mode."""

from dataclasses import dataclass

import numpy as np

from evapdb.arrays import Floats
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


@step(grain="I/M or not, evaporating cohort", source=SOURCE, cached=True)
def leakers(cohort_tank: Rows, pass_fail: Rows | None, fleet_changes: Rows, evaporating: Rows) -> Leakers:
    if pass_fail is None:
        stored = given = cohort_tank.matrix("leakFraction", "leakFractionIM")
    else:
        stored = pass_fail.matrix("printedFailures", "printedFailuresIM")
        given = pass_fail.matrix("givenFailures", "givenFailuresIM")
    swapped = np.minimum(given * cohort_tank.matrix("leakSwap", "leakSwapIM"), 1)
    return Leakers(stored, swapped, changed(swapped, fleet_changes, evaporating, "leaks", most=1))


@step(grain="mode, I/M or not, evaporating cohort", source=SOURCE, cached=True)
def leak_effect(leakers: Leakers, leaker_excess: Rows, pass_fail: Rows | None, evaporating: Rows) -> dict[Mode, Floats]:
    """Grams per hour that the change in leakers adds to hot soak and running loss."""

    def more_leakers(mode: Mode) -> Floats:
        is_in_rate = leaker_excess.where(opModeID=mode).at("isInBaseRate", 0, cohortID=evaporating["cohortID"])
        return leakers.now - np.where(is_in_rate > 0, leakers.swapped, leakers.stored)

    if pass_fail is None:
        excess = {
            mode: leaker_excess.where(opModeID=mode).at("excess", 0, cohortID=evaporating["cohortID"])
            for mode in (Mode.HOT_SOAK, Mode.OPERATING)
        }
    else:  # that report's running loss is the same for vehicles that pass and that fail
        excess = {Mode.HOT_SOAK: pass_fail["hotSoakExcess"], Mode.OPERATING: np.zeros(len(evaporating))}
    return {mode: more_leakers(mode) * grams for mode, grams in excess.items()}
