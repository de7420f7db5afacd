"""A slip that cannot be true stops the run. One that is only unlikely is named, with what was probably meant."""

import pytest
from helpers import CARS, problems, save, scenario

import evapdb


@pytest.mark.parametrize(
    ("table", "replace", "meant"),
    [
        ("sourceTypeAgeDistribution", "40 - ageID AS ageID", "the ages in reverse order"),
        ("fuelFormulation", "12.5 AS RVP", "psi, the county's limit for E10"),
        ("imCoverage", "0.98 AS complianceFactor", "98"),
        ("HPMSVtypeYear", "HPMSBaseYearVMT / 365 AS HPMSBaseYearVMT", "a day's VMT"),
        ("zoneMonthHour", "(hourID + 6) % 24 + 1 AS hourID", "hours in local time"),
    ],
)
def test_an_unlikely_value_is_named_above_the_result(db, table, replace, meant):
    scenario("slip", table, replace)
    selection = CARS | {"scenario": ["example", "slip"]}
    assert meant in problems("warning", **selection)
    assert meant in evapdb.run(**selection).summary.split("\n\n")[1]


@pytest.mark.parametrize(
    ("table", "replace", "source", "said"),
    [
        ("zoneMonthHour", "(temperature - 32) / 1.8 AS temperature", "example", "Put (°C) in the heading"),
        ("leakPrevalence", "5 AS leakFraction", "built-in", "divide them by 100"),
    ],
)
def test_an_impossible_value_stops_the_run(db, table, replace, source, said):
    scenario("slip", table, replace, source=source)
    assert said in problems("error", **CARS, scenario=["example", "slip"])


def test_a_true_deep_cold_is_not_taken_for_celsius(db):
    evapdb.load(save("cold.csv", "month,low,high\n1,-31.9,-10"), scenario="s", county="Koochiching, MN")
    found = evapdb.check(**CARS, scenario="s", year=2026, month=1)
    assert not [each for each in found if each.severity == "error" or "°C" in each.message]


def test_a_warning_is_said_once_however_many_rows_it_concerns(db):
    scenario("s", "dayVMTFraction", "dayVMTFraction * (1 + monthID / 1e5) AS dayVMTFraction")
    assert problems("warning", scenario=["example", "s"]).count("not quite 1") == 1


def test_a_unit_risk_per_person_is_refused(db):
    evapdb.load(save("unitRisk.csv", "pollutantID,estimate,unitRisk,lifetimeYears\n20,ours,7.8e-6,70"), scenario="s")
    with pytest.raises(evapdb.EvapdbError, match="per million"):
        evapdb.exposure(study_area="CH", year=1996, scenario="s")
