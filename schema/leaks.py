"""Inputs about leaks of vapor and of liquid fuel."""

from .declare import ident, input_table, key, number, share, text_key

input_table(
    "leakPrevalence",
    "Vehicles with a vapor leak. A swap scales those in force by new over built-in, up to 1, in every mode.",
    key("regClassID"),
    key("modelYearID"),
    key("ageGroupID"),
    number("leakFraction", "Without I/M", "fraction", 0, 10),
    number("leakFractionIM", "With I/M", "fraction", 0, 10),
    origin="evapdb",
    subject="fleet",
    traits=["relative"],
)
input_table(
    "leakerVentingRate",
    "Hot soak and running loss with and without a vapor leak. More leakers raise a base rate by the difference.",
    key("regClassID"),
    key("modelYearID"),
    key("opModeID"),
    number("soundRate", "A vehicle with no leak", "g/h", 0, 10_000),
    number("leakerRate", "A vehicle with one", "g/h", 0, 10_000),
    ident("isInBaseRate", default=0),
    origin="evapdb",
    subject="rates",
)
input_table(
    "evapFailureRate",
    "For moves2010: vehicles that fail a gas cap, pressure or OBD test. This is F in that report's Equation 8.",
    key("modelYearID"),
    key("ageGroupID"),
    number("failureFraction", "Without I/M", "fraction", 0, 1),
    number("failureFractionIM", "With I/M", "fraction", 0, 1),
    origin="evapdb",
    subject="fleet",
    traits=["relative"],
)
input_table(
    "passFailTerm",
    "For moves2010: venting by vehicles that pass and that fail. More failures move a term by the difference.",
    key("modelYearID"),
    key("ageGroupID"),
    number("tvvTermBPass", "Term in TVG, of those that pass", "gal", -1000, 1000),
    number("tvvTermBFail", "The same of those that fail", "gal", -1000, 1000),
    number("tvvTermCPass", "Term in TVG², of those that pass", "gal²/g", -1000, 1000),
    number("tvvTermCFail", "The same of those that fail", "gal²/g", -1000, 1000),
    number("hotSoakExcess", "Hot soak of one that fails, less that of one that passes", "g/h", 0, 10_000),
    origin="evapdb",
    subject="rates",
)
input_table(
    "liquidLeakRate",
    "Liquid leaks, as frequency times size. A swap scales process 13's base rates by new over built-in.",
    key("modelYearID"),
    key("ageGroupID"),
    key("opModeID"),
    number("leakerFraction", "Vehicles with a liquid leak", "fraction", 0, 1),
    number("leakerRate", "Emissions of such a vehicle", "g/h", 0, 10_000),
    origin="evapdb",
    subject="fleet",
    traits=["relative"],
)
_TESTS = ("diurnal", "resting", "hot soak", "running")
_FUEL_SYSTEMS = ("carbureted", "TBI", "PFI")
input_table(
    "grossLeakerFrequency",
    "MOBILE6's gross liquid leakers by age: ceiling / (1 + scale × exp(−growth × age)).",
    text_key("approach", "The choice of the setting liquidLeaks that uses this curve"),
    text_key("test", "The test on which they show", allowed=("diurnal", "running")),
    number("ceiling", "Frequency in old vehicles", "fraction", 0, 1),
    number("scale", "Scale", "ratio", 0, 1e18),
    number("growth", "Growth", "1/year", 0, 3),
    origin="evapdb",
)
input_table(
    "grossLeakerRate",
    "Emissions of one of MOBILE6's gross liquid leakers. Hot soak and running include resting loss.",
    text_key("test", "Test", allowed=_TESTS),
    text_key("fuelSystem", "Fuel system", allowed=_FUEL_SYSTEMS),
    number("leakerRate", "Emissions", "g/day for diurnal, g/mi for running, otherwise g/h", 0, 10_000),
    origin="evapdb",
)
input_table(
    "fuelSystemFraction",
    "Fuel systems of each model year, for MOBILE6's gross liquid leakers.",
    key("regClassID"),
    key("modelYearID"),
    text_key("fuelSystem", "Fuel system", allowed=_FUEL_SYSTEMS),
    share("fuelSystemFraction", "Share of vehicles"),
    group="regClassID modelYearID",
    shares="fuelSystemFraction",
    origin="evapdb",
)
