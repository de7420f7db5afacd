"""From the text in ``cells`` to typed rows in their columns' own units. Every reader's numbers are read here."""

import re

from evapdb.code_names import code_named, has_names
from evapdb.errors import EvapdbError
from evapdb.readers import limits
from evapdb.readers.column_units import refuse_unit_columns, unit_conversions
from evapdb.readers.headers import plain
from evapdb.readers.matching import Match
from evapdb.readers.sheets import SPREADSHEET_ERROR, UNCALCULATED, Sheet
from evapdb.readers.staging import COMMAS_IN_NUMBERS
from evapdb.sqltext import Connection, execute, literal, quoted, scalar, sql_template
from evapdb.storage.catalog import ColumnSpec
from evapdb.units import SAME, Conversion, conversion

MAX_SHOWN = 5
_HOURS, _YEARS = "range(1, 25)", "[1990] || range(1999, 2061)"
#: What ALL stands for. In countyID and zoneID it is kept, as 0.
_WILDCARDS = {
    "dayID": "[2, 5]",
    "hourID": _HOURS,
    "monthID": "range(1, 13)",
    "monthGroupID": "range(1, 13)",
    "yearID": _YEARS,
    "fuelYearID": _YEARS,
    "modelYearID": "range(1950, 2061)",
    "sourceTypeID": "[11, 21, 31, 32, 41, 42, 43, 51, 52, 53, 54, 61, 62]",
    "HPMSVtypeID": "[10, 25, 40, 50, 60]",
    "roadTypeID": "range(1, 6)",
    "quarter": "range(1, 5)",
    "countyID": "[0]",
    "zoneID": "[0]",
    "forCountyID": "[0]",
}
_HOUR_DAYS = {
    "ALL": "range(12, 250, 10) || range(15, 250, 10)",
    **dict.fromkeys(("ALL WEEKDAY", "ALL 5", "5*", "*5"), "range(15, 250, 10)"),
    **dict.fromkeys(("ALL WEEKEND", "ALL 2", "2*", "*2"), "range(12, 250, 10)"),
}
_REMARKS = r".*(note|comment|remark|source|desc|description|reference)s?"
_FOR_COUNTY = ColumnSpec("forCountyID", "INTEGER", True, "always", None, None, (), None, False)


def _decimal_mark(con: Connection, sheet: Sheet, positions: list[int]) -> str:
    """A file has one decimal mark. If no number shows which, and it matters, only a comma-separated file is trusted."""
    if not positions:
        return "."
    every = ", ".join(f"{{'name': {literal(sheet.header[index])}, 'cell': c{index}}}" for index in positions)
    any_odd = " OR ".join(
        f"contains(c{index}, ',')" + (f" OR contains(c{index}, '.')" if sheet.delimiter == ";" else "")
        for index in positions
    )
    if not con.execute(f"SELECT 1 FROM cells WHERE {any_odd} LIMIT 1").fetchall():
        return "."
    comma, point, unclear = con.execute(sql_template("load/decimal_marks", every=every)).fetchall()[0]
    if unclear and bool(comma) == bool(point) and (comma or sheet.delimiter != ","):
        raise EvapdbError(
            f"{sheet.origin}, row {unclear[0]}, column {unclear[1]}: "
            f"in {unclear[2]!r} the mark could be a decimal or a thousands mark. "
            "Save the numbers without thousands marks, and with one kind of decimal mark."
        )
    return "," if comma else "."


def _plain_columns(con: Connection, sources: list[tuple[ColumnSpec, int]]) -> set[str]:
    """The columns that hold only plain numbers, as most do. They need none of the care that ``_reading`` takes."""
    tests = {}
    for column, index in sources:
        blank = "false" if column.never_blank or column.default is not None else f"coalesce(c{index}, '') = ''"
        if column.is_whole:
            digits = 19 if column.name == "sourceBinID" else "1,18" if column.type == "BIGINT" else "1,9"
            fits = f"regexp_full_match(c{index}, '[0-9]{{{digits}}}') AND TRY_CAST(c{index} AS BIGINT) IS NOT NULL"
            tests[column.name] = f"bool_and(coalesce({fits}, false) OR {blank})"
        elif not column.is_text:
            tests[column.name] = f"bool_and(coalesce(isfinite(TRY_CAST(c{index} AS DOUBLE)), false) OR {blank})"
    passed = con.execute(f"SELECT {', '.join([*tests.values(), 'count(*)'])} FROM cells").fetchall()[0]
    return {name for name, is_plain in zip(tests, passed, strict=False) if is_plain is not False}


