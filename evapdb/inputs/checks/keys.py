"""Keys in scenarios that join to nothing, and rows that are at odds with the defaults that they replace.

These are checked in every row of a scenario, selected or not: a row with a mistyped key is selected by no run, and
the default that it was meant to replace would be used in silence.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from evapdb.ids import EVAP_PROCESSES, FUEL_TYPES, OTHER_PROCESSES, Mode, Pollutant, Process
from evapdb.inputs.checks.findings import Finding, Report
from evapdb.sqltext import Connection, integers, literals, quoted
from evapdb.storage.catalog import ColumnSpec, TableSpec
from evapdb.storage.layers import IMPORTED, Layer

#: A constant that is more than this many times its default, or as many times less, is remarked on.
_FAR = 10
#: The largest in EPA's table is 1.53.
_MAX_IM_FACTOR = 3
#: An assumption: a unit risk below this is per person. Benzene's is 2 to 8 per million, or 0.000002 to 0.000008.
_MIN_UNIT_RISK = 0.002


@dataclass(frozen=True)
class Rule:
    column: str
    is_faulty: str  #: a condition on the table's row, which is named ``t``
    remedy: str
    message: str = "{} joins to nothing."
    severity: str = "error"


def _of_schema(column: ColumnSpec, layers: str) -> Iterator[Rule]:
    """What a key's declaration says: the values that it may take, and the table that lists them."""
    name = f"t.{quoted(column.name)}"
    if column.allowed and (column.is_key or column.is_whole):
        yield Rule(column.name, f"{name} NOT IN {literals(column.allowed)}", f"It must be {column.limits}.")
    elif column.is_whole and column.low is not None:
        above = "" if column.high is None else f" OR {name} > {column.high:.0f}"
        yield Rule(column.name, f"({name} < {column.low:.0f}{above})", f"It must be {column.limits}.")
    if column.joins:
        target, *along = column.joins.split()
        parent, theirs = target.split(".")
        agree = "".join(f" AND parent.{name} = t.{name}" for name in along)
        found = f"FROM inputs.{parent} AS parent WHERE layer IN {layers} AND parent.{theirs} = {name}{agree}"
        yield Rule(column.name, f"({name} IS NOT NULL AND NOT EXISTS ({found}))", f"Correct it, or add it to {parent}.")


def _of_compound_keys(spec: TableSpec, layers: str) -> Iterator[Rule]:
    """The keys that are made of others."""
    if spec.county_column:
        other = f"forCountyID <> 0 AND {spec.place} <> forCountyID"
        yield Rule("forCountyID", other, f"It must be 0, or the county of {spec.county_column}.")
    if "zoneID" in spec.names:
        own = " OR zoneID <> countyID * 10" if "countyID" in spec.names else ""
        yield Rule("zoneID", f"(zoneID % 10 <> 0{own})", "A zone is its county's FIPS code times 10.")
    if "polProcessID" in spec.names:
        unknown = f"polProcessID > 100 AND polProcessID % 100 NOT IN {integers([*Process, *OTHER_PROCESSES])}"
        yield Rule("polProcessID", unknown, "It is pollutantID × 100 + processID, such as 112 for THC from venting.")
    if "of THC" in spec.traits:
        other = f"polProcessID // 100 > {Pollutant.THC:d} AND polProcessID % 100 IN {integers(EVAP_PROCESSES)}"
        yield Rule("polProcessID", other, "Only the rows of THC are read: 111 to 113.", "{} is not used.", "warning")
    if "sourceBinID" in spec.names:
        groups = (
            f"SELECT shortModYrGroupID FROM inputs.modelYearGroup WHERE layer IN {layers} AND shortModYrGroupID < 100"
        )
        parts = (
            f"sourceBinID // {10**16} - 100 IN {integers(FUEL_TYPES)}",
            f"sourceBinID // {10**10} % 100 IN ({groups})",
            f"sourceBinID % {10**10} = 0",
        )
        yield Rule("sourceBinID", f"NOT ({' AND '.join(parts)})", "The data dictionary says how it is made.")
    if spec.needs_each_class:
        remedy = "Give a row for each class. In a table of rates, `evapdb load` does that for a row of class 0."
        yield Rule("regClassID", "regClassID = 0", remedy, "No vehicle has class {}.")
    if "opModeID" in spec.names:
        yield Rule("opModeID", f"opModeID NOT IN {integers(Mode)}", "It must be 150, 151 or 300.")
    if spec.name == "fuelUsageFraction":
        yield Rule("modelYearGroupID", "modelYearGroupID <> 0", "It must be 0, which is every model year.")


