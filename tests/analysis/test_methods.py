"""The published methods, and the check values of their reports."""

import numpy as np
import pytest
from helpers import CARS, CASES, by_process, cars, output, rows, same, save, scenario, value

import evapdb
from evapdb.arrays import between
from evapdb.calculators.method import DEPARTURES
from evapdb.physics import leakers
from evapdb.physics.equations import parse_equation
from evapdb.physics.vapor import VaporTerms, vapor_generated_g_per_gal
from evapdb.tools.deriving.formulas import HOUR_PER_QUARTER


@pytest.mark.parametrize("method", ["moves2014", "moves2010"])
def test_each_method_runs_the_example_and_differs_from_moves5(db, method):
    ours, theirs = (by_process(evapdb.run(method=each, day=5, pollutant=1, steps=False)) for each in ("moves5", method))
    assert set(theirs) == {11, 12, 13, 18, 19}
    assert all(0.1 < theirs[process] / ours[process] < 10 for process in ours)
    assert theirs[12] != pytest.approx(ours[12], rel=0.01)


@pytest.mark.parametrize("method", ["moves2014", "moves2010"])
def test_each_method_runs_a_reference_case(reference_db, method):
    run = evapdb.run(CASES / "maricopa-july" / "run.mrs", method=method, set="liquidLeaks=mobile6", steps=False)
    assert min(by_process(run).values()) > 0
    assert value("SELECT method FROM movesRun") == method


def test_moves2014_on_the_programs_side_is_moves5(db):
    detail = {"by": "process,sourceType,fuelType", "step": "hour", "steps": False}
    sided = evapdb.run(method="moves2014", set=[f"{name}=program" for name in DEPARTURES], **detail)
    for table in ("sourceTypePolProcess", "emissionRateByAge", "leakPrevalence"):
        scenario("own rates for motorcycles", table, source="moves2014")
    assert output(sided) == same(output(evapdb.run(scenario="own rates for motorcycles", **detail)))


def test_the_methods_table_shows_what_each_departure_touches(db):
    table = evapdb.methods(**CARS)
    moved = table[table["percentChange"].abs() > 1e-9].groupby("variant")["processID"].apply(set).to_dict()
    assert moved["D5=report"] == moved["D4=report"] == {12}
    assert moved["D6=report"] == {18, 19} or moved["D6=report"] == {18}
    assert moved["liquidLeaks=mobile6"] == moved["liquidLeaks=mobile6-second"] == {13}
    alone = table[table["variant"] == "D2=report"].set_index("processID")["tonsPerDay"] * 907_185
    assert alone.to_dict() == same(cars(set="D2=report"))


def test_a_user_adds_a_method(db):
    evapdb.load(save("methodSetting.csv", "setting,choice\nD2,program\n"), scenario="mine", over="moves2014")
    assert cars(method="mine") == same(cars(method="moves2014", set="D2=program"))


def test_lev3_cuts_leaks_by_26_percent(db):
    leaks = "SELECT leakFraction FROM inputs.leakPrevalence WHERE regClassID = 20 AND ageGroupID = 1014 AND {}"
    before = value(leaks.format("layer = 'built-in' AND modelYearID = 2015"))
    assert value(leaks.format("layer = 'lev3' AND modelYearID = 2025")) == pytest.approx(before * 0.74)
    assert cars(scenario="lev3") == same(cars())  # no vehicle of 2011 is that new


def test_equation_6(db):
    sea, denver = (
        vapor_generated_g_per_gal(72, 96, 9, VaporTerms(*terms))
        for terms in rows(
            "SELECT COLUMNS('tvg') FROM tankVaporGenCoeffs WHERE ethanolLevelID = 10 ORDER BY altitude DESC"
        )
    )
    assert (sea, denver / sea) == (pytest.approx(2.2237, abs=5e-5), pytest.approx(1.43, abs=5e-3))


