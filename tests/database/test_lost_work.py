"""Ordinary commands replace none of the user's work."""

import subprocess
import time
import zipfile
from pathlib import Path

import duckdb
import pytest
from helpers import CARS, COMMAND, command, rows, save, value, write

import evapdb
from evapdb.database.revisions import revisions

POPULATION = "yearID,sourceTypeID,sourceTypePopulation\n{},21,1000\n"


@pytest.mark.parametrize(
    ("target", "filled", "options"),
    [("in", "in/sourceTypeYear.csv", []), ("in.xlsx", "in.xlsx", []), ("my.mrs", "my.mrs", ["runspec"])],
)
def test_a_template_replaces_nothing(db, target, filled, options):
    save(filled, "mine")
    assert "A template replaces nothing" in command("export", target, "--template", *options, ok=False)
    assert Path(filled).read_text() == "mine"
    assert not Path("in/avft.csv").exists()


def test_a_folders_export_replaces_its_own_files_and_none_of_the_users(db):
    export = ("export", "out", "--table", "sourceTypeYear", "--table", "county", "--scenario", "example")
    command(*export), command(*export)
    save("out/county.csv", "mine")
    assert "county.csv" in command(*export, ok=False)
    assert Path("out/county.csv").read_text() == "mine"

    evapdb.run(**CARS)
    save("moves/README.md", "mine")
    command("export", "moves", "--for-moves", "--fuel-region", 1470011000, ok=False)
    assert [path.read_text() for path in Path("moves").iterdir()] == ["mine"]


def test_no_export_replaces_a_file_that_was_loaded(db, monkeypatch):
    evapdb.load(save("in/pop.csv", POPULATION.format(2011)), scenario="s")
    evapdb.run(**CARS | {"day": None})
    monkeypatch.chdir("in")
    for args in (("export", "pop.csv", "--table", "county"), ("export-ff10", "pop.csv")):
        assert "pop.csv" in command(*args, "--db", db, ok=False)
    assert Path("pop.csv").read_text() == POPULATION.format(2011)


def test_files_of_one_name_in_two_folders_are_two_files(db, monkeypatch, tmp_path):
    for year in (2026, 2030):
        save(tmp_path / str(year) / "pop.csv", POPULATION.format(year))
        monkeypatch.chdir(tmp_path / str(year))
        evapdb.load("pop.csv", scenario="s", db=db)
    assert rows("SELECT yearID FROM inputs.sourceTypeYear WHERE layer = 's' ORDER BY 1", db) == [(2026,), (2030,)]


@pytest.mark.parametrize(
    "stored",
    ["VIEW summary AS FROM read_text('private.txt')", "MACRO summary() AS TABLE FROM read_text('private.txt')"],
)
@pytest.mark.filterwarnings("ignore:A view or macro")
def test_a_stored_view_or_macro_reaches_no_other_file(db_file, stored):
    save("private.txt", "secret")
    with duckdb.connect(db_file) as con:
        con.execute(f"CREATE {stored}")
    query = "FROM summary" + "()" * ("MACRO" in stored)
    for flags in ([], ["--write"]):
        said = command("sql", query, *flags, ok=False)
        assert "secret" not in said and "--write" not in said
    for read_only in (True, False):
        with evapdb.connect(read_only=read_only) as database, pytest.raises(evapdb.EvapdbError):
            database.query(query)
    assert "secret" in command("sql", "FROM read_text('private.txt')")


@pytest.mark.long
def test_an_upgrade_holds_its_lock_follows_a_link_and_merges_an_edit(shared, folder):
    real = Path(zipfile.ZipFile(shared / "released" / "0001.zip").extract("evap.duckdb", "real"))
    edited = "layer = 'built-in' AND sourceTypeID = 21 AND ageID = 3"
    with duckdb.connect(real) as con:
        con.execute(f"UPDATE inputs.sourceTypeAgeDistribution SET ageFraction = ageFraction * 1.0001 WHERE {edited}")
        (runs_before,) = con.execute("SELECT count(*) FROM movesRun").fetchone()
    Path("evap.duckdb").symlink_to(real)

    first = subprocess.Popen([*COMMAND, "run", "--source-type", "21"], stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    while first.poll() is None and len(list(real.parent.iterdir())) < 2:  # until the upgrade has begun
        time.sleep(0.05)
    second = subprocess.run([*COMMAND, "runs", "list"], capture_output=True, text=True)
    said = first.communicate()[0].decode()

    assert first.returncode == 0, said
    assert (said + second.stderr).count("Upgraded") == 1
    assert Path("evap.duckdb").is_symlink()
    assert value("FROM alembic_version") == revisions()[-1]
    assert value("SELECT count(*) FROM movesRun") == runs_before + 1
    shipped = f"SELECT sourceTypeID, yearID, ageID, ageFraction FROM inputs.sourceTypeAgeDistribution WHERE layer = 'built-in' AND NOT ({edited})"
    evapdb.init(db="new.duckdb")
    assert set(rows(shipped)) == set(rows(shipped, "new.duckdb"))


@pytest.mark.parametrize("table", ["fuelArea", "dayShape", "term"])
def test_a_row_of_the_estimate_cannot_be_repeated(db, table):
    with pytest.raises((duckdb.ConstraintException, evapdb.EvapdbError), match=r"(?i)duplicate key"):
        write(f"INSERT INTO estimate.{table} FROM estimate.{table} LIMIT 1")
