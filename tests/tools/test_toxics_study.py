"""The 1999 study's own cases, from the rates that are built in, against the exposures that it prints."""

import re
from pathlib import Path

import pandas as pd
import pytest
from helpers import command, rows, same, save, value

import evapdb

pytestmark = pytest.mark.usefixtures("db")
BENZENE, MTBE, BUTADIENE, FORMALDEHYDE, ACETALDEHYDE, DIESEL_PM = 20, 22, 24, 25, 26, 100
#: What it costs to use an annual rate in every quarter.
ANNUAL_ERROR = {BENZENE: 0.025, FORMALDEHYDE: 0.025, ACETALDEHYDE: 0.025, DIESEL_PM: 0.025, BUTADIENE: 0.08, MTBE: 0.12}


def exposures(area, year, control=0, by="pollutantID"):
    found = evapdb.exposure(study_area=area, year=year, control=control).exposure
    return found[found["populationGroup"] == "total population"].groupby(by)["exposure"].sum()


def test_atlanta_and_chicago_give_tables_8_5_to_8_10(shared):
    printed = pd.read_csv(shared / "reports" / "tables" / "toxics_annual_rates_and_exposure.csv")
    names = ("benzene", "formaldehyde", "acetaldehyde", "diesel_pm", "1,3-butadiene", "mtbe")
    printed["pollutantID"] = printed["pollutant"].map(dict(zip(names, ANNUAL_ERROR, strict=True)))
    assert len(printed) == 144
    for case, own in printed.groupby(["area_code", "year", "scenario"]):
        expected = {row.pollutantID: row.exposure_total_population_ug_m3 for row in own.itertuples()}
        assert dict(exposures(*case)) == {key: same(each, ANNUAL_ERROR[key]) for key, each in expected.items()}, case


@pytest.mark.parametrize(
    ("case", "printed", "error"),
    [
        # Table 11-1's low risks, as exposures. The first two cities have rates by quarter, in Table 7-7.
        (("PX", 2007, 2), {BENZENE: 0.0125 * 70 / 2.18}, 0.005),
        (("HS", 2007, 2), {BENZENE: 0.00816 * 70 / 2.18}, 0.005),
        (("MN", 2007, 2), {BENZENE: 0.02324 * 70 / 2.18}, 0.025),
        # Table 8-12. Seattle's growth is inferred from another scenario.
        (("AT", 2020, 4), {BENZENE: 0.323}, 0.025),
        (("MN", 2020, 5), {BENZENE: 0.488}, 0.025),
        (("Seattle", 2007, 5), {BENZENE: 0.471}, 0.025),
        # Tables 8-13 and 8-14.
        (("AT", 2020, 7), {BENZENE: 0.307, ACETALDEHYDE: 0.063, FORMALDEHYDE: 0.169}, 0.025),
        (("CH", 2020, 8), {DIESEL_PM: 0.047, BENZENE: 0.167}, 0.025),
        (("AT", 2007, 9), {DIESEL_PM: 0.349, BENZENE: 0.413}, 0.005),
    ],
)
def test_other_cities_and_scenarios(case, printed, error):
    assert dict(exposures(*case)[list(printed)]) == same(printed, error)


def test_a_rate_that_is_inferred_from_a_risk_gives_it_back_and_says_so():
    found = evapdb.exposure(study_area="DN", year=2007, control=2)
    low = found.risk.query("populationGroup == 'total population' and estimate == 'illustrative low'")
    assert low["riskPerMillion"].item() == same(0.01181, 1e-3)
    assert "It is inferred from the risk that it prints" in found.label


def test_appendix_o_has_the_studys_totals():
    millions = "round(sum(residents) FILTER (urbanFlag {} 'R') / 1e6)"
    found = rows(
        f"SELECT count(*), {millions.format('<>')}, {millions.format('=')} FROM studyCounty GROUP BY yearID ORDER BY yearID"
    )
    assert found == [(3142, 206, 42), (3142, 220, 45), (3142, 241, 49), (3142, 269, 53)]  # Table 10-2
    assert value("SELECT count(DISTINCT areaCode) FROM studyCounty SEMI JOIN studyFuel USING (areaCode)") == 26


