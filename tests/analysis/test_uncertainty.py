"""Bands around a run and a difference, high emitters, and sweeps of one's own design."""

from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from helpers import CARS, by_process, cars, command, rows, same, save, value, write
from scipy import stats

import evapdb

pytestmark = pytest.mark.usefixtures("db")
HEADER = "quantityName,change,distribution,spread,low,high,basis,source\n"
LEAKS = "my leaks,liquid-leaks*=,lognormal,0.5,,,derived,A survey"
TON = 907_185


def own_spreads(*lines):
    """The keywords that draw these alone."""
    evapdb.load(save("spreads.csv", HEADER + "\n".join(lines)), scenario="mine")
    return {"scenario": "mine", "only": "my *"}


def band(run, process=None, view="uncertaintyBands"):
    (found,) = rows(
        f"""SELECT central, p05, p50, p95 FROM {view}
        WHERE MOVESRunID = {run} AND pollutantID = 1 AND processID IS NOT DISTINCT FROM {process or "NULL"}"""
    )
    return found


def drawn(run, draw):
    query = f"SELECT processID, sum(emissionQuant) FROM results.drawOutput WHERE MOVESRunID = {run} AND drawID = {draw}"
    return dict(rows(f"{query} GROUP BY 1"))


def changes_of(run, draw):
    query = f"SELECT change FROM results.draw WHERE MOVESRunID = {run} AND drawID = {draw} ORDER BY rowid"
    return [text for (text,) in rows(query)]


def test_with_every_spread_at_0_the_band_is_the_run():
    evapdb.load(
        {"inputDistribution": evapdb.query("SELECT * REPLACE (0 AS spread) FROM inputDistribution")}, scenario="s"
    )
    run = evapdb.run(county=48201, year=2026, month=7, **CARS)
    found = evapdb.uncertainty(scenario="s", draws=4)
    for process, grams in by_process(run).items():
        assert band(run, process) == same([grams] * 4)
    assert band(run) == same([sum(by_process(run).values())] * 4)
    assert "Nothing varies" in found.notes[0]


def test_a_lognormal_factor_on_liquid_leaks_has_the_percentiles_of_its_formula():
    run = evapdb.run(process=13, **CARS)
    found = evapdb.uncertainty(**own_spreads(LEAKS))
    factors = np.exp(0.5 * stats.norm.ppf([0.05, 0.5, 0.95]) - 0.5**2 / 2)
    assert band(run, 13) == same([by_process(run)[13] * each for each in (1, *factors)], 0.02)
    assert found.shares.dropna()["share"].tolist() == same([1])
    assert "Assumed spreads make 0 %" in found.notes[0]


@pytest.mark.parametrize(
    "selection", [{"county": 48201, "year": 2026, "month": 7}, {"method": "moves2010", "set": ["rvp=8"]}]
)
def test_a_stored_draw_is_a_plain_run_with_its_changes(selection):
    run = evapdb.run(**CARS | selection)
    evapdb.uncertainty(draws=3, seed=5)
    for draw in (1, 3):
        plain = cars(**selection | {"set": [*selection.get("set", []), *changes_of(run, draw)]})
        assert drawn(run, draw) == same(plain, 1e-10)
        assert all(plain[process] != by_process(run)[process] for process in (11, 12, 13, 19))


def test_a_draw_of_real_dates_is_a_plain_run_too():
    hours = np.arange(1, 25)
    days = [
        pd.DataFrame({"date": f"2011-07-{day}", "hourID": hours, "temperature": day + 75 - 12 * np.cos(hours / 3.8)})
        for day in range(10, 16)
    ]
    evapdb.load(pd.concat(days), county=4013)
    selection = {"dates": "2011-07-14:2011-07-15", "source_type": 21, "pollutant": 1}
    run = evapdb.run(**selection)
    evapdb.uncertainty(draws=2, **own_spreads("my heat,temperature-range+=,normal,3,,,assumed,A guess"))
    assert drawn(run, 2) == same(by_process(evapdb.run(set=changes_of(run, 2), **selection)), 1e-10)
    assert drawn(run, 2)[12] != by_process(run)[12]


@pytest.mark.long
def test_a_seed_gives_the_same_draws_on_one_worker_a_pool_and_dask():
    from distributed import LocalCluster

    def stored(**how):
        evapdb.uncertainty(draws=70, only=["*leak*", "tank-cooling"], **how)
        return rows("FROM results.draw ORDER BY ALL"), rows("FROM results.drawOutput ORDER BY ALL")

    evapdb.run(**CARS)
    alone = stored()
    assert stored(workers=2) == alone
    with LocalCluster(
        n_workers=1, processes=False, host="127.0.0.1", protocol="tcp", dashboard_address=None
    ) as cluster:
        assert stored(scheduler=cluster.scheduler_address) == alone
    assert stored(seed=1)[0] != alone[0]


