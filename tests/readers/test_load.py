"""Users' tables, saved in every ordinary way."""

import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlwt
from helpers import (
    CARS,
    add_counties,
    cars,
    command,
    output,
    problems,
    refusal,
    rows,
    same,
    save,
    scenario,
    try_load,
    value,
    write,
)

import evapdb
from evapdb.readers import limits
from evapdb.readers.frames import given_tables
from evapdb.readers.load import load_tables

HEADER = ["yearID", "sourceTypeID", "sourceTypePopulation"]
DATA = [(2011, 21, 1234567.5), (2011, 31, 1234), (2011, 32, 0.125)]
CLEAN = "yearID,sourceTypeID,sourceTypePopulation\n2011,21,1234567.5\n2011,31,1234\n2011,32,0.125\n"
POPULATION = (
    "SELECT yearID, sourceTypeID, sourceTypePopulation FROM inputs.sourceTypeYear WHERE layer = 's' ORDER BY ALL"
)


def xlsx(path="book.xlsx", sheet="Population"):
    book = openpyxl.Workbook()
    book.active.append(["Prepared for MOVES"])
    table = book.create_sheet(sheet)
    for row in (["Vehicles"], [], [None, *HEADER, "note"], *([None, *row] for row in DATA)):
        table.append(row)
    book.create_sheet("County").append(["countyID", "countyName"])
    book.save(path)
    return path


def xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet1")
    for at, row in enumerate([HEADER, *DATA]):
        for column, cell in enumerate(row):
            sheet.write(at, column, cell)
    book.save("old.xls")
    return "old.xls"


def zipped():
    with zipfile.ZipFile("all.zip", "w") as archive:
        archive.writestr("../inputs/2011_SourcetypeYear.csv", CLEAN)
        archive.writestr("__MACOSX/._x.csv", "\0\5")
    return "all.zip"


def importer():
    part = f"<sourceTypeYear><filename>C:\\Users\\me\\{xlsx()}</filename><section>population</section></sourceTypeYear>"
    return save(
        "importer.xml",
        f"<moves><importer><population><parts>{part}<starts><filename/></starts></parts></population></importer></moves>",
    )


HEIDI = """CREATE TABLE IF NOT EXISTS `c04013`.`sourcetypeyear` (`x` int);
DELIMITER //
CREATE PROCEDURE p() BEGIN INSERT INTO sourcetypeyear VALUES (1); END//
DELIMITER ;
REPLACE INTO `sourcetypeyear` (`sourceTypeID`, `yearID`, `sourceTypePopulation`) VALUES
\t(21, 2011, 1234567.5),
\t(31, 2011, 1234), (32, 2011, 1.25e-1);"""
FORMS = {
    "case, order and padding": lambda: save(
        "a.csv",
        " SOURCETYPEID , extra,Year ID,sourceTypePopulation \n21,x, 2011,1234567.5\n31,,2011.0,1234\n32,,2011,.125",
    ),
    "byte-order mark and CRLF": lambda: save("a.csv", CLEAN.replace("\n", "\r\n"), "utf-8-sig"),
    "UTF-16 with tabs": lambda: save("a.txt", CLEAN.replace(",", "\t"), "utf-16"),
    "Windows title": lambda: save(
        "a.csv", 'Comté, "2011\n'.replace('"', "") + ",,\n" + CLEAN + "# it's \"done\n,,\n", "cp1252"
    ),
    "decimal commas": lambda: save(
        "a.csv", "sep=;\nyearID;sourceTypeID;sourceTypePopulation\n2011;21;1.234.567,5\n2011;31;1.234\n2011;32;0,125"
    ),
    "thousands": lambda: save(
        "a.csv", 'yearID,sourceTypeID,sourceTypePopulation\n2011,21,"1,234,567.5"\n2011,31,"1,234"\n2011,32,0.125'
    ),
    "spaces": lambda: save(
        "a.csv", "yearID;sourceTypeID;sourceTypePopulation\n2011;21;1\xa0234\xa0567,5\n2011;31;1 234\n2011;32;0,125"
    ),
    "repeated header": lambda: save("a.csv", CLEAN.replace("2011,31", ",".join(HEADER) + "\n2011,31")),
    "xlsx": xlsx,
    "xls": xls,
    "zip": zipped,
    "importer XML": importer,
    "dump": lambda: save("cdb.sql", HEIDI),
}


