"""Process 12, vapor venting. Hot soak and running loss start from base rates; ``cold_soak`` works its own out."""

import numpy as np

from evapdb.arrays import HOURS, Floats, along, find, floored
from evapdb.calculators.base_rates import BaseRates, im_weight_of, rates_of_modes, weigh_im
from evapdb.calculators.changes import changed, common_factor, factor_of, mode_factors, strengthened
from evapdb.calculators.declare import selects, step
from evapdb.calculators.method import Constants, Settings
from evapdb.calculators.rates import Rates, Unit
from evapdb.ids import Mode, Process
from evapdb.physics.venting import running_loss_adjustment, rvp_cubic
from evapdb.rows import Rows

SOURCE = "EPA-420-R-14-014, section 3.3; MOVES5, multi-day tank vapor venting calculator"


@step(grain="evaporating cohort", source=SOURCE, cached=True)
def venting_program_weight(im_program: Rows, evaporating: Rows) -> Floats:
    return im_weight_of(Process.VENTING, im_program, evaporating)


@step(grain="evaporating cohort", source=SOURCE, when=selects(Process.VENTING))
def venting_im_weight(venting_program_weight: Floats, fleet_changes: Rows, evaporating: Rows) -> Floats:
    return changed(venting_program_weight, fleet_changes, evaporating, "im-effect")


@step(grain="mode, I/M or not, evaporating cohort", source=SOURCE, cached=True)
def stored_venting(base_rate: Rows, evaporating: Rows) -> dict[Mode, Floats]:
    return rates_of_modes(base_rate.where(processID=Process.VENTING), (Mode.HOT_SOAK, Mode.OPERATING), evaporating)


@step(grain="mode, evaporating cohort", source=SOURCE)
def venting_base(
    stored_venting: dict[Mode, Floats],
    leak_effect: dict[Mode, Floats],
    leakers_hot_soak: Floats,
    venting_im_weight: Floats,
    fleet_changes: Rows,
    evaporating: Rows,
) -> BaseRates:
    """Fewer leakers cannot take a rate below 0, and more give none to a cohort that has none."""
    moved = {mode: floored(rate + leak_effect[mode]) * (rate > 0) for mode, rate in stored_venting.items()}
    sound, leaking = (factor_of(fleet_changes, evaporating, name) for name in ("hot-soak-sound", "hot-soak-leaker"))
    of_leakers = np.minimum(leakers_hot_soak, moved[Mode.HOT_SOAK])
    moved[Mode.HOT_SOAK] = sound * moved[Mode.HOT_SOAK] + (leaking - sound) * of_leakers
    return weigh_im(moved, venting_im_weight)


@step(grain="fuel type, hour", source=SOURCE)
def running_loss_of_fuel(
    evapTemperatureAdjustment: Rows,
    evapRVPTemperatureAdjustment: Rows,
    tank_fuel: Rows,
    constants: Constants,
    settings: Settings,
    ambient_f: Floats,
) -> Floats:
    """The effect of the air's temperature and the tank's RVP."""
    if settings["runningLoss"] == "base":
        return np.ones((len(tank_fuel), HOURS))
    for_temperature = evapTemperatureAdjustment.matrix(
        "tempAdjustTerm3", "tempAdjustTerm2", "tempAdjustTerm1", "tempAdjustConstant"
    ).ravel()
    by_fuel = np.empty((len(tank_fuel), HOURS))
    for index, (fuel_type, rvp_psi) in enumerate(zip(tank_fuel["fuelTypeID"], tank_fuel["RVP"], strict=True)):
        table = evapRVPTemperatureAdjustment.where(fuelTypeID=fuel_type)
        cubics = table.matrix("adjustTerm3", "adjustTerm2", "adjustTerm1", "adjustConstant")
        by_fuel[index] = running_loss_adjustment(
            ambient_f, for_temperature, rvp_cubic(rvp_psi, table["RVP"], cubics), least_f=constants["runningLossFloor"]
        )
    return by_fuel


@step(grain="evaporating cohort, hour", source=SOURCE)
def running_loss_factor(
    running_loss_of_fuel: Floats, tank_fuel: Rows, fleet_changes: Rows, evaporating: Rows
) -> Floats:
    by_fuel = strengthened(running_loss_of_fuel, common_factor(fleet_changes, "running-loss-response"))
    return by_fuel[find(tank_fuel["fuelTypeID"], evaporating["fuelTypeID"])]


@step(grain="evaporating cohort, mode, day type, hour", source=SOURCE, when=selects(Process.VENTING))
def venting_rates(
    venting_base: BaseRates,
    cold_soak_rate: Floats,
    running_loss_factor: Floats,
    fleet_changes: Rows,
    evaporating: Rows,
    day_types: tuple[int, ...],
) -> Rates:
    running_loss = along(venting_base.after_im[Mode.OPERATING], "c->ch") * running_loss_factor
    grams_per = {
        (Unit.HOUR, Mode.HOT_SOAK): along(venting_base.after_im[Mode.HOT_SOAK], "c->cdh"),
        (Unit.HOUR, Mode.COLD_SOAK): cold_soak_rate,
        (Unit.HOUR, Mode.OPERATING): along(running_loss, "ch->cdh"),
    }
    factors = mode_factors(Process.VENTING, fleet_changes, evaporating)
    return Rates(evaporating["cohortID"], len(day_types), grams_per).times_by_mode(factors)
