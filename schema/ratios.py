"""MOVES's ratios of toxics to VOC. A model-year group is first × 10000 + last, one year, or 0 for all."""

from typing import Any

from sqlalchemy import Column

from .declare import input_table, key, number, words


def _ratio(name: str) -> Column[Any]:
    return number(name, "Grams per gram of VOC", "ratio", 0, 1, need="if used")


def _any_source_type() -> Column[Any]:
    """MOVES's default here is 0, which is no source type."""
    column = key("sourceTypeID", default=0)
    column.info["allowed"] = (0, *column.info["allowed"])
    return column


input_table(
    "generalFuelRatioExpression",
    "Toxics per VOC, from each fuel's properties. Rows that differ only in their source type are averaged.",
    key("fuelTypeID"),
    key("polProcessID"),
    key("minModelYearID", default=1950),
    key("maxModelYearID", default=2060),
    key("minAgeID", default=0),
    key("maxAgeID", default=40),
    _any_source_type(),
    words("fuelEffectRatioExpression", "MySQL text, over the columns of fuelFormulation and altRVP", need="always"),
    words("fuelEffectRatioGPAExpression", "Not used; kept for MOVES's importer"),
    group="fuelTypeID polProcessID",
    origin="MOVES, optional",
)
input_table(
    "ATRatioNonGas",
    "Toxics per VOC, by source type and fuel subtype, gasoline's too. The model-year group is as in minorHAPRatio.",
    key("polProcessID"),
    key("sourceTypeID"),
    key("fuelSubtypeID"),
    key("modelYearGroupID", joins=""),
    _ratio("ATRatio"),
    origin="MOVES, optional",
)
input_table(
    "minorHAPRatio",
    "Other species per VOC, by fuel subtype. The model-year group is first × 10000 + last, one year, or 0 for all.",
    key("polProcessID"),
    key("fuelTypeID"),
    key("fuelSubtypeID"),
    key("modelYearGroupID", joins=""),
    _ratio("atRatio"),
    origin="MOVES, optional",
)
input_table(
    "pahGasRatio",
    "Gaseous PAHs per VOC, by fuel type.",
    key("polProcessID"),
    key("fuelTypeID"),
    key("modelYearGroupID", joins=""),
    _ratio("atRatio"),
    origin="MOVES, optional",
)
input_table(
    "integratedSpeciesSet",
    "Under mechanism 5, the toxics that are taken out of NMOG to give NonHAPTOG.",
    key("mechanismID"),
    key("integratedSpeciesSetID"),
    key("pollutantID"),
    words("useISSyn", "Not used; kept for MOVES's importer"),
    group="mechanismID",
    origin="MOVES, filled in",
)
