"""The month's fuels: what is in the tank, and how THC divides into species."""

from collections.abc import Mapping

import numpy as np

from evapdb.arrays import Floats, Ints, find
from evapdb.model.selection import HYDROCARBONS, NMHC, NMOG, THC, TOG, VOC
from evapdb.model.tables import Tables
from evapdb.model.toxics import by_equation, toxic_per_tog
from evapdb.physics.fuel import commingling_factor, tank_rvp_psi
from evapdb.rows import Rows, shared


def fuel_types_of(inputs: Mapping[str, Rows], formulation_ids: Ints) -> Ints:
    """The fuel type of each formulation, or -1 if it or its subtype is unknown."""
    fuels, subtypes = inputs["fuelFormulation"], inputs["fuelSubtype"]
    by_row = np.append(subtypes["fuelTypeID"], -1)[find(subtypes["fuelSubtypeID"], fuels["fuelSubtypeID"])]
    return np.append(by_row, -1)[find(fuels["fuelFormulationID"], formulation_ids)]


def tank_fuel(tables: Tables, supply: Rows, ambient_f: Floats) -> Rows:
    """RVP and ethanol in the tank, for each fuel type that evaporates."""
    c, steps = tables.constants, tables["comminglingFactor"]
    fuel_types = np.unique(tables.evaporating["fuelTypeID"])
    rvp, ethanol = np.empty((2, len(fuel_types)))
    for index, fuel_type in enumerate(fuel_types):
        fuels = supply.where(fuelTypeID=fuel_type)
        share, volume = fuels["marketShare"], fuels["ETOHVolume"]
        is_blend = (volume >= c["blendLowEthanol"]) & (volume <= c["blendHighEthanol"])
        commingling = commingling_factor(share, is_blend, steps["blendShare"], steps["comminglingFactor"])
        rvp[index] = tank_rvp_psi(share, fuels["RVP"], volume, ambient_f, commingling, c)
        ethanol[index] = np.average(volume, weights=share)
    return Rows({"fuelTypeID": fuel_types, "ETOHVolume": ethanol, "RVP": rvp})


def market_shares(cohorts: Rows, supply: Rows) -> Floats:
    """Each formulation's share of each cohort's fuel."""
    shares: Floats = (cohorts["fuelTypeID"][:, None] == supply["fuelTypeID"]) * supply["marketShare"]
    return shares


@shared(64)
def by_cohort(rows: Rows, value: str, cohorts: int, key: str, labels: tuple[int, ...], **wanted: int) -> Floats:
    """A joined column as an array by cohort and one other key. Cells with no row are 0."""
    return rows.where(**wanted).grid(value, cohortID=np.arange(cohorts), **{key: labels})


@shared(512)
def species_factors(tables: Tables, month: int, process: int) -> Floats:
    """Grams of each selected pollutant per gram of THC: by pollutant, mode and cohort."""
    cohorts, supply = tables["cohort"], tables["supply"].where(monthID=month)
    subtypes = tuple(tables["fuelSubtype"]["fuelSubtypeID"].tolist())
    at = find(subtypes, supply["fuelSubtypeID"])

    def term(join: str, value: str, **wanted: int) -> Floats:
        return by_cohort(tables[join], value, len(cohorts), "fuelSubtypeID", subtypes, **wanted)[:, at]

    def per_thc(pollutant: int) -> Floats:
        """By cohort and formulation."""
        methane = term("methane", "CH4THCRatio", processID=process)
        if pollutant == NMHC:
            return 1 - methane
        key = (VOC if pollutant == VOC else NMOG) * 100 + process
        constant, oxy = (term("speciation", name, polProcessID=key) for name in ("speciationConstant", "oxySpeciation"))
        return (1 - methane) * (constant + oxy * supply["oxygen"]) + (methane if pollutant == TOG else 0)

    shares = market_shares(cohorts, supply)
    pollutants = tables.selection.pollutants_of(process)
    factors = np.ones((len(pollutants), 3, len(cohorts)))
    for index, pollutant in enumerate(pollutants):
        if pollutant == THC:
            continue
        if pollutant in HYDROCARBONS:
            by_fuel = per_thc(pollutant)
        elif by_equation(tables, process, pollutant):
            by_fuel = per_thc(TOG) * np.maximum(toxic_per_tog(tables, supply, process, pollutant), 0)[:, None]
        else:
            by_fuel = per_thc(VOC) * term("species_ratio", "atRatio", polProcessID=pollutant * 100 + process)
        factors[index] = (shares * by_fuel).sum(axis=-1)
    return factors
