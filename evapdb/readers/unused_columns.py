"""Refusing a sheet whose unread columns change what its rows mean: they name places, parts or another quantity."""

import re
from collections.abc import Collection
from difflib import get_close_matches

from evapdb.county_names import counties, is_state, states_having
from evapdb.errors import EvapdbError
from evapdb.readers.headers import is_number, plain
from evapdb.readers.matching import Match, spellings_of
from evapdb.readers.sheets import Sheet, column_letters
from evapdb.sqltext import Connection, names, sql_template

#: In a table of totals, a column of one of these means that each row is only a part.
_PARTS = (
    "monthID",
    "dayID",
    "hourID",
    "sourceTypeID",
    "fuelTypeID",
    "regClassID",
    "roadTypeID",
    "modelYearID",
    "ageID",
)
_OF_PARTS = {plain(spelling) for name in _PARTS for spelling in spellings_of(name)}
_OF_PARTS |= {"fuel", "road", "season", "quarter", "week", "daytype"}
_OF_PLACES = re.compile(
    r"county|counties|cnty|fips|geoid|parish|\b(borough|state|province|region|area|district|city|town|zone|location|"
    r"place|jurisdiction|municipality|metro|msa|cbsa|naa)\b"
)
_NOT_OF_PLACES = re.compile(r"\b(type|time|share|fraction|factor)\b")
_OF_TOTALS = re.compile(r"v[mk]t|population|vpop")
_NOT_OF_TOTALS = re.compile(r"growth|offnet|cv$|fraction|frac$|share|percent|pct|per|ratio|factor|source|human")
#: Values that name no place and no part.
_OF_EVERYTHING = {"0", "all", "total", "annual", "us", "usa", "national", "nation", "default", "urban", "rural"}
_MAX_SAMPLED = 200


def _words(heading: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|[\W_\d]+", " ", heading).lower()


def _heading(sheet: Sheet, index: int) -> str:
    return sheet.header[index] or f"{column_letters(index)} (no heading)"


def _is_county(text: str) -> bool:
    """Whether a value can hardly be anything else."""
    if text.isdecimal():
        return len(text) == 5 and int(text) in counties()
    name, _, state = text.partition(",")
    return (is_state(state) or name.lower().endswith((" county", " parish"))) and bool(states_having(name))


def _refuse_places(sheet: Sheet, match: Match, index: int, values: dict[str, int]) -> None:
    """``values`` has the first row of each."""
    heading, words = _heading(sheet, index), _words(sheet.header[index])
    names_its_places = match.county is not None or {"countyID", "zoneID", "fuelRegionID", "stateID"} & set(
        match.columns
    )
    if names_its_places or (sheet.county and len(values) == 1) or not match.spec.is_read_by_runs:
        return
    is_named_so = _OF_PLACES.search(words) and not _NOT_OF_PLACES.search(words)
    if is_named_so or (all(map(_is_county, values)) and not _OF_TOTALS.search(plain(heading))):
        value, row = next(iter(values.items()))
        raise EvapdbError(
            f"{sheet.origin}, row {row}, column {heading}: {value!r} names a place, and the rows would serve every "
            "county. If the column has counties, name it FIPS or county. Otherwise give --county, or delete it."
        )


def _refuse_parts(sheet: Sheet, match: Match, index: int, values: dict[str, int]) -> None:
    if match.spec.scaled and plain(sheet.header[index]) in _OF_PARTS:
        period = " A day's miles go in sourceTypeDayVMT or HPMSVtypeDay, by month and day type."
        is_of_time = "VMT" in match.spec.traits and re.match(
            "month|day|season|week|quarter", plain(sheet.header[index])
        )
        raise sheet.fault(
            min(values.values()),
            index,
            f"each row is only a part, and {match.spec.name} needs the whole for each {', '.join(match.spec.keys)}. "
            f"Add the parts up, and delete this column.{period if is_of_time else ''}",
        )


def _refuse_quantities(sheet: Sheet, match: Match, index: int, values: dict[str, int], read: Collection[str]) -> None:
    """``read`` has the plain names of the columns that are read."""
    name = plain(sheet.header[index])
    absent = {plain(name): name for name in match.spec.names if name not in match.columns}
    if close := [] if name.endswith("cv") else get_close_matches(name, absent, 1, 0.88):
        remedy = f"it is not read. If it is {absent[close[0]]}, rename it. Otherwise delete it."
        raise sheet.fault(min(values.values()), index, remedy)
    total = None if _NOT_OF_TOTALS.search(name) or sheet.table else _OF_TOTALS.search(name)
    is_other_total = total and not any(total[0].replace("vkt", "vmt").replace("vpop", "pop") in entry for entry in read)
    if match.spec.scaled and is_other_total and all(map(is_number, values)):
        remedy = (
            f"it holds a second quantity, which would not be read. Name it VMT for a year's miles, or population. "
            f"To load the rest alone, give --table {match.spec.name}."
        )
        raise sheet.fault(min(values.values()), index, remedy)


def review_unused_columns(con: Connection, sheet: Sheet, match: Match, used: Collection[int | None]) -> None:
    """Look at the columns of ``cells`` that no table reads, and keep them in the temporary table ``unread``."""
    unused = [index for index in range(len(sheet.header)) if index not in used]
    con.execute(
        f"CREATE OR REPLACE TEMP TABLE unread AS "
        f"SELECT {names(['line', *(f'c{index}' for index in unused)])} FROM cells"
    )
    read = [plain(sheet.header[index]) for index in used if index is not None]
    for index in (index for index in unused if sheet.header[index] not in sheet.read_log.used_columns):
        query = f"SELECT tidy(c{index}), min(line) FROM unread WHERE NOT is_blank(c{index}) GROUP BY 1 ORDER BY 2"
        found = con.execute(f"{query} LIMIT {_MAX_SAMPLED}").fetchall()
        if values := {text: row for text, row in found if text.lower() not in _OF_EVERYTHING}:
            _refuse_places(sheet, match, index, values)
            _refuse_parts(sheet, match, index, values)
            _refuse_quantities(sheet, match, index, values, read)


def refuse_rows_told_apart(con: Connection, sheet: Sheet, match: Match, table: str) -> None:
    """Rows with one key that differ in an unread column are not repeats. Equal ones are harmless, but not as totals."""
    spec, key = match.spec, names([*match.spec.keys, "forCountyID"])
    unused = [name for name, *_ in con.execute("DESCRIBE unread").fetchall() if name != "line"]
    if not unused or not con.execute(f"SELECT 1 FROM {table} GROUP BY {key} HAVING count(*) > 1 LIMIT 1").fetchall():
        return
    differ = "true" if spec.scaled else f"count(DISTINCT row({names(spec.names)})) > 1"
    for name in unused:
        query = sql_template("load/rows_told_apart", table=table, key=key, name=name, differ=differ)
        for first, last in con.execute(query).fetchall():
            remedy = "If the rows are parts, add them up. Otherwise keep one" if spec.scaled else "Keep one row"
            raise EvapdbError(
                f"{sheet.origin}, rows {first} and {last}, column {_heading(sheet, int(name[1:]))}: only this column "
                f"tells the rows apart, and {spec.name} has no such column. {remedy} for each {', '.join(spec.keys)}, "
                "or load each part as its own scenario."
            )
