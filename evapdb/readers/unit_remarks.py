"""Units that a sheet gives outside its headings: in its name, a title, a footnote, or a cell beside the table."""

import re
from collections.abc import Iterator, Mapping

from evapdb.errors import EvapdbError
from evapdb.readers.headers import unit_of
from evapdb.readers.sheets import Remark, Sheet, column_letters
from evapdb.sqltext import Connection
from evapdb.storage.catalog import ColumnSpec
from evapdb.units import conversion, is_at_odds, is_unit

#: Words that can only be speaking of a unit, wherever they stand. After a number, a multiple is part of that number.
_TELLING = re.compile(
    r"(?<![a-z\d])(km/h|kph|km|kilomet(er|re)s?|vkt|celsius|centigrade|kelvin|[°º]\s?[ck]|deg(rees?)?\.?\s?[ck]|[kh]pa|"
    r"mbar|millibars?|mmhg|lit(er|re)s?|kg|kilograms?|milligrams?|tonnes?|"
    r"(?<!\d )(thousands?|millions?|billions?)|(?<![\d,.])'?000s|'000|(?<![\d,.])1,?000(,?000)?s|x ?1,?000(,?000)?)"
    r"(?![a-z\d])",
    re.I,
)
#: Any other unit counts where it stands in brackets, or at the end after "in" or "units:".
_SET_APART = re.compile(r"[(\[]([^()\[\]]{1,40})[)\]]|\b(?:in|units?\s*[:=]?) ([^,;()]{1,30}?)\.?$", re.I)
_PERIODS = {
    "/day": r"daily|per day|/ ?day|dvmt|aadt|aadvmt|adt|(average|typical|summer|season) (week)?day",
    "/week": r"weekly|per week",
    "/month": r"monthly|per month",
    "/year": r"(annual|yearly)(?! average)|per year",
}
#: A title with one of these words may speak of another unit than the table's.
_OF_HISTORY = re.compile(r"\b(conver|original|source|from|was\b|were\b|not\b|divid|multipl)", re.I)
#: A title such as "Percent of vehicles" often stands above fractions, so it converts none of these.
_SHARES = ("fraction", "%", "vol %", "ratio")
_MAX_NOTES = 500


def _units_in(text: str) -> Iterator[tuple[str, str]]:
    """Each unit that some text mentions: as it is written, and as ``evapdb.units`` reads it."""
    text = re.sub(r"_|(?<=[a-z])(?=[A-Z][a-z]{2}|[A-Z]{2})", " ", text)
    for found in _SET_APART.finditer(text):
        if is_unit(unit := (found[1] or found[2]).strip()) and not re.fullmatch(r"[a-z-]|\d+|0-1|0-100", unit):
            yield unit, unit
    for found in _TELLING.finditer(text):
        yield found[0], found[0]
    for period, pattern in _PERIODS.items():
        if found_period := re.search(rf"(?<![a-z])({pattern})(?![a-z])", text, re.I):
            yield found_period[0], period


def notes_in_cells(con: Connection, sheet: Sheet, used: Mapping[int, ColumnSpec]) -> list[Remark]:
    """The text in the columns of ``cells`` that are not read. The heading of an empty one is a note too."""
    notes = []
    for index, heading in ((index, heading) for index, heading in enumerate(sheet.header) if index not in used):
        column = heading or column_letters(index)
        query = f"SELECT c{index}, min(line) FROM cells WHERE c{index} <> '' GROUP BY 1"
        if not con.execute(f"SELECT 1 FROM cells WHERE c{index} <> '' LIMIT 1").fetchall():
            notes.append(Remark("the header", heading))
            continue
        texts = con.execute(
            f"{query} HAVING TRY_CAST(c{index} AS DOUBLE) IS NULL ORDER BY 2 LIMIT {_MAX_NOTES}"
        ).fetchall()
        notes += [Remark(f"row {row}, column {column},", text) for text, row in texts]
    return notes


def _refusal(sheet: Sheet, index: int, spec: ColumnSpec, remark: Remark, written: str, unit: str) -> EvapdbError:
    heading = sheet.header[index]
    name, stated = heading.partition("(")[0].strip(), unit_of(heading)
    if unit.startswith("/"):
        remedy = (
            "A day's miles go in sourceTypeDayVMT or HPMSVtypeDay, and a year's in sourceTypeYearVMT or HPMSVtypeYear"
        )
        otherwise = f"write the heading as {name} ({spec.unit})"
    else:
        remedy = f"If so, write the heading as {name} ({f'{unit} {stated}'.strip()})"
        is_multiple = conversion(unit, spec.unit) is not None and is_at_odds(unit, spec.unit, stated=spec.unit)
        otherwise = "take that out" if is_multiple else f"write it as {name} ({spec.unit})"
    return EvapdbError(
        f"{sheet.origin}, column {heading}: {remark.where} says {written!r}, and the column is read in "
        f"{stated or spec.unit}. {remedy}. If that is not about this column, {otherwise}."
    )


def units_from_remarks(
    sheet: Sheet, columns: Mapping[int, ColumnSpec], stated: Mapping[int, str], notes: list[Remark]
) -> dict[int, str]:
    """The unit that a title plainly gives to some columns. Any other remark that is at odds with a column is refused.

    ``stated`` has the unit that each column's heading or cells give, if any.
    """
    mentions = [(remark, *found) for remark in (*sheet.remarks, *notes) for found in _units_in(remark.text)]
    at_odds = [
        (index, remark, written, unit)
        for index, spec in columns.items()
        for remark, written, unit in mentions
        if spec.unit and spec.type == "DOUBLE" and is_at_odds(unit, spec.unit, stated=stated[index])
    ]
    given: dict[int, str] = {}
    for index, remark, written, unit in sorted(at_odds, key=lambda each: not each[1].is_title):
        spec = columns[index]
        how = conversion(unit, spec.unit)
        if index in given and how == conversion(given[index], spec.unit):  # it says what the title does
            continue
        is_plain = remark.is_title and not _OF_HISTORY.search(remark.text) and not stated[index]
        is_sole = {conversion(other, spec.unit) for *_, other in mentions} - {None} == {how}
        is_one_kind = len({columns[first].unit for first, *_ in at_odds}) == 1
        if how is None or unit.startswith("/") or not (is_plain and is_sole and is_one_kind) or spec.unit in _SHARES:
            raise _refusal(sheet, index, spec, remark, written, unit)
        given[index] = unit
    return given
