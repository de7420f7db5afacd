"""Intermediate tables, by run, under MOVES's names where it has one."""

from typing import Any

from sqlalchemy import Column, Table

from .declare import idents, metadata, number

_COHORT = "sourceTypeID regClassID fuelTypeID modelYearID"


def _step(name: str, meaning: str, keys: str, *columns: Column[Any]) -> None:
    view = f"The view {name} has MOVESRunID, yearID, monthID and zoneID in place of setID."
    Table(name, metadata, *idents(f"setID {keys}"), *columns, schema="steps", comment=f"{meaning} {view}")


_step(
    "sourceHours",
    "Vehicle-hours on each road type. SHO shows those on roads.",
    "hourDayID ageID linkID sourceTypeID",
    number("sourceHours", "Over the 5 or 2 days of the type in a week, as in MOVES", "h"),
    number("distance", "Travel over the same days", "mi"),
)
_step(
    "cohort",
    "Shares of each source type and model year, and what I/M does for them.",
    _COHORT,
    number("builtShare", "By the fuel that vehicles are built for", "fraction"),
    number("burnShare", "By the fuel that they burn", "fraction"),
    number("ventingIM", "Weight of the I/M rate in venting", "ratio"),
    number("leaksIM", "Weight of the I/M rate in liquid leaks", "ratio"),
)
_step(
    "coldSoakTankTemperature",
    "The tank of a vehicle parked all day.",
    "hourID",
    number("coldSoakTankTemperature", "At the start of the hour", "°F"),
)
_step(
    "sampleVehicleTripByHour",
    "Sample trips, cut at each hour. Stored for a run's first month, since they do not depend on the weather.",
    "vehID tripID dayID hourDayID hourID",
    number("keyOnTime", "Start of the piece", "minutes after midnight"),
    number("keyOffTime", "End of the piece", "minutes after midnight"),
)
_step(
    "operatingTemperature",
    "The tank through each piece of a sample trip.",
    "tankTemperatureGroupID vehID tripID hourDayID",
    number("keyOnTemp", "At its start", "°F"),
    number("keyOffTemp", "At its end", "°F"),
)
_step(
    "averageTankTemperature",
    "Mean tank temperature in each mode.",
    "sourceTypeID tankTemperatureGroupID hourDayID opModeID",
    number("averageTankTemperature", "Temperature", "°F"),
)
_step(
    "soakActivityFraction",
    "Parked time in hot and cold soak.",
    "sourceTypeID hourDayID opModeID",
    number("soakActivityFraction", "Share", "fraction"),
)
_step(
    "coldSoakInitialHourFraction",
    "Cold soak by the hour in which it began.",
    "sourceTypeID hourDayID initialHourDayID",
    number("coldSoakInitialHourFraction", "Share", "fraction"),
)
_step(
    "sampleVehicleSoaking",
    "Vehicles by days parked. Day 0 is the share not yet driven today.",
    "soakDayID sourceTypeID dayID hourID",
    number("soakFraction", "Share", "fraction"),
)
_step(
    "averageTankGasoline",
    "The fuel in the tank.",
    "fuelTypeID",
    number("ETOHVolume", "Ethanol", "vol %"),
    number("RVP", "After commingling and weathering", "psi"),
)
_step(
    "tankVaporGenerated",
    "Vapor generated since midnight in a parked tank.",
    "fuelTypeID hourID",
    number("tankVaporGenerated", "Vapor", "g/gal of vapor space"),
)
_step(
    "canisterLoad",
    "The canister of a vehicle that stays parked, at the warmest hour of each day.",
    f"{_COHORT} soakDayID",
    number("TVGdaily", "Vapor generated that day", "g"),
    number("Xn", "Load", "g"),
    number("capacity", "Capacity", "g"),
)
_step(
    "cohortRate",
    "THC of one vehicle in each mode, after fuel, temperature and I/M.",
    f"{_COHORT} hourDayID processID",
    number("hotSoakRate", "In hot soak", "g/h"),
    number("coldSoakRate", "In cold soak", "g/h"),
    number("operatingRate", "Operating or idling", "g/h"),
)
_step(
    "offNetworkIdleFraction",
    "Time off the network that is spent idling.",
    "sourceTypeID hourDayID",
    number("idleFraction", "Share", "fraction"),
)
_step(
    "refuelingRate",
    "THC per gallon dispensed, after ORVR and Stage II.",
    f"{_COHORT} hourID",
    number("vaporRate", "Displaced vapor", "g/gal"),
    number("spillRate", "Spillage", "g/gal"),
)
_step(
    "grossLeakerCount",
    "MOBILE6's gross liquid leakers in the fleet, by the test that finds them. Only with liquidLeaks=mobile6.",
    f"{_COHORT} ageID",
    number("vehicles", "All that evaporate", "vehicles"),
    number("diurnalLeakers", "In the diurnal test, and at rest", "vehicles"),
    number("runningLeakers", "In the running loss test", "vehicles"),
    number("hotSoakLeakers", "In either, and so in hot soak", "vehicles"),
)
