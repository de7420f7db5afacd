"""Toxics as ratios to VOC, as MOVES has them: expressions over each fuel's properties, and tables."""

import numpy as np

from evapdb.arrays import Floats, Ints, find, is_among, ratio
from evapdb.calculators.declare import sql_step, step
from evapdb.calculators.fuel import e10_for_e85
from evapdb.calculators.method import Constants
from evapdb.physics.equations import Expression, parse_expression
from evapdb.rows import Rows

SOURCE = "MOVES5, fuel effects generator"

#: By column of ``fuelFormulation``: the constant that gives its oxygen.
OXYGENATES = {
    "ETOHVolume": "ethanolOxygen",
    "MTBEVolume": "MTBEOxygen",
    "ETBEVolume": "ETBEOxygen",
    "TAMEVolume": "TAMEOxygen",
}
#: Those that E85 takes from ``e10FuelProperties``.
_PROPERTIES = (
    *OXYGENATES,
    *("sulfurLevel", "aromaticContent", "olefinContent", "benzeneContent", "e200", "e300"),
    *("BioDieselEsterVolume", "CetaneIndex", "PAHContent", "T50", "T90"),
)
_VARIABLES = ("RVP", "altRVP", *_PROPERTIES, "volToWtPercentOxy", "fuelFormulationID", "fuelSubtypeID")


def parse_fuel_expression(text: str) -> Expression:
    return parse_expression(text, _VARIABLES)


@step(grain="cohortID", source="What ratios differ by. Counties with other shares of the same cohorts have the same")
def cohort_key(cohort: Rows, kind_of_cohort: Ints) -> Rows:
    return cohort.only("cohortID", "sourceTypeID", "fuelTypeID", "modelYearID", "ageID").with_columns(
        kindID=kind_of_cohort
    )


@step(grain="polProcessID", source="The toxics that are not left to the 1999 equations")
def ratio_output(needed_toxic: Rows, study_output: Rows) -> Rows:
    return needed_toxic.take(~is_among(needed_toxic["polProcessID"], study_output["polProcessID"])).where(hasRatio=1)


@step(grain="that of generalFuelRatioExpression", source="Its rows that bear on the run", cached=True)
def ratio_expression(generalFuelRatioExpression: Rows, ratio_output: Rows, sold_subtype: Rows) -> Rows:
    return generalFuelRatioExpression.where(
        polProcessID=ratio_output["polProcessID"], fuelTypeID=sold_subtype["fuelTypeID"]
    )


@step(grain="fuelFormulationID", source=SOURCE, cached=True)
def expression_fuel(month_supply: Rows, fuelFormulation: Rows, month_e10: Rows, constants: Constants) -> Rows:
    """The month's formulations, as expressions see them. The oxygen's factor is worked out, whatever was given."""
    fuels = fuelFormulation.take(find(fuelFormulation["fuelFormulationID"], month_supply["fuelFormulationID"]))
    fuels = fuels.with_columns(**month_supply.only("fuelTypeID", "fuelSubtypeID", "marketShare").columns)
    fuels = fuels.with_columns(
        altRVP=e10_for_e85(fuels, "RVP", month_e10),
        **{name: e10_for_e85(fuels, name, month_e10) for name in _PROPERTIES},
    )
    volumes = np.nan_to_num(fuels.matrix(*OXYGENATES))
    oxygen = np.array([constants[name] for name in OXYGENATES.values()]) @ volumes
    return fuels.with_columns(volToWtPercentOxy=ratio(oxygen, volumes.sum(axis=0)))


def evaluate(text: str, fuels: Rows) -> Floats:
    """An expression on each of some rows of ``expression_fuel``. A blank property counts as 0."""
    return parse_fuel_expression(text)({name: np.nan_to_num(fuels[name].astype(float)) for name in _VARIABLES})


@step(grain="that of generalFuelRatioExpression", source=SOURCE, cached=True)
def expression_ratio(ratio_expression: Rows, expression_fuel: Rows) -> Rows:
    """Each expression over its fuel type's market. A formulation on which it has no value adds nothing."""
    texts, fuel_types = ratio_expression["fuelEffectRatioExpression"], ratio_expression["fuelTypeID"]
    rows = list(zip(texts.tolist(), fuel_types.tolist(), strict=True))
    per_voc = {}
    for text, fuel_type in set(rows):
        fuels = expression_fuel.where(fuelTypeID=fuel_type)
        per_voc[text, fuel_type] = np.nansum(fuels["marketShare"] * evaluate(text, fuels))
    keys = ratio_expression.without("fuelEffectRatioExpression", "fuelEffectRatioGPAExpression")
    return keys.with_columns(perVOC=np.array([per_voc[row] for row in rows], dtype=float))


table_ratio = sql_step("species/table_ratio")
toxic_per_voc = sql_step("species/toxic_per_voc")
