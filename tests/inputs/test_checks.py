"""Faults put into a scenario with SQL, and what check and run say of them. model/test_faults.py has each check."""

import pytest
from helpers import cars, command, problems, save, scenario, write

import evapdb

ERRORS = [
    ("zoneMonthHour", "NULL AS temperature", "true", "column temperature: The value is blank"),
    ("zoneMonthHour", "4013 AS zoneID", "true", "column zoneID: 4013 joins to nothing"),
    ("sourceTypeYear", "22 AS sourceTypeID", "sourceTypeID = 21", "22 joins to nothing"),
    ("fuelUsageFraction", "5 AS fuelSupplyFuelTypeID", "true", "burn fuel type 5, but month 7 has none"),
    ("imCoverage", "1990 AS begModelYearID", "true", "Programs 108 and 109 overlap in model years 1990-1995"),
]
WARNINGS = [
    ("zoneMonthHour", "", "monthID = 8", "no rows of zoneMonthHour that apply to county 4013 in 2011"),
]
HARMLESS = [
    ("hourVMTFraction", "NULL AS hourVMTFraction", "roadTypeID = 1"),
    ("zoneMonthHour", "if(monthID = 7, temperature, NULL) AS temperature, NULL AS relHumidity", "true"),
    ("fuelFormulation", "if(fuelSubtypeID = 20, NULL, RVP) AS RVP, 11 AS MTBEVolume", "true"),
]
FAULTY = {"scenario": ["example", "s"], "source_type": 21}


@pytest.mark.parametrize(("table", "replace", "where", "said"), ERRORS)
def test_errors_stop_a_run(db, table, replace, where, said):
    scenario("s", table, replace, where)
    assert said in problems("error", **FAULTY)
    with pytest.raises(evapdb.EvapdbError, match="nothing was run") as caught:
        evapdb.run(**FAULTY)
    assert said in str(caught.value)


@pytest.mark.parametrize(("table", "replace", "where", "said"), WARNINGS)
def test_warnings_do_not(db, table, replace, where, said):
    scenario("s", table, replace, where)
    assert said in command("run", "--scenario", "s", "--source-type", 21, "--no-steps")


def test_what_cannot_change_the_answer_is_let_be(db):
    for edit in HARMLESS:
        scenario("s", *edit)
    assert problems("error", **FAULTY) == ""
    assert cars(scenario="s") == cars()


def test_every_problem_is_reported_at_once_with_file_row_column_and_remedy(db):
    save("in/ages.csv", "sourceTypeID,yearID,ageID,ageFraction\n21,2011,0,0.5\n21,2011,1,0.4")
    save("in/fuels.csv", "# July\nfuelFormulationID,fuelSubtypeID,RVP,ETOHVolume\n11107,12,NA,10")
    evapdb.load("in", scenario="s")
    write(
        "INSERT INTO inputs.sourceTypeYearVMT (layer, yearID, sourceTypeID, VMT) VALUES ('s', 2011, 21, 1e10); INSERT "
        "INTO inputs.HPMSVtypeDay (layer, yearID, monthID, dayID, HPMSVtypeID, VMT) VALUES ('s', 2011, 7, 5, 25, 1e7)"
    )
    said = command("check", "--scenario", "s", ok=False)
    assert (
        "ages.csv (sourceTypeAgeDistribution), rows 2-3, column ageFraction: "
        "The shares of sourceTypeID 21, yearID 2011 sum to 0.9, not 1. Correct"
    ) in said
    assert (
        "fuels.csv (fuelFormulation), row 3, column RVP: The value is blank, and the run needs it. Fill it in." in said
    )
    assert "VMT in two forms" in said


def test_a_repair_is_recorded_and_leaves_the_scenario_alone(db):
    scenario("s", "sourceTypeAgeDistribution", "ageFraction * 0.9 AS ageFraction")
    assert cars(scenario="s", repair="normalize-shares") == pytest.approx(cars(), rel=1e-12)
    assert evapdb.query("SELECT repairs FROM movesRun").repairs[0].tolist() == ["normalize-shares"]
    assert "sum to 0.9" in problems("error", scenario="s")


def test_an_edited_equation_is_checked_again(db):
    scenario("s", "cumTVVCoeffs", "'Xn ^ 2' AS tvvEquation", source="built-in")
    assert "write pow(x, y)" in problems("error", **FAULTY)
    write("UPDATE inputs.cumTVVCoeffs SET tvvEquation = 'sqrt(5 - Xn)' WHERE layer = 's'")
    with pytest.raises(evapdb.EvapdbError, match="has no value at Xn"):
        evapdb.run(**FAULTY)
