"""Every line and file is loaded, or named as ignored; and what looks like an input but cannot be used stops a load."""

import pytest
from helpers import cars, command, problems, refusal, runspec, same, save, scenario, try_load

import evapdb

HEADER = "yearID,sourceTypeID,sourceTypePopulation"
POPULATION = f"{HEADER}\n2011,11,90000\n"
VEHICLES = (
    "SELECT forCountyID, sourceTypeID, sourceTypePopulation FROM inputs.sourceTypeYear WHERE layer = 's' ORDER BY ALL"
)
FF10 = "#FORMAT=FF10_ACTIVITY\n#YEAR 2011\nUS,04013,,,,2201110100,,,"


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (
            f'{HEADER},note\n2011,11,5,"count\n2011,21,6,x\n2011,31,7,y\n',
            "row 2, column 4: a quotation mark is not closed",
        ),
        (f'{HEADER},note\n2011,11,5,"a\n2011,21,6,x\n2011,31,7,b"\n', "a quotation mark is not closed"),
        (f"{HEADER},note\n2011,11,150,250", "row 2, column sourceTypePopulation: 150,250 may be one number"),
        (f"{HEADER},migrationRate\n2011,11,150,000", "150,000 may be one number"),
        (f"{HEADER},\n2011,11,150,250", "more values than column names"),
        (f"2011,21,6\n{POPULATION}", "row 1: this looks like data, but is above the header"),
        ("yearID,sourceTypeID,monthID,VMT\n2011,21,7,5", "row 2, column monthID: each row is only a part"),
        ("sourceTypeID,VMT\n21,5", "lacks the column yearID"),
        ("Kind,sourceTypePopulation\n21,5", "no header row that evapdb knows"),
        ("FIPS,monthID,low\n4013,7,80", "lacks the column high"),
        ("yearID,sourceTypeID,total VMT\n2011,21,5", "lacks the column VMT"),
        ("vehicle,start,end,half\na,7:30,8:00,PM", "row 2, column half: a.m. and p.m. are read only with their time"),
        ("vehicle,start,finish\na,07:30,08:00", "lacks the column end"),
        (f"{FF10}VPOP,90,000,2011", "row 3, column calc_year: '000' is not a year"),
    ],
)
def test_what_would_lose_rows_or_digits_stops_the_load(memory, folder, text, said):
    save("in/good.csv", "sourceTypeID,roadTypeID,roadTypeVMTFraction\n21,5,1"), save("in/other.csv", text)
    assert said in refusal(memory, "in")
    assert "other.csv: left out with --skip" in try_load(memory, "in", skip=["other.csv"])[1]


def test_rows_and_columns_that_are_not_read_are_named(memory, folder):
    text = f'Vehicles\nYear,2011,County,4013\n{HEADER},note\n2011,11,5,"two,\nlines"\n#2011,21,6,x\n{HEADER},note\n2011,31,7,\n'
    found, said = try_load(memory, save("a.csv", text), VEHICLES)
    assert found == [(0, 11, 5), (0, 31, 7)]
    for line in (
        "rows 1-2 of a.csv: above the header",
        "row 5 of a.csv: a comment",
        "row 6 of a.csv: the header again",
        "column note of a.csv",
    ):
        assert f"Ignored {line}" in said  # fmt: skip


def test_a_misspelt_column_stops_the_load(memory, folder):
    file = save("county.csv", "countyID,GPAFract,barometricPresure\n4013,0,28")
    assert "If it is barometricPressure, rename it" in refusal(memory, file)


def test_a_name_may_start_like_a_comment(memory, folder):
    save("a.csv", "vehicle,dayID,start,end\n#12,5,07:30,08:00\n# 13,5,09:30,10:00\nVan 7,5,07:00,07:20")
    starts = "SELECT keyOnTime FROM inputs.sampleVehicleTrip WHERE layer = 's' ORDER BY 1"
    assert try_load(memory, "a.csv", starts)[0] == [(420,), (450,)]


