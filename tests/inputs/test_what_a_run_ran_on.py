"""A run's answer is for the inputs that its user thinks, or it says otherwise."""

import re
from pathlib import Path

import pytest
from helpers import CARS, add_counties, cars, command, rows, runspec, same, save, scenario, value, write

import evapdb
from evapdb.inputs.places import places_in_words
from evapdb.readers.runspec import read_runspec
from evapdb.request import Request
from evapdb.runs.engine import check_plan
from evapdb.runs.plan import plan_run

PARKED = {"model_year": 2005, "year": 2020, "rvp": 9, "miles": 0, "set": "D8=report"}


@pytest.fixture
def two_years(db):
    """The example in 2011 and 2012, under a scenario that has motorcycles and Stage II for 2011 alone."""
    for table, year in (
        ("sourceTypeYear", "yearID"),
        ("HPMSVtypeYear", "yearID"),
        ("fuelSupply", "fuelYearID"),
        ("regionCounty", "fuelYearID"),
    ):
        scenario("later", table, f"2012 AS {year}")  # fmt: skip
    save("in/bikes.csv", "yearID,sourceTypeID,sourceTypePopulation\n2011,11,150000")
    save("in/pumps.csv", "countyID,yearID,refuelingVaporProgramAdjust,refuelingSpillProgramAdjust\n4013,2011,0.5,0.5")
    evapdb.load("in", scenario="s")
    return {
        "scenario": ["example", "later", "s"],
        "year": (2011, 2012),
        "repair": "use-defaults",
        "source_type": 11,
        "day": 5,
        "pollutant": 1,
        "steps": False,
    }


def test_each_year_has_its_own_figure_and_its_own_inputs(two_years):
    run = evapdb.run(**two_years)
    assert "Scenario 's' has no rows of countyYear that apply to county 4013 in 2012." in run.summary
    tons = dict(rows("SELECT yearID, sum(tons) FROM emissions GROUP BY 1"))
    printed = {int(year): float(each) for year, each in re.findall(r"^(201\d) +([\d.]+)$", run.summary, re.M)}
    assert printed == pytest.approx(tons, rel=1e-4)
    assert re.search(r"Population +scenario s \(bikes.csv\) +2011\nPopulation +scenario later +2012", run.summary)
    assert re.search(r"Stage II +scenario example +2012", run.summary)

    evapdb.delete_scenario("s")
    page = evapdb.report().read_text("utf-8")
    in_report = {
        int(year): float(each)
        for year, each in re.findall(r'(201\d)</td><td>total</td><td[^>]*data-value="([\d.]+)', page.split("sums-1")[0])
    }
    assert in_report == pytest.approx(tons, rel=1e-12)
    assert "bikes.csv" in page


def test_a_sweep_keeps_years_apart_and_names_an_idle_quantity(two_years):
    table = evapdb.sweep(["rvp-=0,1", "benzene=1,2"], **two_years)
    tons = dict(rows("SELECT yearID, sum(tons) FROM emissions GROUP BY 1"))
    totals = table.attrs["totals"]
    assert dict(zip(totals["yearID"][:2], totals["tons"][:2], strict=True)) == pytest.approx(tons)
    assert [text for text in table.attrs["messages"] if "Varying" in text] == [
        "Warning: In the sweep: Varying benzene does nothing. This method and selection do not use it."
    ]


def test_counties_have_rows_and_programs_are_listed(db):
    add_counties(2)
    write("DELETE FROM inputs.imCoverage WHERE layer = 'state' AND countyID = 5002")
    summary = evapdb.run(scenario="state", month=7, **CARS).summary
    printed = {int(county): float(tons) for county, tons in re.findall(r"\((500\d)\) +([\d.]+)", summary)}
    assert printed == pytest.approx(dict(rows("SELECT countyID, sum(tons) FROM emissions GROUP BY 1")), rel=1e-4)
    assert re.search(r"108 +OBD +biennial +vapor venting +21 +1996-2007 +83.81 % +county 5001\n", summary)
    assert "no rows of imCoverage that apply to county 5002 in 2011" in summary


