"""Carrying a scenario to other years."""

import numpy as np
import pandas as pd
import pytest
from helpers import CARS, by_process, cars, command, rows, same, scenario, value, write
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import evapdb
from evapdb.tools.projection.ages import aged

fleets = arrays(float, 8, elements=st.floats(0.01, 100))


def projected(table, columns, where="true", layer="new"):
    return rows(f"SELECT {columns} FROM inputs.{table} AS t WHERE t.layer = '{layer}' AND {where} ORDER BY ALL")


def test_a_fleet_ages_as_worked_by_hand():
    # The nation keeps half of age 0, and a quarter of ages 1 and 2 together. It sells 30 for its 100 vehicles.
    assert aged(np.array([10.0, 0, 40]), np.array([20.0, 30, 50]), np.array([30.0, 10, 20]), 1) == same([15, 5, 10])


@given(fleets, fleets, st.integers(-12, 12), st.floats(0.1, 10))
def test_a_fleet_like_the_nations_stays_like_it(before, after, years, size):
    assert aged(size * before, before, after, years) == same(size * after)


@given(fleets, fleets, st.integers(0, 3), st.integers(1, 3))
def test_a_bulge_moves_along(before, after, age, years):
    own = before * np.where(np.arange(8) == age, 3, 1)
    assert (aged(own, before, after, years) / after)[years:] == same(np.where(np.arange(years, 8) == age + years, 3, 1))


def test_the_nations_tables_give_epas_share_of_old_vehicles(db):
    for table in ("sourceTypeYear", "HPMSVtypeYear", "sourceTypeAgeDistribution"):
        scenario("nation", table, where="yearID = 2022", source="built-in")
    # As a county's older file has them, with everything from age 30 in one row.
    write(
        """UPDATE inputs.sourceTypeAgeDistribution AS t SET ageFraction = (
            SELECT sum(ageFraction) FROM sourceTypeAgeDistribution
            WHERE ageID >= 30 AND yearID = 2022 AND sourceTypeID = t.sourceTypeID)
        WHERE t.layer = 'nation' AND ageID = 30;
        DELETE FROM inputs.sourceTypeAgeDistribution AS t WHERE t.layer = 'nation' AND ageID > 30"""
    )
    evapdb.project_scenario("nation", "new", year=2030)
    old, epas = (
        value(
            f"""SELECT sum(sourceTypePopulation * ageFraction) FILTER (ageID > 15) / sum(sourceTypePopulation * ageFraction)
            FROM inputs.sourceTypeYear AS t JOIN inputs.sourceTypeAgeDistribution USING (layer, yearID, sourceTypeID)
            WHERE t.layer = '{layer}' AND yearID = 2030"""
        )
        for layer in ("new", "built-in")
    )
    assert old == pytest.approx(epas, abs=1e-5)
    miles = "HPMSVtypeID, HPMSBaseYearVMT"
    assert dict(projected("HPMSVtypeYear", miles)) == same(
        dict(projected("HPMSVtypeYear", miles, "yearID = 2030", "built-in"))
    )


def test_a_year_projected_to_itself_is_unchanged(db):
    evapdb.project_scenario("example", "new", year=2011, population_growth="3%")
    assert evapdb.diff_scenarios("example", "new").empty
    assert cars(scenario="new") == cars()


def test_rates_compound_and_later_ones_win(db):
    said = command(
        *("scenario", "project", "example", "new", "--year", "2009,2021", "--vmt-growth", "-0.01"),
        *("--population-growth", "2%", "--population-growth", "5% where source_type=11 and county=Maricopa, AZ"),
    )
    assert "Grows 2 % a year; but 5 % a year where source_type=11" in said and "-9.6 % by 2021" in said
    base = dict(projected("sourceTypeYear", "sourceTypeID, sourceTypePopulation", layer="example"))
    for year in (2009, 2021):
        expected = {kind: count * (1.05 if kind == 11 else 1.02) ** (year - 2011) for kind, count in base.items()}
        assert dict(projected("sourceTypeYear", "sourceTypeID, sourceTypePopulation", f"yearID = {year}")) == same(
            expected
        )


