"""Inputs about a county: where it is, its weather, and its programs."""

from evapdb.ids import Basis

from .declare import carried, date_key, ident, input_table, key, number, share, words

input_table(
    "county",
    "Counties, with their air pressure.",
    key("countyID"),
    ident("stateID", need="no"),
    words("countyName", "Name"),
    words("altitude", "L low or H high; stands in for a missing pressure", allowed=("L", "H")),
    share("GPAFract", "Share of the county in the geographic phase-in area", need="no"),
    number("barometricPressure", "Mean air pressure", "inHg", 15, 35, need="no"),
    *carried("barometricPressureCV"),
    ident("countyTypeID", need="no"),
    words("msa", "Metropolitan area"),
    words("timeZone", "Its name in the tz database, such as America/Phoenix; times in UTC are converted to it"),
    subject="weather",
    traits=["template"],
)
input_table(
    "state",
    "States, with their idling region.",
    key("stateID"),
    words("stateName", "Name"),
    words("stateAbbr", "Postal abbreviation"),
    ident("idleRegionID", need="no", joins=""),
)
input_table(
    "zone",
    "A county's share of the nation's parked hours.",
    key("zoneID"),
    ident("countyID"),
    *carried("startAllocFactor idleAllocFactor"),
    share("SHPAllocFactor", "Share of national parked hours"),
    subject="activity",
)
input_table(
    "zoneRoadType",
    "A county's share of the nation's driving.",
    key("zoneID"),
    key("roadTypeID"),
    share("SHOAllocFactor", "Share of national operating hours on this road type"),
    subject="activity",
)
input_table(
    "zoneMonthHour",
    "Weather: the average day of each month.",
    key("monthID"),
    key("zoneID"),
    key("hourID"),
    number("temperature", "Air temperature", "°F", -80, 150),
    number("relHumidity", "Relative humidity; only copied to rate tables", "%", 0, 101, need="no"),
    group="zoneID monthID",
    subject="weather",
    traits=["template"],
)
input_table(
    "hourlyWeather",
    "Weather on real dates, for runs with --dates.",
    key("countyID"),
    date_key("Date, in local standard time"),
    key("hourID"),
    number("temperature", "Air temperature", "°F", -80, 150),
    words("basis", "How it is known: given, filled across a gap, or spread from a low and a high", allowed=list(Basis)),
    origin="evapdb",
    subject="weather",
)
input_table(
    "holiday",
    "The dates that a run with --dates takes as weekend days.",
    date_key("Date"),
    words("holidayName", "Name", need="if used"),
    origin="evapdb",
    subject="weather",
)
input_table(
    "temperatureProfile",
    "Daily temperature cycles for a lookup's venting rates.",
    key("profileID"),
    key("hourID"),
    number("temperature", "Air temperature", "°F", -80, 150),
    ident("fuelMonthID", need="no"),
    group="",
    origin="evapdb",
    subject="weather",
)
input_table(
    "countyYear",
    "Stage II vapor recovery at the pump. A county with no row has none.",
    key("countyID"),
    key("yearID"),
    number("refuelingVaporProgramAdjust", "Cut in displaced vapor", "fraction", 0, 1),
    number("refuelingSpillProgramAdjust", "Cut in spillage", "fraction", 0, 1),
    origin="MOVES, optional",
    subject="controls",
    traits=["template"],
)
input_table(
    "imCoverage",
    "Inspection and maintenance programs.",
    key("polProcessID"),
    ident("stateID", need="no"),
    key("countyID"),
    key("yearID"),
    key("sourceTypeID"),
    key("fuelTypeID"),
    key("IMProgramID"),
    ident("inspectFreq", need="if used"),
    ident("testStandardsID", need="if used"),
    key("begModelYearID"),
    ident("endModelYearID"),
    words("useIMyn", "Y if the program is in force", allowed=("Y", "N"), need="always"),
    number("complianceFactor", "Compliance", "%", 0, 100),
    group="countyID yearID",
    origin="MOVES, optional",
    subject="controls",
    traits=["template", "of THC"],
)
