"""Databases that stay open, data frames, and what a run returns."""

import inspect
import json
import pickle
import pydoc
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import duckdb
import nbformat
import pandas as pd
import pytest
from helpers import CARS, COMMAND, ROOT, by_process, command, rows, same
from nbclient import NotebookClient

import evapdb
from evapdb import EvapdbError
from evapdb.database import open_database as held
from evapdb.request import Options

LEAKS = CARS | {"process": 13}
HOT_DAY = pd.DataFrame(
    {"monthID": 7, "hourID": range(1, 25), "temperature": [101.0 - abs(hour - 16) for hour in range(1, 25)]}
)


def test_every_function_is_a_method_and_help_shows_its_keywords():
    functions = {name: each for name in evapdb.__all__ if inspect.isfunction(each := getattr(evapdb, name))}
    assert {name for name in functions if not hasattr(evapdb.Database, name)} == {"connect", "init"}
    assert set(evapdb.__all__) <= set(dir(evapdb))
    for function in (*functions.values(), evapdb.Database.run):
        assert "**" not in str(inspect.signature(function)) and function.__doc__
    assert set(Options.__annotations__) < set(inspect.signature(evapdb.Database.run).parameters)
    assert "source_type: Source types" in pydoc.render_doc(evapdb, renderer=pydoc.plaintext)


def test_a_held_file_serves_every_way_of_reaching_it_and_stays_locked(db_file):
    with evapdb.connect() as db, duckdb.connect("evap.duckdb") as own:
        runs = [db.run(**LEAKS), evapdb.run(**LEAKS), evapdb.run(db=db, **LEAKS), evapdb.run(db=own, **LEAKS)]
        assert runs == [1, 2, 3, 4] and own.sql("SELECT count(*) FROM movesRun").fetchone() == (4,)
        other = subprocess.run([*COMMAND, "runs", "delete", "1"], capture_output=True, text=True)
        assert "is in use by" in other.stderr
    with pytest.raises(EvapdbError, match="is closed"):
        db.list_runs()
    assert runs[0].table()["grams"].sum() == same(by_process(4)[13])  # from the file, now that it is closed


def test_the_users_own_connection_is_left_as_it_was(db_file):
    state = "SELECT name, value FROM duckdb_settings() UNION ALL SELECT table_name, '' FROM duckdb_tables() WHERE temporary ORDER BY 1"
    with duckdb.connect("evap.duckdb") as con:
        con.execute("CREATE TEMP TABLE layer AS SELECT 'it shadows ours' AS note")
        before = con.execute(state).fetchall()
        evapdb.load({"zoneMonthHour": HOT_DAY}, scenario="hot", over="example", db=con)
        assert evapdb.run(scenario="hot", **LEAKS) == 1  # by path, though the file is open
        assert len(evapdb.query("PIVOT emissions ON dayID USING sum(tons) GROUP BY process", db=con)) == 1
        evapdb.export("rows.parquet", query="FROM emissions", db=con)
        assert con.execute(state).fetchall() == before

        for query in (
            "DELETE FROM layer",
            "COPY layer TO 'x.csv'",
            "CREATE TABLE t (a INT)",
            "EXPLAIN ANALYZE COPY layer TO 'x.csv'",
        ):
            with pytest.raises(EvapdbError, match="read-only"):
                evapdb.query(query, db=con)
        with pytest.raises(EvapdbError, match="rewrites a file"):
            evapdb.compact(db=con)
        con.begin()
        with pytest.raises(EvapdbError, match="transaction open"):
            evapdb.run(db=con, **LEAKS)
        con.rollback().execute("SET GLOBAL integer_division = true")
        with pytest.raises(EvapdbError, match="RESET GLOBAL integer_division"):
            evapdb.run(db=con, **LEAKS)
    with duckdb.connect("evap.duckdb", read_only=True) as con:
        assert len(evapdb.list_runs()) == 1
        with pytest.raises(EvapdbError, match="reading only"):
            evapdb.run(db=con, **LEAKS)


