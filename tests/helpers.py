"""What the tests share. Functions work on evap.duckdb in the working folder."""

import os
import subprocess
import sys
import sysconfig
from contextlib import contextmanager
from pathlib import Path

import pytest
from click.testing import CliRunner

import evapdb
from evapdb.cli import cli
from evapdb.database.opening import open_database
from evapdb.keywords import some_counties
from evapdb.readers.frames import given_tables
from evapdb.readers.load import load_tables

ROOT = Path(__file__).resolve().parent.parent
SHARED = Path(os.environ.get("EVAPDB_SHARED", ROOT.parent / "shared"))
REFERENCE, USER_FILES = SHARED / "moves-reference", SHARED / "user-files"
CASES = REFERENCE / "cases"
COMMAND = [sys.executable, "-m", "evapdb"]
KEYS = (
    "yearID, monthID, dayID, hourID, countyID, pollutantID, processID, sourceTypeID, regClassID, fuelTypeID, "
    "modelYearID, roadTypeID"
)
RESULT_TABLES = """SELECT schemaName || '.' || tableName FROM columnDictionary WHERE columnName = 'MOVESRunID'
    AND (schemaName IN ('results', 'steps') AND tableName <> 'run' OR tableName = 'runMessage')"""
#: A quick selection of the example county.
CARS = {"source_type": 21, "day": 5, "pollutant": 1, "steps": False}


def rows(query, db="evap.duckdb"):
    with open_database(db, external_access=".parquet" in query or ".csv" in query) as con:
        return con.execute(query).fetchall()


def value(query):
    return rows(query)[0][0]


def write(query):
    with open_database("evap.duckdb", write=True) as con:
        con.execute(query)


def output(run_id, db="evap.duckdb"):
    """A run's emissions by key, which must be unique."""
    found = rows(f"SELECT {KEYS}, emissionQuant FROM movesOutput WHERE MOVESRunID = {run_id}", db)
    by_key = {row[:-1]: row[-1] for row in found}
    assert len(by_key) == len(found)
    return by_key


def stored(run_id):
    """The rows that a run has in each table of results, whether or not it is finished."""
    query = "SELECT * EXCLUDE (MOVESRunID) FROM {} WHERE MOVESRunID = {} ORDER BY ALL"
    return {table: found for (table,) in rows(RESULT_TABLES) if (found := rows(query.format(table, run_id)))}


def by_process(run_id, pollutant=1):
    return dict(
        rows(
            f"SELECT processID, sum(emissionQuant) FROM movesOutput WHERE MOVESRunID = {run_id} AND pollutantID = "
            f"{pollutant} GROUP BY 1"
        )
    )


def cars(**selection):
    """THC of the example's cars on a July weekday, by process."""
    return by_process(evapdb.run(**CARS | selection))


def same(expected, rel=1e-12):
    return pytest.approx(expected, rel=rel, abs=0)


def scenario(name, table, replace="", where="true", source="example"):
    """Copy rows of a table into a scenario in plain SQL, with some columns replaced."""
    write(
        f"""INSERT INTO layer (layer) VALUES ('{name}') ON CONFLICT DO NOTHING;
        INSERT INTO inputs.{table} SELECT * REPLACE ('{name}' AS layer {"," * bool(replace)} {replace})
        FROM inputs.{table} AS t WHERE t.layer = '{source}' AND {where}"""
    )


def command(*args, ok=True):
    """Run a command in this process and return what it printed. A failure must be a message, not a traceback."""
    result = CliRunner().invoke(cli, [str(arg) for arg in args], catch_exceptions=False)
    assert (result.exit_code == 0) == ok, result.output
    return result.output


@contextmanager
def held_open(path):
    """Every call that names this file uses one connection. What they store may stay in the file's log."""
    with evapdb.Database(Path(path)) as database:
        yield database
        database.con.execute("PRAGMA disable_checkpoint_on_shutdown")