def test_columns_outweigh_the_name_of_a_legend(memory, folder):
    assert try_load(memory, save("year.csv", POPULATION), VEHICLES)[0] == [(0, 11, 90000)]
    assert (
        "Loaded  roadTypeDistribution"
        in try_load(memory, save("roadtype.csv", "sourceTypeID,roadTypeID,roadTypeVMTFraction\n21,5,1"))[1]
    )


def test_results_in_a_folder_are_named_but_do_not_stop_it(memory, folder):
    save("in/pop.csv", POPULATION), save("in/~$pop.xlsx", "")
    save("in/data.csv", "year,geoid,pollutant,sourcetype,emissions,vmt\n2011,4013,1,21,5.5,1000")
    save("in/movesoutput.csv", "yearID,monthID,pollutantID,emissionQuant\n2011,NA,91,1000")
    found, said = try_load(memory, "in", VEHICLES)
    assert found == [(0, 11, 90000)]
    assert [
        name for name in ("data.csv: it holds results", "movesoutput.csv: row 2", "~$pop.xlsx") if name not in said
    ] == []
    assert "it was summed over" in refusal(memory, ["in/pop.csv", "in/movesoutput.csv"])
    save("in/zoneMonthHour.json", "[]")
    assert "zoneMonthHour.json looks like an input" in refusal(memory, "in")


def test_importer_xml_finds_a_sibling_folder_or_stops(memory, folder):
    part = "<sourceTypeYear><filename>D:\\study\\tables\\pop.csv</filename></sourceTypeYear>"
    xml = save("specs/importer.xml", f"<moves><importer><a><parts>{part}</parts></a></importer></moves>")
    assert "was not found. Put it beside the XML, or leave it out with --skip pop.csv" in refusal(memory, xml)
    save("tables/pop.csv", POPULATION)
    assert try_load(memory, xml, VEHICLES)[0] == [(0, 11, 90000)]


@pytest.mark.parametrize(
    ("columns", "codes"),
    [("state,county", ("4,13", "04,019")), ("county", ("4013", "4019")), ("GEOID", ("04013", "04019"))],
)
def test_counties_are_told_apart(memory, folder, columns, codes):
    save("a.csv", f"{columns},{HEADER}\n{codes[0]},2011,11,5\n{codes[1]},2011,11,6")
    found, said = try_load(memory, "a.csv", VEHICLES)
    assert found == [(4013, 11, 5), (4019, 11, 6)]
    assert "Ignored" not in said
    assert "names other counties than 4013" in try_load(memory, "a.csv", county=4013)[1]


def test_ff10_reads_pop_and_quoted_thousands_and_names_other_activity(memory, folder):
    found, said = try_load(
        memory, save("a.csv", f'{FF10}POP,"90,000.5",2011\nUS,04013,,,,2201110100,,,STARTS,3'), VEHICLES
    )
    assert [row for row in found if row[2]] == [(4013, 11, 90000.5)]
    assert "row 4 of a.csv: evapdb does not use the activity STARTS" in said
    assert "only of STARTS" in refusal(memory, save("a.csv", f"{FF10}STARTS,3"))


def test_a_flag_stands_in_for_a_faulty_part_of_a_runspec(db):
    runspec(time='<timespan><year key="2011"/><month id="7"/><day key="5"/></timespan>')
    assert 'Was id="5" meant?' in command("check", "run.mrs", "--scenario", "example", ok=False)
    assert "No errors" in command("check", "run.mrs", "--scenario", "example", "--day", "weekday")


def test_vehicle_days_alone_keep_their_trips(db):
    evapdb.export("sampleVehicleDay.csv", table="sampleVehicleDay")
    evapdb.load("sampleVehicleDay.csv", scenario="s")
    assert cars(scenario="s") == same(cars())
    scenario("s", "sampleVehicleTrip", "", "vehID % 2 = 0", "built-in")
    assert "have trips only in an earlier layer" in problems("warning", scenario="s", source_type=21)
