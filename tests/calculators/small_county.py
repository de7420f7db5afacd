"""A made-up county that is small enough to work out on paper. It is held in memory, and needs no file.

It has 1,000 cars in 2020: 600 of model year 2015, and 400 of 2000, of which a fifth are diesel. Of its four sample
vehicles, one is driven from 8:00 to 8:30. Published coefficients come from seed_data, and the rest are round numbers.
"""

from dataclasses import replace
from datetime import date
from functools import cache
from itertools import product

import numpy as np
from helpers import ROOT

from evapdb.calculators.model.county import CountyModel
from evapdb.calculators.model.months import compute_months
from evapdb.calculators.selection import Selection
from evapdb.database.seed import read_seed
from evapdb.rows import Rows, unstored_marks
from evapdb.schema import metadata

COUNTY, YEAR, JULY, WEEKDAY = 99001, 2020, 7, 5
OLD, NEW = 0, 1  # the gasoline cohorts: model years 2000 and 2015
HOURS = range(1, 25)
#: From 60 °F in hour 6 up to 90 °F in hour 16.
AIR_F = [70, 68, 66, 64, 62, 60, 63, 66, 69, 72, 75, 78, 81, 84, 87, 90, 88, 86, 84, 82, 80, 78, 75, 72]
EVERYTHING = Selection(
    months=(JULY,),
    days=(WEEKDAY,),
    hours=tuple(HOURS),
    vehicles=((21, 1), (21, 2)),
    model_years=None,
    roads=(1, 2, 3, 4, 5),
    outputs=tuple(product((11, 12, 13, 18, 19), (1,))),
    rates=False,
    idling=False,
    step="hour",
    breakdown=("processID", "fuelTypeID", "modelYearID", "roadTypeID"),
    mass_units="g",
    distance_units="mi",
    label="",
    lookup_temperatures=None,
    keep_steps=False,
)


def table(name, header="", rows=(), **same_in_all):
    """An input as a run keeps it. Columns that are not given are blank, but for the year and ``isNational``."""
    given = dict(zip(header.split(), zip(*rows, strict=True), strict=False))
    same_in_all = {"isNational": 0, "yearID": YEAR} | same_in_all
    count, columns = len(next(iter(given.values()), ())), {}
    declared = metadata.tables[f"used.{name}"].columns
    assert {*given, *same_in_all} <= {*declared.keys(), "isNational", "yearID"}
    for column in list(declared)[1:]:
        kind = {str: object, date: object, float: float}.get(column.type.python_type, int)
        values = given.get(column.name, [same_in_all.get(column.name)] * count)
        blank, kind = ("", object) if kind is object else (np.nan, float if None in values else kind)
        columns[column.name] = np.array([blank if value is None else value for value in values], dtype=kind)
    return Rows(columns, unstored_marks(count))


def published(name):
    columns, _ = read_seed(ROOT / "seed_data" / "built-in" / f"{name}.csv")
    return table(name, " ".join(columns), list(zip(*columns.values(), strict=True)))


def source_bin(reg_class, short_year):
    return 10**18 + 10**16 + 10**14 + reg_class * 10**12 + short_year * 10**10


def base_rates():
    """Those of model year 2015. Model year 2000 has three times as much, and I/M halves all but permeation."""
    grams_per_hour = {
        (111, 300): 0.02,
        (112, 150): 0.2,
        (112, 300): 0.6,
        (113, 150): 0.05,
        (113, 151): 0.01,
        (113, 300): 0.3,
    }
    return [
        (source_bin(0 if process == 111 else 20, short), process, mode, age_group, rate * times, rate * times / 2)
        for (process, mode), rate in grams_per_hour.items()
        for short, age_group, times in ((15, 405, 1), (20, 2099, 3))
    ]