def test_a_connection_that_cannot_be_shared_says_what_to_do(db_file):
    with duckdb.connect("evap.duckdb", config={"threads": 1}) as con:
        with pytest.raises(EvapdbError, match="Give that as db="):
            evapdb.list_runs()
        assert evapdb.list_runs(db=con).empty


def test_a_database_of_the_users_own_becomes_ours_only_when_asked(folder):
    con = duckdb.connect().execute("CREATE TABLE mine AS SELECT 1 AS a; CREATE TABLE layer (a INT)")
    with pytest.raises(EvapdbError, match=r"evapdb.init\(db=connection\)"):
        evapdb.run(db=con)
    with pytest.raises(EvapdbError, match="left as it is"):
        evapdb.init(db=con)
    assert con.execute("SELECT count(*) FROM duckdb_tables()").fetchone() == (2,)
    evapdb.init(db=con.execute("DROP TABLE layer"))
    run = evapdb.run(db=con, **LEAKS)
    assert len(run.table()) == 1 and con.execute("FROM mine").fetchall() == [(1,)] and not list(Path().iterdir())
    with pytest.raises(EvapdbError, match="a copy, with no connection"):
        pickle.loads(pickle.dumps(run)).table()


def test_memory_lasts_from_call_to_call(folder):
    evapdb.load(HOT_DAY, scenario="in memory", over="example", db=":memory:")
    run = evapdb.run(scenario="in memory", db=":memory:", **LEAKS)
    assert list(run.inputs("zonemonthhour")["temperature"]) == list(HOT_DAY["temperature"])
    assert not list(Path().iterdir())
    evapdb.delete_runs(run, db=":memory:")  # it is also the fixture memory
    evapdb.delete_scenario("in memory", db=":memory:")


def test_a_file_that_is_named_like_a_schema_is_held_compacted_and_shared_by_threads(db_file):
    with evapdb.connect(Path(db_file).rename("results.duckdb")) as db:
        assert evapdb.connect("results.duckdb") is db
        with ThreadPoolExecutor(2) as pool:
            assert sorted(pool.map(lambda _: db.run(**LEAKS), range(2))) == [1, 2]
        before, after = db.compact()
        assert after <= before and len(pd.read_sql("SELECT * FROM movesRun", db.engine)) == 2
    with duckdb.connect("results.duckdb") as con, pytest.raises(EvapdbError, match="named like one of its schemas"):
        evapdb.list_runs(db=con)


def test_every_schema_is_among_the_names_that_a_file_must_be_kept_apart_from(memory):
    schemas = memory.execute("SELECT lower(schema_name) FROM duckdb_schemas() WHERE NOT internal").fetchall()
    assert {name for (name,) in schemas} == set(held._SCHEMAS)


def test_a_result_is_its_id_and_gives_its_summary_tables_and_charts(db, capsys):
    run = evapdb.run(county=48201, year=2026, month=7, progress=True, **CARS)
    assert "county-months" in capsys.readouterr().err
    assert (f"{run}", repr(run), json.dumps(run), run + 1) == ("1", "1", "1", 2)
    assert evapdb.result().summary == pickle.loads(pickle.dumps(run)).summary
    assert "Harris County" in run._repr_html_() and "screening estimate" in run.table().attrs["title"]
    hourly = run.charts()["hourly"]
    assert sum(sum(line.y) for line in hourly.data) == same(run.table("dailyEmissions")["tons"].sum(), 1e-9)
    assert "screening estimate" in hourly.layout.title.text
    for ask, name, said in ((run.table, "county", "not a view of runs"), (run.inputs, "passFailTerm", "did not use")):
        with pytest.raises(EvapdbError, match=said):
            ask(name)
    evapdb.delete_runs(run)
    assert evapdb.run(**LEAKS) == run
    with pytest.raises(EvapdbError, match="has been deleted"):
        run.table()


