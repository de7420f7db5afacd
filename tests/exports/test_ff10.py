"""FF10 files: inventories written, and activity read."""

from pathlib import Path

import pytest
from helpers import command, refusal, rows, same, save, try_load, value

import evapdb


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


def test_ff10_names_toxics_by_their_nei_codes(db):
    ratios = "".join(f"{each}11,1,0,0.01\n" for each in (21, 45, 46, 181))
    evapdb.load(save("pahGasRatio.csv", "polProcessID,fuelTypeID,modelYearGroupID,atRatio\n" + ratios), scenario="s")
    evapdb.run(scenario="s", by="SCC", source_type=21, process=11, pollutant="all,181")
    said = command("export-ff10", "out.csv")
    lines = Path("out.csv").read_text().splitlines()
    codes = {line.split(",")[7] for line in lines if line.startswith("US")}
    assert codes == {"HC", "NMHC", "NMOG", "TOG", "VOC", "NHTOG", "71432", "64175", "108883", "1330207", "181"}
    assert "no NEI code for pollutant 181" in said
    assert {"#DESC The factors for benzene", "#DESC NonHAPTOG is too high: "} <= {line[:29] for line in lines}


def test_ff10_activity_is_counted_once_for_all_its_processes(memory, folder):
    def activity(*lines):
        text = "".join(f"US,26161,,,,{scc},,,{kind},{amount},2020\n" for scc, kind, amount in lines)
        return save("activity.csv", f"#FF10_ACTIVITY\n{text}")

    cars = [("2201210172", "VPOP", 900), ("2201210162", "VPOP", 900), ("2202210172", "VPOP", 100)]
    miles = [(f"2201210{road}{process}", "VMT", road * 10) for road in (2, 5) for process in (72, 62, 40)]
    totals = "SELECT sourceTypePopulation, VMT FROM inputs.sourceTypeYear a, inputs.sourceTypeYearVMT b WHERE a.layer = 's' AND b.layer = 's' AND a.sourceTypeID = 21 AND b.sourceTypeID = 21"
    found, said = try_load(memory, activity(*cars, *miles), totals)
    assert found == [(1000, 70)] and "rows 3, 6-7, 9-10 of activity.csv: the same activity again" in said
    assert "row 3, column ann_parm_value: row 2 has other activity" in refusal(
        memory, activity(cars[0], ("2201210162", "VPOP", 800))
    )


@pytest.mark.parametrize("name", ["vpop_with_refueling_scc.csv", "vpop_short_header.csv"])
def test_smokes_own_activity_files(memory, shared, name):
    cars = "SELECT forCountyID, sourceTypePopulation FROM inputs.sourceTypeYear WHERE layer = 's' AND sourceTypePopulation > 0"
    assert try_load(memory, shared / "faults" / "outside" / name, cars)[0] == [(26161, 100_000)]
