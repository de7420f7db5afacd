"""The month's fuels, as they are sold and as they are in the tank."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from evapdb.arrays import Floats, Ints, is_among
from evapdb.calculators.declare import sql_step, step
from evapdb.calculators.method import Constants
from evapdb.physics.fuel import Mix, commingling_factor, mix_of, weathering_factor
from evapdb.rows import Rows

SOURCE = "MOVES5, tank fuel generator"
_E85_SUBTYPES = (51, 52)

supply = sql_step("fuel/supply")


def fuel_types_of(inputs: Mapping[str, Rows], formulation_ids: Ints) -> Ints:
    """The fuel type of each formulation, or -1 if it or its subtype is unknown."""
    subtypes = inputs["fuelFormulation"].at("fuelSubtypeID", -1, fuelFormulationID=formulation_ids)
    return inputs["fuelSubtype"].at("fuelTypeID", -1, fuelSubtypeID=subtypes)


@step(grain="fuelFormulationID", source="The month's rows of supply", cached=True)
def month_supply(supply: Rows, month_id: int) -> Rows:
    """The month is left out, so that months with the same fuels share the work that is done on them."""
    return supply.where(monthID=month_id).without("monthID")


@step(grain="blendIndex", source="The month's rows of supply", cached=True)
def month_blend(month_supply: Rows) -> Rows:
    """What the fuels are blended from. This seldom changes with the season, as their RVP does."""
    blends = month_supply.only("fuelTypeID", "fuelSubtypeID", "etohThreshID", "marketShare", "oxygen")
    return blends.with_columns(blendIndex=np.arange(len(blends)))


@step(grain="fuelRegionID", source="The month's rows of the table", cached=True)
def month_e10(e10FuelProperties: Rows, month_id: int) -> Rows:
    """The row of region 0, and then the county's own. Either may be missing."""
    rows = e10FuelProperties.where(monthGroupID=month_id).without("monthGroupID")
    return rows.take(np.argsort(rows["fuelRegionID"]))


def e10_for_e85(fuels: Rows, column: str, month_e10: Rows) -> Floats:
    """A property of some formulations. E85 has that of the region's E10, or else the nation's, where one is given."""
    given = month_e10[column][~np.isnan(month_e10[column])]
    if not len(given):
        return fuels[column]
    return np.where(is_among(fuels["fuelSubtypeID"], _E85_SUBTYPES), given[-1], fuels[column])


@dataclass(frozen=True)
class FreshFuel:
    """One fuel type, as its formulations mix in the tank, before it weathers."""

    fuel_type: int
    rvp_psi: float
    mix: Mix


@step(grain="fuel type that evaporates", source=SOURCE, cached=True)
def fresh_fuels(
    month_supply: Rows, month_e10: Rows, evaporating: Rows, comminglingFactor: Rows, constants: Constants
) -> list[FreshFuel]:
    fuels = []
    for fuel_type in np.unique(evaporating["fuelTypeID"]).tolist():
        sold = month_supply.where(fuelTypeID=fuel_type)
        share, rvp_psi = sold["marketShare"], sold["RVP"]
        ethanol_percent = e10_for_e85(sold, "ETOHVolume", month_e10)
        is_blend = (ethanol_percent >= constants["blendLowEthanol"]) & (
            ethanol_percent <= constants["blendHighEthanol"]
        )
        commingling = commingling_factor(
            share[is_blend], comminglingFactor["blendShare"], comminglingFactor["comminglingFactor"]
        )
        mixed_psi = float(np.average(rvp_psi, weights=share)) * commingling
        fuels.append(FreshFuel(fuel_type, mixed_psi, mix_of(share, rvp_psi, ethanol_percent, constants)))
    return fuels


@step(grain="fuelTypeID", source=SOURCE)
def tank_fuel(fresh_fuels: list[FreshFuel], constants: Constants, ambient_f: Floats) -> Rows:
    """The RVP and ethanol in the tank, for each fuel type that evaporates."""
    return Rows(
        {
            "fuelTypeID": np.array([fuel.fuel_type for fuel in fresh_fuels], dtype=np.int64),
            "ETOHVolume": [fuel.mix.ethanol_percent for fuel in fresh_fuels],
            "RVP": [fuel.rvp_psi * weathering_factor(fuel.mix, ambient_f, constants) for fuel in fresh_fuels],
        }
    )