@pytest.mark.parametrize("form", FORMS)
def test_any_ordinary_form_gives_the_clean_rows(memory, folder, form):
    assert try_load(memory, FORMS[form](), POPULATION)[0] == DATA


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (
            CLEAN.replace("1234\n", "lots\n"),
            "row 3, column sourceTypePopulation: 'lots' cannot be read. It must be a number",
        ),
        (CLEAN.replace("1234\n", "#DIV/0!\n"), "row 3, column sourceTypePopulation"),
        (CLEAN.replace("1234\n", "inf\n"), "row 3, column sourceTypePopulation"),
        (CLEAN.replace("2011,31", "#REF!,31"), "row 3, column yearID"),
        (CLEAN.replace(",31,", ",,"), "row 3, column sourceTypeID: the value is blank"),
        (CLEAN.replace(",31,", ",31.5,"), "row 3, column sourceTypeID"),
        (CLEAN.replace("0.125", "0,125"), "row 4: there are more values than column names"),
        (CLEAN + "2011,41", "row 5, column sourceTypePopulation: the row ends early"),
        (CLEAN + "Total,,5", "row 5, column yearID"),
        (CLEAN + "2011,31,7", "rows 3, 5: the key yearID 2011, sourceTypeID 31 is repeated, with different values"),
        ("yearID;sourceTypeID;sourceTypePopulation\n2011;21;1.234", "could be a decimal or a thousands mark"),
        (CLEAN.replace("sourceTypeID", "kind"), "lacks the column sourceTypeID"),
        (CLEAN.replace("Population", "Population,sourcetypepopulation"), "twice"),
        (CLEAN.partition("\n")[2], "no header row"),
    ],
)
def test_a_fault_is_named_and_nothing_is_loaded(memory, folder, text, said):
    save("in/monthVMTFraction.csv", "sourceTypeID,monthID,monthVMTFraction\n21,ALL,0.0833333")
    save("in/sourceTypeYear.csv", text)
    with pytest.raises(evapdb.EvapdbError, match=r"sourceTypeYear\.csv") as caught:
        load_tables(memory, given_tables("in"), "s")
    assert said in str(caught.value)
    stored = "SELECT layer FROM layer UNION SELECT layer FROM inputs.monthVMTFraction"
    assert ("s",) not in memory.execute(stored).fetchall()


def test_wildcards_percents_and_counties(db):
    save(
        "speeds.csv",
        (
            "FIPS,sourceTypeID,roadTypeID,hourDayID,avgSpeedBinID,avgSpeedFraction\n04013,21,ALL,*5,3,100%\nALL,all,2,ALL "
            "Weekend,4,1"
        ),
    )
    evapdb.load("speeds.csv", scenario="s")
    found = (
        "SELECT forCountyID, hourDayID % 10, count(*), sum(avgSpeedFraction) FROM inputs.avgSpeedDistribution WHERE "
        "layer = 's' GROUP BY ALL ORDER BY 1"
    )
    assert rows(found) == [(0, 2, 13 * 24, 13 * 24), (4013, 5, 4 * 24, 4 * 24)]


def test_a_repeated_key_with_an_extra_zero_is_a_lasting_warning(db):
    evapdb.load(save("a.csv", CLEAN.replace("2011,21", "2011,31,0\n2011,21")), scenario="s")
    assert rows(POPULATION) == DATA
    assert "rows 2, 4" in problems("warning", scenario=["example", "s"])
    evapdb.load(save("a.csv", CLEAN), scenario="s")
    assert "repeated" not in problems("warning", scenario=["example", "s"])


