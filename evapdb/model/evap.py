"""Permeation, venting and liquid leaks: grams of THC per hour of one vehicle in each mode."""

from dataclasses import dataclass

import numpy as np

from evapdb.arrays import HOURS, Floats, find
from evapdb.model.cold_soak import ColdSoak, cold_soak_venting
from evapdb.model.fuels import by_cohort, market_shares, tank_fuel
from evapdb.model.selection import LEAKS, MODES, PERMEATION, VENTING
from evapdb.model.soaks import Soaks, soaks_of
from evapdb.model.tables import Tables
from evapdb.physics import leakers
from evapdb.physics.venting import running_loss_factor
from evapdb.rows import Rows


@dataclass(frozen=True)
class ModeRates:
    per_hour: Floats  #: by mode, cohort, day type and hour. I/M can take one mode below 0; only their mix is floored
    per_mile: Floats | None = None  #: by cohort


@dataclass(frozen=True)
class Evap:
    soaks: Soaks
    fuel: Rows
    cold_soak: ColdSoak | None
    rates: dict[int, ModeRates]


def im_weights(tables: Tables, process: int) -> Floats:
    """The weight of the I/M rate, by cohort."""
    rows = tables["im_weight"].where(processID=process)
    return rows.take(~np.isnan(rows["weight"])).grid("weight", cohortID=tables.evaporating["cohortID"])


def base_rates(tables: Tables, process: int) -> Floats:
    """Base rates with I/M weighed in, by mode and cohort. Permeation has no I/M, and one rate for all modes."""
    plain, with_im = (
        np.nan_to_num(
            by_cohort(tables["base_rate"], name, len(tables.evaporating), "opModeID", MODES, processID=process)
        ).T
        for name in ("rate", "rateIM")
    )
    return plain[[2, 2, 2]] if process == PERMEATION else plain + im_weights(tables, process) * (with_im - plain)


def permeation_fuel_factor(tables: Tables, supply: Rows) -> Floats:
    """The effect of ethanol, by cohort."""
    cohorts, bins = tables.evaporating, (*tables["etohBin"]["etohThreshID"].tolist(), -1)
    plain, gpa = (
        by_cohort(tables["permeation_fuel"], name, len(cohorts), "etohThreshID", bins)[
            :, find(bins, supply["etohThreshID"])
        ]
        for name in ("fuelAdjustment", "fuelAdjustmentGPA")
    )
    factor: Floats = (market_shares(cohorts, supply) * (plain + tables["county"]["GPAFract"][0] * (gpa - plain))).sum(
        axis=1
    )
    return factor


def tank_temperatures_f(tables: Tables, soaks: Soaks) -> Floats:
    """Mean tank temperature by mode, cohort, day type and hour. NaN where the mode has none."""
    source_type = find(tables.selection.source_types, tables.evaporating["sourceTypeID"])
    lane = (soaks.sample.groups[:, source_type] == tables["permeation_terms"]["tankTemperatureGroupID"]).argmax(axis=0)
    return soaks.tank_f[:, lane, source_type]


def _permeation(tables: Tables, supply: Rows, soaks: Soaks) -> ModeRates:
    terms = tables["permeation_terms"]
    scale = base_rates(tables, PERMEATION) * permeation_fuel_factor(tables, supply) * terms["termA"]
    rate = scale[:, :, None, None] * np.exp(terms["termB"][:, None, None] * tank_temperatures_f(tables, soaks))
    rate[np.isnan(rate)] = 0
    return ModeRates(rate)


def running_loss_factors(tables: Tables, fuel: Rows, ambient_f: Floats) -> Floats:
    """The adjustment of running loss, by fuel type and hour."""
    factors = np.ones((len(fuel), HOURS))
    if tables.settings["runningLoss"] == "base":
        return factors
    parts = ("Term3", "Term2", "Term1", "Constant")
    cubic = np.array([tables["evapTemperatureAdjustment"][f"tempAdjust{part}"][0] for part in parts])
    for index, fuel_type in enumerate(fuel["fuelTypeID"]):
        rows = tables["evapRVPTemperatureAdjustment"].where(fuelTypeID=fuel_type)
        cubics = np.column_stack([rows[f"adjust{part}"] for part in parts])
        floor = tables.constants["runningLossFloor"]
        factors[index] = running_loss_factor(ambient_f, fuel["RVP"][index], cubic, rows["RVP"], cubics, floor_f=floor)
    return factors


def _every_hour(tables: Tables, by_mode: Floats) -> Floats:
    return np.broadcast_to(by_mode[:, :, None, None], (*by_mode.shape, len(tables.selection.days), HOURS)).copy()


def _venting(tables: Tables, fuel: Rows, ambient_f: Floats, cold_soak: ColdSoak) -> ModeRates:
    rate = _every_hour(tables, base_rates(tables, VENTING))
    rate[1] = cold_soak.rate
    of_cohort = find(fuel["fuelTypeID"], tables.evaporating["fuelTypeID"])
    rate[2] *= running_loss_factors(tables, fuel, ambient_f)[of_cohort, None]
    return ModeRates(rate)


def _leaks(tables: Tables, soaks: Soaks) -> ModeRates:
    approach = tables.settings["liquidLeaks"]
    if approach == "moves":
        return ModeRates(_every_hour(tables, base_rates(tables, LEAKS)))
    size, age = tables["gross_leaker"], tables.evaporating["ageID"]
    curves = (tables["grossLeakerFrequency"].where(approach=approach, test=test) for test in ("diurnal", "running"))
    diurnal, running = (
        leakers.logistic(age, curve["ceiling"][0], curve["scale"][0], curve["growth"][0]) for curve in curves
    )
    hot = leakers.either(diurnal, running) * size["hotSoak"]
    rate = _every_hour(tables, np.array([hot, diurnal * size["resting"], np.zeros(len(age))]))
    rate[1] += (diurnal * size["diurnal"])[:, None, None] * leakers.warming_shares(soaks.cold_f)
    return ModeRates(rate, running * size["running"])


def evap_of(tables: Tables, supply: Rows, ambient_f: Floats) -> Evap:
    """The rates of the selected evaporative processes, for a day of this weather."""
    soaks, fuel = soaks_of(tables, ambient_f), tank_fuel(tables, supply, ambient_f)
    rates, cold_soak = {}, None
    if tables.selection.wants(PERMEATION):
        rates[PERMEATION] = _permeation(tables, supply, soaks)
    if tables.selection.wants(VENTING):
        cold_soak = cold_soak_venting(tables, soaks, fuel, im_weights(tables, VENTING))
        rates[VENTING] = _venting(tables, fuel, ambient_f, cold_soak)
    if tables.selection.wants(LEAKS):
        rates[LEAKS] = _leaks(tables, soaks)
    return Evap(soaks, fuel, cold_soak, rates)
