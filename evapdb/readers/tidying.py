"""What is done to typed rows before they are stored: older layouts are brought up to date, and repeats settled."""

from evapdb.errors import EvapdbError
from evapdb.ids import REGULATORY_CLASSES, SOURCE_TYPES
from evapdb.readers.values import MAX_SHOWN
from evapdb.sqltext import Connection, column, execute, names, quoted, scalar, sql_template
from evapdb.storage.catalog import TableSpec
from evapdb.text import spans


def settle_counties(con: Connection, spec: TableSpec, table: str, origin: str) -> None:
    """A table with a county column of its own needs no other, so long as the two agree."""
    if spec.county_column is None:
        if line := scalar(
            con, f"SELECT min(originRow) FROM {table} WHERE forCountyID NOT BETWEEN 1001 AND 99999 AND forCountyID <> 0"
        ):
            raise EvapdbError(
                f"{origin}, row {line}, county column: this is not a FIPS code. "
                f"Give 2 digits of state and 3 of county, or ALL."
            )
        return
    own, factor = spec.county_column, 10 if spec.county_column == "zoneID" else 1
    clash = con.execute(
        f"SELECT originRow, {own}, forCountyID FROM {table} WHERE forCountyID <> 0 AND {spec.place} <> forCountyID "
        f"ORDER BY 1 LIMIT 1"
    ).fetchall()
    if clash:
        line, value, county = clash[0]
        raise EvapdbError(
            f"{origin}, row {line}, column {own}: {value} is not of county {county}, which the row is for. "
            f"Correct one of them."
        )
    con.execute(
        f"UPDATE {table} SET {own} = forCountyID * {factor} WHERE {own} = 0; UPDATE {table} SET forCountyID = 0"
    )


def settle_repeats(con: Connection, spec: TableSpec, table: str, origin: str) -> list[str]:
    """Keep one row of each key. Exact repeats are harmless, and so is an extra 0; any other is an error."""
    key = names([*spec.keys, "forCountyID"])
    con.execute(f"CREATE OR REPLACE TEMP TABLE repeated AS SELECT {key} FROM {table} GROUP BY ALL HAVING count(*) > 1")
    if not scalar(con, "SELECT count(*) FROM repeated"):
        return []
    rest = [column for column in spec.columns if not column.is_key]
    values = [word for word in rest if word.type == "DOUBLE" and word.is_required]
    zero = f"coalesce({quoted(values[0].name)} = 0, false)" if len(values) == 1 and values[0].low == 0 else "false"
    content = f"row({names(word.name for word in rest) or 1})"
    groups = sql_template("load/repeated_keys", key=key, content=content, zero=zero, table=table)

    def describe(where: str) -> tuple[int, list[str]]:
        rows = con.execute(
            f"SELECT count(*) OVER (), lines, {key} FROM ({groups}) WHERE {where} ORDER BY lines LIMIT {MAX_SHOWN}"
        ).fetchall()
        keys = (
            ", ".join(
                f"{name} {value}"
                for name, value in zip([*spec.keys, "county"], row[2:], strict=True)
                if value or name != "county"
            )
            for row in rows
        )
        return rows[0][0] if rows else 0, [
            f"{origin}, rows {', '.join(map(str, row[1]))}: the key {key} is repeated"
            for row, key in zip(rows, keys, strict=True)
        ]

    count, texts = describe("versions > 1")
    if count:
        county = (
            " If the rows are for different counties, add a FIPS column."
            if count > MAX_SHOWN and spec.county_column is None
            else ""
        )
        of_column = f" of {values[0].name}" if len(values) == 1 else ""
        more = [f"{origin}: {count - len(texts):,} more keys like these.{county}"] if count > len(texts) else []
        raise EvapdbError(
            "\n".join([f"{text}, with different values{of_column}. Keep one row." for text in texts] + more)
        )
    warnings = []
    for where, what in (
        ("has_zero", "and its extra value is 0. The other value is used"),
        ("NOT has_zero", "with the same values. It is counted once"),
    ):
        count, texts = describe(where)
        warnings += [
            f"{text}, {what}." + (f" So are {count - 1:,} other keys." if count > 1 else "") for text in texts[:1]
        ]
    con.execute(sql_template("load/drop_repeats", table=table, key=key, zero=zero))
    return warnings


def modernise(con: Connection, spec: TableSpec, table: str, origin: str) -> list[str]:
    """Bring MOVES2010b's values up to date, and say what was done."""
    done = []
    if spec.name in ("HPMSVtypeYear", "HPMSVtypeDay") and scalar(
        con, f"SELECT count(*) FROM {table} WHERE HPMSVtypeID IN (20, 30)"
    ):
        if line := scalar(con, f"SELECT min(originRow) FROM {table} WHERE HPMSVtypeID = 25"):
            raise EvapdbError(
                f"{origin}, row {line}, column HPMSVtypeID: class 25 is classes 20 and 30 together. "
                f"Give one or the other."
            )
        miles = "VMT" if "VMT" in spec.names else "HPMSBaseYearVMT"
        others = names([name for name in [*spec.keys, "forCountyID"] if name != "HPMSVtypeID"])
        con.execute(sql_template("load/join_light_duty", table=table, others=others, miles=miles))
        done.append(f"{origin}: MOVES2010b's classes 20 and 30 are added to make class 25.")
    if spec.name == "fuelFormulation" and scalar(
        con, f"UPDATE {table} SET volToWtPercentOxy = NULL WHERE volToWtPercentOxy > 1"
    ):
        done.append(
            f"{origin}: "
            f"volToWtPercentOxy above 1 is total oxygen, not the factor of that name, so ethanol's factor is used."
        )
    return done


def drop_placeholders(con: Connection, spec: TableSpec, table: str, origin: str) -> list[tuple[str, str]]:
    """EPA's fuelSupply has a row whose keys are all 0, and its copies keep it. Returns what was passed over."""
    if spec.name != "fuelSupply":
        return []
    is_placeholder = " AND ".join(f"{name} = 0" for name in ("fuelYearID", "monthGroupID", "fuelFormulationID"))
    rows = column(con.execute(f"DELETE FROM {table} WHERE {is_placeholder} RETURNING originRow"))
    return [(f"row {spans(rows)} of {origin}", "EPA's placeholder, whose keys are all 0")] if rows else []


def expand_class_0(con: Connection, spec: TableSpec, table: str, origin: str) -> list[str]:
    """A row of rates for class 0 serves each regulatory class that has none of its own. Says what was done."""
    is_of_rates = spec.needs_each_class and spec.name not in ("sampleVehiclePopulation", "energyConsumption")
    if not is_of_rates or not scalar(con, f"SELECT bool_or(regClassID = 0) FROM {table}"):
        return []
    group = names([*spec.group, "forCountyID"])
    con.execute(sql_template("load/spread_classes", table=table, classes=list(REGULATORY_CLASSES), group=group))
    return [f"{origin}: the rows of regClassID 0 serve every class that has none of its own."]


def add_absent_types(con: Connection, spec: TableSpec, scenario: str, origin: str) -> list[str]:
    """In each county and year of a file, give 0 to the source types that the scenario lacks. Says what was done."""
    (quantity,) = (column.name for column in spec.columns if column.type == "DOUBLE" and column.is_required)
    added = execute(
        con,
        sql_template("load/absent_source_types", table=spec.name, quantity=quantity, source_types=list(SOURCE_TYPES)),
        scenario,
        origin,
    ).fetchall()[0][0]
    return [f"As in FF10, a source type with no row has none, so {spec.name} gets 0 for each."] if added else []
