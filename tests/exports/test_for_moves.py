"""A folder for MOVES gives its run's results again, and keeps the rules of MOVES's importers."""

import hashlib
import json
import warnings
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import pytest
from helpers import CARS, CASES, command, output, rows, same, save, scenario

import evapdb

#: By table: the column that sums to 1, and over what.
SUMS = {
    "sourceTypeAgeDistribution": ("ageFraction", "sourceTypeID"),
    "roadTypeDistribution": ("roadTypeVMTFraction", "sourceTypeID"),
    "monthVMTFraction": ("monthVMTFraction", "sourceTypeID"),
    "dayVMTFraction": ("dayVMTFraction", "sourceTypeID monthID roadTypeID"),
    "hourVMTFraction": ("hourVMTFraction", "sourceTypeID roadTypeID dayID"),
    "avgSpeedDistribution": ("avgSpeedFraction", "sourceTypeID roadTypeID hourDayID"),
    "avft": ("fuelEngFraction", "sourceTypeID modelYearID"),
    "fuelUsageFraction": ("usageFraction", "sourceBinFuelTypeID"),
}
MAY_BE_ZERO = ("monthVMTFraction", "dayVMTFraction", "hourVMTFraction", "avft")
REGION = 1470011000  #: any of MOVES's form


def imported(importer):
    root = ElementTree.parse(importer).getroot()
    tables = {Path(each.text).stem: pd.read_csv(each.text) for each in root.iter("filename")}
    return root, tables


def ids(root, tag, attribute):
    return {int(each.get(attribute)) for each in root.iter(tag)}


def selected(runspec):
    """Its processes with their pollutants."""
    pairs = ElementTree.parse(runspec).iter("pollutantprocessassociation")
    return {(int(each.get("processkey")), int(each.get("pollutantkey"))) for each in pairs}


def assert_moves_takes(runspec):
    uncertainty = ElementTree.parse(runspec).find("outputemissionsbreakdownselection/estimateuncertainty")
    assert uncertainty.get("selected") == "false" and uncertainty.get("numberOfIterations") == "2"
    if {process for process, _ in selected(runspec)} & {18, 19}:
        assert {(1, 91), (2, 91)} <= selected(runspec)