@pytest.mark.parametrize(
    ("year", "grams"), [(1985, (50.317, 146.14)), (2001, (27.993, 103.163)), (2010, (5.247, 73.727))]
)
def test_venting_curves(db, year, grams):
    text = value(
        "SELECT tvvEquation FROM cumTVVCoeffs JOIN pollutantProcessModelYear USING (polProcessID, modelYearGroupID) "
        f"WHERE regClassID = 20 AND modelYearID = {year}"
    )
    load = np.array([100.0, 200.0])
    assert parse_equation(text)(load, load) == pytest.approx(grams, abs=5e-3)


def test_a_canister_keeps_76_percent_overnight(db):
    evapdb.run(source_type=21, fuel_type=1, model_year=2010, process=12, method="moves2014", set="temperature-=30")
    (daily, first, capacity), (_, second, _) = rows(
        "SELECT TVGdaily, Xn, capacity FROM canisterLoad ORDER BY soakDayID"
    )[:2]
    assert first < capacity
    assert 100 * (second - daily) / first == pytest.approx(76.2)


@pytest.mark.parametrize(
    ("passing", "failing", "share", "printed"),
    [  # the MOVES2010 report's Appendix B from its Appendix E: 1971-1977 at ages 10-14, then with I/M
        (1.227, 11.314, 0.122, 2.458), (2.175, 0.402, 0.122, 1.959), (2.175, 0.402, 0.071, 2.049),
    ],
)  # fmt: skip
def test_moves2010_aggregate_terms(passing, failing, share, printed):
    assert between(passing, failing, share) == pytest.approx(printed, abs=6e-4)


APPENDIX_D = {  # percent, at ages 0 to 25
    "diurnal": "0.02 0.03 0.04 0.06 0.09 0.13 0.19 0.27 0.39 0.55 0.78 1.08 1.49 2.00 2.63 3.36 4.15 4.97 5.75 6.46 7.05 7.54 7.91 8.19 8.40 8.55",
    "running": "0.05 0.07 0.11 0.16 0.24 0.35 0.50 0.72 1.02 1.40 1.88 2.43 3.02 3.61 4.16 4.62 5.00 5.29 5.51 5.66 5.77 5.84 5.89 5.93 5.95 5.97",
    "hot soak": "0.07 0.10 0.15 0.23 0.33 0.48 0.70 1.00 1.41 1.95 2.64 3.48 4.46 5.54 6.67 7.83 8.95 10.00 10.94 11.75 12.42 12.94 13.34 13.63 13.85 14.00",
}


def test_mobile6_frequencies(db):
    curves = rows("SELECT ceiling, scale, growth FROM grossLeakerFrequency WHERE approach = 'mobile6' ORDER BY test")
    diurnal, running = (leakers.logistic(np.arange(26), *curve) for curve in curves)
    for shares, printed in zip((diurnal, running, leakers.either(diurnal, running)), APPENDIX_D.values(), strict=True):
        assert 100 * shares == pytest.approx([float(each) for each in printed.split()], abs=0.0101)
    table_3_5 = {
        0: (9_581_160, 2052.19, 4750.99),
        10: (9_663_040, 75_350.55, 181_302.31),
        20: (1_451_096, 102_385.03, 83_696.51),
    }
    for age, (count, *leaking) in table_3_5.items():
        assert [count * diurnal[age], count * running[age]] == pytest.approx(
            leaking, abs=0.01
        )  # the last digit printed


def test_moves2014_leak_sizes_at_sea_level():
    denver = np.array([100, 50, 20, 10, 5, 2, 1])
    assert denver / 1.41 == pytest.approx([70.9, 35.5, 14.1, 7, 3.6, 1.4, 0.7], abs=0.1)
    assert round(1 / 0.54, 2) == HOUR_PER_QUARTER