def test_a_run_has_the_bases_fuel_and_keeps_the_assumptions(db):
    frame = pd.DataFrame({"monthGroupID": [7], "fuelRegionID": 77, "fuelYearID": 2011, "fuelFormulationID": 11106})
    evapdb.load({"fuelSupply": frame.assign(marketShare=1)}, scenario="own", over="example", county=4013)
    evapdb.project_scenario("own", "new", year=2030)
    run = evapdb.run(**CARS, scenario="new", year=2030, fuel_type=1, process=12, strict=True)
    assert run.inputs("fuelSupply")["fuelFormulationID"].tolist() == [11106]
    assert "projected from 2011" in run.summary
    evapdb.delete_scenario("new")
    assert rows("FROM projectionAssumption") == []
    again = evapdb.run(repeat=run)
    assert by_process(again) == by_process(run)
    assert value(f"SELECT assumption FROM runAssumption WHERE MOVESRunID = {again} AND topic = 'Fuel'") == "As in 2011."


@pytest.mark.parametrize(
    ("programs", "expected"),
    [
        ([(43, 1987, 2009)], [(43, 1997, 2019, "Y")]),
        ([(44, 1967, 1995), (45, 1996, 2007)], [(44, 1977, 1995, "Y"), (45, 1996, 2017, "Y")]),
        ([(43, 1996, 2060)], [(43, 1996, 2060, "Y")]),
        ([(41, 1990, 1995), (43, 1996, 2011)], [(41, 1990, 1995, "N"), (43, 2000, 2021, "Y")]),
    ],
)
def test_programs_keep_the_ages_that_they_cover(db, programs, expected):
    frame = pd.DataFrame(programs, columns=["testStandardsID", "begModelYearID", "endModelYearID"])
    terms = {"polProcessID": 112, "countyID": 4013, "yearID": 2011, "sourceTypeID": 21, "fuelTypeID": 1}
    frame = frame.assign(**terms, IMProgramID=frame.index, inspectFreq=1, useIMyn="Y", complianceFactor=90)
    evapdb.load({"imCoverage": frame}, scenario="own", over="example")
    evapdb.project_scenario("own", "new", year=2021)
    assert projected("imCoverage", "testStandardsID, begModelYearID, endModelYearID, useIMyn") == expected


def test_electric_sales_follow_their_path(db):
    evapdb.project_scenario("example", "new", year=2030, electric={2021: 0.5, 2025: 1})
    electric = dict(projected("avft", "modelYearID, fuelEngFraction", "sourceTypeID = 21 AND engTechID = 30"))
    start = value(
        "SELECT sum(stmyFraction) FROM sampleVehiclePopulation WHERE sourceTypeModelYearID = 212011 AND fuelTypeID = 9"
    )
    sold = dict(
        rows(
            "SELECT modelYearID, sum(fuelEngFraction) FROM inputs.avft WHERE (forCountyID, sourceTypeID, fuelTypeID) = (4013, 21, 9) GROUP BY 1"
        )
    )
    assert sorted(electric) == list(range(2012, 2031))
    assert [sold[year] for year in (2016, 2021, 2023, 2030)] == same([(start + 0.5) / 2, 0.5, 0.75, 1])
    run = evapdb.run(**CARS, scenario="new", year=[2011, 2030], by="modelYear")
    assert value("SELECT max(modelYearID) FROM movesOutput WHERE emissionQuant > 0") == 2024
    assert "avft" not in run.summary


def test_vmt_in_a_later_form_replaces_the_earlier(db):
    miles = pd.DataFrame({"yearID": 2011, "sourceTypeID": [21], "VMT": 1e10})
    evapdb.load({"sourceTypeYearVMT": miles}, scenario="own", over="example")
    evapdb.project_scenario("own", "new", year=2012, vmt_growth=0.1)
    assert (projected("HPMSVtypeYear", "yearID"), projected("sourceTypeYearVMT", "VMT")) == ([], [same((1.1e10,))])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"year": 2070}, "no year 2070"),
        ({"from_year": 2012}, "no population or VMT in 2012"),
        ({"vmt_growth": 1.5}, "Write 1.5% or 0.015"),
        ({"vmt_growth": "1% where source_type=21"}, "add source type 31-32"),
        ({"vmt_growth": "1% where month=7"}, "only by county and source_type"),
        ({"population_growth": "1% where county=48201"}, "has no Population that"),
        ({"electric": "2030=35"}, "as in 2030=35%"),
        ({"electric": "2005=5%"}, "from 2012 to 2060"),
        ({"new": "lev3"}, "already exists"),
        ({"base": "built-in"}, "from_year="),
    ],
)
def test_a_faulty_projection_writes_nothing(memory, options, message):
    with pytest.raises(evapdb.EvapdbError, match=message):
        evapdb.project_scenario(**{"base": "example", "new": "new", "year": 2030} | options, db=memory)
    assert memory.execute("FROM layer WHERE layer.layer = 'new'").fetchall() == []