def test_a_run_less_itself_or_its_twin_is_0():
    first, twin = evapdb.run(**CARS), evapdb.run(**CARS)
    for second in (first, twin):
        evapdb.uncertainty(first, second, draws=4)
        assert rows("SELECT DISTINCT central, p05, p50, p95, chanceOfSaving FROM uncertaintyDifference") == [(0,) * 5]


def test_a_pair_shares_its_draws_and_is_shown_in_the_report_and_the_workbook():
    before, after = evapdb.run(**CARS), evapdb.run(set="liquid-leaks*=0.75", **CARS)
    spreads = own_spreads(LEAKS, "my spills,spillage*=,lognormal,0.5,,,assumed,A guess")
    found = evapdb.uncertainty(before, after, draws=32, **spreads)
    central, low, median, high = band(before, 13)
    assert band(after, view="uncertaintyDifference") == same([-each / 4 for each in (central, high, median, low)], 1e-9)
    assert "It saves something in 100 % of them." in found.answer
    assert found.shares.set_index("quantityName")["share"]["my leaks"] == same(1, 1e-9)

    assert found.answer in Path(evapdb.report("r.html", runs=[before, after])).read_text("utf-8")
    evapdb.export("study.xlsx", study=True, run=after, against=before)
    cells = [cell for row in openpyxl.load_workbook("study.xlsx")["Band of the change"].values for cell in row]
    assert found.answer in cells
    assert [each for each in cells if isinstance(each, float)].count(pytest.approx(-high / 4 / TON)) == 2

    evapdb.delete_runs(before)
    assert rows("SELECT DISTINCT MOVESRunID FROM drawTotal") == [(after,)]
    assert not rows("FROM uncertaintyDifference")


def test_a_breakdown_leaves_the_total_alone_and_each_day_type_has_its_own_mean():
    run = evapdb.run(source_type="21,31", pollutant=1, month="1,7", steps=False)
    evapdb.uncertainty(draws=4, only="liquid-leaks")
    whole = band(run)
    found = evapdb.uncertainty(draws=4, only="liquid-leaks", by="day,month,sourceType")
    assert band(run) == same(whole)
    keys = ["monthID", "dayID", "sourceTypeID"]
    stored = evapdb.query("FROM movesOutput").groupby(keys)["emissionQuant"].sum()
    assert found.breakdown[found.breakdown["processID"].isna()].set_index(keys)["central"].to_dict() == same(
        dict(stored)
    )
    assert "weekend day  Passenger Truck" in str(found)


def test_shares_of_the_variance_are_those_of_independent_parts():
    grams = by_process(evapdb.run(**CARS))
    spreads = own_spreads(
        "my leaks,liquid-leaks*=,normal,0.1,,,printed,A", "my spills,spillage*=,normal,0.3,,,assumed,B"
    )
    found = evapdb.uncertainty(draws=128, **spreads)
    of_spills = (0.3 * grams[19]) ** 2 / ((0.3 * grams[19]) ** 2 + (0.1 * grams[13]) ** 2)
    shares = found.shares.set_index("quantityName")["share"]
    assert (shares["my spills"], shares.sum()) == (same(of_spills, 0.05), same(1))
    assert f"Assumed spreads make {100 * shares['my spills']:.0f} %" in found.notes[0]


def test_the_other_methods_are_plain_runs_of_them():
    evapdb.run(set="rvp-=1", **CARS)
    found = evapdb.uncertainty(draws=2, only="spillage").methods.set_index("method")["emissionQuant"]
    plain = {name: cars(method=name, set="rvp-=1") for name in ("moves2014", "moves2010")}
    plain["moves5 with liquidLeaks=mobile6"] = cars(set=["rvp-=1", "liquidLeaks=mobile6"])
    assert dict(found) == same({name: sum(grams.values()) for name, grams in plain.items()})


