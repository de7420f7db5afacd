"""The built-in estimate: its tables, runs that rest on it, and what they say."""

import csv
from pathlib import Path

import pytest
from helpers import ROOT, by_process, command, output, problems, rows, same, save, scenario, value

import evapdb
from evapdb.county_names import counties, retired_counties

HARRIS = {"county": "Harris, TX", "year": 2026, "month": 7, "day": 5, "pollutant": 1, "steps": False}
HARRIS_CARS = HARRIS | {"source_type": 21}


def one(con, query):
    return con.execute(query).fetchall()[0]


def activity(run_id, column):
    return value(f"SELECT sum({column}) FROM results.activity WHERE MOVESRunID = {run_id}")


def test_every_county_has_what_a_run_needs(memory):
    today = len(counties()) - len(retired_counties())
    filled = (
        "SELECT count(countyName), count(barometricPressure), count(timeZone) FROM county JOIN state USING (stateID)"
    )
    assert one(memory, filled) == (today,) * 3 == (3224,) * 3
    assert one(memory, "SELECT count(*), sum(SHPAllocFactor) FROM zone") == (3143, same(1, 1e-9))
    assert one(memory, "SELECT count(*), sum(SHOAllocFactor) FROM zoneRoadType") == (4 * 3143, same(4, 1e-9))
    days = "SELECT count(*) AS hours, max(temperature) - min(temperature) AS swing FROM estimatedWeather JOIN county USING (countyID) GROUP BY countyID, monthID"
    assert one(memory, f"SELECT count(*) FROM ({days}) WHERE hours = 24 AND swing BETWEEN 2 AND 40") == (12 * today,)
    sold = """SELECT sum(marketShare) AS share, min(RVP) AS least, max(RVP) AS most FROM estimatedFuel JOIN county USING (countyID)
        WHERE fuelTypeID = 1 AND yearID IN (1999, 2007, 2026, 2060) GROUP BY countyID, yearID, monthID"""
    assert one(memory, f"SELECT count(*) FROM ({sold}) WHERE round(share, 9) = 1 AND least >= 7 AND most <= 15") == (
        4 * 12 * today,
    )
    assert one(memory, "SELECT count(*), min(yearID), max(yearID) FROM sourceTypeYear") == (13 * 62, 1999, 2060)


def test_the_seed_files_stay_under_3_mb():
    assert sum(path.stat().st_size for path in (ROOT / "seed_data").rglob("*.csv")) < 3e6


def test_the_day_follows_the_fitted_range(memory):
    mean, humidity = one(
        memory, "SELECT temperature, relHumidity FROM estimate.climate WHERE countyID = 48201 AND monthID = 7"
    )
    day_range = 32.19 - 0.2635 * humidity + 0.2217 * mean - 0.0017 * mean**2
    (hours,) = one(
        memory, "SELECT list(temperature ORDER BY hourID) FROM estimatedWeather WHERE countyID = 48201 AND monthID = 7"
    )
    assert [hours[5], hours[14]] == pytest.approx([mean - 0.5 * day_range, mean + 0.49 * day_range], abs=0.0501)


@pytest.mark.parametrize(
    ("county", "year", "month", "rvp_by_subtype"),
    [
        (48201, 2026, 7, {12: 7.15}),
        (26161, 2020, 8, {12: 8}),
        (39113, 2020, 7, {12: 10}),
        (39113, 1999, 7, {10: 9}),
        (39113, 2007, 7, {10: 9, 12: 10}),
        (8031, 2023, 7, {12: 8.8}),
        (8031, 2024, 7, {12: 7.15}),
        (38017, 2020, 1, {12: 15}),
        (12086, 2020, 1, {12: 11}),
        (12086, 2020, 4, {12: 10.5}),
    ],
)
def test_gasoline_goes_by_area_year_and_season(memory, county, year, month, rvp_by_subtype):
    where = f"countyID = {county} AND yearID = {year} AND monthID = {month} AND fuelTypeID = 1"
    assert dict(memory.execute(f"SELECT fuelSubtypeID, RVP FROM estimatedFuel WHERE {where}").fetchall()) == same(
        rvp_by_subtype
    )


def test_each_name_in_the_fuel_areas_is_one_county(memory):
    lines = (ROOT / "seed_data" / "figures" / "fuel_areas.csv").read_text("utf-8").splitlines()
    areas = list(csv.DictReader(line for line in lines if not line.startswith("#")))
    whole = tuple(area["state"] for area in areas if area["counties"] == "all")
    named = sum(area["counties"].count(";") + 1 for area in areas if area["counties"] != "all")
    listed = f"FROM estimate.fuelArea JOIN state ON stateID = countyID // 1000 WHERE stateAbbr NOT IN {whole}"
    assert one(memory, f"SELECT count(*), count(DISTINCT (countyID, firstYearID)) {listed}") == (named, named)