def _refuse_split_numbers(con: Connection, sheet: Sheet, used: dict[int, ColumnSpec]) -> None:
    """In a comma-separated file, 150,000 is two values. The second may then land in a column that is not needed."""
    for index, column in used.items():
        after = used.get(index + 1)
        if (
            column.type != "DOUBLE"
            or index + 1 == len(sheet.header)
            or (after and (after.is_required or after.is_whole))
        ):
            continue
        heading = plain(sheet.header[index + 1])
        if re.fullmatch(_REMARKS, heading):
            first, second = r"-?\d+", r"\d{3}(\.\d+)?|0\d*"
        elif (after and after.is_text) or re.search("(id|code|fips|fip|county|scc)$", heading):
            continue
        else:
            first, second = r"-?\d{1,3}", r"0\d\d(\.\d+)?"
        query = f"""SELECT line, c{index} || ',' || c{index + 1} FROM cells
            WHERE regexp_full_match(c{index}, '{first}') AND regexp_full_match(c{index + 1}, '{second}')
            ORDER BY line LIMIT 1"""
        for line, text in con.execute(query).fetchall():
            message = f"{text} may be one number, cut in two at its comma. {COMMAS_IN_NUMBERS}"
            raise sheet.fault(line, index, message)


def _refuse_merged_numbers(sheet: Sheet, used: dict[int, ColumnSpec]) -> None:
    for index, column in used.items():
        if column.type == "DOUBLE" and (line := sheet.merged.get(sheet.header[index])):
            message = "the cell is merged with the one above, so its number could be each row's or their total."
            raise sheet.fault(line, index, f"{message} Unmerge it, and give each row its own.")


def _spell_out(con: Connection, index: int, column: ColumnSpec, *, is_amount: bool) -> None:
    """Put codes in place of names such as Jul. Among amounts, a dash is how Excel's accounting format shows 0."""
    if has_names(column.name):
        texts = con.execute(f"SELECT DISTINCT c{index} FROM cells WHERE regexp_matches(c{index}, '[A-Za-z]') LIMIT 500")
        codes = {text: code for (text,) in texts.fetchall() if (code := code_named(column.name, text))}
        if codes:
            spelt = f"UPDATE cells SET c{index} = $2[list_position($1, c{index})] WHERE list_contains($1, c{index})"
            execute(con, spelt, list(codes), list(map(str, codes.values())))
    elif is_amount and column.type == "DOUBLE":
        con.execute(f"UPDATE cells SET c{index} = '0' WHERE tidy(c{index}) IN ('-', '–', '—')")


def unreadable(text: str) -> str:
    """Why a cell cannot be read."""
    if text == UNCALCULATED:
        return "the formula has no saved value. Open the workbook in Excel, let it calculate, and save it"
    if re.fullmatch(SPREADSHEET_ERROR, text.strip()):
        return f"the cell shows the error {text.strip()}. Mend its formula"
    return f"{text[:60]!r} cannot be read" if text.strip() else "the value is blank"


