"""Inputs that name and group things."""

from .declare import ident, input_table, key, number, words

YES_NO = ("Y", "N")

input_table("ageCategory", "The group of each age.", key("ageID"), ident("ageGroupID"))
input_table(
    "avgSpeedBin",
    "The speed of each bin.",
    key("avgSpeedBinID"),
    number("avgBinSpeed", "Speed", "mph", 0.1, 200),
    subject="activity",
)
input_table(
    "dayOfAnyWeek",
    "The two day types.",
    key("dayID"),
    words("dayName", "Name"),
    number("noOfRealDays", "Days of this type in a week", "days", 0.1, 7),
    subject="activity",
)
input_table(
    "emissionProcess", "Names of processes.", key("processID"), words("processName", "Name"), origin="MOVES, filled in"
)
input_table(
    "modelYearGroup",
    "The short ID of each model-year group.",
    key("modelYearGroupID"),
    ident("shortModYrGroupID", need="if used"),
)
input_table(
    "monthOfAnyYear",
    "The months. February has the same length in every year.",
    key("monthID"),
    words("monthName", "Name"),
    number("noOfDays", "Length", "days", 1, 31),
    subject="activity",
)
input_table(
    "pollutant",
    "Names of pollutants.",
    key("pollutantID"),
    words("pollutantName", "Name"),
    words("NEIPollutantCode", "Its code in the National Emissions Inventory, which FF10 files use"),
    origin="MOVES, filled in",
)
input_table(
    "pollutantProcessModelYear",
    "The groups of each model year, by process.",
    key("polProcessID"),
    key("modelYearID"),
    ident("modelYearGroupID"),
    ident("fuelMYGroupID", need="if used"),
    ident("IMModelYearGroupID", need="if used"),
)
input_table(
    "regulatoryClass",
    "Names of regulatory classes.",
    key("regClassID"),
    words("regClassName", "Name"),
    origin="MOVES, filled in",
)
input_table("roadType", "Names of road types.", key("roadTypeID"), words("roadDesc", "Name"), origin="MOVES, filled in")
input_table(
    "sourceTypePolProcess",
    "Whether a process's base rates differ by regulatory class.",
    key("sourceTypeID"),
    key("polProcessID"),
    words("isRegClassReqd", "N if the rates are stored under class 0", allowed=YES_NO, need="always"),
)
input_table(
    "sourceUseType",
    "The source types, and the HPMS class of each.",
    key("sourceTypeID"),
    ident("HPMSVtypeID"),
    words("sourceTypeName", "Name"),
    subject="activity",
)
input_table(
    "year",
    "The fuel year of each calendar year.",
    key("yearID"),
    words("isBaseYear", "Not used; kept for MOVES's importer"),
    ident("fuelYearID"),
    subject="fleet",
)
