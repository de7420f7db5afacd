"""Checks that stop wrong inputs, and let good ones by."""

import pandas as pd
import pytest
from helpers import problems, scenario

import evapdb
from evapdb.request import Request
from evapdb.runs.engine import check_plan
from evapdb.runs.plan import plan_run
from evapdb.storage.scenarios import delete_scenario


@pytest.fixture
def check(memory):
    """Copies rows into the scenario s with some columns replaced, and gives what a check of cars then says."""
    memory.execute("INSERT INTO layer (layer, parent) VALUES ('s', 'example')")

    def check(table, replace, where="true", **request):
        latest = f"SELECT max(layer) FROM inputs.{table} WHERE layer IN ('built-in', 'example')"
        memory.execute(
            f"INSERT INTO inputs.{table} SELECT * REPLACE ('s' AS layer, {replace}) FROM inputs.{table} AS t WHERE t.layer = ({latest}) AND {where}"
        )
        request = Request(**{"scenarios": ("s",), "source_types": (21,), "days": (5,), "pollutants": (1,)} | request)
        return "\n".join(str(each) for each in check_plan(memory, plan_run(memory, request)) if each.severity != "note")

    yield check
    delete_scenario(memory, "s")


@pytest.mark.parametrize(
    ("table", "replace", "where", "severity", "said"),
    [
        ("sampleVehicleTrip", "priorTripID + 700 AS priorTripID", "true", "Error", "follow a trip that is not in the table"),
        ("sampleVehicleTrip", "priorTripID + 700 * (vehID % 499 = 0)::INT AS priorTripID", "true", "Warning", "the trips after a break are left out"),
        ("sampleVehicleTrip", "NULL AS priorTripID", "true", "Error", "another trip that follows none"),
        ("sampleVehicleTrip", "floor(keyOnTime / 2) AS keyOnTime", "true", "Error", "start hours away from their hourID"),
        ("imCoverage", "12 AS polProcessID", "true", "Error", "12 joins to nothing"),
        ("imCoverage", "8712 AS polProcessID", "true", "Warning", "Only the rows of THC are read"),
        ("imCoverage", "1990 AS begModelYearID", "true", "Error", "polProcessID 112 (vapor venting)"),
        ("imFactor", "50 AS IMFactor", "true", "Error", "50.0 is out of range"),
        ("imFactor", "5 AS IMFactor", "true", "Warning", "is unheard of"),
        ("sampleVehicleDay", "vehID + (vehID % 2) * 10000000000 AS vehID", "true", "Warning", "not in the defaults, and the scenario has no trips"),
        ("comminglingFactor", "20 - stepID AS stepID", "true", "Error", "not in the order of their blendShare"),
        ("countyYear", "4019 AS forCountyID", "true", "Error", "It must be 0, or the county of countyID"),
        ("cumTVVCoeffs", "averageCanisterCapacity / 10 AS averageCanisterCapacity", "true", "Warning", "belongs to the old capacity"),
        ("modelConstant", "value * 100 AS value", "constantName = 'afterPeak1'", "Warning", "2.0 is far from the default"),
    ],
)  # fmt: skip
def test_a_fault_is_found(check, table, replace, where, severity, said):
    first = check(table, replace, where).splitlines()[0]
    assert first.startswith(severity)
    assert said in first


def test_rounding_off_the_network_is_let_be(check):
    assert check("roadTypeDistribution", "if(roadTypeID = 1, 1e-15, roadTypeVMTFraction) AS roadTypeVMTFraction") == ""


def test_placeholders_stop_an_inventory_but_not_rates(check):
    assert check("HPMSVtypeYear", "1e6 AS HPMSBaseYearVMT").startswith("Error")
    said = check("HPMSVtypeYear", "0 AS forCountyID", "false", scale="rates")
    assert said.startswith("Warning")
    assert "rates per vehicle do" in said


def test_a_change_is_held_to_the_same_ranges(check):
    assert "60 is too high" in check("year", "yearID AS yearID", "false", changes=("rvp=60",))
    assert "Error" not in check("year", "yearID AS yearID", "false", changes=("rvp=60kPa",))


def test_the_row_that_is_marked_for_a_county_wins(db):
    evapdb.query(
        """INSERT INTO layer (layer, parent) VALUES ('s', 'example');
        INSERT INTO inputs.countyYear (layer, countyID, yearID, refuelingVaporProgramAdjust, refuelingSpillProgramAdjust, forCountyID)
        VALUES ('s', 4013, 2011, 0.3, 0.3, 0), ('s', 4013, 2011, 0.5, 0.5, 4013)""",
        write=True,
    )
    evapdb.run(scenario="s", source_type=21, process=19, steps=False)
    assert evapdb.query("SELECT refuelingSpillProgramAdjust AS cut FROM byRun.countyYear")["cut"].tolist() == [0.5]


def test_a_sample_changes_only_its_own_model_years_and_is_weighed(db):
    tests = pd.DataFrame({"modelYear": [2005, 2008], "grams": [0.2, 10], "weight": [9, 1]})
    tables = evapdb.derive("hot-soak", tests.assign(age=5, minutes=60, RVP=9, altitude=0))
    assert sorted(set(tables["leakPrevalence"]["modelYearID"])) == [2005, 2006, 2007, 2008]
    assert set(tables["leakPrevalence"]["leakFraction"]) == {0.1}
    assert tables["emissionRateByAge"]["meanBaseRate"].tolist() == pytest.approx(
        [0.9 * 0.2 + 0.1 * 10] * len(tables["emissionRateByAge"])
    )
    with pytest.warns(evapdb.EvapdbWarning, match="rates of model years 2001 are not changed"):
        evapdb.derive("hot-soak", tests.assign(modelYear=2001, age=5, minutes=60, RVP=9, altitude=0))


def test_a_copy_of_epas_own_trips_still_runs(reference_db):
    for table in ("sampleVehicleDay", "sampleVehicleTrip"):
        scenario("s", table, source="imported")
    selection = {"scenario": "s", "county": 26161, "year": 2020, "month": 7, "process": 12}
    assert problems("error", **selection) == ""
    assert "follow a trip that is not in the table" in problems("warning", **selection)