def test_a_named_county_runs_and_says_that_it_is_an_estimate(db):
    said = command("run", "--county", "Harris, TX", "--year", 2026, "--month", 7, "--no-steps", "--by", "process")
    assert said.startswith("Run 1: Harris County, TX (48201), July 2026; method moves5, a screening estimate")
    for told in (
        "0.81 to 1.38 times EPA's",
        "I/M: None is assumed",
        "Stage II: None",
        "Most worth replacing: Population.",
    ):
        assert told in said
    assert sorted(process for process, grams in by_process(1).items() if grams > 0) == [11, 12, 13, 18, 19]
    nation = value("SELECT sum(sourceTypePopulation) FROM sourceTypeYear WHERE yearID = 2026")
    assert activity(1, "population") == same(
        nation * value("SELECT SHPAllocFactor FROM zone WHERE countyID = 48201"), 1e-5
    )
    assert (
        rows("SELECT DISTINCT county, state FROM emissions")
        == rows("SELECT DISTINCT county, state FROM dailyEmissions")
        == [("Harris County", "Texas")]
    )

    evapdb.report("report.html", runs=1)
    assert "Most worth replacing: Population." in Path("report.html").read_text("utf-8")
    evapdb.export_ff10("harris.csv")
    assert "#DESC Run 1 is a screening estimate" in Path("harris.csv").read_text("utf-8")
    assert "screening estimate" in evapdb.explain(1, process=19).title
    assert "screening estimate" in " ".join(evapdb.compare(1, 1).notes)


def test_counties_sum_to_states_and_states_to_the_nation(db):
    selection = HARRIS_CARS | {"county": None, "state": "DE,DC", "year": 2060, "month": 1, "process": "11,19"}
    by_state, whole = (evapdb.run(**selection, geography=geography) for geography in ("state", "nation"))
    assert rows(f"SELECT DISTINCT stateID FROM movesOutput WHERE MOVESRunID = {by_state} ORDER BY 1") == [(10,), (11,)]
    assert by_process(by_state) == same(by_process(whole))
    share = value("SELECT sum(SHPAllocFactor) FROM zone WHERE countyID // 1000 IN (10, 11)")
    cars = value("SELECT sourceTypePopulation FROM sourceTypeYear WHERE yearID = 2060 AND sourceTypeID = 21")
    assert activity(whole, "population") == same(share * cars, 1e-5)


def test_the_users_own_totals_are_met_and_selecting_less_changes_no_row(db):
    estimated = evapdb.run(**HARRIS | {"process": 19})
    counted = evapdb.run(**HARRIS | {"process": 19}, set="vehicles=3,500,000")
    assert activity(counted, "population") == same(3.5e6, 1e-9)
    assert activity(counted, "distance") / 3.5e6 == same(
        activity(estimated, "distance") / activity(estimated, "population"), 1e-6
    )
    assert "Most worth replacing: VMT" in counted.summary

    year = HARRIS | {
        "process": 19,
        "month": "1-12",
        "day": None,
        "step": "year",
        "set": ["vmt=40 billion", "vehicles=3.5e6"],
    }
    both, cars = evapdb.run(**year), evapdb.run(**year, source_type=21)
    assert (activity(both, "population"), activity(both, "distance")) == same((3.5e6, 40e9), 1e-5)
    assert "Most worth replacing: Fuel" in both.summary
    assert output(cars) == same({key: grams for key, grams in output(both).items() if key[7] == 21})


def test_own_totals_scale_a_scenarios_own_figures(db):
    run = evapdb.run(set=["vehicles=2e6", "vmt*=0.5"], process=19, pollutant=1, steps=False)
    assert activity(run, "population") == same(2e6, 1e-9)
    assert activity(run, "distance") == same(activity(evapdb.run(process=19, pollutant=1, steps=False), "distance") / 2)


@pytest.mark.parametrize(
    ("selection", "said"),
    [
        ({"strict": True}, "no weather of its own, and strict=True refuses"),
        ({"county": "Shannon, SD"}, r"Shannon County, SD \(46113\) is retired. It is now Oglala Lakota"),
        ({"county": [48201, 51560]}, "Clifton Forge city.* is retired"),
        ({"county": 48999}, "No county has the FIPS code 48999"),
        ({"county": "San Juan, PR"}, "outside the nation.*set='vehicles="),
        ({"county": None}, "No county is selected"),
        ({"county": "48201,48157", "set": "vehicles=1e6"}, "one county's total, and the run has 2"),
        ({"set": "vmt+=1e6"}, r"write vmt=TOTAL or vmt\*=FACTOR"),
        ({"set": "vmt=1.2e8", "source_type": None}, "would each drive 37.4 miles a year"),
    ],
)
def test_what_cannot_be_estimated_is_refused(db, selection, said):
    with pytest.raises(evapdb.EvapdbError, match=said):
        evapdb.run(**HARRIS_CARS | selection)


def test_a_territory_runs_on_a_count_of_vehicles(db):
    run = evapdb.run(**HARRIS | {"county": "San Juan, PR", "process": 19}, set="vehicles=200000")
    assert activity(run, "population") == same(200_000, 1e-9)


