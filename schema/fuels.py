"""Inputs about fuels, their species, and refueling."""

from typing import Any

from sqlalchemy import Column

from evapdb.units import RISE

from .declare import carried, ident, input_table, key, number, share, words


def _for_expressions(names: str, unit: str = "") -> list[Column[Any]]:
    """Most runs do not read these, so no value of theirs is refused."""
    return [number(name, "Not used, except by generalFuelRatioExpression", unit, need="no") for name in names.split()]


input_table(
    "fuelType",
    "The fuel types.",
    key("fuelTypeID"),
    words("fuelTypeDesc", "Name"),
    number("fuelDensity", "Density", "g/gal", 1, 10_000, need="if used"),
    words("subjectToEvapCalculations", "Y if it permeates, vents and leaks", allowed=("Y", "N"), need="always"),
    ident("defaultFormulationID", need="no"),
    subject="fuel",
)
input_table(
    "fuelSubtype",
    "The subtypes of each fuel type.",
    key("fuelSubtypeID"),
    ident("fuelTypeID"),
    words("fuelSubtypeDesc", "Name"),
    number("energyContent", "Energy content", "kJ/g", 0, 150, need="if used"),
    subject="fuel",
)
input_table(
    "ethanolSubtype",
    "The ethanol that each subtype holds. A formulation outside its range is taken as the subtype that fits.",
    key("fuelSubtypeID"),
    number("ethanolLow", "Least ethanol", "vol %", 0, 100),
    number("ethanolHigh", "Ethanol is below this", "vol %", 0, 101),
    origin="evapdb",
    subject="fuel",
)
input_table(
    "fuelFormulation",
    "Properties of each fuel.",
    key("fuelFormulationID"),
    # EPA's table has placeholders with no subtype, and fuels that are gases. The fuels on sale are checked closely.
    ident("fuelSubtypeID", joins=""),
    number("RVP", "Reid vapor pressure", "psi", 0, 10_000, need="if used"),
    *_for_expressions("sulfurLevel", "ppm"),
    number("ETOHVolume", "Ethanol", "vol %", 0, 100, need="if used"),
    number("MTBEVolume", "MTBE; blank is none", "vol %", 0, 100, need="no"),
    number("ETBEVolume", "ETBE; blank is none", "vol %", 0, 100, need="no"),
    number("TAMEVolume", "TAME; blank is none", "vol %", 0, 100, need="no"),
    *_for_expressions("aromaticContent olefinContent", "vol %"),
    number("benzeneContent", "Benzene", "vol %", 0, 100, need="no"),
    *_for_expressions("e200 e300", "vol %"),
    number(
        "volToWtPercentOxy", "Oxygen by weight per volume of oxygenate; blank is ethanol's", "ratio", 0, 50, need="no"
    ),
    *_for_expressions("BioDieselEsterVolume", "vol %"),
    *_for_expressions("CetaneIndex"),
    *_for_expressions("PAHContent", "vol %"),
    *_for_expressions("T50 T90", "°F"),
    number(
        "rvpWaiver",
        "The part of its RVP from May to September that the ethanol waiver allows; blank follows the county's rule",
        "psi",
        0,
        1,
        need="no",
    ),
    subject="fuel",
    traits=["template"],
)
input_table(
    "e10FuelProperties",
    "Each region's E10, whose properties stand in for E85's. Region 0 fills its blanks, and then E85's own do.",
    key("fuelRegionID"),
    key("fuelYearID"),
    key("monthGroupID"),
    number("RVP", "Reid vapor pressure; expressions know it as altRVP, and E85 keeps its own", "psi", 0, 25, need="no"),
    *_for_expressions("sulfurLevel", "ppm"),
    number("ETOHVolume", "Ethanol, which also stands for E85's in the tank", "vol %", 0, 100, need="no"),
    *_for_expressions("MTBEVolume ETBEVolume TAMEVolume aromaticContent olefinContent", "vol %"),
    number("benzeneContent", "Benzene", "vol %", 0, 100, need="no"),
    *_for_expressions("e200 e300 BioDieselEsterVolume", "vol %"),
    *_for_expressions("CetaneIndex"),
    *_for_expressions("PAHContent", "vol %"),
    *_for_expressions("T50 T90", "°F"),
    origin="MOVES, optional",
    subject="fuel",
)
input_table(
    "fuelSupply",
    "The fuels sold in each region and month.",
    key("fuelRegionID"),
    key("fuelYearID"),
    key("monthGroupID"),
    key("fuelFormulationID"),
    share("marketShare", "Share of its fuel type"),
    *carried("marketShareCV"),
    group="fuelRegionID fuelYearID monthGroupID",
    subject="fuel",
    traits=["template"],
)
input_table(
    "regionCounty",
    "The fuel region of each county.",
    key("regionID"),
    key("countyID"),
    key("regionCodeID", default=1),
    key("fuelYearID"),
    group="countyID regionCodeID fuelYearID",
    subject="fuel",
)
input_table(
    "comminglingFactor",
    "The rise in RVP when ethanol blends and other gasoline mix in a tank.",
    key("stepID"),
    share("blendShare", "The step starts at this market share of ethanol blends"),
    number("comminglingFactor", "Factor on RVP", "ratio", 0.5, 2),
    group="",
    origin="evapdb",
)
input_table(
    "methaneTHCRatio",
    "Methane in total hydrocarbons. With no row there is none.",
    key("processID"),
    key("fuelSubtypeID"),
    key("regClassID"),
    key("beginModelYearID"),
    ident("endModelYearID"),
    number("CH4THCRatio", "Methane per THC", "ratio", 0, 1),
    group="processID fuelSubtypeID regClassID",
    origin="MOVES, optional",
)
input_table(
    "hcSpeciation",
    "NMOG and VOC per NMHC.",
    key("polProcessID"),
    key("fuelSubtypeID"),
    key("regClassID"),
    key("beginModelYearID"),
    ident("endModelYearID"),
    number("speciationConstant", "Factor", "ratio", 0, 10),
    number("oxySpeciation", "Added per weight percent of oxygen", "ratio", -1, 1),
    group="polProcessID fuelSubtypeID regClassID",
)
input_table(
    "refuelingFactors",
    "Terms of displaced vapor, exp(A + B × dT + C × T + D × RVP) with dT = E × T + F, and spillage.",
    key("fuelTypeID"),
    number("vaporTermA", "Term A", "", -20, 20),
    number("vaporTermB", "Term B", "1/°F", -1, 1),
    number("vaporTermC", "Term C", "1/°F", -1, 1),
    number("vaporTermD", "Term D", "1/psi", -2, 2),
    number("vaporTermE", "Term E", "ratio", -2, 2),
    number("vaporTermF", "Term F", "", -100, 100),
    number("vaporLowTLimit", "Air temperature is held above this", "°F", -80, 150),
    number("vaporHighTLimit", "Air temperature is held below this", "°F", -80, 150),
    number("tankTDiffLimit", "Largest dT", RISE, 0, 100),
    number("minimumRefuelingVaporLoss", "Least vapor; -1 if the fuel displaces none", "g/gal", -1, 100),
    number("refuelingSpillRate", "Spillage", "g/gal", 0, 100),
    origin="MOVES, optional",
)
input_table(
    "refuelingControlTechnology",
    "Onboard refueling vapor recovery (ORVR). A cohort with no row has none.",
    key("processID"),
    key("modelYearID"),
    key("regClassID"),
    key("sourceTypeID"),
    key("fuelTypeID"),
    key("ageID"),
    number("refuelingTechAdjustment", "Share of vehicles with a working system", "fraction", 0, 1),
    number("controlledRefuelingRate", "Vapor from a working system", "g/gal", 0, 100),
    origin="MOVES, filled in",
    group="processID sourceTypeID regClassID fuelTypeID modelYearID",
    subject="controls",
)
input_table(
    "sourceTypeTechAdjustment",
    "The cut in spillage that comes with ORVR. A model year with no row has none.",
    key("processID"),
    key("sourceTypeID"),
    key("modelYearID"),
    number("refuelingTechAdjustment", "Cut", "fraction", 0, 1),
    origin="MOVES, filled in",
    subject="controls",
)
input_table(
    "orvrPhaseIn",
    "Vehicles built with ORVR, for the reports' refueling method.",
    key("regClassID"),
    key("modelYearID"),
    number("equippedFraction", "Share of vehicles", "fraction", 0, 1),
    origin="evapdb",
    subject="controls",
)