def test_two_files_for_one_table_or_two_forms_of_vmt_are_refused(db):
    save("in/a.csv", CLEAN), save("in/b.csv", CLEAN)
    (
        save("in/c.csv", "yearID,sourceTypeID,VMT\n2011,21,5"),
        save("in/d.csv", "yearID,HPMSVtypeID,HPMSBaseYearVMT\n2011,25,5"),
    )
    said = command("load", "in", "--scenario", "s", ok=False)
    assert "two files for one table" in said
    assert "VMT in two forms" in said
    assert len(evapdb.load("in", scenario="s", skip=["b.csv", "d.*"]).loaded) == 2
    assert "replaces the scenario's 1 rows of sourceTypeYearVMT" in str(evapdb.load("in/d.csv", scenario="s"))


def test_moves2010b_layouts(db):
    save(
        "in/HPMSVTypeYear.csv",
        "HPMSVtypeID,yearID,VMTGrowthFactor,HPMSBaseYearVMT,baseYearOffNetVMT\n20,2011,0,1e10,0\n30,2011,0,2e10,0",
    )
    save("in/months.csv", "sourceTypeID,isLeapYear,monthID,monthVMTFraction\n21,N,ALL,0.083333\n21,Y,ALL,0.5")
    save(
        "in/supply.csv",
        "countyID,fuelYearID,monthGroupID,fuelFormulationID,marketShare\n4013,2011,7,11103,1\n4013,2011,7,31000,1",
    )
    save("in/FuelEngFraction.csv", "sourceTypeModelYearID,fuelTypeID,engTechID,fuelEngFraction\n212005,1,1,1")
    evapdb.load("in", scenario="s")
    assert rows("SELECT HPMSVtypeID, HPMSBaseYearVMT FROM inputs.HPMSVtypeYear WHERE layer = 's'") == [(25, 3e10)]
    assert rows("SELECT sourceTypeID, modelYearID FROM inputs.avft WHERE layer = 's'") == [(21, 2005)]
    assert cars(scenario="s")[12] > 1.5 * cars()[12]  # March's fuel


def test_no_im_is_said_explicitly(db):
    assert "--no-im" in command(
        "load", save("imcoverage.csv", command("sql", "FROM imCoverage", "--csv")), "--scenario", "s", ok=False
    )
    command("load", "--no-im", "--scenario", "s")
    assert cars(scenario="s") == same(cars(set="im=off"))


def test_moves_output_loads_as_energy(db):
    keys = "2011,7,5,6,4013,5,21,20,1,2005"
    header = "MOVESRunID,yearID,monthID,dayID,hourID,countyID,roadTypeID,sourceTypeID,regClassID,fuelTypeID,modelYearID,pollutantID,processID,emissionQuant\n"
    save("movesoutput.csv", f"{header}1,{keys},91,1,3000\n1,{keys},91,2,1000\n1,{keys},3,1,77")
    evapdb.load("movesoutput.csv", scenario="s", energy_units="J")
    assert value("SELECT energyKJ FROM inputs.energyConsumption") == 4
    assert "Give --energy-units" in command("load", "movesoutput.csv", "--scenario", "s", ok=False)
    save("movesoutput.csv", f"{header}1,{keys.replace(',6,', ',NULL,')},91,1,3000")
    assert "row 2, column hourID: it was summed over" in command(
        "load", "movesoutput.csv", "--scenario", "s", "--energy-units", "J", ok=False
    )