def _reading(column: ColumnSpec, index: int, mark: str, table: str, to_unit: Conversion) -> tuple[str, str, str]:
    """SQL for a cell's value (a list, if it may be a wildcard), for its being unreadable, and what it should be."""
    raw = f"c{index}"
    if column.is_text:
        # An export puts an apostrophe before text that a spreadsheet would take for a formula.
        text = f"nullif(regexp_replace(plain_spaces({raw}), '^''(''*[-=+@])', '\\1'), '')"
        spellings = {word.upper(): word for word in column.allowed}
        if "Y" in spellings:
            spellings |= {"YES": "Y", "TRUE": "Y", "1": "Y", "NO": "N", "FALSE": "N", "0": "N"}
        cases = "".join(
            f"WHEN upper({text}) = {literal(word)} THEN {literal(value)} " for word, value in spellings.items()
        )
        value = f"CASE WHEN {text} IN ('NA', 'NULL', '\\N') THEN NULL {cases}ELSE {text} END"
        is_error = f"regexp_full_match(tidy({raw}), {literal(SPREADSHEET_ERROR)})"
        return value, f"{is_error} OR ({value}) IS NULL" if column.is_key else is_error, "given"
    of_percent = None if column.is_whole else conversion("%", column.unit)
    figure = f"to_number({raw}, '{mark}')"
    number = f"if(contains({raw}, '%'), {of_percent.sql(figure) if of_percent else 'NULL'}, {to_unit.sql(figure)})"
    blank = "false" if column.never_blank and column.default is None else f"is_blank({raw})"
    default = "NULL" if column.default is None else f"{column.default:g}"
    if not column.is_whole:
        is_faulty = f"CASE WHEN isfinite({number}) THEN false ELSE NOT {blank} END"
        return f"if(isfinite({number}), {number}, {default})", is_faulty, "a number"
    whole = f"TRY_CAST(if({number} % 1 = 0, {number}, NULL) AS {column.type})"
    if column.name == "sourceBinID":  # 19 digits, of which Excel keeps 15 in a workbook and 6 in a CSV file
        whole = (
            f"if(regexp_matches({raw}, '^\\d\\.\\d{{0,7}}E'), NULL, TRY_CAST(round({number} / 1e10) AS "
            f"INTEGER)::HUGEINT * 10000000000)"
        )
        return (
            f"TRY_CAST({whole} AS BIGINT)",
            f"TRY_CAST({whole} AS BIGINT) IS NULL",
            "all 19 digits; format the column as a number in Excel",
        )
    wild = (
        _HOUR_DAYS
        if column.name == "hourDayID"
        else {"ALL": _WILDCARDS[column.name]}
        if column.name in _WILDCARDS and column.never_blank
        else {}
    )
    if column.name == "roadTypeID" and table in ("avgSpeedDistribution", "zoneRoadType", "fuelEconomy"):
        wild = {"ALL": "range(2, 6)"}
    if not wild:
        return (
            f"coalesce({whole}, {default})",
            f"CASE WHEN {whole} IS NULL THEN NOT {blank} ELSE false END",
            "a whole number",
        )
    cases = " ".join(f"WHEN upper(tidy({raw})) = '{word}' THEN {values}" for word, values in wild.items())
    value = f"CASE WHEN {whole} IS NOT NULL THEN [{whole}] {cases} END"
    return value, f"({value}) IS NULL", "a whole number, or ALL"