def test_a_scenarios_gaps_are_estimated_with_a_warning_unless_it_is_strict(db):
    save("own/sourceTypeYear.csv", "yearID,sourceTypeID,sourceTypePopulation\n2026,21,1000000\n")
    save("own/sourceTypeYearVMT.csv", "yearID,sourceTypeID,VMT\n2026,21,1e10\n")
    save("own/zoneMonthHour.csv", "monthID,low,high\n7,70,90\n")
    evapdb.load("own", scenario="own", county="Harris, TX")
    selection = HARRIS_CARS | {"scenario": "own", "month": "7,8"}
    with pytest.warns(evapdb.EvapdbWarning) as caught:
        run = evapdb.run(**selection)
    estimated = [
        str(each.message).partition(",")[0] for each in caught if "built-in estimate is used" in str(each.message)
    ]
    assert estimated == ["The scenarios give no weather for month 8", "The scenarios give no fuel"]
    august = value("SELECT max(temperature) FROM estimatedWeather WHERE countyID = 48201 AND monthID = 8")
    assert rows("SELECT monthID, max(temperature) FROM byRun.zoneMonthHour GROUP BY 1 ORDER BY 1") == [
        (7, 90),
        (8, august),
    ]
    assert "Most worth replacing: Fuel" in run.summary
    refused = problems("error", **selection, strict=True)
    assert "no weather for month 8" in refused and "no fuel" in refused and "population" not in refused


def test_the_example_county_is_no_estimate(db):
    summary = evapdb.run(county="Maricopa, AZ", source_type=21, process=19, strict=True, steps=False).summary
    assert "July 2011" in summary and "estimate" not in summary


def test_gallons_are_those_of_real_moves_results(db):
    """A 2022 fleet's miles per gallon on roads, and its share of fuel used off them."""
    run = evapdb.run(
        **HARRIS | {"year": 2022, "day": None, "step": "month", "process": 19},
        source_type="11,21,32,52",
        by="sourceType,fuel",
    )
    miles_per_gallon = f"SELECT (sourceTypeID, fuelTypeID), sum(distance) / sum(gallons) FROM results.activity WHERE MOVESRunID = {run} GROUP BY 1"
    found = dict(rows(miles_per_gallon))
    real = {(11, 1): 22.0 * 0.99, (21, 1): 26.9 * 0.92, (32, 1): 18.9 * 0.92, (52, 1): 8.9 * 0.9, (52, 2): 11.3 * 0.93}
    assert {key: found[key] for key in real} == same(real, 0.01)  # flex-fuel vehicles are newer, and burn gasoline too
    assert value("SELECT sum(gallons) FROM fuelUse") == activity(run, "gallons")


def test_motorcycles_permeate_as_cars_do_except_in_the_report(memory):
    by_class = (
        "SELECT layer, isRegClassReqd FROM inputs.sourceTypePolProcess WHERE sourceTypeID = 11 AND polProcessID = 111"
    )
    assert dict(memory.execute(by_class).fetchall()) == {"built-in": "N", "moves2014": "Y"}


def test_tier_3_rates_are_those_of_real_moves_results(memory):
    def new_in_2024(process, mode, reg_class):
        source_bin = (101010000 + reg_class * 100 + 44) * 10**10
        return one(
            memory,
            f"SELECT meanBaseRate FROM emissionRateByAge WHERE (sourceBinID, polProcessID, opModeID, ageGroupID) = ({source_bin}, {process}, {mode}, 3)",
        )[0]

    assert new_in_2024(111, 300, 0) == 0.0026
    assert [round(new_in_2024(113, 151, each), 3) for each in (30, 41, 47)] == [0.007, 0.009, 0.009]


def test_vmt_of_classes_that_are_not_selected_is_no_estimate(db):
    save("own/sourceTypeYear.csv", "yearID,sourceTypeID,sourceTypePopulation\n2026,11,50000\n")
    save("own/HPMSVtypeYear.csv", "yearID,HPMSVtypeID,HPMSBaseYearVMT\n2026,10,1e8\n")
    evapdb.load("own", scenario="own", county=48201)
    selection = HARRIS | {"scenario": "own", "strict": True}
    assert "VMT" not in problems("error", **selection, source_type=11)
    assert "no VMT for HPMS class 25 of its own" in problems("error", **selection, source_type="11,21")
    assert "leaves out 253 of those of --state" in problems("warning", **selection | {"county": None}, state="TX")


def test_fuel_economy_with_no_off_network_share_is_all_the_fuel(db):
    scenario("plain", "fuelEconomy", "20 AS milesPerGallon, NULL AS offNetworkShare", source="built-in")
    run = evapdb.run(**HARRIS_CARS, scenario="plain", process=19, fuel_type=1)
    assert activity(run, "gallons") == same(activity(run, "distance") / 20)
    assert "no fuel is added for starts and idling" in run.summary
