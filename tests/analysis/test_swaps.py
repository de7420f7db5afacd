"""The five tables that modellers swap most, by each way of swapping them; and changes to some months and vehicles."""

import shutil

import pytest
from helpers import CARS, add_counties, by_process, cars, held_open, problems, rows, same, scenario, value, write
from hypothesis import given, settings
from hypothesis import strategies as st

import evapdb

#: By table: the layer that the example has it from, the new value of each column, and the processes that must move.
SWAPS = {
    "cumTVVCoeffs": ("built-in", {"tankSize": "tankSize * 1.5"}, {12}),
    "zoneMonthHour": ("example", {"temperature": "temperature - 9"}, {11, 12, 13, 18}),
    "sampleVehicleTrip": ("built-in", {"keyOffTime": "keyOnTime + ceil((keyOffTime - keyOnTime) / 2)"}, {11, 12, 13}),
    "leakPrevalence": ("built-in", {"leakFraction": "2 * leakFraction", "leakFractionIM": "2 * leakFractionIM"}, {12}),
    "liquidLeakRate": ("built-in", {"leakerRate": "2 * leakerRate"}, {13}),
}


@pytest.mark.parametrize("table", SWAPS)
def test_a_file_a_frame_an_insert_and_an_update_give_the_same_changed_result(db, table):
    layer, columns, moved = SWAPS[table]
    replaced = ", ".join(f"{new} AS {name}" for name, new in columns.items())
    swapped = f"SELECT * EXCLUDE (layer, forCountyID, origin, originRow) REPLACE ({replaced}) FROM inputs.{table} WHERE layer = '{layer}'"
    plain = cars()
    evapdb.export(f"{table}.csv", query=swapped)
    evapdb.load(f"{table}.csv", scenario="file")
    evapdb.load({table: evapdb.query(swapped)}, scenario="frame")
    write(
        f"INSERT INTO layer (layer) VALUES ('sql'); INSERT INTO inputs.{table} BY NAME SELECT 'sql' AS layer, * FROM ({swapped})"
    )
    by_file, by_frame, by_insert = (cars(scenario=name) for name in ("file", "frame", "sql"))
    write(f"UPDATE inputs.{table} SET {', '.join(map(' = '.join, columns.items()))}")  # in every layer, as is tempting
    write(f"DELETE FROM inputs.{table} WHERE layer IN ('file', 'frame', 'sql')")
    run = evapdb.run(**CARS)
    assert by_file == by_frame == by_insert == by_process(run)
    assert {process for process in plain if by_file[process] != plain[process]} == moved
    assert f"The rows of {table} in the layer '{layer}' have been edited" in run.summary


def test_an_edit_of_the_defaults_does_not_cancel_a_scenario_and_is_checked(db):
    scenario("leaky", "liquidLeakRate", "leakerRate * 2 AS leakerRate", source="built-in")
    before = cars(scenario="leaky", process=13)
    write("UPDATE inputs.liquidLeakRate SET leakerRate = 2 * leakerRate WHERE layer = 'built-in'")
    assert cars(scenario="leaky", process=13) == before == cars(process=13)
    write("UPDATE inputs.liquidLeakRate SET ageGroupID = 4 WHERE layer = 'built-in' AND ageGroupID = 405")
    assert "column ageGroupID: 4 joins to nothing" in problems("error", **CARS)


def test_an_edit_that_an_import_hides_says_where_to_put_it(reference_db):
    write("UPDATE inputs.cumTVVCoeffs SET tankSize = 1 WHERE layer = 'built-in'")
    assert "Edit inputs.cumTVVCoeffs WHERE layer = 'imported', or a scenario" in problems("warning", **CARS)