def test_the_nations_diesel_pm():
    exposed = exposures("nation", 2007, by="areaCode")
    assert exposed[["URBAN", "RURAL", "NATION"]].tolist() == same([0.303, 0.146, 0.276], 0.005)  # Table 10-8
    tons = dict(rows("SELECT pollutantID, tons FROM toxicTonsTotal WHERE region = 'nation'"))
    assert tons == same({DIESEL_PM: 65_462}, 0.005)  # Table 9-1
    assert "Left out, as only some areas have printed rates: benzene" in value("SELECT label FROM assessment")


def test_a_run_gets_only_the_exhaust_in_the_studys_rate():
    run = evapdb.run(county="Cook, IL", year=2007, month="1-12", day=(2, 5), pollutant="benzene", by="process")
    alone, both = (evapdb.exposure(run, control=2, study_exhaust=each) for each in (False, True))
    by_source = both.exposure.query("populationGroup == 'total population'").groupby("source")["exposure"].sum()
    assert by_source["exhaust"] == same(exposures("CH", 2007, 2)[BENZENE] * (12.304 + 13.919) / (13.168 + 15.762), 1e-3)
    pd.testing.assert_series_equal(
        *(each.tons.query("source == 'evaporative'")["tons"].reset_index(drop=True) for each in (alone, both))
    )
    assert set(both.tons["countyID"]) == {17031}
    assert "The evaporation is the run's. The exhaust is the study's" in both.label
    assert "Chicago: benzene" in Path(evapdb.report(runs=run)).read_text("utf-8")


def test_a_lifetime_is_an_input_and_an_assessment_keeps_its_inputs():
    evapdb.load(save("unitRisk.csv", "pollutantID,estimate,unitRisk,lifetimeYears\n20,ours,8,80\n"), scenario="ours")
    case = {"study_area": "CH", "year": 1996, "scenario": "ours"}
    by_table, by_flag = evapdb.exposure(**case), evapdb.exposure(lifetime=40, **case)
    assert by_table.risk["riskPerMillion"].tolist() == same((by_table.risk["exposure"] * 8 / 80).tolist())
    assert by_flag.risk["riskPerMillion"].tolist() == same((by_table.risk["exposure"] * 8 / 40).tolist())
    assert set(by_table.inputs["coExposure"]["areaCode"]) == {"CH"}
    evapdb.delete_scenario("ours")
    kept = "SELECT inputRow->>'unitRisk', inputRow->>'origin' FROM assessmentInput WHERE inputName = 'unitRisk'"
    assert rows(kept) == [("8.0", "unitRisk.csv")] * 2


def test_the_report_charts_exposure_by_scenario_and_group():
    for control in (4, 2):
        assert "illustrative low" in command("exposure", "--study-area", "CLE", "--year", 2020, "--control", control)
    command("report", "--exposure", "all")
    page = Path("report.html").read_text("utf-8")
    assert len(re.findall(r'"x": ?\["2020, scenario 2", ?"2020, scenario 4"\]', page)) == 3
    assert "Assessment 1-2: Tons and cases are those of county 39035 alone." in page


@pytest.mark.parametrize(
    ("case", "said"),
    [
        ({"study_area": "Boston", "year": 2007}, "There is no study area 'Boston'"),
        ({"study_area": "CH"}, "Give study_area= a year="),
        ({"study_area": "CH", "year": 2030}, "It has the years 1990, 1996, 2007, 2020"),
        ({"study_area": "CH", "year": 2007, "control": 4}, "and scenarios 0-3, 6-9"),
        ({"study_area": "CH", "year": 1996, "control": 2}, "begin in 2007"),
        ({"study_area": "CH", "year": 1996, "lifetime": 0}, "lifetime= cannot be 0"),
    ],
)
def test_a_case_that_the_study_lacks_is_refused(case, said):
    with pytest.raises(evapdb.EvapdbError, match=said):
        evapdb.exposure(**case)
    assert value("SELECT count(*) FROM assessment") == 0