def made_up():
    cars, roads = {"sourceTypeID": 21}, (4, 5)
    return [
        ("county", "barometricPressure altitude GPAFract", [(29.069, "L", 0)], {}),
        ("zoneMonthHour", "hourID temperature", list(enumerate(AIR_F, 1)), {"monthID": JULY, "relHumidity": 50}),
        ("year", "yearID fuelYearID", [(YEAR, YEAR)], {}),
        ("monthOfAnyYear", "monthID noOfDays", [(JULY, 31)], {}),
        ("ageCategory", "ageID ageGroupID", [(5, 405), (20, 2099)], {}),
        ("sourceTypeYear", "yearID sourceTypePopulation", [(YEAR, 1000)], cars),
        ("sourceTypeAgeDistribution", "ageID ageFraction", [(5, 0.6), (20, 0.4)], cars),
        ("sourceTypeAge", "ageID relativeMAR", [(5, 1), (20, 0.5)], cars),
        ("sampleVehiclePopulation", "modelYearID fuelTypeID stmyFraction", [(2000, 1, 0.8), (2000, 2, 0.2), (2015, 1, 1)], cars | {"regClassID": 20, "engTechID": 1, "stmyFuelEngFraction": 1}),
        ("sourceTypeYearVMT", "yearID VMT", [(YEAR, 1e7)], cars),
        ("roadTypeDistribution", "roadTypeID roadTypeVMTFraction", [(4, 0.25), (5, 0.75)], cars),
        ("monthVMTFraction", "monthID monthVMTFraction", [(month, 0.1 if month < 11 else 0) for month in range(1, 13)], cars),
        ("dayVMTFraction", "roadTypeID dayID dayVMTFraction", [(road, *day) for road in roads for day in ((2, 0.2), (WEEKDAY, 0.8))], cars | {"monthID": JULY}),
        ("hourVMTFraction", "roadTypeID hourID hourVMTFraction", [(road, hour, hour / 300) for road in roads for hour in HOURS], cars | {"dayID": WEEKDAY}),
        ("avgSpeedBin", "avgSpeedBinID avgBinSpeed", [(7, 30), (13, 60)], {}),
        ("avgSpeedDistribution", "hourDayID roadTypeID avgSpeedBinID avgSpeedFraction", [(hour * 10 + WEEKDAY, *speed) for hour in HOURS for speed in ((4, 7, 0.5), (4, 13, 0.5), (5, 7, 1))], cars),
        ("sampleVehicleDay", "vehID", [(1,), (2,), (3,), (4,)], cars | {"dayID": WEEKDAY}),
        ("sampleVehicleTrip", "vehID tripID hourID keyOnTime keyOffTime", [(1, 1, 9, 480, 510)], {"dayID": WEEKDAY}),
        ("sampleVehicleSoakingDayBasis", "soakDayID F", [(2, 0.5), (3, 0.8), (4, 0.8), (5, 0.9)], {"dayID": WEEKDAY}),
        ("sourceTypeModelYearGroup", "modelYearGroupID tankTemperatureGroupID", [(2000, 3), (2015, 3)], cars),
        ("tankTemperatureRise", "tankTemperatureGroupID tankTemperatureRiseTermA tankTemperatureRiseTermB", [(3, 30, -0.352)], {}),
        ("fuelSupply", "fuelFormulationID marketShare", [(1, 0.5), (2, 0.5), (3, 1)], {"monthGroupID": JULY}),
        ("fuelFormulation", "fuelFormulationID fuelSubtypeID RVP ETOHVolume benzeneContent", [(1, 10, 9, 0, 1), (2, 12, 10, 10, 0.5), (3, 20, 0, 0, 0)], {}),
        ("pollutantProcessModelYear", "polProcessID modelYearID modelYearGroupID fuelMYGroupID IMModelYearGroupID", [(process, *[year] * 4) for process in (111, 112, 113) for year in (2000, 2015)], {}),
        ("modelYearGroup", "modelYearGroupID shortModYrGroupID", [(2000, 20), (2015, 15)], {}),
        ("sourceTypePolProcess", "polProcessID isRegClassReqd", [(111, "N"), (112, "Y"), (113, "Y")], cars),
        ("emissionRateByAge", "sourceBinID polProcessID opModeID ageGroupID meanBaseRate meanBaseRateIM", base_rates(), {}),
        ("hcPermeationCoeff", "fuelMYGroupID etohThreshID fuelAdjustment fuelAdjustmentGPA", [(year, *terms) for year in (2000, 2015) for terms in ((0, 1, 1.2), (3, 2, 3))], {"polProcessID": 111}),
        ("cumTVVCoeffs", "modelYearGroupID ageGroupID", [(2000, 2099), (2015, 405)], {"polProcessID": 112, "regClassID": 20, "tankSize": 20, "tankFillFraction": 0.4, "averageCanisterCapacity": 30, "backPurgeFactor": 0.25, "tvvEquation": "greatest(0, Xn - 30)", "leakEquation": "TVGdaily", "leakFraction": 0.1, "leakFractionIM": 0.04, "tvvTermB": 2, "tvvTermC": 0.5, "tvvTermBIM": 1}),
        ("evapRVPTemperatureAdjustment", "RVP adjustTerm1 adjustConstant", [(8, 0.001, 0.8), (12, 0.005, 1.2)], {"processID": 12, "fuelTypeID": 1, "adjustTerm3": 0, "adjustTerm2": 0}),
        ("imCoverage", "begModelYearID endModelYearID complianceFactor", [(2010, 2015, 80)], cars | {"polProcessID": 112, "fuelTypeID": 1, "IMProgramID": 1, "inspectFreq": 1, "testStandardsID": 43, "useIMyn": "Y"}),
        ("imFactor", "IMModelYearGroupID ageGroupID IMFactor", [(2015, 405, 0.5), (2000, 2099, 0.9)], cars | {"polProcessID": 112, "fuelTypeID": 1, "inspectFreq": 1, "testStandardsID": 43}),
        ("fuelSystemFraction", "modelYearID fuelSystem fuelSystemFraction", [(2000, "TBI", 0.25), (2000, "PFI", 0.75), (2015, "PFI", 1)], {"regClassID": 20}),
        ("grossLeakerRate", "fuelSystem test leakerRate", [(system, *test) for system, hot in (("TBI", 40), ("PFI", 60)) for test in (("resting", 9), ("diurnal", 100), ("running", 18), ("hot soak", hot))], {}),
        ("fuelEconomy", "fuelTypeID modelYearID roadTypeID milesPerGallon", [(*cohort, road, 20 + road) for cohort in ((1, 2000), (1, 2015), (2, 2000)) for road in (2, 3, 4, 5)], cars | {"offNetworkShare": 0.2}),
        ("refuelingControlTechnology", "modelYearID ageID refuelingTechAdjustment controlledRefuelingRate", [(2015, 5, 0.9, 0.04)], cars | {"processID": 18, "regClassID": 20, "fuelTypeID": 1}),
        ("sourceTypeTechAdjustment", "modelYearID refuelingTechAdjustment", [(2015, 0.4)], cars | {"processID": 19}),
        ("orvrPhaseIn", "regClassID modelYearID equippedFraction", [(20, 2000, 0.8), (20, 2015, 1)], {}),
        ("countyYear", "refuelingVaporProgramAdjust refuelingSpillProgramAdjust", [(0.3, 0.2)], {}),
        ("methaneTHCRatio", "processID fuelSubtypeID CH4THCRatio", [(12, 12, 0.1)], {"regClassID": 20, "beginModelYearID": 2015, "endModelYearID": 2015}),
        ("hcSpeciation", "polProcessID fuelSubtypeID speciationConstant oxySpeciation", [(pollutant * 100 + process, subtype, constant, 0.01) for pollutant, constant in ((80, 1.1), (87, 1.05)) for process in (11, 12, 13, 18, 19) for subtype in (10, 12, 20)], {"regClassID": 20, "beginModelYearID": 2000, "endModelYearID": 2015}),
        ("minorHAPRatio", "polProcessID fuelSubtypeID modelYearGroupID atRatio", [(4511, 10, 0, 0.1), (4511, 12, 20102015, 0.2)], {"fuelTypeID": 1}),
        ("totalIdleFraction", "minModelYearID maxModelYearID totalIdleFraction", [(1990, 2020, 0.4)], cars | {"monthID": JULY, "dayID": WEEKDAY}),
        ("driveSchedule", "driveScheduleID averageSpeed", [(1, 20), (2, 40)], {}),
        ("driveScheduleAssoc", "roadTypeID driveScheduleID", list(product(roads, (1, 2))), cars),
        ("driveScheduleSecond", "driveScheduleID second speed", [(1, 0, 0), (1, 1, 0.5), (1, 2, 40), (2, 0, 0), (2, 1, 1), (2, 2, 80)], {}),
        ("temperatureProfile", "hourID temperature", list(enumerate(AIR_F, 1)), {"profileID": 1}),
    ]  # fmt: skip


