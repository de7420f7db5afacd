"""Rates made from measurements, against the reports' own."""

import numpy as np
import pandas as pd
import pytest
from helpers import cars, command, same, save
from hypothesis import given, settings
from hypothesis import strategies as st

import evapdb
from evapdb.tools.deriving import fits, formulas

HOT_SOAKS = "modelYear,age,grams,minutes,RVP,altitude\n"


def test_hot_soaks_are_normalized(db):
    save("tests.csv", HOT_SOAKS + "2000,9,1,15,9,0\n2000,9,1,60,10,0\n2000,9,1,60,9,5130\n2000,9,1,60,9,1243\n")
    denver = 0.00665 * np.exp(0.2228 * 9) * (np.exp(0.0474 * 65) - np.exp(0.0474 * 60))
    sea = 0.00875 * np.exp(0.2056 * 9) * (np.exp(0.043 * 65) - np.exp(0.043 * 60))
    expected = [1.85, np.exp(-0.2056), sea / denver, sea / (sea + (denver - sea) * 1243 / 5130)]
    assert list(evapdb.derive("normalize", "tests.csv")["normalizedTests"]["gramsPerHour"]) == pytest.approx(expected)


def test_a_sample_gives_prevalence_and_rates_that_load(db):
    save("tests.csv", HOT_SOAKS + "1999,11,0.2,60,9,0\n" * 93 + "2003,12,10,60,9,0\n" * 7 + "2001,12,99,15,9,0\n")
    with pytest.warns(UserWarning, match="Rows 102 are above 50 g"):
        tables = evapdb.derive("hot-soak", "tests.csv", im="denver", out="made")
    (cell,) = tables["sample"].to_dict("records")
    assert (cell["above5g"], cell["above10g"], cell["leakFraction"], cell["leakFractionIM"]) == pytest.approx(
        (0.07, 0, 0.1, 0.07 / 1.3)
    )
    assert list(tables["emissionRateByAge"]["meanBaseRate"].unique().round(9)) == [0.9 * 0.2 + 0.1 * 10]
    evapdb.load("made", scenario="measured")
    before, after = cars(), cars(scenario="measured")
    assert after[12] != pytest.approx(before[12], rel=1e-3)
    assert after[11] == same(before[11])


def test_table_21_is_table_19_times_table_20(db):
    spans = [(0, 9, 0.0009), (10, 14, 0.0025), (15, 19, 0.0077), (20, 99, 0.0238)]
    found = pd.DataFrame(spans, columns=["firstAge", "lastAge", "leakerFraction"]).assign(
        coldSoak=9.85, hotSoak=19, operating=178
    )
    fleet = evapdb.derive("liquid-leaks", found, out="made.xlsx")["fleetRates"]
    printed = {
        "coldSoak": (9.85, [0.009, 0.025, 0.075, 0.235]),
        "hotSoak": (19, [0.017, 0.048, 0.145, 0.452]),
        "operating": (178, [0.158, 0.45, 1.36, 4.23]),
    }
    for mode, (size, rates) in printed.items():  # within the rounding of the percentages and of the rates
        assert list(fleet[mode]) == pytest.approx(rates, abs=size * 0.0001 + 0.0005)
    evapdb.load("made.xlsx", scenario="measured")
    assert cars(scenario="measured") == same(cars())


@pytest.mark.parametrize(
    ("moments", "bounds", "mean"),
    [((3.812, 1.075), (25, 1000), 104.00), ((0.841, 1.528), (2, 50), 9.134), ((1.9644, 0.6963), (10, 300), 16.905),
     ((2.883, 1.5822), (10, 300), 57.111), ((2.883, 1.5822), (20, 600), 91.7)],
)  # fmt: skip
def test_truncated_lognormal_means(moments, bounds, mean):
    assert fits.truncated_lognormal_mean(*moments, *bounds) == pytest.approx(mean, rel=5e-4)


def test_mobile6_hot_soak_sizes(db):
    tests = {"carbureted": (2.54, 4.63, 5.53, 9.49, 14.53, 14.66), "PFI": (2, 2.26, 11.56, 46.95, 49.39, 54.18, 88.57)}
    save(
        "sizes.csv",
        "test,fuelSystem,grams\n" + "".join(f"hot soak,{name},{g}\n" for name in tests for g in tests[name]),
    )
    tables = evapdb.derive("leaker-size", "sizes.csv", out="made")
    assert tables["fits"][["logMean", "logDeviation"]].to_numpy().ravel() == pytest.approx(
        [2.883, 1.5822, 1.9644, 0.6963], abs=1e-4
    )
    assert sorted(tables["grossLeakerRate"]["leakerRate"]) == pytest.approx([16.905, 91.7 / 2, 57.111], rel=5e-4)
    assert "grossLeakerRate" in command("load", "made", "--scenario", "measured")


