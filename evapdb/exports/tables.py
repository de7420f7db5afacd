"""The queries behind ``evapdb export``: input tables in the layout that ``load`` and MOVES read, and any other
table.
"""

from collections.abc import Collection, Mapping, Sequence
from itertools import count

from evapdb.analysis.coverage import kept_apart, only
from evapdb.errors import EvapdbError, warn
from evapdb.exports.templates import keyed_query
from evapdb.ids import zone_of
from evapdb.inputs.layers import in_force_sql
from evapdb.sqltext import Connection, column, integers, literal, literals, names, quoted, run_file, scalar
from evapdb.storage.catalog import TableSpec, read_catalog, table_named
from evapdb.storage.layers import DEFAULT_LAYERS, Layer, imported_tables, lineage, ranks_for, tables_in_force
from evapdb.storage.projections import refuse_outdated_projections
from evapdb.storage.runs import Run, read_run
from evapdb.storage.scenarios import kind_of_layer
from evapdb.text import spans

_IN_RUN_UNITS = {"emissionQuant", "ratePerDistance", "ratePerVehicle"}
_FILTERS = {"--run": "MOVESRunID", "--county": "countyID", "--year": "yearID"}


def _rows_query(con: Connection, spec: TableSpec, layers: Sequence[Layer], where: str, county: int | None) -> str:
    """The rows in force. For one county, those that it gets; otherwise every county's, told apart by a FIPS column."""
    if county is not None:
        where += f" AND {spec.place} IN (0, {county:d})"
    rows = in_force_sql(con, spec, ranks_for(spec, layers, imported_tables(con)), where)
    least, most = con.execute(f"SELECT min(place), max(place) FROM ({rows})").fetchall()[0]
    keep = f"place = {most or 0}" if county is not None else "true"
    place = str(county) if county is not None else "place" if least else "if(place = 0, 'ALL', place::VARCHAR)"
    zone = f"{place} * 10" if county is not None or least else "if(place = 0, 'ALL', (place * 10)::VARCHAR)"
    columns = [
        f"{ {'countyID': place, 'zoneID': zone}.get(name, quoted(name)) } AS {quoted(name)}" for name in spec.names
    ]
    columns += [f"{place} AS FIPS"] if most and county is None and not spec.county_column else []
    return f"SELECT {', '.join(columns)} FROM ({rows}) WHERE {keep} ORDER BY place, {names(spec.keys)}"


def places_chosen(run: Run, county: int | None, year: int | None) -> tuple[Sequence[int], Sequence[int]]:
    """The counties and years of a run that ``--county`` and ``--year`` leave."""
    for flag, chosen, its_own in (("--county", county, run.counties), ("--year", year, run.years)):
        if chosen is not None and chosen not in its_own:
            raise EvapdbError(f"{flag} cannot be {chosen}: run {run.id} has {spans(its_own)}.")
    return [county] if county else run.counties, [year] if year else run.years


def _saved_rows_query(con: Connection, spec: TableSpec, run_id: int, county: int | None, year: int | None) -> str:
    """The rows that a run used, in the layout of the input table."""
    run = read_run(con, run_id)
    if not scalar(con, "SELECT count(*) FROM runInput WHERE MOVESRunID = ? AND inputName = ?", run.id, spec.name):
        raise EvapdbError(f"Run {run.id} did not use {spec.name}. Leave out --run to export today's rows.")
    counties, years = places_chosen(run, county, year)
    of_place = {"countyID": "county", "zoneID": "county * 10", "stateID": "county // 1000"}
    values = {
        column.name: f"kept.{quoted(column.name)}" if column.is_saved else of_place[column.name]
        for column in spec.columns
    }
    columns = [f"{value} AS {quoted(name)}" for name, value in values.items()]
    columns += ["county AS FIPS"] if len(counties) > 1 and not spec.county_column else []
    columns += ["year AS runYearID"] if len(years) > 1 and not {"yearID", "fuelYearID"} & set(spec.names) else []
    links = f"""(
        SELECT county, yearID AS year, arg_max(setID, countyID) AS setID
        FROM runInput, unnest({list(counties)}) AS chosen (county)
        WHERE MOVESRunID = {run.id} AND inputName = '{spec.name}'
            AND yearID IN {integers(years)} AND countyID IN (0, county)
        GROUP BY ALL)"""
    rows = f"{links} JOIN used.{spec.name} AS kept USING (setID)"
    if spec.scaled and scalar(con, f"SELECT bool_or(isNational) FROM {rows}"):
        columns.append("isNational")
        warn(f"Where isNational is true, {spec.name} has the nation's figure, of which the county got a share.")
    return f"SELECT DISTINCT {', '.join(columns)} FROM {rows} ORDER BY ALL"


def _unstated_facts(run: Run, columns: Collection[str]) -> dict[str, str]:
    """By the name of a column to add: what these columns of results do not say, and a reader would not assume."""
    in_own_units = bool(_IN_RUN_UNITS.intersection(columns))
    facts = {
        "massUnits": run.mass_units * (in_own_units and run.mass_units != "g"),
        "distanceUnits": run.distance_units * ("ratePerDistance" in columns and run.distance_units != "mi"),
        "timeStep": run.time_step * (in_own_units and run.time_step == "week"),
        "covers": only(run, but=list(kept_apart(run).intersection(columns))),
    }
    return {name: text for name, text in facts.items() if text and name not in columns}


