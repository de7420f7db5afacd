"""The names that people query. Views hold no data, so they are rewritten whenever what they show has changed."""

from collections.abc import Mapping
from importlib.resources import files

from evapdb.sqltext import Connection, column, literal, literals, names, quoted, run_file, sql_file
from evapdb.storage.catalog import read_catalog
from evapdb.storage.layers import DEFAULT_LAYERS, imported_tables, ranks_for, resolve_sql

_OURS = "Written by evapdb"


def _create(con: Connection, views: Mapping[str, str]) -> list[str]:
    """Write views, in order. A table or view that a user made keeps its name; the notes say which."""
    theirs = {name.lower() for name in column(run_file(con, "storage/users_objects", ours=_OURS))}
    for name, query in views.items():
        if name.lower() not in theirs:
            view = f"VIEW {quoted(name)}"
            con.execute(f"CREATE OR REPLACE {view} AS {query}\n; COMMENT ON {view} IS {literal(_OURS)}")
    return [
        f"evapdb now has a view named {name}, which is left out because you have a table or view of that name."
        for name in views
        if name.lower() in theirs
    ]


def write_default_views(con: Connection) -> list[str]:
    """Show the defaults in force under MOVES's plain names."""
    imported, views = imported_tables(con), {}
    for spec in read_catalog(con).values():
        ranks = ranks_for(spec, DEFAULT_LAYERS, imported)
        if spec.origin == "MOVES, filled in":
            rows = f"({resolve_sql(spec, ranks, 'forCountyID = 0')})"
        else:  # one layer at most has rows. Every view is read when a file is opened, so it is kept short
            layers = literals(layer.name for layer in ranks.values())
            rows = f"inputs.{spec.name} WHERE layer IN {layers} AND forCountyID = 0"
        views[spec.name] = f"SELECT {names(spec.names)} FROM {rows}"
    return _create(con, views)


def write_views(con: Connection) -> list[str]:
    """Write every view: the defaults, the steps of finished runs, and those in ``sql/views``."""
    finished = "MOVESRunID IN (SELECT MOVESRunID FROM results.run WHERE status = 'finished')"
    steps = column(con.execute("SELECT tableName FROM tableDictionary WHERE schemaName = 'steps'"))
    views = {name: f"SELECT * FROM steps.{quoted(name)} WHERE {finished}" for name in steps}
    for folder in ("moves", "named"):  # the second builds on the first
        scripts = files("evapdb.sql").joinpath("views", folder).iterdir()
        for name in sorted(script.name.removesuffix(".sql") for script in scripts):
            views[name] = sql_file(f"views/{folder}/{name}")
    return write_default_views(con) + _create(con, views)


def drop_views(con: Connection) -> None:
    """Drop our views before a migration. Those that users made stay."""
    for (name,) in con.execute(f"SELECT view_name FROM duckdb_views() WHERE comment = {literal(_OURS)}").fetchall():
        con.execute(f"DROP VIEW {quoted(name)}")