def run_tool(script, *args):
    """Run a script that calls the command ``evapdb``, and must succeed."""
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    done = subprocess.run(
        [sys.executable, script, *args], capture_output=True, text=True, env=os.environ | {"PATH": path}
    )
    assert done.returncode == 0, done.stdout + done.stderr


def problems(severity, **selection):
    return "\n".join(each.message for each in evapdb.check(**selection) if each.severity == severity)


def save(name, text, encoding="utf-8"):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_bytes(text.encode(encoding))
    return name


def add_counties(count):
    """The scenario 'state': copies of the example county under other codes, each a degree warmer than the last."""
    copies = f"range(1, {count} + 1) AS copies (n)"
    tables = rows("SELECT tableName FROM tableSource WHERE layer = 'example'")
    statements = ["INSERT INTO layer (layer) VALUES ('state')"]
    for (table,) in tables:
        own = {"zoneMonthHour": "50000 + n * 10 AS zoneID, temperature + n % 9 AS temperature"}.get(
            table, "5000 + n AS forCountyID"
        )
        if table in ("county", "countyYear", "regionCounty", "fuelUsageFraction", "imCoverage", "countyArea"):
            own = "5000 + n AS countyID"
        if table.endswith(("Fraction", "Distribution")) and table != "fuelUsageFraction":
            statements.append(
                f"INSERT INTO inputs.{table} SELECT * REPLACE ('state' AS layer, 0 AS forCountyID) FROM inputs.{table} "
                f"t WHERE t.layer = 'example'"
            )
        else:
            statements.append(
                f"INSERT INTO inputs.{table} SELECT t.* REPLACE ('state' AS layer, {own}) FROM inputs.{table} t, "
                f"{copies} WHERE t.layer = 'example'"
            )
    write(";".join(statements))


def runspec(path="run.mrs", **changes):
    """A RunSpec for the example county's cars. Each keyword replaces the XML of that part."""
    parts = {
        "scale": '<modelscale value="Inv"/><modeldomain value="SINGLE"/>',
        "place": '<geographicselections><geographicselection type="COUNTY" key="4013"/></geographicselections>',
        "time": (
            '<timespan><year key="2011"/><month id="7"/><day id="5"/><beginhour id="1"/><endhour id="24"/></timespan>'
        ),
        "vehicles": "<onroadvehicleselections>"
        + "".join(f'<onroadvehicleselection fueltypeid="{fuel}" sourcetypeid="21"/>' for fuel in (1, 2, 5, 9))
        + "</onroadvehicleselections>",
        "roads": "<roadtypes>" + "".join(f'<roadtype roadtypeid="{road}"/>' for road in range(1, 6)) + "</roadtypes>",
        "processes": "".join(
            f'<pollutantprocessassociation pollutantkey="1" processkey="{each}"/>' for each in (11, 12, 13)
        ),
        "breakdown": (
            '<outputemissionsbreakdownselection><emissionprocess selected="true"/><roadtype '
            'selected="true"/><modelyear selected="false"/></outputemissionsbreakdownselection>'
        ),
        "step": '<outputtimestep value="24-Hour Day"/><outputfactors><massfactors units="Grams"/></outputfactors>',
    }
    return save(path, f"<runspec>{''.join((parts | changes).values())}</runspec>")


class _Undo(Exception):
    pass


def try_load(con, paths, query="SELECT 1", county=None, **options):
    """Load into the scenario s, and undo it. Returns what a query found in between, and what the load said."""

    def look(report):
        raise _Undo(con.execute(query).fetchall(), str(report))

    with pytest.raises(_Undo) as undone:
        load_tables(con, given_tables(paths), "s", then=look, counties=some_counties(county), **options)
    return undone.value.args


def refusal(con, paths, **options):
    """The error that a load gives, as the command line words it."""
    with pytest.raises(evapdb.EvapdbError) as caught:
        try_load(con, paths, **options)
    return caught.value.message
