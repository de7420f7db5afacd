"""What must hold of any run."""

import shutil

import numpy as np
import pytest
from helpers import CARS, add_counties, by_process, cars, held_open, output, rows, same, scenario, value
from hypothesis import given, settings
from hypothesis import strategies as st

import evapdb

EVERYTHING = {
    "county": [5001, 5002],
    "month": [1, 7],
    "day": [2, 5],
    "hour": [1, 8, 15, 24],
    "source_type": [11, 21, 31, 43],
    "process": [11, 12, 13, 18, 19],
    "road_type": [1, 2, 5],
    "model_year": [1990, 2005],
}
POSITIONS = {
    "month": 1,
    "day": 2,
    "hour": 3,
    "county": 4,
    "process": 6,
    "source_type": 7,
    "model_year": 10,
    "road_type": 11,
}
DETAIL = {
    "scenario": "state",
    "step": "hour",
    "by": "process,sourceType,modelYear,roadType",
    "pollutant": 87,
    "steps": False,
}


@pytest.fixture(scope="module")
def whole(template, tmp_path_factory):
    folder = tmp_path_factory.mktemp("whole")
    shutil.copy(template, folder / "evap.duckdb")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        add_counties(2)
        rows_of_all = output(evapdb.run(**DETAIL, **EVERYTHING | {"hour": "1-24"}))
    with held_open(folder / "evap.duckdb"):
        yield folder / "evap.duckdb", rows_of_all


@settings(max_examples=8)
@given(
    st.fixed_dictionaries(
        {name: st.lists(st.sampled_from(values), min_size=1, unique=True) for name, values in EVERYTHING.items()}
    )
)
def test_selecting_less_never_changes_the_rows_that_remain(whole, fewer):
    db, everything = whole
    expected = {
        key: grams
        for key, grams in everything.items()
        if all(key[POSITIONS[name]] in chosen for name, chosen in fewer.items())
    }
    assert output(evapdb.run(db=db, **DETAIL, **fewer), db) == same(expected)


@settings(max_examples=3)
@given(
    st.sampled_from([11, 21, 32, 54]),
    st.sampled_from(["g", "lb", "ton"]),
    st.sampled_from(["hour", "day", "week", "month"]),
)
def test_a_year_is_the_sum_of_its_months(whole, source_type, units, step):
    db, selection = (
        whole[0],
        {
            "scenario": "state",
            "county": 5001,
            "source_type": source_type,
            "pollutant": 1,
            "by": "process",
            "units": units,
        },
    )
    year, parts = (evapdb.run(db=db, step=each, **selection) for each in ("year", step))
    totals = "SELECT processID, sum(grams) FROM {} WHERE MOVESRunID = {} GROUP BY 1"
    expected = same(dict(rows(totals.format("emissions", year), db)))
    assert dict(rows(totals.format("monthlyEmissions", parts), db)) == expected
    assert dict(rows(totals.format("yearlyEmissions", parts), db)) == expected


@settings(max_examples=3)
@given(
    st.lists(st.floats(-40, 125), min_size=24, max_size=24),
    st.floats(5, 16),
    st.floats(0, 20),
    st.floats(20, 31),
    st.sampled_from(["moves5", "moves2014", "moves2010"]),
)
def test_no_result_is_null_nan_or_negative(whole, temperatures, rvp, ethanol, pressure, method):
    db, weather = whole[0], whole[0].with_name("weather.csv")
    weather.write_text(
        "monthID,zoneID,hourID,temperature\n"
        + "".join(f"7,40130,{at},{each!r}\n" for at, each in enumerate(temperatures, 1))
    )
    evapdb.load(weather, scenario="wild", db=db)
    changes = [f"rvp={rvp:.3f}", f"ethanol={ethanol:.3f}", f"pressure={pressure:.3f}", "im=on"]
    run = evapdb.run(
        db=db,
        scenario="wild",
        set=changes,
        method=method,
        step="hour",
        source_type=(11, 21, 43),
        by="process,roadType",
        steps=False,
    )
    grams = np.array(list(output(run, db).values()), dtype=float)
    assert len(grams) == 2 * 24 * 5 * 5 * 5
    assert (np.isfinite(grams) & (grams >= 0)).all()


