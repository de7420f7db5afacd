"""Inputs that say how much a vehicle emits, and by what method."""

from evapdb.units import RISE

from .declare import ident, input_table, key, number, text_key, words

input_table(
    "emissionRateByAge",
    "Base rates of permeation, hot soak, running loss and liquid leaks.",
    key("sourceBinID"),
    key("polProcessID"),
    key("opModeID"),
    key("ageGroupID"),
    number("meanBaseRate", "Without I/M", "g/h", 0, 10_000, need="if used"),
    number("meanBaseRateIM", "With I/M; blank is the same as without", "g/h", 0, 10_000, need="no"),
    subject="rates",
    traits=["of THC"],
)
input_table(
    "temperatureAdjustment",
    "Permeation's response to tank temperature, A × exp(B × T).",
    key("polProcessID"),
    key("fuelTypeID"),
    key("regClassID", default=0),
    key("minModelYearID", default=1950),
    ident("maxModelYearID", default=2060),
    number("tempAdjustTermA", "A", "ratio", 0, 100),
    number("tempAdjustTermB", "B", "1/°F", -1, 1),
    group="polProcessID fuelTypeID",
    traits=["of THC"],
)
input_table(
    "etohBin",
    "Ethanol bins for permeation.",
    key("etohThreshID"),
    number("etohThreshLow", "Least ethanol", "vol %", 0, 101),
    number("etohThreshHigh", "Ethanol is below this", "vol %", 0, 101),
    group="",
)
input_table(
    "hcPermeationCoeff",
    "Permeation's response to ethanol.",
    key("polProcessID"),
    key("etohThreshID"),
    key("fuelMYGroupID"),
    number("fuelAdjustment", "Factor", "ratio", 0, 100),
    number("fuelAdjustmentGPA", "Factor in the geographic phase-in area", "ratio", 0, 100),
    traits=["of THC"],
)
input_table(
    "tankTemperatureRise",
    "How a running tank warms: A + B × (95 − T) in the length of a running loss test.",
    key("tankTemperatureGroupID", joins="sourceTypeModelYearGroup.tankTemperatureGroupID"),
    number("tankTemperatureRiseTermA", "A", RISE, 0, 150),
    number("tankTemperatureRiseTermB", "B", "ratio", -1, 1),
)
input_table(
    "tankVaporGenCoeffs",
    "Vapor generated: A × exp(B × RVP) × (exp(C × T2) − exp(C × T1)).",
    key("ethanolLevelID"),
    text_key("altitude", "L low or H high", allowed=("L", "H")),
    number("tvgTermA", "A", "g/gal of vapor space", 0, 1),
    number("tvgTermB", "B", "1/psi", 0, 1),
    number("tvgTermC", "C", "1/°F", 0, 1),
)
input_table(
    "cumTVVCoeffs",
    "Tanks, canisters and vapor leaks, for cold-soak venting.",
    key("regClassID"),
    key("modelYearGroupID"),
    key("ageGroupID"),
    key("polProcessID"),
    number("tvvTermB", "Quadratic venting: term in TVG", "gal", -1000, 1000, need="no"),
    number("tvvTermC", "Quadratic venting: term in TVG²", "gal²/g", -1000, 1000, need="no"),
    number("tvvTermBIM", "The same with I/M", "gal", -1000, 1000, need="no"),
    number("tvvTermCIM", "The same with I/M", "gal²/g", -1000, 1000, need="no"),
    number("backPurgeFactor", "Share of the canister's load purged each night", "fraction", 0, 1, need="if used"),
    number("averageCanisterCapacity", "Canister capacity", "g", 0, 10_000, need="if used"),
    words("tvvEquation", "Grams vented by a sound system: MySQL text in Xn and TVGdaily", need="if used"),
    words("leakEquation", "Grams vented by a leaking one", need="if used"),
    number("leakFraction", "Vehicles with a vapor leak", "fraction", 0, 1, need="if used"),
    number("tankSize", "Tank size", "gal", 0, 500, need="if used"),
    number("tankFillFraction", "Fill", "fraction", 0, 1, need="if used"),
    number("leakFractionIM", "Vehicles with a leak under I/M; blank is the same", "fraction", 0, 1, need="no"),
    subject="rates",
    traits=["of THC", "relative"],
)
input_table(
    "evapTemperatureAdjustment",
    "Running loss's response to air temperature: a cubic.",
    key("processID"),
    *(
        number(f"tempAdjustTerm{power}", f"Term in T^{power}", "", -(10.0 ** (2 - 2 * power)), 10.0 ** (2 - 2 * power))
        for power in (3, 2, 1)
    ),
    number("tempAdjustConstant", "Constant", "", -100, 100),
)
_rvp = number("RVP", "Tank RVP", "psi", 0, 25)
_rvp.primary_key, _rvp.nullable = True, False
input_table(
    "evapRVPTemperatureAdjustment",
    "Running loss's response to RVP: a cubic in air temperature for each RVP.",
    key("processID"),
    key("fuelTypeID"),
    _rvp,
    *(
        number(f"adjustTerm{power}", f"Term in T^{power}", "", -(10.0 ** (2 - 2 * power)), 10.0 ** (2 - 2 * power))
        for power in (3, 2, 1)
    ),
    number("adjustConstant", "Constant", "", -100, 100),
    group="processID fuelTypeID",
)
input_table(
    "imFactor",
    "The benefit of each I/M test, relative to the one behind the I/M rates.",
    key("polProcessID"),
    key("inspectFreq"),
    key("testStandardsID"),
    key("sourceTypeID"),
    key("fuelTypeID"),
    key("IMModelYearGroupID"),
    key("ageGroupID"),
    number("IMFactor", "Factor", "ratio", -15, 15),
    traits=["of THC"],
)
input_table(
    "methodSetting",
    "The choices that make up a method; see docs/methods.md.",
    text_key("setting", "Name, such as D2"),
    words("choice", "The choice made", need="always"),
    origin="evapdb",
    traits=["named"],
)
input_table(
    "modelConstant",
    "Coefficients that MOVES holds in its program and not in a table.",
    text_key("constantName", "Name"),
    number("value", "Value", "", -1e6, 1e6),
    words("meaning", "What it is, with its unit"),
    origin="evapdb",
    traits=["named"],
)
