"""Inputs about driving and parking."""

from .declare import carried, ident, input_table, key, number, share

input_table(
    "HPMSVtypeYear",
    "Annual VMT by HPMS class. VMT in any form replaces earlier VMT in the other three.",
    key("HPMSVtypeID"),
    key("yearID"),
    *carried("VMTGrowthFactor"),
    number("HPMSBaseYearVMT", "Travel in the year", "mi", 0),
    scaled=True,
)
input_table(
    "HPMSVtypeDay",
    "Daily VMT by HPMS class.",
    key("yearID"),
    key("monthID"),
    key("dayID"),
    key("HPMSVtypeID"),
    number("VMT", "Travel on one real day", "mi", 0),
    origin="MOVES, optional",
    scaled=True,
)
input_table(
    "sourceTypeYearVMT",
    "Annual VMT by source type.",
    key("yearID"),
    key("sourceTypeID"),
    number("VMT", "Travel in the year", "mi", 0),
    origin="MOVES, optional",
    scaled=True,
)
input_table(
    "sourceTypeDayVMT",
    "Daily VMT by source type.",
    key("yearID"),
    key("monthID"),
    key("dayID"),
    key("sourceTypeID"),
    number("VMT", "Travel on one real day", "mi", 0),
    origin="MOVES, optional",
    scaled=True,
)
input_table(
    "roadTypeDistribution",
    "VMT by road type. A road type with no row has none.",
    key("sourceTypeID"),
    key("roadTypeID"),
    share("roadTypeVMTFraction", "Share of the source type's VMT"),
    group="sourceTypeID",
    shares="roadTypeVMTFraction",
)
input_table(
    "monthVMTFraction",
    "VMT by month.",
    key("sourceTypeID"),
    key("monthID"),
    share("monthVMTFraction", "Share of the year's VMT"),
    group="sourceTypeID",
    shares="monthVMTFraction",
)
input_table(
    "dayVMTFraction",
    "VMT by day type.",
    key("sourceTypeID"),
    key("monthID"),
    key("roadTypeID"),
    key("dayID"),
    share("dayVMTFraction", "Share of the week's VMT, over all days of the type"),
    group="sourceTypeID monthID roadTypeID",
    shares="dayVMTFraction",
)
input_table(
    "hourVMTFraction",
    "VMT by hour.",
    key("sourceTypeID"),
    key("roadTypeID"),
    key("dayID"),
    key("hourID"),
    share("hourVMTFraction", "Share of the day's VMT"),
    group="sourceTypeID roadTypeID dayID",
    shares="hourVMTFraction",
)
input_table(
    "avgSpeedDistribution",
    "Driving time by speed. A bin with no row has none.",
    key("sourceTypeID"),
    key("roadTypeID"),
    key("hourDayID"),
    key("avgSpeedBinID"),
    share("avgSpeedFraction", "Share of the hour's driving time"),
    group="sourceTypeID roadTypeID hourDayID",
    shares="avgSpeedFraction",
)
input_table(
    "energyConsumption",
    "Energy used, which gives refueling its gallons. MOVES reports it as pollutant 91.",
    key("yearID"),
    key("monthID"),
    key("dayID"),
    key("hourID"),
    key("countyID"),
    key("roadTypeID"),
    key("sourceTypeID"),
    key("regClassID"),
    key("fuelTypeID"),
    key("modelYearID"),
    number("energyKJ", "Energy on one real day", "kJ", 0),
    group="countyID yearID monthID dayID sourceTypeID",
    origin="evapdb",
)
input_table(
    "sampleVehicleDay",
    "The sample of vehicle-days, driven or not.",
    key("vehID"),
    key("dayID"),
    key("sourceTypeID"),
    group="sourceTypeID dayID",
)
input_table(
    "sampleVehicleTrip",
    "Trips of the sample vehicle-days. A row with no keyOnTime is a marker, not a trip.",
    key("vehID"),
    key("dayID"),
    key("tripID"),
    ident("hourID", need="if used"),
    ident("priorTripID", need="if used"),
    number("keyOnTime", "Start", "minutes after midnight", 0, 2880, need="if used"),
    number("keyOffTime", "End", "minutes after midnight", None, 10080, need="if used"),
    group="vehID dayID",
)
input_table(
    "sampleVehicleSoakingDayBasis",
    "The least chance that a parked vehicle stays parked another day.",
    key("soakDayID"),
    key("dayID"),
    number("F", "Chance", "fraction", 0, 1),
)
input_table(
    "totalIdleFraction",
    "Idling as a share of the time that engines run.",
    key("idleRegionID"),
    key("countyTypeID"),
    key("sourceTypeID"),
    key("monthID"),
    key("dayID"),
    key("minModelYearID", default=1950),
    ident("maxModelYearID", default=2060),
    number("totalIdleFraction", "Share of engine time", "fraction", 0, 0.9999),
    group="idleRegionID countyTypeID sourceTypeID monthID dayID",
    origin="MOVES, optional",
)
input_table(
    "driveSchedule",
    "Mean speed of each drive schedule.",
    key("driveScheduleID"),
    number("averageSpeed", "Mean speed", "mph", 0),
    origin="MOVES, optional",
)
input_table(
    "driveScheduleAssoc",
    "The drive schedules of each source type and road type.",
    key("sourceTypeID"),
    key("roadTypeID"),
    key("driveScheduleID"),
    group="sourceTypeID roadTypeID",
    origin="MOVES, optional",
)
input_table(
    "driveScheduleSecond",
    "Speed through each drive schedule.",
    key("driveScheduleID"),
    key("second"),
    number("speed", "Speed", "mph"),
    group="driveScheduleID",
    origin="MOVES, optional",
)
