"""Facility reports, against the sample forms and rules of Maricopa County's instructions."""

from decimal import Decimal as D

import openpyxl
import pytest
from helpers import command, rows, save, value
from hypothesis import given
from hypothesis import strategies as st

import evapdb
from evapdb.readers.frames import given_tables
from evapdb.readers.load import load_tables
from evapdb.storage.scenarios import delete_scenario
from evapdb.tools.facilities import formulas
from evapdb.tools.facilities.reports import compute


@pytest.fixture
def sample(db):
    command("facility", "--example", "site.xlsx")
    return "site.xlsx"


def test_the_sample_goes_from_workbook_to_forms(sample):
    assert "$716.94 on 18 tons" in command("facility", sample, "--out", "forms.xlsx")
    lines = dict(rows("SELECT processNumber || ' ' || pollutant, pounds FROM facilityEmission"))
    assert lines == {
        "80 CO": 2113, "80 NOx": 9815, "80 PM10": 691, "80 SOx": 645, "80 VOC": 801, "28 PM10": 2400, "800 VOC": 447,
        "801 VOC": 852, "802 VOC": 3948, "803 VOC": 4949, "803 HAP&NON": 354, "804 VOC": 20, "3 VOC": 172, "6 VOC": 727,
        "7 VOC": 2406, "8 VOC": 1285, "9 VOC": 8613,
    }  # fmt: skip
    book = {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook("forms.xlsx")}
    assert [row[5:] for row in book["Off-Site Recycling"][1:]] == [
        (4.25, 10200, *each) for each in zip("6789", (569, 1884, 1006, 6741), strict=True)
    ]
    assert {row[2]: row[-1] for row in book["Certification"][1:] if row[-1]} == {
        "NOx": 9815,
        "PM10": 691,
        "SOx": 645,
        "VOC": 24220,
        "HAP&NON": 354,
    }
    assert book["Fee and Signature"][1][2:6] == (35725, 18, 39.83, 716.94)
    assert value("SELECT inventoryPounds FROM facilityEmission WHERE processNumber = '3'") == pytest.approx(
        716 * (1 - 0.76 * 0.9181)
    )


def test_export_then_load_gives_the_same_report(sample):
    first = evapdb.facility(sample).emissions
    evapdb.export("again", scenario="facilities")
    assert evapdb.facility("again", scenario="copy").emissions.equals(first)
    assert evapdb.check(scenario="copy") == []


