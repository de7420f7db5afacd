"""Making, listing, copying, comparing and deleting scenarios and methods."""

from evapdb.errors import EvapdbError
from evapdb.sqltext import Connection, literal, literals, names, quoted, scalar, transaction
from evapdb.storage.built_in import RESERVED, is_shipped, layer_tables, make_way
from evapdb.storage.catalog import TableSpec, read_catalog
from evapdb.storage.layers import (
    BUILT_IN,
    DEFAULT_LAYERS,
    IMPORTED,
    Layer,
    imported_tables,
    latest_holders,
    lineage,
    ranks_for,
    resolve_sql,
)
from evapdb.storage.projections import refuse_outdated_projections


def kind_of_layer(con: Connection, name: str) -> str:
    """scenario or method; an error if the name is neither."""
    kind = "method" if scalar(con, "SELECT kind FROM layer WHERE layer = ?", name) == "method" else "scenario"
    lineage(con, [name], kind)
    return kind


def _not_yours(name: str) -> EvapdbError:
    over = "" if name in (BUILT_IN, IMPORTED) else f", and lay it over this one with --over {name}"
    return EvapdbError(f"{name!r} comes with evapdb and is not yours to change. Choose another name{over}.")


def _take_name(con: Connection, name: str) -> None:
    """See that a name can be the user's."""
    if name in RESERVED:
        raise _not_yours(name)
    if not name.strip() or not name.isprintable():
        raise EvapdbError(f"{name!r} cannot be a scenario's name. Use letters, digits and punctuation.")
    if is_shipped(con, name):
        make_way(con, name)


def open_scenario(con: Connection, name: str, *, over: str | None = None, scale: str | None = None) -> None:
    """Create a scenario if it is new, and set what is given. One laid over a method is a method."""
    _take_name(con, name)
    kind = kind_of_layer(con, over) if over else None
    con.execute("INSERT INTO layer (layer, kind) VALUES (?, ?) ON CONFLICT DO NOTHING", [name, kind or "scenario"])
    if over is not None:
        con.execute("UPDATE layer SET parent = nullif(?, '') WHERE layer = ?", [over, name])
    if scale is not None:
        con.execute("UPDATE layer SET scale = nullif(?, 'run') WHERE layer = ?", [scale, name])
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
        _take_name(con, target)
        kind_of_layer(con, source)
        if scalar(con, "SELECT count(*) FROM layer WHERE layer = ?", target):
            raise EvapdbError(f"{target!r} already exists. Choose another name, or delete it first.")
        for table in layer_tables(con):
            rows = f"SELECT * REPLACE ({literal(target)} AS layer) FROM {table} AS t WHERE t.layer = {literal(source)}"
            con.execute(f"INSERT INTO {table} {rows}")


def delete_scenario(con: Connection, name: str) -> None:
    """Runs keep their own copy of its rows."""
    if is_shipped(con, name):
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


def _table_differences(con: Connection, spec: TableSpec, sides: list[list[Layer]]) -> str:
    """A query for the cells that differ, in the groups that either side touches."""
    layers = [layer for side in sides for layer in side]
    mine = f"inputs.{spec.name} WHERE layer IN {literals(layer.name for layer in layers)}"
    group = "".join(f', "{name}"' for name in spec.group_within_county)
    places = f"SELECT DISTINCT {spec.place} AS county FROM {mine}"
    keys = [column.name for column in spec.columns if column.is_key and column.is_kept]
    values = [column.name for column in spec.columns if not column.is_key and column.is_kept]
    imported = imported_tables(con)

    def side(chosen: list[Layer]) -> str:
        ranks = ranks_for(spec, [*DEFAULT_LAYERS, *chosen], imported)
        rows = resolve_sql(spec, ranks, f"concat_ws(' ', 1{group}) IN (SELECT concat_ws(' ', 1{group}) FROM {mine})")
        cells = (
            ", ".join(f"{{'name': '{name}', 'value': {quoted(name)}::VARCHAR}}" for name in values)
            or "{'name': 'row', 'value': 'present'}"
        )
        return f"""(WITH resolved AS ({rows})
            SELECT county{"".join(f', "{key}"' for key in keys)}, unnest([{cells}], recursive := true) FROM ({places})
            JOIN resolved ON place = if(county IN (SELECT place FROM resolved), county, 0))"""

    key_text = ", ".join(f"'{key}=' || {quoted(key)}" for key in keys) or "''"
    return f"""SELECT '{spec.name}' AS tableName, nullif(county, 0) AS countyID, concat_ws(' ', {key_text}) AS "key",
        name AS "column", a.value AS a, b.value AS b
        FROM {side(sides[0])} AS a FULL JOIN {side(sides[1])} AS b USING ({names(["county", *keys, "name"])})
        WHERE a.value IS DISTINCT FROM b.value ORDER BY {names(["county", *keys, "name"])}"""


def differences_query(con: Connection, first: str | None, second: str) -> str:
    """A query for every value in force that differs between two scenarios. None stands for the defaults."""
    sides = [lineage(con, [name], kind_of_layer(con, name)) if name else [] for name in (first, second)]
    refuse_outdated_projections(con, [layer for side in sides for layer in side])
    catalog = read_catalog(con)
    touched = latest_holders(con, catalog, [layer for side in sides for layer in side])
    queries = [f"({_table_differences(con, catalog[name], sides)})" for name in touched]
    return (
        " UNION ALL ".join(queries)
        or """SELECT '' AS tableName, 0 AS countyID, '' AS "key", '' AS "column", '' AS a, '' AS b LIMIT 0"""
    )