def test_plain_trips_are_chained_and_replace_the_sample(db):
    trips = (
        "Vehicle,Start time,End time\nA,2024-05-03 17:00,2024-05-03 17:30\nA,2024-05-03 07:59,2024-05-03 "
        "08:20\nA,2024-05-06 23:50,2024-05-07 00:10\n"
    )
    evapdb.load(save("trips.csv", trips), scenario="s")
    assert rows("SELECT dayID, count(*) FROM inputs.sampleVehicleDay WHERE layer = 's' GROUP BY 1 ORDER BY 1") == [
        (2, 2),
        (5, 2),
    ]
    chain = (
        "SELECT tripID, hourID, priorTripID, keyOnTime, keyOffTime FROM inputs.sampleVehicleTrip WHERE layer = 's' "
        "ORDER BY vehID, tripID"
    )
    assert rows(chain) == [(1, 8, None, 479, 500), (2, 18, 1, 1020, 1050), (1, 24, None, 1430, 1450)]
    cars(scenario="s", day=(2, 5), steps=True)
    assert value("SELECT count(DISTINCT (vehID, tripID)) FROM sampleVehicleTripByHour") == 3
    assert "before the one in row 3 ends" in command(
        "load", save("t.csv", trips.replace("17:00", "08:00")), "--scenario", "s", ok=False
    )
    assert "which is the month" in command(
        "load", save("t.csv", "vehicle,start,end\nA,1/2/2024 7:00,1/2/2024 8:00"), "--scenario", "s", ok=False
    )


def test_myisam_gets_told_how_to_dump(db):
    save("c04013y2011/zonemonthhour.MYD", "")
    assert "mysqldump -u moves -p --result-file=c04013y2011.sql c04013y2011" in command(
        "load", "c04013y2011", "--scenario", "s", ok=False
    )


def test_limits_are_enforced(db, monkeypatch):
    book = openpyxl.load_workbook(xlsx())
    book.active["XFD1000000"] = 1
    book.save("far.xlsx")
    assert "stray cells" in command("load", "far.xlsx", "--scenario", "s", ok=False)
    with zipfile.ZipFile("bomb.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.csv", "0" * 10_000)
        archive.infolist()[0].file_size = 2 * limits.GB  # as its directory will claim
    assert "200 times its size" in command("load", "bomb.zip", "--scenario", "s", ok=False)
    assert "not a table" in command("load", save("a.csv", "x" * 2_000_000), "--scenario", "s", ok=False)
    with pytest.raises(evapdb.EvapdbError, match="the limit for such a file"):
        limits.check_size(Path("a.csv"), 1000)


@pytest.mark.parametrize("target", [["out"], ["out.xlsx"], ["out", "--format", "parquet"]])
def test_export_then_load_gives_identical_results(db, target):
    add_counties(2)
    scenario("state", "cumTVVCoeffs", "'-0+' || tvvEquation AS tvvEquation", "regClassID = 20", "built-in")
    scenario("state", "emissionRateByAge", "meanBaseRate / 3 AS meanBaseRate", "polProcessID = 111", "built-in")
    write("UPDATE inputs.county SET countyName = '=HYPERLINK(\"x\")' WHERE layer = 'state'")
    command("export", *target, "--scenario", "state")
    evapdb.load(target[0], scenario="again")
    first, second = (output(evapdb.run(scenario=name, month=7, **CARS)) for name in ("state", "again"))
    assert first == second
    assert len(command("scenario", "diff", "state", "again", "--csv").splitlines()) == 1
    if target == ["out.xlsx"]:
        assert openpyxl.load_workbook("out.xlsx")["county"]["C2"].data_type == "s"
    if target == ["out"]:
        assert "'=HYPERLINK" in Path("out/county.csv").read_text()


def test_templates_are_blank_or_prefilled(db):
    assert set(evapdb.export("blank.xlsx", template="blank").values()) == {0}
    assert [cell.value for cell in openpyxl.load_workbook("blank.xlsx")["zoneMonthHour"][1]] == [
        "monthID",
        "zoneID",
        "hourID",
        "temperature",
        "relHumidity",
    ]
    evapdb.export("filled.xlsx", template="prefilled", scenario="example", county=4013, year=2011)
    evapdb.load("filled.xlsx", scenario="copy")
    assert cars(scenario="copy", month=7) == cars()


def test_a_workbook_named_as_text_is_refused_with_the_remedy(memory, folder):
    assert "Rename it to end in .xlsx" in refusal(memory, xlsx("book.csv"))
