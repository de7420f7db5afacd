"""The queries behind ``evapdb export``: input tables in the layout that ``load`` and MOVES read, and any other
table.
"""

from collections.abc import Sequence

from evapdb.errors import EvapdbError
from evapdb.sqltext import Connection, integers, names, quoted, scalar
from evapdb.storage.catalog import TableSpec, read_catalog, table_named
from evapdb.storage.layers import (
    DEFAULT_LAYERS,
    Layer,
    imported_tables,
    lineage,
    ranks_for,
    resolve_sql,
    tables_in_force,
)
from evapdb.storage.scenarios import kind_of_layer


def _rows_query(con: Connection, spec: TableSpec, layers: Sequence[Layer], where: str, county: int | None) -> str:
    """The rows in force. For one county, those that it gets; otherwise every county's, told apart by a FIPS column."""
    if county is not None:
        where += f" AND {spec.place} IN (0, {county:d})"
    rows = resolve_sql(spec, ranks_for(spec, layers, imported_tables(con)), where)
    least, most = con.execute(f"SELECT min(place), max(place) FROM ({rows})").fetchall()[0]
    keep = f"place = {most or 0}" if county is not None else "true"
    place = str(county) if county is not None else "place" if least else "if(place = 0, 'ALL', place::VARCHAR)"
    zone = f"{place} * 10" if county is not None or least else "if(place = 0, 'ALL', (place * 10)::VARCHAR)"
    columns = [
        f"{ {'countyID': place, 'zoneID': zone}.get(name, quoted(name)) } AS {quoted(name)}" for name in spec.names
    ]
    columns += [f"{place} AS FIPS"] * bool(most and county is None and not spec.county_column)
    return f"SELECT {', '.join(columns)} FROM ({rows}) WHERE {keep} ORDER BY place, {names(spec.keys)}"


def _other_table(con: Connection, name: str, run_id: int | None) -> tuple[str, str] | None:
    schema, _, table = name.rpartition(".")
    where = "table_catalog = current_database() AND lower(table_schema) = lower(?) AND lower(table_name) = lower(?)"
    found = scalar(con, f"SELECT table_name FROM information_schema.tables WHERE {where}", schema or "main", table)
    if found is None:
        return None
    return found, f"SELECT * FROM {quoted(schema or 'main')}.{quoted(found)}" + (
        f" WHERE MOVESRunID = {run_id:d}" if run_id else ""
    )


def export_queries(
    con: Connection,
    tables: Sequence[str],
    scenario: str | None,
    template: str | None,
    county: int | None,
    year: int | None,
    run_id: int | None,
) -> dict[str, str]:
    """A query for each table to write.

    A scenario alone gives its own rows, with those of the scenarios under it. A prefilled template gives the rows in
    force, defaults included.
    """
    catalog = read_catalog(con)
    own = lineage(con, [scenario], kind_of_layer(con, scenario)) if scenario else []
    layers = own if own and not template else [*DEFAULT_LAYERS, *own]
    if template not in (None, "blank", "prefilled"):
        raise EvapdbError(f"A template is blank or prefilled, not {template!r}.")
    if template == "prefilled" and not tables and (county is None or year is None):
        raise EvapdbError("A prefilled template of all the county tables needs --county and --year.")
    if not tables and not template and not scenario:
        raise EvapdbError("Say what to export: --table, --scenario, --query or --template.")
    queries, specs = {}, []
    for name in tables:
        is_input = template or name.lower() in map(str.lower, catalog)
        if not is_input and (other := _other_table(con, name, run_id)):
            queries[other[0]] = other[1]
        else:
            specs.append(table_named(catalog, name))
    if not tables:
        held = tables_in_force(con, catalog, own)
        chosen = list(catalog.having("template")) if template else held
        if template == "prefilled" and (forms := [name for name in held if "VMT" in catalog[name].traits]):
            chosen = [forms[0] if "VMT" in catalog[name].traits else name for name in chosen]
        specs = [catalog[name] for name in chosen]

    for spec in specs:
        conditions = [
            f"{name} = {year:d}" for name in ("yearID", "fuelYearID") if year is not None and name in spec.group
        ]
        if template == "blank":
            conditions.append("false")
        elif template and county is not None and spec.scaled:
            conditions.append("NOT isNational")  # loaded again, the nation's figures would be taken for the county's
        elif template and county is not None and year is not None and spec.name in ("fuelSupply", "fuelFormulation"):
            listed = _rows_query(
                con, catalog["regionCounty"], layers, f"fuelYearID = {year:d} AND regionCodeID = 1", county
            )
            regions = (
                f"fuelRegionID IN "
                f"{integers(each for (each,) in con.execute(f'SELECT regionID FROM ({listed})').fetchall())}"
            )
            supply = _rows_query(con, catalog["fuelSupply"], layers, f"fuelYearID = {year:d} AND {regions}", county)
            conditions.append(
                regions
                if spec.name == "fuelSupply"
                else f"fuelFormulationID IN (SELECT fuelFormulationID FROM ({supply}))"
            )
        queries[spec.name] = _rows_query(con, spec, layers, " AND ".join(conditions) or "true", county)
    if not queries:
        raise EvapdbError(f"The scenario {scenario!r} holds no rows, so there is nothing to export.")
    return queries
