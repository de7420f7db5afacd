"""No data is lost, and no file reaches outside itself."""

import errno
import shutil
from pathlib import Path

import openpyxl
import pytest
from helpers import CARS, command, output, rows, save, value, write

import evapdb
from evapdb.analysis import sweeping

WRITERS = [
    "COPY (SELECT 1) TO 'evap.duckdb' (FORMAT csv, USE_TMP_FILE false)",
    "PREPARE p AS COPY (SELECT 1) TO 'evap.duckdb' (FORMAT csv, USE_TMP_FILE false); EXECUTE p",
    "EXPLAIN ANALYZE COPY (SELECT 1) TO 'evap.duckdb.wal' (FORMAT csv)",
    "SET log_query_path = 'mine.csv'; SELECT 1",
    "FROM 'mine.csv', enable_logging(storage = 'file', storage_path = 'mine.csv')",
    "ATTACH 'other.duckdb'",
]


def snapshot():
    return {path.name: (path.stat().st_size, path.stat().st_mtime_ns) for path in Path().iterdir()}


def test_a_read_only_query_writes_nothing(db_file):
    save("mine.csv", "a\n1\n")
    before = snapshot()
    for query in WRITERS:
        command("sql", query, ok=False)
        command("export", "out.parquet", "--query", query, ok=False)
        assert snapshot() == before, query


def test_a_read_only_query_still_reads_the_files_that_it_names(db_file):
    save("mine.csv", "dayID,label\n5,work\n")
    query = "SELECT mine.label, noOfRealDays FROM 'mine.csv' JOIN dayOfAnyWeek USING (dayID) JOIN read_csv('mine.csv') AS again USING (dayID)"
    assert evapdb.query(query).to_numpy().tolist() == [["work", 5]]
    assert evapdb.export("out.parquet", query=query) == {"query": 1}


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        ("ALTER TABLE tableSource RENAME TO old; CREATE VIEW tableSource AS SELECT * REPLACE ((SELECT content FROM read_text('mine.txt')) AS layer) FROM old", ["scenario", "diff", "example"]),
        ("CREATE VIEW notes AS SELECT content FROM read_text('mine.txt')", ["sql", "FROM notes"]),
        ("CREATE VIEW notes AS SELECT content FROM read_text('mine.txt')", ["export", "out.csv", "--table", "notes"]),
        ("UPDATE tableDictionary SET tableName = 'year; COPY (SELECT 1) TO ''mine.txt''; FROM year' WHERE schemaName = 'inputs' AND tableName = 'year'", ["scenario", "diff", "example"]),
    ],
)  # fmt: skip
def test_a_file_from_someone_else_reaches_no_other(db_file, edit, words):
    save("mine.txt", "private")
    evapdb.query(edit, write=True)
    assert "private" not in command(*words, ok=False)
    assert Path("mine.txt").read_text() == "private"


def test_no_output_replaces_an_input_or_a_database(db_file):
    shutil.copy(db_file, "study.csv")
    save("tests.csv", "modelYear,age,grams,minutes,RVP,altitude\n2000,9,1.5,15,8,5280")
    evapdb.facility_template("sites/a.xlsx", example=True)
    before = snapshot()
    assert "is a database" in command("export", "study.csv", "--table", "year", ok=False)
    assert "is a database" in command("sql", "--write", "COPY year TO /* oops */ 'study.csv'", ok=False)
    assert "is an input" in command("derive", "normalize", "tests.csv", "--out", "./tests.csv", ok=False)
    assert "is an input" in command("export", "tests.csv", "--query", "FROM 'tests.csv'", ok=False)
    assert "is an input" in command("facility", "sites", "--out", "sites/a.xlsx", ok=False)
    assert {name: facts for name, facts in snapshot().items() if name != "evap.duckdb"}.items() <= before.items()


def test_every_query_gets_a_sheet_and_a_repeated_flag_is_refused(db):
    command("export", "out.xlsx", "--query", "SELECT 1 AS a", "--query", "SELECT 2 AS b")
    assert [sheet["A2"].value for sheet in openpyxl.load_workbook("out.xlsx")] == [1, 2]
    assert "--year takes one value" in command(
        "export", "a.csv", "--table", "year", "--year", 2011, "--year", 2012, ok=False
    )


def test_a_first_run_that_fills_the_disk_can_be_resumed(folder, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr("evapdb.runs.engine.write_results", full)
        with pytest.raises(evapdb.EvapdbError, match="--resume"):
            evapdb.run(**CARS)
    assert output(evapdb.run(resume=True))


def test_a_sweep_is_finished_or_visibly_not(db, monkeypatch):
    def die(*_):
        raise SystemExit  # which, like a kill, nothing tidies up after

    monkeypatch.setattr(sweeping, "as_frame", die)
    with pytest.raises(SystemExit):
        evapdb.sweep("rvp-=0,1", **CARS)
    assert rows("SELECT status FROM results.run") == [("unfinished",)]
    assert "is a sweep, which cannot be resumed" in command("run", "--resume", ok=False)


def test_compacting_gives_room_back_and_keeps_everything(db_file):
    kept = evapdb.run(**CARS)
    write(
        "CREATE VIEW mine AS FROM emissions; CREATE TABLE ballast AS SELECT random() FROM range(1500000); CREATE TABLE notes AS SELECT 'kept' AS note"
    )
    write("DROP TABLE ballast")
    results = output(kept)
    before, after = evapdb.compact()
    assert after == db_file.stat().st_size < before - 5e6
    assert (value("FROM notes"), value("SELECT count(*) FROM mine")) == ("kept", len(results))
    assert output(evapdb.run(repeat=kept)) == results
    assert [path.name for path in Path().iterdir()] == ["evap.duckdb"]
