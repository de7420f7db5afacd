"""The unit that each column of ``cells`` is written in, by its heading or by its cells."""

import re

from evapdb.errors import EvapdbError
from evapdb.reading.headers import plain, unit_of
from evapdb.reading.sheets import Sheet
from evapdb.sqltext import Connection, column, scalar
from evapdb.storage.catalog import ColumnSpec
from evapdb.units import SAME, Conversion, conversion, is_unit

_NOT_A_REMARK = re.compile(r"\b(utc|gmt|z|zulu|months|weeks|0\s*(-|to)\s*(23|11))\b", re.I)
#: Words that, in a title or a file's name, can only be speaking of a unit.
_TELLING = re.compile(
    r"(?<![a-z])(km|kilomet(er|re)s?|vkt|celsius|centigrade|kelvin|°\s?c|deg\s?c|[kh]pa|mbar|lit(er|re)s?|kg|"
    r"thousands?|millions?)(?![a-z])",
    re.I,
)
_WITH_UNIT = r"^\s*([-+−]?[\d.,]*\d)\s*([^\d\s.,%eE+-][^%]*)$"


def _unit_in_cells(con: Connection, sheet: Sheet, at: int) -> str:
    """The unit that all of a column's numbers are written with, such as 21 °C. It is taken off them."""
    unit = f"trim(regexp_extract(tidy(c{at}), '{_WITH_UNIT}', 2))"
    found = column(con.execute(f"SELECT DISTINCT {unit} FROM cells WHERE NOT is_blank(c{at}) LIMIT 2"))
    if len(found) != 1 or not found[0] or not is_unit(found[0]):
        return ""
    con.execute(f"UPDATE cells SET c{at} = regexp_extract(tidy(c{at}), '{_WITH_UNIT}', 1)")
    return str(found[0])


def _doubt_titles(sheet: Sheet, spec: ColumnSpec, at: int) -> None:
    """A title or a file's name may give a unit that its columns do not."""
    texts = [
        ("its name", " ".join(sheet.names)),
        *((f"row {number}", " ".join(cells)) for number, cells in sheet.preamble),
    ]
    for where, text in texts:
        for word in _TELLING.finditer(text):
            if conversion(word[0], spec.unit) not in (None, SAME):
                sheet.account.warn(
                    f"{sheet.origin}: {where} says {word[0]!r}, but the column {sheet.header[at]} names no unit, "
                    f"and is read as {spec.unit}. Put its unit in its heading, as in {sheet.header[at]} ({word[0]})."
                )


def _is_remark(text: str, column_name: str) -> bool:
    """Whether what is in brackets after an ID or a name leaves its meaning as it is, as FIPS or 1-12 does."""
    if column_name.startswith(text.lower().rstrip("s")) or re.fullmatch(r"0-1|number|hours?|years?|days?", text):
        return True
    return not _NOT_A_REMARK.search(text) and not is_unit(text)


def unit_conversion(con: Connection, sheet: Sheet, spec: ColumnSpec, at: int, *, is_plain: bool) -> Conversion:
    """From the unit that a column is written in to its own. ``is_plain`` says that its cells are bare numbers."""
    heading, is_quantity = sheet.header[at], spec.type == "DOUBLE" or bool(spec.unit)
    given = unit_of(heading)
    if not is_quantity:
        if not _is_remark(given, spec.name):
            raise EvapdbError(
                f"{sheet.origin}, column {heading}: {spec.name} cannot be given in {given}. It must be {spec.limits}, "
                "as the data dictionary describes it. Convert the column, and take that out of its heading."
            )
        return SAME
    shown = "" if is_plain else _unit_in_cells(con, sheet, at)
    if not given and not shown:
        _doubt_titles(sheet, spec, at)
        return SAME
    found = {conversion(unit, spec.unit) for unit in (given, shown) if unit}
    how = found.pop()
    if found or how is None or (spec.is_whole and how != SAME):
        raise EvapdbError(
            f"{sheet.origin}, column {heading}: evapdb cannot turn {' and '.join(filter(None, (given, shown)))!r} "
            f"into this column's unit, which is {spec.unit or 'a plain number'}. "
            "Convert the values; or, if that is no unit, take it out of the heading."
        )
    if how != SAME:
        sheet.account.note(
            f"{sheet.origin}, column {heading}: converted from {given or shown} to {spec.unit or 'a ratio'}."
        )
    return how


def refuse_unit_columns(con: Connection, sheet: Sheet, used: dict[int, ColumnSpec]) -> None:
    """A column of units that says anything but a column's own would otherwise be passed over."""
    for at, heading in enumerate(sheet.header):
        if at in used or not re.fullmatch(r".*units?|uom", plain(heading)):
            continue
        for unit in column(con.execute(f"SELECT DISTINCT tidy(c{at}) FROM cells WHERE NOT is_blank(c{at}) LIMIT 20")):
            own = (unit_of(sheet.header[each]) or spec.unit for each, spec in used.items() if spec.unit)
            if {conversion(unit, each) for each in own} - {None, SAME}:
                line = scalar(con, f"SELECT min(line) FROM cells WHERE tidy(c{at}) = ?", unit)
                remedy = f"Give all the rows in one unit, and put it in their heading, in brackets: ({unit})."
                raise sheet.fault(line, at, f"a column of units is not read. {remedy}")
