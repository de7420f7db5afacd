"""Keys in scenarios that join to nothing.

These are checked in every row of a scenario, selected or not: a row with a mistyped key is selected by no run, and
the default that it was meant to replace would be used in silence.
"""

from collections.abc import Sequence

from evapdb.checks.findings import Report, error
from evapdb.sqltext import Connection, literal, quoted
from evapdb.storage.catalog import Catalog, TableSpec
from evapdb.storage.layers import Layer

#: For a table, the columns that must be found in another.
_PARENTS = {
    "sampleVehicleTrip": ("vehID, dayID", "sampleVehicleDay"),
    "tankTemperatureRise": ("tankTemperatureGroupID", "sourceTypeModelYearGroup"),
    "cumTVVCoeffs": ("modelYearGroupID", "modelYearGroup"),
    "hcPermeationCoeff": ("etohThreshID", "etohBin"),
    "driveScheduleAssoc": ("driveScheduleID", "driveSchedule"),
}


def _tests(spec: TableSpec, everywhere: str) -> list[tuple[str, str, str]]:
    """The column, the condition that a faulty row meets, and the remedy."""
    tests = []
    for column in spec.columns:
        name = quoted(column.name)
        if column.allowed and (column.is_key or column.is_whole):
            tests.append(
                (
                    column.name,
                    f"{name} NOT IN ({', '.join(map(literal, column.allowed))})",
                    f"It must be {column.limits}.",
                )
            )
        elif column.is_whole and column.never_blank and column.low is not None:
            above = "" if column.high is None else f" OR {name} > {column.high:.0f}"
            tests.append((column.name, f"({name} < {column.low:.0f}{above})", f"It must be {column.limits}."))
    if "zoneID" in spec.names:
        own = " OR zoneID <> countyID * 10" * ("countyID" in spec.names)
        tests.append(("zoneID", f"(zoneID % 10 <> 0{own})", "A zone is its county's FIPS code times 10."))
    if spec.name == "fuelUsageFraction":
        tests.append(("modelYearGroupID", "modelYearGroupID <> 0", "It must be 0, which is every model year."))
    if spec.name in ("modelConstant", "methodSetting"):
        key = spec.keys[0]
        tests.append((key, f"{key} NOT IN (SELECT {key} FROM {spec.name})", f"The view {spec.name} lists the names."))
    if spec.name in _PARENTS:
        columns, parent = _PARENTS[spec.name]
        known = f"SELECT ({columns}) FROM inputs.{parent} WHERE layer IN ({everywhere})"
        tests.append((columns.split(",")[0], f"({columns}) NOT IN ({known})", f"Correct it, or add it to {parent}."))
    return tests


def check_scenario_keys(
    con: Connection, catalog: Catalog, layers: Sequence[Layer], tables: Sequence[str], report: Report
) -> None:
    """Report the faulty keys in these tables of the run's scenarios and method."""
    everywhere = ", ".join(literal(layer.name) for layer in layers)
    theirs = ", ".join(literal(layer.name) for layer in layers if layer.kind in ("method", "scenario"))
    tests = [(name, *test) for name in tables for test in _tests(catalog[name], everywhere)]
    for name in tables:
        mine = [test for test in tests if test[0] == name]
        rows = f"inputs.{name} WHERE layer IN ({theirs})"
        if (
            not mine
            or not con.execute(f"SELECT 1 FROM {rows} AND ({' OR '.join(test[2] for test in mine)}) LIMIT 1").fetchall()
        ):
            continue
        for _, column, condition, remedy in mine:
            faults = con.execute(
                f"SELECT {quoted(column)}, list(rowid ORDER BY rowid)[:500] FROM {rows} AND {condition} GROUP BY "
                f"ALL ORDER BY 1"
            )
            report.add(
                error(name, f"{value!r} joins to nothing.", remedy, column, ids) for value, ids in faults.fetchall()
            )
