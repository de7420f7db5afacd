"""Whole input tables in force, for the calculators that are not run county by county."""

from collections.abc import Collection, Sequence

import numpy as np

from evapdb.inputs.checks.findings import Report, error
from evapdb.inputs.checks.keys import check_keys
from evapdb.inputs.checks.values import check_shares, check_values
from evapdb.inputs.layers import in_force_sql
from evapdb.rows import Rows
from evapdb.sqltext import Connection, names
from evapdb.storage.catalog import Catalog
from evapdb.storage.layers import DEFAULT_LAYERS, imported_tables, latest_holders, lineage, ranks_for


def held_tables(con: Connection, tables: Collection[str], scenarios: Sequence[str]) -> list[str]:
    """Those of the tables that the scenarios have rows of."""
    return list(latest_holders(con, tables, lineage(con, scenarios, "scenario")))


def read_checked(
    con: Connection,
    catalog: Catalog,
    tables: Sequence[str],
    scenarios: Sequence[str],
    report: Report,
    methods: Sequence[str] = (),
) -> dict[str, Rows]:
    """The rows in force. Their blanks, ranges, shares and keys are checked into ``report``."""
    layers = [*DEFAULT_LAYERS, *lineage(con, methods, "method"), *lineage(con, scenarios, "scenario")]
    imported, result = imported_tables(con), {}
    for name in tables:
        spec = catalog[name]
        query = in_force_sql(con, spec, ranks_for(spec, layers, imported))
        columns = con.execute(
            f"SELECT {names(spec.names)}, place, rowID FROM ({query}) ORDER BY {names(spec.keys)}, layerRank"
        ).fetchnumpy()
        place, marks = np.asarray(columns.pop("place")), {"rowID": np.asarray(columns.pop("rowID"))}
        result[name] = rows = Rows(columns, marks)
        if not spec.county_column and place.any():
            message = "Some rows are for one county, but this table is not by county."
            report.add([error(name, message, "Load it without a FIPS column or --county.")])
        elif len(rows):
            report.add(check_values(rows, spec) + check_shares(rows, spec), None, result)
    for name in held_tables(con, tables, scenarios):
        check_keys(con, layers, catalog[name], [layer.name for layer in layers if layer.kind == "scenario"], report)
    return result
