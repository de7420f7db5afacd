"""Inputs about the vehicles: how many, how old and on what fuel."""

from .declare import carried, ident, input_table, key, number, share

input_table(
    "sourceTypeYear",
    "Vehicle population.",
    key("yearID"),
    key("sourceTypeID"),
    *carried("salesGrowthFactor"),
    number("sourceTypePopulation", "Population", "vehicles", 0, 2e9),
    *carried("migrationRate"),
    scaled=True,
    subject="activity",
    traits=["pooled", "template"],
)
input_table(
    "sourceTypeAgeDistribution",
    "Ages of the vehicles. An age with no row has none.",
    key("sourceTypeID"),
    key("yearID"),
    key("ageID"),
    share("ageFraction", "Share of the source type"),
    group="sourceTypeID yearID",
    shares="ageFraction",
    subject="fleet",
    traits=["pooled", "stand-in", "template"],
)
input_table(
    "sourceTypeAge",
    "How much vehicles of each age are driven.",
    key("ageID"),
    key("sourceTypeID"),
    number("relativeMAR", "Mileage, relative to others of the HPMS class", "ratio", 0, 1e6),
    group="sourceTypeID",
    subject="activity",
    traits=["pooled"],
)
input_table(
    "sampleVehiclePopulation",
    "Fuels and regulatory classes of each model year.",
    ident("sourceTypeModelYearID", need="no"),
    key("sourceTypeID"),
    key("modelYearID"),
    key("fuelTypeID"),
    key("engTechID"),
    key("regClassID"),
    share("stmyFuelEngFraction", "Share of the fuel and engine technology"),
    share("stmyFraction", "Share of the source type and model year"),
    group="sourceTypeID modelYearID",
    shares="stmyFraction",
    subject="fleet",
    traits=["partly used"],
)
input_table(
    "avft",
    "Fuel mix of each model year, in place of the one in sampleVehiclePopulation.",
    key("sourceTypeID"),
    key("modelYearID"),
    key("fuelTypeID"),
    key("engTechID"),
    share("fuelEngFraction", "Share of the source type and model year"),
    group="sourceTypeID modelYearID",
    shares="fuelEngFraction",
    origin="MOVES, optional",
    subject="fleet",
    traits=["partly used", "template"],
)
input_table(
    "fuelUsageFraction",
    "The fuel that vehicles burn, by the fuel they are built for.",
    key("countyID"),
    key("fuelYearID"),
    key("modelYearGroupID", default=0, joins=""),
    key("sourceBinFuelTypeID"),
    key("fuelSupplyFuelTypeID"),
    share("usageFraction", "Share of use"),
    group="countyID fuelYearID modelYearGroupID sourceBinFuelTypeID",
    shares="usageFraction",
    subject="fuel",
    traits=["template"],
)
input_table(
    "sourceTypeModelYearGroup",
    "The tank temperature group of each model-year group.",
    key("sourceTypeID"),
    key("modelYearGroupID"),
    ident("tankTemperatureGroupID"),
)
input_table(
    "fuelEconomy",
    "Miles per gallon, which turn VMT into gallons for refueling.",
    key("sourceTypeID"),
    key("fuelTypeID"),
    key("modelYearID"),
    key("roadTypeID"),
    number("milesPerGallon", "Fuel economy on the road", "mi/gal", 0.1, 1000),
    number(
        "offNetworkShare", "Share of all fuel used in starts and idling; blank is none", "fraction", 0, 0.9, need="no"
    ),
    origin="evapdb",
    subject="fleet",
)