def test_a_bad_report_stores_nothing_and_text_stays_text(sample):
    book = openpyxl.load_workbook(sample)
    book["facility"]["E2"] = "12"
    book.save("bad.xlsx")
    assert "row 2, column NAICS" in command("facility", "bad.xlsx", "--out", "forms.xlsx", ok=False)
    assert rows("SELECT (SELECT count(*) FROM inputs.facility), (SELECT count(*) FROM facilityEmission)") == [(0, 0)]
    book["facility"]["E2"], book["facility"]["D2"] = "332812", "=1+1"
    book["facility"]["D2"].data_type = "s"
    book.save("odd.xlsx")
    evapdb.facility("odd.xlsx", out="forms.xlsx")
    cell = openpyxl.load_workbook("forms.xlsx")["Business"]["D2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    command("facility", "--template", "blank.xlsx")
    assert "No table was found" in command("facility", "blank.xlsx", ok=False)


@pytest.fixture(scope="module")
def loaded(memory, tmp_path_factory):
    command("facility", "--example", example := tmp_path_factory.mktemp("site") / "site.xlsx")
    load_tables(memory, given_tables(example), "site")
    yield memory
    delete_scenario(memory, "site")


def edited(con, statements):
    """The sample's report and messages after some SQL, which is then undone."""
    con.begin()
    try:
        con.execute(statements)
        reports, _, report = compute(con, ["site"])
        return reports, "\n".join(map(str, report.problems()))
    finally:
        con.rollback()


def process(number, change):
    return f"UPDATE inputs.facilityProcess SET {change} WHERE processNumber = '{number}';"


def factor(number, change):
    return f"UPDATE inputs.facilityFactor SET {change} WHERE processNumber = '{number}';"


def add(table, cells, year=2011):
    return f"INSERT INTO inputs.{table} BY NAME SELECT 'site' AS layer, 'V99999' AS permitNumber, {year} AS yearID, {cells};"


EARLIER = add("facility", "4013 AS countyID", 2010).replace("4013 AS", "'x' AS businessName, '12345' AS NAICS, 4013 AS")
MATERIAL = "'800' AS processNumber, 'VOC' AS pollutant, '{}' AS material, {} AS materialUsage, {} AS materialFactor, '{}' AS CASNumber"
RULES = {
    "'8000' does not have 1 to 3 digits": process(800, "processNumber = '8000'"),
    "another row's ID": process(800, "processNumber = '080'"),
    "'1000' does not have 1 to 3": "UPDATE inputs.facilityControl SET controlID = '1000' WHERE controlID = '1'",
    "'9' is not in facilityStack": process(800, "stackID = '9'"),
    "'9' is not in facilityControl": factor(3, "controlID = '9'"),
    "'1' does not have 2 digits": "UPDATE inputs.facilityWaste SET wasteStreamID = '1'",
    "start at 01": "UPDATE inputs.facilityWaste SET wasteStreamID = '02'",
    "marked DELETE in an earlier year": EARLIER + add("facilityStack", "'1' AS stackID, 'DELETE' AS status", 2010),
    "stackID 7 of the 2010 report is missing": EARLIER + add("facilityStack", "'7' AS stackID", 2010),
    "'20599' does not have 6 digits": process(80, "tierCode = '20599'"),
    "does not have 8 digits": process(80, "SCC = '2020010'"),
    "'21' does not have 3 digits": "UPDATE inputs.facilityControl SET controlType = '21'",
    "total 100": process(80, "decFeb = 24"),
    "not whole percents": process(80, "decFeb = 24.5, marMay = 25.5"),
    "comes to 2080 hours": process(80, "hoursPerYear = 2000"),
    "span 4 hours": process(80, "startTime = '1300', endTime = '17:00'"),
    "not a 24-hour time": process(80, "startTime = 'early'"),
    "on the same evaporative form": process(801, "tierCode = '080416'"),
    "column basis: The value is blank": process(80, "basis = NULL"),
    "amount's unit differs": factor(80, "conversion = NULL"),
    "column capturePercent: The value is blank": factor(3, "capturePercent = NULL"),
    "column controlID: The value is blank": factor(3, "controlID = NULL"),
    "column efficiencyCode: The value is blank": factor(3, "efficiencyCode = NULL"),
    "above 1 lb/lb": factor(3, "emissionFactor = 1.1"),
    "above 14 lb/gal": factor(800, "emissionFactor = 15"),
    "8 lb/gal or more is rare": factor(800, "emissionFactor = 9"),
    "takes gal or lb": process(800, "unit = 'L'"),
    "takes VOC, HAP&NON and NHx": factor(800, "pollutant = 'CO'"),
    "A credit needs a waste form": factor(800, "offSitePounds = 5"),
    "The waste forms give 569 lb": factor(6, "offSitePounds = 571"),
    "do not add up to 10200": "UPDATE inputs.facilityWasteShare SET sharePounds = 1",
    "credit is above usage": "UPDATE inputs.facilityWaste SET wasteQuantity = 9000",
    "needs them attached": factor(800, "ownFactor = 'Y'"),
    "is not a date": "UPDATE inputs.facilityControl SET installed = '13/13/05'",
    "claim of confidentiality needs one": add("facilityConfidential", "'amount' AS claimedField"),
    "always public": add("facilityConfidential", "'pounds' AS claimedField, 'secret' AS justification"),
    "'12' does not have 5 to 6 digits": "UPDATE inputs.facility SET secondaryNAICS = '12'",
    "must sign": "UPDATE inputs.facility SET certifiedBy = NULL",
    "did not operate files one": "UPDATE inputs.facility SET operated = 'N'",
    "-1.0 is out of range": process(80, "amount = -1"),
    "101.0 is out of range": factor(3, "controlPercent = 101"),
    "needs the stack form": "DELETE FROM inputs.facilityStack; UPDATE inputs.facilityProcess SET stackID = NULL; UPDATE inputs.facilityControl SET stackID = NULL",
    "Acetone is not a VOC": process(800, "material = 'Acetone'"),
    "is reported as VOC": process(803, "CASNumber = '71-43-2'"),
    "must report HAP&NON": "UPDATE inputs.facility SET HAPLimits = 'Y'; DELETE FROM inputs.facilityFactor WHERE pollutant = 'HAP&NON'",
    "may not be grouped": add("facilityMaterial", MATERIAL.format("a", 5, 1, "540-88-5"))
    + add("facilityMaterial", MATERIAL.format("b", 90, 1, "")),
    "under 600 hp": process(80, "equipment = 'engine', unitCount = 2, rating = 600"),
    "under 10,000,000 Btu/h": process(80, "equipment = 'boiler', unitCount = 2, rating = 1e7"),
    "250 gallons or less": process(800, "equipment = 'tank', rating = 250"),
    "Diesel or Jet A": process(80, "equipment = 'underground tank'"),
    "under 100 hours": process(80, "equipment = 'engine', amount = 150, hoursPerYear = 50"),
    "under 15 gallons": process(800, "amount = 14"),
    "Fuel burned in vehicles": process(80, "equipment = 'vehicle'"),
    "Method 5 is preferred": add(
        "facilityFactor", "'80' AS processNumber, 'CO' AS pollutant, '9' AS methodCode, 1 AS emissionFactor"
    ),
    "neither is preferred": add(
        "facilityFactor", "'28' AS processNumber, 'PM10' AS pollutant, '9' AS methodCode, 1 AS emissionFactor"
    ),
    "titleVFee has no rate": "DELETE FROM inputs.titleVFee",
    "decided case by case": factor(28, "controlPercent = 99"),
    "No score for": add("facilityScore", "'monitoring' AS scoreFactor, 90 AS score"),
}


@pytest.mark.parametrize("message", RULES)
def test_each_rule_has_its_message(loaded, message):
    assert message in edited(loaded, RULES[message])[1]


def test_preferred_methods_controls_releases_and_groups(loaded):
    (report,), _ = edited(
        loaded,
        add("facilityFactor", "'80' AS processNumber, 'CO' AS pollutant, '4' AS methodCode, 0.43 AS testPoundsPerHour, 77.9 AS testFlow, 'MMCF' AS factorUnit, 0.01 AS conversion")
        + factor(28, "controlledFactor = 'Y'") + process(28, "billablePM10 = 'Y'") + factor(3, "secondControlPercent = 50")
        + factor(800, "emissionFactor = NULL") + add("facilityMaterial", MATERIAL.format("a", 5, 2, "")) + add("facilityMaterial", MATERIAL.format("b", 90, 1, ""))
        + factor(804, "emissionFactor = 0.000002") + add("facilityRelease", "'NOx' AS pollutant, 100 AS releasePounds"),
    )  # fmt: skip
    lines = {(line.processNumber, line.pollutant): line for line in report.calculation.lines}
    assert round(lines["80", "CO"].emissionFactor, 3) == D("91.998")
    assert [lines[key].pounds for key in (("28", "PM10"), ("3", "VOC"), ("800", "VOC"), ("804", "VOC"))] == [
        24000,
        104,
        100,
        D("0.04"),
    ]
    assert report.billable_pounds == 35725 + 24000 + 100 + (104 - 172) + (100 - 447) + D("0.04") - 20


def test_worked_examples():
    assert round(formulas.source_test_factor(D("0.09"), D("77.9")), 3) == D("19.255")
    assert round(formulas.weighted_factor([180, 1300, 358, 2258], list(map(D, ("7.2", "3.3", "6.4", "6.8")))), 3) == D(
        "5.672"
    )
    assert formulas.with_effectiveness(100, D("0.9"), D("0.83")) == D("25.3")
    assert formulas.with_effectiveness(10 / D("0.001"), D("0.999"), D("0.85")) == D("1508.5")


@given(st.integers(0, 10**6), st.lists(st.integers(1, 10**5), min_size=1, max_size=8))
def test_credits_add_up_and_are_within_a_pound(total, weights):
    shares = formulas.apportioned(D(total), list(map(D, weights)))
    assert sum(shares) == total
    assert all(abs(share - D(total) * weight / sum(weights)) < 1 for share, weight in zip(shares, weights, strict=True))


def test_rule_effectiveness_by_the_matrix(db):
    lower = {"monitoring": 90, "operation and maintenance": 90, "operator training": 84, "inspector training": 90}
    shared = [
        f"ALL,2011,{name},{lower.get(name, 97)}\n" for (name,) in rows("SELECT scoreFactor FROM effectivenessFactor")
    ]
    sites = [f"V{at},2011,compliance history,{score}\n" for at, score in enumerate([97] * 12 + [75] * 7 + [35] * 2)]
    found = evapdb.facility(
        save("facilityScore.csv", "permitNumber,yearID,scoreFactor,score\n" + "".join(shared + sites))
    )
    rates = found.effectiveness.set_index(["kind", "name"])["percent"]
    assert rates["mean of sites", "Title V"] == pytest.approx(89.31, abs=0.02)  # the study prints 91.81
    assert [rates["rule", name] for name in ("310", "310.01", "316")] == pytest.approx([93.50, 96.06, 73.37], abs=0.005)


def test_the_county_total_marks_refueling_on_both_sides(sample):
    book = openpyxl.load_workbook(sample)
    next(cell for row in book["facilityProcess"] for cell in row if cell.value == "Thinner").value = "Gasoline"
    book.save(sample)
    evapdb.facility(sample)
    evapdb.run(month="1-12", pollutant=87)
    assert rows("SELECT sector, count(*) FROM countyTotal WHERE mayDoubleCount GROUP BY 1 ORDER BY 1") == [
        ("facilities", 1),
        ("vehicles", 2),
    ]
    assert rows(
        "SELECT tonsPerYear, poundsPerSummerDay FROM countyTotal WHERE mayDoubleCount AND sector = 'facilities'"
    )[0] == pytest.approx((0.426, 852 / 4 / 65))
    year, summer = rows(
        "SELECT sum(tons), sum(tons) FILTER (monthID BETWEEN 6 AND 8) * 2000 / 92 FROM monthlyEmissions"
    )[0]
    assert rows("SELECT sum(tonsPerYear), sum(poundsPerSummerDay) FROM countyTotal WHERE sector = 'vehicles'")[
        0
    ] == pytest.approx((year, summer))
