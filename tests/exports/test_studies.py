"""Areas and seasons in summaries, views and comparisons, the study's workbook, and the template."""

import re

import openpyxl
import pandas as pd
import pytest
from helpers import CARS, command, rows, same, save, value, write
from hypothesis import given
from hypothesis import strategies as st

import evapdb
from evapdb.analysis.scope import months_in_words
from evapdb.text import rounded

SHARES = {36087: 1, 36071: 0.4}
DAYS = {1: 31, 2: 28, 6: 30, 7: 31}
SMALL = {"source_type": 21, "pollutant": "thc,voc", "year": 2026}


def by_hand(run, months, day=None, shares=SHARES, where="true"):
    """Tons of VOC on the average day of some months, from MOVES's own table."""
    found = rows(
        f"""SELECT countyID, monthID, dayID, sum(emissionQuant) FROM movesOutput
        WHERE MOVESRunID = {run} AND pollutantID = 87 AND {where} GROUP BY ALL"""
    )
    grams = sum(
        grams * shares.get(county, 0) * DAYS[month] * (kind == day if day else kind / 7)
        for county, month, kind, grams in found
        if month in months
    )
    return grams / 907_185 / sum(DAYS[month] for month in months)


@pytest.fixture
def run(db):
    command("area", "set", "=Hudson", "Rockland, NY", "Orange, NY=40%")
    return evapdb.run(**SMALL, area="=Hudson", month="1,2,6,7", season="1-2", name="Base")


def test_the_summary_and_the_views_weigh_counties_and_months(run):
    write(
        "INSERT INTO namedSeason VALUES ('ozone', [6, 7]), ('fall', [9]); INSERT INTO areaCounty VALUES ('Far', 1001, 1)"
    )
    evapdb.set_area("Orange", pd.DataFrame({"countyID": [36071]})["countyID"])
    evapdb.set_area("=Hudson", 36087)  # the run keeps its own
    found = rows(
        """SELECT area, season, sum(tons), sum(tonsPerDay), sum(tonsPerWeekday), sum(tonsPerWeekendDay)
        FROM areaEmissions WHERE pollutantID = 87 GROUP BY ALL"""
    )
    assert {row[:2]: list(row[2:]) for row in found} == {
        (area, season): same(
            [by_hand(run, months, shares=shares) * sum(map(DAYS.get, months))]
            + [by_hand(run, months, day, shares) for day in (None, 5, 2)]
        )
        for area, shares in (("=Hudson", SHARES), ("Orange", {36071: 1}))
        for season, months in (("run", (1, 2)), ("ozone", (6, 7)))
    }
    summary = evapdb.result().summary
    totals = [float(each) for each in re.findall(r"^Total +\S+ +(\S+)$", summary, re.M)]
    expected = [by_hand(run, DAYS, 5), by_hand(run, DAYS, 2), by_hand(run, (1, 2), 5), by_hand(run, (1, 2))]
    assert totals == same(expected, 1e-4)
    assert "40 % of Orange County, NY" in summary and "average weekday of January to February" in summary


def test_a_comparison_is_of_the_area_and_season_and_its_parts_add_up(run):
    found = evapdb.compare(run, set=["rvp-=1", "temperature+=2"], pollutant="voc", by="none", name="Hot")
    assert found.units == "ton per day, averaged over January to February, in =Hudson"
    table = found.differences.set_index("dayID")
    assert list(table.loc[5, ["a", "b"]]) == same([by_hand(1, (1, 2), 5), by_hand(2, (1, 2), 5)])
    assert list(table["fuel"] + table["weather"]) == same(list(table["difference"]), 1e-9)

    evapdb.run(**SMALL, county=list(SHARES), month="1,2,6,7", step="year", geography="state")
    table = evapdb.compare(3, 2, area="=Hudson", season="6-7", pollutant="voc", by="none").differences.set_index(
        "dayID"
    )
    assert list(table.loc[2, ["a", "b"]]) == same([by_hand(1, (6, 7), 2), by_hand(2, (6, 7), 2)])
    with pytest.raises(evapdb.EvapdbError, match="lacks monthID 8"):
        evapdb.compare(1, 2, season="summer")


