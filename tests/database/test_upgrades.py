"""Formats and releases: Alembic from the checkout, and old files and programs under a later release."""

import hashlib
import io
import re
import shutil
import sys
from pathlib import Path

import pytest
from alembic.config import CommandLine, Config
from alembic.script import ScriptDirectory
from helpers import CARS, ROOT, command, output, problems, rows, run_tool, scenario, value, write

import evapdb
from evapdb.database import opening, upgrade
from evapdb.database.revisions import revisions
from evapdb.storage.catalog import read_catalog
from evapdb.storage.edits import BuiltInTables

LAYOUT = """
    SELECT schema_name, table_name, column_name, data_type, is_nullable::VARCHAR, column_default
    FROM duckdb_columns() SEMI JOIN duckdb_tables() USING (table_oid) WHERE table_name <> 'alembic_version'
    UNION ALL
    SELECT schema_name, table_name, constraint_type, list_sort(constraint_column_names)::VARCHAR, NULL, NULL
    FROM duckdb_constraints() WHERE table_name <> 'alembic_version'
    ORDER BY ALL"""
#: A digest of the built-in rows and the views of each format that has landed. They reach an older file only when it
#: is upgraded, so a change to them needs a revision.
SHIPPED = {
    "0001": "c9b2224f4a900fbc",
    "0002": "b65866ec0df17418",
    "0003": "c3fe5ea7fad8c44e",
    "0004": "ebebb5f0bb9960b5",
    "0005": "062069a936ef0640",
    "0006": "52d3ed6885c5496e",
    "0007": "58cdf350a3475fe1",
    "0008": "95a6d73101a1585c",
    "0009": "545d9464189dc471",
}


def test_shipped_data_changes_only_with_a_revision():
    folders = ("seed_data", "sql/seed", "sql/views")
    files = [path for folder in folders for path in (ROOT / folder).rglob("*") if path.suffix in (".csv", ".sql")]
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(files, key=Path.as_posix))).hexdigest()[:16]
    assert SHIPPED.get(revisions()[-1], digest) == digest, "Add a revision, even an empty one."
    assert set(revisions()[:-1]) <= set(SHIPPED), "Record the digest of the revision before the newest."


def test_alembic_works_from_the_checkout_and_gives_the_tables_of_a_new_file(template, tmp_path, monkeypatch):
    def said(*args):
        options = CommandLine().parser.parse_args(["-x", f"db={tmp_path / 'evap.duckdb'}", *args])
        config = Config(toml_file="pyproject.toml", cmd_opts=options, stdout=io.StringIO())
        CommandLine().run_cmd(config, options)
        return config.stdout.getvalue()

    monkeypatch.chdir(ROOT)
    monkeypatch.setattr(sys, "path", [*sys.path])  # which Alembic adds to
    assert [line.split()[2].strip(",") for line in said("history").splitlines()] == revisions()[::-1]
    said("upgrade", "head")
    assert said("current").split() == [revisions()[-1], "(head)"]
    with pytest.warns(UserWarning, match="Upgraded"):  # Alembic made the tables, and evapdb fills them
        assert output(evapdb.run(db=tmp_path / "evap.duckdb", **CARS), tmp_path / "evap.duckdb")
    assert rows(LAYOUT, tmp_path / "evap.duckdb") == rows(LAYOUT, template)


NEW_TABLE = "op.create_table('newTable', sa.Column('a', sa.Integer))"


def add_revision(monkeypatch, body):
    """Pretend to be a release with one more revision, and nothing else new."""
    folder, known = shutil.copytree(ROOT / "migrations", Path("next")), revisions()
    script = "import sqlalchemy as sa\nfrom alembic import op\n"
    script += f"revision = 'next'\ndown_revision = '{known[-1]}'\ndef upgrade():\n    {body}\n"
    Path(folder, "versions", "next.py").write_text(script)
    config = upgrade.alembic_config()
    config.set_main_option("script_location", str(folder))
    monkeypatch.setattr(upgrade, "alembic_config", lambda: config)
    for module in (opening, upgrade, sys.modules[revisions.__module__]):
        monkeypatch.setattr(module, "revisions", lambda: [*known, "next"])


