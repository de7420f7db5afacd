import os
import shutil
from contextlib import suppress

import pytest
from helpers import CARS, REFERENCE, SHARED, held_open
from hypothesis import HealthCheck, settings

import evapdb
from evapdb.database.opening import locate

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """Start the long tests first, so that no worker is left with one at the end."""
    items.sort(key=lambda item: item.get_closest_marker("long") is None)


def made_once(tmp_path_factory, name, make):
    """A file that all the test workers share. If two start to make it at once, both do."""
    base = tmp_path_factory.getbasetemp()
    path = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / f"{name}.duckdb"
    if not path.exists():
        make(own := tmp_path_factory.mktemp(name) / path.name)
        with suppress(FileExistsError):
            path.hardlink_to(own)
    return path


@pytest.fixture(scope="session", autouse=True)
def own_cache_folder(tmp_path_factory):
    os.environ["EVAPDB_CACHE"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture(scope="session")
def template(tmp_path_factory):
    """A new file. Tests work on copies."""
    return made_once(tmp_path_factory, "template", lambda path: evapdb.init(db=path))


@pytest.fixture(scope="session")
def memory():
    """A connection to the tables and built-in defaults, with no file. Tests share it, and leave it as they found it."""
    return locate(":memory:").con


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty working folder."""
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def db_file(template, folder, tmp_path):
    """A new file under the default name, in the working folder. Each call opens and closes it."""
    return shutil.copy(template, tmp_path / "evap.duckdb")


@pytest.fixture(scope="session")
def used_template(template, tmp_path_factory):
    """A file with no run, that already keeps the input rows of the commonest ones. A first run then has less to store."""

    def make(path):
        with evapdb.connect(shutil.copy(template, path)) as database:
            database.run(steps=False)
            database.run(**CARS)
            for table in database.query("FROM columnDictionary WHERE columnName = 'MOVESRunID'").itertuples():
                database.con.execute(f"DELETE FROM {table.schemaName}.{table.tableName}")

    return made_once(tmp_path_factory, "used", make)


@pytest.fixture
def db(used_template, folder, tmp_path):
    """A quicker stand-in for ``db_file``. It is held open, so no other process can open it."""
    with held_open(path := shutil.copy(used_template, tmp_path / "evap.duckdb")):
        yield path


@pytest.fixture(scope="session")
def shared():
    if not REFERENCE.is_dir():
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up(f"MOVES's reference results and users' files are not at {SHARED}. Set EVAPDB_SHARED.")
    return SHARED


@pytest.fixture(scope="session")
def imported(shared, template, tmp_path_factory):
    """A function that gives a file with one of the reference dumps imported."""

    def with_dump(dump):
        def make(path):
            evapdb.import_moves(REFERENCE / dump, db=shutil.copy(template, path))

        return made_once(tmp_path_factory, dump.removesuffix(".zip"), make)

    return with_dump


@pytest.fixture(scope="session")
def reference_template(imported):
    return imported("movesdb-reference.zip")


@pytest.fixture
def reference_db(reference_template, tmp_path, monkeypatch):
    """A file with the reference database imported, under the default name."""
    monkeypatch.chdir(tmp_path)
    with held_open(path := shutil.copy(reference_template, tmp_path / "evap.duckdb")):
        yield path