def test_a_sweeps_totals_are_of_the_area(run):
    table = evapdb.sweep("rvp-=0,1", **SMALL, area="=Hudson", month=7)
    assert table.attrs["totals"]["tons"][0] == same(by_hand(run, [7]))


def test_a_comparison_finds_stage_2s_crossover(db):
    changes = ["stage2=0.7", "stage2-excess=0.2"]
    found = evapdb.compare(**CARS, county=48201, year="2000,2005,2030", month=7, process=18, set=changes, split=False)
    assert "The difference in THC changes sign: b is below a in 2005, and above it in 2030." in found.notes


def sheet(book, name):
    """Its table, which begins after the first empty row."""
    lines = list(book[name].values)
    header, *body = lines[[any(line) for line in lines].index(False) + 1 :]
    return pd.DataFrame(body, columns=header)


def test_every_sheet_of_the_workbook_has_sqls_totals(run, tmp_path):
    stage_2 = save(
        tmp_path / "My Documents" / "countyYear.csv",
        "countyID,yearID,refuelingVaporProgramAdjust,refuelingSpillProgramAdjust,note\n36087,2026,0.5,0.5,x\n36087,2026,0.5,0.5,x\n",
    )
    evapdb.load(stage_2, scenario="pumps")
    other = evapdb.run("Base", name="=Pumps", scenario="pumps", repair="use-defaults")
    assert str(tmp_path) in other.summary
    command("export", "study.xlsx", "--study", "--against", run)
    book = openpyxl.load_workbook("study.xlsx")
    total, weekday = by_hand(other, DAYS) * sum(DAYS.values()), by_hand(other, (1, 2), 5)
    for name in ("County", "Process", "Source type", "SCC"):
        table = sheet(book, name)
        assert table["VOC, US tons in January to February and June to July"].sum() == same(total, 1e-9)
        assert table["VOC, US tons per average weekday of January to February"].sum() == same(weekday, 1e-9)
    months = sheet(book, "Month").set_index("Month")
    assert months["VOC, US tons in the month"].sum() == same(total)
    assert months.loc["June", "VOC, US tons per average day of the month"] == same(by_hand(other, [6]))
    assert list(sheet(book, "Year").iloc[0, :4]) == ["VOC", 2026, same(total), same(weekday)]
    whole = by_hand(other, (1, 2), 5, dict.fromkeys(SHARES, 1))
    assert sheet(book, "Area").iloc[:, [0, 4]].to_numpy().tolist() == [
        ["=Hudson", same(weekday)],
        ["The whole run", same(whole)],
    ]
    assert list(sheet(book, "Summary").loc[1, ["“Base”", "“=Pumps”"]]) == same([by_hand(run, (1, 2), 5), weekday])
    assert sheet(book, "Change").iloc[:, 4].sum() == same(weekday - by_hand(run, (1, 2), 5), 1e-9)
    parked_venting = sheet(book, "SCC").set_index("SCC").loc["2201210112"]
    assert parked_venting.iloc[6] == same(
        by_hand(evapdb.run("Base", fuel_type=1, road_type=1, process=12), (1, 2), 5), 1e-9
    )

    inputs = sheet(book, "Inputs").groupby("Input")["Run"].agg(list)
    assert (inputs["Weather"], inputs["Stage II"][:2]) == (["Both"], ["Base", "=Pumps"])

    cells = [cell for each in book for row in each.iter_rows() for cell in row if cell.value is not None]
    assert {cell.data_type for cell in cells} == {"n", "s"}
    text = " ".join(str(cell.value) for cell in cells)
    assert "countyYear.csv" in text and "Documents" not in text and "screening estimate" in book["County"]["A2"].value