def test_places_in_words():
    request = Request(counties=(1, 2, 3), years=(2020, 2030))
    assert places_in_words([(county, 2030) for county in (1, 2, 3)], request, 5) == "2030"
    assert (
        places_in_words([(1, 2020), (1, 2030), (2, 2030), (3, 2030)], request, 1)
        == "county 1; counties 2 and 1 more in 2030"
    )


def test_what_is_said_of_a_run_uses_what_it_kept(db):
    scenario("s", "fuelFormulation")
    first, expected = evapdb.run(scenario="s", set="stage2=0.77", **CARS), cars(set=["stage2=0.77", "rvp-=1"])
    write("UPDATE inputs.fuelFormulation SET RVP = RVP + 3 WHERE layer = 's'")
    found = evapdb.compare(first, set="rvp-=1", units="g").differences
    assert dict(zip(found["processID"], found["b"], strict=True)) == same(expected)
    assert value("SELECT count(DISTINCT inputFingerprint) FROM results.run WHERE MOVESRunID > 1") == 1
    evapdb.export("kept.csv", table="countyYear", run=first)
    assert Path("kept.csv").read_text().splitlines()[1] == "4013,2011,0.77,0.77"
    assert "did not use studyFuel" in command("export", "a.csv", "--table", "studyFuel", "--run", first, ok=False)
    assert "US tons per day" in evapdb.run(repeat=first).summary


@pytest.mark.parametrize(
    ("request_", "said"),
    [
        ({"method": "moves2010", "changes": ("tank-size*=2",)}, "The change 'tank-size*=2' does nothing."),
        ({"changes": ("rvp=7", "rvp=8")}, "The change 'rvp=7' does nothing."),
        ({"changes": ("stage2=0.5",), "processes": (11,)}, "The change 'stage2=0.5' does nothing."),
        ({"repairs": ("normalize-shares",)}, "--repair normalize-shares found nothing to repair."),
        ({"idling": True, "processes": (19,)}, "--idling does nothing"),
        (
            {"method": "moves2014", "changes": ("temperature-=45",)},
            "zoneMonthHour: The air averages below 55 °F in month 7.",
        ),
    ],
)
def test_an_option_that_does_nothing_or_misleads_says_so(memory, request_, said):
    problems = check_plan(memory, plan_run(memory, Request(source_types=(21,), days=(5,), pollutants=(1,), **request_)))
    (warning,) = (each.message for each in problems if each.severity == "warning")
    assert warning.startswith(said)


def test_a_shift_of_nothing_leaves_the_altitude_flag(db):
    evapdb.load(save("county.csv", "countyID,barometricPressure,altitude\n4013,26.3,H"), scenario="s")
    flagged = {"scenario": "s", "method": "moves2010", "process": 12}
    assert cars(set="altitude+=0", **flagged) == same(cars(**flagged))


def test_a_parked_car_at_a_steady_temperature_vents_nothing(db):
    steady = evapdb.vehicle(low=80, high=80, **PARKED).query("pollutantID == 1").set_index("processID")["gramsPerDay"]
    assert steady[12] == 0
    assert steady[11] > 0


def test_a_few_trips_are_warned_of(db):
    evapdb.load(save("a.csv", "vehicle,start,end\na,07:30,08:10"), scenario="s")
    said = command("run", "--scenario", "s", "--source-type", 21, "--no-steps")
    assert said.count("Source type 21 has no trip in hours 1-7, 10-24") == 1


@pytest.mark.parametrize(
    ("element", "said"),
    [
        ('<internalcontrolstrategy classname="a.RateOfProgressStrategy">useParameters\tYes</internalcontrolstrategy>', "RateOfProgressStrategy, which holds"),
        ('<internalcontrolstrategy classname="a.AVFTControlStrategy">21,2005,1,1,1</internalcontrolstrategy>', "load the mix as the table avft"),
        ('<donotexecute><class name="a.TankFuelGenerator"/></donotexecute>', "<donotexecute> skips TankFuelGenerator"),
        ('<genericcounty barometricpressure="25"/>', "<genericcounty> gives an altitude"),
    ],
)  # fmt: skip
def test_what_a_runspec_asks_and_evapdb_cannot_do_is_refused_by_name(folder, element, said):
    with pytest.raises(evapdb.EvapdbError, match=said):
        read_runspec(Path(runspec(more=element)))