@pytest.mark.parametrize(
    "frame",
    [
        HOT_DAY.set_index(["monthID", "hourID"]),
        HOT_DAY.set_index(["monthID", "hourID"])["temperature"],
        HOT_DAY.astype(float).convert_dtypes().set_axis([5] * 24),
        HOT_DAY.astype(str).assign(remark='a "note",\nof two lines'),
        HOT_DAY.rename(columns={"temperature": "Temp (°C)"}).assign(
            **{"Temp (°C)": (HOT_DAY["temperature"] - 32) / 1.8}
        ),
        duckdb.from_df(HOT_DAY),
    ],
    ids=["index", "series", "nullable", "text", "units", "relation"],
)
def test_any_shape_of_frame_is_read_as_a_file_would_be(memory, frame):
    evapdb.load({"zoneMonthHour": frame}, scenario="frame", db=memory)
    found = memory.execute("SELECT temperature FROM inputs.zoneMonthHour WHERE layer = 'frame' ORDER BY hourID").df()
    evapdb.delete_scenario("frame", db=memory)
    assert list(found["temperature"]) == same(list(HOT_DAY["temperature"]))


def test_a_fault_in_a_frame_is_named_by_its_own_row_label(db):
    faulty = HOT_DAY.set_axis(range(100, 124)).astype(object)
    faulty.loc[103, "temperature"] = "hot"
    with pytest.raises(EvapdbError, match="the data frame zoneMonthHour, row 103, column temperature: 'hot'"):
        evapdb.load({"zoneMonthHour": faulty}, scenario="s")
    faulty.loc[103, "temperature"] = 400
    evapdb.load({"zoneMonthHour": faulty}, scenario="s", over="example")
    assert "(zoneMonthHour), row 103, column temperature: 400.0 is out of range" in command(
        "check", "--scenario", "s", ok=False
    )
    evapdb.load({"zoneMonthHour": HOT_DAY.assign(monthID=8)}, scenario="s")
    assert rows("SELECT DISTINCT monthID FROM inputs.zoneMonthHour WHERE layer = 's' ORDER BY 1") == [(7,), (8,)]


def test_frames_go_into_compare_lookup_facility_and_import(db):
    run = evapdb.run(**LEAKS)
    theirs = run.table("movesOutput")
    assert list(
        evapdb.compare(run, theirs.assign(emissionQuant=theirs["emissionQuant"] * 2)).differences["percent"]
    ) == same([100])

    profiles = pd.DataFrame({"profileID": [7], "low": [60], "high": [90]})
    lookup = evapdb.lookup("70", profiles, source_type=21, process=12, pollutant=1, road_type=1, day=5)
    assert set(lookup.table("ratePerProfile")["temperatureProfileID"]) == {7}

    evapdb.facility_template("site.xlsx", example=True)
    from_file = evapdb.facility("site.xlsx", scenario="file").emissions["pounds"].sum()
    evapdb.export("tables.xlsx", scenario="file")
    frames = pd.read_excel("tables.xlsx", sheet_name=None, dtype=object, engine="calamine")
    frames["facilityFactor"] = frames["facilityFactor"].astype({"efficiencyCode": float})  # as a blank would make it
    assert evapdb.facility(frames).emissions["pounds"].sum() == same(from_file)

    with pytest.raises(EvapdbError, match="data frames lacks the table"):
        evapdb.import_moves({"zoneMonthHour": HOT_DAY})


@pytest.mark.long
def test_the_notebook_runs(template, folder):
    shutil.copy(template, "notebook.duckdb")
    notebook = nbformat.read(ROOT / "docs" / "notebook.ipynb", as_version=4)
    NotebookClient(notebook, timeout=300).execute()
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", ())]
    assert sum("application/vnd.plotly.v1+json" in each for each in shown) == 2
    assert any("Run 2: Maricopa County" in each.get("text/plain", "") for each in shown)
    assert rows("SELECT status, count(*) FROM requestStatus GROUP BY 1", "notebook.duckdb") == [("finished", 20)]
