"""Flags, RunSpecs and rows: three ways to ask for a run."""

import subprocess
from pathlib import Path

import pytest
from helpers import COMMAND, command, output, rows, runspec, save, value, write

import evapdb
from evapdb.readers.runspec import read_runspec
from evapdb.runs.engine import execute_plan
from evapdb.runs.plan import plan_run
from evapdb.runs.requests import build_request


def test_sql_flags_and_a_runspec_give_the_same_rows(db):
    write(
        """INSERT INTO runRequest (runName, scenarios, countyIDs, yearIDs, monthIDs, dayIDs, sourceTypeIDs, processIDs,
            pollutantIDs, breakdown)
        VALUES ('july', ['example'], [4013], [2011], [7], [5], [21], [11, 12, 13], [1], ['processID', 'roadTypeID'])"""
    )
    command("run", "july")
    flags = (
        "--county 4013 --year 2011 --month 7 --day weekday --source-type 21 --process 11-13 --pollutant thc --by "
        "process,road-type"
    )
    command("run", *flags.split())
    command("run", runspec(), "--scenario", "example")
    assert len(output(1)) == 15
    assert output(1) == output(2) == output(3)
    assert value("SELECT count(DISTINCT inputFingerprint) FROM movesRun") == 1


def test_flags_override_a_runspec_and_a_name_stores_the_request(db):
    command(
        "run",
        runspec(),
        "--scenario",
        "example",
        "--month",
        1,
        "--source-type",
        31,
        "--step",
        "month",
        "--name",
        "winter",
    )
    assert rows("SELECT monthIDs, sourceTypeIDs, timeUnits FROM movesRun") == [([1], [31], "month")]
    assert rows("SELECT DISTINCT dayID, hourID, sourceTypeID, modelYearID FROM movesOutput") == [(None,) * 4]
    command("run", "--name", "winter")
    assert output(1) == output(2)


def test_exhaust_is_named_as_skipped(db):
    exhaust = '<pollutantprocessassociation pollutantkey="3" processkey="1"/>'
    assert "nothing for evapdb to do" in command("run", runspec(processes=exhaust), ok=False)
    both = exhaust + (
        '<pollutantprocessassociation pollutantkey="87" processkey="11"/><pollutantprocessassociation '
        'pollutantkey="1" processkey="13"/>'
    )
    assert "Skipped, as outside evapdb: running exhaust (1)" in command(
        "run", runspec(processes=both), "--scenario", "example"
    )
    command("run", "run.mrs", "--scenario", "example", "--process", 11)
    assert rows("SELECT idling FROM movesRun") == [(False,), (False,)]  # which needs EPA's database
    assert rows("SELECT DISTINCT pollutantID, processID FROM movesOutput ORDER BY 1") == [(1, 13), (87, 11)]


def test_a_runspec_means_what_it_means_in_moves_and_flags_select_exactly(memory, folder):
    def meant(process, **flags):
        parts = {
            "vehicles": '<onroadvehicleselection fueltypeid="1" sourcetypeid="21"/>',
            "roads": '<roadtypes><roadtype roadtypeid="1"/></roadtypes>',
            "processes": f'<pollutantprocessassociation pollutantkey="1" processkey="{process}"/>',
        }
        request, said = build_request(memory, runspec(**parts), flags)
        return request.fuel_types, request.roads, request.idling, len(said)

    assert meant(12) == ((1, 2, 3, 5, 9), (1,), None, 1)
    assert meant(1) == meant(18) == meant(19) == ((1, 2, 3, 5, 9), (1, 2, 3, 4, 5), False, 2)
    assert meant(18, fuel_type=1, road_type=1, idling=False) == ((1,), (1,), False, 0)
    assert build_request(memory, runspec(), {})[1] == []  # it lists every fuel of its cars


def test_a_runspec_asks_for_nonhaptog_by_its_mechanism(db):
    evapdb.run(
        runspec(processes='<pollutantprocessassociation pollutantkey="3000" processkey="11"/>'), scenario="example"
    )
    assert rows("SELECT DISTINCT pollutant, processID FROM emissions") == [("NonHAPTOG", 11)]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_old_runspecs_count_from_zero_in_any_case_and_encoding(folder, encoding):
    old = (
        '<TimeSpan><Year Key="2011"/><month key="6"/><day key="0"/><beginhour key="0"/><endhour '
        'key="5"/></TimeSpan><description>é</description>'
    )
    save("old.mrs", '\t<?xml version="1.0" encoding="UTF-8"?>\r\n' + Path(runspec(time=old)).read_text(), encoding)
    request = read_runspec(Path("old.mrs"))[0]
    assert [request[name] for name in ("monthIDs", "dayIDs", "hourIDs", "description")] == [
        [7],
        [2],
        [1, 2, 3, 4, 5, 6],
        "é",
    ]