def _against_defaults(spec: TableSpec) -> Iterator[Rule]:
    """Rows that are at odds with the defaults, which are in the views under the tables' own names."""
    same_key = " AND ".join(f"usual.{quoted(name)} = t.{quoted(name)}" for name in spec.keys)
    typical = f"FROM main.{spec.name} AS usual WHERE {same_key}"
    if "named" in spec.traits:
        yield Rule(spec.keys[0], f"NOT EXISTS ({typical})", f"The view {spec.name} lists the names.")
    if spec.name == "modelConstant":
        is_far = f"t.value / usual.value NOT BETWEEN 1 / {_FAR} AND {_FAR} AND t.value <> usual.value"
        is_far += f" AND t.layer <> '{IMPORTED}' AND t.layer NOT IN (SELECT layer FROM shippedLayer)"
        remedy = "It is used as given. The view modelConstant has the default and its unit."
        yield Rule("value", f"EXISTS ({typical} AND {is_far})", remedy, "{} is far from the default.", "warning")
    if spec.name == "unitRisk":
        message = "{} is a risk per person, and this column is per million people."
        remedy = "Multiply it by 1,000,000, so that 7.8e-6 is 7.8."
        yield Rule("unitRisk", f"t.unitRisk > 0 AND t.unitRisk < {_MIN_UNIT_RISK}", remedy, message)
    if spec.name == "imFactor":
        message = f"An I/M test more than {_MAX_IM_FACTOR} times as good as the reference one is unheard of."
        yield Rule("IMFactor", f"abs(IMFactor) > {_MAX_IM_FACTOR}", "It is used as given.", message, "warning")
    if spec.name == "sampleVehicleDay":
        trips = " OR ".join(f"t.{name} IN (SELECT {name} FROM inputs.sampleVehicleTrip)" for name in ("layer", "vehID"))
        message = "These vehicles are not in the defaults, and the scenario has no trips."
        yield Rule(
            "vehID", f"NOT ({trips} OR EXISTS ({typical}))", "They are taken as parked all day.", message, "warning"
        )
    if spec.name == "comminglingFactor":
        earlier = "FROM inputs.comminglingFactor AS other WHERE other.layer = t.layer AND other.stepID < t.stepID"
        message = "The steps are not in the order of their blendShare."
        yield Rule("stepID", f"EXISTS ({earlier} AND other.blendShare > t.blendShare)", "Number them again.", message)
    if spec.name == "cumTVVCoeffs":
        resized = "abs(t.averageCanisterCapacity / nullif(usual.averageCanisterCapacity, 0) - 1) > 0.001"
        yield Rule(
            "averageCanisterCapacity",
            f"EXISTS ({typical} AND usual.tvvEquation = t.tvvEquation AND {resized})",
            "A smaller canister can then vent less. `evapdb derive venting-curve` makes a curve that fits it.",
            "The capacity is changed, but tvvEquation is still the curve that belongs to the old capacity.",
            "warning",
        )


def _findings(con: Connection, spec: TableSpec, theirs: str, everywhere: str) -> Iterator[Finding]:
    rules = [rule for column in spec.columns for rule in _of_schema(column, everywhere)]
    rules += [*_of_compound_keys(spec, everywhere), *_against_defaults(spec)]
    rows = f"inputs.{spec.name} AS t WHERE t.layer IN {theirs}"
    # MOVES's tables also have the rows of exhaust.
    if "processID" in spec.keys:
        rows += f" AND processID NOT IN {integers(OTHER_PROCESSES)}"
    if "polProcessID" in spec.keys:
        rows += (
            f" AND (polProcessID NOT BETWEEN 100 AND 999999 OR polProcessID % 100 NOT IN {integers(OTHER_PROCESSES)})"
        )
    any_fault = " OR ".join(f"({rule.is_faulty})" for rule in rules)
    if not rules or not con.execute(f"SELECT 1 FROM {rows} AND ({any_fault}) LIMIT 1").fetchall():
        return
    for rule in rules:
        value = f"t.{quoted(rule.column)}" if "{}" in rule.message else "NULL"
        query = f"""SELECT {value}, list(t.rowid ORDER BY t.rowid)[:500] FROM {rows} AND {rule.is_faulty}
            GROUP BY 1 ORDER BY 1"""
        for found, ids in con.execute(query).fetchall():
            message = rule.message.format(repr(found))
            yield Finding(rule.severity, spec.name, message, rule.remedy, rule.column, tuple(ids))


def check_keys(con: Connection, layers: Sequence[Layer], spec: TableSpec, among: Sequence[str], report: Report) -> None:
    """Report the faults in a table's rows of some of a run's layers."""
    report.add(_findings(con, spec, literals(among), literals(layer.name for layer in layers)))