@pytest.mark.long
def test_an_older_file_is_backed_up_then_upgraded_whole_and_keeps_its_edits_until_they_are_restored(
    db_file, monkeypatch
):
    scenario("hot", "zoneMonthHour", "temperature + 2 AS temperature")
    hot, plain = output(evapdb.run(scenario="hot", **CARS)), output(evapdb.run(**CARS))
    write(
        """UPDATE inputs.liquidLeakRate SET leakerRate = 2 * leakerRate;
        UPDATE inputs.zoneMonthHour SET temperature = temperature + 1 WHERE layer = 'example';
        UPDATE estimate.climate SET temperature = 0 WHERE countyID = 48201;
        UPDATE shipped.tableHash SET hash = 'from another DuckDB' WHERE tableName = 'fuelType'"""
    )
    edited = output(evapdb.run(**CARS))
    write(
        """DELETE FROM used.modelConstant WHERE constantName = 'coldSoakStep';
        DELETE FROM runInput WHERE inputName = 'comminglingFactor';
        DELETE FROM inputs.modelConstant WHERE constantName = 'coldSoakStep';
        UPDATE inputSet SET digest = 'of an older layout' WHERE tableName = 'modelConstant';
        CREATE VIEW mine AS SELECT count(*) FROM movesOutput;
        DROP VIEW dailyEmissions; CREATE TABLE dailyEmissions AS SELECT 'my own' AS note;
        CREATE TABLE NEWTABLE AS SELECT 'my table'; CREATE VIEW newTable_own AS SELECT 'my view'"""
    )
    old = Path(db_file).read_bytes()
    add_revision(monkeypatch, f"op.execute('ALTER TABLE layer ADD COLUMN added INT'); {NEW_TABLE}")
    kept = "estimate.climate (built-in), liquidLeakRate (built-in), modelConstant (built-in), zoneMonthHour (example)."
    said = f"Upgraded.* is now newTable_own1.* this release's values: {re.escape(kept)}.* view named dailyEmissions"
    with pytest.warns(UserWarning, match=said):
        assert rows("SELECT count(added) FROM layer") == [(0,)]
    assert Path(f"{db_file}.{revisions()[-1]}.bak").read_bytes() == old
    assert (value("FROM mine"), value("FROM dailyEmissions")) == (3 * len(plain), "my own")
    assert (value("FROM newTable_own1"), value("FROM newTable_own"), rows("FROM newTable")) == (
        "my table",
        "my view",
        [],
    )
    assert "older than coldSoakStep, comminglingFactor." in value("SELECT string_agg(message) FROM runMessage")
    assert output(1) == hot == output(evapdb.run(repeat=1))
    assert output(evapdb.run(**CARS)) == edited != plain
    assert problems("warning", **CARS).count("have been edited") == 3  # modelConstant is whole again

    assert "The file as it was is" in command("init", "--restore-defaults")
    assert output(evapdb.run(**CARS)) == plain and "edited" not in problems("warning", **CARS)
    assert output(evapdb.run(scenario="hot", **CARS)) == hot
    assert output(evapdb.run(repeat=3)) == edited


def test_this_releases_checksums_are_on_record(memory):
    shipped = BuiltInTables(memory, read_catalog(memory))
    unlike_the_files_own = dict.fromkeys(shipped.hashes(), "")
    assert shipped.edited(unlike_the_files_own) == set(), "Run: python -m evapdb.database.checksums"


@pytest.mark.parametrize(
    ("failing", "error", "said"),
    [
        ("raise ValueError", ValueError, None),
        (NEW_TABLE, evapdb.EvapdbError, r"main\.newTable, and your table of that name cannot be renamed"),
    ],
    ids=["any error", "a taken name"],
)
def test_a_failed_upgrade_leaves_the_file_as_it_was(db_file, monkeypatch, failing, error, said):
    write("CREATE TABLE newTable (a INT); CREATE INDEX bars_renaming ON newTable (a)")
    old = Path(db_file).read_bytes()
    add_revision(monkeypatch, f"op.execute('DROP TABLE layer'); {failing}")
    with pytest.raises(error, match=said):
        rows("SELECT 1")
    assert Path(db_file).read_bytes() == old
    assert not list(Path().glob("*.partial*"))


@pytest.mark.parametrize("name", ["example", "evapdb-hot"])
def test_the_name_of_a_built_in_scenario_is_refused(db, name):
    with pytest.raises(evapdb.EvapdbError, match="Choose another name"):
        evapdb.set_scenario(name)


@pytest.mark.parametrize(
    ("stored", "respelled"),
    [
        ("temp=-10", "temperature=-10"),
        ("leak prevalence*=.5", "leaks*=.5"),
        ("Stage II=off", "stage2=off"),
        ("I/M=on", "im=on"),
        ("benzene<=1", "benzene:cap=1"),
        ("etoh := 10 where month=7", "ethanol:cap= 10 where month=7"),
        ("RVP -= 1", "RVP -= 1"),
    ],
)
def test_an_upgrade_respells_stored_changes_that_are_no_longer_read(stored, respelled):
    revision = ScriptDirectory.from_config(upgrade.alembic_config()).get_revision("0010").module
    assert revision.respelled(stored) == respelled


@pytest.mark.long
def test_both_promises_hold(shared):
    run_tool(shared / "tools" / "released.py")
