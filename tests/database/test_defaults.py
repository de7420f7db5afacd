"""The built-in defaults."""

import pytest
from helpers import CARS, ROOT, by_process, command, problems, rows, save, value

import evapdb
from evapdb.inputs.checks.findings import Report
from evapdb.inputs.checks.keys import check_keys
from evapdb.storage.built_in import built_in_names
from evapdb.storage.catalog import read_catalog
from evapdb.storage.layers import Layer


def test_run_with_no_arguments_makes_the_file_and_runs_july(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    said = command("run")
    for words in (
        "Maricopa County, AZ (4013), July 2011",
        "US tons per day, weekday",
        "12 vapor venting",
        "built-in defaults",
        "import-moves",
        "fuelEconomy",
    ):
        assert words in said
    assert f"{value('SELECT sum(tons) FROM emissions WHERE dayID = 5 AND pollutantID = 87'):.3f}" in said
    assert [path.name for path in tmp_path.iterdir()] == ["evap.duckdb"]


def test_every_shipped_table_names_its_source(db):
    tables = [name for (name,) in rows("SELECT tableName FROM tableDictionary WHERE schemaName = 'inputs'")]
    held = set(rows(" UNION ".join(f"SELECT layer, '{name}' FROM inputs.{name}" for name in tables)))
    held |= set(rows("SELECT 'built-in', 'estimate.' || tableName FROM tableDictionary WHERE schemaName = 'estimate'"))
    assert held == set(rows("SELECT layer, tableName FROM tableSource WHERE length(source) > 15"))
    assert value("SELECT kind FROM tableSource WHERE tableName = 'sampleVehicleTrip'") == "synthetic"


@pytest.mark.parametrize("year", [1999, 2024, 2060])
def test_the_defaults_cover_every_source_type_and_year(db, year):
    save("own/sourceTypeYear.csv", f"yearID,sourceTypeID,sourceTypePopulation\n{year},ALL,1000")
    save("own/sourceTypeYearVMT.csv", f"yearID,sourceTypeID,VMT\n{year},ALL,1e7")
    save("own/weather.csv", "monthID,low,high\nALL,50,80")
    save("own/fuelFormulation.csv", "fuelFormulationID,fuelSubtypeID,RVP,ETOHVolume\n1,12,9,10\n2,51,8,74\n3,20,,")
    save(
        "own/fuelSupply.csv",
        f"fuelRegionID,fuelYearID,monthGroupID,fuelFormulationID,marketShare\n7,{year},ALL,1,1\n7,{year},ALL,2,1\n7,{year},ALL,3,1",
    )
    evapdb.load("own", scenario="own", county=99001)
    said = command("run", "--scenario", "own", "--month", 7, "--no-steps")
    assert value("SELECT count(DISTINCT sourceTypeID) FROM movesOutput WHERE emissionQuant > 0") == 13
    assert "fuel region is inferred" in said
    assert "There is no barometricPressure" in said
    assert "emit nothing" not in said


def test_a_county_never_borrows_anothers_weather_or_fuel(db):
    said = problems("error", scenario="example", county=4999, year=2011, **CARS)
    assert "no weather for month 7. Load zoneMonthHour" in said
    assert "no fuel for month 7 of 2011. Load fuelSupply and fuelFormulation" in said


def test_the_example_has_all_twelve_months(db):
    assert problems("error", month="1-12") == problems("warning", month="1-12") == ""
    assert by_process(evapdb.run(**CARS, month=1))[11] < by_process(evapdb.run(**CARS))[11] / 2


def test_synthetic_trips_match_the_published_summaries(db):
    query = f"""
        SELECT 100 - 100 * count(DISTINCT t.vehID) / any_value(vehicleDays) - any_value(percentNotDriven),
            count(tripID) / count(DISTINCT t.vehID) / any_value(tripsIfDriven),
            avg(keyOffTime - keyOnTime) / any_value(meanMinutes), median(keyOffTime - keyOnTime) /
                any_value(medianMinutes)
        FROM read_csv('{ROOT}/seed_data/figures/trip_summaries.csv', comment = '#')
        JOIN sampleVehicleDay USING (sourceTypeID, dayID) LEFT JOIN sampleVehicleTrip AS t USING (vehID, dayID)
        GROUP BY sourceTypeID, dayID"""
    found = rows(query)
    assert len(found) == 26
    for undriven, *ratios in found:
        assert abs(undriven) <= 0.5  # a whole vehicle in a sample of 100
        assert ratios == pytest.approx([1, 1, 1], rel=0.05)


def test_the_layers_that_come_with_evapdb_have_sound_keys(memory):
    """Runs take this on trust."""
    catalog, shipped = read_catalog(memory), sorted(built_in_names(memory))
    report, layers = Report(memory, catalog, 1), [Layer(name, "scenario") for name in shipped]
    for spec in catalog.values():
        check_keys(memory, layers, spec, shipped, report)
    assert report.problems() == []
