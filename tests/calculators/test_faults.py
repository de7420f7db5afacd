"""Faults put into the small county's tables, and what the checks say of each."""

import duckdb
import pytest
from small_county import county, inputs

from evapdb.inputs.checks import check_county
from evapdb.inputs.checks.findings import Report
from evapdb.rows import Rows, unstored_marks
from evapdb.sqltext import register
from evapdb.storage.catalog import read_catalog
from evapdb.storage.layers import DEFAULT_LAYERS

#: A table, the columns to replace in it, the rows to keep, and what is said.
ERRORS = [
    ("zoneMonthHour", "NULL::DOUBLE AS temperature", "true", "column temperature: The value is blank"),
    ("zoneMonthHour", "", "hourID <> 5", "Month 7 lacks hours 5"),
    ("zoneMonthHour", "temperature + 273 AS temperature", "true", "at most 150"),
    ("monthVMTFraction", "", "monthID <> 12", "lacks monthID 12"),
    ("dayVMTFraction", "", "roadTypeID = 5", "sourceTypeID 21, monthID 7, roadTypeID 4 has no rows"),
    ("hourVMTFraction", "", "hourID <> 24", "lacks hourID 24"),
    ("hourVMTFraction", "hourVMTFraction * (5 - roadTypeID) AS hourVMTFraction", "true", "all zero, but there is VMT there"),
    ("avgSpeedDistribution", "", "avgSpeedBinID = 7", "sum to 0.5, not 1"),
    ("sourceTypeAgeDistribution", "ageFraction * 1.002 AS ageFraction", "true", "sum to 1.002, not 1"),
    ("sourceTypeAgeDistribution", "ageFraction * 100 AS ageFraction", "true", "divide them by 100"),
    ("sourceTypeAge", "", "ageID = 5", "lacks ages 20"),
    ("sourceTypeYear", "", "false", "no population of source type 21 in 2020"),
    ("sourceTypeYear", "-1.0 AS sourceTypePopulation", "true", "at least 0"),
    ("sourceTypeYear", "1e6 AS sourceTypePopulation", "true", "would each drive 10.0 miles a year"),
    ("sourceTypeYear", "1.0 AS sourceTypePopulation", "true", "would each drive 10,000,000.0 miles a year"),
    ("sourceTypeYear", "1 AS isNational", "true", "no factor to allocate it"),
    ("sourceTypeYearVMT", "", "false", "no VMT for 2020"),
    ("sourceTypeYearVMT", "31 AS sourceTypeID", "true", "no VMT for source type 21."),
    ("sampleVehiclePopulation", "", "modelYearID = 2015", "model years 2000, but no fuel mix"),
    ("sampleVehicleDay", "", "false", "no sample vehicle of source type 21"),
    ("sampleVehicleTrip", "400.0 AS keyOffTime", "true", "ends before it starts"),
    ("fuelSupply", "fuelFormulationID + 500 AS fuelFormulationID", "true", "add it to fuelFormulation"),
    ("fuelSupply", "", "fuelFormulationID > 1", "sum to 0.5"),
    ("fuelSupply", "", "fuelFormulationID < 3", "burn fuel type 2, but month 7 has none"),
    ("fuelFormulation", "NULL::DOUBLE AS RVP", "true", "column RVP: The value is blank"),
    ("fuelFormulation", "RVP * 6.895 AS RVP", "true", "looks like kPa"),
    ("fuelFormulation", "RVP / 10 AS RVP", "true", "0.9 is too low"),
    ("fuelFormulation", "ETOHVolume * 10 AS ETOHVolume", "true", "100 is in no bin"),
    ("fuelFormulation", "NULL::DOUBLE AS benzeneContent", "true", "benzene needs it"),
    ("imCoverage", "2016 AS begModelYearID", "true", "run backwards"),
    ("methodSetting", "if(setting = 'D1', 'both', choice) AS choice", "true", "D1 cannot be 'both'"),
    ("emissionRateByAge", "NULL::DOUBLE AS meanBaseRate", "true", "column meanBaseRate: The value is blank"),
    ("hcPermeationCoeff", "", "etohThreshID = 0 OR fuelMYGroupID = 2015", "needs a row for source type 21, class 20, fuel 1, model years 2000."),
    ("temperatureAdjustment", "2010 AS minModelYearID", "true", "temperatureAdjustment: Permeation needs a row"),
    ("sourceTypeModelYearGroup", "", "modelYearGroupID = 2015", "sourceTypeModelYearGroup: Permeation needs a row"),
    ("cumTVVCoeffs", "'Xn ^ 2' AS tvvEquation", "true", "write pow(x, y)"),
    ("cumTVVCoeffs", "NULL::DOUBLE AS tankSize", "true", "column tankSize: The value is blank"),
    ("tankVaporGenCoeffs", "", "altitude = 'L'", "Give all four rows"),
    ("evapTemperatureAdjustment", "", "false", "no row for process 12"),
    ("evapRVPTemperatureAdjustment", "5 AS fuelTypeID", "true", "no rows for fuel type 1"),
    ("fuelEconomy", "", "fuelTypeID = 1 OR roadTypeID > 2", "no rows for source type 21, class 20, fuel 2"),
]  # fmt: skip
WARNINGS = [
    ("sourceTypeAgeDistribution", "ageFraction * 1.0005 AS ageFraction", "true", "not quite 1"),
    ("sourceTypeYear", "0.0 AS sourceTypePopulation", "true", "has VMT but no vehicles"),
    ("sourceTypeYearVMT", "0.0 AS VMT", "true", "even parked (departure D8)"),
    ("fuelFormulation", "if(ETOHVolume = 10, 10, fuelSubtypeID) AS fuelSubtypeID", "true", "taken as subtype 12"),
    ("fuelFormulation", "RVP * 1.8 AS RVP", "true", "equation for benzene goes below 0"),
    ("emissionRateByAge", "", "polProcessID < 113", "no rate of process 13"),
    ("cumTVVCoeffs", "", "ageGroupID = 405", "cumTVVCoeffs: There is no row for"),
    ("imFactor", "", "false", "no row for the test of program 1"),
    ("hcSpeciation", "", "polProcessID <> 8712 OR fuelSubtypeID <> 12", "8712 does not have exactly one row for each class and model year of subtype 12."),
    ("minorHAPRatio", "", "fuelSubtypeID = 12", "(polProcessID 4511) for some vehicles on fuel subtype 10, 12"),
]  # fmt: skip