@cache
def inputs():
    names = [each.name for each in metadata.tables.values() if each.schema == "used"]
    seeded = {path.stem for path in (ROOT / "seed_data" / "built-in").iterdir()}
    tables = {name: published(name) if name in seeded else table(name) for name in names}
    tables |= {name: table(name, header, rows, **same_in_all) for name, header, rows, same_in_all in made_up()}
    relative = ("leakPrevalence", "liquidLeakRate", "evapFailureRate")
    tables["builtInCumTVVCoeffs"] = tables["cumTVVCoeffs"]
    return tables | {f"builtIn{name[0].upper()}{name[1:]}": table(name) for name in relative}


def county(settings=None, tables=None, **selection):
    """The county's model, with some settings, tables and parts of the selection replaced."""
    chosen = inputs()["methodSetting"].lookup("setting", "choice") | (settings or {})
    own = {"methodSetting": table("methodSetting", "setting choice", list(chosen.items())), **(tables or {})}
    return CountyModel.of(inputs() | own, replace(EVERYTHING, **selection), COUNTY, YEAR)


def july(settings=None, tables=None, **selection):
    return county(settings, tables, **selection).on_mean_day(JULY)


def edited(name, **columns):
    """One of the county's tables with some columns replaced, as ``tables`` for ``july``."""
    return {name: inputs()[name].with_columns(**columns)}


def july_rows(model):
    """What a run would store for July."""
    ((month,),) = compute_months(model, [JULY], [{}])
    return month