def test_mobile6_frequency_curve_and_intervals(db):
    save("found.csv", "test,age,vehicles,frequency\ndiurnal,6.12,85,0.2%\ndiurnal,13,50,2%\ndiurnal,21.79,51,7.84%\n")
    tables = evapdb.derive("leaker-frequency", "found.csv", out="made")
    assert list(tables["grossLeakerFrequency"].iloc[0, 2:]) == pytest.approx([0.08902, 414.613, 0.3684], rel=0.01)
    assert "grossLeakerFrequency" in command("load", "made", "--scenario", "measured")
    printed = [  # Tables 3-1 to 3-4: vehicles, then percent: frequency and its limits
        (50, 2, 0, 5.26), (51, 7.84, 1.65, 14.03), (39, 5.13, 0, 10.94), (61, 4.92, 0.36, 9.47), (66, 1.04, 0, 3.10),
        (166, 1.2, 0, 2.60), (64, 6.25, 1.27, 11.23), (70, 10, 4.10, 15.90), (155, 7.097, 3.70, 10.49), (352, 1.136, 0.21, 2.07),
    ]  # fmt: skip
    for vehicles, percent, *limits in printed:
        assert np.array(formulas.frequency_interval(percent / 100, vehicles)[1:]) * 100 == pytest.approx(
            limits, abs=0.011
        )


@settings(max_examples=10)
@given(st.floats(0.5, 1), st.floats(40, 200), st.floats(10, 80))
def test_a_venting_curve_is_recovered(slope, knee, width):
    load = np.linspace(0, 400, 21)
    assert fits.fit_venting(load, fits.vented_g(load, slope, knee, width), 120) == pytest.approx(
        (slope, knee, width), rel=1e-3
    )


def test_a_fitted_venting_curve_runs(db):
    pairs = pd.DataFrame({"generated": np.linspace(0, 400, 9)}).assign(
        firstModelYear=2004, lastModelYear=2015, tankSize=18, canisterCapacity=60
    )
    tables = evapdb.derive(
        "venting-curve", pairs.assign(vented=fits.vented_g(pairs["generated"], 1, 60, 20)), out="made"
    )
    assert tables["fits"]["rmsError"][0] < 1e-3
    evapdb.load("made", scenario="measured")
    assert cars(scenario="measured", model_year=2008)[12] > cars(model_year=2008)[12]
    assert cars(scenario="measured", model_year=1999) == same(cars(model_year=1999))


@pytest.mark.parametrize(
    ("text", "message"),
    [(HOT_SOAKS + "2000,9,1,30,9,0\n", "row 2, column minutes: 30 is out of range"),
     (HOT_SOAKS + "2000,9,1,15,62,0\n", "row 2, column RVP"), (HOT_SOAKS + "2000,9,,15,9,0\n", "column grams: the value is blank"),
     (HOT_SOAKS, "has no rows"), ("modelYear,age,grams\n2000,9,1\n", "lacks the column minutes")],
)  # fmt: skip
def test_bad_measurements_are_named(db, text, message):
    assert message in command("derive", "hot-soak", save("tests.csv", text), ok=False)


def test_mobile6_diurnal_moments_and_other_bounds():
    diurnal = (24.85, 21.47, 18.21, 22.91, 16.63, 64.55, 62.64, 139.22, 380.79)  # Appendix A, less the two left out
    assert fits.log_moments(diurnal) == pytest.approx((3.812, 1.075), abs=5e-4)
    printed = [(3.812, 1.075, 25, 2000, 107.41), (0.841, 1.528, 2, 100, 10.875), (1.9644, 0.6963, 10, 50, 16.5503),
               (1.9644, 0.6963, 10, 1000, 16.955), (2.883, 1.5822, 10, 250, 53.3468), (2.883, 1.5822, 10, 400, 63.099)]  # fmt: skip
    for *given_values, mean in printed:  # the report's means all lie a little above the exact ones
        assert 0 < mean / fits.truncated_lognormal_mean(*given_values) - 1 < 0.005


def test_frequencies_that_fall_with_age_get_a_warning(db):
    save(
        "found.csv", "test,age,vehicles,frequency\nrunning,8.84,50,2%\nrunning,14.24,39,5.13%\nrunning,22.48,61,4.92%\n"
    )
    with pytest.warns(UserWarning, match="nearly a step"):
        assert evapdb.derive("leaker-frequency", "found.csv")["fits"]["fitted"].max() == pytest.approx(0.05, abs=1e-3)