@settings(max_examples=3)
@given(st.sets(st.sampled_from([11, 21, 31, 52]), min_size=1))
def test_zero_vehicles_give_exactly_zero(whole, empty):
    db, population = whole[0], whole[0].with_name("sourceTypeYear.csv")
    population.write_text(
        "FIPS,yearID,sourceTypeID,sourceTypePopulation\n" + "".join(f"4013,2011,{each},0\n" for each in empty)
    )
    evapdb.load(population, scenario=f"none{sorted(empty)}", over="example", db=db)
    grams = output(evapdb.run(db=db, scenario=f"none{sorted(empty)}", source_type=(11, 21, 31, 52), steps=False), db)
    assert (
        {key[7] for key, amount in grams.items() if amount == 0}
        == empty
        == {11, 21, 31, 52} - {key[7] for key, amount in grams.items() if amount}
    )


def test_activity_sums_to_the_input_vmt_and_population(db):
    evapdb.run(step="year", by="sourceType,fuelType,roadType", process=13, pollutant=1)
    activity = dict(rows("SELECT activityTypeID, sum(activity) FROM movesActivityOutput GROUP BY 1"))
    population = value("SELECT sum(sourceTypePopulation) FROM inputs.sourceTypeYear WHERE layer = 'example'")
    assert activity[1] == same(
        value("SELECT sum(HPMSBaseYearVMT) FROM inputs.HPMSVtypeYear WHERE layer = 'example'"), 1e-5
    )  # shares have six digits
    assert activity[6] == same(population, 1e-9)
    assert same(activity[4] + activity[5]) == activity[2] == same(population * 8760, 1e-3)


@pytest.mark.parametrize("table", ["sourceTypeYearVMT", "sourceTypeDayVMT", "HPMSVtypeDay"])
def test_every_form_of_vmt_gives_the_same_result(db, table):
    run = evapdb.run(step="year" if "Year" in table else "day", process=13, pollutant=1)
    key = "HPMSVtypeID" if "HPMS" in table else "sourceTypeID"
    miles = f"""SELECT yearID, {"monthID, dayID," * ("Day" in table)} {key}, sum(activity) AS VMT FROM
        movesActivityOutput
        JOIN sourceUseType USING (sourceTypeID) WHERE MOVESRunID = {run} AND activityTypeID = 1 GROUP BY ALL"""
    evapdb.export("vmt.csv", query=miles)
    assert evapdb.load("vmt.csv", scenario="form").loaded[0][0] == table
    # Daily VMT knows nothing of how the weekday share differs by road type.
    assert cars(scenario="form") == same(cars(), 1e-5 if "Year" in table else 2e-3)


def test_leak_tables_scale_an_imported_database_too(reference_db):
    halved = "leakFraction / 2 AS leakFraction, leakFractionIM / 2 AS leakFractionIM"
    scenario("table", "leakPrevalence", halved, source="built-in")
    scenario("table", "liquidLeakRate", "leakerRate * 2 AS leakerRate", source="built-in")
    scenario("coefficients", "cumTVVCoeffs", halved, source="imported")
    denver = {"county": 8031, "year": 2030, "month": 7, "pollutant": 1, "steps": False}
    scenario("cold soak alone", "leakerVentingRate", "soundRate AS leakerRate", source="built-in")
    in_every_mode, swapped, direct = (
        by_process(evapdb.run(scenario=names, **denver))
        for names in ("table", ["table", "cold soak alone"], "coefficients")
    )
    assert swapped == same(direct | {13: 2 * direct[13]})
    assert swapped[12] > in_every_mode[12] == same(by_process(evapdb.run(set="leaks*=0.5", process=12, **denver))[12])


def test_doubling_liquid_leak_rates_doubles_process_13(db):
    scenario("double", "liquidLeakRate", "leakerRate * 2 AS leakerRate", source="built-in")
    plain = cars()
    assert cars(scenario="double") == same(plain | {13: 2 * plain[13]})


def test_states_and_units_only_regroup(db):
    add_counties(3)
    counties = by_process(evapdb.run(scenario="state", month=7, **CARS))
    state = evapdb.run(scenario="state", month=7, geography="state", units="kg", **CARS)
    assert rows(f"SELECT DISTINCT stateID, countyID FROM movesOutput WHERE MOVESRunID = {state}") == [(5, None)]
    assert by_process(state) == same({process: grams / 1000 for process, grams in counties.items()})