def test_a_new_file_shows_the_weather_that_a_run_uses(db):
    harris = "SELECT monthID, zoneID, hourID, temperature FROM {} zoneID = 482010 AND monthID = 7 ORDER BY hourID"
    run = evapdb.run(county=48201, year=2026, month=7, process=11, **CARS)
    assert rows(harris.format("zoneMonthHour WHERE")) == rows(
        harris.format(f"byRun.zoneMonthHour WHERE MOVESRunID = {run} AND")
    )
    with pytest.warns(evapdb.EvapdbWarning, match="built-in estimate"):
        assert evapdb.export("weather.csv", table="zoneMonthHour", county=48201) == {"zoneMonthHour": 12 * 24}
    write(
        "INSERT INTO inputs.zoneMonthHour (layer, zoneID, monthID, hourID, temperature) VALUES ('built-in', 482010, 7, 1, 5)"
    )
    assert rows(harris.format("zoneMonthHour WHERE")) == [(7, 482010, 1, 5)]


def test_doubling_vapor_leaks_adds_about_half_to_the_examples_venting(db):
    def venting(**options):
        return by_process(evapdb.run(process=12, pollutant=1, steps=False, **options))[12]

    scenario(
        "leaky",
        "leakPrevalence",
        "2 * leakFraction AS leakFraction, 2 * leakFractionIM AS leakFractionIM",
        source="built-in",
    )
    doubled = venting(scenario="leaky")
    assert doubled == same(venting(set="leaks*=2"))
    assert doubled / venting() == pytest.approx(1.52, abs=0.01)


def test_lev3_and_moves2010_follow_the_leaks_into_hot_soak(db):
    def hot_soak(**options):
        run = evapdb.run(
            **CARS | {"steps": True}, county=48201, year=2030, month=7, model_year=2025, process=12, **options
        )
        return value(f"SELECT max(hotSoakRate) FROM cohortRate WHERE MOVESRunID = {run}")

    leaks = "SELECT leakFraction FROM inputs.leakPrevalence WHERE (layer, regClassID, modelYearID, ageGroupID) = ('{}', 20, 2025, 405)"
    more = value(leaks.format("lev3")) - value(leaks.format("built-in"))
    assert more > 0 and hot_soak(scenario="lev3") == same(0.16 + more * (7.88 - 0.064))

    scenario("failing", "evapFailureRate", "0.122 AS failureFraction", source="built-in")
    excess = round((0.06 - 0.036) / (0.022 - 0.013), 2)  # Table 6 over Appendix E, at ages 4 and 5
    assert hot_soak(method="moves2010", scenario="failing") == same(0.06 + (0.122 - 0.022) * excess)


def test_own_hot_soak_rates_beside_own_prevalence_are_remarked_on(db):
    scenario("mine", "leakPrevalence", source="built-in")
    scenario("mine", "emissionRateByAge", where="opModeID = 150", source="built-in")
    assert "isInBaseRate" in problems("warning", scenario="mine", **CARS)


@pytest.fixture(scope="module")
def two_counties(template, tmp_path_factory):
    """A function that gives THC by county, month, source type, model year and process, after some changes."""
    path = shutil.copy(template, tmp_path_factory.mktemp("limits") / "evap.duckdb")
    selection = {"scenario": "state", "month": "6,7", "source_type": "21,31", "model_year": "1995,2005", "day": 5}
    known = {}

    def grams(*changes):
        if changes not in known:
            run = evapdb.run(
                **selection, by="process,sourceType,modelYear", pollutant=1, steps=False, set=changes, db=path
            )
            found = run.table("movesOutput")
            known[changes] = found.set_index(["countyID", "monthID", "sourceTypeID", "modelYearID", "processID"])[
                "emissionQuant"
            ].sort_index()
        return known[changes]

    with held_open(path):
        with pytest.MonkeyPatch.context() as patch:
            patch.chdir(path.parent)
            add_counties(2)
        yield grams


PART = {
    "county": ("countyID", 5002),
    "month": ("monthID", 7),
    "source_type": ("sourceTypeID", 31),
    "model_year": ("modelYearID", 2005),
}
EVERY_LIMIT = list(PART)
LIMITED = {
    "temperature+=4": ["county", "month"],
    "rvp-=1": ["county", "month"],
    "fuel=CH-2007-4": ["month"],
    "altitude=5000": ["county"],
    "D2=report": ["county"],
    "im=off": ["county", "source_type", "model_year"],
    "im=on": ["source_type", "model_year"],
    "vmt*=1.5": ["county", "month", "source_type"],
    **dict.fromkeys(["leaks*=2", "tank-size*=2", "stage2=0.9"], EVERY_LIMIT),
}