@pytest.mark.parametrize(
    ("parts", "said"),
    [
        ({"time": '<year key="x"/>'}, "<year> has key='x'"),
        ({"time": '<year key="2011"/><month id="13"/>'}, "<month> has id=13"),
        ({"time": '<year key="2011"/><day id="5"/>'}, "selects no monthIDs"),
        ({"scale": '<modeldomain value="PROJECT"/>'}, "is at project scale"),
        ({"scale": '<model value="NONROAD"/>'}, "nonroad"),
        ({"step": "<unclosed>"}, "not well-formed"),
        ({"step": "<a>" * 60 + "</a>" * 60}, "50 deep"),
    ],
)
def test_a_faulty_runspec_is_named(memory, folder, parts, said):
    with pytest.raises(evapdb.EvapdbError, match=r"run\.mrs") as caught:
        build_request(memory, runspec(**parts), {})
    assert said in str(caught.value)


def test_xml_entities_are_refused(db):
    assert "entities" in command(
        "run", save("bomb.mrs", '<!DOCTYPE r [<!ENTITY a "aaaa">]><runspec>&a;</runspec>'), ok=False
    )


@pytest.mark.parametrize(
    ("keywords", "said"),
    [
        ({"month": 13}, "no month 13"),
        ({"day": "monday"}, "day= cannot be 'monday'"),
        ({"source_type": 22}, "no source type 22"),
        ({"county": 48201, "year": 1980}, "do not cover 1980"),
        ({"county": 13}, "FIPS"),
        ({"model_year": 1950}, "No selected model year is on the road"),
        ({"by": "colour"}, "cannot be broken down"),
        ({"by": "hourID"}, "step='hour'"),
        ({"step": "fortnight"}, "timeStep cannot be 'fortnight'"),
        ({"scenario": "nowhere"}, "no scenario named"),
        ({"method": "mobile5"}, "no method named"),
        ({"repair": "all"}, "no repair named"),
        ({"name": "unheard of"}, "has no runName"),
    ],
)
def test_a_mistaken_request_gets_a_message(memory, keywords, said):
    with pytest.raises(evapdb.EvapdbError, match=said):
        execute_plan(memory, plan_run(memory, *build_request(memory, None, keywords)))
    assert memory.execute("SELECT (SELECT count(*) FROM results.run), count(*) FROM inputSet").fetchall() == [(0, 0)]


def test_a_mistake_at_the_command_line_stores_nothing(db_file):
    mistakes = {
        "--set rvp-=9": "after the run's changes",
        "nothing.mrs": "neither a RunSpec file nor",
        "--resume": "no unfinished run",
    }
    for args, said in mistakes.items():
        assert said in command("run", *args.split(), ok=False)
    assert rows("SELECT (SELECT count(*) FROM results.run), count(*) FROM inputSet") == [(0, 0)]


def test_sql_is_read_only_unless_told(db_file):
    assert command("sql", "SELECT '=1+1' AS a, -2 AS b, NULL AS c", "--csv") == "a,b,c\n'=1+1,-2,\n"
    assert "--write" in command("sql", "DELETE FROM layer", ok=False)
    assert "export --query" in command("sql", "COPY layer TO 'layer.csv'", ok=False)
    assert "inputs.<table>" in command("sql", "UPDATE county SET GPAFract = 1", "--write", ok=False)
    command(
        "sql", "INSERT INTO layer (layer) VALUES ('a'); SELECT * FROM nowhere; DELETE FROM layer", "--write", ok=False
    )
    command("sql", "INSERT INTO layer (layer) VALUES ('b')", "--write")
    assert evapdb.query("SELECT layer FROM layer WHERE len(layer) = 1").layer.tolist() == ["b"]


def test_an_ordinary_run_imports_no_migration_machinery(db_file):
    done = subprocess.run(
        [COMMAND[0], "-X", "importtime", *COMMAND[1:], "run"], capture_output=True, text=True, check=True
    )
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "duckdb" in imported
    assert not imported & {"alembic", "sqlalchemy", "pandas.core", "scipy", "openpyxl", "distributed", "rich", "plotly"}
