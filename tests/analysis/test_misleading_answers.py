"""A fact is stated once, and a result says what it covers."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import CARS, cars, command, problems, rows, same, save, scenario, value

import evapdb

POLK = {"county": "Polk, IA", "year": 2026, "month": 7}


def test_the_waiver_goes_once(db):
    without = cars(**POLK, set=["waiver=off", "e15=30%"])
    assert without == same(cars(**POLK, set=["rvp-=1", "e15-waived=30%"]))
    assert without == same(cars(**POLK, set=["rvp-=1 where month=5-9", "e15=30%"]))
    assert without == same(cars(**POLK, set=["e15=30%", "waiver=off"]))
    assert without[12] < cars(**POLK, set="e15=30%")[12]


def test_a_fuel_says_whether_it_has_the_waiver(db):
    def fall_in_rvp(waiver):
        scenario(name := f"waiver {waiver}", "fuelFormulation", f"{waiver} AS rvpWaiver, 8 AS RVP")
        run = evapdb.run(**CARS, scenario=["example", name], set="waiver=off", fuel_type=1)
        return 8 - value(f"SELECT min(RVP) FROM byRun.fuelFormulation WHERE MOVESRunID = {run} AND fuelSubtypeID < 20")

    assert (fall_in_rvp(0), fall_in_rvp(1)) == (0, 1)


def test_fewer_leakers_never_vent_more(db):
    halved = "leakFraction / 2 AS leakFraction, leakFractionIM / 2 AS leakFractionIM"
    scenario("prevalence", "leakPrevalence", halved, source="built-in")
    scenario("tanks", "cumTVVCoeffs", halved, source="built-in")
    assert cars(scenario=["prevalence", "tanks"])[12] == same(cars(scenario="prevalence")[12])
    scenario("other", "cumTVVCoeffs", "0 AS leakFraction", source="built-in")
    assert "in leakPrevalence alone" in problems("error", **CARS, scenario=["prevalence", "other"])


def test_each_county_has_its_own_draw_of_the_estimates_error(db):
    selection = CARS | {"year": 2026, "month": 7, "process": 13}
    both, harris = (evapdb.run(**selection, county=each) for each in ([48201, 48113], 48201))
    for run in (both, harris):
        evapdb.uncertainty(run, draws=64, only="*large county*", by="county")
    drawn = evapdb.query("FROM results.drawOutput WHERE drawID > 0").pivot_table(
        "emissionQuant", "drawID", ["MOVESRunID", "countyID"]
    )
    assert abs(np.corrcoef(drawn[both, 48201], drawn[both, 48113])[0, 1]) < 0.4
    assert list(drawn[both, 48201]) == same(list(drawn[harris, 48201]))
    changes = [text for (text,) in rows(f"SELECT change FROM results.draw WHERE MOVESRunID = {both} AND drawID = 7")]
    assert cars(**selection, county=[48201, 48113], set=changes)[13] == same(drawn[both].loc[7].sum(), 1e-9)


def test_a_report_names_the_processes_and_vehicles_that_it_covers(db):
    run = evapdb.run(**CARS | {"pollutant": "voc"}, process=18)
    assert "(only refueling vapor; source type 21; weekdays)" in run.summary.splitlines()[0]
    assert "(only source type 21)" in command("compare", run, "--set", "rvp+=1").splitlines()[0]
    page = evapdb.report(runs=[1, 2]).read_text("utf-8")
    assert "% more refueling vapor (VOC) than" in page and "evaporative VOC" not in page
    assert "<h1>Refueling vapor of road vehicles (only source type 21)" in page


def test_ff10_says_what_is_left_out(db):
    evapdb.set_area("east", {4013: 0.4})
    evapdb.run(area="east", model_year=2005, source_type=21, pollutant=1, by="SCC", steps=False)
    said, text = command("export-ff10", "a.csv"), Path("a.csv").read_text()
    for words in ("model year 2005", "only part of county 04013 (40 %)", "only month 7"):
        assert words in said and words in "".join(line for line in text.splitlines() if line.startswith("#DESC"))


@pytest.mark.parametrize("step", ["day", "week"])
def test_an_export_says_its_units_and_compares_equal_with_its_run(db, step):
    run = evapdb.run(**CARS, units="kg", model_year=2005, step=step)
    evapdb.export("m.csv", table="movesOutput")
    exported = pd.read_csv("m.csv")
    assert (set(exported["massUnits"]), set(exported["covers"])) == ({"kg"}, {"only model year 2005"})
    assert evapdb.compare("m.csv", run).differences["percent"].abs().max() < 1e-9
    with pytest.raises(evapdb.EvapdbError, match="moves_units="):
        evapdb.compare(exported.drop(columns="massUnits"), run)
    with pytest.raises(evapdb.EvapdbError, match="column massUnits"):
        evapdb.compare("m.csv", run, moves_units="g")


def test_a_lookup_has_rates_for_vehicles_that_its_county_lacks(db):
    def rate(vehicles, miles):
        name = f"s{vehicles}"
        text = f"FIPS,yearID,sourceTypeID,population,VMT\n55075,2022,43,{vehicles},{miles}"
        evapdb.load(save(f"{name}/sourceTypeYear.csv", text), scenario=name)
        run = evapdb.lookup("80", scenario=name, month=7, source_type=43, fuel_type=1, process=11, pollutant=1)
        return value(f"SELECT avg(ratePerVehicle) FROM ratePerVehicle WHERE MOVESRunID = {run}")

    assert rate(0, 0) == pytest.approx(rate(10, 1e5), rel=0.05)
