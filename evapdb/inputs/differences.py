"""The values in force that differ between two scenarios."""

from evapdb.inputs.layers import in_force_sql
from evapdb.sqltext import Connection, literals, names, quoted, sql_template
from evapdb.storage.catalog import TableSpec, read_catalog
from evapdb.storage.layers import DEFAULT_LAYERS, Layer, imported_tables, latest_holders, lineage, ranks_for
from evapdb.storage.projections import refuse_outdated_projections
from evapdb.storage.scenarios import kind_of_layer


def _table_differences(con: Connection, spec: TableSpec, sides: list[list[Layer]]) -> str:
    """A query for the cells that differ, in the groups that either side touches."""
    layers = [layer for side in sides for layer in side]
    mine = f"inputs.{spec.name} WHERE layer IN {literals(layer.name for layer in layers)}"
    group = "".join(f', "{name}"' for name in spec.group_within_county)
    places = f"SELECT DISTINCT {spec.place} AS county FROM {mine}"
    keys = [column.name for column in spec.columns if column.is_key and column.is_saved]
    values = [column.name for column in spec.columns if not column.is_key and column.is_saved]
    imported = imported_tables(con)

    def side(chosen: list[Layer]) -> str:
        ranks = ranks_for(spec, [*DEFAULT_LAYERS, *chosen], imported)
        rows = in_force_sql(
            con, spec, ranks, f"concat_ws(' ', 1{group}) IN (SELECT concat_ws(' ', 1{group}) FROM {mine})"
        )
        cells = (
            ", ".join(f"{{'name': '{name}', 'value': {quoted(name)}::VARCHAR}}" for name in values)
            or "{'name': 'row', 'value': 'present'}"
        )
        return sql_template(
            "storage/scenario_cells",
            rows=rows,
            keys="".join(f', "{key}"' for key in keys),
            cells=cells,
            places=places,
        )

    key_text = ", ".join(f"'{key}=' || {quoted(key)}" for key in keys) or "''"
    return sql_template(
        "storage/scenario_differences",
        table=spec.name,
        key_text=key_text,
        side_a=side(sides[0]),
        side_b=side(sides[1]),
        keys=names(["county", *keys, "name"]),
    )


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