@pytest.fixture(scope="module")
def catalog(memory):
    return read_catalog(memory)


def said(severity, catalog, table="year", replace="", where="true", pollutant=20):
    with duckdb.connect() as con:
        register(con, "given", inputs()[table].columns)
        columns = con.execute(
            f"SELECT * {f'REPLACE ({replace})' * bool(replace)} FROM given WHERE {where}"
        ).fetchnumpy()
    rows = Rows(columns, unstored_marks(len(Rows(columns))))
    outputs = ((11, pollutant), (12, 87), (13, 1), (18, 1), (19, 86))
    model, report = county(tables={table: rows}, outputs=outputs), Report(None, catalog, 1)
    report.add(check_county(model, catalog, DEFAULT_LAYERS), None, model.inputs)
    return "\n".join(problem.message for problem in report.problems() if problem.severity == severity)


def test_the_small_county_is_sound(catalog):
    assert (said("error", catalog), said("warning", catalog)) == ("", "")


@pytest.mark.parametrize(("table", "replace", "where", "words"), ERRORS)
def test_errors(catalog, table, replace, where, words):
    assert words in said("error", catalog, table, replace, where)


@pytest.mark.parametrize(("table", "replace", "where", "words"), WARNINGS)
def test_warnings(catalog, table, replace, where, words):
    pollutant = 45 if table == "minorHAPRatio" else 20
    assert words in said("warning", catalog, table, replace, where, pollutant)
    assert said("error", catalog, table, replace, where, pollutant) == ""
