"""Making and refusing files, and layers."""

import shutil
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest
from helpers import CARS, ROOT, add_counties, by_process, cars, command, output, rows, same, scenario, value, write

import evapdb
from evapdb.database.dictionary import dictionary_page


def test_the_data_dictionary_is_current():
    assert (ROOT / "docs" / "data-dictionary.md").read_text(encoding="utf-8") == dictionary_page()


def other_duckdb(path):
    with duckdb.connect(path) as con:
        con.execute("CREATE TABLE alembic_version AS SELECT '0001' AS version_num")


def newer(path):
    write("UPDATE alembic_version SET version_num = '9999'")
    shutil.copy("evap.duckdb", path)


@pytest.mark.parametrize(
    ("make", "said"),
    [
        (other_duckdb, "not one made by evapdb"),
        (newer, "newer evapdb"),
        (lambda path: path.write_text("a,b\n1,2"), "not an evapdb database"),
        (Path.touch, "not an evapdb database"),
    ],
)
def test_other_files_are_refused_untouched(db_file, make, said):
    make(path := Path("other.duckdb"))
    before = path.read_bytes()
    for args in (["run"], ["sql", "SELECT 1"], ["load", "--no-im", "--scenario", "x"]):
        assert said in command(*args, "--db", path, ok=False)
    assert "already exists" in command("init", "--db", path, ok=False)
    assert path.read_bytes() == before


def test_a_locked_file_says_what_to_close(db_file):
    holder = (
        "import duckdb, sys; con = duckdb.connect('evap.duckdb', read_only=True); print(flush=True); sys.stdin.read()"
    )
    with subprocess.Popen([sys.executable, "-c", holder], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        said = command("run", ok=False)
    assert f"(PID {process.pid})" in said
    assert "Close the SQL client" in said


@pytest.mark.parametrize("name", ["inputs.duckdb", "it's [a] b%.db"])
def test_a_file_may_have_any_name(template, tmp_path, name):
    path = shutil.copy(template, tmp_path / name)
    assert output(evapdb.run(db=path, **CARS), path)


def test_layers_replace_by_group_and_later_ones_win(db):
    plain = cars(month=1), cars()
    scenario("hot", "zoneMonthHour", "temperature + 2 AS temperature", "monthID = 7")
    scenario("hotter", "zoneMonthHour", "temperature + 4 AS temperature", "monthID = 7")
    assert cars(scenario="hot", month=1) == plain[0]
    assert cars(scenario=["hotter", "hot"]) == same(cars(set="temperature+=2"))
    command("scenario", "set", "hotter", "--over", "hot")
    write("UPDATE inputs.zoneMonthHour SET temperature = temperature + 1 WHERE layer = 'hotter'")
    assert cars(scenario="hotter") == same(cars(set="temperature+=5"))
    assert "laid over itself" in command("scenario", "set", "hot", "--over", "hotter", ok=False)


def test_a_countys_own_rows_win_only_for_it(db):
    add_counties(2)
    scenario("mixed", "liquidLeakRate", "leakerRate * 2 AS leakerRate", source="built-in")
    scenario("mixed", "liquidLeakRate", "leakerRate * 3 AS leakerRate, 5002 AS forCountyID", source="built-in")
    leaks = "SELECT sum(emissionQuant) FROM movesOutput WHERE MOVESRunID = {} GROUP BY countyID ORDER BY countyID"
    plain, mixed = (
        rows(leaks.format(evapdb.run(scenario=names, month=7, process=13, **CARS)))
        for names in (["state"], ["state", "mixed"])
    )
    assert [b[0] / a[0] for a, b in zip(plain, mixed, strict=True)] == pytest.approx([2, 3])
    assert value("SELECT count(*) = count(DISTINCT (modelYearID, ageGroupID, opModeID)) FROM liquidLeakRate")


def test_inputs_are_stored_once_and_a_run_repeats_after_its_scenario_changes(db_file):
    scenario("hot", "zoneMonthHour", "temperature + 2 AS temperature")
    first = output(evapdb.run(scenario="hot", **CARS))
    sets = value("SELECT count(*) FROM inputSet")
    evapdb.run(scenario="hot", **CARS)
    assert value("SELECT count(*) FROM inputSet") == sets
    write("UPDATE inputs.zoneMonthHour SET temperature = temperature + 1 WHERE layer = 'hot'")
    assert by_process(evapdb.run(scenario="hot", **CARS))[11] > by_process(1)[11]
    assert value("SELECT count(*) FROM inputSet") == sets + 1
    command("scenario", "delete", "hot")
    assert output(evapdb.run(repeat=1)) == first
    assert value("SELECT count(DISTINCT inputFingerprint) FROM movesRun") == 2
    command("runs", "delete", 1, 2, 3)
    assert value("SELECT count(*) FROM inputSet") == sets
    assert output(evapdb.run(repeat=4)) == first


def test_scenarios_are_listed_copied_compared_and_deleted(db):
    scenario("hot", "zoneMonthHour", "temperature + 2 AS temperature", "monthID = 7")
    command("scenario", "copy", "hot", "it's hot")
    assert "it's hot,scenario,,,24,zoneMonthHour" in command("scenario", "list", "--csv")
    write("UPDATE inputs.zoneMonthHour SET temperature = 50 WHERE layer = 'it''s hot' AND hourID = 3")
    assert command("scenario", "diff", "hot", "it's hot", "--csv").splitlines()[1:] == [
        "zoneMonthHour,4013,monthID=7 hourID=3,temperature,90.0,50.0"
    ]
    assert "not yours to change" in command("scenario", "delete", "example", ok=False)
    command("scenario", "delete", "it's hot")
    assert rows("SELECT DISTINCT layer FROM inputs.zoneMonthHour ORDER BY 1") == [("example",), ("hot",)]


def test_a_later_run_sees_two_rows_trade_their_values(db):
    """Rows are cached between runs by a hash of their table, which the slightest edit must change."""
    scenario("mine", "monthVMTFraction")
    before = cars(scenario="mine")
    write(
        """UPDATE inputs.monthVMTFraction AS t SET monthVMTFraction = other.monthVMTFraction
        FROM inputs.monthVMTFraction AS other
        WHERE t.layer = 'mine' AND other.layer = 'mine' AND other.sourceTypeID = t.sourceTypeID
            AND t.monthID IN (7, 8) AND other.monthID = 15 - t.monthID"""
    )
    august_over_july = (1 - 0.078811) * 31 / 334 / 0.078811
    assert cars(scenario="mine")[19] == same(before[19] * august_over_july)