def test_only_an_estimate_brings_its_errors():
    def topics(**selection):
        run = evapdb.run(**CARS | selection)
        evapdb.uncertainty(draws=2, only=["spillage", "*count*"])
        query = f"SELECT estimateTopic FROM results.uncertainQuantity WHERE MOVESRunID = {run}"
        return {topic for (topic,) in rows(query) if topic}

    assert topics() == set()
    assert topics(county=48201, year=2026, month=7) == {"share of a large county", "pressure"}
    assert topics(county=48301, year=2026, month=7) == {"share", "pressure"}
    assert topics(county=48201, year=2026, month=7, set=["vehicles=3e6", "vmt=4e10"]) == {"pressure"}


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("my x,rvp=,normal,1,,,assumed,A", r"(?s)spreads.csv.*row 2.*change.*must be a name with \*="),
        ("my x,petrol*=,normal,1,,,assumed,A", "petrol"),
        ("my x,rvp+=,lognormal,1,,,assumed,A", "A lognormal quantity is a factor"),
        ("my x,rvp+=,uniform,1,,1,assumed,A", "A uniform distribution needs it"),
        ("my x,rvp+=,uniform,1,1,2,assumed,A", "must lie on either side"),
        ("my x,rvp+=,normal,30,,,assumed,A", "Some draws are impossible"),
    ],
)
def test_a_bad_distribution_is_refused_and_the_old_draws_stay(line, said):
    evapdb.run(**CARS)
    evapdb.uncertainty(draws=2, only="spillage")
    with pytest.raises(evapdb.EvapdbError, match=said):
        evapdb.uncertainty(draws=8, **own_spreads(line))
    assert value("SELECT draws FROM results.uncertainty") == 2


def test_runs_that_are_unlike_or_edited_are_not_drawn():
    july, january = evapdb.run(**CARS), evapdb.run(month=1, **CARS)
    assert "have no difference to draw" in command("uncertainty", july, january, ok=False)
    write("UPDATE results.runTotal SET grams = 2 * grams")
    assert "no longer give its stored results" in command("uncertainty", july, "--draws", 2, ok=False)


def test_high_emitters_are_the_run_less_plain_runs_with_fewer_leaks():
    whole, sound, mended = (cars(set=f"leaks*={each}") for each in (1, 0, 0.7))
    found = evapdb.high_emitters(1, repaired="30%")
    vapor, liquid = found.leaks.to_dict("records")
    assert vapor["tonsOfLeaks"] * TON == same(whole[12] - sound[12], 1e-9)
    assert vapor["tonsSaved"] * TON == same(whole[12] - mended[12], 1e-9)
    assert vapor["percentOfVehicles"] < vapor["percentOfTons"] < vapor["percentOfTonsFromThem"] < 100
    assert liquid["percentOfTons"] == same(100 * whole[13] / sum(whole.values()), 1e-9)
    assert liquid["tonsSaved"] * TON == same(0.3 * whole[13], 1e-9)
    assert found.sizes["tonsOfLeaks"].sum() == same(vapor["tonsOfLeaks"], 1e-9)
    old = found.sizes[found.sizes["modelYears"] == "1981-1995"].set_index("size")["vehicles"]
    assert old["0.3 to 0.7"] / old.sum() == same((0.39 - 0.26) / 0.39)  # Table 11


def test_a_sweep_takes_a_table_of_points():
    save("points.csv", 'case;rvp;temperature+= (C);"leaks*= where age=10-40"\nA;7,5;0;1\nB;9;5;2\n')
    table = evapdb.sweep(points="points.csv", **CARS)
    second = table[table["pointID"] == 2].groupby("processID")["emissionQuant"].sum()
    assert dict(second) == same(cars(set=["rvp=9", "temperature+=9", "leaks*=2 where model_year=1971-2001"]))
    assert table["rvp"].unique().tolist() == [7.5, 9]
    with pytest.raises(evapdb.EvapdbError, match=r"points.csv, row 3.*rvp.*blank"):
        evapdb.sweep(points=save("points.csv", "rvp,leaks\n7,0.1\n,0.2\n"), **CARS)
    with pytest.raises(evapdb.EvapdbError, match=r"row 4.*is no point"):
        evapdb.sweep(points=save("points.csv", "case,rvp\nA,5\nB,6\nTotal,11\n"), **CARS)


def test_a_sweep_solves_for_the_change_that_meets_a_total():
    grams = sum(cars(set="leaks*=1.7").values())
    assert evapdb.sweep(solve="leaks*=0:5E0", target=f"{grams:.15E} g", **CARS)["leaks*="][0] == same(1.7, 1e-8)
    with pytest.raises(evapdb.EvapdbError, match="Widen solve="):
        evapdb.sweep(solve="leaks*=0:1", target=grams / TON, **CARS)
    assert len(evapdb.list_runs()) == 2


def test_the_range_of_a_day_is_stretched_about_its_mean_and_tanks_follow_their_terms():
    plain, wider = (
        evapdb.run(set=each, **CARS).inputs("zoneMonthHour")["temperature"] for each in ([], "temperature-range+=5")
    )
    assert (wider.mean(), np.ptp(wider)) == same((plain.mean(), np.ptp(plain) + 5))
    usual = by_process(1)[11]
    assert cars(set="tank-cooling*=2")[11] < usual < cars(set="tank-warming*=1.2")[11]
    steeper = evapdb.run(set="tank-warming-slope*=2", **CARS).inputs("tankTemperatureRise")
    assert set(steeper["tankTemperatureRiseTermB"]) == {2 * -0.352}