def changes_only_its_part(grams, change, limits):
    plain, everywhere = grams(), grams(change)
    limited = grams(f"{change} where {' and '.join(f'{name}={PART[name][1]}' for name in limits)}")
    is_covered = (
        plain.index.to_frame()[[PART[name][0] for name in limits]].eq([PART[name][1] for name in limits]).all(axis=1)
    )
    assert (everywhere[is_covered] != plain[is_covered]).any()
    assert limited.to_dict() == same(everywhere.where(is_covered, plain).to_dict(), 1e-11)


@pytest.mark.parametrize("change", LIMITED)
def test_a_limited_change_is_the_change_where_it_holds_and_nothing_elsewhere(two_counties, change):
    changes_only_its_part(two_counties, change, LIMITED[change])


FACTORS = {"permeation": [11], "liquid-leaks": [13], "refueling": [18, 19], "refueling-vapor": [18], "spillage": [19]}


@settings(max_examples=4)
@given(st.lists(st.sampled_from(EVERY_LIMIT), min_size=1, unique=True))
def test_each_factor_scales_its_own_processes_within_any_limits(two_counties, limits):
    where = " and ".join(f"{name}={PART[name][1]}" for name in limits)
    changes = [f"{name}*={factor} where {where}" for name, factor in zip(FACTORS, (2, 3, 5, 7, 11), strict=True)]
    ratios = (two_counties(*changes) / two_counties()).rename("ratio").reset_index()
    is_covered = ratios[[PART[name][0] for name in limits]].eq([PART[name][1] for name in limits]).all(axis=1)
    expected = ratios["processID"].map({11: 2, 12: 1, 13: 3, 18: 35, 19: 55}).where(is_covered, 1)
    assert list(ratios["ratio"]) == same(list(expected))


def test_some_of_the_vehicles_can_be_scaled(db):
    def population(*changes):
        run = evapdb.run(**CARS | {"source_type": "21,31"}, process=13, by="sourceType,modelYear", set=changes)
        return (
            run.table("movesActivityOutput")
            .query("activityTypeID == 6")
            .set_index(["sourceTypeID", "modelYearID"])["activity"]
        )

    ratios = (population("vehicles*=3 where source_type=31 and model_year=2005") / population()).dropna()
    assert ratios.to_dict() == same({key: 3 if key == (31, 2005) else 1 for key in ratios.index})


def test_changes_keep_their_order_and_are_explained_compared_and_swept(db):
    assert cars(set=["stage2=0.9 where model_year=2005", "stage2=off"], process=18) == same(
        cars(set="stage2=off", process=18)
    )
    assert "take stage2 to 1.5" in problems("error", set="stage2=1.5 where month=7", **CARS)

    run = evapdb.run(**CARS, set=["leaks=0.3", "permeation*=2", "refueling*=3", "liquid-leaks*=4"])
    for process in (11, 12, 13, 18):
        running, found = 0, evapdb.explain(run, process=process)
        for step in found.steps.itertuples():
            running = {"start": step.value, "+": running + step.value, "×": running * step.value}.get(step.op, running)
            assert step.op != "=" or running == same(step.value, 1e-9), step

    parts = evapdb.compare(run, set=["stage2=off where model_year=1990-2011", "vmt*=2 where month=7"]).differences.sum(
        numeric_only=True
    )
    assert parts["controls"] > 0 < parts["activity"] and parts["fleet"] == 0
    swept = evapdb.sweep({"liquid-leaks*=": [1, 3], "where": {"month": 7}}, process=13, **CARS)
    once, thrice = swept.groupby("liquid-leaks*= where month=7")["emissionQuant"].sum()
    assert thrice == same(3 * once)
