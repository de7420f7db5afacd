"""A run is on the inputs that it names, or it stops."""

import numpy as np
import pandas as pd
import pytest
from helpers import CARS, by_process, cars, command, problems, runspec, same, save, scenario, value, write

import evapdb

HARRIS = CARS | {"county": 48201, "year": 2026, "month": 7}


def load_cars(name, county, year, count=1_000_000):
    text = f"FIPS,yearID,sourceTypeID,sourceTypePopulation\n{county},{year},21,{count}"
    evapdb.load(save(f"{name}.csv", text), scenario=name)


@pytest.mark.parametrize(
    ("county", "year", "remedy"),
    [(48201, 2025, "evapdb scenario project s NEW --year 2026"), (48210, 2026, "no county's FIPS"), (48113, 2026, "")],
)
def test_a_table_with_nothing_for_the_county_and_year_stops_the_run(db, county, year, remedy):
    load_cars("s", county, year)
    said = problems("error", **HARRIS, scenario="s")
    assert remedy in said and "--repair use-defaults" in said
    assert cars(**HARRIS, scenario="s", repair="use-defaults") == same(cars(**HARRIS))
    assert problems("error", **HARRIS, scenario="s", repair="use-defaults", strict=True)


def test_a_scenario_may_correct_one_county_of_the_scenario_under_it(db):
    text = "FIPS,yearID,sourceTypeID,sourceTypePopulation\n48201,2026,21,9e5\n48113,2026,21,8e5"
    evapdb.load(save("both.csv", text), scenario="both")
    load_cars("one", 48201, 2026)
    evapdb.run(**HARRIS | {"county": [48201, 48113]}, scenario=["both", "one"])
    assert value("SELECT sum(activity) FROM movesActivityOutput WHERE activityTypeID = 6") == pytest.approx(1.8e6)


def test_dates_of_another_year_take_the_scenarios_vehicles(db):
    load_cars("s", 48201, 2026)
    hours = pd.date_range("2020-07-15", periods=72, freq="h")
    weather = pd.DataFrame({"time": hours, "temperature (°F)": 82 + 9 * np.sin((hours.hour - 9) * np.pi / 12)})
    evapdb.load(weather, scenario="s", county=48201, time_zone="UTC-6")
    run = evapdb.run(scenario="s", county=48201, dates="2020-07-16", source_type=21, pollutant=1)
    assert "with the vehicles of 2026" in run.summary


def test_a_projection_is_refused_once_its_base_changes(db):
    evapdb.load(
        evapdb.query(
            "SELECT yearID, sourceTypeID, sourceTypePopulation FROM inputs.sourceTypeYear WHERE layer = 'example'"
        ),
        scenario="base",
        county=4013,
    )
    later = CARS | {"county": 4013, "year": 2020, "month": 7, "scenario": "later", "process": 11}
    command("scenario", "project", "base", "later", "--year", 2020)
    before = cars(**later)
    write("UPDATE inputs.sourceTypeYear SET sourceTypePopulation = 1.2 * sourceTypePopulation WHERE layer = 'base'")
    with pytest.raises(evapdb.EvapdbError, match=r"out of date(.|\n)*evapdb scenario project base later"):
        cars(**later)
    command("scenario", "project", "base", "later", "--year", 2020)
    assert 1.1 < cars(**later)[11] / before[11] <= 1.2


def test_a_runspecs_input_database_is_the_scenario_of_that_name(db):
    def naming(database):
        return runspec(database=f'<scaleinputdatabase servername="localhost" databasename="{database}"/>')

    assert by_process(evapdb.run(naming("Example"))) == by_process(evapdb.run(runspec(), scenario="example"))
    assert "--scenario in_maricopa" in command("run", naming("in_maricopa"), ok=False)


def test_idling_without_its_tables_is_refused(db):
    assert "--no-idling" in command("run", "--idling", ok=False)


def test_leak_prevalence_of_class_0_is_that_of_every_class(db):
    halved = "SELECT {} AS regClassID, modelYearID, ageGroupID, 0.01 AS leakFraction, 0.01 AS leakFractionIM FROM leakPrevalence WHERE regClassID = 20"
    for name, reg_class in (("any", 0), ("cars", 20)):
        evapdb.load({"leakPrevalence": evapdb.query(halved.format(reg_class))}, scenario=name)
    assert cars(scenario="any") == cars(scenario="cars") != cars()
    scenario("sql", "leakPrevalence", "0 AS regClassID", "regClassID = 20", source="built-in")
    assert "regClassID" in problems("error", **CARS, scenario="sql")


def test_shares_that_are_mostly_missing_are_not_scaled(db):
    evapdb.load(
        save("avft.csv", "sourceTypeID,modelYearID,fuelTypeID,engTechID,fuelEngFraction\n21,2005,9,30,0.002"),
        scenario="s",
    )
    assert "normalize-shares" not in (said := problems("error", **CARS, scenario="s")) and "sum to 0.002" in said
    assert "sum to 0.002" in problems("error", **CARS, scenario="s", repair="normalize-shares")
