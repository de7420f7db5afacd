"""The names that people query. Views hold no data, so they are rewritten whenever what they show has changed."""

from collections.abc import Mapping
from importlib.resources import files

from evapdb.sqltext import (
    Connection,
    column,
    execute,
    literal,
    literals,
    names,
    quoted,
    run_file,
    sql_file,
    sql_template,
)
from evapdb.storage.catalog import TableSpec, read_catalog
from evapdb.storage.layers import DEFAULT_LAYERS, IMPORTED, imported_tables, ranks_for

_OURS = "Written by evapdb"


def _create(con: Connection, views: Mapping[str, str], schema: str = "main", *, chained: bool = False) -> list[str]:
    """Write views, in order. A table or view that a user made keeps its name; the notes say which.

    Views that are ``chained`` each build on those before, so none can follow one that is left out.
    """
    theirs = {name.lower() for name in column(run_file(con, "storage/users_objects", ours=_OURS, schema=schema))}
    for name, query in views.items():
        if chained and name.lower() in theirs:
            break
        if name.lower() not in theirs:
            view = f"VIEW {schema}.{quoted(name)}"
            con.execute(f"CREATE OR REPLACE {view} AS {query}\n; COMMENT ON {view} IS {literal(_OURS)}")
    return [
        f"evapdb now has a view named {name}, which is left out because you have a table or view of that name."
        for name in views
        if name.lower() in theirs
    ]


def _in_folder(folder: str) -> dict[str, str]:
    """In the order of their files. A number before a name, as in 2_seasonEmissions, sets that order."""
    scripts = sorted(path.name.removesuffix(".sql") for path in files("evapdb.sql").joinpath("views", folder).iterdir())
    return {name.lstrip("0123456789_"): sql_file(f"views/{folder}/{name}") for name in scripts}


def _by_run(spec: TableSpec) -> str:
    """The rows of an input table that each run used. Those that it keeps name no county."""
    of_place = {"zoneID": "sets.countyID * 10", "stateID": "sets.countyID // 1000"}
    own = [column for column in spec.columns if column.name not in ("countyID", "yearID")]
    columns = [quoted(entry.name) if entry.is_saved else f"{of_place[entry.name]} AS {entry.name}" for entry in own]
    return sql_template("storage/by_run", columns=", ".join(columns + ["isNational"] * spec.scaled), table=spec.name)


def write_default_views(con: Connection) -> list[str]:
    """Show the defaults in force under MOVES's plain names."""
    imported, views = imported_tables(con), {}
    for spec in read_catalog(con).values():
        ranks = ranks_for(spec, DEFAULT_LAYERS, imported)
        layers = literals(layer.name for layer in ranks.values())
        rows = f"inputs.{spec.name} WHERE layer IN {layers} AND forCountyID = 0"
        if spec.origin == "MOVES, filled in":  # the imported rows win, one group at a time
            group = f"PARTITION BY {names(spec.group)}" if spec.group else ""
            rows += f" QUALIFY layer = '{IMPORTED}' OR NOT bool_or(layer = '{IMPORTED}') OVER ({group})"
        views[spec.name] = f"SELECT {names(spec.names)} FROM {rows}"
    views["hourlyWeather"] = sql_file("views/defaults/hourlyWeather")
    if "zoneMonthHour" not in imported:
        estimated = sql_file("views/named/estimatedWeather")
        views["zoneMonthHour"] = f"WITH estimated AS ({estimated}) FROM ({sql_file('views/defaults/zoneMonthHour')})"
    return _create(con, views)


def write_views(con: Connection) -> list[str]:
    """Write every view: the defaults, the steps of finished runs, and those in ``sql/views``."""
    finished = "MOVESRunID IN (SELECT MOVESRunID FROM results.run WHERE status = 'finished')"
    steps = column(con.execute("SELECT tableName FROM tableDictionary WHERE schemaName = 'steps'"))
    views = {
        name: f"SELECT * EXCLUDE (setID) FROM runStep JOIN steps.{quoted(name)} USING (setID) WHERE {finished}"
        for name in steps
    }
    views |= _in_folder("moves") | _in_folder("named")  # the second builds on the first
    kept = column(con.execute("SELECT tableName FROM tableDictionary WHERE schemaName = 'used'"))
    by_run = _in_folder("byRun") | {name: _by_run(spec) for name, spec in read_catalog(con).items() if name in kept}
    con.execute("CREATE SCHEMA IF NOT EXISTS byRun")
    notes = write_default_views(con) + _create(con, views) + _create(con, by_run, "byRun")
    for folder in ("study", "uncertainty"):
        notes += _create(con, _in_folder(folder), chained=True)
    return notes


def drop_views(con: Connection) -> None:
    """Drop our views before a migration. Those that users made stay."""
    ours = execute(con, "SELECT schema_name, view_name FROM duckdb_views() WHERE comment = ?", _OURS).fetchall()
    for schema, name in ours:
        con.execute(f"DROP VIEW {quoted(schema)}.{quoted(name)}")