def test_moves2014_tables_21_and_22_are_the_built_in_rates(db):
    printed = {2015: (0.158, 0.45, 1.36, 4.23), 2030: (0.123, 0.342, 1.054, 3.258)}
    for year, rates in printed.items():
        found = rows(
            "SELECT leakerFraction * leakerRate FROM liquidLeakRate "
            f"WHERE modelYearID = {year} AND opModeID = 300 AND ageGroupID IN (3, 1014, 1519, 2099) ORDER BY ageGroupID"
        )
        assert [rate for (rate,) in found] == pytest.approx(rates, abs=178 * 0.0001)  # the last digit of Table 20


def test_all_of_mobile6_table_3_5(db, shared):
    text = (shared / "reports" / "mobile6-gross-liquid-leakers.txt").read_text("utf-8", "replace")
    cells = (
        text[text.index("\nTable 3-5") : text.index("24 and older")].split("Running Loss")[-1].replace(",", "").split()
    )
    age, vehicles, *printed = np.array(cells, dtype=float).reshape(24, 4).T
    curves = rows("SELECT ceiling, scale, growth FROM grossLeakerFrequency WHERE approach = 'mobile6' ORDER BY test")
    for curve, counts in zip(curves, printed, strict=True):
        share = leakers.logistic(age, *curve)
        assert (np.abs(vehicles * share - counts) <= 0.5 * share + 0.005).all()  # both columns are printed rounded


def test_moves2010_appendix_b_from_appendix_e(shared):
    """The model years that the report did not blend or adjust agree within the rounding of Appendix E."""
    failing = {
        "1971-1977": ([0.122, 0.179, 0.308], [0.071, 0.111, 0.187]),
        "2004 & later": (
            [0.016, 0.022, 0.031, 0.039, 0.049, 0.066, 0.083],
            [0.009, 0.013, 0.017, 0.021, 0.027, 0.036, 0.044],
        ),
    }
    lines = (shared / "reports" / "moves2010-evaporative-emissions.txt").read_text("utf-8", "replace").splitlines()
    for group, shares in failing.items():
        cells = [line.removeprefix(group).split()[1:] for line in lines if line.startswith(group)]
        terms = np.array([each for each in cells if len(each) == 8 and each[0][0].isdigit()], dtype=float).T
        for printed, (share, at) in zip(terms[4:], [(share, at) for share in shares for at in (0, 2)], strict=True):
            rounding = 0.0005 * np.abs(terms[at + 1] - terms[at]) + 0.001
            assert (np.abs(between(terms[at], terms[at + 1], share) - printed) <= rounding).all()


def test_mobile6_counts_its_leakers_as_table_3_5_does(db):
    evapdb.run(**CARS | {"set": "liquidLeaks=mobile6", "process": 13, "steps": True})
    counts = "sum(diurnalLeakers) / sum(vehicles), sum(runningLeakers) / sum(vehicles)"
    (found,) = rows(f"SELECT {counts} FROM grossLeakerCount WHERE ageID = 9")
    assert found == same((57_685.81 / 10_404_139, 145_891.73 / 10_404_139), 1e-4)
    cars = value("SELECT sourceTypePopulation FROM byRun.sourceTypeYear WHERE sourceTypeID = 21")
    assert 0.97 * cars < value("SELECT sum(vehicles) FROM grossLeakerCount") < cars  # the rest are diesel


def test_moves2014_has_the_reports_motorcycles(db):
    for method in ("moves5", "moves2014"):
        evapdb.run(method=method, source_type=11, process=12, day=5, pollutant=1, steps=True)
    hot_soak = (
        "SELECT max(hotSoakRate) FROM cohortRate WHERE modelYearID IN (2007, 2008) GROUP BY MOVESRunID, modelYearID"
    )
    assert [each for (each,) in rows(f"{hot_soak} ORDER BY MOVESRunID, modelYearID")] == same([8.529] * 3 + [8.67])
    leaking = "SELECT DISTINCT leakFraction FROM byRun.leakPrevalence WHERE (regClassID, modelYearID) = (10, 1990)"
    assert rows(f"{leaking} ORDER BY 1") == [(0.65,), (1,)]
