"""The names that people query. Views hold no data, so they are rewritten whenever what they show has changed."""

from importlib.resources import files

from evapdb.sqltext import Connection, literal, names, quoted, sql_file
from evapdb.storage.catalog import read_catalog
from evapdb.storage.layers import DEFAULT_LAYERS, imported_tables, ranks_for, resolve_sql

_OURS = "Written by evapdb"


def _create(con: Connection, name: str, query: str) -> None:
    con.execute(f"CREATE OR REPLACE VIEW {quoted(name)} AS {query}\n; COMMENT ON VIEW {quoted(name)} IS '{_OURS}'")


def write_default_views(con: Connection) -> None:
    """Show the defaults in force under MOVES's plain names."""
    imported = imported_tables(con)
    for spec in read_catalog(con).values():
        ranks = ranks_for(spec, DEFAULT_LAYERS, imported)
        query = resolve_sql(spec, ranks, "forCountyID = 0", contested=spec.origin == "MOVES, filled in")
        _create(con, spec.name, f"SELECT {names(spec.names)} FROM ({query})")


def write_views(con: Connection) -> None:
    """Write every view: the defaults, the steps of finished runs, and those in ``sql/views``."""
    write_default_views(con)
    finished = "MOVESRunID IN (SELECT MOVESRunID FROM results.run WHERE status = 'finished')"
    for (name,) in con.execute("SELECT tableName FROM tableDictionary WHERE schemaName = 'steps'").fetchall():
        _create(con, name, f"SELECT * FROM steps.{name} WHERE {finished}")
    for folder in ("moves", "named"):  # the second builds on the first
        for name in sorted(
            item.name.removesuffix(".sql") for item in files("evapdb.sql").joinpath("views", folder).iterdir()
        ):
            _create(con, name, sql_file(f"views/{folder}/{name}"))


def drop_views(con: Connection) -> None:
    """Drop our views before a migration. Those that users made stay."""
    for (name,) in con.execute(f"SELECT view_name FROM duckdb_views() WHERE comment = {literal(_OURS)}").fetchall():
        con.execute(f"DROP VIEW {quoted(name)}")