def _with_run_facts(con: Connection, rows: str, columns: Collection[str]) -> str:
    """A query of emissions, with a further column for each thing that some run's rows leave unsaid."""
    if "MOVESRunID" not in columns or not {*_IN_RUN_UNITS, "tons"}.intersection(columns):
        return rows
    held = column(con.execute(f"SELECT MOVESRunID FROM movesRun WHERE MOVESRunID IN (SELECT MOVESRunID FROM ({rows}))"))
    facts, added = {run_id: _unstated_facts(read_run(con, run_id), columns) for run_id in held}, []
    for name in dict.fromkeys(name for run_facts in facts.values() for name in run_facts):
        cases = (
            f"WHEN {run_id} THEN {literal(run_facts[name])}" for run_id, run_facts in facts.items() if name in run_facts
        )
        added.append(f"CASE MOVESRunID {' '.join(cases)} END AS {name}")
    return f"SELECT *, {', '.join(added)} FROM ({rows})" if added else rows


def _other_table(con: Connection, name: str, filters: Mapping[str, int | None]) -> tuple[str, str] | None:
    """A result table or a view, if there is one of this name. ``filters`` are by flag."""
    schema, _, table = name.rpartition(".")
    found = run_file(con, "storage/columns_of", schema=schema or "main", name=table).fetchall()
    if not found:
        return None
    table, columns, conditions = found[0][0], {column for _, column in found}, ["true"]
    for flag, value in filters.items():
        if value is not None and _FILTERS[flag] in columns:
            conditions.append(f"{_FILTERS[flag]} = {value:d}")
        elif value is not None:
            warn(f"{flag} does nothing to {name}, which has no column {_FILTERS[flag]}.")
    rows = f"SELECT * FROM {quoted(schema or 'main')}.{quoted(table)} WHERE {' AND '.join(conditions)}"
    return table, _with_run_facts(con, rows, columns)


def _free_name(name: str, taken: Collection[str]) -> str:
    """A name for a sheet or file that no other of the export has."""
    names = (name if number == 1 else f"{name}{number}" for number in count(1))
    return next(name for name in names if name.lower() not in map(str.lower, taken))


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
    force, defaults included. A run gives the rows that it used.
    """
    catalog = read_catalog(con)
    own = lineage(con, [scenario], kind_of_layer(con, scenario)) if scenario else []
    refuse_outdated_projections(con, own)
    layers = own if own and not template else [*DEFAULT_LAYERS, *own]
    if template not in (None, "blank", "prefilled"):
        raise EvapdbError(f"A template is blank or prefilled, not {template!r}.")
    if template == "prefilled" and not tables and (county is None or year is None):
        raise EvapdbError("A prefilled template of all the county tables needs --county and --year.")
    if template == "blank" and (county is None) != (year is None):
        warn("A template's keys are filled in only if both --county and --year are given.")
    if not tables and not template and not scenario:
        raise EvapdbError("Say what to export: --table, --scenario, --query or --template.")
    if run_id is not None and (scenario or template):
        raise EvapdbError("--run gives the rows that a run used, and --scenario or --template today's. Give one.")
    if run_id is not None:
        read_run(con, run_id)
    queries: dict[str, str] = {}
    specs = []
    for name in dict.fromkeys(tables):
        is_input = template or name.lower() in map(str.lower, catalog)
        if not is_input and (other := _other_table(con, name, {"--run": run_id, "--county": county, "--year": year})):
            queries[_free_name(other[0], queries)] = other[1]
        elif run_id is not None:
            spec = table_named(catalog, name)
            queries[_free_name(spec.name, queries)] = _saved_rows_query(con, spec, run_id, county, year)
        else:
            specs.append(table_named(catalog, name))
    if scenario and tables and not specs:
        warn("--scenario does nothing, because no input table is named.")
    if not tables:
        held = tables_in_force(con, catalog, own)
        chosen = list(catalog.having("template")) if template else held
        if template == "prefilled" and (forms := [name for name in held if "VMT" in catalog[name].traits]):
            chosen = [forms[0] if "VMT" in catalog[name].traits else name for name in chosen]
        specs = [catalog[name] for name in chosen]

    for spec in specs:
        if spec.name == "zoneMonthHour" and not (scenario or template or spec.name in imported_tables(con)):
            warn("The default weather is the built-in estimate. Loaded into a scenario, it is no longer labelled so.")
            zones = "true" if county is None else f"zoneID = {zone_of(county):d}"
            queries[spec.name] = f"FROM zoneMonthHour WHERE {zones}"
            continue
        if template == "blank" and county and year and (keyed := keyed_query(spec, county, year)):
            queries[spec.name] = keyed
            continue
        conditions = [
            f"{name} = {year:d}" for name in ("yearID", "fuelYearID") if year is not None and name in spec.group
        ]
        if template == "blank":
            conditions.append("false")
        elif template and county is not None and spec.scaled:
            county_layers = literals(layer.name for layer in layers if not layer.is_national)
            conditions.append(
                f"layer IN {county_layers}"
            )  # loaded again, the nation's figures would be taken for the county's
        elif template and county is not None and year is not None and spec.name in ("fuelSupply", "fuelFormulation"):
            listed = _rows_query(
                con, catalog["regionCounty"], layers, f"fuelYearID = {year:d} AND regionCodeID = 1", county
            )
            regions = (
                f"fuelRegionID IN "
                f"{integers(value for (value,) in con.execute(f'SELECT regionID FROM ({listed})').fetchall())}"
            )
            supply = _rows_query(con, catalog["fuelSupply"], layers, f"fuelYearID = {year:d} AND {regions}", county)
            conditions.append(
                regions
                if spec.name == "fuelSupply"
                else f"fuelFormulationID IN (SELECT fuelFormulationID FROM ({supply}))"
            )
        queries[_free_name(spec.name, queries)] = _rows_query(
            con, spec, layers, " AND ".join(conditions) or "true", county
        )
    if not queries:
        raise EvapdbError(f"The scenario {scenario!r} holds no rows, so there is nothing to export.")
    return queries
