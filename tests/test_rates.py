"""Rate tables, lookups, and the files that SMOKE reads."""

import shutil
from itertools import product
from pathlib import Path

import pytest
from helpers import command, rows, same, save, scenario, value

import evapdb

SOME = {"source_type": (21, 31, 43), "pollutant": (1, 86, 87), "steps": False}
KEY = "dayID, hourID, pollutantID, processID, sourceTypeID, fuelTypeID"


def test_rates_times_activity_equal_the_inventory(db):
    evapdb.run(step="hour", by="SCC", **SOME)
    evapdb.run(rates=True, **SOME)
    activity = (
        "(SELECT dayID, hourID, sourceTypeID, fuelTypeID, roadTypeID, activity FROM movesActivityOutput WHERE "
        "MOVESRunID = 1 AND activityTypeID = {})"
    )
    # A bin's miles are its share of the hours operating, at its speed.
    bins = """(SELECT sourceTypeID, roadTypeID, hourDayID % 10 AS dayID, hourDayID // 10 AS hourID, avgSpeedBinID,
        avgSpeedFraction * avgBinSpeed AS miles
        FROM inputs.avgSpeedDistribution JOIN avgSpeedBin USING (avgSpeedBinID) WHERE layer = 'example')"""
    on_roads = f"""SELECT {KEY}, roadTypeID, sum(ratePerDistance * activity * miles) FROM ratePerDistance
        JOIN {activity.format(4)} USING (dayID, hourID, sourceTypeID, fuelTypeID, roadTypeID)
        JOIN {bins} USING (sourceTypeID, roadTypeID, dayID, hourID, avgSpeedBinID) GROUP BY ALL"""
    parked = f"""SELECT {KEY}, 1, ratePerVehicle * activity FROM (FROM ratePerVehicle UNION ALL BY NAME FROM
        ratePerProfile)
        JOIN (SELECT sourceTypeID, fuelTypeID, activity FROM {activity.format(6)}) USING (sourceTypeID, fuelTypeID)"""
    from_rates = {row[:-1]: row[-1] for row in rows(f"{on_roads} UNION ALL {parked}") if row[-1]}
    inventory = {
        row[:-1]: row[-1] for row in rows(f"SELECT {KEY}, roadTypeID, emissionQuant FROM movesOutput") if row[-1]
    }
    assert {key[3] for key in inventory} == {11, 12, 13, 18, 19}
    assert from_rates == same(inventory, 1e-5)  # the example's speed shares sum to 1 only to six digits


def test_every_requested_rate_has_a_row_or_a_reason(db):
    scenario("s", "sourceTypeYear", "0 AS sourceTypePopulation", "sourceTypeID = 43")
    evapdb.run(rates=True, scenario=["example", "s"], hour=8, day=5, **SOME)
    for table, processes in {
        "ratePerDistance": (11, 12, 13, 18, 19),
        "ratePerVehicle": (11, 13, 18, 19),
        "ratePerProfile": (12,),
    }.items():
        have = set(rows(f"SELECT DISTINCT processID, sourceTypeID, fuelTypeID FROM {table}"))
        gaps = rows(f"SELECT processID, sourceTypeID, fuelTypeID FROM rateGap WHERE tableName = '{table}'")
        for wanted in product(processes, SOME["source_type"], (1, 2, 3, 5, 9)):
            assert (wanted in have) != any(
                all(a in (None, b) for a, b in zip(gap, wanted, strict=True)) for gap in gaps
            ), (table, wanted)


@pytest.fixture(scope="module")
def lookup(template, tmp_path_factory):
    folder = tmp_path_factory.mktemp("lookup")
    db = shutil.copy(template, folder / "evap.duckdb")
    evapdb.lookup("40:100:30", [(60, 90), (30, 45)], db=db, source_type=(21, 62))
    evapdb.export_smoke(folder / "smoke", db=db)
    return folder


def read_as_smoke(folder, table):
    """The number of bins, the pollutants' names, and the rows: found through the list file, and read by position."""
    fips, month, name = (folder / f"mrclist_{table}_evapdb.txt").read_text().split()
    assert (int(fips), month, name) == (4013, "7", f"{table}_smoke_evapdb_4013_7.csv")
    first, header, *lines = (line.split(",") for line in (folder / name).read_text().splitlines())
    assert (first[0].split()[0], header[0]) == ("NUM_TEMP_BIN", "MOVESScenarioID")
    assert all(len(line) == len(header) and min(map(float, line[8:])) >= 0 for line in lines)
    return int(first[0].split()[1]), header[8:], lines


def sccs(roads, codes):
    return [
        f"22{fuel:02}{kind}{road:02}{code}"
        for fuel, kind, road, code in product((1, 2, 3, 5, 9), (21, 62), roads, codes)
    ]


def test_smoke_finds_every_bin_hour_and_day_in_its_order(lookup):
    bins, pollutants, lines = read_as_smoke(lookup / "smoke", "rateperdistance")
    assert bins == 3
    assert {"TOG", "THC_INV", "TOG_INV", "VOC_INV"} <= set(pollutants)
    assert [(line[6], line[4], int(line[5])) for line in lines] == list(
        product(("40", "70", "100"), sccs((2, 3, 4, 5), (62, 72)), range(1, 17))
    )
    stored = (
        "SELECT sum(ratePerDistance) FROM ratePerDistance WHERE temperature = 70 AND SCC IN ('2201210511', "
        "'2201210512', '2201210513') AND avgSpeedBinID = 4 AND pollutantID = 86"
    )
    (line,) = (line for line in lines if line[4:7] == ["2201210572", "4", "70"])
    assert float(line[8 + pollutants.index("TOG")]) == same(rows(stored, lookup / "evap.duckdb")[0][0], 1e-9)

    for table, slot, slots in (
        ("ratepervehicle", 7, ("40", "70", "100")),
        ("rateperprofile", 0, ("RP_4013_2011_7_prof1", "RP_4013_2011_7_prof2")),
    ):
        bins, _, lines = read_as_smoke(lookup / "smoke", table)
        assert (bins, {line[5] for line in lines}) == (len(slots), {"4013"})
        assert [(line[slot], line[3], line[6], int(line[4])) for line in lines] == list(
            product(slots, "25", sccs([1], [72]), range(1, 25))
        )


