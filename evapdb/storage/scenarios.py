"""Making, listing, copying, comparing and deleting scenarios and methods."""

from evapdb.errors import EvapdbError
from evapdb.sqltext import Connection, execute, literal, scalar, transaction
from evapdb.storage.built_in import RESERVED_PREFIX, is_built_in, layer_tables
from evapdb.storage.catalog import read_catalog
from evapdb.storage.layers import (
    BUILT_IN,
    IMPORTED,
    lineage,
)


def kind_of_layer(con: Connection, name: str) -> str:
    """scenario or method; an error if the name is neither."""
    kind = "method" if scalar(con, "SELECT kind FROM layer WHERE layer = ?", name) == "method" else "scenario"
    lineage(con, [name], kind)
    return kind


def _not_yours(name: str) -> EvapdbError:
    over = "" if name in (BUILT_IN, IMPORTED) else f", and lay it over this one with --over {name}"
    return EvapdbError(f"{name!r} comes with evapdb and is not yours to change. Choose another name{over}.")


def _check_name(con: Connection, name: str) -> None:
    """Refuse a name that a user's scenario or method cannot have."""
    is_new = not scalar(con, "SELECT count(*) FROM layer WHERE layer = ?", name)
    if is_built_in(con, name):
        raise _not_yours(name)
    if is_new and name.startswith(RESERVED_PREFIX):
        raise EvapdbError(f"Names that begin with {RESERVED_PREFIX} are for built-in layers. Choose another name.")
    if not name.strip() or not name.isprintable():
        raise EvapdbError(f"{name!r} cannot be a scenario's name. Use letters, digits and punctuation.")


def open_scenario(con: Connection, name: str, *, over: str | None = None, scale: str | None = None) -> None:
    """Create a scenario if it is new, and set what is given. One laid over a method is a method."""
    _check_name(con, name)
    kind = kind_of_layer(con, over) if over else None
    execute(con, "INSERT INTO layer (layer, kind) VALUES (?, ?) ON CONFLICT DO NOTHING", name, kind or "scenario")
    if over is not None:
        execute(con, "UPDATE layer SET parent = nullif(?, '') WHERE layer = ?", over, name)
    if scale is not None:
        execute(con, "UPDATE layer SET scale = nullif(?, 'run') WHERE layer = ?", scale, name)
    kind_of_layer(con, name)  # which refuses a loop, a parent of the other kind, and an unknown scale


def list_query(con: Connection) -> str:
    """A query for each scenario and method, with the tables that it holds."""
    held = " UNION ALL ".join(
        f"SELECT layer, '{name}' AS name, count(*) AS n FROM inputs.{name} GROUP BY layer" for name in read_catalog(con)
    )
    return f"""
        SELECT
            layer AS name, kind, parent AS "over", scale, coalesce(sum(n), 0)::BIGINT AS "rows",
            string_agg(held.name, ', ' ORDER BY lower(held.name)) AS "tables"
        FROM layer LEFT JOIN ({held}) AS held USING (layer)
        WHERE kind IN ('scenario', 'method')
        GROUP BY ALL
        ORDER BY kind DESC, layer"""


def copy_scenario(con: Connection, source: str, target: str) -> None:
    with transaction(con):
        _check_name(con, target)
        kind_of_layer(con, source)
        if scalar(con, "SELECT count(*) FROM layer WHERE layer = ?", target):
            raise EvapdbError(f"{target!r} already exists. Choose another name, or delete it first.")
        for table in layer_tables(con):
            rows = f"SELECT * REPLACE ({literal(target)} AS layer) FROM {table} AS t WHERE t.layer = {literal(source)}"
            con.execute(f"INSERT INTO {table} {rows}")


def delete_scenario(con: Connection, name: str) -> None:
    """Runs keep their own copy of its rows."""
    if is_built_in(con, name):
        raise _not_yours(name)
    if not scalar(con, "SELECT count(*) FROM layer WHERE layer = ?", name):
        kind_of_layer(con, name)
    if children := scalar(con, "SELECT string_agg(layer, ', ') FROM layer WHERE parent = ?", name):
        raise EvapdbError(
            f"{children} is laid over {name!r}. "
            f"Delete that first, or move it with `evapdb scenario set NAME --over OTHER`."
        )
    with transaction(con):
        for table in layer_tables(con):
            con.execute(f"DELETE FROM {table} WHERE layer = {literal(name)}")
