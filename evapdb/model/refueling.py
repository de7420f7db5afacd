"""Refueling: gallons dispensed, and grams of THC displaced and spilled per gallon."""

from dataclasses import dataclass

import numpy as np

from evapdb.arrays import HOURS, Bools, Floats, find, ratio
from evapdb.model.fuels import by_cohort, market_shares
from evapdb.model.selection import HOUR_IDS, OFF_NETWORK, REFUELING_VAPOR, ROADS, SPILLAGE
from evapdb.model.tables import Tables
from evapdb.physics.refueling import displaced_vapor_g_per_gal, tank_difference_f
from evapdb.rows import Rows


@dataclass(frozen=True)
class Gallons:
    dispensed: Floats  #: by cohort, road type 1 to 5, day type and hour
    per_mile: Floats  #: by cohort and road, from fuelEconomy
    from_energy: Bools  #: by cohort and day type


def refueled(tables: Tables, process: int) -> Bools:
    """The cohorts whose fuel has this process."""
    factors = tables["refuelingFactors"]
    has = factors["minimumRefuelingVaporLoss"] > -1 if process == REFUELING_VAPOR else factors["refuelingSpillRate"] > 0
    return np.isin(tables["cohort"]["fuelTypeID"], factors["fuelTypeID"][has])


def energy_given(tables: Tables, month: int) -> Bools:
    """Whether ``energyConsumption`` has the source type and day type: by cohort and day type."""
    types, days = tables.selection.source_types, tables.selection.days
    given = tables["energyConsumption"].where(monthID=month).grid("hourID", sourceTypeID=types, dayID=days) > 0
    return given[find(types, tables["cohort"]["sourceTypeID"])]


def gallons_of(tables: Tables, month: int, supply: Rows, miles: Floats) -> Gallons:
    """Gallons from energy where it is given, and otherwise from ``miles``, which is by cohort, road, day and hour."""
    cohorts = tables["cohort"]
    per_mile = by_cohort(tables["cohort_economy"], "gallonsPerMile", len(cohorts), "roadTypeID", ROADS)
    dispensed = np.zeros((len(cohorts), 1 + len(ROADS), *miles.shape[2:]))
    np.multiply(miles, per_mile[:, :, None, None], out=dispensed[:, 1:])
    from_energy = energy_given(tables, month)
    if from_energy.any():
        axes = {"roadTypeID": (OFF_NETWORK, *ROADS), "dayID": tables.selection.days, "hourID": HOUR_IDS}
        energy = tables["cohort_energy"].where(monthID=month).grid("energyKJ", cohortID=cohorts["cohortID"], **axes)
        per_gallon = market_shares(cohorts, supply) @ np.nan_to_num(supply["kilojoulesPerGallon"])
        dispensed = np.where(from_energy[:, None, :, None], ratio(energy, per_gallon[:, None, None, None]), dispensed)
    return Gallons(dispensed, per_mile, from_energy)


def uncontrolled_vapor(tables: Tables, supply: Rows, ambient_f: Floats) -> Floats:
    """Displaced vapor in g/gal, by row of ``refuelingFactors`` and hour. Departure D6 chooses the equation."""
    c, factors = tables.constants, tables["refuelingFactors"]
    vapor = np.zeros((len(factors), HOURS))
    for index in np.flatnonzero(factors["minimumRefuelingVaporLoss"] > -1):
        term = {name: float(values[index]) for name, values in factors.columns.items()}
        fuels = supply.where(fuelTypeID=factors["fuelTypeID"][index])
        rvp = float(fuels["marketShare"] @ fuels["RVP"])
        if tables.as_program("D6"):
            air, least = np.clip(ambient_f, term["vaporLowTLimit"], term["vaporHighTLimit"]), 0.0
            a, b, slope, d = (term[f"vaporTerm{letter}"] for letter in "ABCD")
        else:
            air = np.clip(np.full(HOURS, ambient_f.mean()), c["reportRefuelingLow"], c["reportRefuelingHigh"])
            least = c["reportRefuelingLeastDifference"]
            a, b, slope, d = (c[f"reportRefueling{letter}"] for letter in "ABCD")
        dispensed = c["dispensedTempOffset"] + c["dispensedTempSlope"] * air
        difference = tank_difference_f(dispensed, term["vaporTermE"], term["vaporTermF"], least, term["tankTDiffLimit"])
        linear = displaced_vapor_g_per_gal(dispensed, difference, rvp, (a, b, slope, d))
        floor = term["minimumRefuelingVaporLoss"]
        vapor[index] = np.maximum(np.exp(linear), floor) if tables.as_program("D6") else np.maximum(linear, 0)
    return vapor


def refueling_rates(tables: Tables, supply: Rows, ambient_f: Floats) -> dict[int, Floats]:
    """Grams per gallon of both processes after ORVR and Stage II, by cohort and hour."""
    c, factors, control, program = (
        tables.constants,
        tables["refuelingFactors"],
        tables["refueling_control"],
        tables["countyYear"],
    )
    at = find(factors["fuelTypeID"], tables["cohort"]["fuelTypeID"])
    volatile = refueled(tables, REFUELING_VAPOR)
    vapor = np.vstack([uncontrolled_vapor(tables, supply, ambient_f), np.zeros(HOURS)])[at]
    if tables.as_program("D6"):
        vapor += control["working"][:, None] * (control["controlledRate"][:, None] - vapor)
        spill_cut = control["spillCut"]
    else:
        vapor *= 1 - c["reportORVRVapor"] * control["equipped"][:, None]
        spill_cut = c["reportORVRSpill"] * control["equipped"] * volatile
    vapor *= (volatile * (1 - program["refuelingVaporProgramAdjust"].sum()))[:, None]
    stage_2 = 1 - volatile * program["refuelingSpillProgramAdjust"].sum()
    spill = np.append(factors["refuelingSpillRate"], 0)[at] * (1 - spill_cut) * stage_2
    return {REFUELING_VAPOR: vapor, SPILLAGE: np.repeat(spill[:, None], HOURS, axis=1)}