def test_a_lookup_equals_rates_runs_of_the_same_weather(lookup, db):
    for low, high, table, label in (
        (70, 70, "ratePerVehicle", "RV_4013_2011_7_T70"),
        (60, 90, "ratePerProfile", "RP_4013_2011_7_prof1"),
    ):
        evapdb.load(save("weather.csv", f"monthID,zoneID,low,high\n7,40130,{low},{high}"), scenario="s")
        run = evapdb.run(rates=True, scenario="s", source_type=(21, 62), road_type=1, steps=False)
        query = f"SELECT ratePerVehicle FROM {table} WHERE {{}} ORDER BY {KEY}"
        assert rows(query.format(f"MOVESRunID = {run}")) == rows(
            query.format(f"MOVESScenarioID = '{label}'"), lookup / "evap.duckdb"
        )


def test_our_rates_are_added_into_an_exhaust_table(lookup, tmp_path):
    db, exhaust = lookup / "evap.duckdb", tmp_path / "exhaust.csv"
    assert "same SCC" in str(evapdb.export_smoke(tmp_path / "plain", db=db))
    header = (
        "NUM_TEMP_BIN 1\nHUMIDITY_ADJUSTED_NOX "
        "N\nMOVESScenarioID,yearID,monthID,FIPS,agg_scc,avgSpeedBinID,temperature,relHumidity,NOX,TOG,EVP_NHTOG\n"
    )
    exhaust.write_text(header + "".join(f"RD_x,2011,7,4013,2201210572,{at},70.0,30,0.5,2,0\n" for at in range(1, 17)))
    evapdb.export_smoke(tmp_path / "sum", add_to=exhaust, db=db)
    summed = tmp_path / "sum" / "rateperdistance_smoke_evapdb_4013_7.csv"
    assert summed.read_text().startswith(header)
    lines = [line.split(",") for line in summed.read_text().splitlines()[3:]]
    _, names, ours = read_as_smoke(lookup / "smoke", "rateperdistance")
    tog = [float(line[8 + names.index("TOG")]) for line in ours if line[6] == "70" and line[4].startswith("22012105")]
    assert [(line[4], float(line[8])) for line in lines] == [("2201210562", 0)] * 16 + [("2201210572", 0.5)] * 16
    assert [float(line[9]) for line in lines] == same([each + 2 * (at >= 16) for at, each in enumerate(tog)], 1e-9)
    with pytest.raises(evapdb.EvapdbError, match="count twice"):
        evapdb.export_smoke(tmp_path / "twice", add_to=summed, db=db)
    assert not list((tmp_path / "twice").glob("*"))


def test_ff10_holds_the_months_in_short_tons(db):
    evapdb.run(month="6-8", by="SCC", source_type=21, pollutant=87)
    assert "not a whole year" in command("export-ff10", "out.csv")
    lines = [line.split(",") for line in Path("out.csv").read_text().splitlines() if not line.startswith("#")][1:]
    assert {(len(line), line[1], line[7]) for line in lines} == {(45, "04013", "VOC")}
    (line,) = (line for line in lines if line[5] == "2201210112")
    july = value(
        "SELECT tons FROM monthlyEmissions WHERE monthID = 7 AND processID = 12 AND roadTypeID = 1 AND fuelTypeID = 1"
    )
    assert (float(line[26]), float(line[8]), line[20]) == (
        same(july, 1e-10),
        same(sum(map(float, line[25:28])), 1e-10),
        "",
    )


@pytest.mark.parametrize("delimiter", ",;\t")
def test_ff10_activity_is_read_by_position(db, delimiter):
    months = ",".join(["10"] * 11 + ["190"])
    lines = [
        f'"US","04013",,,,"2201210200",,,"VMT",300,2011,,,{months},',
        f"US,04013,,,,2202210500,,,VMT,900,2011,,,{','.join(['75'] * 12)},",
        "US,04013,,,,2201210100,,,VPOP,7,2011",
        "US,04013,,,,2202210100,,,VPOP,1",
        "US,04013,,,,2201210200,,,SPEED,55",
    ]
    report = evapdb.load(
        save(
            "activity.csv",
            "#FORMAT=FF10_ACTIVITY\n#COUNTRY US\n#YEAR 2011\n" + "\n".join(lines).replace(",", delimiter),
        ),
        scenario="s",
    )
    assert ("row 8 of activity.csv", "evapdb does not use the activity SPEED") in report.ignored
    mine = "SELECT {} FROM inputs.{} WHERE layer = 's' AND forCountyID = 4013 AND sourceTypeID = 21"
    assert rows(mine.format("yearID, sourceTypePopulation", "sourceTypeYear")) == [(2011, 8)]
    assert rows(mine.format("VMT", "sourceTypeYearVMT")) == [(1200,)]
    assert value(mine.format("list(roadTypeVMTFraction ORDER BY roadTypeID)", "roadTypeDistribution")) == [
        0,
        0.25,
        0,
        0,
        0.75,
    ]
    assert value(mine.format("max(monthVMTFraction)", "monthVMTFraction")) == same(265 / 1200)
