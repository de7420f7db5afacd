"""A template for a new county: its tables with their keys filled in, and instructions."""

from evapdb.ids import DRIVEN_ROADS, zone_of
from evapdb.sqltext import literal, names, quoted, sql_file
from evapdb.storage.catalog import ColumnSpec, TableSpec

#: Only the modeller knows which rows these need.
_WITHOUT_KEYS = ("county", "imCoverage")
#: These have their keys in ``sql/templates``.
_WITH_OWN_KEYS = ("avft", "fuelFormulation", "fuelSupply", "fuelUsageFraction")
_STEPS = (
    "Fill in the blank columns of the sheets that you have figures for. Their meanings and units are below.",
    "Population, VMT, weather and fuel matter most. Fill in fuelSupply and fuelFormulation together.",
    "Leave any other sheet as it is. It is passed over, and a run names the default or estimate that stands in for it.",
    "In a sheet that you use, delete the rows that you do not need, such as other months. A blank is not taken as 0.",
    "Then run: evapdb load FILE --scenario NAME, and: evapdb check --scenario NAME",
)


def _values(column: ColumnSpec, county: int, year: int) -> str:
    fixed = {"countyID": [county], "zoneID": [zone_of(county)], "yearID": [year], "roadTypeID": DRIVEN_ROADS}
    values = (
        fixed.get(column.name)
        or list(map(int, column.allowed))
        or range(int(column.low or 0), int(column.high or 0) + 1)
    )
    return f"(SELECT unnest({list(map(int, values))}) AS {quoted(column.name)})"


def keyed_query(spec: TableSpec, county: int, year: int) -> str | None:
    """A row for each key that the county needs in that year, with its values blank."""
    if spec.name in _WITHOUT_KEYS or "template" not in spec.traits:
        return None
    if spec.name in _WITH_OWN_KEYS:
        chosen = f"SELECT {county:d} AS countyID, {year:d} AS yearID"
        keys = f"WITH chosen AS ({chosen}) FROM ({sql_file(f'templates/{spec.name}')})"
    else:
        keys = "FROM " + ", ".join(_values(column, county, year) for column in spec.columns if column.is_key)
    no_rows = f"SELECT {names(spec.names)} FROM inputs.{spec.name} WHERE false"
    fips = f", {county:d} AS FIPS" if not spec.county_column else ""
    return f"SELECT {names(spec.names)}{fips} FROM (({no_rows}) UNION ALL BY NAME ({keys})) ORDER BY {names(spec.keys)}"


def instructions_query(tables: list[str]) -> str:
    steps = ", ".join(map(literal, _STEPS))
    chosen = f"SELECT [{steps}] AS steps, [{', '.join(map(literal, tables))}] AS sheets"
    return f"WITH chosen AS ({chosen}) FROM ({sql_file('templates/instructions')})"
