"""Compare, sweep, explain and vehicle."""

import pandas as pd
import pytest
from helpers import CARS, CASES, by_process, cars, command, output, rows, same, save, scenario, value, write

import evapdb
from evapdb.analysis.comparison.attribution import GROUPS

VALUES = ["difference", *GROUPS]


def test_parts_add_up_and_change_sign(db):
    scenario("busy", "HPMSVtypeYear", "HPMSBaseYearVMT * 1.1 AS HPMSBaseYearVMT")
    a = evapdb.run(**CARS)
    b = evapdb.run(
        **CARS,
        scenario=["example", "busy"],
        units="kg",
        step="hour",
        set=["temperature+=3", "rvp-=1", "leaks*=0.5", "stage2=off", "D2=report"],
    )
    found = evapdb.compare(a, b, units="g")
    table = found.differences.set_index("processID")
    assert table["a"].to_dict() == same(by_process(a))
    assert list(table[list(GROUPS)].sum(axis=1)) == pytest.approx(list(table["difference"]), rel=1e-9)
    moves_venting = table.loc[12, list(GROUPS)].abs() > 1e-9 * table.loc[12, "a"]
    assert moves_venting.to_dict() == dict.fromkeys(GROUPS, True) | {"controls": False}
    assert dict(zip(found.inputs["table"], found.inputs["group"], strict=True)) == {
        "zoneMonthHour": "weather", "fuelFormulation": "fuel", "fleetChange": "fleet", "HPMSVtypeYear": "activity",
        "countyYear": "controls", "methodSetting": "method",
    }  # fmt: skip
    back = evapdb.compare(b, a, units="g").differences
    assert back[VALUES].to_numpy() == pytest.approx(-table[VALUES].to_numpy(), abs=1e-9 * table["a"].max())


def test_months_methods_and_years_can_be_set_against_each_other(db):
    for table in ("sourceTypeYear", "HPMSVtypeYear", "sourceTypeAgeDistribution", "imCoverage"):
        scenario("later", table, "2016 AS yearID")
    for table in ("fuelSupply", "regionCounty", "fuelUsageFraction"):
        scenario("later", table, "2016 AS fuelYearID")
    base = evapdb.run(**CARS)
    others = {
        "weather": {"month": 1},
        "method": {"method": "moves2010", "set": "liquidLeaks=mobile6"},
        "fleet": {"scenario": ["example", "later"], "year": 2016},
    }
    for group, selection in others.items():
        found = evapdb.compare(base, evapdb.run(**CARS | selection))
        totals = found.differences[VALUES].sum()
        assert totals[list(GROUPS)].abs().idxmax() == group
        assert totals[list(GROUPS)].sum() == pytest.approx(totals["difference"], rel=1e-9)


def test_a_table_that_one_method_does_not_read_keeps_its_group(db):
    scenario("leaky", "liquidLeakRate", "leakerRate * 2 AS leakerRate", source="built-in")
    a, b = evapdb.run(**CARS, process=13, scenario="leaky"), evapdb.run(**CARS, process=13, set="liquidLeaks=mobile6")
    (row,) = evapdb.compare(a, b).differences.to_dict("records")
    assert row["fleet"] == same(-row["a"] / 2 / 2, 1e-9)  # it halves A's leaks, under one of the two methods


def test_steps_units_and_selections_are_reconciled_or_refused(db):
    wide = evapdb.run(pollutant=1, source_type="11,21", step="hour", units="lb", steps=False)
    for step in ("week", "month"):
        found = evapdb.compare(
            wide, narrow := evapdb.run(pollutant=1, source_type=21, process=12, step=step, steps=False), by="sourceType"
        )
        assert (found.units, found.inputs.empty) == (f"ton per {step}", True)
        assert list(found.differences["b"]) == same(list(found.differences["a"]))
    assert "summed over modelYearID" in command("compare", wide, narrow, "--by", "modelYear", ok=False)
    assert "one side is by month" in command("compare", wide, narrow, "--step", "day", ok=False)
    assert "different values of dayID" in command("compare", narrow, evapdb.run(**CARS), ok=False)