def assert_importable(importer):
    root, tables = imported(importer)
    types = {int(each.get("sourcetypeid")) for each in root.iter("onroadvehicleselection")}
    for name in SUMS.keys() & tables.keys():
        column, group = SUMS[name]
        sums = set(tables[name].groupby(group.split())[column].sum().round(4))
        assert sums <= ({0, 1} if name in MAY_BE_ZERO else {1}), name
        assert "sourceTypeID" not in tables[name] or set(tables[name]["sourceTypeID"]) == types
    fuels = tables["fuelSupply"].merge(tables["fuelFormulation"], on="fuelFormulationID", how="left")
    assert fuels.notna().all().all() and tables["zoneMonthHour"].notna().all().all()
    shares = fuels.groupby(["monthGroupID", fuels["fuelSubtypeID"] // 10])["marketShare"].sum().unstack().round(4)
    assert list(shares.index) == [int(each.get("id")) for each in root.iter("month")]
    assert (
        (shares[list({int(each.get("fueltypeid")) for each in root.iter("onroadvehicleselection")})] == 1).all().all()
    )
    if root.find("importer").get("mode") == "county":
        assert {"sourceTypeYear", "imCoverage", "avgSpeedDistribution", "hourVMTFraction"} <= set(tables)
        assert all(root.find(f"importer/{block}") is not None for block in ("starts", "hotelling", "idle"))
        hours = tables["hourVMTFraction"].groupby("roadTypeID")["hourVMTFraction"].max()
        assert (hours.reindex(ids(root, "roadtype", "roadtypeid") - {1}) > 0).all()
    gasoline = fuels[fuels["fuelSubtypeID"] // 10 == 1]
    assert ((gasoline[["T50", "e200"]].max(axis=1) > 0) & (gasoline[["T90", "e300"]].max(axis=1) > 0)).all()
    assert (fuels["fuelRegionID"] >= 10**8).all()
    if "imCoverage" in tables:
        assert not tables["imCoverage"].duplicated(["polProcessID", "sourceTypeID", "fuelTypeID", "IMProgramID"]).any()


def assert_repeats(run, fuel_region=REGION, **flags):
    """The folder's scenario lies over the defaults alone, as it would in a new file."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        evapdb.export("moves", run=run, for_moves=True, fuel_region=fuel_region)
    assert not [each for each in caught if "do not give quite" in str(each.message)]
    evapdb.load("moves", scenario="again")
    again = {}
    for runspec in Path("moves").rglob("*.mrs"):
        again |= output(evapdb.run(runspec, scenario="again", **{"step": "day", "by": "process,sourceType"} | flags))
        assert_moves_takes(runspec)
        assert_importable(runspec.with_name("importer.xml"))
    expected = {key: grams for key, grams in output(run).items() if grams}
    assert {key: again.get(key) for key in expected} == same(expected, 1e-9)
    assert not any(
        grams for key, grams in again.items() if key not in expected and key[5] in {each[5] for each in expected}
    )


def test_the_example_with_changes_needs_two_runspecs(db):
    changes = ["rvp-=1", "e15=20%", "im-add=pressure where model_year=1998-2000", "vmt*=1.1 where source_type=21"]
    assert_repeats(evapdb.run(source_type=[21, 31, 52], set=[*changes, "stage2-vapor=0.5"], pollutant="voc,tog"))
    processes = {
        path.name: {each.get("processkey") for each in ElementTree.parse(path).iter("pollutantprocessassociation")}
        for path in Path("moves").glob("*.mrs")
    }
    assert processes == {"run.mrs": {"11", "12", "13"}, "refueling.mrs": {"1", "2", "18", "19"}}
    manifest = json.loads(Path("moves/manifest.json").read_text())
    files = {
        path.relative_to("moves").as_posix(): path for path in Path("moves").rglob("*.*") if path.suffix != ".json"
    }
    assert manifest["sha256"] == {name: hashlib.sha256(path.read_bytes()).hexdigest() for name, path in files.items()}

    evapdb.load("moves/importer.xml", scenario="by-xml")
    assert output(evapdb.run("moves/refueling.mrs", scenario="by-xml")) == output(
        evapdb.run("moves/refueling.mrs", scenario="again")
    )


def test_estimated_counties_in_several_years(db):
    evapdb.project_scenario("built-in", "later", from_year=2022, year=2035, electric="2030=50%", vmt_growth="1%")
    selection = {"county": [8031, 48201], "year": [2022, 2035], "month": 7, "process": "11-13", "source_type": "11,21"}
    assert_repeats(evapdb.run(**CARS | selection, scenario="later"), [f"8031={REGION}", "Harris, TX=1370011000"])
    assert set(pd.read_csv("moves/48201/2035/fuelSupply.csv")["fuelRegionID"]) == {1370011000}
    assert "zoneMonthHour" in str(evapdb.load("moves/08031/2035", scenario="one-year"))  # which is in common/
    steps = ElementTree.parse("moves/build.xml").find("target")
    assert [step.get("folder") or step.get("file") for step in steps][:3] == [
        "08031/2022",
        "08031/2022/run.mrs",
        "08031/2035",
    ]


def test_daily_vmt_and_shares_that_are_a_little_off(db):
    save("sourceTypeDayVMT.csv", "yearID,monthID,dayID,sourceTypeID,VMT\n2011,7,5,21,5e7\n")
    evapdb.load("sourceTypeDayVMT.csv", scenario="daily", over="example")
    scenario("daily", "sourceTypeAgeDistribution", "ageFraction * 1.0005 AS ageFraction")
    scenario("daily", "roadTypeDistribution", "roadTypeVMTFraction * 0.9995 AS roadTypeVMTFraction")
    assert_repeats(evapdb.run(**CARS, scenario="daily", process=12, set="vmt*=0.9 where month=7"))


def test_a_month_with_no_vmt_is_left_out_and_the_readme_names_the_output_database(db):
    scenario("summer", "monthVMTFraction", "if(monthID = 1, 0, 1 / 11) AS monthVMTFraction")
    evapdb.run(**CARS, scenario=["example", "summer"], month=[1, 7], process=13)
    evapdb.export("moves", for_moves=True, fuel_region=REGION)
    runspec = ElementTree.parse("moves/run.mrs")
    assert ids(runspec, "month", "id") == {7}
    assert f"`{runspec.find('outputdatabase').get('databasename')}`" in Path("moves/README.md").read_text()


def test_a_share_that_must_be_scaled_is_told_with_its_effect(db):
    scenario("off", "hourVMTFraction", "hourVMTFraction * 1.0005 AS hourVMTFraction")
    run = evapdb.run(**CARS, scenario=["example", "off"], process=19)
    said = command("export", "moves", "--run", run, "--for-moves", "--fuel-region", REGION)
    assert "some of hourVMTFraction are scaled" in said and "moves by -0.050 %" in said
    assert_importable("moves/importer.xml")


@pytest.mark.parametrize("changes", [["temperature+=2", "im=off"], ["vehicles*=1.2", "vmt*=0.9 where month=7"]])
def test_an_allocated_county_is_run_at_the_default_scale(reference_db, changes):
    assert_repeats(
        evapdb.run(CASES / "washtenaw-cars" / "run.mrs", set=changes, by="process"), (), by="process", step="hour"
    )
    assert ElementTree.parse("moves/run.mrs").find("modeldomain").get("value") == "DEFAULT"


def test_default_programs_are_turned_off_and_a_rates_run_repeats(reference_db):
    run = evapdb.run(county=4013, year=2020, month=7, **CARS, process=12, rates=True, set="im=off")
    evapdb.export("moves", for_moves=True)
    programs = imported("moves/importer.xml")[1]["imCoverage"]
    defaults = rows(
        "SELECT IMProgramID FROM imCoverage WHERE countyID = 4013 AND yearID = 2020 AND sourceTypeID = 21 AND polProcessID = 112"
    )
    assert set(programs["useIMyn"]) == {"N"} and set(programs["IMProgramID"]) == {each for (each,) in defaults}
    assert selected("moves/distance.mrs") == selected("moves/run.mrs") | {(1, 91)}
    evapdb.load("moves", scenario="again")
    again = evapdb.run("moves/run.mrs", scenario="again")
    assert list(again.table("ratePerProfile")["ratePerVehicle"]) == same(
        list(run.table("ratePerProfile")["ratePerVehicle"]), 1e-9
    )


def test_a_real_county_with_idling(reference_db):
    case = CASES / "richmond-county"
    evapdb.load([case / line for line in (case / "load.txt").read_text().split()], scenario="richmond")
    flags = {
        "scenario": "richmond",
        "idling": True,
        "by": "sourceType,regClass,modelYear",
        "repair": "normalize-shares",
    }
    assert_repeats(evapdb.run(case / "run.mrs", **flags), (), by=flags["by"])


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ({"set": "leaks*=2"}, r"leaks\*=2"),
        ({"method": "moves2010"}, "coldSoak=quadratic"),
        ({"set": "ethanol=20"}, "15 %"),
    ],
)
def test_what_moves_cannot_be_given_is_refused(db, options, named):
    with pytest.raises(evapdb.EvapdbError, match=named):
        evapdb.export("moves", run=evapdb.run(**CARS, **options), for_moves=True, fuel_region=REGION)
    assert not Path("moves").exists()


def test_a_folder_with_other_files_is_left_alone(db):
    save("moves/sourceTypeDayVMT.csv", "old")
    with pytest.raises(evapdb.EvapdbError, match="holds other files"):
        evapdb.export("moves", run=evapdb.run(**CARS), for_moves=True, fuel_region=REGION)
    assert [path.name for path in Path("moves").iterdir()] == ["sourceTypeDayVMT.csv"]


@pytest.mark.parametrize(("flags", "said"), [((), "give --fuel-region 48201=REGION"), (("--fuel-region", 7), "nine")])
def test_a_fuel_region_that_is_not_known_stops_the_export(db, flags, said):
    evapdb.run(county=48201, year=2022, month=7, **CARS)
    assert said in command("export", "moves", "--for-moves", *flags, ok=False)
    assert not Path("moves").exists()


def test_epas_fuel_region_cannot_be_overruled(reference_db):
    evapdb.run(CASES / "washtenaw-cars" / "run.mrs")
    assert "Leave out --fuel-region" in command("export", "moves", "--for-moves", "--fuel-region", REGION, ok=False)


def test_ant_can_find_the_paths_that_it_must_mend(db):
    folder = Path("R&D é $x").absolute()
    evapdb.export(folder, run=evapdb.run(**CARS), for_moves=True, fuel_region=REGION)
    old = ElementTree.parse(folder / "build.xml").find("macrodef[@name='import-tables']//replacestring").get("from")
    importer = (folder / "importer.xml").read_text()
    assert importer.count(old.replace("$$", "$")) == importer.count("<filename>") > 10


def elements(xml):
    """The path of every element, with the names of its attributes."""

    def below(element, path):
        yield f"{path}/{element.tag}", frozenset(element.attrib)
        for child in element:
            yield from below(child, f"{path}/{element.tag}")

    return set(below(ElementTree.parse(xml).getroot(), ""))


@pytest.mark.parametrize("name", ["a-richmond", "daily-vmt-altitude"])
def test_a_package_has_the_form_of_one_that_moves_accepted(reference_db, shared, name):
    accepted = shared / "hand-offs" / "moves" / "accepted" / name
    evapdb.load(sorted(accepted.glob("*.csv")), scenario="theirs")
    run = evapdb.run(accepted / "run.mrs", scenario="theirs")
    evapdb.export("moves", run=run, for_moves=True)
    for document in ("run.mrs", "importer.xml"):
        assert elements(accepted / document) <= elements(f"moves/{document}")
    for table in accepted.glob("*.csv"):
        assert list(pd.read_csv(table, nrows=0)) == list(pd.read_csv(f"moves/{table.name}", nrows=0))
    assert_importable("moves/importer.xml")
