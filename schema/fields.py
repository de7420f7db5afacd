"""Identifiers, each with its meaning and the values it may take."""

from dataclasses import dataclass

from evapdb.ids import DAY_TYPES, FUEL_TYPES_IN_TABLES, HOUR_IDS, REGULATORY_CLASSES, SOURCE_TYPES


@dataclass(frozen=True)
class Field:
    meaning: str
    low: int | None = None
    high: int | None = None
    allowed: tuple[int, ...] = ()
    big: bool = False
    #: Where each value must be found, as table.column. The columns named after it must agree too.
    joins: str = ""


def _model_year(meaning: str) -> Field:
    return Field(meaning, 1900, 2100)


def _last_model_year() -> Field:
    return Field("Last model year covered", 1900, 9999)


HOUR_DAYS = tuple(hour * 10 + day for hour in HOUR_IDS for day in DAY_TYPES)

IDS = {
    "activityTypeID": Field("1 distance, 2 source hours, 4 hours operating, 5 hours parked, 6 population"),
    "ageGroupID": Field("Age group, such as 405 for ages 4 and 5", allowed=(3, 405, 607, 809, 1014, 1519, 2099)),
    "assessmentID": Field("The assessment of exposure"),
    "controlNumber": Field("Control scenario of the 1999 study", 0, joins="controlScenario.controlNumber"),
    "drawID": Field("Draw of the uncertain quantities; 0 is the run itself"),
    "againstRunID": Field("The run that had the same draws, and that this one is set against"),
    "sizeID": Field("Size of leak; 1 is the smallest", 1, 100),
    "pointID": Field("Point of a sweep"),
    "quarter": Field("Quarter; 1 is January to March", 1, 4),
    "studyYear": Field("First year that the fuel serves", 1990, 2060),
    "ageID": Field("Age in years", 0, 40),
    "avgSpeedBinID": Field("Speed bin", 1, 16),
    "begModelYearID": _model_year("First model year covered"),
    "beginModelYearID": _model_year("First model year covered"),
    "countyID": Field("County FIPS code; in inputs, 0 means every county", 0, 99999),
    "countyTypeID": Field("0 rural, 1 urban", 0, 1),
    "dayID": Field("2 weekend day, 5 weekday", allowed=(2, 5)),
    "driveScheduleID": Field("Drive schedule", joins="driveSchedule.driveScheduleID"),
    "endModelYearID": _last_model_year(),
    "engTechID": Field("Engine technology; 1 is conventional", 0, 99),
    "ethanolLevelID": Field("Ethanol [vol %]", allowed=(0, 10)),
    "etohThreshID": Field("Ethanol bin", 0, joins="etohBin.etohThreshID"),
    "changeID": Field("Its place in the order of changes", 0),
    "firstMonthID": Field("First month covered", 1, 12),
    "lastMonthID": Field("Last month covered", 1, 12),
    "onlySourceTypeID": Field("The one source type covered, or 0 for all", allowed=(0, *SOURCE_TYPES)),
    "isInBaseRate": Field("1 if emissionRateByAge's rate already has the leakers of leakPrevalence", 0, 1),
    "fuelFormulationID": Field("Fuel formulation"),
    "defaultFormulationID": Field("The formulation that fills a gap in an imported fuel supply"),
    "fuelMYGroupID": Field("Model-year group for fuel effects", joins="pollutantProcessModelYear.fuelMYGroupID"),
    "fuelRegionID": Field("Fuel region", big=True),
    "fuelSubtypeID": Field("Fuel subtype, such as 12 for E10", joins="fuelSubtype.fuelSubtypeID"),
    "fuelSupplyFuelTypeID": Field("The fuel that is burned", allowed=FUEL_TYPES_IN_TABLES),
    "fuelTypeID": Field("1 gasoline, 2 diesel, 3 CNG, 5 E85, 9 electricity", allowed=FUEL_TYPES_IN_TABLES),
    "fuelYearID": Field("Year of the fuel supply", 1990, 2060),
    "hourDayID": Field("hourID × 10 + dayID", allowed=HOUR_DAYS),
    "hourID": Field("Hour of the day; 1 begins at midnight", 1, 24),
    "HPMSVtypeID": Field("HPMS vehicle class", allowed=(10, 25, 40, 50, 60)),
    "idleRegionID": Field("Idling region", joins="totalIdleFraction.idleRegionID"),
    "IMModelYearGroupID": Field("Model-year group for I/M", joins="pollutantProcessModelYear.IMModelYearGroupID"),
    "IMProgramID": Field("I/M program"),
    "initialHourDayID": Field("The hourDayID in which the soak began"),
    "inspectFreq": Field("1 annual, 2 biennial, 3 continuous", 0, 3),
    "linkID": Field("zoneID × 10 + roadTypeID; in rates, zoneID × 1000 + roadTypeID × 100 + avgSpeedBinID"),
    "integratedSpeciesSetID": Field("Set of species", 0),
    "maxAgeID": Field("Last age covered", 0, 9999),
    "mechanismID": Field("Chemical mechanism; 5 is that of NonHAPTOG", 0),
    "minAgeID": Field("First age covered", 0, 9999),
    "fuelMonthID": Field("The one month that it serves; blank for all", 1, 12),
    "maxModelYearID": _last_model_year(),
    "minModelYearID": _model_year("First model year covered"),
    "modelYearGroupID": Field("Model-year group", joins="modelYearGroup.modelYearGroupID"),
    "modelYearID": _model_year("Model year"),
    "monthGroupID": Field("Month of the fuel supply", 1, 12),
    "monthID": Field("Month", 1, 12),
    "MOVESRunID": Field("The run"),
    "opModeID": Field("150 hot soak, 151 cold soak, 300 operating", 0, 9999),
    "pollutantID": Field("Such as 1 THC, 87 VOC or 20 benzene; the view pollutant has the names", 1, 9999),
    "polProcessID": Field("pollutantID × 100 + processID", 101, 999_999),
    "priorTripID": Field("The trip before; blank for the first"),
    "processID": Field("11 permeation, 12 vapor venting, 13 liquid leaks, 18 refueling vapor, 19 spillage", 1, 99),
    "profileID": Field("Daily temperature profile", 1, big=True),
    "regClassID": Field("Regulatory class; 0 is any", allowed=(0, *REGULATORY_CLASSES)),
    "regionCodeID": Field("1 for on-road fuels", 1, 2),
    "regionID": Field("Fuel region", big=True),
    "roadTypeID": Field("1 off-network (parked), 2 to 5 roads", allowed=(1, 2, 3, 4, 5, 100)),
    "second": Field("Second of the schedule", 0),
    "setID": Field("The stored set of rows; see inputSet"),
    "shortModYrGroupID": Field("The group's two digits in a sourceBinID", 0, 9999),
    "soakDayID": Field("Day of the soak", 0, 5),
    "sourceBinFuelTypeID": Field("The fuel that the vehicle is built for", allowed=FUEL_TYPES_IN_TABLES),
    "sourceBinID": Field("10^18 + fuel × 10^16 + engTech × 10^14 + regClass × 10^12 + short group × 10^10", big=True),
    "sourceTypeID": Field("Source type, such as 21 for passenger cars", allowed=SOURCE_TYPES),
    "sourceTypeModelYearID": Field("sourceTypeID × 10000 + modelYearID", 111_900, 622_100),
    "stateID": Field("State FIPS code", 0, 99),
    "stepID": Field("Step, in order", 0),
    "tankTemperatureGroupID": Field(
        "Vehicles whose tanks warm alike", joins="tankTemperatureRise.tankTemperatureGroupID"
    ),
    "temperatureProfileID": Field("zoneID × 10000 + monthID × 100, or a lookup's profileID", big=True),
    "testStandardsID": Field("I/M test: 41 gas cap, 42 pressure, 43 OBD, 44 to 47 combinations", 0, 99),
    "tripID": Field("Trip of the vehicle-day", 0),
    "vehID": Field("Sample vehicle", big=True, joins="sampleVehicleDay.vehID dayID"),
    "yearID": Field("Calendar year", 1990, 2060),
    "zoneID": Field("countyID × 10; in inputs, 0 means every county", 0, 999990),
}