def test_one_command_prices_a_change_and_a_bad_one_stores_nothing(db):
    assert "too low" in command("compare", "--set", "rvp-=6", ok=False)
    assert value("SELECT count(*) FROM results.run") == 0
    assert "fuel: fuelFormulation" in command("compare", "--set", "rvp-=1")
    assert by_process(2)[12] < by_process(1)[12]


def test_a_real_moves_export_matches(reference_db):
    run = evapdb.run(CASES / "washtenaw-cars" / "run.mrs")
    assert (
        evapdb.compare(CASES / "washtenaw-cars" / "expected" / "movesOutput.parquet", run)
        .differences["percent"]
        .abs()
        .max()
        < 0.01
    )


def test_each_point_of_a_sweep_equals_a_run(db):
    table = evapdb.sweep(["rvp-=0:1:1", "temperature+=0,4", "im=off", "liquidLeaks=moves,mobile6"], **CARS)
    assert table["pointID"].nunique() == 8
    point = table[(table["rvp-="] == 1) & (table["temperature+="] == 4) & (table["liquidLeaks"] == "mobile6")]
    assert point.set_index("processID")["emissionQuant"].to_dict() == same(
        cars(set=["rvp-=1", "temperature+=4", "im=off", "liquidLeaks=mobile6"])
    )
    assert "At rvp=1" in command("sweep", "--vary", "rvp=7,1", "--source-type", 21, ok=False)
    evapdb.delete_runs([1, 2])
    assert (value("SELECT count(*) FROM sweepOutput"), len(evapdb.list_runs())) == (0, 0)


def follow(steps):
    """Do the lines' arithmetic, checking each subtotal."""
    total = None
    for step in steps.itertuples():
        if step.op == "=":
            assert total == pytest.approx(step.value, rel=1e-9), step
        elif step.op:
            total = step.value if step.op == "start" else total * step.value if step.op == "×" else total + step.value
    return total


@pytest.mark.parametrize(
    "selection",
    [{}, {"step": "hour", "by": "process,sourceType,class,fuel,modelYear,road", "model_year": "1994-2005"},
     {"step": "month", "units": "lb", "method": "moves2010", "set": "liquidLeaks=mobile6", "by": "process,road", "pollutant": 20}],
)  # fmt: skip
def test_explains_factors_give_the_stored_row(db, selection):
    run = evapdb.run(**{"source_type": "21,31", "pollutant": 87, "steps": False} | selection)
    for process in (11, 12, 13, 18, 19):
        for flags in ({}, {"road_type": 5}) if process in (12, 13) else ({},):
            found = evapdb.explain(run, process=process, **flags)
            stored = value(
                "SELECT emissionQuant FROM movesOutput WHERE "
                + " AND ".join(f"{k} = {v}" for k, v in found.key.items())
            )
            assert follow(found.steps) == same(stored, 1e-9) == found.steps["value"].iloc[-1]
            assert found.cells[["activity", "rate", "species", "weight"]].prod(axis=1).sum() == same(stored, 1e-9)
            assert (found.steps["source"] != "").equals(found.steps["tables"] != "")
    assert ("Canister capacity" in command("explain", "--process", 12, "--road-type", 1)) == ("method" not in selection)


@pytest.mark.parametrize("process", [11, 12, 13, 18, 19])
def test_a_run_of_one_process_keeps_all_that_explain_reads(db, process):
    run = evapdb.run(**CARS | {"process": process, "pollutant": "nonhaptog"})
    assert evapdb.explain(run).steps["value"].iloc[-1] == same(
        value("SELECT sum(emissionQuant) FROM movesOutput"), 1e-9
    )