def test_a_workbook_says_what_it_leaves_out(run, monkeypatch):
    monkeypatch.setattr("evapdb.analysis.study.MAX_REPLAYED", 4)
    assert "There are no tons by SCC" in command("export", "study.xlsx", "--study")
    book = openpyxl.load_workbook("study.xlsx")
    assert sheet(book, "Source type").iloc[0, 4] == same(by_hand(run, (1, 2), 5))
    assert "--by SCC" in sheet(book, "SCC").iloc[0, 0]


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (["area", "set", "A", "36061=40"], "has a % sign"),
        (["area", "set", "A", "36061", "New York, NY"], "given twice"),
        (["area", "set", "A"], "Give either the counties"),
        (["area", "set", "A", "--file", "twice.csv"], "twice.csv, row 3, column countyID"),
        (["area", "delete", "A"], "no area named 'A'"),
        (["run", "--area", "A", "--year", "2026"], "no area named 'A'"),
        (["run", "--month", "7", "--season", "6-8"], "The season has month 6, 8"),
        (["export", "study.csv", "--study"], "End the name"),
        (["export", "x.xlsx", "--table", "emissions", "--area", "A"], "goes with --study"),
    ],
)
def test_mistakes_are_named(db, args, message):
    save("twice.csv", "FIPS,share\n36061,\n36061,40%\n")
    assert message in command(*args, ok=False)
    assert evapdb.list_areas().empty


def test_an_area_comes_from_a_spreadsheet(db):
    save("area.csv", "County ID;Share (%)\n36087;\n36071;40,5\n")
    command("area", "set", "A", "--file", "area.csv")
    assert evapdb.list_areas()[["county", "share"]].to_numpy().tolist() == [
        ["Orange County, NY", same(0.405)],
        ["Rockland County, NY", 1],
    ]


def test_a_template_loads_with_only_some_sheets_filled_in(db):
    counts = evapdb.export("new.xlsx", template="blank", county="Dane, WI", year=2024)
    assert (counts["zoneMonthHour"], counts["sourceTypeAgeDistribution"]) == (12 * 24, 13 * 41)
    book = openpyxl.load_workbook("new.xlsx")
    assert book.sheetnames[0] == "Instructions"
    del book["avgSpeedDistribution"]  # which is long
    values = {
        "sourceTypeYear": {"sourceTypePopulation": 1000},
        "sourceTypeYearVMT": {"VMT": 1e7},
        "zoneMonthHour": {"temperature": 60},
        "fuelSupply": {"marketShare": 1},
    }
    for name, filled in values.items():
        for column in book[name].iter_cols():
            for cell in column[1:] if column[0].value in filled else ():
                cell.value = filled[column[0].value]
    for _, subtype, rvp, _, ethanol, *_ in book["fuelFormulation"].iter_rows(min_row=2):
        rvp.value, ethanol.value = {12: (9, 10), 20: (0, 0), 51: (7.7, 74)}[subtype.value]
    book.save("new.xlsx")
    assert {table for table, _, _ in evapdb.load("new.xlsx", scenario="dane").loaded} == {*values, "fuelFormulation"}
    evapdb.run(**CARS, scenario="dane", month=7, strict=True)
    assert rows("SELECT countyIDs, yearIDs FROM movesRun") == [([55025], [2024])]
    assert value("SELECT sum(activity) FROM movesActivityOutput WHERE activityTypeID = 6") == same(1000, 1e-6)


@pytest.mark.parametrize(
    ("months", "words"),
    [((7,), "July"), ((5, 6, 7, 9), "May to July and September"), ((1, 2, 12), "December to February")],
)
def test_months_are_named(months, words):
    assert months_in_words(months) == words


@given(st.floats(1e-9, 1e9) | st.floats(-1e9, -1e-9))
def test_a_rounded_figure_keeps_three_digits(number):
    assert float(rounded(number).replace(",", "")) == same(number, 5.01e-3)
