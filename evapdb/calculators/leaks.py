"""Process 13, liquid leaks: MOVES's base rates, or MOBILE6's gross liquid leakers in their place."""

import numpy as np

from evapdb.arrays import Floats, along
from evapdb.calculators.base_rates import BaseRates, im_weight_of, rates_of_modes, weigh_im
from evapdb.calculators.changes import mode_factors
from evapdb.calculators.declare import selects, sql_step, step
from evapdb.calculators.method import Settings
from evapdb.calculators.rates import Rates, Unit
from evapdb.calculators.selection import Selection
from evapdb.ids import Mode, Process
from evapdb.physics import leakers
from evapdb.rows import Rows

SOURCE = "EPA-420-R-14-014, section 3.5; MOVES5, liquid leaking calculator"


def uses_base_rates(selection: Selection, settings: Settings) -> bool:
    return selection.wants(Process.LEAKS) and settings["liquidLeaks"] == "moves"


def uses_gross_leakers(selection: Selection, settings: Settings) -> bool:
    return selection.wants(Process.LEAKS) and settings["liquidLeaks"] != "moves"


swapped_leak_rate = sql_step("leaks/swapped_leak_rate")
gross_leaker = sql_step("leaks/gross_leaker")


@step(grain="evaporating cohort", source=SOURCE, when=uses_base_rates, cached=True)
def leak_im_weight(im_program: Rows, evaporating: Rows) -> Floats:
    return im_weight_of(Process.LEAKS, im_program, evaporating)


@step(grain="mode, evaporating cohort", source=SOURCE, when=uses_base_rates, cached=True)
def leak_base(swapped_leak_rate: Rows, leak_im_weight: Floats, evaporating: Rows) -> BaseRates:
    return weigh_im(rates_of_modes(swapped_leak_rate, tuple(Mode), evaporating), leak_im_weight)


@step(grain="test, evaporating cohort", source="M6.EVP.009, section 3", when=uses_gross_leakers)
def gross_leaker_share(grossLeakerFrequency: Rows, evaporating: Rows, settings: Settings) -> dict[str, Floats]:
    """The vehicles that each test finds to be gross leakers. One that fails either of the others fails in hot soak."""

    def share_failing(test: str) -> Floats:
        curve = grossLeakerFrequency.where(approach=settings["liquidLeaks"], test=test)
        return leakers.logistic(evaporating["ageID"], curve["ceiling"][0], curve["scale"][0], curve["growth"][0])

    diurnal, running = share_failing("diurnal"), share_failing("running")
    return {"diurnal": diurnal, "running": running, "hot soak": leakers.either(diurnal, running)}


@step(grain="evaporating cohort, mode, day type, hour", source="M6.EVP.009", when=uses_gross_leakers)
def gross_leaker_rates(
    gross_leaker: Rows,
    gross_leaker_share: dict[str, Floats],
    evaporating: Rows,
    cold_soak_f: Floats,
    day_types: tuple[int, ...],
) -> Rates:
    """Each test's leakers times their rate. The report does not map its tests to hours; docs/methods.md has our map."""
    diurnal, running = gross_leaker_share["diurnal"], gross_leaker_share["running"]
    hot_soak = gross_leaker_share["hot soak"] * gross_leaker["hotSoakPerHour"]
    resting = along(diurnal * gross_leaker["restingPerHour"], "c->ch")
    warming = np.einsum("c,h->ch", diurnal * gross_leaker["diurnalPerDay"], leakers.warming_shares(cold_soak_f))
    grams_per = {
        (Unit.HOUR, Mode.HOT_SOAK): along(hot_soak, "c->cdh"),
        (Unit.HOUR, Mode.COLD_SOAK): along(resting + warming, "ch->cdh"),
        (Unit.HOUR, Mode.OPERATING): along(np.zeros(len(evaporating)), "c->cdh"),
        (Unit.MILE, Mode.OPERATING): along(running * gross_leaker["runningPerMile"], "c->cdh"),
    }
    return Rates(evaporating["cohortID"], len(day_types), grams_per)


@step(grain="evaporating cohort, mode, day type, hour", source=SOURCE, when=selects(Process.LEAKS))
def leak_rates(
    leak_base: BaseRates | None,
    gross_leaker_rates: Rates | None,
    fleet_changes: Rows,
    evaporating: Rows,
    day_types: tuple[int, ...],
) -> Rates:
    rates = gross_leaker_rates
    if leak_base is not None:
        grams_per = {(Unit.HOUR, mode): along(rate, "c->cdh") for mode, rate in leak_base.after_im.items()}
        rates = Rates(evaporating["cohortID"], len(day_types), grams_per)
    assert rates is not None
    return rates.times_by_mode(mode_factors(Process.LEAKS, fleet_changes, evaporating))