def test_vehicle_equals_a_run_of_one_vehicle(db):
    tables = {
        "county": "countyID,stateID,altitude,barometricPressure\n1001,1,L,29.92\n",
        "zoneMonthHour": "monthID,low,high\n7,65,95\n",
        "sourceTypeYear": "yearID,sourceTypeID,sourceTypePopulation\n2020,21,1\n",
        "sourceTypeAgeDistribution": "sourceTypeID,yearID,ageID,ageFraction\n"
        + "".join(f"21,2020,{age},{int(age == 12)}\n" for age in range(41)),
        "sourceTypeDayVMT": "yearID,monthID,dayID,sourceTypeID,VMT\n2020,7,5,21,30\n",
        "avft": "sourceTypeID,modelYearID,fuelTypeID,engTechID,fuelEngFraction\n21,ALL,1,1,1\n",
        "fuelSupply": "fuelRegionID,fuelYearID,monthGroupID,fuelFormulationID,marketShare\n1,2020,7,1,1\n",
        "fuelFormulation": "fuelFormulationID,fuelSubtypeID,RVP,ETOHVolume\n1,12,8.7,10\n",
    }
    evapdb.load([save(f"{name}.csv", text) for name, text in tables.items()], scenario="one", county=1001)
    run = evapdb.run(scenario="one", month=7, day=5, source_type=21, fuel_type=1, set="altitude=0")
    assert value("SELECT sum(activity) FROM movesActivityOutput WHERE activityTypeID = 1") == pytest.approx(
        30, rel=1e-3
    )
    table = evapdb.vehicle(model_year=2008, year=2020, low=65, high=95, rvp=8.7)
    assert isinstance(table, pd.DataFrame)
    assert table[table["pollutant"] == "VOC"].set_index("processID")["gramsPerDay"].to_dict() == same(
        by_process(run, 87), 1e-9
    )
    parked = {"model_year": 2008, "year": 2020, "low": 65, "high": 95, "rvp": 8.7, "miles": 0}
    with pytest.raises(evapdb.EvapdbError, match="D8=report"):
        evapdb.vehicle(**parked)
    assert evapdb.vehicle(**parked, set="D8=report")["gramsPerDay"].sum() > 0
    assert "--high cannot be 60" in command(
        "vehicle", "--model-year", 2020, "--low", 65, "--high", 60, "--rvp", 9, ok=False
    )


def test_a_run_repeats_and_is_explained_after_its_scenario_is_edited(db):
    scenario("mine", "zoneMonthHour", "temperature - 5 AS temperature")
    first = evapdb.run(**CARS, scenario=["example", "mine"])
    write("UPDATE inputs.zoneMonthHour SET temperature = 50 WHERE layer = 'mine'")
    assert output(evapdb.run(repeat=first)) == output(first)
    assert follow(evapdb.explain(first).steps) == same(max(output(first).values()), 1e-9)
    assert rows("SELECT count(*) FROM movesRun") == [(2,)]


@pytest.mark.parametrize("step", ["hour", "week", "year"])
def test_a_change_in_one_group_is_split_as_if_each_side_had_been_computed_again(db, monkeypatch, step):
    base = evapdb.run(**CARS | {"day": (2, 5), "step": step, "units": "lb"})
    with monkeypatch.context() as patch:
        patch.delattr("evapdb.analysis.comparison.attribution.Attribution.parts")
        at_once = evapdb.compare(base, set="rvp-=1").differences
    computed = evapdb.compare(base, base + 1).differences
    assert list(at_once) == list(computed) and at_once["fuel"].any()
    assert at_once.to_numpy(float) == pytest.approx(computed.to_numpy(float), rel=1e-9, abs=1e-12)


def test_an_edit_of_the_results_is_not_laid_to_a_change(db):
    base = evapdb.run(**CARS)
    write("UPDATE results.movesOutput SET emissionQuant = 2 * emissionQuant")
    comparison = evapdb.compare(base, set="rvp-=1")
    assert "fuel" not in comparison.differences and "no longer give their stored results" in comparison.notes[-1]