def type_cells(con: Connection, sheet: Sheet, match: Match, target: str, *, only: str = "true") -> int:
    """Turn ``cells`` into the temporary table ``target``, with the table's columns, ``forCountyID`` and ``originRow``.

    Returns the number of rows. ``only`` keeps some of the cells' rows.
    """
    spec = match.spec
    sources = [(column, match.columns[column.name]) for column in spec.columns if column.name in match.columns]
    sources += [(_FOR_COUNTY, match.county)] if match.county is not None else []
    bounds = [
        (ColumnSpec(name, "INTEGER", True, "always", None, None, (), None, False), index)
        for name, index in zip(("firstYear", "lastYear"), match.years or (), strict=False)
    ]
    used = {index: column for column, index in sources + bounds}
    _refuse_merged_numbers(sheet, used)
    refuse_unit_columns(con, sheet, used)
    if sheet.delimiter == ",":
        _refuse_split_numbers(con, sheet, used)
    bare = _plain_columns(con, sources + bounds)
    for index, column in used.items():
        if column.name not in bare:
            _spell_out(con, index, column, is_amount=spec.scaled or column.name in (spec.shares, "marketShare"))
    to_unit = unit_conversions(con, sheet, used, bare, checks_sums=spec.shares is not None)
    mark = _decimal_mark(con, sheet, [index for column, index in sources if column.type == "DOUBLE"])
    readings = {
        column.name: (index, f"TRY_CAST(c{index} AS {column.type})", "false", "")
        if column.name in bare and to_unit[index] == SAME and (column.is_whole or mark == ".")
        else (index, *_reading(column, index, mark, spec.name, to_unit[index]))
        for column, index in sources + bounds
    }
    values = ", ".join(f"{value} AS {quoted(name)}" for name, (_, value, _, _) in readings.items())
    faults = " ".join(f"WHEN {is_faulty} THEN {index}" for index, _, is_faulty, _ in readings.values())
    con.execute(
        f"CREATE OR REPLACE TEMP TABLE typed AS SELECT line, {values}, CASE {faults} END AS fault FROM "
        f"cells WHERE {only}"
    )

    errors = []
    wanted = {index: should for index, _, _, should in readings.values()}
    for index, count, lines in con.execute(sql_template("load/faults", max_shown=MAX_SHOWN)).fetchall():
        for line in lines:
            text = scalar(con, f"SELECT c{index} FROM cells WHERE line = {line}") or ""
            may_be_remark = index == min(wanted) and text[:1].isalpha()
            comment = " Start a row with # to make it a comment." * may_be_remark
            errors.append(str(sheet.fault(line, index, f"{unreadable(text)}. It must be {wanted[index]}.{comment}")))
        errors += (
            [f"{sheet.origin}, column {sheet.header[index]}: {count - len(lines):,} more rows like these."]
            if count > len(lines)
            else []
        )
    if match.years and (
        line := scalar(con, "SELECT min(line) FROM typed WHERE firstYear > lastYear OR lastYear - firstYear > 200")
    ):
        errors.append(
            f"{sheet.origin}, row {line}, column {sheet.header[match.years[1]]}: the model years are not a range. "
            f"Correct them."
        )
    if errors:
        raise EvapdbError("\n".join(errors))

    lists = {name: quoted(name) for name, kind, *_ in con.execute("DESCRIBE typed").fetchall() if kind.endswith("[]")}
    lists |= {"modelYearID": "range(firstYear, lastYear + 1)"} if match.years else {}
    several = " * ".join(["1::DOUBLE", *(f"len({values})" for values in lists.values())])
    total, most = con.execute(f"SELECT coalesce(sum({several}), 0), max({several}) FROM typed").fetchall()[0]
    if total > limits.MAX_EXPANDED_ROWS:
        raise EvapdbError(
            f"{sheet.origin} expands to {total:,.0f} rows; the limit is {limits.MAX_EXPANDED_ROWS:,}. "
            f"Use ALL in fewer columns."
        )
    expanded = {name: f"{values}[1]" if most == 1 else f"each_{name}" for name, values in lists.items()}
    joins = "".join(
        f", unnest({values}) AS u{index} (each_{name})" for index, (name, values) in enumerate(lists.items())
    ) * (most != 1)
    chosen = {name: quoted(name) for name in readings} | expanded
    county = chosen.get("forCountyID", str(sheet.county or 0))
    chosen |= {
        name: value
        for name, value in (("countyID", county), ("zoneID", f"{county}::BIGINT * 10"), ("fuelRegionID", county))
        if name not in chosen
    }
    columns = (
        f"({chosen.get(c.name, 'NULL' if c.default is None else c.default)})::{c.type} AS {quoted(c.name)}"
        for c in spec.columns
    )
    con.execute(
        f"CREATE OR REPLACE TEMP TABLE {target} AS SELECT {', '.join(columns)}, ({county})::INT AS forCountyID, line "
        f"AS originRow FROM typed{joins}"
    )
    con.execute("DROP TABLE typed; DROP TABLE cells")
    return int(total)
