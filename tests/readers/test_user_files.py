"""Real files that MOVES users saved."""

import pytest
from helpers import CASES, USER_FILES, by_process, command, output, problems, rows, same, value

import evapdb
from evapdb.readers.runspec import read_runspec

EVAP = {"process": (11, 12, 13), "month": 7, "pollutant": 1, "steps": False}


def test_manhattan_goes_from_workbook_to_results_in_two_commands(reference_db):
    said = command("load", *(USER_FILES / "ny-manhattan-workbook").glob("*.xlsx"), "--scenario", "manhattan")
    assert "sheet CountyName" in said
    assert "New York County, NY (36061), all of 2025" in command("run", "--scenario", "manhattan")
    assert value("SELECT count(DISTINCT monthID) FROM movesOutput WHERE processID = 12") == 12


def test_richmond_has_two_age_tables_and_runs_without_one(reference_db):
    folder = USER_FILES / "ny-richmond-2022"
    assert "--skip sourcetypeagedistribution.csv" in command("load", folder, "--scenario", "r", ok=False)
    evapdb.load(folder, scenario="r", skip="sourcetypeagedistribution.csv")
    assert set(by_process(evapdb.run(scenario="r", **EVAP))) == {11, 12, 13}
    assert "nothing for evapdb to do" in command("run", folder / "rs_custom.xml", "--scenario", "r", ok=False)
    assert "_avft.csv, which was not found" in command("load", folder / "importer.xml", "--scenario", "xml", ok=False)


def test_a_state_runs_from_one_scenario_and_a_county_is_the_same_alone(reference_db):
    evapdb.load(USER_FILES / "ny-statewide-2022", scenario="ny")
    assert "sum to 0.924891" in problems("error", scenario="ny", **EVAP)
    state = output(evapdb.run(scenario="ny", repair="normalize-shares", day=5, **EVAP))
    assert len({key[4] for key in state}) == 62
    assert {key: grams for key, grams in state.items() if key[4] == 36085} == same(
        output(evapdb.run(scenario="ny", county=36085, day=5, **EVAP))
    )
    assert "normalize-shares scaled 2 groups" in value("SELECT message FROM runMessage WHERE severity = 'repair'")


def test_cornell_has_a_national_population(reference_db):
    evapdb.load(USER_FILES / "cornell-pa-montgomery-2025", scenario="pa")
    assert "--repair national-population" in problems("error", scenario="pa", **EVAP)
    evapdb.run(scenario="pa", repair="national-population", **EVAP)
    assert 4e5 < value("SELECT sum(activity) FROM movesActivityOutput WHERE activityTypeID = 6") < 1e6
    spec = USER_FILES / "cornell-pa-montgomery-2025" / "rs_custom.xml"
    assert set(by_process(evapdb.run(spec, scenario="pa", repair="national-population", month=7))) == {None}


@pytest.mark.parametrize(("kind", "table"), [("RD", "ratePerDistance"), ("RP", "ratePerProfile")])
def test_smoke_moves_runspecs_run_with_their_weather(reference_db, kind, table):
    folder = USER_FILES / "smoke-moves"
    evapdb.load(next(folder.glob(f"{kind}*_imp.xml")), scenario="xml")
    evapdb.load(next(folder.glob(f"{kind}*_zmh.csv")), scenario="met")
    said = command("run", next(folder.glob(f"{kind}*_mrs.xml")), "--scenario", "met")
    assert ("ladder" in said) == (kind == "RD")
    assert rows(f"SELECT min(temperature), max(temperature) FROM {table}") == [(10, 100)]


def test_the_vein_runspec_names_the_hours_it_lacks(reference_db):
    evapdb.load(USER_FILES / "vein", scenario="vein")
    assert "lacks hours 4-24" in command("run", USER_FILES / "vein" / "events.mrs", "--scenario", "vein", ok=False)


def test_every_other_file_loads_or_parses(reference_db):
    assert evapdb.load(USER_FILES / "nrel-fpeam", scenario="fpeam").loaded[0][::2] == ("avft", 273)
    requests = {path.name: read_runspec(path)[0] for path in (USER_FILES / "runspecs").iterdir()}
    legacy = requests["legacy_SampleRunSpec.xml"]
    assert (legacy["monthIDs"], legacy["dayIDs"], legacy["hourIDs"]) == ([7], [2], [7])
    assert requests["moves2014a_run_02.mrs"]["countyIDs"] == [18089, 39113]
    assert requests["moves4_county_rates.xml"]["scale"] == "rates"


def test_a_county_scale_runspec_with_no_population_gets_the_countys_share(reference_db):
    spec = CASES / "richmond-county" / "run.mrs"
    plain = by_process(evapdb.run(spec, by="process", repair="use-defaults"))
    with open("zone.csv", "w") as file:  # noqa: PTH123
        file.write("zoneID,countyID,startAllocFactor,idleAllocFactor,SHPAllocFactor\n360850,36085,1,1,1\n")
    evapdb.load("zone.csv", scenario="cdb")
    assert by_process(evapdb.run(spec, scenario="cdb", by="process")) == same(plain)
    assert value("SELECT sum(activity) FROM movesActivityOutput WHERE activityTypeID = 6 AND MOVESRunID = 1") < 1e6
